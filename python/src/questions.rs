//! A function for each method of `Hither`.

#![allow(clippy::too_many_arguments, reason = "each argument is a keyword")]

use std::ops::ControlFlow;
use std::path::PathBuf;

use hither::{Equivalence, QbfOptions, Query, Solutions, SolveOptions, Verification};
use pyo3::prelude::*;
use serde_json::{Value, json};

use crate::options::{Comparison, Input, Settings, Shaping, inputs};
use crate::outcome::{Outcome, Report};
use crate::values::{Error, Given, count, items, switch, text, word};
use crate::worker::answer;

fn plain(text: String) -> Report {
    Report { text, fields: Value::Null }
}

fn compared(outcome: Equivalence) -> Report {
    Report { text: outcome.to_string(), fields: outcome.json() }
}

fn verified(report: &Verification) -> Value {
    let Verification { proved, sampled, unchecked, given, .. } = report;
    json!({"proved": proved, "sampled": sampled, "unchecked": unchecked, "given": given, "text": report.to_string()})
}

fn query(brave: Given, skeptical: Given) -> PyResult<Query> {
    match (brave, skeptical) {
        (None, None) => Ok(Query::Consistency),
        (Some(formula), None) => text("brave", &formula).map(Query::Brave),
        (None, Some(formula)) => text("skeptical", &formula).map(Query::Skeptical),
        (Some(_), Some(_)) => Err(Error::new_err("`brave` and `skeptical` are two questions; ask one at a time")),
    }
}

fn qbf_options(format: Given, encoding: Given) -> PyResult<QbfOptions> {
    let mut options = QbfOptions::default();
    (options.format, options.encoding) = (word("format", format)?.unwrap_or_default(), word("encoding", encoding)?);
    Ok(options)
}

/// A translation that is `embedded` in an application keeps its constants to itself, and has scripts only if they are allowed.
#[pyfunction]
#[pyo3(signature = (
    sources, settings, shaping, *, verify=None, prove=None, obligations=None, comments=None, no_show=None, warn_heads=None,
    embedded=false
))]
pub fn translate(
    python: Python,
    sources: Vec<Input>,
    settings: &Settings,
    shaping: &Shaping,
    verify: Given,
    prove: Given,
    obligations: Option<PathBuf>,
    comments: Given,
    no_show: Given,
    warn_heads: Given,
    embedded: bool,
) -> PyResult<Outcome> {
    let mut options = shaping.0.clone();
    (options.verify, options.prove, options.obligations) =
        (switch("verify", verify)?, switch("prove", prove)?, obligations);
    (options.comments, options.show) = (switch("comments", comments)?, !switch("no_show", no_show)?);
    options.warn_of_heads = switch("warn_heads", warn_heads)?;
    (options.put_in_constants, options.refuse_scripts) = (embedded, embedded && !settings.0.allow_scripts);
    answer(python, settings, |hither| {
        let translation = hither.translate(&inputs(sources), &options)?;
        let verification = translation.verification.as_ref().map(verified);
        let fields = json!({"new_predicates": translation.new_predicates, "verification": verification});
        Ok(Report { text: translation.program, fields })
    })
}

#[pyfunction]
#[pyo3(signature = (sources, settings, shaping, *, step))]
pub fn explain(
    python: Python,
    sources: Vec<Input>,
    settings: &Settings,
    shaping: &Shaping,
    step: Given,
) -> PyResult<Outcome> {
    let mut steps = Vec::new();
    for list in items("step", step)?.into_iter().flatten() {
        for name in list.str()?.call_method1("split", (",",))?.try_iter()? {
            steps.extend(word::<hither::Step>("step", Some(name?))?);
        }
    }
    answer(python, settings, |hither| hither.explain(&inputs(sources), &shaping.0, &steps).map(plain))
}

#[pyfunction]
pub fn equiv(
    python: Python,
    left: Input,
    right: Input,
    settings: &Settings,
    comparison: &Comparison,
) -> PyResult<Outcome> {
    answer(python, settings, |hither| hither.equiv(&left.0, &right.0, &comparison.0).map(compared))
}

#[pyfunction]
pub fn check(
    python: Python,
    source: Input,
    program: Input,
    settings: &Settings,
    comparison: &Comparison,
) -> PyResult<Outcome> {
    answer(python, settings, |hither| hither.check_with(&source.0, &program.0, &comparison.0).map(compared))
}

#[pyfunction]
#[pyo3(signature = (sources, settings, *, models, brave, skeptical, complete, ht, solver))]
pub fn solve(
    python: Python,
    sources: Vec<Input>,
    settings: &Settings,
    models: Given,
    brave: Given,
    skeptical: Given,
    complete: Given,
    ht: Given,
    solver: Given,
) -> PyResult<Outcome> {
    let mut options = SolveOptions::default();
    (options.models, options.query) = (count("models", models, options.models)?, query(brave, skeptical)?);
    (options.complete, options.here_and_there) = (switch("complete", complete)?, switch("ht", ht)?);
    options.solver = word("solver", solver)?.unwrap_or_default();
    answer(python, settings, |hither| {
        let (mut solutions, mut text) = (Solutions::new(&options, true), String::new());
        hither.solve(&inputs(sources), &options, |model| {
            text += &solutions.add(model);
            ControlFlow::Continue(())
        })?;
        Ok(Report { text: text + solutions.conclusion(), fields: solutions.json() })
    })
}

#[pyfunction]
#[pyo3(signature = (sources, settings, *, tableau))]
pub fn prove(python: Python, sources: Vec<Input>, settings: &Settings, tableau: Given) -> PyResult<Outcome> {
    let (sources, by_tableau) = (inputs(sources), switch("tableau", tableau)?);
    answer(python, settings, |hither| {
        let proof = if by_tableau { hither.prove_by_tableau(&sources) } else { hither.prove(&sources) }?;
        Ok(Report { text: proof.to_string(), fields: proof.json() })
    })
}

#[pyfunction]
#[pyo3(signature = (sources, settings, *, brave, skeptical, format, encoding))]
pub fn qbf(
    python: Python,
    sources: Vec<Input>,
    settings: &Settings,
    brave: Given,
    skeptical: Given,
    format: Given,
    encoding: Given,
) -> PyResult<Outcome> {
    let (query, options) = (query(brave, skeptical)?, qbf_options(format, encoding)?);
    answer(python, settings, |hither| hither.qbf(&inputs(sources), &query, &options).map(plain))
}

#[pyfunction]
#[pyo3(signature = (left, right, settings, comparison, *, format, encoding))]
pub fn qbf_equiv(
    python: Python,
    left: Input,
    right: Input,
    settings: &Settings,
    comparison: &Comparison,
    format: Given,
    encoding: Given,
) -> PyResult<Outcome> {
    let options = qbf_options(format, encoding)?;
    answer(python, settings, |hither| hither.qbf_equiv(&left.0, &right.0, &comparison.0, &options).map(plain))
}

//! The library's inputs and options, made from keywords.

#![allow(clippy::too_many_arguments, reason = "each argument is a keyword")]

use std::path::PathBuf;

use hither::{EquivOptions, HeadNot, Hither, Target, TranslateOptions};
use pyo3::prelude::*;

use crate::spelling::as_keyword;
use crate::values::{Error, Given, count, definitions, seconds, switch, texts, word};

#[pyclass(frozen, from_py_object, module = "hither._hither")]
#[derive(Clone)]
pub struct Input(pub hither::Input);

#[pymethods]
impl Input {
    #[staticmethod]
    fn file(path: PathBuf) -> Input {
        Input(hither::Input::file(path))
    }

    #[staticmethod]
    fn text(name: &str, text: &[u8]) -> Input {
        Input(hither::Input::text(name, text))
    }

    #[staticmethod]
    fn text_of(path: PathBuf, text: &[u8]) -> Input {
        Input(hither::Input::text_of(path, text))
    }

    #[staticmethod]
    fn all(parts: Vec<Input>) -> Input {
        Input(hither::Input::all(inputs(parts)))
    }

    fn at_revision(&self, revision: &str) -> Input {
        Input(self.0.at_revision(revision))
    }
}

pub fn inputs(inputs: Vec<Input>) -> Vec<hither::Input> {
    inputs.into_iter().map(|input| input.0).collect()
}

#[pyclass(frozen, module = "hither._hither")]
pub struct Settings(pub Hither);

#[pymethods]
impl Settings {
    #[new]
    #[pyo3(signature = (
        *, python, prover, from_=None, negation=None, constants=None, timeout=None, allow_scripts=None, max_ground=None,
        minus_is_default=None
    ))]
    fn new(
        python: Option<PathBuf>,
        prover: Option<PathBuf>,
        from_: Given,
        negation: Given,
        constants: Given,
        timeout: Given,
        allow_scripts: Given,
        max_ground: Given,
        minus_is_default: Option<bool>,
    ) -> PyResult<Settings> {
        let mut hither = Hither::default();
        (hither.python, hither.prover, hither.spelling) = (python, prover, as_keyword);
        hither.dialect = word("from_", from_)?.unwrap_or_default();
        hither.negation = word("negation", negation)?.unwrap_or_default();
        hither.constants = definitions("constants", constants)?;
        hither.timeout = seconds("timeout", timeout)?;
        if hither.timeout.is_some() {
            hither.grounding_time = None;
        }
        hither.allow_scripts = switch("allow_scripts", allow_scripts)?;
        hither.max_ground = count("max_ground", max_ground, hither.max_ground)?;
        hither.minus_is_default = minus_is_default;
        Ok(Settings(hither))
    }
}

/// What shapes the rules of a translation.
#[pyclass(frozen, module = "hither._hither")]
pub struct Shaping(pub TranslateOptions);

#[pymethods]
impl Shaping {
    #[new]
    #[pyo3(signature = (*, to=None, operator=None, minimize=None, aux=None, head_not=None, max_rules=None))]
    fn new(
        to: Given,
        operator: Given,
        minimize: Given,
        aux: Given,
        head_not: Given,
        max_rules: Given,
    ) -> PyResult<Shaping> {
        let mut options = TranslateOptions::default();
        options.target = word("to", to)?.unwrap_or_default();
        options.operator = word("operator", operator)?.unwrap_or_default();
        options.minimize = word("minimize", minimize)?.unwrap_or_default();
        options.aux = word("aux", aux)?.unwrap_or_default();
        options.head_not = word("head_not", head_not)?;
        options.max_rules = count("max_rules", max_rules, options.max_rules)?;
        if options.head_not == Some(HeadNot::Keep) && options.target != Target::Gringo {
            return Err(Error::new_err(r#"only clingo reads `not` in a head: drop `head_not`, or use `to="gringo"`"#));
        }
        Ok(Shaping(options))
    }
}

/// What is compared, and in which contexts.
#[pyclass(frozen, module = "hither._hither")]
pub struct Comparison(pub EquivOptions);

#[pymethods]
impl Comparison {
    #[new]
    #[pyo3(signature = (
        *, notion=None, substitution=None, inputs=None, outputs=None, inclusion=None, assume=None, guide=None,
        instances=None, max_size=None, steps=None, costs=None, strict=None, prove=None, lemmas=None, obligations=None,
        no_audit=None, encodings=None, vary=None, no_reason=None, grade=None
    ))]
    fn new(
        notion: Given,
        substitution: Given,
        inputs: Given,
        outputs: Given,
        inclusion: Given,
        assume: Option<Vec<Input>>,
        guide: Option<Input>,
        instances: Option<Vec<Input>>,
        max_size: Given,
        steps: Given,
        costs: Given,
        strict: Given,
        prove: Given,
        lemmas: Option<Input>,
        obligations: Option<PathBuf>,
        no_audit: Given,
        encodings: Given,
        vary: Given,
        no_reason: Given,
        grade: Given,
    ) -> PyResult<Comparison> {
        let mut options = EquivOptions::default();
        options.notion = word("notion", notion)?;
        options.substitution = switch("substitution", substitution)?;
        (options.inputs, options.outputs) = (texts("inputs", inputs)?, texts("outputs", outputs)?);
        options.inclusion = switch("inclusion", inclusion)?;
        [options.assume, options.instances] = [assume, instances].map(|files| self::inputs(files.unwrap_or_default()));
        [options.guide, options.lemmas] = [guide, lemmas].map(|file| Some(file?.0));
        options.max_size = count("max_size", max_size, options.max_size)?;
        options.steps = count("steps", steps, options.steps)?;
        options.costs = word("costs", costs)?.unwrap_or_default();
        options.strict = switch("strict", strict)?;
        (options.prove, options.obligations) = (switch("prove", prove)?, obligations);
        options.audit = !switch("no_audit", no_audit)?;
        (options.encodings, options.vary) = (switch("encodings", encodings)?, texts("vary", vary)?.unwrap_or_default());
        (options.reason, options.grade) = (!switch("no_reason", no_reason)?, switch("grade", grade)?);
        Ok(Comparison(options))
    }
}

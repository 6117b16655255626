//! `equiv` and `check`.

use std::sync::Arc;

use itertools::Itertools;

use super::error::Error;
use super::input::{Input, open};
use super::options::EquivOptions;
use super::outcome::{Coverage, Equivalence, Proving, Scope};
use super::reports::{Asked, equivalence_text};
use super::settings::{Hither, with_grounding};
use crate::backend::Solvers;
use crate::equivalence::{
    Evidence, Extent, Finding, Method, Originals, Problem, Request, Session, Verdict, Vocabulary, settle,
};
use crate::fault::{Fault, Result};
use crate::ground_equivalence::Notion;
use crate::load::Loader;
use crate::logic::{Store, signature_text};
use crate::setting::Setting;
use crate::smt::{Attempt, write_obligations};
use crate::syntax::{File, Guide};

impl Hither {
    /// Compares two programs or theories.
    pub fn equiv(
        &self,
        left: &Input,
        right: &Input,
        options: &EquivOptions,
    ) -> std::result::Result<Equivalence, Error> {
        self.compare([left, right], options, Vocabulary::BothSides)
    }

    /// Whether `program` may stand in for `source` in every context. The atoms that only it has are its own.
    pub fn check(&self, source: &Input, program: &Input) -> std::result::Result<Equivalence, Error> {
        self.check_within(source, program, EquivOptions::default().max_size)
    }

    /// As [`Hither::check`], with the size of the domain for programs with variables.
    pub fn check_within(
        &self,
        source: &Input,
        program: &Input,
        max_size: usize,
    ) -> std::result::Result<Equivalence, Error> {
        self.check_with(source, program, &EquivOptions { max_size, ..EquivOptions::default() })
    }

    /// As [`Hither::check`]. Of the options, `max_size`, `prove`, `obligations` and `audit` count.
    pub fn check_with(
        &self,
        source: &Input,
        program: &Input,
        options: &EquivOptions,
    ) -> std::result::Result<Equivalence, Error> {
        let EquivOptions { max_size, prove, obligations, audit, .. } = options.clone();
        self.compare(
            [source, program],
            &EquivOptions { max_size, prove, obligations, audit, ..EquivOptions::default() },
            Vocabulary::Source,
        )
    }

    fn compare(
        &self,
        files: [&Input; 2],
        options: &EquivOptions,
        vocabulary: Vocabulary,
    ) -> std::result::Result<Equivalence, Error> {
        let choices = match vocabulary {
            Vocabulary::BothSides => options.choices().offering(&[Setting::Lemmas]),
            Vocabulary::Source => with_grounding().offering(&[Setting::MaxSize]),
        };
        self.answer(choices.given(Setting::Prove, options.prove), |store, loader, solvers| {
            let are_files = files.iter().all(|input| input.is_file());
            let files = &open(loader, &store.budget, files)?;
            let problem = &problem(store, loader, solvers, files, options, vocabulary)?;
            let (attempt, originals) = (
                Attempt::new(self.prover.clone(), &store.budget),
                options.audit.then_some(Originals { loader, files }),
            );
            let session = &Session::new(store, solvers, loader.log, problem, attempt, originals);
            let verdict = settle(store, session);
            if let Some(folder) = &options.obligations {
                let proofs = match verdict.as_ref().map(Verdict::finding) {
                    Ok(Finding::Holds(Evidence { proof, extent: None, .. })) => Some(proof.as_slice()),
                    _ => None,
                };
                write_obligations(folder, proofs, &session.attempt.borrow())?;
            }
            let outcome = outcome(store, loader, session, &verdict?)?;
            let files = [&*files[0].name, &files[1].name];
            let asked =
                Asked { hither: self, options, files, are_files, prover_remedy: session.attempt.borrow().remedy() };
            Ok(Equivalence { report: equivalence_text(&outcome, &asked), ..outcome })
        })
    }
}

fn outcome(store: &mut Store, loader: &Loader, session: &Session, verdict: &Verdict) -> Result<Equivalence> {
    let (problem, attempt) = (session.problem, session.attempt.borrow());
    let proving = match () {
        _ if verdict.method() == Method::Smt => Proving::Proved,
        _ if attempt.lacks_prover() => Proving::NoProver,
        _ if attempt.is_started() => Proving::Failed,
        _ => Proving::Unasked,
    };
    let mut outcome = Equivalence {
        notion: problem.notion,
        counterexample: None,
        bound: None,
        scope: Scope::All,
        coverage: None,
        proving,
        given: Vec::new(),
        fixed_externals: Vec::new(),
        one_sided_constants: Vec::new(),
        constants: problem.constants(store)?,
        method: verdict.method(),
        audit: verdict.audit(),
        report: String::new(),
    };
    let evidence = match verdict.finding() {
        Finding::Holds(evidence) => evidence,
        Finding::Fails(found) => return Ok(Equivalence { counterexample: Some(found.clone()), ..outcome }),
    };
    let (fixed, settled) = (&problem.reliance.fixed, &problem.reliance.settled);
    let given = evidence.given.iter().filter(|given| !fixed.contains(given) && !settled.contains(given));
    outcome.given = given.chain(settled).unique().map(|&predicate| signature_text(store, predicate)).collect();
    outcome.fixed_externals = fixed.iter().map(|&predicate| signature_text(store, predicate)).collect();
    if evidence.extent.as_ref().is_none_or(|extent| !extent.has_instances) {
        outcome.one_sided_constants = problem.one_sided.iter().map(|&name| store.name(name).to_owned()).collect();
    }
    if let Some(&Extent { size, has_instances, steps, ref values, ref inputs, ref idle, cancelled, .. }) =
        evidence.extent.as_deref()
    {
        outcome.bound = if has_instances { size } else { size.or(steps) };
        outcome.scope = if outcome.bound.is_some() { Scope::Bound } else { Scope::Instances };
        let idle = idle.iter().filter_map(|&span| loader.sources.place(&Fault::input("").at(span)));
        let idle = idle.map(|(file, line, _)| (file, line)).unique().collect();
        outcome.coverage = Some(Coverage { values: values.clone(), inputs: inputs.clone(), idle, steps, cancelled });
    }
    Ok(outcome)
}

pub(super) fn problem(
    store: &mut Store,
    loader: &Loader,
    solvers: &Solvers,
    files: &[Arc<File>],
    options: &EquivOptions,
    vocabulary: Vocabulary,
) -> Result<Problem> {
    let (none, budget) = (Guide::default(), &solvers.budget);
    let mut side =
        |at: usize| loader.theory(store, if loader.is_specification(&files[at]) { &[] } else { &files[at..=at] });
    let sides = [side(0)?, side(1)?];
    let mut refusals = Vec::new();
    // The source of a translation is not meant for clingo.
    for side in &sides[usize::from(vocabulary == Vocabulary::Source)..] {
        refusals.extend(loader.refusals(store, side)?);
    }
    let guide = open(loader, budget, &options.guide)?.first().map(|file| loader.guide(store, file)).transpose()?;
    let mut annotated = |file: &File| loader.annotated(store, file, guide.as_ref().unwrap_or(&none));
    let [left, right] = [0, 1].map(|at| loader.is_specification(&files[at]).then(|| annotated(&files[at])).transpose());
    let specifications = [left?, right?];
    let lemmas =
        open(loader, budget, &options.lemmas)?.first().map(|file| annotated(file)).transpose()?.unwrap_or_default();
    let has_facts = guide.is_some() || !options.assume.is_empty() || specifications.iter().any(Option::is_some);
    let assumed =
        if has_facts { loader.theory(store, &open(loader, budget, &options.assume)?)? } else { Default::default() };
    let instances = open(loader, budget, &options.instances)?.into_iter();
    let instances =
        instances.map(|file| loader.theory(store, std::slice::from_ref(&file)).map(|own| (file.name.clone(), own)));
    let instances: Vec<_> = instances.try_collect()?;
    let mut items = |option, lists: &Option<Vec<String>>| {
        lists.as_ref().map(|lists| loader.terms(store, option, lists)).transpose()
    };
    let (inputs, outputs) = (items(Setting::Inputs, &options.inputs)?, items(Setting::Outputs, &options.outputs)?);
    let notion =
        options.notion.unwrap_or(if has_facts || !instances.is_empty() { Notion::Uniform } else { Notion::Strong });
    let EquivOptions { inclusion, substitution, max_size, steps, costs, strict: is_strict, .. } = *options;
    Problem::new(
        store,
        solvers,
        loader.log,
        Request {
            sides,
            vocabulary,
            notion,
            inclusion,
            substitution,
            inputs,
            outputs,
            guide,
            assumed,
            instances,
            steps,
            max_size,
            costs,
            is_strict,
            insists_on_proof: options.prove,
            lemmas,
            specifications,
            refusals,
        },
    )
}

//! `equiv` and `check`.

use std::sync::Arc;

use itertools::Itertools;

use super::error::Error;
use super::input::{Input, open, open_as};
use super::options::EquivOptions;
use super::outcome::{Coverage, Equivalence, Interface, Proving, Scope};
use super::refutation::Refutation;
use super::reports::{Asked, equivalence_text};
use super::settings::{Hither, with_grounding};
use crate::backend::{Failure, Solvers};
use crate::equivalence::{
    Evidence, Extent, Finding, Method, Originals, Problem, Remark, Request, Session, Verdict, Vocabulary, settle,
};
use crate::fault::{ErrorKind, Fault, Result};
use crate::ground_equivalence::Notion;
use crate::load::Loader;
use crate::logic::{Flags, Signature, Store, signature_text};
use crate::setting::Setting;
use crate::smt::{Attempt, write_obligations};
use crate::syntax::{Dialect, File, Guide, Standing};
use crate::tuning;
use crate::words::words;

impl Hither {
    /// Compares two programs or theories.
    pub fn equiv(
        &self,
        left: &Input,
        right: &Input,
        options: &EquivOptions,
    ) -> std::result::Result<Equivalence, Error> {
        self.compare([left, right], options, if options.grade { Vocabulary::Reference } else { Vocabulary::BothSides })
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

    /// As [`Hither::check`]. Of the options, `max_size`, `prove`, `obligations`, `audit` and `reason` count.
    pub fn check_with(
        &self,
        source: &Input,
        program: &Input,
        options: &EquivOptions,
    ) -> std::result::Result<Equivalence, Error> {
        let EquivOptions { max_size, prove, obligations, audit, reason, .. } = options.clone();
        self.compare(
            [source, program],
            &EquivOptions { max_size, prove, obligations, audit, reason, ..EquivOptions::default() },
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
            Vocabulary::BothSides | Vocabulary::Reference => options.choices().offering(&[Setting::Lemmas]),
            Vocabulary::Source => with_grounding().offering(&[Setting::MaxSize]),
        };
        let choices = choices.given(Setting::Prove, options.prove);
        self.answer(choices.clone(), |store, loader, solvers| {
            let are_files = files.iter().all(|input| input.is_file());
            let standings =
                if options.grade { [Standing::Reference, Standing::Submission] } else { [Standing::Own; 2] };
            let [left, right] = [0, 1].map(|side| open_as(standings[side], loader, &store.budget, [files[side]]));
            let (files, of_right) = (&[left?, right?], &loader_of_right(loader, vocabulary));
            let problem = &problem(store, loader, solvers, files, options, vocabulary)?;
            let if_encodings = words!["if the sides are whole encodings, ", self.again_with(Setting::Encodings)];
            let has_variables =
                || problem.sides[0].theory.formulas().any(|(_, statement)| store.has(statement, Flags::VARIABLE));
            if problem.may_be_meant_as_encodings && has_variables() {
                loader.log.suggest_at_limit(if_encodings.clone());
            }
            let (attempt, originals) = (
                Attempt::new(self.prover.clone(), &store.budget),
                Some(Originals { loaders: [loader, of_right], files, is_audited: options.audit }),
            );
            let mut session = Session::new(store, solvers, loader.log, problem, attempt, originals);
            session.wants_reason = options.reason;
            let session = &session;
            let verdict = settle(store, session);
            if let Some(folder) = &options.obligations {
                let proofs = match verdict.as_ref().map(Verdict::finding) {
                    Ok(Finding::Holds(Evidence { proof, extent: None, .. })) => Some(proof.as_slice()),
                    _ => None,
                };
                write_obligations(folder, proofs, &session.attempt.borrow())?;
            }
            let verdict = verdict.map_err(|fault| {
                if fault.advises(Setting::MaxGround) || fault.advises(Setting::Inputs) {
                    loader.log.with_alternative(fault)
                } else {
                    fault
                }
            })?;
            let remarks = verdict.remarks().iter().map(|remark| match remark {
                Remark::UsesDerived(name) => {
                    words![format!("This context has {name}, which the programs derive; "), if_encodings.clone(), "."]
                }
                Remark::Other(words) => words.clone(),
            });
            let remarks = remarks
                .filter(|remark| remark.can_be_followed(&choices))
                .map(|remark| remark.spelt(self.spelling))
                .collect();
            let (mut outcome, mut told) = (Equivalence { remarks, ..outcome(store, loader, session, &verdict)? }, None);
            if let (Some(found), Finding::Fails(failure)) = (&mut outcome.counterexample, verdict.finding()) {
                told = Some(
                    Refutation { hither: self, options, loader, session, files, are_files }
                        .tell(store, found, &failure.1),
                );
            }
            let asked = Asked { hither: self, options, told, prover_remedy: session.attempt.borrow().remedy() };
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
        constants: if problem.grading.is_some() { Default::default() } else { problem.constants(store)? },
        method: verdict.method(),
        audit: verdict.audit(),
        interface: problem.are_encodings.then(|| interface(store, problem)),
        has_edges: problem.has_edges,
        remarks: Vec::new(),
        report: String::new(),
    };
    let evidence = match verdict.finding() {
        Finding::Holds(evidence) => evidence,
        Finding::Fails(found) => return Ok(Equivalence { counterexample: Some(found.0.clone()), ..outcome }),
    };
    let (fixed, settled) = (&problem.reliance.fixed, &problem.reliance.settled);
    let given = evidence.given.iter().filter(|given| !fixed.contains(given) && !settled.contains(given));
    outcome.given = given.chain(settled).unique().map(|&predicate| signature_text(store, predicate)).collect();
    outcome.fixed_externals = fixed.iter().map(|&predicate| signature_text(store, predicate)).collect();
    if problem.grading.is_none() && evidence.extent.as_ref().is_none_or(|extent| !extent.has_instances) {
        outcome.one_sided_constants = problem.one_sided.iter().map(|&name| store.name(name).to_owned()).collect();
    }
    if let Some(&Extent { size, has_instances, steps, ref values, ref inputs, ref idle, cancelled, .. }) =
        evidence.extent.as_deref()
    {
        outcome.bound = if has_instances { size } else { size.or(steps) };
        outcome.scope = if outcome.bound.is_some() { Scope::Bound } else { Scope::Instances };
        let idle = idle.iter().filter(|&&span| {
            problem.grading.is_none() || problem.sides[1].theory.formulas().any(|(own, _)| own == span)
        });
        let idle = idle.filter_map(|&span| loader.sources.place(&Fault::input("").at(span)));
        let idle = idle.map(|(file, line, _)| (file, line)).unique().collect();
        outcome.coverage = Some(Coverage { values: values.clone(), inputs: inputs.clone(), idle, steps, cancelled });
    }
    Ok(outcome)
}

fn interface(store: &Store, problem: &Problem) -> Interface {
    let texts = |predicates: Vec<Signature>| {
        let own = predicates
            .into_iter()
            .filter(|&predicate| !store.is_made_up(predicate.name) && Some(predicate) != problem.query);
        own.unique().map(|predicate| signature_text(store, predicate)).collect_vec()
    };
    let outputs = problem.outputs.predicates(store);
    let derived = problem.roles.derived_by_one.iter().chain(&problem.roles.derived_by_both);
    Interface {
        inputs: texts(problem.given(store)),
        varied: problem.placeholders.iter().map(|placeholder| store.name(placeholder.name).to_owned()).collect(),
        left_out: texts(
            derived.copied().filter(|predicate| !outputs.contains(predicate) && problem.grading.is_none()).collect(),
        ),
        outputs: texts(outputs).into_iter().chain(problem.compares_shown.then(|| "#show".to_owned())).collect(),
    }
}

fn loader_of_right<'a>(loader: &Loader<'a>, vocabulary: Vocabulary) -> Loader<'a> {
    Loader { dialect: if vocabulary == Vocabulary::Reference { Dialect::Clingo } else { loader.dialect }, ..*loader }
}

/// Refuses a file that clingo would not read. Its grounding is not waited for.
fn check_submission(loader: &Loader, solvers: &Solvers, file: &File) -> Result<()> {
    let solvers = solvers.under(solvers.budget.for_runs(Some(tuning::GLANCE_TIME), Some(100)));
    match solvers.ground(&file.text, loader.constants, usize::MAX) {
        Err(Failure(fault, line)) if fault.kind() != ErrorKind::Limit => {
            let start: usize =
                file.text.split_inclusive('\n').take(line.unwrap_or(1).saturating_sub(1)).map(str::len).sum();
            Err(fault.at(file.span(start, start + file.text[start..].lines().next().map_or(0, str::len))))
        }
        _ => Ok(()),
    }
}

pub(super) fn problem(
    store: &mut Store,
    loader: &Loader,
    solvers: &Solvers,
    files: &[Vec<Arc<File>>; 2],
    options: &EquivOptions,
    vocabulary: Vocabulary,
) -> Result<Problem> {
    let (none, budget) = (Guide::default(), &solvers.budget);
    let specification = |at: usize| {
        files[at]
            .iter()
            .exactly_one()
            .ok()
            .filter(|file| file.standing != Standing::Submission && loader.is_specification(file))
    };
    let loaders = [loader, &loader_of_right(loader, vocabulary)];
    let mut side = |at: usize| loaders[at].theory(store, if specification(at).is_some() { &[] } else { &files[at] });
    let sides = [side(0)?, side(1)?];
    let mut submitted = files[1].iter().filter(|file| file.standing == Standing::Submission);
    submitted.try_for_each(|file| check_submission(loader, solvers, file))?;
    let mut refusals = Vec::new();
    // The source of a translation is not meant for clingo.
    for side in &sides[usize::from(vocabulary == Vocabulary::Source)..] {
        refusals.extend(loader.refusals(store, side)?);
    }
    let guide = open(loader, budget, &options.guide)?.first().map(|file| loader.guide(store, file)).transpose()?;
    let mut annotated = |file: &File| loader.annotated(store, file, guide.as_ref().unwrap_or(&none));
    let [left, right] = [0, 1].map(|at| specification(at).map(|file| annotated(file)).transpose());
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
        options.notion.unwrap_or(if has_facts || options.implies_facts() { Notion::Uniform } else { Notion::Strong });
    let varied = loader.names(store, Setting::Vary, &options.vary)?;
    let may_be_meant_as_encodings = options.is_plain() && !has_facts && vocabulary == Vocabulary::BothSides;
    let EquivOptions { inclusion, substitution, max_size, steps, costs, .. } = *options;
    let is_strict = options.strict || options.grade;
    Problem::new(
        store,
        solvers,
        loader.log,
        Request {
            sides,
            vocabulary,
            notion,
            are_encodings: options.encodings
                || (options.grade && notion == Notion::Uniform && specifications[0].is_none()),
            may_be_meant_as_encodings,
            varied,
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

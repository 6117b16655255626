//! `equiv` and `check`.

use std::path::PathBuf;
use std::sync::Arc;

use itertools::Itertools;

use super::input::{Input, open};
use super::report::Error;
use super::settings::Hither;
use crate::backend::Solvers;
use crate::equivalence::{
    Audit, ConstantValues, Counterexample, Evidence, Extent, Finding, Method, Originals, Problem, Request, Session,
    Verdict, Vocabulary, settle,
};
use crate::fault::{Fault, Result};
use crate::ground_equivalence::{Costs, Notion};
use crate::load::Loader;
use crate::logic::{Store, signature_text};
use crate::smt::{Attempt, write_obligations};
use crate::syntax::{File, Guide};

/// What is to be compared, and in which contexts.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct EquivOptions {
    /// By default strong equivalence; or uniform, if there are instances, a guide or an assumption.
    pub notion: Option<Notion>,
    /// Whether the sides must be interchangeable under explicit negation too.
    pub substitution: bool,
    /// Lists, such as `a,-b,temp(0..60),arc/2`, of the atoms that contexts may use. By default all.
    pub inputs: Option<Vec<String>>,
    /// Likewise the atoms that are compared. By default what `#show` names on either side, else all.
    pub outputs: Option<Vec<String>>,
    /// Only whether each answer set of the left side is one of the right.
    pub inclusion: bool,
    /// A program that has an answer set with just the admissible inputs.
    pub assume: Vec<Input>,
    /// A user guide of anthem.
    pub guide: Option<Input>,
    /// Programs each of whose answer sets, as shown, is one set of input facts. They take the place of `inputs`.
    pub instances: Vec<Input>,
    /// Incremental programs are compared after each step up to this one.
    pub steps: usize,
    /// Predicates as inputs range over the integers below this, and the values that the programs can tell apart.
    pub max_size: usize,
    /// What must agree if the programs optimise.
    pub costs: Costs,
    /// Whether a "yes" to a question that may be the wrong one is left undecided.
    pub strict: bool,
    /// Whether only a proof for all domains is a "yes". Programs that clingo could not ground are then allowed.
    pub prove: bool,
    /// A proof outline of anthem.
    pub lemmas: Option<Input>,
    /// A folder for the proof, with each of its obligations as SMT-LIB.
    pub obligations: Option<PathBuf>,
    /// Whether plain clingo replays a "no", and tries a "yes" on a few inputs.
    pub audit: bool,
}

impl Default for EquivOptions {
    fn default() -> Self {
        EquivOptions {
            notion: None,
            substitution: false,
            inputs: None,
            outputs: None,
            inclusion: false,
            assume: Vec::new(),
            guide: None,
            instances: Vec::new(),
            steps: 4,
            max_size: 4,
            costs: Costs::default(),
            strict: false,
            prove: false,
            lemmas: None,
            obligations: None,
            audit: true,
        }
    }
}

/// The outcome of a comparison.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Equivalence {
    /// The notion that was checked.
    pub notion: Notion,
    /// A difference, if there is one.
    pub counterexample: Option<Counterexample>,
    /// If there is none only as far as a domain of some size goes, that size. Without a domain, the number of steps.
    pub bound: Option<usize>,
    /// How far a "yes" reaches.
    pub scope: Scope,
    /// What the search covered, if a "yes" rests on one that was not complete.
    pub coverage: Option<Coverage>,
    /// What a prover had to do with the outcome.
    pub proving: Proving,
    /// The predicates, such as `d/1`, that a "yes" takes to be settled without recursion.
    pub given: Vec<String>,
    /// The external predicates, such as `e/0`, that `check` took contexts to have only as facts.
    pub fixed_externals: Vec<String>,
    /// The constants that only one side has. A "yes" is about the contexts that do not name them.
    pub one_sided_constants: Vec<String>,
    /// The values of the constants that the outcome is about, by name.
    pub constants: Vec<ConstantValues>,
    /// How the outcome was reached.
    pub method: Method,
    /// What plain clingo had to say of it.
    pub audit: Audit,
}

/// The part of a prover in a comparison.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Proving {
    /// None was asked.
    Unasked,
    /// One would have been, and there was none.
    NoProver,
    /// It found no proof.
    Failed,
    /// The "yes" is its proof, which assumes that no integer overflows.
    Proved,
}

/// The contexts that a "yes" is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scope {
    /// All that the notion has.
    All,
    /// The instances that were given.
    Instances,
    /// Those up to [`Equivalence::bound`].
    Bound,
}

/// What a search covered.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Coverage {
    /// The values that the arguments of inputs and the placeholders ranged over.
    pub values: Vec<String>,
    /// The same by input and argument, as in `temp({0..3}, {0..3, 99..101})`.
    pub inputs: Vec<String>,
    /// The file and the line of each statement that no input made fire.
    pub idle: Vec<(String, usize)>,
    /// For incremental programs, the last step after which they were compared.
    pub steps: Option<usize>,
    /// How many statements were left out of the search because both sides have them.
    pub cancelled: usize,
}

impl Equivalence {
    /// Whether no difference was found.
    pub fn holds(&self) -> bool {
        self.counterexample.is_none()
    }
}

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
        self.answer(|store, loader, solvers| {
            let files = &open(loader, files)?;
            let problem = &problem(store, loader, solvers, files, options, vocabulary)?;
            let (attempt, originals) =
                (Attempt::new(self.prover.clone()), options.audit.then_some(Originals { loader, files }));
            let session = &Session::new(store, solvers, loader.log, problem, attempt, originals);
            let verdict = settle(store, session);
            if let Some(folder) = &options.obligations {
                let proofs = match verdict.as_ref().map(Verdict::finding) {
                    Ok(Finding::Holds(Evidence { proof, extent: None, .. })) => Some(proof.as_slice()),
                    _ => None,
                };
                write_obligations(folder, proofs, &session.attempt.borrow())?;
            }
            outcome(store, loader, session, &verdict?)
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
    let none = Guide::default();
    let mut side =
        |at: usize| loader.theory(store, if loader.is_specification(&files[at]) { &[] } else { &files[at..=at] });
    let sides = [side(0)?, side(1)?];
    let mut refusals = Vec::new();
    // The source of a translation is not meant for clingo.
    for side in &sides[usize::from(vocabulary == Vocabulary::Source)..] {
        refusals.extend(loader.refusals(store, side)?);
    }
    let guide = open(loader, &options.guide)?.first().map(|file| loader.guide(store, file)).transpose()?;
    let mut annotated = |file: &File| loader.annotated(store, file, guide.as_ref().unwrap_or(&none));
    let [left, right] = [0, 1].map(|at| loader.is_specification(&files[at]).then(|| annotated(&files[at])).transpose());
    let specifications = [left?, right?];
    let lemmas = open(loader, &options.lemmas)?.first().map(|file| annotated(file)).transpose()?.unwrap_or_default();
    let has_facts = guide.is_some() || !options.assume.is_empty() || specifications.iter().any(Option::is_some);
    let assumed = if has_facts { loader.theory(store, &open(loader, &options.assume)?)? } else { Default::default() };
    let instances = open(loader, &options.instances)?.into_iter();
    let instances =
        instances.map(|file| loader.theory(store, std::slice::from_ref(&file)).map(|own| (file.name.clone(), own)));
    let instances: Vec<_> = instances.try_collect()?;
    let mut items = |option, lists: &Option<Vec<String>>| {
        lists.as_ref().map(|lists| loader.terms(store, option, lists)).transpose()
    };
    let (inputs, outputs) = (items("--input", &options.inputs)?, items("--output", &options.outputs)?);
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

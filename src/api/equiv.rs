//! `equiv` and `check`.

use super::input::{Input, open};
use super::report::Error;
use super::settings::Hither;
use crate::compare::Notion;
use crate::equivalence::{Costs, Counterexample, Problem, Request, Verdict, Vocabulary, settle};
use crate::fault::Result;
use crate::load::Loader;
use crate::logic::Store;

/// What is to be compared, and in which contexts.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct EquivOptions {
    /// By default strong equivalence; or uniform, if there is a guide or an assumption.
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
    /// Predicates as inputs range over the programs' constants and the integers below this.
    pub max_size: usize,
    /// What must agree if the programs optimise.
    pub costs: Costs,
    /// Whether a "yes" to a question that may be the wrong one is left undecided.
    pub strict: bool,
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
            max_size: 4,
            costs: Costs::default(),
            strict: false,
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
    /// If there is none only as far as a domain of some size goes, that size.
    pub bound: Option<usize>,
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
        self.compare([source, program], &EquivOptions { max_size, ..EquivOptions::default() }, Vocabulary::Source)
    }

    fn compare(
        &self,
        files: [&Input; 2],
        options: &EquivOptions,
        vocabulary: Vocabulary,
    ) -> std::result::Result<Equivalence, Error> {
        self.answer(|store, loader, solvers| {
            let problem = problem(store, loader, files, options, vocabulary, Some(options.costs))?;
            let (counterexample, bound) = match settle(store, solvers, loader.log, &problem)? {
                Verdict::Proved => (None, None),
                Verdict::UpTo(bound) => (None, Some(bound)),
                Verdict::Refuted(counterexample) => (Some(counterexample), None),
            };
            Ok(Equivalence { notion: problem.notion, counterexample, bound })
        })
    }
}

pub(super) fn problem(
    store: &mut Store,
    loader: &Loader,
    files: [&Input; 2],
    options: &EquivOptions,
    vocabulary: Vocabulary,
    costs: Option<Costs>,
) -> Result<Problem> {
    let mut side = |file: &Input| loader.theory(store, &open(loader, [file])?);
    let sides = [side(files[0])?, side(files[1])?];
    let guide = open(loader, &options.guide)?.first().map(|file| loader.guide(store, file)).transpose()?;
    let has_facts = guide.is_some() || !options.assume.is_empty();
    let assumed = if has_facts { loader.theory(store, &open(loader, &options.assume)?)? } else { Default::default() };
    let mut items = |option, lists: &Option<Vec<String>>| {
        lists.as_ref().map(|lists| loader.terms(store, option, lists)).transpose()
    };
    let (inputs, outputs) = (items("--input", &options.inputs)?, items("--output", &options.outputs)?);
    let notion = options.notion.unwrap_or(if has_facts { Notion::Uniform } else { Notion::Strong });
    let EquivOptions { inclusion, substitution, max_size, strict: is_strict, .. } = *options;
    Problem::new(
        store,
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
            max_size,
            costs,
            is_strict,
        },
    )
}

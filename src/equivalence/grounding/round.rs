//! The contexts that one grounding serves, and how far it goes.

use itertools::Itertools;

use crate::backend::Solvers;
use crate::equivalence::domain::Inputs;
use crate::equivalence::problem::{Constant, Problem, evaluator};
use crate::fault::{Fault, Result};
use crate::ground::{Contexts, GroundTheory, Grounded, Listing, Setting, ground};
use crate::ground_equivalence::Notion;
use crate::log::Log;
use crate::logic::{Flags, FormulaId, Store, formula_text};
use crate::tuning;
use std::time::Duration;

#[derive(Clone, Copy)]
pub struct Bounds<'a> {
    /// Of the domain.
    pub size: usize,
    /// The last step of the incremental mode.
    pub steps: Option<usize>,
    /// For each ground program, besides the user's limit.
    pub most_statements: usize,
    /// Likewise the time for each grounding, and the steps of the SAT solvers for each search.
    pub run_time: Option<Duration>,
    pub sat_steps: Option<usize>,
    /// More values for the integer placeholders.
    pub suggested: &'a [i32],
}

impl Bounds<'_> {
    pub fn of(problem: &Problem) -> Bounds<'static> {
        Bounds {
            size: problem.max_size,
            steps: problem.steps,
            most_statements: usize::MAX,
            run_time: None,
            sat_steps: None,
            suggested: &[],
        }
    }

    /// For a search that is only worth a try.
    pub fn for_trial(self) -> Self {
        Bounds { most_statements: tuning::TRIAL_GROUNDING, run_time: Some(tuning::TRIAL_TIME), ..self }
    }

    /// For one that is to cost next to nothing.
    pub fn for_glance(self) -> Self {
        let (run_time, sat_steps) = (Some(tuning::GLANCE_TIME), Some(tuning::GLANCE_STEPS));
        Bounds { most_statements: tuning::GLANCE_GROUNDING, run_time, sat_steps, ..self }
    }

    /// The part of the budget that one search within these bounds has.
    pub(super) fn limited<'a>(self, solvers: &Solvers<'a>) -> Solvers<'a> {
        let whole = &solvers.budget;
        let part = whole.for_runs(whole.run_time.into_iter().chain(self.run_time).min(), whole.lines);
        solvers.under(self.sat_steps.map_or(part.clone(), |steps| part.with_steps(steps)))
    }
}

#[derive(Clone, Default)]
pub struct Round {
    /// What they all have.
    pub facts: Vec<FormulaId>,
    pub inputs: Vec<FormulaId>,
    /// For each input, the size of the smallest domain that has it. Empty if all are alike.
    pub sizes: Vec<usize>,
    /// Statements that have an answer set with just the facts over the inputs that count.
    pub admitting: Vec<FormulaId>,
    pub constants: Vec<Constant>,
}

impl From<Inputs> for Round {
    fn from(Inputs { atoms, sizes }: Inputs) -> Round {
        Round { inputs: atoms, sizes, ..Round::default() }
    }
}

impl Round {
    /// With values for more constants, and the inputs that the options name by those.
    pub fn with_constants(&self, store: &mut Store, problem: &Problem, more: &[Constant]) -> Result<Round> {
        let mut round = Round { constants: [&self.constants, more].concat(), ..self.clone() };
        if !problem.inputs.open.is_empty() {
            let named = problem.closed(store, &problem.inputs, &round.constants)?.atoms;
            round.inputs = round.inputs.into_iter().chain(named).unique().collect();
            if !round.sizes.is_empty() {
                round.sizes.resize(round.inputs.len(), 0);
            }
        }
        Ok(round)
    }

    /// Grounds listings, each with the number of its theory in the problem.
    pub(super) fn ground(
        &self,
        store: &mut Store,
        solvers: &Solvers,
        log: &Log,
        problem: &Problem,
        listings: impl IntoIterator<Item = (usize, Listing)>,
        Bounds { steps, most_statements, .. }: Bounds,
    ) -> Result<Vec<Grounded>> {
        let holding = |theory: usize| {
            let constants = self.constants.iter().filter(|constant| constant.holds_in(problem.theories()[theory]));
            constants.map(|constant| constant.text(store)).collect_vec()
        };
        let (constants, listings): (Vec<_>, _) =
            listings.into_iter().map(|(theory, listing)| (holding(theory), listing)).unzip();
        let contexts = if problem.notion == Notion::Strong { Contexts::Programs } else { Contexts::Facts };
        let setting = Setting {
            contexts,
            inputs: &self.inputs,
            facts: &self.facts,
            constants: &constants,
            steps,
            most_statements,
        };
        ground(store, solvers, log, listings, setting)
    }
}

/// The predicate that stands for an input such as `d(n)`, which the theories read as other atoms. No input can spell it.
const AS_WRITTEN: &str = "#written";

/// A rule of a context, with its atoms as they are to be written.
pub fn with_inputs_as_written(store: &mut Store, rule: FormulaId) -> FormulaId {
    let Some(name) = store.known(AS_WRITTEN) else { return rule };
    store.map(rule, |store, node| {
        let atom = store
            .as_atom(node)
            .filter(|&atom| store.signature(atom).is_some_and(|predicate| predicate.name == name))?;
        Some(store.atom(*store.arguments(atom).first()?))
    })
}

/// The inputs of the comparison. One that names a constant gets a stand-in, which is tied in each of the ground sides and
/// assumptions to the atom that it is there.
pub(super) fn connect_inputs(
    store: &mut Store,
    problem: &Problem,
    round: &Round,
    ground: &mut [GroundTheory; 3],
) -> Result<Vec<FormulaId>> {
    let evaluators = problem.theories().into_iter().map(|theory| evaluator(store, theory, &round.constants));
    let evaluators: Vec<_> = evaluators.try_collect()?;
    let (mut inputs, mut links) = (round.inputs.clone(), [(); 3].map(|()| Vec::new()));
    for input in &mut inputs {
        let readings = evaluators.iter().map(|evaluator| evaluator.formula(store, *input)).collect_vec();
        if readings.iter().all(|reading| reading == input) {
            continue;
        }
        if readings.iter().any(|&reading| store.has(reading, Flags::ARITHMETIC)) {
            let message =
                format!("the input `{}` names a constant that has no value", formula_text(store, *input, 200));
            return Err(Fault::limit(message).help("define the constant by a term that has one"));
        }
        let stand_in = store.function(AS_WRITTEN, &store.atom_terms(&[*input]));
        *input = store.atom(stand_in);
        for (links, reading) in links.iter_mut().zip(readings) {
            links.push(store.implies(*input, reading));
            // A context that is a program may also read the atom.
            links.extend((problem.notion == Notion::Strong).then(|| store.implies(reading, *input)));
        }
    }
    let has_assumptions = !problem.assumptions.statements.is_empty();
    for (theory, links) in ground.iter_mut().zip(links).take(if has_assumptions { 3 } else { 2 }) {
        *theory = std::mem::take(theory).with(store, links);
    }
    Ok(inputs)
}

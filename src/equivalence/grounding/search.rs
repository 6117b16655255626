//! A search for a difference in one round after another, and what it has seen so far.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::Grounding;
use super::difference::Comparer;
use super::probes::Fired;
use super::round::{Bounds, Round};
use crate::backend::Solvers;
use crate::equivalence::outcome::Witness;
use crate::equivalence::problem::Problem;
use crate::fault::Result;
use crate::ground_equivalence::{Notion, has_answer_set};
use crate::log::Log;
use crate::logic::{FormulaId, Store, Symbol, TermId};
use crate::tuning;

pub struct BoundedSearch<'a> {
    pub solvers: &'a Solvers<'a>,
    pub log: &'a Log<'a>,
    pub problem: &'a Problem,
    pub grounding: &'a Grounding,
    pub seen: Seen,
}

#[derive(Default)]
pub struct Seen {
    /// Whether any input has satisfied the assumptions.
    pub has_admissible_input: bool,
    /// Whether the left side has had an answer set with any input.
    pub has_answer_set: bool,
    /// Whether it is noted which rules fire.
    pub is_probed: bool,
    pub fired: Fired,
    /// The atoms that contexts have had, and the values that placeholders have.
    pub atoms: FxHashSet<FormulaId>,
    pub placed: FxHashSet<(Symbol, TermId)>,
}

impl<'a> BoundedSearch<'a> {
    pub fn new(solvers: &'a Solvers<'a>, log: &'a Log<'a>, problem: &'a Problem, grounding: &'a Grounding) -> Self {
        let seen = Seen {
            has_admissible_input: problem.assumptions.statements.is_empty() && problem.generators.is_empty(),
            has_answer_set: !problem.is_bounded(),
            is_probed: problem.is_bounded(),
            ..Seen::default()
        };
        BoundedSearch { solvers, log, problem, grounding, seen }
    }

    /// Searches a round, with each value that the placeholders have within the bounds.
    pub fn round(&mut self, store: &mut Store, round: &Round, bounds: Bounds) -> Result<Option<Witness>> {
        self.round_with_progress(store, round, bounds, &mut |_| ())
    }

    /// As `round`. `cleared` is told of each size of domain that has been found to have no difference.
    pub fn round_with_progress(
        &mut self,
        store: &mut Store,
        round: &Round,
        bounds: Bounds,
        cleared: &mut dyn FnMut(usize),
    ) -> Result<Option<Witness>> {
        for values in self.grounding.placeholder_values(store, self.problem, &round.constants, bounds) {
            // A size is cleared only once it is for all values and steps.
            let is_whole = values.is_empty() && bounds.steps.is_none();
            let cleared = &mut |size| {
                if is_whole {
                    cleared(size)
                }
            };
            let round = round.with_constants(store, self.problem, &values)?;
            if let Some(found) = self.with_externals(store, &round, bounds, cleared)? {
                return Ok(Some(found));
            }
            self.seen.placed.extend(values.iter().map(|constant| (constant.name, constant.value)));
            self.seen.atoms.extend(round.facts.iter().chain(&round.inputs));
        }
        Ok(None)
    }

    /// Searches a round. The inputs that the values of externals depend on are facts or missing in each grounding.
    fn with_externals(
        &mut self,
        store: &mut Store,
        round: &Round,
        bounds: Bounds,
        cleared: &mut dyn FnMut(usize),
    ) -> Result<Option<Witness>> {
        let Problem { externals, notion, generators, .. } = self.problem;
        if externals.depend_on_the_grounder() && bounds.steps.is_some() {
            return Err(externals.undecided("how the earlier steps went"));
        }
        let (apart, others): (Vec<_>, Vec<_>) =
            (0..round.inputs.len()).partition(|&at| externals.depend_on(store, round.inputs[at]));
        if apart.is_empty() {
            return self.each_step(store, round, bounds, cleared);
        }
        // The strategy for instances then splits them into families that share more facts.
        if !generators.is_empty() {
            return Err(externals.undecided("too many instances"));
        }
        let inputs = others.iter().map(|&at| round.inputs[at]).collect();
        let sizes = others.iter().filter_map(|&at| round.sizes.get(at)).copied().collect();
        let mut part = Round { inputs, sizes, ..round.clone() };
        let mut subsets = apart.into_iter().map(|at| round.inputs[at]).powerset();
        for facts in subsets.by_ref().take(tuning::EXTERNAL_GROUNDINGS) {
            part.facts = [&round.facts[..], &facts].concat();
            if let Some(found) = self.each_step(store, &part, bounds, &mut |_| ())? {
                return Ok(Some(found));
            }
        }
        if subsets.next().is_some() {
            return Err(externals.undecided(&format!("more than {} sets of inputs", tuning::EXTERNAL_GROUNDINGS)));
        }
        if *notion == Notion::Strong {
            return Err(externals.undecided("how the rules of the context are written"));
        }
        Ok(None)
    }

    /// Grounds a round, and searches it after each step.
    fn each_step(
        &mut self,
        store: &mut Store,
        round: &Round,
        bounds: Bounds,
        cleared: &mut dyn FnMut(usize),
    ) -> Result<Option<Witness>> {
        let BoundedSearch { solvers, log, problem, grounding, ref mut seen } = *self;
        let solvers = &bounds.limited(solvers);
        let mut listings = grounding.listings(store, solvers, log, problem, round, bounds)?;
        // A probe is one more rule, and so may change the order of the externals.
        if seen.is_probed && !problem.externals.is_revalued {
            (0..2).for_each(|side| listings[side].text += &grounding.probes.rules(side, &seen.fired));
        }
        let grounded = round.ground(store, solvers, log, problem, listings.into_iter().enumerate(), bounds)?;
        for step in 0..=bounds.steps.unwrap_or(0) {
            let (comparison, probed) = grounding.comparison(store, log, problem, round, &grounded, step)?;
            let comparer = Comparer { solvers, log, problem };
            let found =
                comparer.difference(store, &comparison, &round.facts, &mut seen.has_admissible_input, cleared)?;
            if let Some(mut witness) = found {
                witness.context.constants = round.constants.clone();
                witness.context.steps = bounds.steps.and(Some(step));
                return Ok(Some(witness));
            }
            if seen.is_probed {
                seen.has_answer_set = seen.has_answer_set || has_answer_set(store, solvers, &comparison)?;
                grounding.probes.fire(store, solvers, &comparison, &probed, &mut seen.fired)?;
            }
        }
        Ok(None)
    }
}

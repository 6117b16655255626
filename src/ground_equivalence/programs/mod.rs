//! Comparison with programs as contexts.

mod context;
mod diagrams;
mod local;
mod merging;
mod miter;
mod order;
mod pieces;
pub mod ranking;
mod relative;
mod table;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::comparison::{Comparison, Difference, unconfirmed};
use super::definitions::Reduced;
use super::facts;
use crate::backend::Solvers;
use crate::fault::Result;
use crate::ground::with_exclusions;

use crate::logic::{FormulaId, Store};
use crate::solve::Sums;
use crate::tuning;
use context::Spoilers;

pub fn difference(store: &mut Store, solvers: &Solvers, comparison: &Comparison) -> Result<Option<Difference>> {
    let sides = comparison.sides.each_ref().map(|side| with_exclusions(store, side, &comparison.inputs));
    let Some(Unsettled { clues, size }) = unsettled(store, solvers, comparison, &sides)? else { return Ok(None) };
    if size > tuning::LARGE_STATEMENT {
        for spoilers in &clues {
            if let Some(difference) = shown_by(store, solvers, comparison, spoilers, size)? {
                return Ok(Some(difference));
            }
        }
    }
    let search = Complete::new(store, solvers, comparison, &sides);
    let mut quick = search.by_diagrams(store, size);
    if quick.is_none() {
        quick = solvers.within(tuning::FIRST_SPOILER_STEPS, |solvers| search.by_refinement(store, solvers))?;
    }
    // With many atoms that must be guessed, a difference under facts is far easier to find.
    if quick.is_none()
        && let Ok(Some(found @ Some(_))) = solvers
            .within(steps(comparison, size), |solvers| facts::difference(store, solvers, comparison, &mut |_| ()))
    {
        return Ok(found);
    }
    let Some(spoilers) = quick.map_or_else(|| search.by_refinement(store, solvers), Ok)? else { return Ok(None) };
    shown_by(store, solvers, comparison, &spoilers, size)?.ok_or_else(unconfirmed).map(Some)
}

/// A context in which the answer sets differ, whatever they cost.
pub fn spoiling_rules(store: &mut Store, solvers: &Solvers, comparison: &Comparison) -> Result<Option<Vec<FormulaId>>> {
    let sides = comparison.sides.each_ref().map(|side| with_exclusions(store, side, &comparison.inputs));
    let Some(Unsettled { size, .. }) = unsettled(store, solvers, comparison, &sides)? else { return Ok(None) };
    let search = Complete::new(store, solvers, comparison, &sides);
    let spoilers = search.by_diagrams(store, size).map_or_else(|| search.by_refinement(store, solvers), Ok)?;
    Ok(spoilers.map(|spoilers| context::context(store, &comparison.inputs, &spoilers)))
}

type Sides = [Vec<FormulaId>; 2];

struct Unsettled {
    /// Spoilers that may show a difference.
    clues: Vec<Spoilers>,
    /// The nodes of the largest statement that is unsettled.
    size: usize,
}

/// None if the sides are shown to agree. So they do if they have the same models (Pearce et al., proposition 6).
fn unsettled(
    store: &mut Store,
    solvers: &Solvers,
    comparison: &Comparison,
    sides: &Sides,
) -> Result<Option<Unsettled>> {
    let is_input: FxHashSet<_> = comparison.inputs.iter().copied().collect();
    let is_output: FxHashSet<_> = comparison.outputs.iter().copied().collect();
    let is_private = |atom| !is_input.contains(&atom) && !is_output.contains(&atom);

    let reduced =
        [0, 1].map(|side| Reduced::new(store, solvers, &sides[side], &[], &comparison.hints[side], is_private));
    let open = local::open_statements(store, &is_input, reduced.each_ref());
    let Some(size) = open.iter().flatten().map(|&statement| pieces::size(store, statement)).max() else {
        return Ok(None);
    };
    let depth = open.iter().flatten().map(|&statement| store.depth(statement) as usize).max().unwrap_or(0);
    let is_chain = depth > tuning::CHAIN_DEPTH || tuning::CHAIN_DEPTH * depth > 2 * size;
    if size > tuning::LARGE_STATEMENT
        && is_chain
        && let Ok(found) = diagrams::spoilers(store, comparison, reduced.each_ref(), tuning::FIRST_DIAGRAMS)
    {
        return Ok(found.map(|spoilers| Unsettled { clues: vec![spoilers], size }));
    }
    let models = miter::countermodels(store, solvers, comparison, reduced.each_ref(), open, size)?;

    let values = |world: &FxHashSet<_>| comparison.inputs.iter().map(|atom| world.contains(atom)).collect();
    let clues = models.iter().map(|worlds| worlds.iter().map(values).collect()).collect_vec();
    Ok((!clues.is_empty()).then_some(Unsettled { clues, size }))
}

/// The difference in the context that has just the spoilers as models, if there is one.
fn shown_by(
    store: &mut Store,
    solvers: &Solvers,
    comparison: &Comparison,
    spoilers: &Spoilers,
    size: usize,
) -> Result<Option<Difference>> {
    let Comparison { sides, inputs, outputs, .. } = comparison;
    let mut context = context::context(store, inputs, spoilers);
    let is_pinned = inputs.iter().sorted().eq(outputs.iter().sorted());
    if (size <= tuning::SHRUNK_STATEMENT || !is_pinned)
        && let Some(shrunk) = solvers
            .within(steps(comparison, size), |solvers| with_some_of(store, solvers, comparison, &context, Vec::new()))?
    {
        return Ok(shrunk);
    }
    if !is_pinned {
        return with_some_of(store, solvers, comparison, &[], context);
    }
    let [left, right] =
        sides.each_ref().map(|side| facts::are_satisfiable(store, solvers, &[&[side, &context[..]].concat()], &[]));
    let has = [left?, right?];
    let only_in = comparison.directions().iter().copied().find(|side| side.first(&has) == [&true, &false]);
    // Its constraints only keep other answer sets out.
    context.retain(|&rule| !store.positive_atoms(rule).is_empty());
    let there: FxHashSet<_> =
        inputs.iter().zip(&spoilers[0]).filter(|&(_, &holds)| holds).map(|(atom, _)| atom).collect();
    let answer_set = outputs.iter().copied().filter(|atom| there.contains(atom)).collect();
    Ok(only_in.map(|only_in| Difference { context, answer_set, only_in, sums: Sums::default() }))
}

/// Each step takes far longer if a statement of this `size` has a chain of definitions.
fn steps(comparison: &Comparison, size: usize) -> usize {
    let steps = tuning::OPTIONAL_STEPS
        + tuning::OPTIONAL_STEPS_PER_STATEMENT * comparison.sides.iter().map(|side| side.len()).sum::<usize>();
    if size > tuning::LARGE_STATEMENT { steps / 10 } else { steps }
}

/// The complete search for spoilers, which allows for the atoms that contexts cannot mention.
struct Complete<'a> {
    comparison: &'a Comparison,
    /// The outputs that are no inputs.
    compared: Vec<FormulaId>,
    sides: [Reduced; 2],
}

impl<'a> Complete<'a> {
    fn new(store: &mut Store, solvers: &Solvers, comparison: &'a Comparison, sides: &Sides) -> Complete<'a> {
        let is_input: FxHashSet<_> = comparison.inputs.iter().copied().collect();
        let compared = comparison.outputs.iter().copied().filter(|atom| !is_input.contains(atom)).collect_vec();
        let sides = [0, 1].map(|side| {
            Reduced::new(store, solvers, &sides[side], &compared, &comparison.hints[side], |atom| {
                !is_input.contains(&atom)
            })
        });
        Complete { comparison, compared, sides }
    }

    /// The result, if the statements unsettled have that `size` and their diagrams are narrow enough.
    fn by_diagrams(&self, store: &mut Store, size: usize) -> Option<Option<Spoilers>> {
        (size > tuning::LARGE_STATEMENT)
            .then(|| diagrams::spoilers(store, self.comparison, self.sides.each_ref(), tuning::SECOND_DIAGRAMS))?
            .ok()
    }

    fn by_refinement(&self, store: &Store, solvers: &Solvers) -> Result<Option<Spoilers>> {
        let Complete { comparison, compared, sides } = self;
        let each = comparison
            .directions()
            .iter()
            .map(|side| relative::spoilers(store, solvers, side.first(sides), &comparison.inputs, compared));
        each.filter_map(Result::transpose).next().transpose()
    }
}

/// A difference under the `fixed` rules and as few of the others as will do. An input switches each of those on, so that
/// the search over facts finds it.
fn with_some_of(
    store: &mut Store,
    solvers: &Solvers,
    comparison: &Comparison,
    rules: &[FormulaId],
    mut fixed: Vec<FormulaId>,
) -> Result<Option<Difference>> {
    let switches = rules.iter().map(|_| store.fresh_atom()).collect_vec();
    let switched = switches.iter().zip(rules).map(|(&switch, &rule)| store.implies(switch, rule)).collect_vec();
    let question = Comparison {
        sides: comparison.sides.clone().map(|side| side.with(store, switched.iter().chain(&fixed).copied())),
        sizes: vec![1; switches.len()],
        inputs: switches,
        outputs: comparison.outputs.clone(),
        inclusion: comparison.inclusion,
        costs: comparison.costs,
        hints: comparison.hints.clone(),
        ..Comparison::default()
    };
    let Some(difference) = facts::difference(store, solvers, &question, &mut |_| ())? else { return Ok(None) };
    let is_kept: FxHashSet<_> = difference.context.iter().collect();
    fixed
        .extend(question.inputs.iter().zip(rules).filter(|(switch, _)| is_kept.contains(switch)).map(|(_, rule)| rule));
    Ok(Some(Difference { context: fixed, ..difference }))
}

//! Comparison with programs as contexts.

mod blocks;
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
use crate::interrupt::{self, Limit};
use crate::logic::{FormulaId, Store};
use crate::solve::Sums;

/// A context for a statement with more nodes than this is not made as small as it could be. That could take very long.
const SHRUNK: usize = 200;
/// Nor is one that takes the SAT solvers more steps than this.
const SHRINKING_STEPS: usize = 40_000;

/// Sets of input atoms as the values of all, of which the first is a world there and the others are worlds here.
type Spoilers = Vec<Vec<bool>>;

pub fn difference(store: &mut Store, solvers: &Solvers, comparison: &Comparison) -> Result<Option<Difference>> {
    let sides = comparison.sides.each_ref().map(|side| with_exclusions(store, side, &comparison.inputs));
    let Some(Doubt { clues, size }) = doubt(store, solvers, comparison, &sides) else { return Ok(None) };
    for spoilers in clues.iter().filter(|_| size > miter::DEEP) {
        if let Some(difference) = shown_by(store, solvers, comparison, spoilers, size)? {
            return Ok(Some(difference));
        }
    }
    let Some(spoilers) = relative_spoilers(store, solvers, comparison, &sides, size)? else { return Ok(None) };
    shown_by(store, solvers, comparison, &spoilers, size)?.ok_or_else(unconfirmed).map(Some)
}

/// A context in which the answer sets differ, whatever they cost.
pub fn spoiling_rules(store: &mut Store, solvers: &Solvers, comparison: &Comparison) -> Result<Option<Vec<FormulaId>>> {
    let sides = comparison.sides.each_ref().map(|side| with_exclusions(store, side, &comparison.inputs));
    let Some(Doubt { size, .. }) = doubt(store, solvers, comparison, &sides) else { return Ok(None) };
    let spoilers = relative_spoilers(store, solvers, comparison, &sides, size)?;
    Ok(spoilers.map(|spoilers| context::context(store, &comparison.inputs, &spoilers)))
}

type Sides = [Vec<FormulaId>; 2];

struct Doubt {
    /// Spoilers that may show a difference.
    clues: Vec<Spoilers>,
    /// The nodes of the largest statement that is in doubt.
    size: usize,
}

/// None if the sides are shown to agree. So they do if they have the same models (Pearce et al., proposition 6).
fn doubt(store: &mut Store, solvers: &Solvers, comparison: &Comparison, sides: &Sides) -> Option<Doubt> {
    let is_input: FxHashSet<_> = comparison.inputs.iter().copied().collect();
    let is_output: FxHashSet<_> = comparison.outputs.iter().copied().collect();
    let is_private = |atom| !is_input.contains(&atom) && !is_output.contains(&atom);

    let reduced = sides.each_ref().map(|side| Reduced::new(store, solvers, side, &[], is_private));
    let open = local::open_statements(store, &is_input, reduced.each_ref());
    let size = open.iter().flatten().map(|&statement| pieces::size(store, statement)).max()?;
    if size > miter::DEEP
        && let Ok(found) = diagrams::spoilers(store, comparison, reduced.each_ref(), diagrams::GLANCE)
    {
        return found.map(|spoilers| Doubt { clues: vec![spoilers], size });
    }
    let models = miter::countermodels(store, solvers, &is_input, reduced.each_ref(), open, size);

    let values = |world: &FxHashSet<_>| comparison.inputs.iter().map(|atom| world.contains(atom)).collect();
    let clues = models.iter().map(|worlds| worlds.iter().map(values).collect()).collect_vec();
    (!clues.is_empty()).then_some(Doubt { clues, size })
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
    if size <= SHRUNK || !is_pinned {
        let limit = Limit::current().within(SHRINKING_STEPS);
        if let Some(shrunk) = limit.run(|| with_some_of(store, solvers, comparison, &context, Vec::new())) {
            return shrunk;
        }
        interrupt::check();
    }
    if !is_pinned {
        return with_some_of(store, solvers, comparison, &[], context);
    }
    let has =
        sides.each_ref().map(|side| facts::are_satisfiable(store, solvers, &[&[side, &context[..]].concat()], &[]));
    let only_in = comparison.directions().iter().copied().find(|side| side.first(&has) == [&true, &false]);
    // Its constraints only keep other answer sets out.
    context.retain(|&rule| !store.positive_atoms(rule).is_empty());
    let there: FxHashSet<_> = inputs.iter().zip(&spoilers[0]).filter(|own| *own.1).map(|own| own.0).collect();
    let answer_set = outputs.iter().copied().filter(|atom| there.contains(atom)).collect();
    Ok(only_in.map(|only_in| Difference { context, answer_set, only_in, sums: Sums::default() }))
}

/// The complete search, which allows for the atoms that contexts cannot mention.
fn relative_spoilers(
    store: &mut Store,
    solvers: &Solvers,
    comparison: &Comparison,
    sides: &Sides,
    size: usize,
) -> Result<Option<Spoilers>> {
    let Comparison { inputs, outputs, .. } = comparison;
    let is_input: FxHashSet<_> = inputs.iter().copied().collect();
    let compared = outputs.iter().copied().filter(|atom| !is_input.contains(atom)).collect_vec();
    let reduced =
        sides.each_ref().map(|side| Reduced::new(store, solvers, side, &compared, |atom| !is_input.contains(&atom)));
    if size > miter::DEEP
        && let Ok(found) = diagrams::spoilers(store, comparison, reduced.each_ref(), diagrams::EFFORT)
    {
        return Ok(found);
    }
    for side in comparison.directions() {
        if let Some(spoilers) = relative::spoilers(store, solvers, side.first(&reduced), inputs, &compared)? {
            return Ok(Some(spoilers));
        }
    }
    Ok(None)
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
        ..Comparison::default()
    };
    let Some(difference) = facts::difference(store, solvers, &question, &mut |_| ())? else { return Ok(None) };
    let is_kept: FxHashSet<_> = difference.context.iter().collect();
    fixed.extend(question.inputs.iter().zip(rules).filter(|(switch, _)| is_kept.contains(switch)).map(|own| own.1));
    Ok(Some(Difference { context: fixed, ..difference }))
}

//! Comparison with programs as contexts.

mod blocks;
mod context;
mod local;
mod merging;
mod miter;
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
use miter::Countermodel;

/// A context for a statement with more nodes than this is not made as small as it could be. That could take very long.
const SHRUNK: usize = 200;

pub fn difference(store: &mut Store, solvers: &Solvers, comparison: &Comparison) -> Result<Option<Difference>> {
    let sides = comparison.sides.each_ref().map(|side| with_exclusions(store, side, &comparison.inputs));
    let models = countermodels(store, solvers, comparison, &sides);
    if models.is_empty() {
        return Ok(None);
    }
    for model in models.iter().filter(|model| model.size > miter::DEEP) {
        if let Some(difference) = shown_by(store, solvers, comparison, model)? {
            return Ok(Some(difference));
        }
    }
    let Some(rules) = relative_context(store, solvers, comparison, &sides)? else { return Ok(None) };
    with_some_of(store, solvers, comparison, rules)?.ok_or_else(unconfirmed).map(Some)
}

/// A context in which the answer sets differ, whatever they cost.
pub fn spoiling_rules(store: &mut Store, solvers: &Solvers, comparison: &Comparison) -> Result<Option<Vec<FormulaId>>> {
    let sides = comparison.sides.each_ref().map(|side| with_exclusions(store, side, &comparison.inputs));
    match countermodels(store, solvers, comparison, &sides).is_empty() {
        true => Ok(None),
        false => relative_context(store, solvers, comparison, &sides),
    }
}

type Sides = [Vec<FormulaId>; 2];

/// Theories without any are strongly equivalent (Pearce et al., proposition 6).
fn countermodels(store: &mut Store, solvers: &Solvers, comparison: &Comparison, sides: &Sides) -> Vec<Countermodel> {
    let is_input: FxHashSet<_> = comparison.inputs.iter().copied().collect();
    let is_output: FxHashSet<_> = comparison.outputs.iter().copied().collect();
    let is_private = |atom| !is_input.contains(&atom) && !is_output.contains(&atom);
    let reduced = sides.each_ref().map(|side| Reduced::new(store, solvers, side, &[], is_private));
    local::countermodels(store, solvers, &is_input, reduced.each_ref())
}

/// The difference in the context that has just the countermodel and its world there as models, if there is one.
fn shown_by(
    store: &mut Store,
    solvers: &Solvers,
    comparison: &Comparison,
    model: &Countermodel,
) -> Result<Option<Difference>> {
    let Comparison { sides, inputs, outputs, .. } = comparison;
    let worlds = [&model.atoms.there, &model.atoms.here].into_iter().take(if model.is_classical { 1 } else { 2 });
    let spoilers = worlds.map(|world| inputs.iter().map(|atom| world.contains(atom)).collect_vec()).collect_vec();
    let mut context = context::context(store, inputs, &spoilers);
    if model.size <= SHRUNK || !inputs.iter().sorted().eq(outputs.iter().sorted()) {
        return with_some_of(store, solvers, comparison, context);
    }
    let has =
        sides.each_ref().map(|side| facts::are_satisfiable(store, solvers, &[&[side, &context[..]].concat()], &[]));
    let only_in = comparison.directions().iter().copied().find(|side| side.first(&has) == [&true, &false]);
    // Its constraints only keep other answer sets out.
    context.retain(|&rule| !store.positive_atoms(rule).is_empty());
    let answer_set = outputs.iter().copied().filter(|atom| model.atoms.there.contains(atom)).collect();
    Ok(only_in.map(|only_in| Difference { context, answer_set, only_in, sums: Sums::default() }))
}

/// The complete search, which allows for the atoms that contexts cannot mention.
fn relative_context(
    store: &mut Store,
    solvers: &Solvers,
    comparison: &Comparison,
    sides: &Sides,
) -> Result<Option<Vec<FormulaId>>> {
    let Comparison { inputs, outputs, .. } = comparison;
    let is_input: FxHashSet<_> = inputs.iter().copied().collect();
    let compared = outputs.iter().copied().filter(|atom| !is_input.contains(atom)).collect_vec();
    let reduced =
        sides.each_ref().map(|side| Reduced::new(store, solvers, side, &compared, |atom| !is_input.contains(&atom)));
    for side in comparison.directions() {
        if let Some(spoilers) = relative::spoilers(store, solvers, side.first(&reduced), inputs, &compared)? {
            return Ok(Some(context::context(store, inputs, &spoilers)));
        }
    }
    Ok(None)
}

/// A difference under as few of the rules as will do. An input switches each on, so that the search over facts finds it.
fn with_some_of(
    store: &mut Store,
    solvers: &Solvers,
    comparison: &Comparison,
    rules: Vec<FormulaId>,
) -> Result<Option<Difference>> {
    let switches = rules.iter().map(|_| store.fresh_atom()).collect_vec();
    let switched = switches.iter().zip(&rules).map(|(&switch, &rule)| store.implies(switch, rule)).collect_vec();
    let question = Comparison {
        sides: comparison.sides.clone().map(|side| side.with(store, switched.iter().copied())),
        sizes: vec![1; switches.len()],
        inputs: switches,
        outputs: comparison.outputs.clone(),
        inclusion: comparison.inclusion,
        costs: comparison.costs,
        ..Comparison::default()
    };
    let Some(difference) = facts::difference(store, solvers, &question, &mut |_| ())? else { return Ok(None) };
    let is_kept: FxHashSet<_> = difference.context.iter().collect();
    let context =
        question.inputs.iter().zip(rules).filter(|(switch, _)| is_kept.contains(switch)).map(|(_, rule)| rule);
    Ok(Some(Difference { context: context.collect(), ..difference }))
}

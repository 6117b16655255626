//! Comparison with programs as contexts.

mod context;
mod local;
mod matching;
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

pub fn difference(store: &mut Store, solvers: &Solvers, comparison: &Comparison) -> Result<Option<Difference>> {
    let Some(rules) = spoiling_rules(store, solvers, comparison)? else { return Ok(None) };
    with_some_of(store, solvers, comparison, rules)?.ok_or_else(unconfirmed).map(Some)
}

/// A context in which the answer sets differ, whatever they cost.
pub fn spoiling_rules(store: &mut Store, solvers: &Solvers, comparison: &Comparison) -> Result<Option<Vec<FormulaId>>> {
    let Comparison { sides, inputs, outputs, .. } = comparison;
    let is_input: FxHashSet<_> = inputs.iter().copied().collect();
    let is_output: FxHashSet<_> = outputs.iter().copied().collect();
    let sides = sides.each_ref().map(|side| with_exclusions(store, side, inputs));

    // Theories with the same HT-models are strongly equivalent (Pearce et al., proposition 6).
    let is_private = |atom| !is_input.contains(&atom) && !is_output.contains(&atom);
    let [mut left, mut right] = sides.each_ref().map(|side| Reduced::new(store, solvers, side, &[], is_private));
    left.match_with(store, solvers, &right);
    right.match_with(store, solvers, &left);
    if local::have_same_models(store, solvers, &left, &right, &is_input) {
        return Ok(None);
    }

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

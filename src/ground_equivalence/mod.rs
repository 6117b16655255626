//! Compares two ground theories, and finds a smallest context that shows a difference.
//!
//! Nothing here uses the compiler: a checker that shared its rewriting would share its mistakes.

mod agenda;
mod comparison;
mod complements;
mod confirmation;
mod definitions;
mod facts;
mod forced;
mod hints;
mod parts;
mod programs;

pub use comparison::{Comparison, Costs, Difference, Notion, Side};
pub use facts::{has_answer_set, is_admissible};
pub use hints::Hints;

use crate::backend::Solvers;
use crate::fault::Result;
use crate::logic::{FormulaId, Store};
use crate::tuning;
use rustc_hash::FxHashSet;

/// `cleared` is told of each size of domain that has been found to have no difference.
pub fn compare(
    store: &mut Store,
    solvers: &Solvers,
    comparison: &Comparison,
    cleared: &mut dyn FnMut(usize),
) -> Result<Option<Difference>> {
    if comparison.notion != Notion::Strong
        && let Some(parts) = parts::of_comparison(store, comparison)
    {
        // A difference in a part need be none of the whole, which may have no answer set.
        if parts.iter().all(|part| matches!(compare_whole(store, solvers, part, &mut |_| ()), Ok(None))) {
            return Ok(None);
        }
    }
    compare_whole(store, solvers, comparison, cleared)
}

fn compare_whole(
    store: &mut Store,
    solvers: &Solvers,
    comparison: &Comparison,
    cleared: &mut dyn FnMut(usize),
) -> Result<Option<Difference>> {
    let tuples = comparison.tuples(store);
    if tuples.is_empty() {
        return match comparison.notion {
            Notion::Strong => programs::difference(store, solvers, comparison),
            Notion::Uniform | Notion::Ordinary => facts::difference(store, solvers, comparison, cleared),
        };
    }
    // Without an objective each answer set of the right side is optimal.
    if comparison.inclusion
        && comparison.costs == Costs::Optimal
        && !store.atoms(&comparison.sides[1]).iter().any(|&atom| store.is_costing(atom))
    {
        let unranked = Comparison { costs: Costs::Ignore, ..comparison.clone() };
        if compare_whole(store, solvers, &unranked, &mut |_| ())?.is_none() {
            return Ok(None);
        }
    }
    // Sides whose answer sets have the same tuples have the same costs. That each answer set of one is also the other's
    // does not make it optimal there.
    let by_tuples = Comparison {
        outputs: [&comparison.outputs[..], &tuples].concat(),
        inclusion: comparison.inclusion && comparison.costs == Costs::Equal,
        costs: Costs::Ignore,
        ..comparison.clone()
    };
    match comparison.notion {
        Notion::Strong if !comparison.inputs.is_empty() => {
            match programs::spoiling_rules(store, solvers, &by_tuples)? {
                None => Ok(None),
                Some(_) => programs::ranking::difference(store, solvers, comparison),
            }
        }
        _ if shares_most(store, comparison, &tuples) && facts::agree(store, solvers, &by_tuples)? => Ok(None),
        _ => facts::difference(store, solvers, comparison, cleared),
    }
}

/// Whether most of the tuples are in both sides.
fn shares_most(store: &Store, comparison: &Comparison, tuples: &[FormulaId]) -> bool {
    let [left, right] = comparison.sides.each_ref().map(|side| store.atoms(side).into_iter().collect::<FxHashSet<_>>());
    tuples.len() < tuning::MANY_TUPLES
        || 2 * tuples.iter().filter(|tuple| left.contains(tuple) && right.contains(tuple)).count() > tuples.len()
}

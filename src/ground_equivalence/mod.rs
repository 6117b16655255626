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
mod programs;

pub use comparison::{Comparison, Costs, Difference, Notion, Side};
pub use facts::{has_answer_set, is_admissible};
pub use hints::Hints;

use crate::backend::Solvers;
use crate::fault::Result;
use crate::logic::Store;

/// `cleared` is told of each size of domain that has been found to have no difference.
pub fn compare(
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
        _ if facts::agree(store, solvers, &by_tuples)? => Ok(None),
        _ => facts::difference(store, solvers, comparison, cleared),
    }
}

//! Compares two ground theories, and finds a smallest context that shows a difference.
//!
//! Nothing here uses the compiler: a checker that shared its rewriting would share its mistakes.

mod comparison;
mod definitions;
mod facts;
mod programs;

pub use comparison::{Comparison, Difference, Notion, Side};
pub use facts::{has_answer_set, is_admissible};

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
    match comparison.notion {
        Notion::Strong => programs::difference(store, solvers, comparison),
        Notion::Uniform | Notion::Ordinary => facts::difference(store, solvers, comparison, cleared),
    }
}

//! The propositional core: from a formula without quantifiers to few, short clauses.
//!
//! Nothing here changes the store, so statements can be worked on in parallel.

mod clause;
mod distribute;
mod entailment;
mod exact;
mod minimize;
mod search;
mod shape;
mod subsume;
mod table;

use rustc_hash::FxHashMap;

use clause::Cell;
pub use clause::{Clause, Values};
pub use entailment::Entry;
pub use exact::MAX_EXACT_ATOMS;
pub use minimize::Minimizer;
pub use shape::{Leaves, Shape};

use super::options::Minimize;
use crate::budget::Budget;
use crate::logic::Operator;

/// A statement that needs more rules than this gets new atoms under `--aux auto`.
pub const FEW_RULES: usize = 64;

#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub budget: &'a Budget,
    pub operator: Operator,
    pub minimize: Minimize,
    /// The most clauses that the result may have.
    pub most: usize,
}

/// Results by shape, for ground formulas under one kind of request.
#[derive(Default)]
pub struct Cache(FxHashMap<Shape, Option<Vec<Clause>>>);

/// A cache that outgrows the processor's own costs more than it saves.
const CACHED_SHAPES: usize = 4096;

impl Cache {
    pub fn clauses(&mut self, shape: Shape, request: Request) -> Option<Vec<Clause>> {
        if let Some(known) = self.0.get(&shape) {
            return known.clone();
        }
        let clauses = clauses(&shape, request, None);
        if self.0.len() < CACHED_SHAPES && shape.len() <= 32 {
            self.0.insert(shape, clauses.clone());
        }
        clauses
    }
}

/// The clauses of a formula, or `None` if there are too many.
/// With `is_safe`, literals are only ever dropped, and only where it approves of the result.
pub fn clauses(shape: &Shape, request: Request, is_safe: Option<&dyn Fn(&Clause) -> bool>) -> Option<Vec<Clause>> {
    let Request { budget, operator, minimize, most } = request;
    let (subsumes, entails) = (minimize != Minimize::None, !matches!(minimize, Minimize::None | Minimize::Fast));
    let attempt = |room| distribute::distribute(shape, operator, subsumes, room, budget);
    let from_table = || {
        (entails && is_safe.is_none())
            .then(|| table::Table::of_shape(shape))
            .flatten()
            .map(|table| table.cover().into_iter().map(Entry::new).collect())
    };
    let thorough = || {
        (most > FEW_RULES && distribute::estimate(shape, operator) / 16.0 <= most as f64)
            .then(|| attempt(most))
            .flatten()
    };
    let mut entries = attempt(8 * FEW_RULES).or_else(from_table).or_else(thorough)?;
    if subsumes {
        Minimizer { budget, atoms: shape.atoms, exclusions: &shape.exclusions, is_safe, entails, search_limit: 2000 }
            .run(&mut entries);
    }
    (entries.len() <= most).then(|| entries.into_iter().map(|entry| entry.clause).collect())
}

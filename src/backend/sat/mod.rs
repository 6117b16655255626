//! Boolean circuits, and the one place that knows the SAT solver.

mod circuit;
mod solver;
mod sweep;
mod weights;

pub use circuit::{Circuit, Gate};
pub use solver::Solver;
pub use sweep::Sweeper;

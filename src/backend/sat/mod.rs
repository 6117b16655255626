//! Boolean circuits, and the one place that knows the SAT solvers.

mod circuit;
mod engine;
mod merge;
mod solver;
mod weights;
mod window;

pub use circuit::{Circuit, Gate};

pub use merge::Merger;
pub use solver::Solver;
pub use window::{Cuts, Window};

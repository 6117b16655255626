//! Answer sets by completion and loop formulas.

mod induction;
mod instance;
mod plan;
mod program;
mod search;
mod unfounded;

pub use plan::{Component, Kind};
pub use program::Program;
pub use search::Search;

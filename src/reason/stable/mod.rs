//! Answer sets by completion and loop formulas, and their comparison with facts as contexts.

mod groups;
mod inclusion;
mod induction;
mod instance;
mod plan;
mod program;
mod search;
mod unfounded;

pub use inclusion::Inclusion;
pub use program::Program;
pub use search::Search;

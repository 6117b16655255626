//! Comparison with programs as contexts.

mod context;
mod definitions;
mod local;
mod matching;
mod relative;
mod table;

pub use context::context;
pub use definitions::Reduced;
pub use local::have_same_models;
pub use relative::spoilers;

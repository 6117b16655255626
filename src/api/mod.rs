//! The public face. It converts options and results, and has no algorithm.

mod equiv;
mod input;
mod prove;
mod qbf;
mod report;
mod settings;
mod solve;
mod translate;

pub use equiv::{Coverage, EquivOptions, Equivalence, Proving, Scope};
pub use input::Input;
pub use prove::Proof;
pub use qbf::QbfOptions;
pub use report::{Error, Event};
pub use settings::Hither;
pub use solve::{Model, Query, SolveOptions};
pub use translate::Translation;

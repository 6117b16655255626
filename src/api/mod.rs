//! The public face. It converts options and results, and has no algorithm.

mod equiv;
mod error;
mod input;
mod names;
mod options;
mod outcome;
mod prove;
mod qbf;
mod refutation;
mod reports;
mod settings;
mod solve;
mod translate;

pub use error::{Error, Event};
pub use input::Input;
pub use names::Named;
pub use options::EquivOptions;
pub use outcome::{Coverage, Equivalence, Interface, Proving, Scope};
pub use prove::Proof;
pub use qbf::QbfOptions;
pub use reports::Solutions;
pub use settings::Hither;
pub use solve::{Model, Query, SolveOptions};
pub use translate::Translation;

//! Questions as quantified Boolean formulas.

mod equivalence;
mod formula;
mod modules;
mod options;
mod reasoning;
mod write;

pub use equivalence::equivalence;
pub use options::{Encoding, QbfFormat};
pub use reasoning::reasoning;

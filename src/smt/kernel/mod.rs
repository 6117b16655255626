//! The steps of a proof. Each checks its side conditions, and derives all its obligations. Only this folder can make a
//! `Proof`.
//!
//! Read `proof` and `conjecture` first. Then `strong`, `private` and `walks` are for programs as contexts; and `program`,
//! `model`, `hypotheses`, `goals`, `outline` and `inclusion` for facts.

mod conjecture;
mod given;
mod goals;
mod hypotheses;
mod inclusion;
pub(super) mod model;
mod outline;
mod private;
mod program;
mod proof;
mod strong;
mod walks;

pub use conjecture::{Conjecture, Provenance, Reach};
pub use given::{claimed, settled};
pub use inclusion::{has_answer_set, has_no_answer_set};
pub use outline::{Outline, explicit_definition};
pub use private::Hints;
pub use program::{Interface, Keyed};
pub use proof::Proof;
pub use strong::{StrongEquivalence, StrongSide, Task};

//! Proofs for all domains. F* makes here-and-there classical, also with quantifiers (Lee and Palla, section 2), and an SMT
//! solver settles the obligations.
//!
//! Nothing here uses the compiler. All proofs assume that no integer overflows.

mod aggregates;
mod attempt;
mod facts;
mod formulas;
mod given;
mod hidden;
mod language;
mod outline;
mod pieces;
mod question;
mod strong;
mod terms;
mod walks;

pub use attempt::{Attempt, Effort, Obligation};
pub use facts::{Contexts, Program, includes, is_contradictory};
pub use given::{claimed, settled};
pub use hidden::Hints;
pub use language::Language;
pub use outline::explicit_definition;
pub use strong::{Side, Strong, Task};

/// A formula has something that the encoding cannot express, such as a script's function, or is too large.
#[derive(Clone, Copy, Debug)]
pub struct Inexpressible;

type Encoded<T = String> = Result<T, Inexpressible>;

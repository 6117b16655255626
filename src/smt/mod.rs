//! Proofs for all domains. F* makes here-and-there classical, also with quantifiers (Lee and Palla, section 2), and an SMT
//! solver settles the obligations.
//!
//! `encoding` turns formulas into typed terms, and `kernel` derives the obligations of each step. `search` only suggests,
//! and so can only make a proof fail. Nothing here uses the compiler. All proofs assume that no integer overflows.

mod attempt;
mod encoding;
mod kernel;
mod manifest;
mod search;

pub use attempt::{Attempt, Effort};
pub use encoding::Language;
pub use kernel::{
    Conjecture, Hints, Interface, Keyed, Outline, Proof, Provenance, Reach, StrongEquivalence, StrongSide, Task,
    claimed, explicit_definition, has_answer_set, has_no_answer_set, settled,
};
pub use manifest::write_obligations;

/// A formula has something that the encoding cannot express, such as a script's function; or it is too large; or the
/// prover has not shown an obligation.
#[derive(Clone, Copy, Debug)]
pub struct Unproved;

type Result<T> = std::result::Result<T, Unproved>;

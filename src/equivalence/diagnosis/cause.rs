//! What a diagnosis says of the side that lacks an answer set.

use crate::fault::Span;
use crate::logic::Signature;

/// Why a side lacks an answer set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ReasonKind {
    /// A statement does not hold in it.
    Violated,
    /// No rule derives one of its atoms.
    Underived,
    /// Some of its atoms are held up only by each other.
    Unfounded,
    /// The side has it, but at another cost, or has a cheaper one.
    NotOptimal,
}

pub struct Cause {
    pub kind: ReasonKind,
    pub span: Option<Span>,
    pub text: String,
    /// The predicate of the atom that nothing derives.
    pub predicate: Option<Signature>,
}

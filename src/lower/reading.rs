//! How one `?` is read.

use crate::fault::Span;
use crate::logic::{FormulaId, Sign, TermId};

#[derive(Clone, Debug)]
pub struct GuardReading {
    /// The statement.
    pub span: Span,
    pub variables: Vec<TermId>,
    /// The conjuncts that are only tested, with the atoms among them first.
    pub guard: Vec<FormulaId>,
    /// The others, which are derived or denied by the `sign`.
    pub claims: Vec<FormulaId>,
    pub sign: Sign,
    /// The atoms of the guard that are there because of the rest of the theory. `None` if the statement alone decides.
    pub(super) inferred: Option<Vec<FormulaId>>,
    /// The first atom that has one of the variables.
    pub(super) first: Option<FormulaId>,
    /// The interval that bounds before the atoms amount to, if an atom is the guard all the same.
    pub(super) interval: Option<FormulaId>,
}

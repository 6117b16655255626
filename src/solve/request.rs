//! What `solve` is asked.

use crate::fault::Span;
use crate::logic::FormulaId;

/// What finds the answer sets.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Solver {
    /// The embedded one for ground input, and else clingo.
    #[default]
    Auto,
    /// Hither's own. Input with variables is still grounded by clingo.
    Embedded,
    /// clingo.
    Clingo,
    /// Classic DLV.
    Dlv,
}

/// A question about a theory's answer sets, with its sentence.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Question {
    Consistency,
    Brave(Span, FormulaId),
    Skeptical(Span, FormulaId),
}

pub struct Request {
    /// The most models, or 0 for all.
    pub most: usize,
    pub question: Question,
    /// Only answer sets that hold `p` or `-p` for each atom.
    pub complete: bool,
    /// Models of here-and-there in place of answer sets.
    pub here_and_there: bool,
    pub solver: Solver,
}

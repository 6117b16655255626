//! From formulas of here-and-there to typed terms of SMT-LIB, and from those to text.

mod aggregates;
mod encoder;
mod expression;
mod formulas;
mod language;
mod pieces;
mod question;
mod terms;
mod totals;
mod value;

pub use encoder::Encoder;
pub use expression::{Bool, Extension, Int, Term, Variable, parameters, terms};
pub use language::{Interpretation, Language, World, stem};
pub use pieces::{Occurrences, Piece, pieces};
pub use question::Style;
pub use value::Value;

//! Interned terms and formulas, statements and rules, and what the language says about them.

mod dependency;
mod desugar;
mod flags;
mod formula;
mod notation;
mod range;
mod rule;
mod store;
mod term;
mod theory;
mod value;
mod visit;
mod worlds;

pub use dependency::{Dependencies, strong_components};
pub use desugar::{MAX_ALTERNATIVES, desugar, desugar_scope, unpool, unpool_term};
pub use flags::Flags;
pub use formula::{Action, Formula, FormulaId, Function, Relation, Side};
pub use notation::{Printer, formula_text, signature_text, term_text, term_texts};
pub use range::{Context, Ranges, Variables, no_range};
pub use rule::{Literal, Rule};
pub use store::{Store, Symbol};
pub use term::{Binary, Signature, Term, TermId, Unary, Variable};
pub use theory::{Directive, Item, Statement, Theory};
pub use value::{Evaluator, order, within_limit};
pub use visit::Substitution;
pub use worlds::{Negation, Operator, Sign, here_atom, two_worlds};

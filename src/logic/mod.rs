//! Interned terms and formulas, directives and rules, and what the language says about them.

mod bounds;
mod dependency;
mod desugar;
mod directive;
mod elements;
mod flags;
mod formula;
mod negation;
mod notation;
mod predicates;
mod range;
mod rule;
mod store;
mod term;

mod value;
mod visit;
mod worlds;

pub use bounds::{intervals_from_bounds, root};
pub use dependency::{Dependencies, strong_components};
pub use desugar::{Arithmetic, MAX_ALTERNATIVES, desugar, desugar_scope, unpool, unpool_term};
pub use directive::Directive;
pub use elements::Case;
pub use flags::Flags;
pub use formula::{Action, Formula, FormulaId, Function, Quantifier, Relation, Side};
pub use negation::normal_form;
pub use notation::{Printer, formula_text, signature_text, term_text, term_texts};
pub use predicates::{Predicates, Source};
pub use range::{Context, Ranges, Variables, no_range};
pub use rule::{Literal, Rule};
pub use store::{Store, Symbol};
pub use term::{Binary, Signature, Term, TermId, Unary, Variable};
pub use value::{Evaluator, order, within_limit};
pub use visit::Substitution;
pub use worlds::{Classical, Connective, Negation, Operator, Reading, Sign, read, two_worlds};

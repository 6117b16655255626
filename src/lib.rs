//! Hither compiles logical theories into answer set programs, and checks programs against each other.
//!
//! ```
//! use hither::{Hither, Input, TranslateOptions};
//!
//! let hither = Hither::default();
//! let source = Input::text("source.lp", "(p -> q) -> r.");
//! let program = hither.translate(&[source.clone()], &TranslateOptions::default())?.program;
//! assert_eq!(program.lines().count(), 3);
//! assert!(hither.check(&source, &Input::text("program.lp", &program))?.holds());
//!
//! let wrong = hither.check(&source, &Input::text("edited.lp", "r :- q. r :- not p."))?;
//! assert!(wrong.counterexample.is_some());
//! # Ok::<(), hither::Error>(())
//! ```
//!
//! Every question is a method of [`Hither`]. A question that a limit leaves undecided is an [`Error`] of the kind
//! [`ErrorKind::Limit`], never an answer.

mod api;
mod arena;
mod backend;
mod budget;
mod compile;
mod emit;
mod equivalence;
mod explain;
mod fault;
mod ground;
mod ground_equivalence;

mod load;
mod log;
mod logic;
mod lower;
mod qbf;
mod setting;
mod smt;
mod solve;
mod stack;
mod syntax;
mod tuning;
mod verify;
mod words;

pub use api::{
    Coverage, EquivOptions, Equivalence, Error, Event, Hither, Input, Interface, Model, Named, Proof, Proving,
    QbfOptions, Query, Scope, Solutions, SolveOptions, Translation,
};
pub use budget::Cancellation;
pub use compile::{Aux, HeadNot, Minimize, TranslateOptions};
pub use emit::Target;
pub use equivalence::{Audit, ConstantValues, Counterexample, Method, Nearest, Reason, ReasonKind};
pub use explain::Step;
pub use fault::ErrorKind;
pub use ground_equivalence::{Costs, Notion, Side};
pub use logic::{Negation, Operator};
pub use qbf::{Encoding, QbfFormat};
pub use setting::{Mention, Setting, Spelling};
pub use solve::Solver;
pub use syntax::Dialect;
pub use verify::Verification;

#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct LibraryPage;

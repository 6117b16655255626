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
mod emit;
mod fault;
mod ground;
mod logic;
mod qbf;
mod reason;
mod sat;
mod stack;
mod syntax;
mod translate;

pub use api::{
    Counterexample, EquivOptions, Equivalence, Error, Event, Hither, Input, Model, Proof, QbfOptions, Query, Side,
    SolveOptions, Solver, Translation, Verification,
};
pub use emit::Target;
pub use fault::ErrorKind;
pub use logic::{Negation, Operator};
pub use qbf::{Encoding, QbfFormat};
pub use reason::Notion;
pub use syntax::Dialect;
pub use translate::{Aux, HeadNot, Minimize, Step, TranslateOptions};

#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct LibraryPage;

//! From bytes to a tree: decoding, tokens, dialects, and messages that point at the source.

mod ast;
mod builder;
mod chains;
mod classify;

mod decode;
mod dialect;
mod directives;

mod parse;
mod prepare;
mod quote;
mod read;
mod scan;
mod sources;
mod split;
mod style;
pub mod theory_atom;
mod token;
mod waiting;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, missing_docs, unreachable_pub)]
    theory_grammar,
    "/theory.rs"
);
lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, missing_docs, unreachable_pub)]
    tptp_grammar,
    "/tptp.rs"
);

pub use ast::{Ast, Declaration, Entry};
pub use dialect::anthem::{Placeholder, Sort};
pub use dialect::guide::{Annotated, Direction, Guide, Role, is_specification};
pub use directives::as_signature;
pub use quote::quotations;
pub use read::Reader;
pub use sources::{File, Revision, Severity, Sources, Standing, read_text, resolved};
pub use style::Dialect;
use style::Precedence;
pub use token::{Keyword, relation_named};

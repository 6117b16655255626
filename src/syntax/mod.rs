//! From bytes to theories: decoding, tokens, dialects, and messages that point at the source.

mod anthem;
mod builder;
mod classify;
mod declarations;
mod decode;
mod directives;
mod domains;
mod extensional;
mod gringo3;
mod grouping;
mod guide;
mod hide;
mod load;
mod parse;
mod prepare;
mod scan;
mod scope;
mod sources;
mod split;
mod token;
mod tptp;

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

pub use anthem::Sort;
pub use directives::as_signature;
pub use guide::{Guide, Placeholder};
pub use load::{Dialect, Reader};
pub use sources::{FileId, Sources, read_text};

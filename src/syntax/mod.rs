//! From bytes to theories: decoding, tokens, dialects, and messages that point at the source.

mod builder;
mod classify;
mod declarations;
mod decode;
mod dialect;
mod directives;
mod domains;
mod extensional;

mod hide;
mod load;
mod parse;
mod prepare;
mod scan;
mod scope;
mod sources;
mod split;
mod style;
mod token;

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

pub use dialect::anthem::{Placeholder, Sort};
pub use dialect::guide::Guide;
pub use directives::as_signature;
pub use load::Reader;
pub use sources::{File, Severity, Sources, read_text};
pub use style::Dialect;
use style::Precedence;

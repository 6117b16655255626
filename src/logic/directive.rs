//! The statements that have no body.

use super::{Signature, Symbol, TermId};

#[derive(Clone, Debug, PartialEq)]
pub enum Directive {
    /// `#show p/1.`, or `#show.` for none.
    Show(Option<Signature>),
    Const {
        name: Symbol,
        value: TermId,
        overrides: bool,
    },
    /// `#program`, with the part's name and parameters as a function term.
    Program(TermId),
    Script(String),
    /// `#defined p/1.`
    Defined(Signature),
    /// `#project p/1.`
    Project(Signature),
    /// `#include <name>.`
    Library(String),
    /// The text of a `#theory`.
    Theory(String),
}

//! What the passes read of a statement's surroundings.

use super::options::TranslateOptions;
use super::recursion::Recursion;
use crate::logic::TermId;
use crate::lower::Modules;

#[derive(Clone, Copy)]
pub struct Site<'a> {
    pub statement: usize,
    /// The `#program` part, if one is named.
    pub part: Option<TermId>,
    pub has_quantifier: bool,
    pub options: &'a TranslateOptions,
    /// The theory's modules, if they may forbid a head that the rules for this statement would have.
    pub modules: Option<&'a Modules>,
    /// They themselves, if there are any.
    pub all_modules: Option<&'a Modules>,
    pub recursion: &'a Recursion<'a>,
}

//! What the passes read of a statement's surroundings.

use super::options::TranslateOptions;
use super::recursion::Recursion;
use crate::logic::TermId;

#[derive(Clone, Copy)]
pub struct Site<'a> {
    pub statement: usize,
    /// The `#program` part, if one is named.
    pub part: Option<TermId>,
    pub options: &'a TranslateOptions,
    pub recursion: &'a Recursion<'a>,
}

//! A theory as it is written.

use super::style::Dialect;
use super::token::Keyword;
use crate::fault::Span;
use crate::logic::{Directive, FormulaId, TermId};

/// Its variables are not yet tied to their quantifiers, and each aggregate that could be a choice is one.
#[derive(Default)]
pub struct Ast {
    pub entries: Vec<(Span, Entry)>,
    pub dialect: Dialect,
}

pub enum Entry {
    Formula(FormulaId),
    Directive(Box<Directive>),
    Declaration(Box<Declaration>),
}

/// A directive that takes effect on other statements.
pub struct Declaration {
    pub keyword: Keyword,
    pub terms: Vec<TermId>,
    pub body: Vec<FormulaId>,
}

impl Entry {
    /// The part that the last `#program` line names.
    pub fn last_part(entries: &[(Span, Entry)]) -> Option<TermId> {
        entries.iter().rev().find_map(|(_, entry)| match entry {
            Entry::Directive(directive) if let Directive::Program(part) = **directive => Some(part),
            _ => None,
        })
    }
}

//! The rules that are being minimised, and what is asked of them.

use super::Clause;

#[derive(Clone, Debug)]
pub struct Entry {
    pub clause: Clause,
    /// The caller's name for the clause.
    pub tag: usize,
    /// It may be relied on, but must stay as it is.
    pub fixed: bool,
}

impl Entry {
    pub fn new(clause: Clause) -> Entry {
        Entry { clause, tag: 0, fixed: false }
    }
}

/// Questions about a set of rules.
pub trait Entailment {
    /// If the rules entail the clause: it, or a part of it that they entail too.
    fn entailed(&mut self, clause: Clause) -> Option<Clause>;

    /// Goes through entries that are equivalent to the rules, and marks each that follows from those still unmarked.
    fn redundant(&mut self, entries: &[Entry], order: &[usize]) -> Vec<bool>;
}

//! The state in which a formula is encoded. `terms`, `formulas` and `aggregates` have its methods.

use rustc_hash::FxHashMap;

use super::language::{Interpretation, Language};
use super::value::Value;
use crate::logic::{Signature, Store, TermId};
use crate::smt::{Result, Unproved};
use crate::tuning;

pub struct Encoder<'a> {
    pub store: &'a mut Store,
    pub language: &'a mut Language,
    pub(super) interpretation: &'a Interpretation,
    pub(super) variables: FxHashMap<TermId, Value>,
    /// A predicate that here is what it is there, but for its atom with the arguments `x0`, `x1`, ...
    pub(super) without: Option<Signature>,
    /// How many variables have been named.
    pub(super) named: usize,
    nodes: usize,
}

impl<'a> Encoder<'a> {
    pub fn new(store: &'a mut Store, language: &'a mut Language, interpretation: &'a Interpretation) -> Encoder<'a> {
        Encoder { store, language, interpretation, variables: FxHashMap::default(), without: None, named: 0, nodes: 0 }
    }

    pub(super) fn count_node(&mut self) -> Result<()> {
        self.nodes += 1;
        if self.nodes > tuning::ENCODED_NODES { Err(Unproved) } else { Ok(()) }
    }
}

//! The private predicates that a specification defines. They are written out, since one may hold of infinitely many
//! values, which no search could choose.

use rustc_hash::FxHashMap;

use crate::fault::{Fault, Result};
use crate::logic::{FormulaId, Signature, Store, TermId};
use crate::proof::explicit_definition;

/// The most nodes that writing them out may add to one sentence.
const NODES: usize = 1_000_000;

/// What a sentence `forall X (p(X) <-> F)` says of `p`. Outside the sorts of the variables `p` is false.
pub struct Definition {
    pub predicate: Signature,
    parameters: Vec<TermId>,
    pub body: FormulaId,
}

impl Definition {
    pub fn of(store: &mut Store, sentence: FormulaId) -> Option<Definition> {
        let (conjuncts, head) = explicit_definition(store, sentence)?;
        let body = store.and(&conjuncts);
        let parameters = store.arguments(store.as_atom(head)?).to_vec();
        Some(Definition { predicate: store.predicate(head)?, parameters, body })
    }
}

#[derive(Default)]
pub struct Definitions(FxHashMap<Signature, Definition>);

impl Definitions {
    pub fn has(&self, predicate: Signature) -> bool {
        self.0.contains_key(&predicate)
    }

    /// Its body may have the predicates of earlier ones.
    pub fn add(&mut self, store: &mut Store, definition: Definition) -> Result<()> {
        let body = self.written_out(store, definition.body)?;
        self.0.insert(definition.predicate, Definition { body, ..definition });
        Ok(())
    }

    pub fn written_out(&self, store: &mut Store, formula: FormulaId) -> Result<FormulaId> {
        let most = store.formula_count() + NODES;
        store.try_map(formula, &mut |store, node| {
            let Some(definition) = store.predicate(node).and_then(|predicate| self.0.get(&predicate)) else {
                return Ok(None);
            };
            if store.formula_count() > most {
                let fault = Fault::limit("this sentence is too large once its definitions are written out");
                return Err(fault.help("nest fewer definitions"));
            }
            let arguments = store.as_atom(node).into_iter().flat_map(|atom| store.arguments(atom)).copied();
            let values = definition.parameters.iter().copied().zip(arguments).collect();
            Ok(Some(store.substitute(definition.body, &values)))
        })
    }
}

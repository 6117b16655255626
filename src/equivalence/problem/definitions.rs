//! The private predicates that a specification defines. They are written out, since one may hold of infinitely many
//! values, which no search could choose.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::fault::{Fault, Result};
use crate::logic::{Formula, FormulaId, Quantifier, Relation, Signature, Store, TermId};
use crate::smt::explicit_definition;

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

    /// What the predicate says of these arguments.
    fn instance(&self, store: &mut Store, arguments: &[TermId]) -> FormulaId {
        let is_guard = |&part: &FormulaId| matches!(store.kind(part), Formula::Defined(_));
        if !store.conjuncts(self.body).iter().any(is_guard) {
            return store
                .substitute(self.body, &self.parameters.iter().copied().zip(arguments.iter().copied()).collect());
        }
        // No rule can test that an operation has no value, so such a guard needs a quantifier whose instances it drops.
        let renaming = store.renaming(&self.parameters);
        let variables = self.parameters.iter().map(|parameter| renaming[parameter]).collect_vec();
        let pairs = variables.iter().zip(arguments);
        let mut conjuncts =
            pairs.map(|(&variable, &argument)| store.compare(Relation::Equal, variable, argument)).collect_vec();
        let body = store.substitute(self.body, &renaming);
        conjuncts.extend(store.conjuncts(body));
        let body = store.and(&conjuncts);
        store.quantify(Quantifier::Exists, &variables, body)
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
            let arguments = arguments.collect_vec();
            Ok(Some(definition.instance(store, &arguments)))
        })
    }
}

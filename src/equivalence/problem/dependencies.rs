//! Which statements have a say in the atoms of a predicate.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::logic::{Flags, Formula, FormulaId, Signature, Store};

/// The predicates that a statement may derive.
pub fn derived(store: &Store, statement: FormulaId) -> Vec<Signature> {
    let (mut heads, mut pending, mut seen) = (Vec::new(), vec![statement], FxHashSet::default());
    while let Some(next) = pending.pop() {
        match store.node(next) {
            _ if store.depth(next) > 0 && !seen.insert(next) => {}
            (Formula::Implies, &[_, head]) | (Formula::Element(_) | Formula::Conditional(_), &[head, ..]) => {
                pending.push(head)
            }
            (Formula::And | Formula::Or | Formula::Aggregate(..) | Formula::Quantifier { .. }, parts) => {
                pending.extend(parts)
            }
            _ => heads.extend(store.positive_predicates(next)),
        }
    }
    heads
}

/// As `derived`, with all that explicit negation or an equivalence may put in a head.
pub fn heads_of(store: &Store, statement: FormulaId) -> Vec<Signature> {
    if store.has(statement, Flags::DERIVED) {
        store.predicates_of_either_sign(statement)
    } else {
        derived(store, statement)
    }
}

/// Some predicates, the statements that may derive them, the predicates of those, and so on. No other statement derives
/// any of these predicates, so an answer set of all statements, cut down to them, is one of these statements.
#[derive(Default)]
pub struct Cone {
    pub statements: FxHashSet<FormulaId>,
    /// Without their signs, since explicit negation may turn either into the other.
    predicates: FxHashSet<Signature>,
}

fn unsigned(predicate: Signature) -> Signature {
    Signature { negative: false, ..predicate }
}

impl Cone {
    pub fn new(store: &Store, statements: impl Iterator<Item = FormulaId>, mut pending: Vec<Signature>) -> Cone {
        let heads = statements
            .flat_map(|statement| heads_of(store, statement).into_iter().map(move |head| (unsigned(head), statement)));
        let (deriving, mut cone) = (heads.into_group_map(), Cone::default());
        while let Some(predicate) = pending.pop().map(unsigned) {
            if !cone.predicates.insert(predicate) {
                continue;
            }
            for &statement in deriving.get(&predicate).into_iter().flatten() {
                if cone.statements.insert(statement) {
                    pending.extend(store.predicates(statement));
                }
            }
        }
        cone
    }

    pub fn has(&self, predicate: Signature) -> bool {
        self.predicates.contains(&unsigned(predicate))
    }
}

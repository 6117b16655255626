//! Ground theories, and the few kinds of node that they have.

use std::ops::Deref;

use rustc_hash::FxHashSet;

use crate::logic::{Flags, Formula, FormulaId, Store, TermId};

/// Statements that are made of `Node`s alone.
#[derive(Clone, Default)]
pub struct GroundTheory(Vec<FormulaId>);

impl GroundTheory {
    pub fn new(store: &Store, statements: Vec<FormulaId>) -> GroundTheory {
        let open = Flags::VARIABLE | Flags::DERIVED | Flags::COMPARISON | Flags::AGGREGATE;
        debug_assert!(statements.iter().all(|&statement| !store.has(statement, open)));
        GroundTheory(statements)
    }

    pub fn with(mut self, store: &Store, more: impl IntoIterator<Item = FormulaId>) -> GroundTheory {
        self.0.extend(more);
        GroundTheory::new(store, self.0)
    }
}

impl Deref for GroundTheory {
    type Target = [FormulaId];

    fn deref(&self) -> &[FormulaId] {
        &self.0
    }
}

/// `#true` is the empty conjunction, and `#false` the empty disjunction. `-p` is an atom of its own.
#[derive(Clone, Copy)]
pub enum Node<'a> {
    Atom,
    Not(FormulaId),
    And(&'a [FormulaId]),
    Or(&'a [FormulaId]),
    Implies(FormulaId, FormulaId),
    /// With the bound and the weights of its parts; see `Store::weights`.
    AtLeast(TermId),
}

impl Node<'_> {
    #[inline]
    pub fn of(store: &Store, formula: FormulaId) -> Node<'_> {
        match store.node(formula) {
            (Formula::Not, &[inner]) => Node::Not(inner),
            (Formula::And | Formula::True, parts) => Node::And(parts),
            (Formula::Or | Formula::False, parts) => Node::Or(parts),
            (Formula::Implies, &[antecedent, consequent]) => Node::Implies(antecedent, consequent),
            (Formula::AtLeast(weights), _) => Node::AtLeast(weights),
            (kind, _) => {
                debug_assert!(matches!(kind, Formula::Atom(_)), "{kind:?} is in a ground theory");
                Node::Atom
            }
        }
    }
}

/// The statements, and a constraint for each pair `p` and `-p` among their atoms and the `others`.  That keeps
/// interpretations consistent, as explicit negation asks (Aguado et al., section 3).
pub fn with_exclusions(store: &mut Store, statements: &[FormulaId], others: &[FormulaId]) -> Vec<FormulaId> {
    let atoms = store.atoms(&[statements, others].concat());
    let pairs: Vec<_> = atoms.iter().filter_map(|&atom| Some([store.affirmed(atom)?, atom])).collect();
    let known: FxHashSet<_> = if pairs.is_empty() { FxHashSet::default() } else { atoms.into_iter().collect() };
    let constraints =
        pairs.into_iter().filter(|pair| known.contains(&pair[0])).map(|pair| store.rule(&pair, FormulaId::FALSE));
    statements.iter().copied().chain(constraints).collect()
}

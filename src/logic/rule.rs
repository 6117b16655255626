//! Rules as the targets take them.

use smallvec::SmallVec;

use super::{Action, Flags, Formula, FormulaId, Side, Store};

/// A formula that stands where an atom does, under `not` up to twice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Literal {
    pub leaf: FormulaId,
    pub nots: u8,
}

impl Literal {
    pub fn positive(leaf: FormulaId) -> Literal {
        Literal { leaf, nots: 0 }
    }

    /// The literal that a formula is, if it is one.
    pub fn of(store: &Store, mut formula: FormulaId) -> Option<Literal> {
        let mut nots = 0;
        while let (Formula::Not, &[inner], 0 | 1) = (store.kind(formula), store.parts(formula), nots) {
            (formula, nots) = (inner, nots + 1);
        }
        (!store.kind(formula).is_connective()).then_some(Literal { leaf: formula, nots })
    }

    /// Whether a formula is a literal that may stand in a condition.
    pub fn is_simple(store: &Store, formula: FormulaId) -> bool {
        Literal::of(store, formula).is_some_and(|literal| {
            use Formula::*;
            matches!(store.kind(literal.leaf), Atom(_) | Compare(..) | Defined(_) | True | False)
        })
    }

    pub fn formula(self, store: &mut Store) -> FormulaId {
        (0..self.nots).fold(self.leaf, |formula, _| store.add(Formula::Not, &[formula]))
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Rule {
    /// The head and then the body.
    literals: SmallVec<[Literal; 4]>,
    heads: u32,
}

impl Rule {
    pub fn new(head: impl IntoIterator<Item = Literal>, body: impl IntoIterator<Item = Literal>) -> Rule {
        let mut literals: SmallVec<_> = head.into_iter().collect();
        let heads = literals.len() as u32;
        literals.extend(body);
        Rule { literals, heads }
    }

    pub fn head(&self) -> &[Literal] {
        &self.literals[..self.heads as usize]
    }

    pub fn body(&self) -> &[Literal] {
        &self.literals[self.heads as usize..]
    }

    pub fn literals(&self) -> &[Literal] {
        &self.literals
    }

    pub fn literals_mut(&mut self) -> &mut [Literal] {
        &mut self.literals
    }

    /// The rule that a statement is, if clingo would take it as it stands.
    pub fn of(store: &Store, statement: FormulaId) -> Option<Rule> {
        let (body, head) = match store.node(statement) {
            (Formula::Implies, &[body, head]) => (store.conjuncts(body), store.disjuncts(head)),
            _ => (Vec::new(), store.disjuncts(statement)),
        };
        let simple = |parts: &[FormulaId]| parts.iter().all(|&part| Literal::is_simple(store, part));
        let fits = |formula, side| {
            Literal::of(store, formula).filter(|literal| {
                let alone = side == Side::Body || (head.len() == 1 && literal.nots == 0);
                match store.node(literal.leaf) {
                    (Formula::Conditional(own), parts) => own == side && literal.nots == 0 && simple(parts),
                    (Formula::Aggregate(_, own), parts) => {
                        own == side && alone && parts.iter().all(|&part| simple(store.parts(part)))
                    }
                    (Formula::AtLeast(_), parts) => side == Side::Body && simple(parts),
                    (Formula::Action(Action::Minimize | Action::Maximize, _), _) => alone && simple(&body),
                    (Formula::Verbatim(_) | Formula::Action(..), _) => alone,
                    (Formula::Chain(_), _) => false,
                    _ => true,
                }
            })
        };
        let head: Option<SmallVec<[Literal; 4]>> = head.iter().map(|&formula| fits(formula, Side::Head)).collect();
        let body: Option<SmallVec<[Literal; 4]>> = body.iter().map(|&formula| fits(formula, Side::Body)).collect();
        Some(Rule::new(head?, body?))
    }

    pub fn has(&self, store: &Store, flags: Flags) -> bool {
        self.literals.iter().any(|literal| store.has(literal.leaf, flags))
    }

    /// The literals of the head and of the body.
    pub fn formulas(&self, store: &mut Store) -> (Vec<FormulaId>, Vec<FormulaId>) {
        let mut head: Vec<_> = self.literals.iter().map(|literal| literal.formula(store)).collect();
        let body = head.split_off(self.heads as usize);
        (head, body)
    }

    pub fn formula(&self, store: &mut Store) -> FormulaId {
        let (head, body) = self.formulas(store);
        let head = store.or(&head);
        store.rule(&body, head)
    }
}

impl Store {
    /// A literal of a rule with the opposite relation in place of `not` before a comparison.
    pub fn without_negated_comparison(&mut self, literal: FormulaId) -> FormulaId {
        match Literal::of(self, literal).map(|own| (self.kind(own.leaf), own.nots)) {
            Some((Formula::Compare(relation, left, right), nots)) => {
                self.compare(if nots == 1 { relation.complement() } else { relation }, left, right)
            }
            _ => literal,
        }
    }
}

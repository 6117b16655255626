//! The value of a formula here and there, as gates or as truth tables. With a gate for each node and world, τ
//! (Pearce et al., definition 1) is linear in size.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::backend::sat::{Circuit, Gate};
use crate::ground::Node;
use crate::logic::{FormulaId, Store};
use crate::stack::deep;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Worlds<Value = Gate> {
    pub here: Value,
    pub there: Value,
}

impl<Value: Copy> Worlds<Value> {
    pub fn total(value: Value) -> Self {
        Worlds { here: value, there: value }
    }
}

pub trait Algebra {
    type Value: Copy + std::ops::Not<Output = Self::Value>;

    fn all(&mut self, values: impl Iterator<Item = Self::Value>) -> Self::Value;

    fn sum(&mut self, bound: i64, terms: impl Iterator<Item = (i64, Self::Value)>) -> Self::Value;

    fn any(&mut self, values: impl Iterator<Item = Self::Value>) -> Self::Value {
        !self.all(values.map(|value| !value))
    }
}

impl Algebra for Circuit {
    type Value = Gate;

    fn all(&mut self, values: impl Iterator<Item = Gate>) -> Gate {
        self.and(values)
    }

    fn sum(&mut self, bound: i64, terms: impl Iterator<Item = (i64, Gate)>) -> Gate {
        self.at_least(bound, terms)
    }
}

/// Atoms that have just the value that rules force on them. Each rule is a body, and the rest of the head.
pub type Definitions = FxHashMap<FormulaId, Vec<(FormulaId, FormulaId)>>;

pub struct Valuation<'a, Value = Gate> {
    store: &'a Store,
    definitions: Option<&'a Definitions>,
    /// The atoms, and the deep formulas met so far. Other atoms are false.
    known: FxHashMap<FormulaId, Worlds<Value>>,
    /// Whether some subformulas were given values, as if they were atoms.
    has_subformulas: bool,
}

impl<'a, Value: Copy + std::ops::Not<Output = Value>> Valuation<'a, Value> {
    pub fn new(store: &'a Store, atoms: impl IntoIterator<Item = (FormulaId, Worlds<Value>)>) -> Self {
        let known: FxHashMap<_, _> = atoms.into_iter().collect();
        Valuation { store, definitions: None, has_subformulas: known.keys().any(|&leaf| store.depth(leaf) > 0), known }
    }

    /// A definition takes precedence over a value, which may be meant for another theory's atom of that name.
    pub fn defining(mut self, definitions: &'a Definitions) -> Self {
        self.known.retain(|atom, _| !definitions.contains_key(atom));
        Valuation { definitions: Some(definitions), ..self }
    }

    /// Gives an atom a value in place of the one that its definition makes.
    pub fn set(&mut self, atom: FormulaId, value: Worlds<Value>) {
        self.known.insert(atom, value);
    }

    /// The values of the atoms and of the deep formulas so far.
    pub fn known(&self) -> impl Iterator<Item = Worlds<Value>> {
        self.known.values().copied()
    }

    pub fn of_all<A: Algebra<Value = Value>>(&mut self, algebra: &mut A, formulas: &[FormulaId]) -> Worlds<Value> {
        let values: Vec<_> = formulas.iter().map(|&formula| self.of(algebra, formula)).collect();
        Worlds { here: algebra.all(values.iter().map(|v| v.here)), there: algebra.all(values.iter().map(|v| v.there)) }
    }

    pub fn of<A: Algebra<Value = Value>>(&mut self, algebra: &mut A, formula: FormulaId) -> Worlds<Value> {
        let depth = self.store.depth(formula);
        if (1..=3).contains(&depth) && !self.has_subformulas {
            return self.evaluate(algebra, formula);
        }
        if let Some(&known) = self.known.get(&formula) {
            return known;
        }
        let value = deep(|| self.evaluate(algebra, formula));
        self.known.insert(formula, value);
        value
    }

    /// The least value that the rules leave to an atom.
    pub fn forced<A: Algebra<Value = Value>>(
        &mut self,
        algebra: &mut A,
        rules: &[(FormulaId, FormulaId)],
    ) -> Worlds<Value> {
        let (mut here, mut there) = (Vec::new(), Vec::new());
        for &(body, rest) in rules {
            let (body, rest) = (self.of(algebra, body), self.of(algebra, rest));
            here.push(algebra.all([body.here, !rest.here].into_iter()));
            there.push(algebra.all([body.there, !rest.there].into_iter()));
        }
        let here = algebra.any(here.into_iter());
        // Without other atoms in the heads, what is forced here is forced there anyway.
        there.extend(rules.iter().any(|&(_, rest)| rest != FormulaId::FALSE).then_some(here));
        Worlds { here, there: algebra.any(there.into_iter()) }
    }

    fn evaluate<A: Algebra<Value = Value>>(&mut self, algebra: &mut A, formula: FormulaId) -> Worlds<Value> {
        let store = self.store;
        let parts: SmallVec<[Worlds<Value>; 2]> =
            store.parts(formula).iter().map(|&part| self.of(algebra, part)).collect();
        let (here, there) = (parts.iter().map(|part| part.here), parts.iter().map(|part| part.there));
        match Node::of(store, formula) {
            Node::And(_) => Worlds { here: algebra.all(here), there: algebra.all(there) },
            Node::Or(_) => Worlds { here: algebra.any(here), there: algebra.any(there) },
            Node::Not(_) => Worlds::total(!parts[0].there),
            Node::Implies(..) => {
                let there = algebra.any([!parts[0].there, parts[1].there].into_iter());
                let here = algebra.any([!parts[0].here, parts[1].here].into_iter());
                Worlds { here: algebra.all([here, there].into_iter()), there }
            }
            Node::AtLeast(tuple) => {
                let (bound, weights) = store.weights(tuple);
                Worlds {
                    here: algebra.sum(bound, weights.iter().copied().zip(here)),
                    there: algebra.sum(bound, weights.into_iter().zip(there)),
                }
            }
            Node::Atom => {
                let rules = self.definitions.and_then(|definitions| definitions.get(&formula));
                self.forced(algebra, rules.map_or(&[], Vec::as_slice))
            }
        }
    }
}

impl Circuit {
    /// Gates for an atom, such that what holds here holds there.
    pub fn worlds(&mut self) -> Worlds {
        let (here, more) = (self.input(), self.input());
        Worlds { here, there: self.or([here, more]) }
    }
}

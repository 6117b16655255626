//! F* and F◇: here-and-there as classical logic over two copies of the atoms.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::{Formula, FormulaId, Quantifier, Store, TermId};
use crate::stack::deep;

/// The logic of explicit negation. The two differ only in `-(F -> G)`, and so in `-not F`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Negation {
    /// `-(F -> G)` is `not not F & -G`.
    #[default]
    X5,
    /// Nelson's: `-(F -> G)` is `F & -G`.
    N5,
}

/// Whether it is a formula that is meant, or its explicit negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sign {
    Affirmed,
    Denied,
}

impl Sign {
    pub fn is_affirmed(self) -> bool {
        self == Sign::Affirmed
    }
}

impl std::ops::Not for Sign {
    type Output = Sign;

    fn not(self) -> Sign {
        if self.is_affirmed() { Sign::Denied } else { Sign::Affirmed }
    }
}

/// The reduction to classical logic from which the rules are read off.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Operator {
    /// F◇, which leaves out what the rules of an outermost implication entail anyway.
    #[default]
    Diamond,
    /// F*.
    Star,
}

/// A connective of a formula in normal form, over parts of any representation.
#[derive(Clone, Copy)]
pub enum Connective<Part> {
    Atom,
    Not(Part),
    Implies(Part, Part),
    /// `&` or `!`.
    Conjunctive,
    /// `|` or `?`.
    Disjunctive,
}

/// How a formula is read in classical logic.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Reading {
    Star,
    Diamond,
    /// As it stands, in the world there.
    There,
}

impl From<Operator> for Reading {
    fn from(operator: Operator) -> Reading {
        match operator {
            Operator::Star => Reading::Star,
            Operator::Diamond => Reading::Diamond,
        }
    }
}

/// The top of a formula's classical reading.
#[derive(Clone, Copy)]
pub enum Classical<Part> {
    AtomHere,
    AtomThere,
    /// The same connective over the parts, each read so.
    Same(Reading),
    /// `not F`, with `F` read there.
    Not(Part),
    /// `F -> G`, with both read so.
    Implies(Part, Part, Reading),
    /// `(F* -> G*) & (F -> G)`.
    ImpliesInBothWorlds(Part, Part),
}

/// The definitions of F* (Lee and Palla, section 2) and of F◇ (definition 2), one connective at a time.
pub fn read<Part>(connective: Connective<Part>, reading: Reading) -> Classical<Part> {
    use Reading::*;
    match (connective, reading) {
        (Connective::Atom, Star | Diamond) => Classical::AtomHere,
        (Connective::Atom, There) => Classical::AtomThere,
        (Connective::Conjunctive, _) | (Connective::Disjunctive, Star | There) => Classical::Same(reading),
        (Connective::Disjunctive, Diamond) => Classical::Same(Star),
        (Connective::Implies(f, g), Star) => Classical::ImpliesInBothWorlds(f, g),
        (Connective::Implies(f, g), Diamond) => Classical::Implies(f, g, Star),
        (Connective::Implies(f, g), There) => Classical::Implies(f, g, There),
        // `(not F)*` is `not F* & not F`, and `F*` entails `F`.
        (Connective::Not(f), _) => Classical::Not(f),
    }
}

/// F* or F◇ of a formula whose explicit negations are all on atoms, written out. `here` gives the twin of an atom.
pub fn two_worlds(
    store: &mut Store,
    formula: FormulaId,
    operator: Operator,
    here: &dyn Fn(&mut Store, TermId) -> TermId,
) -> FormulaId {
    Writer { store, here, done: FxHashMap::default() }.write(formula, operator.into())
}

struct Writer<'a> {
    store: &'a mut Store,
    here: &'a dyn Fn(&mut Store, TermId) -> TermId,
    done: FxHashMap<(FormulaId, Reading), FormulaId>,
}

impl Writer<'_> {
    fn write(&mut self, formula: FormulaId, reading: Reading) -> FormulaId {
        if let Some(&known) = self.done.get(&(formula, reading)) {
            return known;
        }
        let (kind, parts) = (self.store.kind(formula), self.store.parts(formula).to_vec());
        let connective = match (kind, &parts[..]) {
            (Formula::Not, &[f]) => Connective::Not(f),
            (Formula::Implies, &[f, g]) => Connective::Implies(f, g),
            (Formula::And | Formula::Quantifier { quantifier: Quantifier::ForAll, .. }, _) => Connective::Conjunctive,
            (Formula::Or | Formula::Quantifier { .. }, _) => Connective::Disjunctive,
            _ => Connective::Atom,
        };
        let over_parts = |writer: &mut Self, reading| {
            let parts = parts.iter().map(|&part| deep(|| writer.write(part, reading))).collect_vec();
            writer.store.rebuild(kind, &parts)
        };
        let written = match read(connective, reading) {
            // A comparison is the same in both worlds, and an aggregate is left as it stands.
            Classical::AtomHere => self.store.as_atom(formula).map_or(formula, |atom| {
                let twin = (self.here)(self.store, atom);
                self.store.atom(twin)
            }),
            Classical::AtomThere | Classical::Not(_) => formula,
            Classical::Same(reading) | Classical::Implies(_, _, reading) => over_parts(self, reading),
            Classical::ImpliesInBothWorlds(..) => {
                let here = over_parts(self, Reading::Star);
                self.store.and(&[here, formula])
            }
        };
        self.done.insert((formula, reading), written);
        written
    }
}

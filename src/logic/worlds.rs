//! F* and F◇: here-and-there as classical logic over two copies of the atoms.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::{Formula, FormulaId, Signature, Store, TermId};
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

/// `p'`, the atom `p` in the world here.
pub fn here_atom(store: &mut Store, atom: TermId) -> TermId {
    let Some(signature) = store.signature(atom) else { return atom };
    let name = store.symbol(&format!("{}'", store.name(signature.name)));
    let arguments = store.arguments(atom).to_vec();
    store.instance(Signature { name, ..signature }, &arguments)
}

/// F* or F◇ of a formula whose explicit negations are all on atoms.
pub fn two_worlds(store: &mut Store, formula: FormulaId, operator: Operator) -> FormulaId {
    apply(store, formula, operator, &mut FxHashMap::default())
}

type Done = FxHashMap<(FormulaId, Operator), FormulaId>;

fn apply(store: &mut Store, formula: FormulaId, operator: Operator, done: &mut Done) -> FormulaId {
    if let Some(&known) = done.get(&(formula, operator)) {
        return known;
    }
    let kind = store.kind(formula);
    let mut over_parts = |store: &mut Store, operator| {
        let parts = store.parts(formula).to_vec();
        let parts = parts.into_iter().map(|part| deep(|| apply(store, part, operator, done))).collect_vec();
        store.rebuild(kind, &parts)
    };
    let result = match (kind, operator) {
        (Formula::Atom(atom), _) => {
            let here = here_atom(store, atom);
            store.atom(here)
        }
        (Formula::And | Formula::Quantifier { universal: true, .. }, _) => over_parts(store, operator),
        (Formula::Or | Formula::Quantifier { .. }, _) | (Formula::Implies, Operator::Diamond) => {
            over_parts(store, Operator::Star)
        }
        (Formula::Implies, Operator::Star) => {
            let here = over_parts(store, Operator::Star);
            store.and(&[here, formula])
        }
        // `(not F)*` is `not F* & not F`, and `F*` entails `F`.
        _ => formula,
    };
    done.insert((formula, operator), result);
    result
}

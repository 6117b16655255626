//! Puts `not a` back for a hidden atom `n` that has the rules `n :- not a.` and `:- n, a.`, which make the two equivalent.
//!
//! Programs without `not` in heads have such atoms all over, and they would hide the other definitions.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::forced::sides;
use crate::logic::{Formula, FormulaId, Store};

/// The statements without those atoms; and each of them with its negated atom.
pub fn without_complements(
    store: &mut Store,
    statements: &[FormulaId],
    is_hidden: impl Fn(FormulaId) -> bool,
) -> (Vec<FormulaId>, Vec<(FormulaId, FormulaId)>) {
    let clash = |statement| match sides(store, statement) {
        (body, FormulaId::FALSE) if let (Formula::And, &[first, second]) = store.node(body) => {
            Some([first.min(second), first.max(second)])
        }
        _ => None,
    };
    let clashes: FxHashMap<_, _> =
        statements.iter().filter_map(|&statement| Some((clash(statement)?, statement))).collect();
    let found = statements.iter().filter_map(|&statement| {
        let (negation, name) = sides(store, statement);
        let (Formula::Not, &[atom]) = store.node(negation) else { return None };
        let are_atoms = name != atom && [name, atom].iter().all(|&formula| store.as_atom(formula).is_some());
        if !are_atoms || !is_hidden(name) {
            return None;
        }
        let constraint = clashes.get(&[name.min(atom), name.max(atom)])?;
        Some((name, negation, atom, [statement, *constraint]))
    });
    let mut found = found.unique_by(|&(name, ..)| name).collect_vec();
    let names: FxHashSet<_> = found.iter().map(|&(name, ..)| name).collect();
    found.retain(|(_, _, atom, _)| !names.contains(atom));
    if found.is_empty() {
        return (statements.to_vec(), Vec::new());
    }
    let struck: FxHashSet<_> = found.iter().flat_map(|&(.., rules)| rules).collect();
    let complements = found.into_iter().map(|(name, negation, ..)| (name, negation)).collect_vec();
    let negations: FxHashMap<_, _> = complements.iter().copied().collect();
    let rest = statements.iter().filter(|statement| !struck.contains(statement));
    (rest.map(|&statement| store.map(statement, |_, node| negations.get(&node).copied())).collect(), complements)
}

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
    let clashes: FxHashMap<_, _> = statements.iter().filter_map(|&own| Some((clash(own)?, own))).collect();
    let found = statements.iter().filter_map(|&statement| {
        let (negation, name) = sides(store, statement);
        let (Formula::Not, &[atom]) = store.node(negation) else { return None };
        let are_atoms = name != atom && [name, atom].iter().all(|&own| store.as_atom(own).is_some());
        let constraint = clashes.get(&[name.min(atom), name.max(atom)]).filter(|_| are_atoms && is_hidden(name))?;
        Some((name, negation, atom, [statement, *constraint]))
    });
    let mut found = found.unique_by(|own| own.0).collect_vec();
    let names: FxHashSet<_> = found.iter().map(|own| own.0).collect();
    found.retain(|own| !names.contains(&own.2));
    if found.is_empty() {
        return (statements.to_vec(), Vec::new());
    }
    let struck: FxHashSet<_> = found.iter().flat_map(|own| own.3).collect();
    let complements = found.into_iter().map(|own| (own.0, own.1)).collect_vec();
    let negations: FxHashMap<_, _> = complements.iter().copied().collect();
    let rest = statements.iter().filter(|own| !struck.contains(own));
    (rest.map(|&own| store.map(own, |_, node| negations.get(&node).copied())).collect(), complements)
}

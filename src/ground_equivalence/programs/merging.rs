//! Gives each atom that one side defines the gates of the subformula of the other side that it stands for.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::backend::Solvers;
use crate::backend::sat::{Circuit, Merger};
use crate::ground_equivalence::definitions::Reduced;
use crate::logic::{Formula, FormulaId, Store};
use crate::solve::{Valuation, Worlds};

/// The defined atoms that the statements rest on, each with whether its value here matters.
fn needed(store: &Store, side: &Reduced, statements: &[FormulaId]) -> FxHashMap<FormulaId, bool> {
    let (mut needed, mut seen) = (FxHashMap::default(), FxHashSet::default());
    if side.order.is_empty() {
        return needed;
    }
    let mut pending = statements.iter().map(|&statement| (statement, true)).collect_vec();
    while let Some((node, is_here)) = pending.pop() {
        let rules = side.definitions.get(&node);
        if (rules.is_some() || store.depth(node) > 3) && !seen.insert((node, is_here)) {
            continue;
        }
        let Some(rules) = rules else {
            pending.extend(store.parts(node).iter().map(|&part| (part, is_here && store.kind(node) != Formula::Not)));
            continue;
        };
        let is_here = is_here || rules.iter().any(|&(_, rest)| rest != FormulaId::FALSE);
        *needed.entry(node).or_default() |= is_here;
        pending.extend(rules.iter().flat_map(|&(body, rest)| [(body, is_here), (rest, is_here)]));
    }
    needed
}

/// Merges the atoms that the `open` statements of a side rest on, from the inside out.
pub fn merge(
    store: &Store,
    solvers: &Solvers,
    circuit: &mut Circuit,
    merger: &mut Merger,
    side: &Reduced,
    valuation: &mut Valuation,
    open: &[FormulaId],
) {
    let needed = needed(store, side, open);
    for &atom in &side.order {
        let Some(&is_here) = needed.get(&atom) else { continue };
        let Worlds { here, there } = valuation.of(circuit, atom);
        let mut merged = |gate, is_there| merger.merged(circuit, gate, is_there, || solvers.small_sat());
        let value = Worlds { there: merged(there, true), here: if is_here { merged(here, false) } else { here } };
        valuation.set(atom, value);
    }
}

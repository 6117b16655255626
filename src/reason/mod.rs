//! Questions about ground theories. Nothing here uses the compiler, so that its mistakes are not repeated.

mod aggregates;
mod compare;
mod expand;
mod models;
mod stable;
mod strong;
mod tableau;
mod valuation;

pub use compare::{Comparison, Notion, compare, is_admissible};
pub use expand::{Expander, Unsupported};
pub use models::{Interpretation, answer_sets, countermodel, here_and_there_models};
pub use tableau::tableau;
pub use valuation::{Valuation, Worlds};

use rustc_hash::FxHashSet;

use crate::logic::{Formula, FormulaId, Store, Term};

/// The atoms of some formulas, in order of occurrence.
pub fn atoms_of(store: &Store, formulas: &[FormulaId]) -> Vec<FormulaId> {
    let mut seen = vec![false; if formulas.len() > 256 { store.formula_count() } else { 0 }];
    let mut few = FxHashSet::default();
    let (mut atoms, mut pending) = (Vec::new(), Vec::new());
    for &formula in formulas {
        pending.push(formula);
        while let Some(next) = pending.pop() {
            if seen.get_mut(usize::from(next)).map_or_else(|| few.insert(next), |seen| !std::mem::replace(seen, true)) {
                atoms.extend(store.as_atom(next).map(|_| next));
                pending.extend(store.parts(next).iter().rev());
            }
        }
    }
    atoms
}

/// The atom `p` for `-p`, if there is one.
fn affirmed(store: &Store, atom: FormulaId) -> Option<FormulaId> {
    let atom = store.as_atom(atom)?;
    let Term::Function { name, negative: true } = store.term(atom) else { return None };
    store.find(Formula::Atom(store.find_term(Term::Function { name, negative: false }, store.arguments(atom))?))
}

/// The statements, and a constraint for each pair `p` and `-p` among their atoms and the `others`.
pub fn with_exclusions(store: &mut Store, statements: &[FormulaId], others: &[FormulaId]) -> Vec<FormulaId> {
    let atoms = atoms_of(store, &[statements, others].concat());
    let pairs: Vec<_> = atoms.iter().filter_map(|&atom| Some([affirmed(store, atom)?, atom])).collect();
    let known: FxHashSet<_> = if pairs.is_empty() { FxHashSet::default() } else { atoms.into_iter().collect() };
    let constraints =
        pairs.into_iter().filter(|pair| known.contains(&pair[0])).map(|pair| store.rule(&pair, FormulaId::FALSE));
    statements.iter().copied().chain(constraints).collect()
}

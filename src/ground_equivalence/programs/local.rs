//! Whether two theories have the same here-and-there models. Most statements are settled against a few of the other side.

use rustc_hash::FxHashSet;

use super::table::{ATOMS, TABLE_ATOMS, Table, Tables};
use crate::tuning;

use crate::ground_equivalence::definitions::Reduced;
use crate::logic::{FormulaId, Store};
use crate::solve::Valuation;

impl Reduced {
    /// Hands over the atoms of a formula, with defined ones unfolded, while `visit` returns true. Returns whether it always did.
    /// Nothing in `seen` is entered.
    fn each_atom(
        &self,
        store: &Store,
        formula: FormulaId,
        seen: &mut FxHashSet<FormulaId>,
        mut visit: impl FnMut(FormulaId) -> bool,
    ) -> bool {
        let (mut pending, mut entered) = (smallvec::SmallVec::<[FormulaId; 32]>::from_slice(&[formula]), Vec::new());
        while let Some(next) = pending.pop() {
            let rules = self.definitions.get(&next);
            if rules.is_some() || store.depth(next) > 3 {
                if !seen.insert(next) {
                    continue;
                }
                entered.push(next);
            }
            match rules {
                Some(rules) => pending.extend(rules.iter().flat_map(|&(body, rest)| [body, rest])),
                None if store.as_atom(next).is_some() && !visit(next) => {
                    entered.iter().for_each(|node| _ = seen.remove(node));
                    return false;
                }
                None => pending.extend(store.parts(next).iter().copied()),
            }
        }
        true
    }

    pub(super) fn atoms(&self, store: &Store, formulas: &[FormulaId]) -> Vec<FormulaId> {
        let (mut atoms, mut seen) = (Vec::new(), FxHashSet::default());
        for &formula in formulas {
            self.each_atom(store, formula, &mut seen, |atom| {
                atoms.push(atom);
                true
            });
        }
        atoms.sort_unstable();
        atoms.dedup();
        atoms
    }
}

type Inputs = FxHashSet<FormulaId>;

/// The places of `p` and `-p` among sorted atoms. Both sides keep them apart if they are inputs.
fn opposites<'a>(
    store: &'a Store,
    atoms: &'a [FormulaId],
    inputs: &'a Inputs,
) -> impl Iterator<Item = (usize, usize)> + 'a {
    let pairs = atoms
        .iter()
        .enumerate()
        .filter_map(|(place, &atom)| Some((place, atoms.binary_search(&store.affirmed(atom)?).ok()?)));
    pairs.filter(|&(p, q)| inputs.contains(&atoms[p]) && inputs.contains(&atoms[q]))
}

/// Walks along both sides, matching each statement of `few` with a run of those of `many`.
fn unsettled(store: &Store, inputs: &Inputs, few: &Reduced, many: &Reduced) -> [Vec<FormulaId>; 2] {
    let (mut open, mut is_settled, mut next) = (Vec::new(), vec![false; many.statements.len()], 0);
    for &statement in &few.statements {
        if many.statements.get(next) == Some(&statement) && few.definitions.is_empty() && many.definitions.is_empty() {
            (is_settled[next], next) = (true, next + 1);
            continue;
        }
        let (atoms, mut seen) = (few.atoms(store, &[statement]), FxHashSet::default());
        let mut is_within = |at: &usize| {
            many.each_atom(store, many.statements[*at], &mut seen, |atom| atoms.binary_search(&atom).is_ok())
        };
        let start =
            (next..many.statements.len().min(next + tuning::SKIPPED_STATEMENTS)).find(&mut is_within).unwrap_or(next);
        let run = (start..many.statements.len()).take_while(is_within);
        if atoms.len() > TABLE_ATOMS {
            open.push(statement);
            next = run.take(64 * atoms.len() + 4096).last().map_or(next, |last| last + 1);
            continue;
        }
        let valuation = |side| Valuation::new(store, atoms.iter().copied().zip(ATOMS.iter().copied())).defining(side);
        let mut given = opposites(store, &atoms, inputs)
            .fold(Table::ALL, |given, (p, q)| given.and(!ATOMS[p].there.and(ATOMS[q].there)));
        let models = given.and(valuation(&few.definitions).of(&mut Tables, statement).here);
        let mut valuation = valuation(&many.definitions);
        let mut spare = 0;
        for at in run {
            let rule = valuation.of(&mut Tables, many.statements[at]).here;
            // Rules past the last one that is needed may belong to the next statement too.
            let is_needed = given != models;
            spare += usize::from(!is_needed && is_settled[at]);
            if !models.entails(rule) && !is_settled[at] || spare > tuning::SKIPPED_STATEMENTS {
                break;
            }
            is_settled[at] = true;
            if is_needed {
                (given, next) = (given.and(rule), at + 1);
                if given.entails(models) {
                    given = models;
                }
            }
        }
        open.extend((given != models).then_some(statement));
    }
    [
        open,
        many.statements
            .iter()
            .zip(is_settled)
            .filter(|(_, settled)| !settled)
            .map(|(&statement, _)| statement)
            .collect(),
    ]
}

/// The statements of each side that are not yet known to follow from the other.
pub fn open_statements(store: &Store, inputs: &Inputs, [left, right]: [&Reduced; 2]) -> [Vec<FormulaId>; 2] {
    if left.statements.len() <= right.statements.len() {
        return unsettled(store, inputs, left, right);
    }
    let [right, left] = unsettled(store, inputs, right, left);
    [left, right]
}

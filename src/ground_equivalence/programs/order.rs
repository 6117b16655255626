//! An order of the atoms in which a chain of connectives has a narrow decision diagram: its innermost atoms come first.

use std::cmp::Reverse;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::ground_equivalence::definitions::Reduced;
use crate::logic::{FormulaId, Store};

/// An atom that has variables: an input, or an atom that one side has and does not define.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Slot {
    pub side: Option<usize>,
    pub atom: FormulaId,
}

fn cases(side: &Reduced, atom: FormulaId) -> impl Iterator<Item = FormulaId> {
    side.definitions[&atom].iter().flat_map(|&(body, rest)| [body, rest])
}

/// The slots for the `inputs` and for the other atoms of each side, which has these `statements`.
pub fn order(store: &Store, inputs: &[FormulaId], sides: [&Reduced; 2], statements: &[Vec<FormulaId>; 2]) -> Vec<Slot> {
    let is_input: FxHashSet<_> = inputs.iter().copied().collect();
    // A source shows its structure better than a translation does.
    let first = usize::from(sides[0].order.len() > sides[1].order.len());
    let roots = [first, 1 - first].into_iter().flat_map(|side| {
        let defining = sides[side].order.iter().flat_map(move |&atom| cases(sides[side], atom));
        defining.chain(statements[side].iter().copied())
    });
    let mut ranks = FxHashMap::default();
    for atom in innermost_first(store, roots.chain(inputs.iter().copied())).filter(|atom| is_input.contains(atom)) {
        let next = ranks.len();
        let rank = *ranks
            .entry(store.affirmed(atom).filter(|opposite| is_input.contains(opposite)).unwrap_or(atom))
            .or_insert(next);
        ranks.insert(atom, rank);
    }
    let mut slots = inputs.iter().map(|&atom| (ranks[&atom], Slot { side: None, atom })).collect_vec();
    for (side, reduced) in sides.into_iter().enumerate() {
        let ranked = beside_their_neighbours(store, reduced, ranks.clone());
        slots.extend(ranked.map(|(atom, rank)| (rank, Slot { side: Some(side), atom })));
    }
    slots.into_iter().sorted_unstable().map(|(_, slot)| slot).collect()
}

/// The atoms in the order of a walk that takes the deepest part of each formula first.
fn innermost_first(store: &Store, mut roots: impl Iterator<Item = FormulaId>) -> impl Iterator<Item = FormulaId> {
    let (mut pending, mut seen) = (Vec::new(), FxHashSet::default());
    std::iter::from_fn(move || {
        loop {
            let next = pending.pop().or_else(|| roots.next())?;
            if seen.insert(next) {
                if store.as_atom(next).is_some() {
                    return Some(next);
                }
                pending.extend(store.parts(next).iter().sorted_by_key(|&&part| Reverse(store.depth(part))).rev());
            }
        }
    })
}

/// Each undefined atom that is no input, with the middle rank of the rules that it stands in. The inputs have `ranks`.
fn beside_their_neighbours(
    store: &Store,
    side: &Reduced,
    mut ranks: FxHashMap<FormulaId, usize>,
) -> impl Iterator<Item = (FormulaId, usize)> {
    let mut places = FxHashMap::<_, Vec<_>>::default();
    let mut place = |formulas: &[FormulaId], ranks: &FxHashMap<FormulaId, usize>| {
        let atoms = store.atoms(formulas);
        let highest = atoms.iter().filter_map(|atom| ranks.get(atom).copied()).max();
        for atom in atoms.into_iter().filter(|atom| !ranks.contains_key(atom) && !side.definitions.contains_key(atom)) {
            places.entry(atom).or_default().extend(highest);
        }
        highest
    };
    for &atom in &side.order {
        let rank = place(&cases(side, atom).collect_vec(), &ranks);
        ranks.extend(rank.map(|rank| (atom, rank)));
    }
    side.statements.iter().for_each(|&statement| _ = place(&[statement], &ranks));
    places.into_iter().map(|(atom, mut ranks)| {
        ranks.sort_unstable();
        (atom, ranks.get(ranks.len() / 2).copied().unwrap_or(0))
    })
}

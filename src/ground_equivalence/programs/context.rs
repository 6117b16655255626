//! A program of plain rules whose models are the given ones.

use itertools::Itertools;

use crate::logic::{FormulaId, Store};

/// Sets of input atoms as the values of all, of which the first is a world there and the others are worlds here.
pub type Spoilers = Vec<Vec<bool>>;

/// Rules whose only world there is the first of the `spoilers`, and whose worlds here are just the `spoilers`.
pub fn context(store: &mut Store, inputs: &[FormulaId], spoilers: &[Vec<bool>]) -> Vec<FormulaId> {
    let pattern = |&at: &usize| spoilers.iter().map(|spoiler| spoiler[at]).collect_vec();
    let (mut rules, mut pins, mut leaders) = (Vec::new(), Vec::new(), Vec::new());
    for (pattern, members) in &(0..inputs.len()).sorted_by_cached_key(pattern).chunk_by(pattern) {
        let members = members.collect_vec();
        let atoms = members.iter().map(|&at| inputs[at]).collect_vec();
        if !pattern[0] {
            pins.extend(atoms.into_iter().map(|atom| store.rule(&[atom], FormulaId::FALSE)));
        } else if !pattern.contains(&false) {
            rules.extend(atoms);
        } else {
            // Atoms that always go together derive each other.
            rules.extend(
                atoms
                    .iter()
                    .circular_tuple_windows()
                    .filter(|(from, to)| from != to)
                    .map(|(&from, &to)| store.rule(&[from], to)),
            );
            let denied = store.not(atoms[0]);
            pins.push(store.rule(&[denied], FormulaId::FALSE));
            leaders.push(members[0]);
        }
    }
    // A rule for each way in which the leaders' values first leave those of all spoilers.
    let mut pending = vec![(spoilers.iter().collect_vec(), Vec::new())];
    while let Some((alike, path)) = pending.pop() {
        if alike.is_empty() {
            let with = |value| {
                path.iter().zip(&leaders).filter(|(taken, _)| **taken == value).map(|(_, &at)| inputs[at]).collect_vec()
            };
            let head = store.or(&with(false));
            rules.push(store.rule(&with(true), head));
        } else if let Some(&at) = leaders.get(path.len()) {
            let branch = |value| {
                (alike.iter().copied().filter(|spoiler| spoiler[at] == value).collect(), [&path[..], &[value]].concat())
            };
            pending.extend([true, false].map(branch));
        }
    }
    [pins, rules].concat()
}

//! The order in which hidden atoms are tried for definitions, and the statements that are tried for each.

use std::collections::VecDeque;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::forced::sides;
use crate::logic::{FormulaId, Store};
use crate::tuning;

#[derive(Default)]
pub struct Hidden {
    /// The statements that have it, and of those the ones in which it is the last unresolved atom.
    uses: Vec<usize>,
    pub ready: Vec<usize>,
    /// The statements that have it as their whole head.
    plain: Vec<usize>,
    /// Those that can derive it in any way.
    pub deriving: Vec<usize>,
    /// It can be derived in some other way than as a whole head.
    pub is_entangled: bool,
    /// How often a solver was asked after a wait, and how many statements were ready the last time.
    attempts: usize,
    last_ready: usize,
    pub is_resolved: bool,
    is_queued: bool,
}

impl Hidden {
    /// The ready statements in the order of the theory.
    pub fn ready_in_order(&self) -> Vec<usize> {
        self.ready.iter().copied().sorted().collect()
    }
}

/// The hidden atoms, and which statements wait for which. An atom is resolved once it is defined or given up.
pub struct Agenda<'a> {
    statements: &'a [FormulaId],
    pub hidden: FxHashMap<FormulaId, Hidden>,
    /// For each statement, its hidden atoms and how many of them are unresolved.
    within: Vec<Vec<FormulaId>>,
    pub unresolved: Vec<usize>,
    queue: VecDeque<FormulaId>,
}

impl<'a> Agenda<'a> {
    pub fn new(store: &Store, statements: &'a [FormulaId], atoms: &[FormulaId]) -> Agenda<'a> {
        let mut hidden: FxHashMap<_, _> = atoms.iter().map(|&atom| (atom, Hidden::default())).collect();
        let mut within = Vec::new();
        for (index, &statement) in statements.iter().enumerate() {
            let mut atoms = Vec::new();
            store.walk(statement, |node| {
                atoms.extend(hidden.contains_key(&node).then_some(node));
                true
            });
            atoms.sort_unstable();
            atoms.dedup();
            let entangled = if atoms.is_empty() { FxHashSet::default() } else { entangled(store, statement) };
            for atom in &atoms {
                let Some(state) = hidden.get_mut(atom) else { continue };
                state.uses.push(index);
                state.ready.extend((atoms.len() == 1).then_some(index));
                let (is_plain, is_entangled) = (*atom == sides(store, statement).1, entangled.contains(atom));
                state.plain.extend(is_plain.then_some(index));
                state.deriving.extend((is_plain || is_entangled).then_some(index));
                state.is_entangled |= is_entangled;
            }
            within.push(atoms);
        }
        let unresolved = within.iter().map(Vec::len).collect();
        Agenda { statements, hidden, within, unresolved, queue: atoms.iter().copied().collect() }
    }

    /// An unresolved atom that has not been tried since its statements last changed.
    pub fn next(&mut self) -> Option<FormulaId> {
        loop {
            let atom = self.queue.pop_front()?;
            if let Some(state) = self.hidden.get_mut(&atom).filter(|state| !state.is_resolved) {
                state.is_queued = false;
                return Some(atom);
            }
        }
    }

    /// One of the waiting atoms that has more statements ready than at its last attempt.
    pub fn again(&mut self, waiting: &mut Vec<FormulaId>) -> Option<FormulaId> {
        loop {
            let atom = waiting.pop()?;
            let Hidden { ready, attempts, last_ready, is_resolved, .. } = self.hidden.get_mut(&atom)?;
            if !*is_resolved && *attempts < tuning::DEFINITION_ATTEMPTS && *last_ready != ready.len() {
                (*attempts, *last_ready) = (*attempts + 1, ready.len());
                return Some(atom);
            }
        }
    }

    /// The statements that are ready, and have only atoms of the plain rules among them.
    pub fn near(&self, store: &Store, state: &Hidden) -> Vec<usize> {
        let plain =
            state.plain.iter().filter(|&&index| self.unresolved[index] == 1).map(|&index| self.statements[index]);
        let near: FxHashSet<_> = store.atoms(&plain.collect_vec()).into_iter().collect();
        let is_near = |&index: &usize| store.atoms(&[self.statements[index]]).iter().all(|atom| near.contains(atom));
        state.ready.iter().copied().filter(is_near).sorted().collect()
    }

    /// The bodies of an atom's plain rules, once they have no other unresolved atom. The rules are struck out.
    pub fn plain_definition(
        &self,
        store: &Store,
        state: &Hidden,
        statements: &mut [FormulaId],
    ) -> Option<Vec<(FormulaId, FormulaId)>> {
        state.plain.iter().all(|&index| self.unresolved[index] == 1).then(|| {
            state.plain.iter().for_each(|&index| statements[index] = FormulaId::TRUE);
            state.plain.iter().map(|&index| (sides(store, self.statements[index]).0, FormulaId::FALSE)).collect()
        })
    }

    /// Marks an atom as resolved, and queues each that is then the last of some statement.
    pub fn resolve(&mut self, atom: FormulaId) {
        let Some(state) = self.hidden.get_mut(&atom) else { return };
        state.is_resolved = true;
        for index in std::mem::take(&mut state.uses) {
            self.unresolved[index] -= 1;
            if self.unresolved[index] != 1 {
                continue;
            }
            for last in &self.within[index] {
                if let Some(state) = self.hidden.get_mut(last).filter(|state| !state.is_resolved) {
                    state.ready.push(index);
                    self.queue.extend((!std::mem::replace(&mut state.is_queued, true)).then_some(*last));
                }
            }
        }
    }
}

/// The atoms that a statement can derive otherwise than as a plain rule whose body lacks them.
fn entangled(store: &Store, statement: FormulaId) -> FxHashSet<FormulaId> {
    let (body, head) = sides(store, statement);
    let is_plain = store.as_atom(head).is_some() && !store.atoms(&[body]).contains(&head);
    store.positive_atoms(statement).into_iter().filter(|&atom| !is_plain || atom != head).collect()
}

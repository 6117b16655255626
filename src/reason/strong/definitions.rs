//! Eliminates the atoms that contexts cannot mention and that rules define.
//!
//! An atom that only its own plain rules can derive may as well be equivalent to their bodies: that changes no answer set
//! in any context. An atom that other heads have too is eliminated only if its rules are shown to leave it one value.

use std::collections::VecDeque;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::logic::{Formula, FormulaId, Store};
use crate::reason::valuation::Definitions;
use crate::reason::{Valuation, atoms_of};
use crate::sat::{Circuit, Solver};

/// A theory in which some atoms are functions of the others.
pub struct Reduced {
    pub statements: Vec<FormulaId>,
    pub definitions: Definitions,
    /// The defined atoms, each after those that it rests on.
    pub order: Vec<FormulaId>,
    /// Whether a defined atom is in a head that is not its own plain one.
    has_disjunctions: bool,
    /// The hidden atoms that could not be eliminated.
    pub remaining: Vec<FormulaId>,
}

#[derive(Default)]
struct Hidden {
    /// The statements that have it, and of those the ones in which it is the last unresolved atom.
    uses: Vec<usize>,
    ready: Vec<usize>,
    /// The statements that have it as their whole head.
    plain: Vec<usize>,
    /// It can be derived in some other way.
    is_entangled: bool,
    is_resolved: bool,
    is_queued: bool,
}

fn sides(store: &Store, statement: FormulaId) -> (FormulaId, FormulaId) {
    if let (Formula::Implies, &[body, head]) = store.node(statement) {
        (body, head)
    } else {
        (FormulaId::TRUE, statement)
    }
}

/// The atoms under an even number of antecedents and no `not`, if the formula itself is `positive`.
fn positive_atoms(store: &Store, formula: FormulaId, positive: bool) -> Vec<FormulaId> {
    let (mut atoms, mut pending, mut seen) = (Vec::new(), vec![(formula, positive)], FxHashSet::default());
    while let Some((next, positive)) = pending.pop() {
        match store.node(next) {
            (Formula::Atom(_), _) => atoms.extend(positive.then_some(next)),
            (Formula::Not, _) => {}
            _ if store.depth(next) > 2 && !seen.insert((next, positive)) => {}
            (Formula::Implies, &[antecedent, consequent]) => {
                pending.extend([(antecedent, !positive), (consequent, positive)])
            }
            (_, parts) => pending.extend(parts.iter().map(|&part| (part, positive))),
        }
    }
    atoms
}

/// The rules among some statements that force the atom, if those statements allow it no other value.
/// The ones that this value always satisfies are then struck out.
fn determined(
    store: &mut Store,
    atom: FormulaId,
    among: &[usize],
    statements: &mut [FormulaId],
) -> Option<Vec<(FormulaId, FormulaId)>> {
    let (own, mut rules) = (among.iter().map(|&index| statements[index]).collect_vec(), Vec::new());
    for &statement in &own {
        let (body, head) = sides(store, statement);
        let (derived, rest): (Vec<_>, Vec<_>) =
            store.disjuncts(head).into_iter().partition(|&disjunct| disjunct == atom);
        let rest = store.or(&rest);
        if !derived.is_empty() && !atoms_of(store, &[body, rest]).contains(&atom) {
            rules.push((body, rest));
        }
    }
    let (mut circuit, mut solver) = (Circuit::default(), Solver::default());
    let atoms = atoms_of(store, &own).into_iter().map(|atom| (atom, circuit.worlds())).collect_vec();
    let mut valuation = Valuation::new(store, atoms.iter().copied());
    let (given, actual, forced) = (
        valuation.of_all(&mut circuit, &own),
        valuation.of(&mut circuit, atom),
        valuation.forced(&mut circuit, &rules),
    );
    let is_least = circuit.subset(&[actual.here, actual.there], &[forced.here, forced.there]);
    if own.is_empty() || solver.is_satisfiable(&circuit, &[given.here, !is_least]) {
        return None;
    }
    let mut valuation = Valuation::new(store, atoms.into_iter().chain([(atom, forced)]));
    for &index in among.iter().take(64) {
        let holds = valuation.of(&mut circuit, statements[index]).here;
        if !solver.is_satisfiable(&circuit, &[!holds]) {
            statements[index] = FormulaId::TRUE;
        }
    }
    Some(rules)
}

impl Reduced {
    /// Each defined atom with a formula that has its value in every answer set, if any of them stands in a disjunction.
    pub fn values(&self, store: &mut Store) -> Vec<(FormulaId, FormulaId)> {
        let mut value = |&(body, rest): &(FormulaId, FormulaId)| {
            let denied = store.not(rest);
            store.and(&[body, denied])
        };
        let cases = self
            .order
            .iter()
            .filter(|_| self.has_disjunctions)
            .map(|atom| self.definitions[atom].iter().map(&mut value).collect_vec());
        self.order.iter().zip(cases.collect_vec()).map(|(&atom, cases)| (atom, store.or(&cases))).collect()
    }

    /// The `others` are hidden atoms that the statements may lack.
    pub fn new(
        store: &mut Store,
        statements: &[FormulaId],
        others: &[FormulaId],
        is_hidden: impl Fn(FormulaId) -> bool,
    ) -> Reduced {
        let order =
            atoms_of(store, &[statements, others].concat()).into_iter().filter(|&atom| is_hidden(atom)).collect_vec();
        let mut reduced = Reduced {
            statements: statements.to_vec(),
            definitions: Definitions::default(),
            order: Vec::new(),
            has_disjunctions: false,
            remaining: Vec::new(),
        };
        if order.is_empty() {
            return reduced;
        }
        let mut hidden: FxHashMap<FormulaId, Hidden> = order.iter().map(|&atom| (atom, Hidden::default())).collect();
        // For each statement, its hidden atoms and how many of them are unresolved.
        let mut within: Vec<(Vec<FormulaId>, usize)> = Vec::new();
        for (index, &statement) in statements.iter().enumerate() {
            let mut atoms = Vec::new();
            store.walk(statement, |node| {
                atoms.extend(hidden.contains_key(&node).then_some(node));
                true
            });
            atoms.sort_unstable();
            atoms.dedup();
            let (body, head) = sides(store, statement);
            for atom in &atoms {
                hidden.entry(*atom).and_modify(|hidden| {
                    hidden.uses.push(index);
                    hidden.ready.extend((atoms.len() == 1).then_some(index));
                    hidden.plain.extend((*atom == head).then_some(index));
                });
            }
            if !atoms.is_empty() {
                let mut entangled = positive_atoms(store, body, false);
                match store.as_atom(head) {
                    Some(_) => entangled.extend(atoms_of(store, &[body]).into_iter().filter(|&atom| atom == head)),
                    None => entangled.extend(positive_atoms(store, head, true)),
                }
                entangled
                    .into_iter()
                    .for_each(|atom| _ = hidden.entry(atom).and_modify(|hidden| hidden.is_entangled = true));
            }
            let count = atoms.len();
            within.push((atoms, count));
        }
        let mut queue: VecDeque<_> = order.iter().copied().collect();
        // When nothing more can be defined an atom is given up: the last that was tried in vain, which others may rest on.
        let mut stuck: Vec<_> = order.iter().rev().copied().sorted_by_key(|atom| hidden[atom].is_entangled).collect();
        loop {
            let (atom, gives_up) = match queue.pop_front() {
                Some(atom) => (atom, false),
                None => match stuck.pop() {
                    Some(atom) => (atom, true),
                    None => break,
                },
            };
            let Some(state) = hidden.get_mut(&atom).filter(|state| !state.is_resolved) else { continue };
            state.is_queued = false;
            let rules = if gives_up {
                None
            } else if state.is_entangled {
                // The plain rules and the statements over their atoms are tried first: they are the likely definition.
                let plain = state
                    .plain
                    .iter()
                    .filter(|&&index| within[index].1 == 1)
                    .map(|&index| statements[index])
                    .collect_vec();
                let near: FxHashSet<_> = atoms_of(store, &plain).into_iter().collect();
                let likely = state
                    .ready
                    .iter()
                    .copied()
                    .filter(|&index| atoms_of(store, &[statements[index]]).iter().all(|atom| near.contains(atom)));
                let attempts = [likely.collect_vec(), state.ready.clone()].into_iter().dedup();
                attempts.into_iter().find_map(|among| determined(store, atom, &among, &mut reduced.statements))
            } else {
                state.plain.iter().all(|&index| within[index].1 == 1).then(|| {
                    state.plain.iter().for_each(|&index| reduced.statements[index] = FormulaId::TRUE);
                    state.plain.iter().map(|&index| (sides(store, statements[index]).0, FormulaId::FALSE)).collect()
                })
            };
            match rules {
                Some(rules) => {
                    reduced.definitions.insert(atom, rules);
                    reduced.order.push(atom);
                    reduced.has_disjunctions |= state.is_entangled;
                }
                None if gives_up => reduced.remaining.push(atom),
                None => {
                    stuck.extend((state.is_entangled && !state.ready.is_empty()).then_some(atom));
                    continue;
                }
            }
            state.is_resolved = true;
            for index in std::mem::take(&mut state.uses) {
                within[index].1 -= 1;
                for last in within[index].0.iter().filter(|_| within[index].1 == 1) {
                    if let Some(state) = hidden.get_mut(last).filter(|state| !state.is_resolved) {
                        state.ready.push(index);
                        queue.extend((!std::mem::replace(&mut state.is_queued, true)).then_some(*last));
                    }
                }
            }
        }
        reduced.statements.retain(|&statement| statement != FormulaId::TRUE);
        reduced
    }
}

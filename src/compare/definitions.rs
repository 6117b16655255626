//! Eliminates the atoms that contexts cannot mention and that rules define.
//!
//! An atom that only its own plain rules can derive may as well be equivalent to their bodies: that changes no answer set
//! in any context. An atom that other heads have too is eliminated only if its rules are shown to leave it one value.

use std::collections::VecDeque;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::backend::Solvers;
use crate::backend::sat::Circuit;
use crate::logic::{Formula, FormulaId, Store};
use crate::solve::{Definitions, Valuation};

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

/// The rules among some statements that force the atom, if those statements allow it no other value.
/// The ones that this value always satisfies are then struck out.
fn determined(
    store: &mut Store,
    solvers: &Solvers,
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
        if !derived.is_empty() && !store.atoms(&[body, rest]).contains(&atom) {
            rules.push((body, rest));
        }
    }
    let (mut circuit, mut solver) = (Circuit::default(), solvers.sat());
    let atoms = store.atoms(&own).into_iter().map(|atom| (atom, circuit.worlds())).collect_vec();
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
        solvers: &Solvers,
        statements: &[FormulaId],
        others: &[FormulaId],
        is_hidden: impl Fn(FormulaId) -> bool,
    ) -> Reduced {
        let atoms =
            store.atoms(&[statements, others].concat()).into_iter().filter(|&atom| is_hidden(atom)).collect_vec();
        let mut reduced = Reduced {
            statements: statements.to_vec(),
            definitions: Definitions::default(),
            order: Vec::new(),
            has_disjunctions: false,
            remaining: Vec::new(),
        };
        if atoms.is_empty() {
            return reduced;
        }
        let mut agenda = Agenda::new(store, statements, &atoms);
        // When nothing more can be defined an atom is given up: the last that was tried in vain, which others may rest on.
        let mut stuck =
            atoms.iter().rev().copied().sorted_by_key(|atom| agenda.hidden[atom].is_entangled).collect_vec();
        loop {
            while let Some(atom) = agenda.next() {
                let state = &agenda.hidden[&atom];
                let rules = match state.is_entangled {
                    true => agenda
                        .likely_definitions(store, state)
                        .find_map(|among| determined(store, solvers, atom, &among, &mut reduced.statements)),
                    false => agenda.plain_definition(store, state, &mut reduced.statements),
                };
                let Some(rules) = rules else {
                    stuck.extend((state.is_entangled && !state.ready.is_empty()).then_some(atom));
                    continue;
                };
                reduced.definitions.insert(atom, rules);
                reduced.order.push(atom);
                reduced.has_disjunctions |= state.is_entangled;
                agenda.resolve(atom);
            }
            let Some(atom) = stuck.pop() else { break };
            if !agenda.hidden[&atom].is_resolved {
                reduced.remaining.push(atom);
                agenda.resolve(atom);
            }
        }
        reduced.statements.retain(|&statement| statement != FormulaId::TRUE);
        reduced
    }
}

/// The hidden atoms, and which statements wait for which. An atom is resolved once it is defined or given up.
struct Agenda<'a> {
    statements: &'a [FormulaId],
    hidden: FxHashMap<FormulaId, Hidden>,
    /// For each statement, its hidden atoms and how many of them are unresolved.
    within: Vec<Vec<FormulaId>>,
    unresolved: Vec<usize>,
    queue: VecDeque<FormulaId>,
}

impl<'a> Agenda<'a> {
    fn new(store: &Store, statements: &'a [FormulaId], atoms: &[FormulaId]) -> Agenda<'a> {
        let mut hidden: FxHashMap<_, _> = atoms.iter().map(|&atom| (atom, Hidden::default())).collect();
        let mut within = Vec::new();
        for (index, &statement) in statements.iter().enumerate() {
            let mut own = Vec::new();
            store.walk(statement, |node| {
                own.extend(hidden.contains_key(&node).then_some(node));
                true
            });
            own.sort_unstable();
            own.dedup();
            let entangled = if own.is_empty() { FxHashSet::default() } else { entangled(store, statement) };
            for atom in &own {
                let Some(state) = hidden.get_mut(atom) else { continue };
                state.uses.push(index);
                state.ready.extend((own.len() == 1).then_some(index));
                state.plain.extend((*atom == sides(store, statement).1).then_some(index));
                state.is_entangled |= entangled.contains(atom);
            }
            within.push(own);
        }
        let unresolved = within.iter().map(Vec::len).collect();
        Agenda { statements, hidden, within, unresolved, queue: atoms.iter().copied().collect() }
    }

    /// An unresolved atom that has not been tried since its statements last changed.
    fn next(&mut self) -> Option<FormulaId> {
        loop {
            let atom = self.queue.pop_front()?;
            if let Some(state) = self.hidden.get_mut(&atom).filter(|state| !state.is_resolved) {
                state.is_queued = false;
                return Some(atom);
            }
        }
    }

    /// The bodies of an atom's plain rules, once they have no other unresolved atom. The rules are struck out.
    fn plain_definition(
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

    /// The sets of statements that may define an entangled atom: first those over the atoms of its plain rules, then all.
    fn likely_definitions(&self, store: &Store, state: &Hidden) -> impl Iterator<Item = Vec<usize>> + use<> {
        let plain =
            state.plain.iter().filter(|&&index| self.unresolved[index] == 1).map(|&index| self.statements[index]);
        let near: FxHashSet<_> = store.atoms(&plain.collect_vec()).into_iter().collect();
        let is_near = |&index: &usize| store.atoms(&[self.statements[index]]).iter().all(|atom| near.contains(atom));
        [state.ready.iter().copied().filter(is_near).collect_vec(), state.ready.clone()].into_iter().dedup()
    }

    /// Marks an atom as resolved, and queues each that is then the last of some statement.
    fn resolve(&mut self, atom: FormulaId) {
        let Some(state) = self.hidden.get_mut(&atom) else { return };
        state.is_resolved = true;
        for index in std::mem::take(&mut state.uses) {
            self.unresolved[index] -= 1;
            for last in self.within[index].iter().filter(|_| self.unresolved[index] == 1) {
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

//! Eliminates the atoms that contexts cannot mention and that rules define.
//!
//! An atom that only its own plain rules can derive may as well be equivalent to their bodies: that changes no answer set
//! in any context. An atom in a disjunctive head is eliminated only if a solver shows that its rules define it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::agenda::Agenda;
use super::complements::without_complements;
use super::forced::{Case, case, determined, implied, least};
use crate::backend::Solvers;

use crate::logic::{FormulaId, Store};
use crate::solve::{Algebra, Definitions, Valuation, Worlds};

/// So many of the atoms that are given up get a guess from all their statements, besides the likely one.
const BOLD: usize = 64;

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
    /// Those of them that may be defined all the same, for reasons that lie deep in other definitions.
    pub guesses: Vec<Guess>,
}

/// An atom is defined by its cases if the statements allow it no other value.
pub struct Guess {
    pub atom: FormulaId,
    pub cases: Vec<Case>,
    pub statements: Vec<FormulaId>,
    /// How many of the defined atoms it comes after.
    pub place: usize,
}

impl Guess {
    /// The least value that the cases leave to the atom; and two claims that both hold where the statements allow it another.
    pub fn least<A: Algebra>(
        &self,
        store: &Store,
        algebra: &mut A,
        valuation: &mut Valuation<A::Value>,
    ) -> (Worlds<A::Value>, [A::Value; 2]) {
        // The atom is to get a new value, so nothing that has its old one may be remembered.
        let atoms =
            store.atoms(&self.statements).into_iter().map(|own| (own, valuation.of(algebra, own))).collect_vec();
        let mut local = Valuation::new(store, atoms);
        let given = local.of_all(algebra, &self.statements).here;
        let (least, is_more) = least(algebra, &mut local, self.atom, &self.cases);
        (least, [given, is_more])
    }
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
        let (statements, complements) = without_complements(store, statements, &is_hidden);
        let names: FxHashSet<_> = complements.iter().map(|own| own.0).collect();
        let negated = complements.iter().map(|own| own.1);
        let others = others.iter().copied().filter(|atom| !names.contains(atom)).chain(negated).collect_vec();
        let mut reduced = Reduced::by_rules(store, solvers, &statements, &others, is_hidden);
        for (name, negation) in complements {
            reduced.definitions.insert(name, vec![(negation, FormulaId::FALSE)]);
            reduced.order.push(name);
            reduced.has_disjunctions = true;
        }
        reduced
    }

    fn by_rules(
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
            guesses: Vec::new(),
        };
        if atoms.is_empty() {
            return reduced;
        }
        let mut agenda = Agenda::new(store, statements, &atoms);
        // When nothing more can be defined an atom is given up: if there is one, the innermost that was tried in vain.
        let mut tried = BinaryHeap::new();
        let mut stuck =
            atoms.iter().rev().copied().sorted_by_key(|atom| agenda.hidden[atom].is_entangled).collect_vec();
        // A solver is asked about the waiting atoms when nothing else is left. An atom with only plain rules can be among them:
        // a rule that says what another atom implies may be one of those.
        let (mut waiting, mut complete) = (Vec::new(), Vec::new());
        loop {
            while let Some((atom, has_waited)) =
                agenda.next().map(|atom| (atom, false)).or_else(|| Some((agenda.again(&mut waiting)?, true)))
            {
                let state = &agenda.hidden[&atom];
                let (statements, is_public) = (&mut reduced.statements, |own| !is_hidden(own));
                let rules = match state.is_entangled {
                    true => (state.deriving.iter().all(|&index| agenda.unresolved[index] == 1))
                        .then(|| implied(store, solvers, atom, &state.deriving, statements, is_public))
                        .flatten()
                        .or_else(|| {
                            let is_due = has_waited || agenda.looks_complete(state);
                            let mut likely =
                                is_due.then(|| agenda.likely_definitions(store, state)).into_iter().flatten();
                            likely.find_map(|among| determined(store, solvers, atom, &among, statements, is_public))
                        }),
                    false if has_waited => {
                        determined(store, solvers, atom, &agenda.near(store, state), statements, is_public)
                    }
                    false => agenda.plain_definition(store, state, statements),
                };
                let Some(rules) = rules else {
                    complete.extend(agenda.looks_complete(state).then_some(atom));
                    if !has_waited && !state.ready.is_empty() {
                        waiting.push(atom);
                        let place = agenda.place(state, reduced.order.first());
                        tried.extend(state.is_entangled.then_some(Reverse((place, atom))));
                    }
                    continue;
                };
                reduced.definitions.insert(atom, rules);
                reduced.order.push(atom);
                reduced.has_disjunctions |= state.is_entangled;
                agenda.resolve(atom);
            }
            let Some(atom) = complete.pop().or_else(|| tried.pop().map(|own| own.0.1)).or_else(|| stuck.pop()) else {
                break;
            };
            let state = &agenda.hidden[&atom];
            if !state.is_resolved {
                let likely = agenda.looks_complete(state).then(|| agenda.last_runs(state));
                let all = (reduced.remaining.len() < BOLD && !state.ready.is_empty()).then(|| state.ready_in_order());
                for among in likely.into_iter().chain(all).dedup() {
                    let statements = among.into_iter().map(|index| statements[index]).collect_vec();
                    let cases = statements.iter().filter_map(|&statement| case(store, atom, statement)).collect();
                    reduced.guesses.push(Guess { atom, cases, statements, place: reduced.order.len() });
                }
                reduced.remaining.push(atom);
                agenda.resolve(atom);
            }
        }
        reduced.statements.retain(|&statement| statement != FormulaId::TRUE);
        reduced
    }
}

//! Eliminates the atoms that contexts cannot mention and that rules define.
//!
//! An atom that only its own plain rules can derive may as well be equivalent to their bodies: that changes no answer set
//! in any context. An atom in a disjunctive head is eliminated only if a solver shows that its rules define it.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::agenda::Agenda;
use super::complements::without_complements;
use super::confirmation::{Claim, Known};
use super::forced::{Case, determined, implied};
use super::hints::{Hint, Hints};
use crate::backend::Solvers;
use crate::logic::{Formula, FormulaId, Store};
use crate::solve::Definitions;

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

impl Reduced {
    /// Each defined atom with a formula that has its value in every answer set, if any of them stands in a disjunction.
    pub fn values(&self, store: &mut Store) -> Vec<(FormulaId, FormulaId)> {
        if !self.has_disjunctions {
            return Vec::new();
        }
        let mut value = |&(body, rest): &(FormulaId, FormulaId)| {
            let denied = store.not(rest);
            store.and(&[body, denied])
        };
        let cases = self.order.iter().map(|atom| self.definitions[atom].iter().map(&mut value).collect_vec());
        self.order.iter().zip(cases.collect_vec()).map(|(&atom, cases)| (atom, store.or(&cases))).collect()
    }

    /// The `others` are hidden atoms that the statements may lack.
    pub fn new(
        store: &mut Store,
        solvers: &Solvers,
        statements: &[FormulaId],
        others: &[FormulaId],
        hints: &Hints,
        is_hidden: impl Fn(FormulaId) -> bool,
    ) -> Reduced {
        let groups = hints.groups(store, &is_hidden);
        let hinted: FxHashSet<_> = groups.iter().flatten().map(|hint| hint.atom).collect();
        let (statements, complements) =
            without_complements(store, statements, |atom| is_hidden(atom) && !hinted.contains(&atom));
        let names: FxHashSet<_> = complements.iter().map(|&(name, _)| name).collect();
        let mut formulas = statements.clone();
        formulas.extend(others.iter().filter(|atom| !names.contains(atom)));
        formulas.extend(complements.iter().map(|&(_, negation)| negation));
        formulas.extend(groups.iter().flatten().map(|hint| hint.atom));
        let atoms = store.atoms(&formulas).into_iter().filter(|&atom| is_hidden(atom)).collect_vec();

        let mut reduced = Reduced {
            statements: statements.clone(),
            definitions: Definitions::default(),
            order: Vec::new(),
            has_disjunctions: false,
            remaining: Vec::new(),
        };
        if !atoms.is_empty() {
            let agenda = Agenda::new(store, &statements, &atoms);
            let mut reducer =
                Reducer { store, solvers, agenda, reduced: &mut reduced, is_public: &|atom| !is_hidden(atom) };
            reducer.follow(&groups);
            reducer.search(&atoms);
            reduced.statements.retain(|&statement| statement != FormulaId::TRUE);
        }
        for (name, negation) in complements {
            reduced.definitions.insert(name, vec![(negation, FormulaId::FALSE)]);
            reduced.order.push(name);
            reduced.has_disjunctions = true;
        }
        reduced
    }
}

/// An atom is defined only once all other hidden atoms in its definition are resolved, so that definitions have no cycle.
struct Reducer<'a> {
    store: &'a mut Store,
    solvers: &'a Solvers<'a>,
    agenda: Agenda<'a>,
    /// A statement that has been struck out is `#true`.
    reduced: &'a mut Reduced,
    is_public: &'a dyn Fn(FormulaId) -> bool,
}

impl Reducer<'_> {
    fn define(&mut self, atom: FormulaId, cases: Vec<Case>) {
        self.reduced.definitions.insert(atom, cases);
        self.reduced.order.push(atom);
        self.reduced.has_disjunctions |= self.agenda.hidden[&atom].is_entangled;
        self.agenda.resolve(atom);
    }

    fn give_up(&mut self, atom: FormulaId) {
        self.reduced.remaining.push(atom);
        self.agenda.resolve(atom);
    }

    /// Resolves the atoms that have hints, as far as they rest on each other alone.
    fn follow(&mut self, groups: &[Vec<&Hint>]) {
        if groups.is_empty() {
            return;
        }
        let statements = &self.reduced.statements;
        let places = statements.iter().copied().zip(0..).into_group_map().into_iter().collect::<FxHashMap<_, _>>();
        // A hint's own rules are struck out, and so cannot be premises.
        let hinted: FxHashSet<_> = groups.iter().flatten().flat_map(|hint| &hint.rules).collect();
        let others = statements.iter().filter(|statement| !hinted.contains(statement));
        let chosen = others.filter_map(|&statement| chosen_atom(self.store, statement));
        let chosen = chosen.filter(|&atom| (self.is_public)(atom)).collect();
        for group in groups {
            let members: FxHashSet<_> = group.iter().map(|hint| hint.atom).collect();
            let indices = group.iter().flat_map(|hint| &hint.rules).filter_map(|rule| places.get(rule)).flatten();
            let indices: FxHashSet<usize> = indices.copied().collect();
            let rules = indices.iter().sorted().map(|&index| self.reduced.statements[index]).collect_vec();
            let formulas = group.iter().map(|hint| hint.meaning).chain(rules.iter().copied()).collect_vec();
            let is_settled = |atom: &FormulaId| {
                (self.is_public)(*atom) || self.agenda.hidden.get(atom).is_some_and(|state| state.is_resolved)
            };
            if !self.store.atoms(&formulas).iter().all(|atom| members.contains(atom) || is_settled(atom)) {
                continue;
            }
            let is_derived_elsewhere =
                |atom: &FormulaId| self.agenda.hidden[atom].deriving.iter().any(|index| !indices.contains(index));
            let claim =
                Claim { group, rules, derived_elsewhere: members.into_iter().filter(is_derived_elsewhere).collect() };
            let known = Known { definitions: &self.reduced.definitions, is_public: self.is_public, chosen: &chosen };
            if claim.holds(self.store, self.solvers, &known) {
                indices.into_iter().for_each(|index| self.reduced.statements[index] = FormulaId::TRUE);
                group.iter().for_each(|hint| self.define(hint.atom, vec![(hint.meaning, FormulaId::FALSE)]));
                continue;
            }
            for hint in group {
                match self.cases(hint.atom, false) {
                    Some(cases) => self.define(hint.atom, cases),
                    None => self.give_up(hint.atom),
                }
            }
        }
    }

    /// Resolves the other `atoms`, in whatever order their statements become ready.
    fn search(&mut self, atoms: &[FormulaId]) {
        // When nothing more can be defined an atom is given up: if there is one, the last that was tried in vain.
        let mut stuck =
            atoms.iter().rev().copied().sorted_by_key(|atom| self.agenda.hidden[atom].is_entangled).collect_vec();
        // A solver is asked about the waiting atoms when nothing else is left. An atom with only plain rules can be among them:
        // a rule that says what another atom implies may be one of those.
        let mut waiting = Vec::new();
        loop {
            while let Some((atom, has_waited)) =
                self.agenda.next().map(|atom| (atom, false)).or_else(|| Some((self.agenda.again(&mut waiting)?, true)))
            {
                if let Some(cases) = self.cases(atom, has_waited) {
                    self.define(atom, cases);
                    continue;
                }
                let state = &self.agenda.hidden[&atom];
                if !has_waited && !state.ready.is_empty() {
                    waiting.push(atom);
                    stuck.extend(state.is_entangled.then_some(atom));
                }
            }
            let Some(atom) = stuck.pop() else { break };
            if !self.agenda.hidden[&atom].is_resolved {
                self.give_up(atom);
            }
        }
    }

    /// The cases that define an atom, if its ready statements do. Those that they make needless are struck out.
    fn cases(&mut self, atom: FormulaId, has_waited: bool) -> Option<Vec<Case>> {
        let Reducer { store, solvers, agenda, reduced, is_public } = self;
        let (state, statements) = (&agenda.hidden[&atom], &mut reduced.statements);
        if !state.is_entangled {
            return match has_waited {
                true => determined(store, solvers, atom, &agenda.near(store, state), statements, *is_public),
                false => agenda.plain_definition(store, state, statements),
            };
        }
        if state.deriving.iter().all(|&index| agenda.unresolved[index] == 1)
            && let Some(cases) = implied(store, solvers, atom, &state.deriving, statements, *is_public)
        {
            return Some(cases);
        }
        if !has_waited {
            return None;
        }
        let mut likely = [agenda.near(store, state), state.ready_in_order()].into_iter().dedup();
        likely.find_map(|among| determined(store, solvers, atom, &among, statements, *is_public))
    }
}

/// The atom of a statement `p | not p`.
fn chosen_atom(store: &Store, statement: FormulaId) -> Option<FormulaId> {
    let (Formula::Or, &[atom, denial]) = store.node(statement) else { return None };
    (store.as_atom(atom).is_some() && store.node(denial) == (Formula::Not, &[atom])).then_some(atom)
}

//! Searches for facts under which one program has an answer set whose outputs the other cannot match.
//!
//! Given the inputs and outputs, most private atoms of the right side have one possible value, and one search finds
//! whether some condition for an answer set fails. The atoms that must be guessed split the conditions into independent
//! groups. Those are refined by counterexamples (CEGAR): each time the right side does match a candidate, its guesses
//! become Skolem functions that later candidates must defeat.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::groups::{Group, groups};
use crate::backend::Solvers;
use crate::backend::sat::{Gate, Sweeper};
use crate::logic::{FormulaId, Store};
use crate::solve::stable::{Kind, Program, Search};

/// A search with the gates of its inputs and outputs.
struct Side<'a> {
    search: Search<'a>,
    switches: Vec<Gate>,
    outputs: Vec<Gate>,
}

impl<'a> Side<'a> {
    fn new(store: &'a Store, solvers: &'a Solvers<'a>, program: &'a Program, outputs: &[FormulaId]) -> Side<'a> {
        let mut search = Search::new(store, solvers);
        let switches = search.circuit.inputs(program.switches);
        let instance = search.answer_set(program, &switches);
        Side { outputs: search.gates(instance, outputs), search, switches }
    }

    fn witness(&mut self) -> Witness {
        let [inputs, outputs] =
            [&self.switches, &self.outputs].map(|gates| self.search.solver.values(&self.search.circuit, gates));
        Witness { inputs, outputs }
    }

    fn has(&mut self, Witness { inputs, outputs }: &Witness) -> bool {
        let gates = self.switches.iter().zip(inputs).chain(self.outputs.iter().zip(outputs));
        self.search.solve(&gates.map(|(gate, &value)| gate.with_sign(value)).collect_vec())
    }
}

pub struct Witness {
    pub inputs: Vec<bool>,
    pub outputs: Vec<bool>,
}

pub struct Inclusion<'a> {
    left: Side<'a>,
    program: &'a Program,
    outputs: &'a [FormulaId],
    /// The right side by itself, once a candidate needs it.
    right: Option<Side<'a>>,
    /// The first instance of the right side, which has the atoms that depend on no guess.
    base: usize,
    /// Each with the gate that says it is the one to fail.
    groups: Vec<(Gate, Group)>,
    /// Knows the gates of the left side's atoms.
    sweeper: Sweeper,
    /// The ways in which the first group may fail that have not been ruled out.
    failures: Vec<Gate>,
    /// The values that each atom had in the recent candidates, on the left and on the right.
    history: [Vec<u64>; 2],
    rounds: u32,
}

impl<'a> Inclusion<'a> {
    /// The programs have the same inputs. Only facts for which `admissible` has an answer set count.
    pub fn new(
        store: &'a Store,
        solvers: &'a Solvers<'a>,
        [left, right]: [&'a Program; 2],
        admissible: Option<&'a Program>,
        outputs: &'a [FormulaId],
    ) -> Self {
        let mut side = Side::new(store, solvers, left, outputs);
        admissible.into_iter().for_each(|program| _ = side.search.answer_set(program, &side.switches));
        let base = side.search.instance(right, side.switches.clone());
        let mut is_shared = (0..right.atoms.len()).map(|atom| atom < right.switches).collect_vec();
        for (atom, &gate) in outputs.iter().map(|atom| right.numbers[atom]).zip(&side.outputs) {
            (is_shared[atom], side.search.instances[base].gates[atom]) = (true, gate);
        }
        let groups = groups(store, right, &is_shared)
            .into_iter()
            .map(|group| (side.search.circuit.input(), group))
            .collect_vec();
        let mut sweeper = Sweeper::default();
        side.search.instances[0].gates.iter().for_each(|&gate| sweeper.add(&side.search.circuit, gate));
        let history = [left, right].map(|program| vec![0; program.atoms.len()]);
        let mut inclusion = Inclusion {
            left: side,
            program: right,
            outputs,
            right: None,
            base,
            groups,
            sweeper,
            failures: Vec::new(),
            history,
            rounds: 0,
        };
        let first = &inclusion.left.search.instances[0];
        let namesakes = right
            .atoms
            .iter()
            .map(|atom| left.numbers.get(atom).map_or(Gate::FALSE, |&twin| first.gates[twin]))
            .collect_vec();
        let mut founded = vec![Gate::TRUE; right.atoms.len()];
        (0..inclusion.groups.len()).for_each(|group| inclusion.must_fail(group, base, &namesakes, &mut founded));
        inclusion.left.search.add_inductions(0, base, &is_shared, &founded);
        inclusion.left.search.add_clause(&inclusion.groups.iter().map(|group| group.0).collect_vec());
        inclusion
    }

    /// States that the group, if it is the one, fails with these guesses.
    fn must_fail(&mut self, group: usize, index: usize, guesses: &[Gate], founded: &mut [Gate]) {
        let ((selector, group), search) = (&self.groups[group], &mut self.left.search);
        for component in &group.components {
            search.assign(index, component, &mut |_, atom| guesses[atom]);
            if component.kind == Kind::Plain {
                let gate = &mut search.instances[index].gates[component.atoms[0]];
                *gate = self.sweeper.representative(&search.circuit, *gate, || search.solvers.sat());
            }
            if component.kind == Kind::Least {
                search.complete(index, search.instances[index].rules_of(&component.atoms), &component.atoms);
                search.watched.push((index, component.atoms.clone()));
            }
        }
        let (instance, circuit) = (&mut search.instances[index], &mut search.circuit);
        let mut failures = group.rules.iter().map(|&rule| instance.violated(circuit, rule, &[], &[])).collect_vec();
        for set in &group.loops {
            if let [atom] = set[..] {
                let support = instance.support(circuit, set);
                let support = self.sweeper.representative(circuit, support, || search.solvers.sat());
                founded[atom] = circuit.implies(instance.gates[atom], support);
                failures.push(!founded[atom]);
                continue;
            }
            set.iter().for_each(|&atom| founded[atom] = !circuit.input());
            let there = set.iter().map(|&atom| instance.gates[atom]).collect_vec();
            let here = set.iter().map(|&atom| circuit.and([instance.gates[atom], founded[atom]])).collect_vec();
            let (is_closed, is_smaller) = (instance.is_closed(circuit, set, &here), !circuit.subset(&there, &here));
            search.solver.add_clause(circuit, &[!is_smaller, is_closed]);
            failures.push(is_smaller);
        }
        failures.retain(|&failure| !search.solver.knows(!failure));
        search.add_clause(&[&failures[..], &[!*selector]].concat());
        if *selector == self.groups[0].0 {
            self.failures = failures.into_iter().rev().filter(|&failure| failure != Gate::FALSE).unique().collect();
        }
    }

    /// Tries the failures one by one. Most are refuted by propagation alone, which takes no search through the others.
    fn has_plain_failure(&mut self) -> bool {
        let search = &mut self.left.search;
        if !self.failures.is_empty() {
            search.prove_lemmas();
        }
        while let Some(&failure) = self.failures.last() {
            if search.solve(&search.circuit.conjuncts(failure)) {
                return true;
            }
            self.failures.pop();
        }
        search.assert(!self.groups[0].0);
        false
    }

    /// A difference in which the inputs that have a value here have that value.
    pub fn find(&mut self, fixed: &[Option<bool>]) -> Option<Witness> {
        let assumptions = self
            .left
            .switches
            .iter()
            .zip(fixed)
            .filter_map(|(switch, &value)| Some(switch.with_sign(value?)))
            .collect_vec();
        if assumptions.is_empty() && self.has_plain_failure() {
            return Some(self.left.witness());
        }
        while self.left.search.solve(&assumptions) {
            let (witness, search) = (self.left.witness(), &mut self.left.search);
            let selected = (0..self.groups.len()).filter(|&group| search.value(self.groups[group].0)).collect_vec();
            if selected.contains(&0)
                || !self
                    .right
                    .get_or_insert_with(|| Side::new(search.store, search.solvers, self.program, self.outputs))
                    .has(&witness)
            {
                return Some(witness);
            }
            let guesses = self.skolem_functions();
            let index = self.left.search.instance(self.program, self.left.search.instances[self.base].gates.clone());
            let mut founded = vec![Gate::TRUE; guesses.len()];
            selected.into_iter().for_each(|group| self.must_fail(group, index, &guesses, &mut founded));
            if self.left.search.watched.last().is_none_or(|watch| watch.0 != index) {
                self.left.search.instances.pop();
            }
        }
        None
    }

    /// For each atom of the right side, a gate on the left that has the value that the atom was just found to have.
    /// One that has agreed with it all along is more likely to serve other candidates than a constant is.
    fn skolem_functions(&mut self) -> Vec<Gate> {
        self.rounds += 1;
        let mask = u64::MAX >> (64 - self.rounds.min(64));
        for (history, side) in
            self.history.iter_mut().zip([Some(&mut self.left), self.right.as_mut()].into_iter().flatten())
        {
            let values = side.search.solver.values(&side.search.circuit, &side.search.instances[0].gates);
            history.iter_mut().zip(values).for_each(|(past, value)| *past = *past << 1 | u64::from(value));
        }
        let left = &self.left.search.instances[0];
        let agreeing = left
            .gates
            .iter()
            .zip(&self.history[0])
            .rev()
            .flat_map(|(&gate, &past)| [(past, gate), (!past & mask, !gate)]);
        let agreeing: FxHashMap<u64, Gate> = agreeing.chain([(0, Gate::FALSE), (mask, Gate::TRUE)]).collect();
        let skolem_functions = self.program.atoms.iter().zip(&self.history[1]).map(|(atom, past)| {
            let namesake = left.program.numbers.get(atom).filter(|&&twin| self.history[0][twin] & 1 == past & 1);
            namesake
                .map(|&twin| left.gates[twin])
                .or(agreeing.get(past).copied())
                .unwrap_or(Gate::constant(past & 1 == 1))
        });
        skolem_functions.collect()
    }
}

/// Checks a difference by fresh searches, in which the facts are constants.
pub fn confirm(
    store: &Store,
    solvers: &Solvers,
    programs: [&Program; 2],
    outputs: &[FormulaId],
    witness: &Witness,
) -> bool {
    let has = |program| {
        let mut search = Search::new(store, solvers);
        let instance =
            search.answer_set(program, &witness.inputs.iter().map(|&value| Gate::constant(value)).collect_vec());
        let gates = search
            .gates(instance, outputs)
            .into_iter()
            .zip(&witness.outputs)
            .map(|(gate, &value)| gate.with_sign(value));
        search.solve(&gates.collect_vec())
    };
    has(programs[0]) && !has(programs[1])
}

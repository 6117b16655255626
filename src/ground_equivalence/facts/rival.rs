//! States of a candidate that a program has no answer set to set against it.
//!
//! Given the inputs and outputs, most private atoms of that program have one possible value, and one search finds
//! whether some condition for an answer set fails. The atoms that must be guessed split the conditions into independent
//! groups. Those are refined by counterexamples (CEGAR): each time the program does answer a candidate, its guesses
//! become Skolem functions that later candidates must defeat.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::candidate::{Candidate, Witness};
use super::groups::{Group, groups};
use crate::backend::sat::{Gate, Merger};
use crate::fault::Result;
use crate::logic::{FormulaId, Relation};
use crate::solve::Cost;
use crate::solve::stable::{Kind, Program};
use crate::tuning;

/// The answer sets that count against a candidate.
pub enum Demand<'a> {
    /// Those with its outputs, and if there is a limit, with a cost in that relation to it.
    Matching(&'a [FormulaId], Option<(Relation, Cost)>),
    /// Those of the candidate's own program that cost less.
    Better,
}

pub struct Rival<'a> {
    program: &'a Program,
    outputs: &'a [FormulaId],
    limit: Option<(Relation, Cost)>,
    is_own: bool,
    /// The program by itself, once a candidate needs it.
    alone: Option<Candidate<'a>>,
    /// Its first instance, which has the atoms that depend on no guess.
    base: usize,
    /// Each with the gate that says it is the one to fail.
    groups: Vec<(Gate, Group)>,
    /// Knows the gates of the candidate.
    merger: Merger,
    /// The ways in which the first group may fail that have not been ruled out.
    failures: Vec<Gate>,
    /// The values that each atom had in the recent candidates, and in the answers to them.
    history: [Vec<u64>; 2],
    rounds: u32,
}

impl<'a> Rival<'a> {
    pub fn new(candidate: &mut Candidate<'a>, program: &'a Program, demand: Demand<'a>) -> Rival<'a> {
        let search = &mut candidate.search;
        let (is_own, outputs, limit) = match demand {
            Demand::Matching(outputs, limit) => (false, outputs, limit),
            Demand::Better => (true, &[][..], Some((Relation::Less, search.cost(0)))),
        };
        let merger = Merger::new(&search.circuit, std::iter::empty());
        let base = search.instance(program, candidate.switches.clone());
        let mut is_shared = (0..program.atoms.len()).map(|atom| atom < program.switches).collect_vec();
        for (atom, &gate) in outputs.iter().map(|atom| program.numbers[atom]).zip(&candidate.outputs) {
            (is_shared[atom], search.instances[base].gates[atom]) = (true, gate);
        }
        let is_tuple = |&atom: &FormulaId| limit.is_some() && search.store.priority_and_weight(atom).is_some();
        let tuples = program.atoms.iter().positions(is_tuple).collect_vec();
        let groups = groups(search.store, program, &is_shared, &tuples).into_iter();
        // The candidate itself shows that the groups of its own program can be satisfied, but for their cost.
        let groups = groups
            .map(|group| (if is_own && !group.has_cost { Gate::FALSE } else { search.circuit.input() }, group))
            .collect_vec();
        let history = [search.instances[0].program, program].map(|program| vec![0; program.atoms.len()]);
        let (alone, failures) = (None, Vec::new());
        let mut rival =
            Rival { program, outputs, limit, is_own, alone, base, groups, merger, failures, history, rounds: 0 };
        let (guesses, mut founded) = (candidate.namesakes(0, program), vec![Gate::TRUE; program.atoms.len()]);
        (0..rival.groups.len()).for_each(|group| rival.must_fail(candidate, group, base, &guesses, &mut founded));
        if !is_own {
            candidate.search.add_inductions(0, base, &is_shared, &founded);
        }
        candidate.search.add_clause(&rival.groups.iter().map(|group| group.0).collect_vec());
        rival
    }

    /// States that the group, if it is the one, fails with these guesses.
    fn must_fail(
        &mut self,
        candidate: &mut Candidate,
        number: usize,
        index: usize,
        guesses: &[Gate],
        founded: &mut [Gate],
    ) {
        let ((selector, group), search) = (&self.groups[number], &mut candidate.search);
        for component in &group.components {
            search.assign(index, component, &mut |_, atom| guesses[atom]);
            if component.kind == Kind::Plain {
                let gate = &mut search.instances[index].gates[component.atoms[0]];
                *gate = self.merger.merged(&search.circuit, *gate, false, || search.solvers.small_sat());
            }
            if component.kind == Kind::Least {
                search.complete(index, search.instances[index].rules_of(&component.atoms), &component.atoms);
                search.watched.push((index, component.atoms.clone()));
            }
        }
        let limit = if group.has_cost { self.limit.as_ref() } else { None };
        let too_costly = limit.map(|(relation, limit)| !search.cost(index).is(&mut search.circuit, *relation, limit));
        let (instance, circuit) = (&mut search.instances[index], &mut search.circuit);
        let mut failures = group.rules.iter().map(|&rule| instance.violated(circuit, rule, &[], &[])).collect_vec();
        for set in &group.loops {
            if let [atom] = set[..] {
                let support = instance.support(circuit, set);
                let support = self.merger.merged(circuit, support, false, || search.solvers.small_sat());
                founded[atom] = circuit.implies(instance.gates[atom], support);
                failures.push(!founded[atom]);
                continue;
            }
            set.iter().for_each(|&atom| founded[atom] = !circuit.input());
            let there = set.iter().map(|&atom| instance.gates[atom]).collect_vec();
            let here = set.iter().map(|&atom| circuit.and([instance.gates[atom], founded[atom]])).collect_vec();
            // This is stated outright: under a condition, each guess at one atom would set off all the rules of the set.
            for rule in instance.rules_of(set) {
                let clause =
                    [!instance.violated(circuit, rule, set, &here), instance.violated(circuit, rule, &[], &[])];
                search.solver.add_clause(circuit, &clause);
            }
            failures.push(!circuit.subset(&there, &here));
        }
        failures.extend(too_costly);
        failures.retain(|&failure| !search.solver.knows(!failure));
        search.add_clause(&[&failures[..], &[!*selector]].concat());
        if number == 0 {
            self.failures = failures.into_iter().rev().filter(|&failure| failure != Gate::FALSE).unique().collect();
        }
    }

    /// Tries the failures one by one. Most are refuted by propagation alone, which takes no search through the others.
    pub fn has_plain_failure(&mut self, candidate: &mut Candidate) -> Result<bool> {
        let search = &mut candidate.search;
        search.prove_lemmas(!self.failures.is_empty());
        while let Some(&failure) = self.failures.last() {
            if search.solve(&search.circuit.conjuncts(failure))? {
                return Ok(true);
            }
            self.failures.pop();
        }
        search.assert(!self.groups[0].0);
        Ok(false)
    }

    /// Whether the program has an answer set that counts against the last candidate. If so, the candidates that it would
    /// answer in the same way are ruled out.
    pub fn answers(&mut self, candidate: &mut Candidate<'a>, witness: &Witness) -> Result<bool> {
        let search = &mut candidate.search;
        let selected = (0..self.groups.len()).filter(|&group| search.value(self.groups[group].0)).collect_vec();
        if selected.contains(&0) {
            return Ok(false);
        }
        let alone =
            self.alone.get_or_insert_with(|| Candidate::new(search.store, search.solvers, self.program, self.outputs));
        let mut assumptions = alone.like(witness);
        if let Some((relation, limit)) = &self.limit {
            let limit = Cost::constant(&search.sums(limit));
            assumptions.push(alone.search.cost(0).is(&mut alone.search.circuit, *relation, &limit));
        }
        if !alone.search.solve(&assumptions)? {
            return Ok(false);
        }
        let guesses =
            if self.is_own { nearest(candidate, alone, &assumptions)? } else { self.skolem_functions(candidate) };
        self.rule_out(candidate, &selected, &guesses);
        Ok(true)
    }

    /// Rules out the candidates that the program answers by guessing as another instance of the search does.
    pub fn imitate(&mut self, candidate: &mut Candidate<'a>, instance: usize) {
        let guessing = (1..self.groups.len()).filter(|&group| self.groups[group].0 != Gate::FALSE).collect_vec();
        let guesses = candidate.namesakes(instance, self.program);
        self.rule_out(candidate, &guessing, &guesses);
    }

    fn rule_out(&mut self, candidate: &mut Candidate<'a>, groups: &[usize], guesses: &[Gate]) {
        let index = candidate.search.instance(self.program, candidate.search.instances[self.base].gates.clone());
        let mut founded = vec![Gate::TRUE; guesses.len()];
        groups.iter().for_each(|&group| self.must_fail(candidate, group, index, guesses, &mut founded));
        if candidate.search.watched.last().is_none_or(|watch| watch.0 != index) {
            candidate.search.instances.pop();
        }
    }

    /// For each atom of the program, a gate of the candidate that has the value that the atom was just found to have.
    /// One that has agreed with it all along is more likely to serve other candidates than a constant is.
    fn skolem_functions(&mut self, candidate: &mut Candidate<'a>) -> Vec<Gate> {
        self.rounds += 1;
        let mask = u64::MAX >> (64 - self.rounds.min(64));
        for (history, side) in
            self.history.iter_mut().zip([Some(&mut *candidate), self.alone.as_mut()].into_iter().flatten())
        {
            let values = side.search.solver.values(&side.search.circuit, &side.search.instances[0].gates);
            history.iter_mut().zip(values).for_each(|(past, value)| *past = *past << 1 | u64::from(value));
        }
        let left = &candidate.search.instances[0];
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

/// Guesses for the candidate's own program that satisfy the assumptions, and change few of the candidate's. As a move of
/// local search does, such a change improves many other candidates too.
fn nearest(candidate: &mut Candidate, alone: &mut Candidate, assumptions: &[Gate]) -> Result<Vec<Gate>> {
    let [ours, theirs] = [&*candidate, &*alone].map(|side| side.search.instances[0].gates.clone());
    let values = candidate.search.solver.values(&candidate.search.circuit, &ours);
    let guesses = theirs.iter().zip(&values).skip(alone.switches.len());
    let mut kept = guesses
        .filter(|(gate, _)| alone.search.circuit.is_input(**gate))
        .map(|(gate, &value)| gate.with_sign(value))
        .filter(|gate| !assumptions.contains(gate))
        .unique()
        .collect_vec();
    for round in 0.. {
        if alone.search.solve(&[assumptions, &kept].concat())? || kept.is_empty() {
            break;
        }
        let mut core = alone.search.solver.core();
        core.retain(|gate| kept.contains(gate));
        core.truncate(if round < tuning::NEAR_GUESSES { 1 } else { usize::MAX });
        kept.retain(|gate| !core.is_empty() && !core.contains(gate));
    }
    let found = alone.search.solver.values(&alone.search.circuit, &theirs);
    let guesses = itertools::izip!(ours, values, found);
    Ok(guesses.map(|(gate, old, new)| if old == new { gate } else { Gate::constant(new) }).collect())
}

//! A program with a gate for each atom, and what can be said of it in a circuit.

use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::program::Program;
use crate::backend::sat::{Circuit, Gate};
use crate::ground::Node;
use crate::logic::{Formula, FormulaId, Store};
use crate::stack::deep;

/// A monotone formula as a gate. `leaf` gives the gates of its atoms and negations.
pub fn monotone(
    store: &Store,
    circuit: &mut Circuit,
    formula: FormulaId,
    leaf: &mut dyn FnMut(&mut Circuit, FormulaId) -> Gate,
) -> Gate {
    let (kind, parts) = store.node(formula);
    if matches!(kind, Formula::Atom(_) | Formula::Not) {
        return leaf(circuit, formula);
    }
    let gates: SmallVec<[Gate; 8]> = deep(|| parts.iter().map(|&part| monotone(store, circuit, part, leaf)).collect());
    connect(store, circuit, formula, &gates)
}

/// A connective in classical logic.
fn connect(store: &Store, circuit: &mut Circuit, formula: FormulaId, gates: &[Gate]) -> Gate {
    match Node::of(store, formula) {
        Node::And(_) => circuit.and(gates.iter().copied()),
        Node::Or(_) | Node::Atom => circuit.or(gates.iter().copied()),
        Node::Not(_) => !gates[0],
        Node::Implies(..) => circuit.implies(gates[0], gates[1]),
        Node::AtLeast(tuple) => {
            let (bound, weights) = store.weights(tuple);
            circuit.at_least(bound, weights.into_iter().zip(gates.iter().copied()))
        }
    }
}

pub struct Instance<'a> {
    pub store: &'a Store,
    pub program: &'a Program,
    pub gates: Vec<Gate>,
    done: FxHashMap<FormulaId, Gate>,
    /// For the rules with wide heads: whether another atom of the head holds.
    others: FxHashMap<usize, Vec<Gate>>,
}

impl<'a> Instance<'a> {
    pub fn new(store: &'a Store, program: &'a Program, mut gates: Vec<Gate>) -> Instance<'a> {
        gates.resize(program.atoms.len(), Gate::FALSE);
        Instance { store, program, gates, done: FxHashMap::default(), others: FxHashMap::default() }
    }

    /// The classical value of a formula whose atoms have their gates.
    pub fn there(&mut self, circuit: &mut Circuit, formula: FormulaId) -> Gate {
        let (kind, parts) = self.store.node(formula);
        if let Formula::Atom(_) = kind {
            return self.gates[self.program.numbers[&formula]];
        }
        let is_costly = self.store.depth(formula) > 2 || parts.len() > 8;
        if is_costly && let Some(&known) = self.done.get(&formula) {
            return known;
        }
        let gates: SmallVec<[Gate; 8]> = deep(|| parts.iter().map(|&part| self.there(circuit, part)).collect());
        let gate = connect(self.store, circuit, formula, &gates);
        if is_costly {
            self.done.insert(formula, gate);
        }
        gate
    }

    /// A rule's body, where the sorted atoms of `set` have the gates `here`.
    fn body(&mut self, circuit: &mut Circuit, rule: usize, set: &[usize], here: &dyn Fn(usize) -> Gate) -> Gate {
        let (program, rule) = (self.program, &self.program.rules[rule]);
        if !rule.positive.iter().any(|&atom| set.binary_search(&(atom as usize)).is_ok()) {
            return self.there(circuit, rule.body);
        }
        monotone(self.store, circuit, rule.body, &mut |circuit, leaf| {
            let place = program.numbers.get(&leaf).and_then(|atom| set.binary_search(atom).ok());
            place.map_or_else(|| self.there(circuit, leaf), here)
        })
    }

    /// The rule's body holds and its head does not, where the atoms of `set` have the gates `here`.
    pub fn violated(&mut self, circuit: &mut Circuit, rule: usize, set: &[usize], here: &[Gate]) -> Gate {
        let body = self.body(circuit, rule, set, &|place| here[place]);
        let head = self.program.rules[rule]
            .head
            .iter()
            .map(|atom| !set.binary_search(atom).map_or(self.gates[*atom], |place| here[place]));
        circuit.and(head.chain([body]))
    }

    pub fn rules_of(&self, set: &[usize]) -> Vec<usize> {
        set.iter().flat_map(|&atom| &self.program.deriving[atom]).copied().sorted_unstable().dedup().collect()
    }

    /// Some rule derives an atom of `set` without the help of any.
    pub fn support(&mut self, circuit: &mut Circuit, set: &[usize]) -> Gate {
        let mut supports = Vec::new();
        for rule in self.rules_of(set) {
            let head = &self.program.rules[rule].head;
            let others = match set {
                [atom] if head.len() > 8 => {
                    let gates = || head.iter().map(|&atom| self.gates[atom]).collect_vec();
                    self.others.entry(rule).or_insert_with(|| circuit.others(&gates()))
                        [head.partition_point(|other| other < atom)]
                }
                _ => circuit
                    .or(head.iter().filter(|atom| set.binary_search(atom).is_err()).map(|&atom| self.gates[atom])),
            };
            let body = self.body(circuit, rule, set, &|_| Gate::FALSE);
            supports.push(circuit.and([body, !others]));
        }
        circuit.or(supports)
    }
}

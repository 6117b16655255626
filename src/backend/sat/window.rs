//! A solver that sees a circuit only near some gates. What it refutes is refuted, at a cost that the rest does not raise.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Circuit, Gate, Solver};

/// Where a large circuit falls into small parts.
#[derive(Default)]
pub struct Cuts {
    pub nodes: FxHashSet<Gate>,
    /// For some nodes, a gate of the node and one that it implies. A window that ends at the node could not tell.
    pub implications: FxHashMap<Gate, [Gate; 2]>,
}

pub struct Window {
    pub solver: Solver,
    seen: FxHashSet<Gate>,
    /// The nodes that are variables without a definition, though they have operands.
    closed: Vec<Gate>,
}

impl Window {
    pub fn new(solver: Solver) -> Window {
        Window { solver, seen: FxHashSet::default(), closed: Vec::new() }
    }

    pub fn size(&self) -> usize {
        self.seen.len()
    }

    /// Takes in the gates and what is below them down to the cuts, the nearest first, as long as it has fewer than `most`.
    pub fn reach(&mut self, circuit: &Circuit, cuts: &Cuts, gates: &[Gate], most: usize) {
        let mut pending = Vec::new();
        gates.iter().for_each(|&gate| self.meet(cuts, gate, &mut pending));
        self.descend(circuit, cuts, pending, most);
    }

    fn descend(&mut self, circuit: &Circuit, cuts: &Cuts, mut pending: Vec<Gate>, most: usize) {
        let mut next = 0;
        while let Some(&node) = pending.get(next) {
            next += 1;
            if circuit.is_input(node) {
                continue;
            }
            match cuts.nodes.contains(&node) || self.size() > most {
                true => self.closed.push(node),
                false => self.open(circuit, cuts, node, &mut pending),
            }
        }
    }

    fn meet(&mut self, cuts: &Cuts, gate: Gate, pending: &mut Vec<Gate>) {
        let node = gate.unsigned();
        if self.seen.insert(node) {
            self.solver.declare(node);
            pending.push(node);
            if let Some(&[stronger, weaker]) = cuts.implications.get(&node).filter(|_| cuts.nodes.contains(&node)) {
                self.solver.imply(stronger, weaker);
                if self.seen.insert(weaker.unsigned()) {
                    pending.push(weaker.unsigned());
                }
            }
        }
    }

    fn open(&mut self, circuit: &Circuit, cuts: &Cuts, node: Gate, pending: &mut Vec<Gate>) {
        circuit.operands(node).iter().for_each(|&operand| self.meet(cuts, operand, pending));
        self.solver.define(circuit, node);
    }

    /// Goes below the cuts until it is twice as large. Returns false if it has all of the circuit, or `most` nodes.
    fn widen(&mut self, circuit: &Circuit, cuts: &Cuts, most: usize) -> bool {
        let (can_grow, aim) = (!self.closed.is_empty() && self.size() < most, (2 * self.size()).min(most));
        while !self.closed.is_empty() && self.size() < aim {
            let mut below = Vec::new();
            for node in std::mem::take(&mut self.closed) {
                self.open(circuit, cuts, node, &mut below);
            }
            self.descend(circuit, cuts, below, most);
        }
        can_grow
    }

    /// Whether the assumptions, which it has reached, are refuted before it has `most` nodes.
    pub fn refutes(&mut self, circuit: &Circuit, cuts: &Cuts, assumptions: &[Gate], most: usize) -> bool {
        while !self.solver.refutes(circuit, assumptions) {
            if !self.widen(circuit, cuts, most) {
                return false;
            }
        }
        true
    }
}

//! Circuits of n-ary `and` gates with negation on the wires. Equal gates are one gate.

use smallvec::SmallVec;

use crate::arena::Arena;
use crate::budget::Budget;

/// A node of a circuit, or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Gate(u32);

impl Gate {
    pub const TRUE: Gate = Gate(0);
    pub const FALSE: Gate = Gate(1);

    pub fn constant(value: bool) -> Gate {
        Gate::TRUE.with_sign(value)
    }

    /// The gate itself if `positive`, else its negation.
    pub fn with_sign(self, positive: bool) -> Gate {
        Gate(self.0 ^ u32::from(!positive))
    }

    pub fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    pub fn unsigned(self) -> Gate {
        Gate(self.0 & !1)
    }
}

impl std::ops::Not for Gate {
    type Output = Gate;

    fn not(self) -> Gate {
        self.with_sign(false)
    }
}

impl From<Gate> for usize {
    fn from(gate: Gate) -> usize {
        (gate.0 >> 1) as usize
    }
}

pub struct Circuit {
    /// An input has a number of its own as its kind; an `and` has 0.
    nodes: Arena<u32, Gate, bool>,
    budget: Budget,
}

impl Circuit {
    pub fn new(budget: &Budget) -> Circuit {
        let mut nodes = Arena::default();
        nodes.intern(0, &[], false);
        Circuit { nodes, budget: budget.clone() }
    }

    pub fn input(&mut self) -> Gate {
        Gate(self.nodes.intern(self.nodes.len() as u32, &[], false) << 1)
    }

    pub fn inputs(&mut self, count: usize) -> Vec<Gate> {
        (0..count).map(|_| self.input()).collect()
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// The nodes from the one with this number on, each after its operands.
    pub fn nodes(&self, first: usize) -> impl Iterator<Item = Gate> + use<> {
        (first..self.len()).map(|number| Gate((number as u32) << 1))
    }

    pub fn depth(&self, gate: Gate) -> u32 {
        self.nodes.depth(gate.into())
    }

    pub fn is_input(&self, gate: Gate) -> bool {
        self.nodes.kind(gate.into()) != 0
    }

    /// What the gate's node is the conjunction of.
    pub fn operands(&self, gate: Gate) -> &[Gate] {
        self.nodes.children(gate.into())
    }

    /// Gates whose conjunction is this one. They are better assumptions than the gate itself, whose refutation would
    /// teach the solver a fact: each new fact makes it go through all its clauses.
    pub fn conjuncts(&self, gate: Gate) -> Vec<Gate> {
        if gate.is_positive() && !self.is_input(gate) { self.operands(gate).to_vec() } else { vec![gate] }
    }

    pub fn and(&mut self, operands: impl IntoIterator<Item = Gate>) -> Gate {
        let mut operands: SmallVec<[Gate; 8]> = operands.into_iter().filter(|&gate| gate != Gate::TRUE).collect();
        self.budget.check();
        operands.sort_unstable();
        operands.dedup();
        match operands[..] {
            [Gate::FALSE, ..] => Gate::FALSE,
            [only] => only,
            _ if operands.windows(2).any(|pair| pair[0] == !pair[1]) => Gate::FALSE,
            _ => Gate(self.nodes.intern(0, &operands, false) << 1),
        }
    }

    pub fn or(&mut self, operands: impl IntoIterator<Item = Gate>) -> Gate {
        !self.and(operands.into_iter().map(|gate| !gate))
    }

    pub fn implies(&mut self, antecedent: Gate, consequent: Gate) -> Gate {
        self.or([!antecedent, consequent])
    }

    pub fn iff(&mut self, left: Gate, right: Gate) -> Gate {
        let both = [self.implies(left, right), self.implies(right, left)];
        self.and(both)
    }

    /// Each of `smaller` implies its partner in `larger`.
    pub fn subset(&mut self, smaller: &[Gate], larger: &[Gate]) -> Gate {
        let each: Vec<_> = smaller.iter().zip(larger).map(|(&small, &large)| self.implies(small, large)).collect();
        self.and(each)
    }

    pub fn proper_subset(&mut self, smaller: &[Gate], larger: &[Gate]) -> Gate {
        let both = [self.subset(smaller, larger), !self.subset(larger, smaller)];
        self.and(both)
    }

    /// For each operand, the disjunction of all the others, in a linear number of gates.
    pub fn others(&mut self, operands: &[Gate]) -> Vec<Gate> {
        let mut others = vec![Gate::FALSE; operands.len()];
        for index in 1..operands.len() {
            others[index] = self.or([others[index - 1], operands[index - 1]]);
        }
        let mut after = Gate::FALSE;
        for index in (1..operands.len()).rev() {
            after = self.or([after, operands[index]]);
            others[index - 1] = self.or([others[index - 1], after]);
        }
        others
    }

    /// The nodes that `roots` depend on and that are not `known`, each after its operands.
    pub fn cone(&self, roots: &[Gate], known: impl Fn(Gate) -> bool) -> Vec<Gate> {
        let mut seen = rustc_hash::FxHashSet::default();
        let mut pending: Vec<Gate> = roots.iter().map(|root| root.unsigned()).filter(|&root| !known(root)).collect();
        let mut cone = Vec::new();
        while let Some(gate) = pending.pop() {
            self.budget.check();
            if seen.insert(gate) {
                cone.push(gate);
                pending
                    .extend(self.operands(gate).iter().map(|operand| operand.unsigned()).filter(|&gate| !known(gate)));
            }
        }
        cone.sort_unstable();
        cone
    }
}

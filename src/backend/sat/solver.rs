//! An incremental solver for the gates of a circuit, on varisat. Only the gates that are asked about get clauses.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use varisat::{ExtendFormula, Lit};

use super::{Circuit, Gate};

pub struct Solver {
    inner: varisat::Solver<'static>,
    variables: FxHashMap<Gate, Lit>,
    /// The gate of each variable.
    gates: Vec<Gate>,
    asserted: FxHashSet<Gate>,
    /// The last model, by variable.
    model: Vec<bool>,
    /// Values under the last model of gates that it does not hold.
    derived: FxHashMap<Gate, bool>,
}

impl Solver {
    /// A solver outside any budget, for work that is limited by its size. Questions get theirs from `Solvers`.
    pub fn varisat() -> Solver {
        let (inner, variables, gates, asserted, model, derived) = Default::default();
        Solver { inner, variables, gates, asserted, model, derived }
    }

    fn literal(&self, gate: Gate) -> Lit {
        self.variables[&gate.unsigned()] ^ !gate.is_positive()
    }

    fn encode(&mut self, circuit: &Circuit, roots: &[Gate]) -> SmallVec<[Lit; 8]> {
        let mut long = Vec::new();
        for gate in circuit.cone(roots, |gate| self.variables.contains_key(&gate)) {
            let output = self.inner.new_lit();
            self.variables.insert(gate, output);
            self.gates.push(gate);
            if !circuit.is_input(gate) {
                long.clear();
                long.push(output);
                for &operand in circuit.operands(gate) {
                    let operand = self.literal(operand);
                    self.inner.add_clause(&[!output, operand]);
                    long.push(!operand);
                }
                self.inner.add_clause(&long);
            }
        }
        roots.iter().map(|&gate| self.literal(gate)).collect()
    }

    pub fn add_clause(&mut self, circuit: &Circuit, clause: &[Gate]) {
        if !clause.contains(&Gate::TRUE) {
            let literals = self.encode(circuit, clause);
            self.inner.add_clause(&literals);
        }
    }

    pub fn assert(&mut self, circuit: &Circuit, gate: Gate) {
        let mut pending = SmallVec::<[Gate; 8]>::from_slice(&[gate]);
        while let Some(gate) = pending.pop() {
            if !self.asserted.insert(gate) {
                continue;
            }
            if circuit.is_input(gate) || self.variables.contains_key(&gate.unsigned()) {
                self.add_clause(circuit, &[gate]);
            } else if gate.is_positive() {
                pending.extend(circuit.operands(gate).iter().rev().copied());
            } else {
                let clause: SmallVec<[Gate; 8]> = circuit.operands(gate).iter().map(|&operand| !operand).collect();
                self.add_clause(circuit, &clause);
            }
        }
    }

    /// Whether this very gate was asserted.
    pub fn knows(&self, gate: Gate) -> bool {
        gate == Gate::TRUE || self.asserted.contains(&gate)
    }

    /// Whether there is a model under the assumptions. The model is not kept.
    pub fn is_satisfiable(&mut self, circuit: &Circuit, assumptions: &[Gate]) -> bool {
        let assumptions = self.encode(circuit, assumptions);
        self.inner.assume(&assumptions);
        // Its errors come only from writing or checking a proof, and none is asked for.
        self.inner.solve().expect("varisat fails only on proofs")
    }

    pub fn solve(&mut self, circuit: &Circuit, assumptions: &[Gate]) -> bool {
        let satisfiable = self.is_satisfiable(circuit, assumptions);
        if satisfiable {
            self.derived.clear();
            self.model.clear();
            self.model.resize(self.gates.len(), false);
            for literal in self.inner.model().into_iter().flatten() {
                self.model[literal.index()] = literal.is_positive();
            }
        }
        satisfiable
    }

    fn in_model(&self, node: Gate) -> Option<bool> {
        let held = self.variables.get(&node).and_then(|literal| self.model.get(literal.index()));
        held.or_else(|| self.derived.get(&node)).copied()
    }

    /// The value of any gate in the last model. Inputs that the solver had not seen are false.
    pub fn value(&mut self, circuit: &Circuit, gate: Gate) -> bool {
        let holds = |solver: &Solver, gate: Gate| solver.in_model(gate.unsigned()) == Some(gate.is_positive());
        if let Some(value) = self.in_model(gate.unsigned()) {
            return value == gate.is_positive();
        }
        for node in circuit.cone(&[gate], |node| self.in_model(node).is_some()) {
            let value = !circuit.is_input(node) && circuit.operands(node).iter().all(|&operand| holds(self, operand));
            self.derived.insert(node, value);
        }
        holds(self, gate)
    }

    pub fn values(&mut self, circuit: &Circuit, gates: &[Gate]) -> Vec<bool> {
        gates.iter().map(|&gate| self.value(circuit, gate)).collect()
    }

    /// The gates, each with the sign that makes it true in the last model.
    pub fn signed(&mut self, circuit: &Circuit, gates: &[Gate]) -> Vec<Gate> {
        gates.iter().map(|&gate| gate.with_sign(self.value(circuit, gate))).collect()
    }

    /// Assumptions that are enough to refute the last call.
    pub fn core(&self) -> Vec<Gate> {
        let core = self.inner.failed_core().unwrap_or_default();
        core.iter().map(|literal| self.gates[literal.index()].with_sign(literal.is_positive())).collect()
    }
}

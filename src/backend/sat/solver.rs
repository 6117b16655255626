//! An incremental solver for the gates of a circuit. Only the gates that are asked about get clauses.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::engine::Engine;
use super::{Circuit, Gate};
use crate::budget::{Budget, OutOfSteps};

pub struct Solver {
    engine: Engine,
    budget: Budget,
    variables: FxHashMap<Gate, i32>,
    /// The gate of each variable.
    gates: Vec<Gate>,
    asserted: FxHashSet<Gate>,
    assumptions: SmallVec<[i32; 8]>,
    /// The last model, by variable.
    model: Vec<bool>,
    /// Values under the last model of gates that it does not hold.
    derived: FxHashMap<Gate, bool>,
}

impl Solver {
    /// The solver for work that is limited by its size. It starts fast, and its models are the same in every build.
    pub fn varisat(budget: &Budget) -> Solver {
        Solver::on(Engine::varisat(budget), budget)
    }

    /// The solver for a search. Questions get theirs from `Solvers`.
    pub(in crate::backend) fn strongest(budget: &Budget) -> Solver {
        Solver::on(Engine::strongest(budget), budget)
    }

    fn on(engine: Engine, budget: &Budget) -> Solver {
        let (variables, gates, asserted, assumptions, model, derived) = Default::default();
        Solver { engine, budget: budget.clone(), variables, gates, asserted, assumptions, model, derived }
    }

    fn literal(&self, gate: Gate) -> i32 {
        self.budget.check();
        let variable = self.variables[&gate.unsigned()];
        if gate.is_positive() { variable } else { -variable }
    }

    /// Gives a node a variable, and no clauses.
    pub(super) fn declare(&mut self, node: Gate) {
        self.variables.entry(node).or_insert_with(|| {
            self.engine.add_variable();
            self.gates.push(node);
            self.gates.len() as i32
        });
    }

    /// Ties a node to its operands. All have variables.
    pub(super) fn define(&mut self, circuit: &Circuit, node: Gate) {
        let output = self.literal(node);
        let mut long = SmallVec::<[i32; 16]>::from_slice(&[output]);
        for &operand in circuit.operands(node) {
            let operand = self.literal(operand);
            self.engine.add_clause(&[-output, operand]);
            long.push(-operand);
        }
        self.engine.add_clause(&long);
    }

    /// States an implication, without looking below its gates.
    pub(super) fn imply(&mut self, stronger: Gate, weaker: Gate) {
        [stronger, weaker].into_iter().for_each(|gate| self.declare(gate.unsigned()));
        self.engine.add_clause(&[-self.literal(stronger), self.literal(weaker)]);
    }

    fn encode(&mut self, circuit: &Circuit, roots: &[Gate]) -> SmallVec<[i32; 8]> {
        for node in circuit.cone(roots, |gate| self.variables.contains_key(&gate)) {
            self.declare(node);
            if !circuit.is_input(node) {
                self.define(circuit, node);
            }
        }
        roots.iter().map(|&gate| self.literal(gate)).collect()
    }

    pub fn add_clause(&mut self, circuit: &Circuit, clause: &[Gate]) {
        if !clause.contains(&Gate::TRUE) {
            let literals = self.encode(circuit, clause);
            self.engine.add_clause(&literals);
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

    fn decide(&mut self, circuit: &Circuit, assumptions: &[Gate]) -> Result<bool, OutOfSteps> {
        self.assumptions = self.encode(circuit, assumptions);
        self.engine.solve(&self.assumptions, &self.budget)
    }

    /// Whether it is proved that there is no model under the assumptions. Without steps left nothing is.
    pub fn refutes(&mut self, circuit: &Circuit, assumptions: &[Gate]) -> bool {
        self.decide(circuit, assumptions) == Ok(false)
    }

    /// Whether there is a model under the assumptions. It is kept.
    pub fn solve(&mut self, circuit: &Circuit, assumptions: &[Gate]) -> Result<bool, OutOfSteps> {
        let satisfiable = self.decide(circuit, assumptions)?;
        if satisfiable {
            self.budget.spend(self.gates.len() / 1000)?;
            self.derived.clear();
            self.model.clear();
            self.model.resize(self.gates.len(), false);
            self.engine.read_model(&mut self.model);
        }
        Ok(satisfiable)
    }

    fn in_model(&self, node: Gate) -> Option<bool> {
        let held = self.variables.get(&node).and_then(|&variable| self.model.get(variable as usize - 1));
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
        let core = self.engine.core(&self.assumptions);
        core.into_iter().map(|literal| self.gates[literal.unsigned_abs() as usize - 1].with_sign(literal > 0)).collect()
    }
}

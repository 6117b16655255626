//! The answer sets of one program under any facts, as a SAT problem.

use itertools::Itertools;

use crate::backend::Solvers;
use crate::backend::sat::Gate;
use crate::logic::{FormulaId, Store};
use crate::solve::Sums;
use crate::solve::stable::{Program, Search};

/// Facts, and what an answer set with them shows and costs.
pub struct Witness {
    pub inputs: Vec<bool>,
    pub outputs: Vec<bool>,
    pub sums: Sums,
}

/// A search whose first instance is an answer set, with the gates of its inputs and outputs.
pub struct Candidate<'a> {
    pub search: Search<'a>,
    pub switches: Vec<Gate>,
    pub outputs: Vec<Gate>,
}

impl<'a> Candidate<'a> {
    pub fn new(store: &'a Store, solvers: &'a Solvers<'a>, program: &'a Program, outputs: &[FormulaId]) -> Self {
        let mut search = Search::new(store, solvers);
        let switches = search.circuit.inputs(program.switches);
        let instance = search.answer_set(program, &switches);
        Candidate { outputs: search.gates(instance, outputs), search, switches }
    }

    /// What the last model says.
    pub fn witness(&mut self) -> Witness {
        let [inputs, outputs] =
            [&self.switches, &self.outputs].map(|gates| self.search.solver.values(&self.search.circuit, gates));
        Witness { inputs, outputs, sums: self.search.sums(&self.search.cost(0)) }
    }

    /// The assumptions under which a model has the inputs and the outputs of the witness.
    pub fn like(&self, Witness { inputs, outputs, .. }: &Witness) -> Vec<Gate> {
        let gates = self.switches.iter().zip(inputs).chain(self.outputs.iter().zip(outputs));
        gates.map(|(gate, &value)| gate.with_sign(value)).collect_vec()
    }

    /// For each atom of a program, the gate that it has in an instance of this search; false if it has none.
    pub fn namesakes(&self, instance: usize, program: &Program) -> Vec<Gate> {
        let instance = &self.search.instances[instance];
        let gate = |atom| instance.program.numbers.get(atom).map_or(Gate::FALSE, |&twin| instance.gates[twin]);
        program.atoms.iter().map(gate).collect()
    }
}

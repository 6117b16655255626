//! Entailment over many atoms, by one incremental solver with a selector for each rule.

use itertools::Itertools;

use super::entailment::Entailment;
use super::{Cell, Clause, Entry, Values};
use crate::backend::sat::{Circuit, Gate, Solver};
use crate::budget::Budget;

pub struct Search {
    circuit: Circuit,
    solver: Solver,
    here: Vec<Gate>,
    there: Vec<Gate>,
    /// Selects the rules as they were given.
    original: Gate,
}

impl Search {
    pub fn new(atoms: usize, exclusions: &[(usize, usize)], entries: &[Entry], budget: &Budget) -> Search {
        let mut circuit = Circuit::new(budget);
        let (here, there, original) = (circuit.inputs(atoms), circuit.inputs(atoms), circuit.input());
        let mut solver = Solver::varisat(budget);
        here.iter().zip(&there).for_each(|(&here, &there)| solver.add_clause(&circuit, &[!here, there]));
        exclusions.iter().for_each(|&(p, q)| solver.add_clause(&circuit, &[!there[p], !there[q]]));
        let mut search = Search { circuit, solver, here, there, original };
        entries.iter().for_each(|entry| search.add_rule(original, &entry.clause));
        search
    }

    /// The assumptions that falsify a cell's literals.
    fn falsify(&self, cell: Cell) -> impl Iterator<Item = Gate> + use<> {
        let (here, there) = (self.here[cell.atom()], self.there[cell.atom()]);
        let (first, second) = match cell.values() {
            Values::HEAD => (!here, None),
            Values::BODY => (here, None),
            Values::BODY_NOT => (!there, None),
            Values::HEAD_NOT => (there, None),
            _ => (there, Some(!here)),
        };
        [first].into_iter().chain(second)
    }

    fn box_of(&self, clause: &Clause) -> Vec<Gate> {
        clause.0.iter().flat_map(|&cell| self.falsify(cell)).collect()
    }

    /// A rule is its clause in both worlds.
    fn add_rule(&mut self, selector: Gate, clause: &Clause) {
        for reading in [Some(clause.clone()), clause.there()].into_iter().flatten() {
            let literals = self.box_of(&reading).into_iter().chain([selector]).map(|gate| !gate).collect_vec();
            self.solver.add_clause(&self.circuit, &literals);
        }
    }
}

impl Entailment for Search {
    fn entailed(&mut self, clause: Clause) -> Option<Clause> {
        let assumptions = [vec![self.original], self.box_of(&clause)].concat();
        if !self.solver.refutes(&self.circuit, &assumptions) {
            return None;
        }
        let core = self.solver.core();
        Some(Clause(clause.0.into_iter().filter(|&cell| self.falsify(cell).any(|gate| core.contains(&gate))).collect()))
    }

    fn redundant(&mut self, entries: &[Entry], order: &[usize]) -> Vec<bool> {
        let selectors = self.circuit.inputs(order.len());
        order.iter().zip(&selectors).for_each(|(&index, &selector)| self.add_rule(selector, &entries[index].clause));
        entries.iter().filter(|entry| entry.fixed).for_each(|entry| self.add_rule(Gate::TRUE, &entry.clause));
        self.solver.assert(&self.circuit, !self.original);
        let mut redundant = vec![false; entries.len()];
        for (position, &index) in order.iter().enumerate() {
            let assumptions = [&self.box_of(&entries[index].clause), &selectors[position + 1..]].concat();
            redundant[index] = self.solver.refutes(&self.circuit, &assumptions);
            self.solver.assert(&self.circuit, selectors[position].with_sign(!redundant[index]));
        }
        redundant
    }
}

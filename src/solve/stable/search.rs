//! A SAT problem about answer sets. Completion is stated at once, and loop formulas when a model breaks them.

use itertools::Itertools;

use super::instance::Instance;
use super::plan::{Component, Kind};
use super::program::Program;
use crate::backend::Solvers;
use crate::backend::sat::{Circuit, Gate, Solver};
use crate::fault::Result;
use crate::logic::{FormulaId, Store};

/// The claims hold unless one of the steps, each a rule that loses some property, does.
pub struct Lemma {
    pub steps: Vec<Gate>,
    /// Each says that an atom has the property if it is true.
    pub claims: Vec<Gate>,
}

pub struct Search<'a> {
    pub store: &'a Store,
    pub solvers: &'a Solvers<'a>,
    pub circuit: Circuit,
    pub solver: Solver,
    pub instances: Vec<Instance<'a>>,
    /// The sets of atoms, each of an instance, in which no part may be unfounded.
    pub watched: Vec<(usize, Vec<usize>)>,
    /// For each property, the lemmas that have not been stated.
    pub lemmas: Vec<Vec<Lemma>>,
}

impl<'a> Search<'a> {
    pub fn new(store: &'a Store, solvers: &'a Solvers<'a>) -> Search<'a> {
        Search {
            store,
            solvers,
            circuit: solvers.circuit(),
            solver: solvers.sat(),
            instances: Vec::new(),
            watched: Vec::new(),
            lemmas: Vec::new(),
        }
    }

    pub fn add_clause(&mut self, clause: &[Gate]) {
        self.solver.add_clause(&self.circuit, clause);
    }

    pub fn assert(&mut self, gate: Gate) {
        self.solver.assert(&self.circuit, gate);
    }

    pub fn value(&mut self, gate: Gate) -> bool {
        self.solver.value(&self.circuit, gate)
    }

    pub fn signed(&mut self, gates: &[Gate]) -> Vec<Gate> {
        self.solver.signed(&self.circuit, gates)
    }

    pub fn gates(&self, instance: usize, atoms: &[FormulaId]) -> Vec<Gate> {
        let instance = &self.instances[instance];
        atoms.iter().map(|atom| instance.gates[instance.program.numbers[atom]]).collect()
    }

    pub fn instance(&mut self, program: &'a Program, gates: Vec<Gate>) -> usize {
        self.instances.push(Instance::new(self.store, program, gates));
        self.instances.len() - 1
    }

    /// Gives gates to the atoms of a component, taking those to be guessed from `guess`.
    pub fn assign(
        &mut self,
        index: usize,
        Component { kind, atoms }: &Component,
        guess: &mut dyn FnMut(&mut Circuit, usize) -> Gate,
    ) {
        let (instance, circuit) = (&mut self.instances[index], &mut self.circuit);
        let labels = &instance.program.labels;
        for &atom in atoms.iter().filter(|atom| !labels.contains_key(atom)) {
            instance.gates[atom] = match kind {
                Kind::Plain => instance.support(circuit, atoms),
                Kind::Least => circuit.input(),
                Kind::Open => guess(circuit, atom),
            };
        }
        // A label comes after those within its formula.
        for (&atom, &formula) in atoms.iter().filter_map(|atom| Some((atom, labels.get(atom)?))) {
            instance.gates[atom] = instance.there(circuit, formula);
        }
    }

    /// States that the rules hold, and that each of the atoms is supported.
    pub fn complete(&mut self, index: usize, rules: impl IntoIterator<Item = usize>, atoms: &[usize]) {
        for rule in rules {
            let violated = self.instances[index].violated(&mut self.circuit, rule, &[], &[]);
            self.assert(!violated);
        }
        for &atom in atoms {
            let support = self.instances[index].support(&mut self.circuit, &[atom]);
            let is_supported = self.circuit.implies(self.instances[index].gates[atom], support);
            self.assert(is_supported);
        }
    }

    /// A new instance of the program, which every model makes an answer set.
    pub fn answer_set(&mut self, program: &'a Program, switches: &[Gate]) -> usize {
        let index = self.instance(program, switches.to_vec());
        let fixed = (0..program.atoms.len()).map(|atom| atom < program.switches).collect_vec();
        let (mut is_plain, mut others) = (vec![false; program.atoms.len()], Vec::new());
        for component in program.plan(self.store, &fixed) {
            self.assign(index, &component, &mut |circuit, _| circuit.input());
            match component.kind {
                Kind::Plain => is_plain[component.atoms[0]] = true,
                _ => others.extend(component.atoms),
            }
        }
        self.complete(
            index,
            program.rules.iter().positions(|rule| !rule.head.iter().any(|&atom| is_plain[atom])),
            &others,
        );
        self.watched.extend(program.loops().into_iter().filter(|atoms| atoms.len() > 1).map(|atoms| (index, atoms)));
        index
    }

    /// For each gate, whether some model makes it true. Many are tried at once for as long as that works.
    /// The first model that is tried has the `likely` gates.
    pub fn possible(&mut self, gates: &[Gate], likely: &[Gate]) -> Result<Vec<bool>> {
        let has_model = !likely.is_empty() && self.solve(likely)?;
        let mut is_possible = gates.iter().map(|&gate| has_model && self.value(gate)).collect_vec();
        let (mut open, mut batch) =
            ((0..gates.len()).filter(|&at| gates[at] != Gate::FALSE && !is_possible[at]).collect_vec(), 0);
        while !open.is_empty() {
            batch = batch.min(open.len());
            if self.solve(&open[open.len() - batch..].iter().map(|&at| gates[at]).collect_vec())? {
                open.extract_if(.., |at| self.value(gates[*at])).for_each(|at| is_possible[at] = true);
                batch = (2 * batch).max(1);
            } else if batch == 0 {
                break;
            } else if batch == 1 {
                open.pop();
            } else {
                batch /= 2;
            }
        }
        Ok(is_possible)
    }

    pub fn solve(&mut self, assumptions: &[Gate]) -> Result<bool> {
        while self.solver.solve(&self.circuit, assumptions)? {
            let mut unfounded = Vec::new();
            for watch in 0..self.watched.len() {
                unfounded.extend(self.unfounded(watch)?.into_iter().map(|set| (watch, set)));
            }
            if unfounded.is_empty() {
                return Ok(true);
            }
            for (watch, set) in unfounded {
                let instance = &mut self.instances[self.watched[watch].0];
                let support = instance.support(&mut self.circuit, &set);
                set.iter().for_each(|&atom| self.solver.add_clause(&self.circuit, &[!instance.gates[atom], support]));
            }
        }
        Ok(false)
    }
}

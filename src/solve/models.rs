//! Answer sets, here-and-there models and countermodels of one theory.

use std::ops::ControlFlow;

use itertools::Itertools;

use super::stable::{Program, Search};
use super::valuation::{Valuation, Worlds};
use crate::backend::Solvers;
use crate::backend::sat::{Circuit, Gate, Solver};
use crate::fault::Result;
use crate::ground::{GroundTheory, with_exclusions};
use crate::logic::{FormulaId, Store};

/// The atoms that hold here, and there.
pub type Interpretation = Worlds<Vec<FormulaId>>;

fn true_ones(atoms: &[FormulaId], signed: &[Gate], gates: &[Gate]) -> Vec<FormulaId> {
    itertools::izip!(atoms, signed, gates).filter(|(_, signed, gate)| signed == gate).map(|(&atom, ..)| atom).collect()
}

/// Hands `found` the different parts of the answer sets that are `shown`, until it breaks off.
pub fn answer_sets(
    store: &mut Store,
    solvers: &Solvers,
    statements: &GroundTheory,
    shown: &[FormulaId],
    mut found: impl FnMut(&Store, Vec<FormulaId>) -> ControlFlow<()>,
) -> Result<()> {
    let statements = with_exclusions(store, statements, &[]);
    let program = Program::new(store, &statements, &[], shown);
    let mut search = Search::new(store, solvers);
    let instance = search.answer_set(&program, &[]);
    let gates = search.gates(instance, shown);
    while search.solve(&[])? {
        let signed = search.signed(&gates);
        if found(store, true_ones(shown, &signed, &gates)).is_break() {
            break;
        }
        search.add_clause(&signed.into_iter().map(|gate| !gate).collect_vec());
    }
    Ok(())
}

/// Interpretations that keep `p` and `-p` apart, in which the theory holds or fails.
struct Interpretations {
    circuit: Circuit,
    solver: Solver,
    atoms: Vec<FormulaId>,
    worlds: Vec<Worlds>,
}

impl Interpretations {
    fn new(store: &mut Store, solvers: &Solvers, statements: &GroundTheory, holds: bool) -> Interpretations {
        let (atoms, all) = (store.atoms(statements), with_exclusions(store, statements, &[]));
        let (mut circuit, mut solver) = (solvers.circuit(), solvers.sat());
        let worlds = atoms.iter().map(|_| circuit.worlds()).collect_vec();
        let mut valuation = Valuation::new(store, atoms.iter().copied().zip(worlds.iter().copied()));
        let [theory, exclusions] =
            [&statements[..], &all[statements.len()..]].map(|formulas| valuation.of_all(&mut circuit, formulas).here);
        solver.assert(&circuit, exclusions);
        solver.assert(&circuit, theory.with_sign(holds));
        Interpretations { circuit, solver, atoms, worlds }
    }
}

impl Iterator for Interpretations {
    type Item = Result<Interpretation>;

    fn next(&mut self) -> Option<Self::Item> {
        let has_more = self.solver.solve(&self.circuit, &[]).map_err(Into::into);
        has_more.map(|has_more| has_more.then(|| self.take_model())).transpose()
    }
}

impl Interpretations {
    /// The model that has just been found. It is not found again.
    fn take_model(&mut self) -> Interpretation {
        let gates: [Vec<Gate>; 2] =
            [self.worlds.iter().map(|atom| atom.here).collect(), self.worlds.iter().map(|atom| atom.there).collect()];
        let signed = gates.each_ref().map(|gates| self.solver.signed(&self.circuit, gates));
        self.solver.add_clause(&self.circuit, &signed.iter().flatten().map(|&gate| !gate).collect_vec());
        Worlds {
            here: true_ones(&self.atoms, &signed[0], &gates[0]),
            there: true_ones(&self.atoms, &signed[1], &gates[1]),
        }
    }
}

pub fn here_and_there_models(
    store: &mut Store,
    solvers: &Solvers,
    statements: &GroundTheory,
) -> impl Iterator<Item = Result<Interpretation>> + use<> {
    Interpretations::new(store, solvers, statements, true)
}

pub fn countermodel(store: &mut Store, solvers: &Solvers, statements: &GroundTheory) -> Result<Option<Interpretation>> {
    Interpretations::new(store, solvers, statements, false).next().transpose()
}

//! Inclusion under all programs over the input atoms.
//!
//! A context decides which subsets of a model's input atoms may be the world here. So there is a difference when the left
//! side has a model T and a set of *spoilers*, subsets that are the world here of no smaller model of the left side, such
//! that each matching model of the right side has a smaller one on a spoiler. The inputs of T are always a spoiler.

use itertools::Itertools;

use crate::backend::Solvers;
use crate::backend::sat::{Circuit, Gate, Solver};
use crate::fault::Result;
use crate::ground_equivalence::definitions::Reduced;
use crate::logic::{FormulaId, Store};
use crate::solve::{Valuation, Worlds};

/// Encoding so many statements anew counts as one step of a SAT solver.
const STATEMENTS_PER_STEP: usize = 100;

/// A side with gates for the world there: first for the inputs, then for its remaining atoms.
struct Model<'a> {
    store: &'a Store,
    side: &'a Reduced,
    inputs: &'a [FormulaId],
    there: Vec<Gate>,
}

impl<'a> Model<'a> {
    fn valuation(&self, here: &[Gate]) -> Valuation<'a> {
        let worlds = here.iter().zip(&self.there).map(|(&here, &there)| Worlds { here, there });
        Valuation::new(self.store, self.inputs.iter().chain(&self.side.remaining).copied().zip(worlds))
            .defining(&self.side.definitions)
    }

    /// It is a classical model, with these values for the outputs.
    fn matches(&self, circuit: &mut Circuit, outputs: &[(FormulaId, Gate)]) -> Gate {
        let mut valuation = self.valuation(&self.there);
        let mut claims = vec![valuation.of_all(circuit, &self.side.statements).there];
        for &(atom, value) in outputs {
            let there = valuation.of(circuit, atom).there;
            claims.push(circuit.iff(there, value));
        }
        circuit.and(claims)
    }

    /// `here`, which is a subset, makes a smaller model.
    fn is_smaller_model(&self, circuit: &mut Circuit, here: &[Gate]) -> Gate {
        let claims =
            [self.valuation(here).of_all(circuit, &self.side.statements).here, !circuit.subset(&self.there, here)];
        circuit.and(claims)
    }

    fn any_subset(&self, circuit: &mut Circuit) -> Vec<Gate> {
        let kept = circuit.inputs(self.there.len());
        self.there.iter().zip(kept).map(|(&there, kept)| circuit.and([there, kept])).collect()
    }

    /// Finds values under which each spoiler whose guard holds is one for this side.
    fn solve(
        &self,
        circuit: &mut Circuit,
        solver: &mut Solver,
        spoilers: &[(Gate, Vec<Gate>)],
        solvers: &Solvers,
    ) -> Result<bool> {
        while solver.solve(circuit, &[])? {
            let cost = spoilers.len() * (self.side.statements.len() + self.there.len());
            solvers.budget.spend(cost / STATEMENTS_PER_STEP)?;
            let constants = |solver: &mut Solver, gates: &[Gate]| {
                solver.values(circuit, gates).into_iter().map(Gate::constant).collect_vec()
            };
            let fixed = Model { there: constants(solver, &self.there), ..*self };
            let mut smaller_models = Vec::new();
            for (guard, spoiler) in spoilers {
                if solver.value(circuit, *guard) {
                    let (mut scratch, mut smaller) = (solvers.circuit(), solvers.sat());
                    let here =
                        [constants(solver, spoiler), fixed.any_subset(&mut scratch).split_off(spoiler.len())].concat();
                    let is_smaller_model = fixed.is_smaller_model(&mut scratch, &here);
                    smaller.assert(&scratch, is_smaller_model);
                    smaller_models.extend(
                        smaller.solve(&scratch, &[])?.then(|| (guard, spoiler, smaller.values(&scratch, &here))),
                    );
                }
            }
            if smaller_models.is_empty() {
                return Ok(true);
            }
            // Dropping the same atoms must not work for any later candidate.
            for (&guard, spoiler, kept) in smaller_models {
                let rest = (spoiler.len()..kept.len())
                    .map(|at| if kept[at] || fixed.there[at] == Gate::FALSE { self.there[at] } else { Gate::FALSE });
                let is_smaller_model =
                    self.is_smaller_model(circuit, &spoiler.iter().copied().chain(rest).collect_vec());
                solver.add_clause(circuit, &[!guard, !is_smaller_model]);
            }
        }
        Ok(false)
    }
}

/// The spoilers of a difference, as values of the inputs, the whole of T's first. The outputs are no inputs.
pub fn spoilers(
    store: &Store,
    solvers: &Solvers,
    [left, right]: [&Reduced; 2],
    inputs: &[FormulaId],
    outputs: &[FormulaId],
) -> Result<Option<Vec<Vec<bool>>>> {
    let (mut circuit, mut solver, count) = (solvers.circuit(), solvers.sat(), inputs.len());
    let ours = Model { store, side: left, inputs, there: circuit.inputs(count + left.remaining.len()) };
    let is_model = ours.matches(&mut circuit, &[]);
    solver.assert(&circuit, is_model);
    let mut valuation = ours.valuation(&ours.there);
    let namesakes = right.remaining.iter().map(|&atom| valuation.of(&mut circuit, atom).there).collect_vec();
    let outputs = outputs.iter().map(|&atom| (atom, valuation.of(&mut circuit, atom).there)).collect_vec();
    let mut spoilers = vec![(Gate::TRUE, ours.there[..count].to_vec())];
    let mut skolem_functions = namesakes.clone();
    loop {
        let theirs = Model { store, side: right, inputs, there: [&ours.there[..count], &skolem_functions].concat() };
        let (matches, here) = (theirs.matches(&mut circuit, &outputs), theirs.any_subset(&mut circuit));
        let is_smaller_model = theirs.is_smaller_model(&mut circuit, &here);
        solver.add_clause(&circuit, &[!matches, is_smaller_model]);
        spoilers.push((matches, here[..count].to_vec()));
        if !ours.solve(&mut circuit, &mut solver, &spoilers, solvers)? {
            return Ok(None);
        }
        let mut found = Vec::new();
        for (guard, spoiler) in &spoilers {
            found.extend(solver.value(&circuit, *guard).then(|| solver.values(&circuit, spoiler)));
        }
        let found = found.into_iter().unique().collect_vec();

        let (mut scratch, mut rival) = (solvers.circuit(), solvers.sat());
        let fixed = found
            .iter()
            .map(|values| (Gate::TRUE, values.iter().map(|&value| Gate::constant(value)).collect_vec()))
            .collect_vec();
        let values =
            outputs.iter().map(|&(atom, gate)| (atom, Gate::constant(solver.value(&circuit, gate)))).collect_vec();
        let theirs = Model { there: [fixed[0].1.clone(), scratch.inputs(right.remaining.len())].concat(), ..theirs };
        let matches = theirs.matches(&mut scratch, &values);
        rival.assert(&scratch, matches);
        if !theirs.solve(&mut scratch, &mut rival, &fixed, solvers)? {
            return Ok(Some(found));
        }
        let guesses = namesakes.iter().zip(rival.values(&scratch, &theirs.there[count..]));
        skolem_functions = guesses
            .map(|(&gate, guess)| if solver.value(&circuit, gate) == guess { gate } else { Gate::constant(guess) })
            .collect();
    }
}

//! What is compared of two ground sides.

use itertools::Itertools;

use super::Problem;
use super::alphabet::Alphabet;
use crate::ground::GroundTheory;
use crate::ground_equivalence::Comparison;
use crate::logic::{FormulaId, Store};

impl Problem {
    /// The comparison of the sides once they are ground, and have these `atoms`.
    pub fn comparison(
        &self,
        store: &mut Store,
        mut sides: [GroundTheory; 2],
        assumptions: GroundTheory,
        [mut inputs, mut outputs]: [Vec<FormulaId>; 2],
        atoms: &[FormulaId],
    ) -> Comparison {
        if self.compares_shown {
            outputs = self.as_shown_terms(store, &mut sides, outputs, &[atoms, &inputs].concat());
        }
        if let Some(theory) = &self.theory_atoms {
            inputs.extend(Alphabet::of_predicates([theory.input]).select(store, atoms));
            outputs.extend(Alphabet::of_predicates([theory.output]).select(store, atoms));
        }
        // To choose an atom is to have it as a fact or not at all.
        let fixed = Alphabet::of_predicates(self.reliance.fixed.iter().copied()).select(store, &inputs);
        let choices = fixed.into_iter().map(|atom| store.excluded_middle(atom)).collect_vec();
        Comparison {
            sides: sides.map(|side| side.with(store, choices.iter().copied())),
            notion: self.notion,
            inclusion: self.inclusion,
            inputs,
            sizes: Vec::new(),
            outputs,
            assumptions,
            costs: self.costs,
            hints: Default::default(),
        }
    }

    /// A term and an atom that print alike are the same output. So each side shows its output atoms as terms too, and a
    /// term makes its whole signature an output.
    fn as_shown_terms(
        &self,
        store: &mut Store,
        sides: &mut [GroundTheory; 2],
        mut outputs: Vec<FormulaId>,
        atoms: &[FormulaId],
    ) -> Vec<FormulaId> {
        let term_of = |atom| store.shown_term(store.as_atom(atom)?);
        let mut showing = atoms.iter().copied().filter(|&atom| term_of(atom).is_some()).collect_vec();
        let signatures = showing.iter().filter_map(|&atom| store.signature(term_of(atom)?));
        outputs.extend(Alphabet::of_predicates(signatures).select(store, atoms));
        let mut rules = Vec::new();
        for atom in outputs.into_iter().unique() {
            let Some((term, predicate)) = store.as_atom(atom).zip(store.predicate(atom)) else { continue };
            let shown = store.showing(term);
            showing.push(shown);
            rules.push((predicate, store.implies(atom, shown)));
        }
        for (side, subject) in sides.iter_mut().zip(&self.sides) {
            let shown = rules.iter().filter(|(predicate, _)| !subject.hides(*predicate)).map(|&(_, rule)| rule);
            *side = std::mem::take(side).with(store, shown);
        }
        showing.retain(|&atom| {
            store
                .as_atom(atom)
                .and_then(|atom| store.shown_term(atom))
                .is_some_and(|term| self.is_compared_term(store, term))
        });
        showing.into_iter().unique().collect()
    }
}

//! The sides and the assumptions as programs.

use rustc_hash::FxHashSet;

use crate::backend::Solvers;
use crate::ground::with_exclusions;
use crate::ground_equivalence::definitions::Reduced;
use crate::ground_equivalence::forced::sides as sides_of;
use crate::ground_equivalence::{Comparison, Hints, Notion};
use crate::logic::{Formula, FormulaId, Store};
use crate::solve::stable::Program;
use crate::tuning;

pub struct Programs {
    pub sides: [Program; 2],
    pub admissible: Option<Program>,
}

impl Programs {
    pub fn new(store: &mut Store, solvers: &Solvers, comparison: &Comparison) -> Programs {
        let Comparison { sides, inputs, outputs, assumptions, hints, .. } = comparison;
        let is_public: FxHashSet<_> = inputs.iter().chain(outputs).copied().collect();
        let mut program = |statements: &[FormulaId], outputs: &[FormulaId], hints: &Hints| {
            let statements = with_exclusions(store, statements, inputs);
            let hides_in_disjunction = |&statement: &FormulaId| {
                let head = sides_of(store, statement).1;
                store.kind(head) == Formula::Or
                    && store.positive_atoms(head).iter().any(|atom| !is_public.contains(atom))
            };
            let is_worthwhile = (statements.len() <= tuning::REDUCED_STATEMENTS || comparison.notion == Notion::Strong)
                && statements.iter().any(hides_in_disjunction);
            let values = is_worthwhile.then(|| {
                Reduced::new(store, solvers, &statements, &[], hints, |atom| !is_public.contains(&atom)).values(store)
            });
            Program::with_values(store, &statements, inputs, outputs, &values.unwrap_or_default())
        };
        let sides = [0, 1].map(|side| program(&sides[side], outputs, &hints[side]));
        Programs { sides, admissible: (!assumptions.is_empty()).then(|| program(assumptions, &[], &Hints::default())) }
    }

    pub fn rules(&self) -> usize {
        self.sides.iter().map(|program| program.rules.len()).sum()
    }
}

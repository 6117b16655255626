//! One search for a difference, as each strategy makes it.

use itertools::Itertools;

use super::grounded::Grounding;
use super::problem::Problem;
use super::verdict::Counterexample;
use crate::backend::Solvers;
use crate::compare::{Comparison, compare, has_answer_set, is_admissible};
use crate::emit::{Emitter, Target};
use crate::fault::Result;
use crate::log::Log;
use crate::logic::{FormulaId, Rule, Store, TermId, term_text, term_texts};

pub struct Search<'a> {
    pub solvers: &'a Solvers<'a>,
    pub log: &'a Log<'a>,
    pub problem: &'a Problem,
    /// Whether any input so far has satisfied the assumptions.
    pub has_admissible_input: bool,
    /// Whether the left side has had an answer set with any input over a domain.
    pub has_answer_set: bool,
}

impl<'a> Search<'a> {
    pub fn new(solvers: &'a Solvers<'a>, log: &'a Log<'a>, problem: &'a Problem) -> Search<'a> {
        Search {
            solvers,
            log,
            problem,
            has_admissible_input: problem.assumptions.statements.is_empty(),
            has_answer_set: false,
        }
    }

    /// `cleared` is told of each size of domain that has been found to have no difference.
    pub fn ground(
        &mut self,
        store: &mut Store,
        comparison: &Comparison,
        cleared: &mut dyn FnMut(usize),
    ) -> Result<Option<Counterexample>> {
        self.log.statistic("input atoms", comparison.inputs.len());
        self.log.statistic("output atoms", comparison.outputs.len());
        self.has_admissible_input = self.has_admissible_input || is_admissible(store, self.solvers, comparison);
        let found = match self.problem.objectives {
            Some(objectives) => {
                objectives.difference(store, self.solvers, comparison)?.map(|(found, cost)| (found, Some(cost)))
            }
            None => compare(store, self.solvers, comparison, cleared)?.map(|found| (found, None)),
        };
        Ok(found.map(|(difference, costs)| {
            let mut emitter = Emitter::new(store, Target::Gringo);
            difference.context.iter().filter_map(|&rule| Rule::of(store, rule)).for_each(|rule| emitter.rule(&rule));
            Counterexample {
                context: emitter.finish(),
                answer_set: term_texts(store, &store.as_shown(store.atom_terms(&difference.answer_set))),
                only_in: difference.only_in,
                under_negation: false,
                costs,
            }
        }))
    }

    /// Searches these inputs, with each value that the placeholders have in a domain of this size.
    pub fn inputs(
        &mut self,
        store: &mut Store,
        grounding: &Grounding,
        inputs: &[FormulaId],
        size: usize,
        cleared: &mut dyn FnMut(usize),
    ) -> Result<Option<Counterexample>> {
        let placeholders = &self.problem.placeholders;
        let values = placeholders.iter().map(|placeholder| grounding.domain.values(store, placeholder.sort, size));
        for values in values.collect_vec().into_iter().multi_cartesian_product() {
            let comparison =
                grounding.comparison(store, self.solvers, self.log, self.problem, inputs.to_vec(), &values)?;
            // A size is cleared only once it is for all values.
            let cleared = &mut |size| {
                if values.is_empty() {
                    cleared(size)
                }
            };
            if let Some(found) = self.ground(store, &comparison, cleared)? {
                return Ok(Some(Counterexample {
                    context: self.definitions(store, &values) + &found.context,
                    ..found
                }));
            }
            self.has_answer_set = self.has_answer_set
                || !self.problem.has_infinitely_many_inputs()
                || has_answer_set(store, self.solvers, &comparison);
        }
        Ok(None)
    }

    /// The `#const` lines that give the placeholders these values.
    fn definitions(&self, store: &Store, values: &[TermId]) -> String {
        let defined =
            self.problem.sides.iter().flat_map(|side| side.theory.constants()).map(|(name, _)| name).collect_vec();
        let lines = self.problem.placeholders.iter().zip(values).map(|(placeholder, &value)| {
            let mode = if defined.contains(&placeholder.name) { " [override]" } else { "" };
            format!("#const {}={}.{mode}\n", store.name(placeholder.name), term_text(store, value))
        });
        lines.collect()
    }
}

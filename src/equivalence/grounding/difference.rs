//! Compares the sides once they are ground, and reads a difference as a witness.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::round::with_inputs_as_written;
use crate::backend::Solvers;
use crate::equivalence::outcome::{Context, Witness};
use crate::equivalence::problem::{Alphabet, Problem, derived};
use crate::fault::{Fault, Result};
use crate::ground::is_step_or_check;
use crate::ground_equivalence::{Comparison, Difference, Notion, compare, is_admissible};
use crate::log::Log;
use crate::logic::{FormulaId, Store, order};
use crate::setting::Setting;
use crate::words::words;

pub struct Comparer<'a> {
    pub solvers: &'a Solvers<'a>,
    pub log: &'a Log<'a>,
    pub problem: &'a Problem,
}

impl Comparer<'_> {
    /// Searches a comparison whose sides have these `facts` from the context, and notes if any input is admissible.
    /// `cleared` is told of each size of domain that has been found to have no difference.
    pub fn difference(
        &self,
        store: &mut Store,
        comparison: &Comparison,
        facts: &[FormulaId],
        has_admissible_input: &mut bool,
        cleared: &mut dyn FnMut(usize),
    ) -> Result<Option<Witness>> {
        self.log.statistic("input atoms", comparison.inputs.len());
        self.log.statistic("output atoms", comparison.outputs.len());
        if comparison.inputs.is_empty() && !is_admissible(store, self.solvers, comparison)? {
            return Ok(None);
        }
        *has_admissible_input = *has_admissible_input || is_admissible(store, self.solvers, comparison)?;
        let Some(mut found) = self.search(store, comparison, cleared)? else { return Ok(None) };
        let mut is_only_in_theory_atoms = false;
        if let Some(theory) = &self.problem.theory_atoms {
            let mut plain = comparison.clone();
            plain.outputs.retain(|&atom| store.predicate(atom) != Some(theory.output));
            match self.search(store, &plain, &mut |_| ())? {
                Some(other) => found = other,
                None => is_only_in_theory_atoms = true,
            }
        }
        let Difference { context, answer_set, only_in, sums } = found;
        let written = context.into_iter().map(|rule| with_inputs_as_written(store, rule));
        let mut rules = facts.iter().copied().chain(written).collect_vec();
        let fixed = Alphabet::of_predicates(self.problem.reliance.fixed.iter().copied()).select(store, &answer_set);
        rules.splice(..0, fixed.into_iter().filter(|fact| !rules.contains(fact)).collect_vec());
        if !self.problem.generators.is_empty() {
            rules = in_order(store, &rules);
        }
        let (context, answer_set) =
            (Context { rules, ..Context::default() }, store.as_shown(store.atom_terms(&answer_set)));
        Ok(Some(Witness { context, answer_set, only_in, under_negation: false, is_only_in_theory_atoms, sums }))
    }

    fn search(
        &self,
        store: &mut Store,
        comparison: &Comparison,
        cleared: &mut dyn FnMut(usize),
    ) -> Result<Option<Difference>> {
        if self.problem.steps.is_some() && comparison.notion == Notion::Strong {
            self.in_base(store, comparison, cleared)
        } else {
            compare(store, self.solvers, comparison, cleared)
        }
    }

    /// A difference whose context can stand in `base`. There a rule can neither read nor derive the atoms of later steps.
    fn in_base(
        &self,
        store: &mut Store,
        comparison: &Comparison,
        cleared: &mut dyn FnMut(usize),
    ) -> Result<Option<Difference>> {
        let Some(found) = compare(store, self.solvers, comparison, cleared)? else { return Ok(None) };
        let mut later = FxHashSet::default();
        for theory in self.problem.sides.iter().map(|side| &side.theory) {
            let parts = theory
                .parts()
                .zip(&theory.statements)
                .filter(|(part, _)| part.is_some_and(|part| is_step_or_check(store, part)));
            later.extend(
                parts
                    .filter_map(|(_, statement)| statement.as_sentence())
                    .flat_map(|sentence| derived(store, sentence.written)),
            );
        }
        let context = found.context.iter().map(|&rule| with_inputs_as_written(store, rule)).collect_vec();
        let rules = context.iter().filter(|&&rule| store.as_atom(rule).is_none());
        if !rules.flat_map(|&rule| store.predicates(rule)).any(|predicate| later.contains(&predicate)) {
            return Ok(Some(found));
        }
        let with_facts =
            compare(store, self.solvers, &Comparison { notion: Notion::Uniform, ..comparison.clone() }, cleared)?;
        with_facts.map(Some).ok_or_else(|| {
            Fault::limit("the sides differ only under rules about the atoms of later steps, which `base` cannot hold")
                .help(words![
                    "compare them under facts, with ",
                    Setting::Notion.set_to("uniform"),
                    " or ",
                    Setting::Instances
                ])
        })
    }
}

/// Facts by predicate, as an instance is usually written.
fn in_order(store: &mut Store, facts: &[FormulaId]) -> Vec<FormulaId> {
    let sorted = store.atom_terms(facts).into_iter().sorted_by(|&left, &right| order(store, left, right));
    sorted.map(|atom| store.atom(atom)).collect()
}

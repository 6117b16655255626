//! Optimisation. Each tuple of an objective becomes an output atom.
//!
//! Sides that agree on those too have the same costs. A difference in them may be harmless, so it counts only if the answer
//! sets in its context bear it out.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::ControlFlow;

use itertools::Itertools;

use crate::backend::Solvers;
use crate::compare::{Comparison, Difference, Notion, Side, compare};
use crate::fault::{Fault, Result};
use crate::ground::GroundTheory;
use crate::logic::{Action, Flags, Formula, FormulaId, Store, Symbol, Term};
use crate::lower::{Item, Theory};
use crate::solve::answer_sets;

/// What must agree if the programs optimise.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Costs {
    /// The optimal answer sets.
    #[default]
    Optimal,
    /// All answer sets, and their costs.
    Equal,
    /// All answer sets. The objectives are left out.
    Ignore,
}

/// The most sets of facts that are examined one by one, and the most answer sets of a side with one of them.
const CONTEXTS: usize = 64;
const ANSWER_SETS: usize = 20_000;

#[derive(Clone, Copy)]
pub struct Objectives {
    pub costs: Costs,
    /// The predicate of a weight, a priority and the rest of a tuple.
    predicate: Symbol,
}

/// The sum at each priority, highest first. Sums of zero are left out.
type Cost = Vec<(Reverse<i32>, i64)>;
/// The same, as it is reported.
type Sums = Vec<(i32, i64)>;
type Outcome = (Vec<FormulaId>, Cost);

impl Objectives {
    /// Turns the optimisation statements of both sides into rules, or takes them out. `None` if none is left.
    pub fn new(store: &mut Store, sides: &mut [Theory; 2], costs: Costs) -> Option<Objectives> {
        if !sides.iter().flat_map(Theory::formulas).any(|(_, formula)| store.is_cost(formula)) {
            return None;
        }
        let objectives = Objectives { costs, predicate: store.unused_name("hither__cost") };
        for side in sides {
            side.statements.retain_mut(|statement| match &mut statement.item {
                Item::Sentence(sentence) if store.is_cost(sentence.written) => {
                    sentence.map(|formula| store.map(formula, |store, node| objectives.atom(store, node)));
                    costs != Costs::Ignore
                }
                _ => true,
            });
        }
        (costs != Costs::Ignore).then_some(objectives)
    }

    fn atom(self, store: &mut Store, node: FormulaId) -> Option<FormulaId> {
        let Formula::Action(action, tuple) = store.kind(node) else {
            return (!store.has(node, Flags::FOREIGN)).then_some(node);
        };
        let (&first, rest) = store.arguments(tuple).split_first()?;
        let rest = rest.to_vec();
        let (weight, priority) = store.weight_and_priority(first);
        let arguments =
            [if action == Action::Maximize { store.opposite(weight) } else { weight }, priority, store.tuple(&rest)];
        let atom = store.add_term(Term::Function { name: self.predicate, negative: false }, &arguments);
        Some(store.atom(atom))
    }

    pub fn has(self, store: &Store, atom: FormulaId) -> bool {
        store.predicate(atom).is_some_and(|own| own.name == self.predicate)
    }

    /// The outputs and the cost of an answer set. As in clingo, a tuple counts only if its weight and priority are integers.
    fn outcome(self, store: &Store, atoms: Vec<FormulaId>) -> Outcome {
        let (tuples, outputs): (Vec<_>, Vec<_>) = atoms.into_iter().sorted().partition(|&atom| self.has(store, atom));
        let mut sums = BTreeMap::new();
        for tuple in store.atom_terms(&tuples) {
            let numbers = store.arguments(tuple).iter().take(2).filter_map(|&term| store.as_integer(term));
            if let Some((weight, priority)) = numbers.collect_tuple() {
                *sums.entry(Reverse(priority)).or_default() += i64::from(weight);
            }
        }
        (outputs, sums.into_iter().filter(|&(_, sum)| sum != 0).collect())
    }

    /// The answer sets of a side that count in this context.
    fn outcomes(
        self,
        store: &mut Store,
        solvers: &Solvers,
        comparison: &Comparison,
        side: &GroundTheory,
        context: &[FormulaId],
    ) -> Result<BTreeSet<Outcome>> {
        let (theory, mut found) = (GroundTheory::new(store, [side, context].concat()), Vec::new());
        let present: BTreeSet<_> = store.atoms(&theory).into_iter().collect();
        let shown = comparison.outputs.iter().copied().filter(|atom| present.contains(atom)).collect_vec();
        answer_sets(store, solvers, &theory, &shown, |store, atoms| {
            found.push(self.outcome(store, atoms));
            if found.len() > ANSWER_SETS { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        if found.len() > ANSWER_SETS {
            return Err(undecided());
        }
        if self.costs == Costs::Optimal {
            let priorities: BTreeSet<_> =
                found.iter().flat_map(|(_, cost)| cost).map(|&(priority, _)| priority).collect();
            let sum = |cost: &Cost, priority| cost.iter().find(|(own, _)| own == priority).map_or(0, |&(_, sum)| sum);
            found =
                found.into_iter().min_set_by_key(|(_, cost)| priorities.iter().map(|own| sum(cost, own)).collect_vec());
        }
        Ok(found.into_iter().collect())
    }

    /// An answer set that counts on one side and not on the other, and its cost there by priority.
    pub fn difference(
        self,
        store: &mut Store,
        solvers: &Solvers,
        comparison: &Comparison,
    ) -> Result<Option<(Difference, Sums)>> {
        // That each answer set is also the other side's does not show that it is optimal there.
        let mut rest =
            Comparison { inclusion: comparison.inclusion && self.costs == Costs::Equal, ..comparison.clone() };
        for _ in 0..CONTEXTS {
            let Some(Difference { context, .. }) = compare(store, solvers, &rest, &mut |_| ())? else {
                return Ok(None);
            };
            let mut outcomes = |side| self.outcomes(store, solvers, comparison, &comparison.sides[side], &context);
            let both = [outcomes(0)?, outcomes(1)?];
            for &only_in in comparison.directions() {
                let [own, others] = Side::first(only_in, &both);
                let outputs: BTreeSet<_> = others.iter().map(|(outputs, _)| outputs).collect();
                let is_lacking = |outcome: &&Outcome| {
                    if self.costs == Costs::Equal { !others.contains(outcome) } else { !outputs.contains(&outcome.0) }
                };
                if let Some((answer_set, cost)) = own.iter().find(is_lacking).cloned() {
                    let cost = cost.into_iter().map(|(Reverse(priority), sum)| (priority, sum)).collect();
                    return Ok(Some((Difference { context, answer_set, only_in }, cost)));
                }
            }
            match comparison.notion {
                _ if comparison.inputs.is_empty() => return Ok(None),
                Notion::Strong => break,
                // The assumptions may derive inputs, so they cannot say which facts were given.
                _ if comparison
                    .assumptions
                    .iter()
                    .flat_map(|&rule| store.positive_atoms(rule))
                    .any(|atom| comparison.inputs.contains(&atom)) =>
                {
                    break;
                }
                Notion::Uniform | Notion::Ordinary => {
                    let literals = comparison
                        .inputs
                        .iter()
                        .map(|&input| if context.contains(&input) { input } else { store.not(input) });
                    let literals = literals.collect_vec();
                    let excluded = store.rule(&literals, FormulaId::FALSE);
                    rest.assumptions = std::mem::take(&mut rest.assumptions).with(store, [excluded]);
                }
            }
        }
        Err(undecided())
    }
}

fn undecided() -> Fault {
    Fault::limit("the sides differ in their answer sets or in the tuples of their objectives, but that may not matter")
        .help("compare them on one instance with `--ordinary`, or leave the objectives out with `--costs ignore`")
}

//! Comparison with facts as contexts.

mod candidate;
mod finder;
mod groups;
mod inclusion;
mod rival;

use std::cell::Cell;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::comparison::{Comparison, Costs, Difference, Notion, Side, unconfirmed};
use super::definitions::Reduced;
use super::forced::sides as sides_of;
use super::hints::Hints;
use crate::backend::Solvers;
use crate::fault::{Fault, Result};
use crate::ground::with_exclusions;
use crate::logic::{Formula, FormulaId, Store};
use crate::solve::stable::{Program, Search};
use crate::solve::{only_optimal, optimum};
use candidate::Witness;
use finder::Question;
use inclusion::confirm;

/// The largest domain that is searched by itself before the whole one.
const SMALL: usize = 3;
/// Up to this many statements, it is worth looking for the new atoms of a translation, so as not to guess them.
const FEW: usize = 20_000;
/// With up to this many facts left, shrinking searches all their subsets. With more, that could take as long as a proof.
const FEW_FACTS: usize = 10;

type Found = (Side, Witness);
/// Searches for a difference in which the inputs that are given a value have that value.
type Find<'a> = &'a mut dyn FnMut(&[Option<bool>]) -> Option<Found>;

/// Whether any facts satisfy the assumptions.
pub fn is_admissible(store: &mut Store, solvers: &Solvers, comparison: &Comparison) -> bool {
    are_satisfiable(store, solvers, &[&comparison.assumptions], &comparison.inputs)
}

/// Whether the left side has an answer set with any admissible facts.
pub fn has_answer_set(store: &mut Store, solvers: &Solvers, comparison: &Comparison) -> bool {
    are_satisfiable(store, solvers, &[&comparison.assumptions, &comparison.sides[0]], &comparison.inputs)
}

/// Whether some facts give each of the theories an answer set.
pub fn are_satisfiable(store: &mut Store, solvers: &Solvers, theories: &[&[FormulaId]], inputs: &[FormulaId]) -> bool {
    let programs = theories.iter().map(|theory| {
        let statements = with_exclusions(store, theory, inputs);
        Program::new(store, &statements, inputs, &[])
    });
    let programs = programs.collect_vec();
    let mut search = Search::new(store, solvers);
    let switches = search.circuit.inputs(inputs.len());
    programs.iter().for_each(|program| _ = search.answer_set(program, &switches));
    search.solve(&[])
}

/// The sides and the assumptions as programs.
struct Programs {
    sides: [Program; 2],
    admissible: Option<Program>,
}

impl Programs {
    fn new(store: &mut Store, solvers: &Solvers, comparison: &Comparison) -> Programs {
        let Comparison { sides, inputs, outputs, assumptions, hints, .. } = comparison;
        let is_public: FxHashSet<_> = inputs.iter().chain(outputs).copied().collect();
        let mut program = |statements: &[FormulaId], outputs: &[FormulaId], hints: &Hints| {
            let statements = with_exclusions(store, statements, inputs);
            let hides_in_disjunction = |&statement: &FormulaId| {
                let head = sides_of(store, statement).1;
                store.kind(head) == Formula::Or
                    && store.positive_atoms(head).iter().any(|atom| !is_public.contains(atom))
            };
            let is_worthwhile = (statements.len() <= FEW || comparison.notion == Notion::Strong)
                && statements.iter().any(hides_in_disjunction);
            let values = is_worthwhile.then(|| {
                Reduced::new(store, solvers, &statements, &[], hints, |atom| !is_public.contains(&atom)).values(store)
            });
            Program::with_values(store, &statements, inputs, outputs, &values.unwrap_or_default())
        };
        let sides = [0, 1].map(|side| program(&sides[side], outputs, &hints[side]));
        Programs { sides, admissible: (!assumptions.is_empty()).then(|| program(assumptions, &[], &Hints::default())) }
    }

    fn rules(&self) -> usize {
        self.sides.iter().map(|program| program.rules.len()).sum()
    }
}

/// Whether the answer sets are the same, whatever they cost.
pub fn agree(store: &mut Store, solvers: &Solvers, comparison: &Comparison) -> bool {
    let programs = &Programs::new(store, solvers, comparison);
    let question = Question { store, solvers, programs, comparison, costs: Costs::Ignore };
    question.with_finder(|_| (), |find| in_smallest_domain(comparison, find, &mut |_| ()).is_none())
}

pub fn difference(
    store: &mut Store,
    solvers: &Solvers,
    comparison: &Comparison,
    cleared: &mut dyn FnMut(usize),
) -> Result<Option<Difference>> {
    let Comparison { inputs, outputs, .. } = comparison;
    let costs = if comparison.tuples(store).is_empty() { Costs::Ignore } else { comparison.costs };
    if costs == Costs::Optimal && inputs.is_empty() {
        let mut optimal = Comparison { costs: Costs::Ignore, ..comparison.clone() };
        for side in &mut optimal.sides {
            let least = optimum(store, solvers, side);
            let constraints = least.map(|least| only_optimal(store, side, &least)).transpose()?;
            *side = std::mem::take(side).with(store, constraints.into_iter().flatten());
        }
        return difference(store, solvers, &optimal, cleared);
    }

    let (programs, gave_up) = (Programs::new(store, solvers, comparison), Cell::new(false));

    let cleared = &mut |size| {
        if !gave_up.get() {
            cleared(size)
        }
    };
    let found = Question { store, solvers, programs: &programs, comparison, costs }.with_finder(
        |has_given_up| gave_up.set(has_given_up),
        |find| in_smallest_domain(comparison, find, cleared).map(|found| shrunk(found, find)),
    );
    let Some((only_in, witness)) = found else {
        let fault =
            Fault::limit("the sides differ in answer sets or costs, and it is open whether the optimal ones do");
        let help = "compare them on fewer inputs, as `--instances` can give; or ask for `--costs equal`";
        return if gave_up.get() { Err(fault.help(help)) } else { Ok(None) };
    };

    if !confirm(store, solvers, only_in.first(&programs.sides), (outputs, costs), &witness) {
        return Err(unconfirmed());
    }
    let chosen =
        |atoms: &[FormulaId], values: &[bool]| values.iter().positions(|&value| value).map(|at| atoms[at]).collect();
    Ok(Some(Difference {
        context: chosen(inputs, &witness.inputs),
        answer_set: chosen(outputs, &witness.outputs),
        only_in,
        sums: witness.sums,
    }))
}

/// Small domains are quick to search, so they go first; and a difference is traced back to the smallest one.
fn in_smallest_domain(
    Comparison { inputs, sizes, .. }: &Comparison,
    find: Find,
    cleared: &mut dyn FnMut(usize),
) -> Option<Found> {
    let within =
        |size: usize| (0..inputs.len()).map(|at| sizes.get(at).filter(|&&own| own > size).map(|_| false)).collect_vec();
    let (largest, mut untried, mut size) = (sizes.iter().copied().max().unwrap_or(0), 0, 0);
    loop {
        if let Some(found) = find(&within(size)) {
            return (untried..size).find_map(|size| find(&within(size))).or(Some(found));
        }
        if size >= largest {
            return None;
        }
        cleared(size);
        (untried, size) = (size + 1, if size < SMALL { size + 1 } else { largest });
    }
}

/// Takes out ever shorter runs of facts, until no single one can go.
fn shrunk(mut best: Found, find: Find) -> Found {
    let (mut length, mut is_minimal) = (best.1.inputs.len(), false);
    while !is_minimal {
        let facts = best.1.inputs.iter().positions(|&given| given).collect_vec();
        length = length.min(facts.len()).max(1);
        is_minimal = length == 1;
        for run in facts.chunks(length) {
            let may_change = |given: bool| given && facts.len() <= FEW_FACTS;
            let mut fixed = best.1.inputs.iter().map(|&given| (!may_change(given)).then_some(given)).collect_vec();
            run.iter().for_each(|&at| fixed[at] = Some(false));
            if run.iter().any(|&at| best.1.inputs[at])
                && let Some(smaller) = find(&fixed)
            {
                (best, is_minimal) = (smaller, false);
            }
        }
        length = length.div_ceil(2);
    }
    best
}

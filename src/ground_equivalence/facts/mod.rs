//! Comparison with facts as contexts.

mod candidate;
mod finder;
mod groups;
mod inclusion;
mod programs;
mod rival;

use std::cell::Cell;

use itertools::Itertools;

use super::comparison::{Comparison, Costs, Difference, unconfirmed};
use super::parts;
use crate::backend::Solvers;
use crate::fault::{Fault, Result};
use crate::ground::with_exclusions;
use crate::logic::{FormulaId, Store};
use crate::setting::Setting;
use crate::solve::stable::{Program, Search};
use crate::solve::{only_optimal, optimum};
use crate::tuning;
use crate::words::words;
use finder::{Find, Found, Question};
use inclusion::confirm;
use programs::Programs;

/// Whether any facts satisfy the assumptions.
pub fn is_admissible(store: &mut Store, solvers: &Solvers, comparison: &Comparison) -> Result<bool> {
    are_satisfiable(store, solvers, &[&comparison.assumptions], &comparison.inputs)
}

/// Whether the left side has an answer set with any admissible facts.
pub fn has_answer_set(store: &mut Store, solvers: &Solvers, comparison: &Comparison) -> Result<bool> {
    are_satisfiable(store, solvers, &[&comparison.assumptions, &comparison.sides[0]], &comparison.inputs)
}

/// Whether some facts give each of the theories an answer set.
pub fn are_satisfiable(
    store: &mut Store,
    solvers: &Solvers,
    theories: &[&[FormulaId]],
    inputs: &[FormulaId],
) -> Result<bool> {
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

/// Whether the answer sets are the same, whatever they cost.
pub fn agree(store: &mut Store, solvers: &Solvers, comparison: &Comparison) -> Result<bool> {
    let programs = &Programs::new(store, solvers, comparison);
    let question = Question { store, solvers, programs, comparison, costs: Costs::Ignore };
    question.with_finder(&Cell::default(), |find| Ok(in_smallest_domain(comparison, find, &mut |_| ())?.is_none()))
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
            for part in parts::of_theory(store, side) {
                if store.atoms(&part).iter().any(|&atom| store.is_costing(atom))
                    && let Some(least) = optimum(store, solvers, &part)?
                {
                    let constraints = only_optimal(store, &part, &least)?;
                    *side = std::mem::take(side).with(store, constraints);
                }
            }
        }
        return difference(store, solvers, &optimal, cleared);
    }

    let (programs, gave_up) = (Programs::new(store, solvers, comparison), Cell::new(false));

    let cleared = &mut |size| {
        if !gave_up.get() {
            cleared(size)
        }
    };
    let found = Question { store, solvers, programs: &programs, comparison, costs }.with_finder(&gave_up, |find| {
        in_smallest_domain(comparison, find, cleared)?.map(|found| shrunk(found, find)).transpose()
    })?;
    let Some((only_in, witness)) = found else {
        let fault =
            Fault::limit("the sides differ in answer sets or costs, and it is open whether the optimal ones do");
        let fault = fault
            .help(words!["compare them on fewer inputs, as ", Setting::Instances, " can give"])
            .or(words!["ask for ", Setting::Costs.set_to("equal")]);
        return if gave_up.get() { Err(fault) } else { Ok(None) };
    };

    if !confirm(store, solvers, only_in.first(&programs.sides), (outputs, costs), &witness)? {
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
) -> Result<Option<Found>> {
    let within = |size: usize| {
        (0..inputs.len()).map(|at| sizes.get(at).filter(|&&least| least > size).map(|_| false)).collect_vec()
    };
    let (largest, mut untried, mut size) = (sizes.iter().copied().max().unwrap_or(0), 0, 0);
    loop {
        if let Some(found) = find(&within(size))? {
            return (untried..size).find_map(|size| find(&within(size)).transpose()).or(Some(Ok(found))).transpose();
        }
        if size >= largest {
            return Ok(None);
        }
        cleared(size);
        (untried, size) = (size + 1, if size < tuning::SMALL_DOMAIN { size + 1 } else { largest });
    }
}

/// Takes out ever shorter runs of facts, until no single one can go.
fn shrunk(mut best: Found, find: Find) -> Result<Found> {
    let (mut length, mut is_minimal) = (best.1.inputs.len(), false);
    while !is_minimal {
        let facts = best.1.inputs.iter().positions(|&given| given).collect_vec();
        length = length.min(facts.len()).max(1);
        is_minimal = length == 1;
        for run in facts.chunks(length) {
            let may_change = |given: bool| given && facts.len() <= tuning::FEW_FACTS;
            let mut fixed = best.1.inputs.iter().map(|&given| (!may_change(given)).then_some(given)).collect_vec();
            run.iter().for_each(|&at| fixed[at] = Some(false));
            if run.iter().any(|&at| best.1.inputs[at])
                && let Some(smaller) = find(&fixed)?
            {
                (best, is_minimal) = (smaller, false);
            }
        }
        length = length.div_ceil(2);
    }
    Ok(best)
}

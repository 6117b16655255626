//! Comparison with facts as contexts.

mod groups;
mod inclusion;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::comparison::{Comparison, Difference, Notion, Side, unconfirmed};
use super::definitions::Reduced;
use crate::backend::Solvers;
use crate::fault::Result;
use crate::ground::with_exclusions;
use crate::logic::{FormulaId, Store};
use crate::solve::stable::{Program, Search};
use inclusion::{Inclusion, Witness, confirm};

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
fn are_satisfiable(store: &mut Store, solvers: &Solvers, theories: &[&[FormulaId]], inputs: &[FormulaId]) -> bool {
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

pub fn difference(
    store: &mut Store,
    solvers: &Solvers,
    comparison: &Comparison,
    cleared: &mut dyn FnMut(usize),
) -> Result<Option<Difference>> {
    let Comparison { sides, inputs, outputs, assumptions, .. } = comparison;
    let is_public: FxHashSet<_> = inputs.iter().chain(outputs).copied().collect();
    let mut program = |statements: &[FormulaId], outputs: &[FormulaId]| {
        let statements = with_exclusions(store, statements, inputs);
        let is_worthwhile = statements.len() <= FEW || comparison.notion == Notion::Strong;
        let values = is_worthwhile
            .then(|| Reduced::new(store, solvers, &statements, &[], |atom| !is_public.contains(&atom)).values(store));
        Program::with_values(store, &statements, inputs, outputs, &values.unwrap_or_default())
    };
    let programs = sides.each_ref().map(|side| program(side, outputs));
    let admissible = (!assumptions.is_empty()).then(|| program(assumptions, &[]));
    let mut searches = [None, None];
    let mut find = |fixed: &[Option<bool>]| {
        comparison.directions().iter().zip(&mut searches).find_map(|(&side, search)| {
            let search = search.get_or_insert_with(|| {
                Inclusion::new(store, solvers, side.first(&programs), admissible.as_ref(), outputs)
            });
            search.find(fixed).map(|witness| (side, witness))
        })
    };
    let Some(found) = in_smallest_domain(comparison, &mut find, cleared) else { return Ok(None) };
    let (only_in, witness) = shrunk(found, &mut find);
    if !confirm(store, solvers, only_in.first(&programs), outputs, &witness) {
        return Err(unconfirmed());
    }
    let chosen =
        |atoms: &[FormulaId], values: &[bool]| values.iter().positions(|&value| value).map(|at| atoms[at]).collect();
    Ok(Some(Difference {
        context: chosen(inputs, &witness.inputs),
        answer_set: chosen(outputs, &witness.outputs),
        only_in,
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

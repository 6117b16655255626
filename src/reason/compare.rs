//! Every notion of equivalence, with a smallest context that shows a difference.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::stable::{Inclusion, Program, Search};
use super::strong::{Reduced, context, have_same_models, spoilers};
use super::with_exclusions;
use crate::fault::{ErrorKind, Fault, Result};
use crate::logic::{FormulaId, Store};

/// What the two sides may be joined with.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notion {
    /// Any program over the input atoms.
    #[default]
    Strong,
    /// Any set of input atoms, as facts.
    Uniform,
    /// Nothing.
    Ordinary,
}

/// A question about two ground theories.
#[derive(Default)]
pub struct Comparison {
    pub sides: [Vec<FormulaId>; 2],
    pub notion: Notion,
    /// Only whether the left side's answer sets are among the right's.
    pub inclusion: bool,
    pub inputs: Vec<FormulaId>,
    /// For each input, the size of the smallest domain that has it. Empty if all are alike.
    pub sizes: Vec<usize>,
    pub outputs: Vec<FormulaId>,
    /// Facts are admissible if these statements have an answer set with them.
    pub assumptions: Vec<FormulaId>,
    /// A limit on the steps of the search with programs as contexts.
    pub effort: Option<usize>,
}

pub struct Difference {
    pub context: Vec<FormulaId>,
    /// The outputs of an answer set that only one side has.
    pub answer_set: Vec<FormulaId>,
    pub only_left: bool,
}

/// The largest domain that is searched by itself before the whole one.
const SMALL: usize = 3;

/// Up to this many statements, it is worth looking for the new atoms of a translation, so as not to guess them.
const FEW: usize = 20_000;

/// With up to this many facts left, shrinking searches all their subsets. With more, that could take as long as a proof.
const FEW_FACTS: usize = 10;

fn refuted() -> Fault {
    Fault::new(ErrorKind::Unverified, "a counterexample failed Hither's own check, so the question is undecided")
        .help("this is a fault in Hither; please report it with the input")
}

/// Whether any facts satisfy the assumptions.
pub fn is_admissible(store: &mut Store, comparison: &Comparison) -> bool {
    let statements = with_exclusions(store, &comparison.assumptions, &comparison.inputs);
    let program = Program::new(store, &statements, &comparison.inputs, &[]);
    let mut search = Search::new(store);
    let switches = search.circuit.inputs(comparison.inputs.len());
    search.answer_set(&program, &switches);
    search.solve(&[])
}

/// `cleared` is told of each size of domain that has been found to have no difference.
pub fn compare(
    store: &mut Store,
    comparison: &Comparison,
    cleared: &mut dyn FnMut(usize),
) -> Result<Option<Difference>> {
    let Comparison { sides, inputs, outputs, .. } = comparison;
    if comparison.notion != Notion::Strong {
        return with_facts(store, comparison, cleared);
    }
    let is_input: FxHashSet<_> = inputs.iter().copied().collect();
    let is_output: FxHashSet<_> = outputs.iter().copied().collect();
    let is_hidden = |atom| !is_input.contains(&atom) && !is_output.contains(&atom);
    let complete = sides.each_ref().map(|side| with_exclusions(store, side, inputs));
    let [mut left, mut right] = complete.each_ref().map(|side| Reduced::new(store, side, &[], is_hidden));
    left.match_with(store, &right);
    right.match_with(store, &left);
    if have_same_models(store, &left, &right, &is_input) {
        return Ok(None);
    }
    let compared = outputs.iter().copied().filter(|atom| !is_input.contains(atom)).collect_vec();
    let [left, right] =
        complete.each_ref().map(|side| Reduced::new(store, side, &compared, |atom| !is_input.contains(&atom)));
    let search =
        |(from, to)| spoilers(store, from, to, inputs, &compared, comparison.effort.unwrap_or(usize::MAX)).transpose();
    let mut directions = [(&left, &right), (&right, &left)].into_iter().take(if comparison.inclusion { 1 } else { 2 });
    let Some(found) = directions.find_map(search).transpose()? else { return Ok(None) };
    // With an input that switches each rule on, the search over facts checks the context and shrinks it.
    let rules = context(store, inputs, &found);
    let switches =
        rules.iter().map(|_| store.fresh_atom()).collect_vec().into_iter().map(|atom| store.atom(atom)).collect_vec();
    let switched = switches.iter().zip(&rules).map(|(&switch, &rule)| store.implies(switch, rule)).collect_vec();
    let sides = sides.each_ref().map(|side| [side, &switched[..]].concat());
    let question = Comparison {
        sides,
        sizes: vec![1; switches.len()],
        inputs: switches,
        outputs: outputs.clone(),
        inclusion: comparison.inclusion,
        ..Comparison::default()
    };
    let difference = with_facts(store, &question, &mut |_| ())?.ok_or_else(refuted)?;
    let is_kept: FxHashSet<_> = difference.context.iter().collect();
    let context = question
        .inputs
        .iter()
        .zip(rules)
        .filter(|(switch, _)| is_kept.contains(switch))
        .map(|(_, rule)| rule)
        .collect();
    Ok(Some(Difference { context, ..difference }))
}

fn with_facts(
    store: &mut Store,
    comparison: &Comparison,
    cleared: &mut dyn FnMut(usize),
) -> Result<Option<Difference>> {
    let Comparison { sides, inputs, outputs, sizes, assumptions, .. } = comparison;
    let is_public: FxHashSet<_> = inputs.iter().chain(outputs).copied().collect();
    let mut program = |statements: &[FormulaId], outputs: &[FormulaId]| {
        let statements = with_exclusions(store, statements, inputs);
        let is_worthwhile = statements.len() <= FEW || comparison.notion == Notion::Strong;
        let values = is_worthwhile
            .then(|| Reduced::new(store, &statements, &[], |atom| !is_public.contains(&atom)).values(store));
        Program::with_values(store, &statements, inputs, outputs, &values.unwrap_or_default())
    };
    let programs = sides.each_ref().map(|side| program(side, outputs));
    let admissible = (!assumptions.is_empty()).then(|| program(assumptions, &[]));
    let mut directions = [None, None];
    let mut find = |fixed: &[Option<bool>]| {
        directions.iter_mut().take(if comparison.inclusion { 1 } else { 2 }).enumerate().find_map(|(side, search)| {
            let search = search.get_or_insert_with(|| {
                Inclusion::new(store, &programs[side], &programs[1 - side], admissible.as_ref(), outputs)
            });
            search.find(fixed).map(|witness| (side, witness))
        })
    };
    let within =
        |size: usize| (0..inputs.len()).map(|at| sizes.get(at).filter(|&&own| own > size).map(|_| false)).collect_vec();
    // Small domains are quick to search, so they go first; and a difference is traced back to the smallest one.
    let (largest, mut untried, mut size) = (sizes.iter().copied().max().unwrap_or(0), 0, 0);
    let mut best = loop {
        if let Some(found) = find(&within(size)) {
            break (untried..size).find_map(|size| find(&within(size))).unwrap_or(found);
        }
        if size >= largest {
            return Ok(None);
        }
        cleared(size);
        (untried, size) = (size + 1, if size < SMALL { size + 1 } else { largest });
    };
    // Ever shorter runs of facts are taken out, until no single one can go.
    let (mut length, mut is_minimal) = (inputs.len(), false);
    while !is_minimal {
        let facts = best.1.inputs.iter().positions(|&given| given).collect_vec();
        length = length.min(facts.len()).max(1);
        is_minimal = length == 1;
        for chunk in facts.chunks(length) {
            let mut fixed = best
                .1
                .inputs
                .iter()
                .map(|&given| Some(given).filter(|&given| !given || facts.len() > FEW_FACTS))
                .collect_vec();
            chunk.iter().for_each(|&at| fixed[at] = Some(false));
            if chunk.iter().any(|&at| best.1.inputs[at])
                && let Some(smaller) = find(&fixed)
            {
                (best, is_minimal) = (smaller, false);
            }
        }
        length = length.div_ceil(2);
    }
    let (side, witness) = best;
    if !Inclusion::confirm(store, [&programs[side], &programs[1 - side]], outputs, &witness) {
        return Err(refuted());
    }
    let chosen = |atoms: &[FormulaId], values: &[bool]| {
        atoms.iter().zip(values).filter(|(_, value)| **value).map(|(&atom, _)| atom).collect()
    };
    Ok(Some(Difference {
        context: chosen(inputs, &witness.inputs),
        answer_set: chosen(outputs, &witness.outputs),
        only_left: side == 0,
    }))
}

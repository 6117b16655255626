//! What a search without a difference has covered.

use itertools::Itertools;

use super::round::Bounds;
use super::search::BoundedSearch;
use crate::equivalence::outcome::Extent;
use crate::fault::Fault;
use crate::logic::{Store, TermId, order, term_text, term_texts};
use crate::setting::Setting;
use crate::words::words;

/// The most runs of values that the summary gives for one argument.
const RUNS: usize = 12;

/// Why the search has compared nothing, if so.
pub fn emptiness(store: &Store, search: &BoundedSearch, Bounds { size, steps, .. }: Bounds) -> Option<Fault> {
    let BoundedSearch { problem, grounding, ref seen, .. } = *search;
    let has_instances = !problem.generators.is_empty();
    let (cause, place) = match (seen.has_admissible_input, seen.has_answer_set) {
        (false, _) if has_instances => ("there is no admissible instance", None),
        (false, _) => ("no input satisfies the assumptions", None),
        (_, false) if problem.inclusion => ("the left side has no answer set", None),
        (_, false) => ("neither side has an answer set", None),
        _ if has_instances && problem.grading.is_some() => return None,
        _ => ("none of the rules in which the sides differ fires", Some(grounding.probes.untested(&seen.fired)?)),
    };
    let mut fault = Fault::limit(format!("nothing was compared: {cause}")).at_any(place);
    if !seen.has_admissible_input && !problem.assumptions.statements.is_empty() {
        fault = fault.or("weaken the assumptions");
    }
    if let Some(steps) = steps
        && seen.has_admissible_input
    {
        fault = fault.and(format!(" within {steps} steps")).or(words!["raise ", Setting::Steps]);
    }
    if let Some(&(_, name)) = problem.declared.iter().find(|&&(span, _)| Some(span) == place) {
        fault = fault.or(words!["let the constant take other values, with ", Setting::Vary.with(store.name(name))]);
    }
    if has_instances {
        fault = fault.and(if seen.has_admissible_input { " on these instances" } else { "" });
        fault = fault.or(words!["give other ", Setting::Instances]);
    } else if problem.has_infinitely_many_inputs() {
        fault = fault.and(format!(" up to domain size {size}")).or(words!["raise ", Setting::MaxSize]);
        if seen.has_admissible_input {
            fault = fault.or(words!["give suitable inputs with ", Setting::Instances]);
        }
    }
    Some(fault)
}

pub fn extent(store: &Store, search: &BoundedSearch, bounds: Bounds) -> Extent {
    let BoundedSearch { problem, grounding, ref seen, .. } = *search;
    let atoms = sorted(store, seen.atoms.iter().filter_map(|&atom| store.as_atom(atom)));
    let arguments = atoms.iter().flat_map(|&atom| store.arguments(atom)).copied();
    let values = sorted(store, arguments.chain(seen.placed.iter().map(|&(_, value)| value)));
    let mut inputs = Vec::new();
    for (predicate, atoms) in &atoms.iter().copied().chunk_by(|&atom| store.signature(atom)) {
        let Some(predicate) = predicate.filter(|predicate| predicate.arity > 0) else { continue };
        let atoms = atoms.collect_vec();
        let place = |at: usize| sorted(store, atoms.iter().map(|&atom| store.arguments(atom)[at]));
        let places = (0..predicate.arity as usize).map(place).collect_vec();
        let is_whole = places.iter().map(Vec::len).fold(1, usize::saturating_mul) == atoms.len();
        inputs.push(format!(
            "{}{}({}){}",
            if predicate.negative { "-" } else { "" },
            store.name(predicate.name),
            places.iter().map(|values| set(store, values)).join(", "),
            if is_whole { "" } else { ", not in all combinations" }
        ));
    }
    for name in problem.placeholders.iter().map(|placeholder| placeholder.name) {
        let values = sorted(store, seen.placed.iter().filter(|&&(placed, _)| placed == name).map(|&(_, value)| value));
        inputs.extend((!values.is_empty()).then(|| format!("{} in {}", store.name(name), set(store, &values))));
    }
    let has_instances = !problem.generators.is_empty();
    let has_domain = if has_instances { !seen.placed.is_empty() } else { problem.has_infinitely_many_inputs() };
    Extent {
        size: has_domain.then_some(bounds.size),
        has_instances,
        steps: bounds.steps,
        atoms: seen.atoms.clone(),
        placed: seen.placed.clone(),
        values: term_texts(store, &values),
        inputs,
        idle: grounding.probes.idle(&seen.fired),
        cancelled: 0,
        emptiness: emptiness(store, search, bounds),
    }
}

fn sorted(store: &Store, values: impl Iterator<Item = TermId>) -> Vec<TermId> {
    values.unique().sorted_by(|&left, &right| order(store, left, right)).collect()
}

/// Sorted values, with intervals for runs of integers.
fn set(store: &Store, values: &[TermId]) -> String {
    let follows = |first: &TermId, second: &TermId| {
        store.as_integer(*first).zip(store.as_integer(*second)).is_some_and(|(first, second)| first + 1 == second)
    };
    let runs = values.chunk_by(follows).collect_vec();
    let texts = runs.iter().take(RUNS).map(|run| match **run {
        [first, _, .., last] => format!("{}..{}", term_text(store, first), term_text(store, last)),
        _ => term_texts(store, run).join(", "),
    });
    let more: usize = runs.iter().skip(RUNS).map(|run| run.len()).sum();
    format!("{{{}}}", texts.chain((more > 0).then(|| format!("and {more} more"))).join(", "))
}

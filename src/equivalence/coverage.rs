//! What a search without a difference has covered.

use itertools::Itertools;

use super::grounded::Grounding;
use super::search::Search;
use crate::fault::Span;
use crate::logic::{Store, TermId, order, term_text, term_texts};

/// The most runs of values that the summary gives for one argument.
const RUNS: usize = 12;

pub struct Extent {
    /// The size of the domain, if inputs or placeholders ranged over one.
    pub size: Option<usize>,
    pub has_instances: bool,
    pub steps: Option<usize>,
    /// All values that an argument of an input or a placeholder had.
    pub values: Vec<String>,
    /// The same for each input and placeholder, as in `temp({0..3}, {0..3, 99..101})`.
    pub inputs: Vec<String>,
    pub idle: Vec<Span>,
    /// How many statements of each side were left out of the search, since the other side has them too.
    pub cancelled: usize,
}

impl Extent {
    pub fn new(store: &Store, search: &Search, grounding: &Grounding, size: usize) -> Extent {
        let problem = search.problem;
        let atoms = sorted(store, search.covered.iter().filter_map(|&atom| store.as_atom(atom)));
        let arguments = atoms.iter().flat_map(|&atom| store.arguments(atom)).copied();
        let values = sorted(store, arguments.chain(search.placed.iter().map(|own| own.1)));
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
            let values = sorted(store, search.placed.iter().filter(|own| own.0 == name).map(|own| own.1));
            inputs.extend((!values.is_empty()).then(|| format!("{} in {}", store.name(name), set(store, &values))));
        }
        let has_instances = !problem.generators.is_empty();
        let has_domain = if has_instances { !search.placed.is_empty() } else { problem.has_infinitely_many_inputs() };
        Extent {
            size: has_domain.then_some(size),
            has_instances,
            steps: search.steps,
            values: term_texts(store, &values),
            inputs,
            idle: grounding.probes.idle(&search.fired),
            cancelled: 0,
        }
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

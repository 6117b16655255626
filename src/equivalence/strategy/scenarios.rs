//! Where a whole domain is costly, tries a few facts at a time: those that the differing statements depend on.

use itertools::Itertools;

use super::{Strategy, bounded};
use crate::equivalence::domain::Scenarios;
use crate::equivalence::grounding::{Bounds, Round};
use crate::equivalence::outcome::Outcome;
use crate::equivalence::session::Session;
use crate::fault::Result;
use crate::logic::Store;
use crate::tuning;

/// The smallest ones come before even a quick proof.
pub const SMALL: Strategy =
    Strategy { run: |store, session| run(store, session, &tuning::SMALL_SCENARIOS), ..bounded::STRATEGY };
pub const LARGE: Strategy =
    Strategy { run: |store, session| run(store, session, &tuning::LARGE_SCENARIOS), ..bounded::STRATEGY };

fn run(store: &mut Store, session: &Session, sizes: &[usize]) -> Result<Outcome> {
    let problem = session.problem;
    let Some(mut search) = problem.has_infinitely_many_inputs().then(|| session.search(store).ok()).flatten() else {
        return Ok(Outcome::Unknown);
    };
    let domain = &search.grounding.domain;
    if domain.cost(problem.max_size) <= tuning::CHEAP_GROUNDING && !domain.has_sums {
        return Ok(Outcome::Unknown);
    }
    session.log.progress("trying the facts that the differing statements depend on");
    let statements = session.statements(store)?;
    let mut scenarios = Scenarios::new(store, problem, statements, sizes.len() as u64);
    let mut tried = Vec::new();
    for (turn, &size) in sizes.iter().enumerate() {
        let listed = problem.inputs.atoms.iter().copied().take(size);
        let inputs = scenarios.inputs(store, size).into_iter().chain(listed).unique().collect_vec();
        // The placeholders take turns with their values, since each combination would take a grounding.
        let constants = search.grounding.small_values(store, problem, 1 + turn as i32 % 3);
        let key = (inputs.iter().copied().sorted().collect_vec(), constants.clone());
        if tried.contains(&key) {
            continue;
        }
        tried.push(key);
        match search.round(store, &Round { inputs, constants, ..Round::default() }, Bounds::of(problem).for_glance()) {
            Ok(Some(witness)) => return Ok(Outcome::Differ(witness)),
            Ok(None) => {}
            // What is wrong will show in the whole search.
            Err(_) => break,
        }
    }
    Ok(Outcome::Unknown)
}

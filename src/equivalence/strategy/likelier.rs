//! Looks for a counterexample that is more like an instance than the one that has been found.

use itertools::Itertools;

use super::bounded;

use crate::equivalence::grounding::{Bounds, Round};
use crate::equivalence::outcome::Witness;
use crate::equivalence::session::Session;
use crate::ground_equivalence::Notion;
use crate::logic::{FormulaId, Store};
use crate::tuning;

pub fn witness(store: &mut Store, session: &Session, found: &Witness) -> Option<Witness> {
    let problem = session.problem;
    if problem.notion != Notion::Uniform || !bounded::STRATEGY.supports(session.features) {
        return None;
    }
    let gravest = session.oddities(store, &found.context.rules).first()?.rank();
    let (mut search, statements) = (session.search(store).ok()?, session.statements(store).ok()?);
    let domain = &search.grounding.domain;
    let expectations = domain.expectations(store, problem, statements);
    let mut atoms = expectations.around(store, &found.context.rules);
    if let Some(size @ 1..) =
        domain.largest_size(tuning::GLANCE_GROUNDING, problem.max_size).filter(|_| !domain.has_sums)
    {
        atoms.extend(domain.inputs(store, problem, size).ok()?.atoms);
    }
    let inputs = expectations.with_companions(store, atoms);
    let constraints = expectations.constraints(store, &inputs);
    session.log.progress("looking for a counterexample that is like an instance");
    let heeded = constraints
        .iter()
        .map(|(oddity, _)| oddity.rank())
        .filter(|&rank| gravest <= rank && rank <= session.heeded_rank());
    heeded.sorted().rev().dedup().find_map(|rank| {
        let bodies = constraints.iter().filter(|(oddity, _)| oddity.rank() <= rank);
        let admitting = bodies.map(|(_, body)| store.rule(body, FormulaId::FALSE)).collect();
        let round =
            Round { inputs: inputs.clone(), admitting, constants: found.context.constants.clone(), ..Round::default() };
        search.round(store, &round, Bounds::of(problem).for_glance()).ok()?
    })
}

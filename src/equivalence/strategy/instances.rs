//! Searches the user's own instances.
//!
//! The facts that all instances of a generator share go to the grounder as facts, and the others as inputs, so that one
//! search covers them all. If that grounding is too large, as it is when a horizon varies, the instances are split into
//! families that share more.

use itertools::Itertools;

use super::{Strategy, widening};
use crate::backend::Solvers;
use crate::equivalence::grounding::{BoundedSearch, Bounds, Round};
use crate::equivalence::outcome::{Method, Need, Outcome, Witness};
use crate::equivalence::problem::Feature::*;
use crate::equivalence::problem::{Family, Generator, Selection};
use crate::equivalence::session::Session;
use crate::fault::{ErrorKind, Fault, Result};
use crate::logic::Store;
use crate::tuning;

pub const STRATEGY: Strategy = Strategy {
    method: Method::Instances,
    need: Need::Search,
    supported: &[
        Instances,
        Inclusion,
        Assumptions,
        Specification,
        ListedAtoms,
        Constants,
        Placeholders,
        InstanceConstants,
        ContestedConstants,
        DifferentDefaults,
        ShownTerms,
        DifferentShows,
        Objectives,
        TheoryAtoms,
        Edges,
        Steps,
        Externals,
        OrderedExternals,
        Scripts,
    ],
    run,
};

fn run(store: &mut Store, session: &Session) -> Result<Outcome> {
    let (search, bounds) = (&mut session.search(store)?, session.bounds(store));
    match search_all(store, search, bounds)? {
        Some(witness) => Ok(Outcome::Differ(witness)),
        None => widening::conclude(store, search, bounds, search_all),
    }
}

pub fn search_all(store: &mut Store, search: &mut BoundedSearch, bounds: Bounds) -> Result<Option<Witness>> {
    for generator in &search.problem.generators {
        search.log.progress(format!("on the instances of {}", generator.name));
        let Some(all) = generator.family(store, search.solvers, &Vec::new())? else {
            let doubt = Fault::input(format!("{} has no answer set, and so gives no instance", generator.name));
            search.log.doubt(doubt.help("solve it by itself, to see which of its constraints is too strict"));
            continue;
        };
        if let Some(mut found) = search_generator(store, search, bounds, generator, &all)? {
            found.context.instance = Some(generator.name.clone());
            return Ok(Some(found));
        }
    }
    Ok(None)
}

fn search_generator(
    store: &mut Store,
    search: &mut BoundedSearch,
    whole: Bounds,
    generator: &Generator,
    all: &Family,
) -> Result<Option<Witness>> {
    let (solvers, grounding, trial) = (search.solvers, search.grounding, whole.for_trial());
    let mut attempt = |store: &mut Store, selections: &[Selection], bounds: Bounds| {
        for selection in selections {
            if let Some(round) = round(store, solvers, generator, selection)?
                && let Some(found) = search.round(store, &round, bounds)?
            {
                return Ok(Some(found));
            }
        }
        Ok(None)
    };
    let is_final = |result: &Result<_>| !matches!(result, Err(fault) if fault.kind() == ErrorKind::Limit);
    let is_risky = grounding.may_not_end() && !all.varying.is_empty();
    let together = attempt(store, &[Vec::new()], if is_risky { trial } else { whole });
    if is_final(&together) || all.varying.is_empty() {
        return together;
    }
    let by_predicate = all.varying.iter().copied().into_group_map_by(|&at| store.predicate(generator.atoms[at]));
    let mut splits = Vec::new();
    for (_, atoms) in by_predicate.into_iter().sorted().filter(|(_, atoms)| atoms.len() < all.varying.len()) {
        let selections = generator.selections(store, solvers, &atoms, tuning::INSTANCE_FAMILIES)?;
        splits.extend(selections.map(|selections| (selections, atoms)));
    }
    splits.sort_by_key(|(selections, _)| selections.len());
    let (mut splits, atoms): (Vec<_>, Vec<_>) = splits.into_iter().unzip();
    if atoms.len() > 1 && atoms.concat().len() < all.varying.len() {
        splits.extend(generator.selections(store, solvers, &atoms.concat(), tuning::INSTANCE_GROUNDINGS)?);
    }
    for selections in splits {
        let result = attempt(store, &selections, trial);
        if is_final(&result) {
            return result;
        }
    }
    match generator.selections(store, solvers, &all.varying, tuning::INSTANCE_GROUNDINGS)? {
        Some(each) => attempt(store, &each, whole),
        None if is_risky => attempt(store, &[Vec::new()], whole),
        None => together,
    }
    .map_err(|fault| match fault.kind() {
        ErrorKind::Limit if fault.0.span.is_some() => fault.help(format!(
            "give the rule a bound; or if an input is its bound, give that at most {} values",
            tuning::INSTANCE_FAMILIES
        )),
        _ => fault,
    })
}

/// The round for the instances that agree with a selection, if there are any.
pub fn round(
    store: &mut Store,
    solvers: &Solvers,
    generator: &Generator,
    selection: &Selection,
) -> Result<Option<Round>> {
    let Some(family) = generator.family(store, solvers, selection)? else { return Ok(None) };
    let [facts, inputs] =
        [&family.facts, &family.varying].map(|numbers| numbers.iter().map(|&at| generator.atoms[at]).collect());
    Ok(Some(Round {
        facts,
        inputs,
        sizes: Vec::new(),
        admitting: generator.admitting(store, selection, &family),
        constants: generator.constants.clone(),
    }))
}

#[cfg(test)]
mod tests {
    use crate::equivalence::strategy::tests::says;
    use crate::ground_equivalence::Notion;

    #[test]
    fn just_the_instances_are_searched() {
        let rows = [
            (Notion::Uniform, &["p(X) :- d(X).", "p(X) :- d(X), X < 3.", "{ d(1..2) }."][..], "agree within bounds"),
            (Notion::Uniform, &["p(X) :- d(X).", "p(X) :- d(X), X < 3.", "{ d(1..3) }."][..], "differ on d(3)."),
            (Notion::Uniform, &["p(X) :- d(X), X > 5.", "", "d(1)."][..], "compared nothing"),
            (Notion::Uniform, &["p(X) :- d(X).", ""][..], "unsupported"),
        ];
        for (notion, texts, expected) in rows {
            assert_eq!(says(&super::STRATEGY, notion, texts), expected, "{texts:?}");
        }
    }
}

//! The strategy for the user's own instances.
//!
//! The facts that all instances of a generator share go to the grounder as facts, and the others as inputs, so that one
//! search covers them all. If that grounding is too large, as it is when a horizon varies, the instances are split into
//! families that share more.

use itertools::Itertools;

use super::generator::{Family, Generator, Selection};
use super::grounded::{Grounding, Round};
use super::search::{Search, TRIAL};
use super::verdict::Counterexample;
use crate::backend::Solvers;
use crate::fault::{ErrorKind, Fault, Result};
use crate::logic::Store;

/// The most families by the atoms of one predicate, and the most groundings in all.
const FAMILIES: usize = 64;
const GROUNDINGS: usize = 1024;

pub fn search(store: &mut Store, search: &mut Search, grounding: &Grounding) -> Result<Option<Counterexample>> {
    for generator in &search.problem.generators {
        search.log.progress(format!("on the instances of {}", generator.name));
        let Some(all) = generator.family(store, search.solvers, &Vec::new()) else {
            let doubt = Fault::input(format!("{} has no answer set, and so gives no instance", generator.name));
            search.log.doubt(doubt.help("see what `hither solve` says of it"));
            continue;
        };
        if let Some(found) = search_generator(store, search, grounding, generator, &all)? {
            return Ok(Some(found));
        }
    }
    Ok(None)
}

fn search_generator(
    store: &mut Store,
    search: &mut Search,
    grounding: &Grounding,
    generator: &Generator,
    all: &Family,
) -> Result<Option<Counterexample>> {
    let (solvers, whole) = (search.solvers, search.most_statements);
    let mut attempt = |store: &mut Store, selections: &[Selection], most: usize| {
        search.most_statements = most.min(whole);
        let found = selections.iter().find_map(|selection| {
            let round = round(store, solvers, generator, selection)?;
            search.round(store, grounding, &round, search.problem.max_size, &mut |_| ()).transpose()
        });
        search.most_statements = whole;
        found.transpose()
    };
    let is_final = |result: &Result<_>| !matches!(result, Err(fault) if fault.kind() == ErrorKind::Limit);
    let is_risky = grounding.may_not_end() && !all.varying.is_empty();
    let together = attempt(store, &[Vec::new()], if is_risky { TRIAL } else { whole });
    if is_final(&together) || all.varying.is_empty() {
        return together;
    }
    let by_predicate = all.varying.iter().copied().into_group_map_by(|&at| store.predicate(generator.atoms[at]));
    let splits = by_predicate.into_iter().sorted().filter(|(_, atoms)| atoms.len() < all.varying.len());
    let splits = splits.filter_map(|(_, atoms)| Some((generator.selections(store, solvers, &atoms, FAMILIES)?, atoms)));
    let (mut splits, atoms): (Vec<_>, Vec<_>) = splits.sorted_by_key(|split| split.0.len()).unzip();
    if atoms.len() > 1 && atoms.concat().len() < all.varying.len() {
        splits.extend(generator.selections(store, solvers, &atoms.concat(), GROUNDINGS));
    }
    for selections in splits {
        let result = attempt(store, &selections, TRIAL);
        if is_final(&result) {
            return result;
        }
    }
    match generator.selections(store, solvers, &all.varying, GROUNDINGS) {
        Some(each) => attempt(store, &each, whole),
        None if is_risky => attempt(store, &[Vec::new()], whole),
        None => together,
    }
    .map_err(|fault| match fault.kind() {
        ErrorKind::Limit if fault.0.span.is_some() => fault
            .help(format!("give the rule a bound; or if an input is its bound, give that at most {FAMILIES} values")),
        _ => fault,
    })
}

/// The round for the instances that agree with a selection, if there are any.
pub fn round(store: &mut Store, solvers: &Solvers, generator: &Generator, selection: &Selection) -> Option<Round> {
    let family = generator.family(store, solvers, selection)?;
    let [facts, inputs] =
        [&family.facts, &family.varying].map(|own| own.iter().map(|&at| generator.atoms[at]).collect());
    Some(Round {
        facts,
        inputs,
        sizes: Vec::new(),
        admitting: generator.admitting(store, selection, &family),
        constants: generator.constants.clone(),
    })
}

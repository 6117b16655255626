//! Grounding by clingo, which must not simplify away what the inputs may change.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::aspif::{Names, read_aspif};
use super::expand::expand;
use super::listing::Listing;
use super::theory::GroundTheory;
use crate::backend::Solvers;
use crate::fault::{Fault, Result};
use crate::log::Log;
use crate::logic::{Formula, FormulaId, Sign, Store, Symbol, formula_text};
use crate::lower::Theory;

/// What may be added to a program, over its input atoms.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Contexts {
    Facts,
    Programs,
}

/// Grounds programs side by side, with values such as `n=3` for their `constants`.
pub fn ground(
    store: &mut Store,
    solvers: &Solvers,
    log: &Log,
    listings: &[&Listing],
    (contexts, inputs): (Contexts, &[FormulaId]),
    constants: &[String],
) -> Result<Vec<GroundTheory>> {
    listings.iter().try_for_each(|listing| solvers.admit(&listing.text).map_err(|failure| listing.blame(failure)))?;
    let (switch, declarations) = declarations(store, contexts, inputs);
    let outputs = std::thread::scope(|scope| {
        let ground = |listing: &Listing| {
            solvers.ground(&(listing.text.clone() + &declarations), constants).map_err(|failure| listing.blame(failure))
        };
        let threads = listings.iter().map(|&listing| scope.spawn(move || ground(listing))).collect_vec();
        threads
            .into_iter()
            .map(|thread| thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            .collect_vec()
    });
    let mut programs = Vec::new();
    for (output, listing) in outputs.into_iter().zip(listings) {
        let mut aspif = read_aspif(store, &output?, 0, Names::Atoms, &Log::silent()).map_err(Fault::without_place)?;
        // Whether a rule ends an atom's being external depends on whether grounding keeps it, and so on the input.
        let mut ended = if contexts == Contexts::Programs { aspif.apply_externals(store) } else { Vec::new() };
        aspif.statements.retain(|&(_, statement)| match store.node(statement) {
            (Formula::Implies, &[body, _]) => body != switch && !store.parts(body).contains(&switch),
            _ => true,
        });
        ended.extend(aspif.apply_externals(store));
        if let Some(&atom) = ended.first().filter(|_| !inputs.is_empty()) {
            let name = formula_text(store, atom, 200);
            let message =
                format!("the external `{name}` is true or free unless a rule derives it, which depends on the input");
            let place = store.predicate(atom).and_then(|external| listing.declaration_of(external));
            return Err(Fault::input(message).at_any(place).help("write a fact or a choice in place of `#external`"));
        }
        log.statistic("ground rules", aspif.statements.len());
        programs.push(GroundTheory::new(store, aspif.statements.into_iter().map(|(_, statement)| statement).collect()));
    }
    Ok(programs)
}

/// Rules under a switch make the grounder expect the inputs; a hub makes it expect recursion through them.
fn declarations(store: &mut Store, contexts: Contexts, inputs: &[FormulaId]) -> (FormulaId, String) {
    let [switch, hub] = ["hither__on", "hither__hub"].map(|stem| {
        let name = store.unused_name(stem);
        store.name(name).to_owned()
    });
    let rules = inputs.iter().map(|&input| formula_text(store, input, usize::MAX)).map(|input| match contexts {
        Contexts::Facts => format!("{input} :- {switch}.\n"),
        Contexts::Programs => format!("{input} :- {switch}. {input} :- {switch}, {hub}. {hub} :- {switch}, {input}.\n"),
    });
    let text = format!("#external {switch}.\n{}", rules.format(""));
    (store.proposition(&switch), text)
}

/// A theory without inputs, ground; and the new predicates that this took.
pub fn ground_alone(
    store: &mut Store,
    solvers: &Solvers,
    log: &Log,
    theory: &Theory,
) -> Result<(GroundTheory, FxHashSet<Symbol>)> {
    if let Ok(expanded) = expand(store, theory, Sign::Affirmed)? {
        return Ok((expanded, FxHashSet::default()));
    }
    log.progress("grounding");
    let listing = Listing::with_all_atoms(store, theory, FxHashSet::default(), log)?;
    let ground = ground(store, solvers, log, &[&listing], (Contexts::Facts, &[]), &[])?.pop().unwrap_or_default();
    Ok((ground, listing.new_predicates))
}

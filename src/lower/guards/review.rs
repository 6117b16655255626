//! Warnings for the guards that may not be the ones that were meant.

use std::collections::HashMap;

use itertools::Itertools;

use super::GuardReading;
use crate::fault::Fault;
use crate::log::Log;
use crate::logic::{FormulaId, Predicates, Signature, Source, Store, formula_text};

const MARK: &str = "to choose the guard, write it first, under `not not`";

pub fn warn(store: &Store, predicates: &Predicates, readings: &[GuardReading], log: &Log) {
    let derived = readings.iter().filter(|reading| reading.sign.is_affirmed()).flat_map(|reading| {
        let guard = reading.guard.first().and_then(|&first| store.predicate(first));
        open_atoms(store, reading).into_iter().filter_map(move |atom| Some((store.predicate(atom)?, guard)))
    });
    let reviewer = Reviewer { store, predicates, witnesses: derived.unique().into_group_map() };
    for reading in readings {
        if let Some(warning) = reviewer.inferred(reading).or_else(|| reviewer.second_range(reading)) {
            log.warn(warning.at(reading.span));
        }
    }
}

/// The atoms that the `?` derives or denies for its variables.
fn open_atoms(store: &Store, reading: &GuardReading) -> Vec<FormulaId> {
    let atoms = reading.claims.iter().flat_map(|&claim| store.positive_atoms(claim).into_iter().rev());
    atoms.filter(|&atom| store.variables(atom).iter().any(|own| reading.variables.contains(own))).collect()
}

struct Reviewer<'a> {
    store: &'a Store,
    predicates: &'a Predicates,
    /// The predicates that some `?` derives, each with those of the guards under which it does.
    witnesses: HashMap<Signature, Vec<Option<Signature>>>,
}

impl Reviewer<'_> {
    fn has(&self, atom: FormulaId, source: Source) -> bool {
        self.store.predicate(atom).is_some_and(|predicate| self.predicates.has_source(predicate, source))
    }

    fn text(&self, formulas: &[FormulaId]) -> String {
        formulas.iter().map(|&formula| formula_text(self.store, formula, 200)).join(" & ")
    }

    /// Another order of the conjuncts, or another statement elsewhere, might have given another guard.
    fn inferred(&self, reading: &GuardReading) -> Option<Fault> {
        let inferred = reading.inferred.as_ref()?;
        let guard = self.text(if inferred.is_empty() { &reading.guard } else { inferred });
        let warning =
            |rest: String| Fault::input(format!("`{guard}` is taken as the guard of this `?`, {rest}")).help(MARK);
        if let Some(interval) = reading.interval {
            let warning = warning("and not its bounds".to_owned());
            return Some(warning.help(format!("to make those the guard, write `{}` first", self.text(&[interval]))));
        }
        if reading.claims.is_empty() {
            return (!inferred.is_empty()).then(|| warning("which then derives nothing".to_owned()));
        }
        let guards_of = |&atom: &FormulaId| self.store.predicate(atom).and_then(|own| self.witnesses.get(&own));
        let is_witness = |atom: &FormulaId| guards_of(atom).is_some();
        let own_guard = reading.guard.first().and_then(|&first| self.store.predicate(first));
        let is_derived_otherwise =
            |atom: &FormulaId| guards_of(atom).is_some_and(|guards| guards.iter().any(|&other| other != own_guard));
        let is_plain = |&atom: &FormulaId| self.has(atom, Source::Plain);
        let is_guessed = |&atom: &FormulaId| self.has(atom, Source::Choice) || self.has(atom, Source::Disjunct);
        let is_passed_over = |atom: &FormulaId| !inferred.is_empty() && reading.first == Some(*atom);
        // Only an atom that is a conjunct, or a case of one, could have been the guard.
        let is_rival = |atom: &FormulaId| {
            reading.claims.iter().any(|&claim| self.store.disjuncts(claim).contains(atom))
                && inferred
                    .iter()
                    .any(|own| is_witness(own) || ((is_guessed(atom) || is_derived_otherwise(atom)) && !is_plain(own)))
        };
        let atoms = open_atoms(self.store, reading);
        let surprising = atoms.into_iter().find(|atom| is_plain(atom) || is_passed_over(atom) || is_rival(atom))?;
        let verb = if reading.sign.is_affirmed() { "derived" } else { "denied" };
        Some(warning(format!("and `{}` is {verb}", self.text(&[surprising]))))
    }

    /// As `e` in `?[X]:(d(X) & e(X) & p(X))`.
    fn second_range(&self, reading: &GuardReading) -> Option<Fault> {
        let atoms =
            reading.claims.iter().filter_map(|&claim| Some((claim, self.store.predicate(claim)?))).collect_vec();
        let &(atom, _) = atoms.iter().dropping_back(1).find(|&&(_, own)| self.predicates.is_range(own))?;
        let verb = if reading.sign.is_affirmed() { "derives" } else { "denies" };
        let message = format!("this `?` {verb} `{}`, which is not its guard", self.text(&[atom]));
        Some(Fault::input(message).help("if it is only to be tested, put it under `not not`"))
    }
}

//! Has clingo ground both sides: for all inputs if those are finitely many, and else over domains of growing size.

use itertools::Itertools;

use super::{Strategy, widening};
use crate::equivalence::domain::{canonical_databases, with_fewer_inputs};
use crate::equivalence::grounding::{BoundedSearch, Bounds, Round};
use crate::equivalence::outcome::{Method, Need, Outcome, Witness};
use crate::equivalence::problem::Feature::*;
use crate::equivalence::session::Session;
use crate::fault::{ErrorKind, Fault, Result};
use crate::ground_equivalence::Notion;
use crate::logic::{FormulaId, Store};
use crate::setting::Setting;
use crate::tuning;
use crate::words::words;

pub const STRATEGY: Strategy = Strategy {
    method: Method::Bounded,
    need: Need::Search,
    supported: &[
        ProgramContexts,
        FactContexts,
        NoContexts,
        Inclusion,
        Assumptions,
        Specification,
        ListedAtoms,
        NegatedInputs,
        Constants,
        Placeholders,
        ContestedConstants,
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
    let found = if session.problem.has_infinitely_many_inputs() {
        Growth { search, finished: None }.up_to(store, bounds)?
    } else {
        search_domain(store, search, bounds)?
    };
    match found {
        Some(witness) => Ok(Outcome::Differ(witness)),
        None => widening::conclude(store, search, bounds, search_domain),
    }
}

pub fn search_domain(store: &mut Store, search: &mut BoundedSearch, bounds: Bounds) -> Result<Option<Witness>> {
    search.log.progress("searching for a difference");
    let round = search.grounding.domain.inputs(store, search.problem, bounds.size)?.into();
    search.round(store, &round, bounds)
}

struct Growth<'a, 'b> {
    search: &'a mut BoundedSearch<'b>,
    /// The largest size that has been searched in full.
    finished: Option<usize>,
}

fn activity(size: usize, finished: Option<usize>) -> String {
    match finished {
        Some(finished) => format!("at domain size {size}; sizes up to {finished} were finished without a difference"),
        None => format!("at domain size {size}; no size was finished"),
    }
}

impl Growth<'_, '_> {
    /// One grounding serves all the sizes below it. So this starts with the largest size that is cheap, and tries the
    /// canonical databases before any that is not. With wide rules they come first of all.
    fn up_to(&mut self, store: &mut Store, bounds: Bounds) -> Result<Option<Witness>> {
        let (domain, most) = (&self.search.grounding.domain, bounds.size);
        let [cheap, affordable] =
            [tuning::CHEAP_GROUNDING, tuning::AFFORDABLE_GROUNDING].map(|rules| domain.largest_size(rules, most));
        // The estimate knows neither how many values a sum has, nor what a placeholder sets off.
        let is_uncertain = domain.has_sums
            || (!self.search.problem.placeholders.is_empty() && domain.cost(most) > tuning::GLANCE_GROUNDING);
        let [cheap, affordable] =
            if is_uncertain { [cheap.map(|size| size.min(1)), None] } else { [cheap, affordable] };
        let is_wide = domain.has_wide_rules(most) && self.search.problem.notion == Notion::Uniform;
        let mut found = self.with_horizons(store, Bounds { size: cheap.unwrap_or(0), ..bounds.for_trial() });
        if found.is_none() && is_wide {
            found = self.with_databases(store, bounds, false)?;
        }
        if let (None, Some(size)) = (&found, cheap) {
            found = self.grow_to(store, Bounds { size, ..bounds })?;
        }
        if found.is_none() && self.finished != Some(most) && (!is_wide || cheap.is_none()) {
            found = self.with_databases(store, bounds, cheap.is_none())?;
        }
        while found.is_none() && self.finished != Some(most) {
            let next = self.finished.map_or(0, |size| (size + 1 + size / 3).min(most));
            found = self.grow_to(store, Bounds { size: next.max(affordable.unwrap_or(0)), ..bounds })?;
        }
        Ok(found)
    }

    /// Tries the bodies of the rules as inputs, which finds most differences between queries without a large domain.
    fn with_databases(&mut self, store: &mut Store, bounds: Bounds, with_samples: bool) -> Result<Option<Witness>> {
        let BoundedSearch { problem, log, grounding, .. } = *self.search;
        log.progress("trying the bodies of the rules as inputs");
        let mut inputs = canonical_databases(store, problem, &grounding.domain.constants);
        if problem.notion != Notion::Strong && with_samples {
            inputs = inputs.into_iter().chain(grounding.domain.samples(store)).unique().collect();
        }
        let bounds = Bounds { size: 1, sat_steps: Some(tuning::OPTIONAL_STEPS), ..bounds.for_trial() };
        match self.search.round(store, &Round { inputs, ..Round::default() }, bounds) {
            Err(fault) if fault.kind() == ErrorKind::Limit => Ok(None),
            found => found,
        }
    }

    /// If an input may be all that ends the grounding, as `last(T)` is for `at(T+1) :- at(T), not last(T).`, looks for a
    /// difference with one of its atoms as a fact.
    fn with_horizons(&self, store: &mut Store, bounds: Bounds) -> Option<Witness> {
        let BoundedSearch { solvers, log, problem, grounding, .. } = *self.search;
        let horizons = grounding.horizons(store, problem);
        if horizons.is_empty() {
            return None;
        }
        let all = grounding.domain.inputs(store, problem, bounds.size).ok()?;
        let is_horizon = |atom: &FormulaId| store.predicate(*atom).is_some_and(|input| horizons.contains(&input));
        let facts = all.atoms.iter().copied().filter(is_horizon).take(tuning::SMALL_BOUND).collect_vec();
        let (inputs, sizes) = all.atoms.into_iter().zip(all.sizes).filter(|(atom, _)| !is_horizon(atom)).unzip();
        let mut round = Round { inputs, sizes, ..Round::default() };
        let mut search = BoundedSearch::new(solvers, log, problem, grounding);
        for fact in facts {
            round.facts = vec![fact];
            if let found @ Some(_) = search.round(store, &round, bounds).ok()? {
                return found;
            }
        }
        None
    }

    fn grow_to(&mut self, store: &mut Store, bounds: Bounds) -> Result<Option<Witness>> {
        let (before, size) = (self.finished, bounds.size);
        match self.at_size(store, bounds) {
            // A smaller domain may yet show a difference, or at least be finished.
            Err(fault) if fault.kind() == ErrorKind::Limit && before.is_none() && size > 1 => {
                // A grounding that may never end is not worth the whole budget again.
                let bounds = if self.search.grounding.may_not_end() { bounds.for_trial() } else { bounds };
                self.first_among(store, 1..size, bounds).map(Some).ok_or_else(|| self.advised(fault, size))
            }
            Err(fault) => Err(self.advised(fault, size)),
            // The search with facts finds the smallest domain by itself.
            Ok(Some(found)) if self.search.problem.notion == Notion::Strong => {
                let smaller = (before.map_or(0, |size| size + 1)..size).take(8);
                Ok(Some(self.first_among(store, smaller, bounds).unwrap_or(found)))
            }
            found => found,
        }
    }

    /// The difference at the first of these sizes that has one, unless a search fails before.
    fn first_among(
        &mut self,
        store: &mut Store,
        sizes: impl Iterator<Item = usize>,
        bounds: Bounds,
    ) -> Option<Witness> {
        sizes.map(|size| self.at_size(store, Bounds { size, ..bounds })).find_map(Result::transpose)?.ok()
    }

    /// A limit with how far the search came, and with a remedy that suits that.
    fn advised(&self, fault: Fault, size: usize) -> Fault {
        if fault.kind() != ErrorKind::Limit {
            return fault;
        }
        let fault = fault.and(format!(", {}", activity(size, self.finished)));
        match self.finished {
            Some(finished @ 1..) => fault.rather(words!["lower ", Setting::MaxSize, format!(" to {finished}")]),
            _ if fault.advises(Setting::Instances) || fault.advises(Setting::Notion) => fault,
            _ => with_fewer_inputs(fault),
        }
    }

    fn at_size(&mut self, store: &mut Store, bounds: Bounds) -> Result<Option<Witness>> {
        let (log, finished, size) = (self.search.log, self.finished, bounds.size);
        log.progress(activity(size, finished));
        let cleared = &mut |cleared| {
            if size > 1 && finished < Some(cleared) && cleared < size {
                log.progress(activity(size, Some(cleared)));
            }
        };
        let round = self.search.grounding.domain.inputs(store, self.search.problem, size)?.into();
        self.search.seen.atoms.clear();
        let found = self.search.round_with_progress(store, &round, bounds, cleared)?;
        if found.is_none() {
            self.finished = Some(size);
        }
        Ok(found)
    }
}

#[cfg(test)]
mod tests {
    use crate::equivalence::strategy::tests::says;
    use crate::ground_equivalence::Notion;

    #[test]
    fn the_critical_values_are_searched() {
        let rows = [
            (Notion::Uniform, &["p :- d(X), X > 70.", "p :- d(X), X >= 70."][..], "differ on d(70)."),
            (Notion::Uniform, &["p :- d(X), X > 70.", "p :- d(X), not X <= 70."][..], "agree within bounds"),
            (Notion::Ordinary, &["d(1..2). p(X) :- d(X).", "d(1..2). p(1..2)."][..], "agree"),
            (Notion::Uniform, &["p.", "p.", "q."][..], "unsupported"),
        ];
        for (notion, texts, expected) in rows {
            assert_eq!(says(&super::STRATEGY, notion, texts), expected, "{texts:?}");
        }
    }
}

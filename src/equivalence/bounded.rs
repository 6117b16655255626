//! The strategy that has clingo ground both sides: for all inputs if those are finitely many, else for the instances or
//! over domains of growing size. It says "yes" only if the search has compared something.

use super::assumptions::{Inexact, Universe};
use super::coverage::Extent;
use super::domain::{CHEAP, FEWER_INPUTS};
use super::grounded::{Grounding, Round};
use super::search::{Search, TRIAL};
use super::verdict::{Counterexample, Verdict};
use super::{databases, instances};
use crate::compare::Notion;
use crate::fault::{ErrorKind, Fault, Result};
use crate::logic::{FormulaId, Store};

/// Up to about this many ground rules, no size in between is grounded.
const AFFORDABLE: usize = 1_000_000;
/// Rules are wide if they have more instances than this over two integers.
const WIDE: usize = 200;
/// No larger domain and no later step than this is tried for the sake of a bound.
const MOST_FOR_COUNTS: usize = 32;

/// Up to this size a search goes a little further if the differing rules fired only where there was no answer set.
const SMALL: usize = 5;

pub fn settle(store: &mut Store, search: &mut Search, grounding: &Grounding) -> Result<Verdict> {
    let Search { problem, log, .. } = *search;
    let mut size = problem.max_size;
    let verdict = match problem.has_infinitely_many_inputs() && problem.generators.is_empty() {
        true => Growth { search, grounding, finished: None }.up_to(store, size)?,
        false => at_size(store, search, grounding, size)?.map(Verdict::Refuted),
    };
    match verdict {
        Some(verdict) => return Ok(verdict),
        None if !problem.is_bounded() => return Ok(Verdict::Proved),
        None => problem.universe.supports_agreement(store)?,
    }
    for Inexact { too_strict, too_lax } in problem.specifications.iter().flatten().map(|own| own.inexact) {
        Universe::refuse(store, too_strict.or(too_lax))?;
    }
    let (is_empty, for_counts) = (emptiness(search, grounding, size).is_some(), grounding.domain.size_for_counts);
    let more = |reached: usize| match () {
        _ if is_empty => reached.saturating_mul(2).saturating_add(2),
        // So it is with queens on boards that are too small for any solution.
        _ if !grounding.probes.has_mattered(&search.fired) && reached <= SMALL => reached + 2,
        _ => reached,
    };
    let wanted = more(size).max(if for_counts <= MOST_FOR_COUNTS { for_counts } else { 0 });
    let for_thresholds = grounding.domain.step_for_thresholds(problem);
    let steps =
        search.steps.map(|steps| more(steps).max(if for_thresholds <= MOST_FOR_COUNTS { for_thresholds } else { 0 }));
    let reached = match further(store, search, grounding, wanted, steps)? {
        Ok(reached) => reached,
        Err(found) => return Ok(Verdict::Refuted(found)),
    };
    if is_empty {
        size = reached;
    }
    if let Some(fault) = emptiness(search, grounding, size) {
        return Err(fault);
    }
    if for_counts > reached {
        let doubt = Fault::input(format!("the sides differ in a bound that no count reaches at domain size {reached}"));
        log.doubt(doubt.help(format!("raise `--max-size` to {for_counts}, or give such inputs with `--instances`")));
    }
    if let Some(steps) = search.steps.filter(|&steps| for_thresholds > steps) {
        let doubt = Fault::input(format!("the sides differ in a test on the step that {steps} steps do not reach"));
        log.doubt(doubt.help(format!("raise `--steps` to {for_thresholds}")));
    }
    Ok(Verdict::Searched(Extent::new(store, search, grounding, size)))
}

/// Searches the instances, or else a domain that is cheap.
pub fn first_look(store: &mut Store, search: &mut Search, grounding: &Grounding) -> Result<Option<Counterexample>> {
    let most = search.problem.max_size;
    let size = Growth { search, grounding, finished: None }.largest_size(CHEAP, most);
    at_size(store, search, grounding, size.unwrap_or(0))
}

/// Searches the instances, or else the domain of this size.
fn at_size(
    store: &mut Store,
    search: &mut Search,
    grounding: &Grounding,
    size: usize,
) -> Result<Option<Counterexample>> {
    if !search.problem.generators.is_empty() {
        return instances::search(store, search, grounding);
    }
    search.log.progress("searching for a difference");
    let round = grounding.domain.inputs(store, search.problem, size)?.into();
    search.round(store, grounding, &round, size, &mut |_| ())
}

/// Goes on towards this size and these steps, as far as the grounding stays small. Gives the size reached, or a difference.
fn further(
    store: &mut Store,
    search: &mut Search,
    grounding: &Grounding,
    mut size: usize,
    mut steps: Option<usize>,
) -> Result<std::result::Result<usize, Counterexample>> {
    let problem = search.problem;
    if !problem.has_infinitely_many_inputs() || !problem.generators.is_empty() {
        size = problem.max_size;
    }
    search.most_statements = search.most_statements.min(TRIAL);
    while (size, steps) != (problem.max_size, problem.steps) {
        search.steps = steps;
        match (grounding.domain.input_count(size) <= TRIAL).then(|| at_size(store, search, grounding, size)) {
            Some(Ok(found)) => return Ok(found.map_or(Ok(size), Err)),
            Some(Err(fault)) if fault.kind() != ErrorKind::Limit => return Err(fault),
            _ => {}
        }
        size = size.midpoint(problem.max_size);
        steps = steps.zip(problem.steps).map(|(steps, least)| steps.midpoint(least));
    }
    search.steps = problem.steps;
    Ok(Ok(size))
}

/// Why the search has compared nothing, if so.
fn emptiness(search: &Search, grounding: &Grounding, size: usize) -> Option<Fault> {
    let (problem, untested) = (search.problem, grounding.probes.untested(&search.fired));
    let has_instances = !problem.generators.is_empty();
    let (cause, place) = match (search.has_admissible_input, search.has_answer_set) {
        (false, _) if has_instances => ("there is no admissible instance", None),
        (false, _) => ("no input satisfies the assumptions", None),
        (_, false) if problem.inclusion => ("the left side has no answer set", None),
        (_, false) => ("neither side has an answer set", None),
        _ => ("none of the rules in which the sides differ fires", Some(untested?)),
    };
    let (mut reach, mut remedies) = (Vec::new(), Vec::new());
    if let Some(steps) = search.steps.filter(|_| search.has_admissible_input) {
        reach.push(format!(" within {steps} steps"));
        remedies.push("raise `--steps`");
    }
    if has_instances {
        reach.extend(search.has_admissible_input.then(|| " on these instances".to_owned()));
        remedies.push("give other `--instances`");
    } else if problem.has_infinitely_many_inputs() {
        reach.push(format!(" up to domain size {size}"));
        remedies.push("raise `--max-size`");
        remedies.push(if search.has_admissible_input {
            "give suitable inputs with `--instances`"
        } else {
            "weaken them"
        });
    }
    remedies.extend(remedies.is_empty().then_some("weaken them"));
    let fault = Fault::limit(format!("nothing was compared: {cause}{}", reach.concat()));
    Some(fault.at_any(place).help(remedies.join(", or ")))
}

struct Growth<'a, 'b> {
    search: &'a mut Search<'b>,
    grounding: &'a Grounding,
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
    /// The verdict, if it is more than that no difference was found.
    ///
    /// One grounding serves all the sizes below it. So this starts with the largest size that is cheap, and tries the
    /// canonical databases before any that is not. With wide rules they come first of all.
    fn up_to(&mut self, store: &mut Store, most: usize) -> Result<Option<Verdict>> {
        let [cheap, affordable] = [CHEAP, AFFORDABLE].map(|rules| self.largest_size(rules, most));
        let mut found = self.with_horizons(store, cheap.unwrap_or(0));
        let cost = |size| self.grounding.domain.cost(size);
        let is_wide = cheap.is_none_or(|size| cost(size) > 10 * WIDE) && cost(most.min(2)) > WIDE;
        let is_early = found.is_none() && is_wide && self.search.problem.notion == Notion::Uniform;
        if is_early && let Some(verdict) = databases::settle(store, self.search, self.grounding, false)? {
            return Ok(Some(verdict));
        }
        if let Some(size) = cheap.filter(|_| found.is_none()) {
            found = self.grow_to(store, size)?;
        }
        let is_late = found.is_none() && self.finished != Some(most) && (!is_early || cheap.is_none());
        if is_late && let Some(verdict) = databases::settle(store, self.search, self.grounding, cheap.is_none())? {
            return Ok(Some(verdict));
        }
        while found.is_none() && self.finished != Some(most) {
            let next = self.finished.map_or(0, |size| (size + 1 + size / 3).min(most));
            found = self.grow_to(store, next.max(affordable.unwrap_or(0)))?;
        }
        Ok(found.map(Verdict::Refuted))
    }

    /// If an input may be all that ends the grounding, as `last(T)` is for `at(T+1) :- at(T), not last(T).`, looks for a
    /// difference with one of its atoms as a fact.
    fn with_horizons(&mut self, store: &mut Store, size: usize) -> Option<Counterexample> {
        let (problem, horizons) = (self.search.problem, self.grounding.horizons(store, self.search.problem));
        let inputs = self.grounding.domain.inputs(store, problem, (!horizons.is_empty()).then_some(size)?).ok()?;
        let is_horizon = |atom: &FormulaId| store.predicate(*atom).is_some_and(|own| horizons.contains(&own));
        let facts = inputs.atoms.iter().copied().filter(is_horizon).take(SMALL).collect::<Vec<_>>();
        let (inputs, sizes) = inputs.atoms.into_iter().zip(inputs.sizes).filter(|own| !is_horizon(&own.0)).unzip();
        let (round, mut search) =
            (Round { inputs, sizes, ..Round::default() }, Search::new(self.search.solvers, self.search.log, problem));
        search.most_statements = TRIAL;
        let mut results = facts.into_iter().map(|fact| {
            search.round(store, self.grounding, &Round { facts: vec![fact], ..round.clone() }, size, &mut |_| ())
        });
        results.find_map(Result::transpose)?.ok()
    }

    /// The largest size up to `most` that gives at most about so many ground rules and input atoms.
    fn largest_size(&self, rules: usize, most: usize) -> Option<usize> {
        let sizes: Vec<_> = (0..=most.min(rules)).collect();
        sizes.partition_point(|&size| self.grounding.domain.cost(size) <= rules).checked_sub(1)
    }

    fn grow_to(&mut self, store: &mut Store, size: usize) -> Result<Option<Counterexample>> {
        let before = self.finished;
        match self.at_size(store, size) {
            // A smaller domain may yet show a difference, or at least be finished.
            Err(fault) if fault.kind() == ErrorKind::Limit && before.is_none() && size > 1 => {
                // A grounding that may never end is not worth the whole budget again.
                self.search.most_statements =
                    if self.grounding.may_not_end() { TRIAL } else { self.search.most_statements };
                self.step_by_step(store, 1..size).ok().flatten().map(Some).ok_or_else(|| self.advised(fault, size))
            }
            Err(fault) => Err(self.advised(fault, size)),
            Ok(None) => Ok(None),
            Ok(Some(found)) => {
                // The search with facts finds the smallest domain by itself.
                let is_strong = self.search.problem.notion == Notion::Strong;
                let smaller = (before.map_or(0, |size| size + 1)..size).filter(|_| is_strong).take(8);
                Ok(Some(self.step_by_step(store, smaller).ok().flatten().unwrap_or(found)))
            }
        }
    }

    fn step_by_step(
        &mut self,
        store: &mut Store,
        sizes: impl Iterator<Item = usize>,
    ) -> Result<Option<Counterexample>> {
        sizes.map(|size| self.at_size(store, size)).find_map(Result::transpose).transpose()
    }

    /// A limit with how far the search came, and with a remedy that suits that.
    fn advised(&self, mut fault: Fault, size: usize) -> Fault {
        if fault.kind() != ErrorKind::Limit {
            return fault;
        }
        fault.0.message += &format!(", {}", activity(size, self.finished));
        let own = fault.0.help.clone().unwrap_or_default();
        match self.finished {
            Some(finished @ 1..) => fault.help(format!("lower `--max-size` to {finished}; or {own}")),
            _ if own.contains("--instances") || own.contains("--uniform") => fault,
            _ => fault.help(format!("{FEWER_INPUTS}; or {own}")),
        }
    }

    fn at_size(&mut self, store: &mut Store, size: usize) -> Result<Option<Counterexample>> {
        let (log, finished) = (self.search.log, self.finished);
        log.progress(activity(size, finished));
        let cleared = &mut |cleared| {
            if size > 1 && finished < Some(cleared) && cleared < size {
                log.progress(activity(size, Some(cleared)));
            }
        };
        let round = self.grounding.domain.inputs(store, self.search.problem, size)?.into();
        self.search.covered.clear();
        let found = self.search.round(store, self.grounding, &round, size, cleared)?;
        if found.is_none() {
            self.finished = Some(size);
        }
        Ok(found)
    }
}

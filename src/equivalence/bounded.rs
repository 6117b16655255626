//! The strategies that have clingo ground both sides: for all inputs if those are finitely many, and else over domains of
//! growing size.

use itertools::Itertools;

use super::canonical;
use super::grounded::Grounding;
use super::problem::Problem;
use super::search::Search;
use super::verdict::{Counterexample, Verdict};
use crate::compare::Notion;
use crate::fault::{ErrorKind, Fault, Result};
use crate::logic::Store;

/// A domain that gives about this many ground rules is grounded without trying anything smaller first.
const CHEAP: usize = 60_000;
/// Up to about this many, no size in between is grounded.
const AFFORDABLE: usize = 1_000_000;

pub fn with_all_inputs(store: &mut Store, search: &mut Search, grounding: &Grounding) -> Result<Option<Verdict>> {
    if search.problem.has_infinitely_many_inputs() {
        return Ok(None);
    }
    search.log.progress("grounding and searching");
    let inputs = grounding.domain.inputs(store, search.problem, 0)?;
    Ok(Some(search.inputs(store, grounding, &inputs, 0, &mut |_| ())?.map_or(Verdict::Proved, Verdict::Refuted)))
}

/// As `up_to_the_bound`. A search in which no answer set came up has compared nothing, so a larger domain is tried then.
pub fn with_some_answer_set(store: &mut Store, search: &mut Search, grounding: &Grounding) -> Result<Verdict> {
    let most = search.problem.max_size;
    let verdict = up_to_the_bound(store, search, grounding, most)?;
    if !matches!(verdict, Verdict::UpTo(_)) || search.has_answer_set {
        return Ok(verdict);
    }
    let larger = most.saturating_mul(2).saturating_add(2);
    let larger = largest_size(store, search.problem, grounding, CHEAP, larger).filter(|&size| size > most);
    match larger.map(|size| up_to_the_bound(store, search, grounding, size)).transpose()? {
        Some(verdict) if !matches!(verdict, Verdict::UpTo(_)) || search.has_answer_set => Ok(verdict),
        _ => {
            search.problem.universe.supports_agreement(store)?;
            let (cause, remedy) = match (search.has_admissible_input, search.problem.inclusion) {
                (false, _) => ("no input satisfies the assumptions", "raise `--max-size`, or weaken them"),
                (true, true) => ("the left side has no answer set", "raise `--max-size`"),
                (true, false) => ("neither side has an answer set", "raise `--max-size`"),
            };
            Err(Fault::limit(format!("nothing was compared: {cause} up to domain size {}", larger.unwrap_or(most)))
                .help(remedy))
        }
    }
}

/// One grounding serves all the sizes below it. So this starts with the largest size that is cheap, and tries the
/// canonical databases before any that is not.
fn up_to_the_bound(store: &mut Store, search: &mut Search, grounding: &Grounding, most: usize) -> Result<Verdict> {
    let [cheap, affordable] =
        [CHEAP, AFFORDABLE].map(|rules| largest_size(store, search.problem, grounding, rules, most));
    let mut growth = Growth { search, grounding, most, finished: None };
    if let Some(size) = cheap
        && let Some(verdict) = growth.grow_to(store, size)?
    {
        return Ok(verdict);
    }
    if let Some(verdict) = canonical::settle(store, growth.search, grounding)? {
        return Ok(verdict);
    }
    loop {
        let next = growth.finished.map_or(0, |size| (size + 1 + size / 3).min(most));
        if let Some(verdict) = growth.grow_to(store, next.max(affordable.unwrap_or(0)))? {
            return Ok(verdict);
        }
    }
}

/// The largest size up to the bound that gives at most about so many ground rules and input atoms.
fn largest_size(store: &Store, problem: &Problem, grounding: &Grounding, rules: usize, most: usize) -> Option<usize> {
    let statements = problem.sides.iter().flat_map(|side| side.theory.formulas());
    let variables =
        statements.map(|(_, statement)| store.all_variables(statement).len() as u32).filter(|&count| count > 0);
    let exponents = variables.chain(problem.inputs.signatures.iter().map(|signature| signature.arity)).collect_vec();
    let cost = |size: usize| {
        let values = grounding.domain.constants.len() + size;
        exponents.iter().map(|&exponent| values.saturating_pow(exponent)).fold(0, usize::saturating_add)
    };
    (0..=most.min(rules)).take_while(|&size| cost(size) <= rules).last()
}

struct Growth<'a, 'b> {
    search: &'a mut Search<'b>,
    grounding: &'a Grounding,
    most: usize,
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
    /// The verdict, unless there are larger sizes to search.
    fn grow_to(&mut self, store: &mut Store, size: usize) -> Result<Option<Verdict>> {
        let (most, before) = (self.most, self.finished);
        match self.at_size(store, size) {
            // A smaller domain may yet show a difference, or at least be finished.
            Err(fault) if fault.kind() == ErrorKind::Limit && before.is_none() && size > 1 => {
                Ok(Some(self.step_by_step(store, 1..=most)?.map_or(Verdict::UpTo(most), Verdict::Refuted)))
            }
            Err(fault) => Err(fault),
            Ok(None) => Ok((size == most).then_some(Verdict::UpTo(most))),
            Ok(Some(found)) => {
                // The search with facts finds the smallest domain by itself.
                let is_strong = self.search.problem.notion == Notion::Strong;
                let smaller = (before.map_or(0, |size| size + 1)..size).filter(|_| is_strong).take(8);
                Ok(Some(Verdict::Refuted(self.step_by_step(store, smaller)?.unwrap_or(found))))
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

    fn at_size(&mut self, store: &mut Store, size: usize) -> Result<Option<Counterexample>> {
        let (log, finished) = (self.search.log, self.finished);
        log.progress(activity(size, finished));
        let cleared = &mut |cleared| {
            if size > 1 && finished < Some(cleared) {
                log.progress(activity(size, Some(cleared)));
            }
        };
        let inputs = self.grounding.domain.inputs(store, self.search.problem, size);
        let found = inputs.and_then(|inputs| self.search.inputs(store, self.grounding, &inputs, size, cleared));
        let found = found.map_err(|mut fault| {
            if fault.kind() == ErrorKind::Limit {
                fault.0.message += &format!(", {}", activity(size, finished));
            }
            fault
        })?;
        if found.is_none() {
            self.finished = Some(size);
        }
        Ok(found)
    }
}

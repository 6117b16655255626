//! Compares two theories. A comparison is a `Problem`, and each strategy either settles it or leaves it to the next.

mod alphabet;
mod assumptions;
mod bounded;
mod canonical;
mod costs;
mod domain;
mod doubts;
mod expansion;
mod grounded;
mod identity;
mod problem;
mod search;
mod telling;
mod verdict;

pub use costs::Costs;
pub use problem::{Problem, Request, Vocabulary};
pub use verdict::{Counterexample, Verdict};

use crate::backend::Solvers;
use crate::compare::Comparison;
use crate::fault::{Fault, Result};
use crate::log::Log;
use crate::logic::Store;
use grounded::Grounding;
use search::Search;

pub fn settle(store: &mut Store, solvers: &Solvers, log: &Log, problem: &Problem) -> Result<Verdict> {
    let verdict = first_verdict(store, &mut Search::new(solvers, log, problem))?;
    if !matches!(verdict, Verdict::Refuted(_)) {
        doubts::check_parts(store, problem)?;
        doubts::review(store, log, problem)?;
        if let Some(doubt) = log.first_doubt().filter(|_| problem.is_strict) {
            let fault = Fault::limit(format!("no difference was found, but {}", doubt.0.message));
            return Err(fault.help("see the warning above, or drop `--strict`"));
        }
    }
    Ok(verdict)
}

fn first_verdict(store: &mut Store, search: &mut Search) -> Result<Verdict> {
    let Search { log, problem, .. } = *search;
    let verdict = match expansion::settle(store, search)? {
        Some(verdict) => verdict,
        None => {
            let grounding = Grounding::new(store, log, problem)?;
            if identity::holds(store, problem) {
                return grounding.admit(search.solvers).map(|()| Verdict::Proved);
            }
            match bounded::with_all_inputs(store, search, &grounding)? {
                Some(verdict) => verdict,
                None => bounded::with_some_answer_set(store, search, &grounding)?,
            }
        }
    };
    match verdict {
        Verdict::Refuted(_) => problem.universe.supports_difference(store)?,
        Verdict::Proved | Verdict::UpTo(_) => problem.universe.supports_agreement(store)?,
    }
    if !search.has_admissible_input {
        let warning = Fault::input("no input satisfies the assumptions, so any two programs pass");
        log.doubt(warning.help("weaken them"));
    }
    Ok(verdict)
}

/// The problem as one comparison of ground theories. With variables, that is up to the bound.
pub fn as_one_comparison(store: &mut Store, solvers: &Solvers, log: &Log, problem: &Problem) -> Result<Comparison> {
    problem.universe.supports_agreement(store)?;
    problem.universe.supports_difference(store)?;
    if let Some(comparison) = expansion::as_one_comparison(store, log, problem)? {
        return Ok(comparison);
    }
    if !problem.placeholders.is_empty() {
        let fault = Fault::input("one QBF cannot range over a placeholder");
        return Err(fault.help("take it out of the guide, and give it a value with `-c`"));
    }
    let grounding = Grounding::new(store, log, problem)?;
    let inputs = grounding.domain.inputs(store, problem, problem.max_size)?;
    if problem.has_infinitely_many_inputs() {
        let warning = Fault::input(format!("the formula covers inputs only up to domain size {}", problem.max_size));
        log.warn_once(warning.help("`--max-size` sets that bound"));
    }
    grounding.comparison(store, solvers, log, problem, inputs, &[])
}

//! Compares two theories. A comparison is a `Problem`, and each strategy either settles it or leaves it to the next.

mod alphabet;
mod assumptions;
mod bounded;
mod canonical;
mod domain;
mod expansion;
mod grounded;
mod problem;
mod search;
mod verdict;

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
    let mut search = Search::new(solvers, log, problem);
    let verdict = match expansion::settle(store, &mut search)? {
        Some(verdict) => verdict,
        None => {
            let grounding = Grounding::new(store, log, problem)?;
            match bounded::with_all_inputs(store, &mut search, &grounding)? {
                Some(verdict) => verdict,
                None => bounded::up_to_the_bound(store, &mut search, &grounding)?,
            }
        }
    };
    match verdict {
        Verdict::Refuted(_) => problem.universe.supports_difference(store)?,
        Verdict::Proved | Verdict::UpTo(_) => problem.universe.supports_agreement(store)?,
    }
    if !search.has_admissible_input {
        let warning = Fault::input("no input satisfies the assumptions, so any two programs pass");
        log.warn_once(warning.help("weaken them, or raise `--max-size`"));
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

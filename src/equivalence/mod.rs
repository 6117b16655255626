//! Compares two theories. A comparison is a `Problem`, and each strategy either settles it or leaves it to the next.

mod alphabet;
mod assumptions;
mod bounded;
mod constants;
mod coverage;
mod databases;
mod definitions;
mod dependencies;
mod domain;
mod doubts;
mod expansion;
mod externals;
mod firing;
mod flow;
mod generator;
mod grounded;
mod instances;
mod multi_shot;
mod outputs;
mod problem;
mod proving;
mod request;
mod residue;
mod retranslation;
mod search;
mod specification;
mod statements;
mod strategies;
mod telling;
mod verdict;

pub use coverage::Extent;
pub use doubts::Numbers;
pub use problem::Problem;
pub use request::{Request, Vocabulary};
pub use verdict::{Counterexample, Verdict};

use crate::backend::Solvers;
use crate::compare::Comparison;
use crate::fault::{Fault, Result};
use crate::log::Log;
use crate::logic::Store;
use crate::proof::Attempt;
use grounded::{Depth, Grounding};
use search::Search;

pub fn settle(
    store: &mut Store,
    solvers: &Solvers,
    log: &Log,
    attempt: &mut Attempt,
    problem: &Problem,
) -> Result<Verdict> {
    doubts::check_locals(store, problem)?;
    let mut search = Search::new(solvers, log, problem);
    let (verdict, statements) = match expansion::settle(store, &mut search)? {
        Some(verdict) => (Ok(verdict), statements::as_written(store, problem)?),
        None => {
            let statements = statements::evaluated(store, problem)?;
            (strategies::with_variables(store, &mut search, attempt, &statements), statements)
        }
    };
    if verdict.is_ok() {
        problem.refusals.iter().for_each(|refusal| log.doubt(refusal.clone()));
    }
    if let Ok(Verdict::Refuted(_)) = verdict {
        return problem.universe.supports_difference(store).and(verdict);
    }
    // A doubt may well be why a search came to nothing.
    doubts::review(store, log, problem, &statements);
    let verdict = verdict?;
    if !search.holds_for_any_input {
        problem.universe.supports_agreement(store)?;
        if !search.has_admissible_input {
            let warning = Fault::input("no input satisfies the assumptions, so any two programs pass");
            log.doubt(warning.help("weaken them"));
        }
    }
    doubts::check_parts(store, problem)?;
    if let Some(doubt) = log.first_doubt().filter(|_| problem.is_strict) {
        let fault = Fault::limit(format!("no difference was found, but {}", doubt.0.message));
        return Err(fault.help("see the warning above, or drop `--strict`"));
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
    let refuse = |what: &str, remedy: &str| Err(Fault::input(format!("one QBF cannot range over {what}")).help(remedy));
    if !problem.placeholders.is_empty() {
        return refuse("a placeholder", "take it out of the guide, and give it a value with `-c`");
    }
    if problem.universe.has_choices() {
        return refuse("the models of a specification", "write it as a program");
    }
    if problem.steps.is_some() {
        return refuse("the steps of an incremental program", "write a fixed number of steps into `base`");
    }
    let statements = statements::evaluated(store, problem)?;
    let grounding = Grounding::new(store, log, problem, &statements)?;
    let round = match &problem.generators[..] {
        [] => grounding.domain.inputs(store, problem, problem.max_size)?.into(),
        [only] if let Some(round) = instances::round(store, solvers, only, &Vec::new()) => round,
        [_] => return refuse("a generator without answer sets", "see what `hither solve` says of it"),
        _ => return refuse("several files of instances", "write a QBF for each"),
    };
    if round.inputs.iter().any(|&input| problem.externals.depend_on(store, input)) {
        return refuse("inputs that the value of an external depends on", "write a rule or a choice in its place");
    }
    if problem.has_infinitely_many_inputs() {
        let warning = Fault::input(format!("the formula covers inputs only up to domain size {}", problem.max_size));
        log.warn_once(warning.help("`--max-size` sets that bound"));
    }
    let depth = Depth { steps: None, most_statements: usize::MAX, fired: None };
    let grounded = grounding.ground(store, solvers, log, problem, (&round, depth))?;
    Ok(grounding.comparison(store, log, problem, (&round, &grounded), 0)?.0)
}

//! A problem as one comparison of ground theories, for a QBF. With variables, that is up to the bound.

use super::grounding::{Bounds, Grounding};
use super::problem::{Problem, evaluated};
use super::strategy::{instances, propositional};
use crate::backend::Solvers;
use crate::fault::{Fault, Result};
use crate::ground_equivalence::Comparison;
use crate::log::Log;
use crate::logic::Store;
use crate::setting::Setting;
use crate::words::{Words, words};

pub fn as_one_comparison(store: &mut Store, solvers: &Solvers, log: &Log, problem: &Problem) -> Result<Comparison> {
    problem.universe.supports_agreement(store)?;
    problem.universe.supports_difference(store)?;
    if let Some(theory) = &problem.theory_atoms {
        return Err(Fault::input("one QBF cannot say what a theory allows")
            .at(theory.place)
            .help("remove the theory atoms"));
    }
    if let Some(comparison) = propositional::as_one_comparison(store, log, problem)? {
        return Ok(comparison);
    }
    let refuse =
        |what: &str, remedy: Words| Err(Fault::input(format!("one QBF cannot range over {what}")).help(remedy));
    if !problem.placeholders.is_empty() {
        return refuse(
            "a placeholder",
            words!["take it out of the guide, and give it a value with ", Setting::Constants],
        );
    }
    if problem.universe.has_choices() {
        return refuse("the models of a specification", "write it as a program".into());
    }
    if problem.steps.is_some() {
        return refuse("the steps of an incremental program", "write a fixed number of steps into `base`".into());
    }
    let statements = evaluated(store, problem)?;
    let grounding = Grounding::new(store, log, problem, &statements)?;
    let round = match &problem.generators[..] {
        [] => grounding.domain.inputs(store, problem, problem.max_size)?.into(),
        [only] if let Some(round) = instances::round(store, solvers, only, &Vec::new())? => round,
        [_] => return refuse("a generator without answer sets", "give it one".into()),
        _ => return refuse("several files of instances", "write a QBF for each".into()),
    };
    if round.inputs.iter().any(|&input| problem.externals.depend_on(store, input)) {
        return refuse(
            "inputs that the value of an external depends on",
            "write a rule or a choice in its place".into(),
        );
    }
    if problem.has_infinitely_many_inputs() {
        let warning = Fault::input(format!("the formula covers inputs only up to domain size {}", problem.max_size));
        log.warn_once(warning.help(words![Setting::MaxSize, " sets that bound"]));
    }
    let grounded = grounding.ground(store, solvers, log, problem, &round, Bounds::of(problem))?;
    Ok(grounding.comparison(store, log, problem, &round, &grounded, 0)?.0)
}

//! The order in which the strategies try a problem that takes a grounder.

use itertools::Itertools;

use super::grounded::{Grounding, Round};
use super::proving::Claim;
use super::search::{Search, TRIAL};
use super::statements::Evaluated;
use super::verdict::{Counterexample, Verdict};
use super::{bounded, residue, specification};
use crate::backend::INSTALL_PROVER;
use crate::fault::{ErrorKind, Fault, Result};
use crate::logic::{Store, signature_text};
use crate::proof::{Attempt, Effort};

/// The most values from the prover's models that are tried as inputs.
const SUGGESTIONS: usize = 8;

pub fn with_variables(
    store: &mut Store,
    search: &mut Search,
    attempt: &mut Attempt,
    statements: &[Evaluated],
) -> Result<Verdict> {
    let Search { solvers, log, problem, .. } = *search;
    // A proof needs no ranges for the variables.
    let grounding = match Grounding::new(store, log, problem, statements, &[]) {
        Err(fault) if !problem.insists_on_proof => return Err(fault),
        grounding => grounding,
    };
    grounding.iter().try_for_each(|grounding| grounding.admit(solvers))?;
    search.holds_for_any_input = true;
    if problem.differ_only_in_statements() && !statements.iter().any(|statement| statement.differs) {
        return Ok(Verdict::Proved);
    }
    let claim = Claim::new(store, problem, statements);
    let prover = |attempt: &mut Attempt| {
        claim
            .as_ref()
            .filter(|_| (problem.insists_on_proof || problem.generators.is_empty()) && attempt.has_prover(log))
    };
    // A search through finitely many inputs is a proof, and needs no assumption.
    let is_complete = !problem.is_bounded() && grounding.as_ref().is_ok_and(|grounding| !grounding.may_not_end());
    let first = if problem.lemmas.is_empty() { Effort::Quick } else { Effort::Thorough };
    log.progress("looking for a proof");
    if !is_complete && prover(attempt).is_some_and(|claim| claim.holds(store, log, attempt, first)) {
        return Ok(Verdict::ByProver(Vec::new()));
    }
    if problem.insists_on_proof && !is_complete {
        search.most_statements = TRIAL;
    }
    let mut verdict = grounding.as_ref().map_err(Fault::clone).and_then(|grounding| {
        let verdict = residue::settle(store, search, grounding, statements)?;
        search.holds_for_any_input = verdict.is_some();
        verdict.map_or_else(|| bounded::settle(store, search, grounding), Ok)
    });
    let is_open = |verdict: &Result<Verdict>| match verdict {
        Ok(verdict) => matches!(verdict, Verdict::Searched(_)),
        Err(fault) => fault.kind() == ErrorKind::Limit || problem.insists_on_proof,
    };
    let mut efforts = vec![Effort::Quick];
    efforts.extend(problem.insists_on_proof.then_some(Effort::Thorough));
    let confirmed = |store: &mut Store, attempt: &mut Attempt, verdict: Result<Verdict>| match &verdict {
        Ok(Verdict::Refuted(found)) => {
            let claim = problem.specifications.iter().any(Option::is_some).then(|| prover(attempt)).flatten();
            specification::confirm(store, attempt, problem, claim, found)
                .and(problem.universe.supports_difference(store))
                .and(verdict)
        }
        _ => verdict,
    };
    verdict = confirmed(store, attempt, verdict);
    for effort in efforts {
        let Some(claim) = claim.as_ref().filter(|_| is_open(&verdict) && attempt.is_started()) else { break };
        log.progress("looking for a proof");
        let is_proved = (effort == Effort::Thorough || is_complete) && claim.holds(store, log, attempt, effort);
        if let Some(given) = is_proved.then(Vec::new).or_else(|| claim.holds_if_given(store, attempt, effort)) {
            search.holds_for_any_input = true;
            return Ok(Verdict::ByProver(given.into_iter().map(|own| signature_text(store, own)).collect()));
        }
        if let Some(found) =
            grounding.as_ref().ok().and_then(|grounding| with_suggestions(store, search, grounding, attempt))
        {
            verdict = confirmed(store, attempt, Ok(Verdict::Refuted(found))).or(verdict);
        }
    }
    if problem.insists_on_proof && is_open(&verdict) {
        return Err(unproved(verdict, claim.is_some(), attempt.is_started()));
    }
    verdict
}

/// A difference on inputs over the integers in the prover's models. Only this search makes such a model a "no".
fn with_suggestions(
    store: &mut Store,
    search: &Search,
    grounding: &Grounding,
    attempt: &mut Attempt,
) -> Option<Counterexample> {
    let (problem, mut values) = (search.problem, std::mem::take(&mut attempt.suggested));
    values.retain(|&value| !usize::try_from(value).is_ok_and(|value| value < problem.max_size));
    values.truncate(SUGGESTIONS);
    (!values.is_empty() && problem.generators.is_empty()).then_some(())?;
    search.log.progress("trying the prover's values as inputs");
    let inputs = problem.inputs.atoms.iter().copied().chain(grounding.domain.around(store, &values));
    let round = Round { inputs: inputs.unique().collect(), ..Round::default() };
    let mut search = Search::new(search.solvers, search.log, problem);
    (search.most_statements, search.suggested) = (TRIAL, values);
    search.round(store, grounding, &round, 1, &mut |_| ()).ok().flatten()
}

fn unproved(searched: Result<Verdict>, is_expressible: bool, has_prover: bool) -> Fault {
    let search = match searched {
        Ok(_) => "a bounded search found no difference".to_owned(),
        Err(fault) => format!("the search for a difference stopped: {}", fault.0.message),
    };
    let (cause, remedy) = match (is_expressible, has_prover) {
        (false, _) => (
            "proofs do not cover all that these programs have",
            "see the docs on proofs for what they cover, or drop `--prove`",
        ),
        (_, false) => ("there is no prover", INSTALL_PROVER),
        _ => ("no proof was found", "give lemmas with `--lemmas`, or drop `--prove`"),
    };
    Fault::limit(format!("{cause}; {search}")).help(remedy)
}

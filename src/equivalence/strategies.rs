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
use crate::logic::{Binary, Flags, FormulaId, Store, Term, signature_text};
use crate::proof::{Attempt, Effort};

/// The most values from the prover's models that are tried as inputs.
const SUGGESTIONS: usize = 8;
/// The most inputs that they may make if aggregates differ. Two sums of more can be very hard to compare.
const COUNTED: usize = 16;
/// A product of a few numbers of this size may not fit in 32 bits.
const LARGE: u32 = 1000;

pub fn with_variables(
    store: &mut Store,
    search: &mut Search,
    attempt: &mut Attempt,
    statements: &[Evaluated],
) -> Result<Verdict> {
    let Search { solvers, log, problem, .. } = *search;
    // A proof needs no ranges for the variables.
    let grounding = match Grounding::new(store, log, problem, statements) {
        Err(fault) if !problem.insists_on_proof => return Err(fault),
        grounding => grounding,
    };
    grounding.iter().try_for_each(|grounding| grounding.admit(solvers))?;
    let verdict = by_proof_or_search(store, search, attempt, &grounding, statements)?;
    let found = match (&verdict, &grounding) {
        (Verdict::ByProver(_), Ok(grounding)) => second_look(store, search, grounding, statements),
        (Verdict::Searched(extent), Ok(grounding)) if extent.cancelled > 0 => look_at_whole(store, search, grounding),
        _ => None,
    };
    Ok(found.map_or(verdict, Verdict::Refuted))
}

fn by_proof_or_search(
    store: &mut Store,
    search: &mut Search,
    attempt: &mut Attempt,
    grounding: &Result<Grounding>,
    statements: &[Evaluated],
) -> Result<Verdict> {
    let Search { log, problem, .. } = *search;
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
        let Some(claim) = is_open(&verdict).then(|| prover(attempt)).flatten() else { break };
        log.progress("looking for a proof");
        let is_proved = (effort == Effort::Thorough || is_complete) && claim.holds(store, log, attempt, effort);
        if let Some(given) = is_proved.then(Vec::new).or_else(|| claim.holds_if_given(store, attempt, effort)) {
            search.holds_for_any_input = true;
            return Ok(Verdict::ByProver(given.into_iter().map(|own| signature_text(store, own)).collect()));
        }
        if let Some(found) = grounding
            .as_ref()
            .ok()
            .and_then(|grounding| with_suggestions(store, search, grounding, attempt, statements))
        {
            verdict = confirmed(store, attempt, Ok(Verdict::Refuted(found))).or(verdict);
        }
    }
    if problem.insists_on_proof && is_open(&verdict) {
        return Err(unproved(verdict, claim.is_some(), attempt.is_started()));
    }
    verdict
}

/// A proof takes it that no integer overflows, and holds also if no side ever has an answer set. Where either is a worry,
/// a small search is made as well.
fn second_look(
    store: &mut Store,
    search: &Search,
    grounding: &Grounding,
    statements: &[Evaluated],
) -> Option<Counterexample> {
    let Search { solvers, log, problem, .. } = *search;
    let is_worthwhile = problem.is_strict || statements.iter().any(|statement| may_overflow(store, statement.core));
    let mut search = is_worthwhile.then(|| Search::new(solvers, log, problem))?;
    let is_exact =
        problem.specifications.iter().flatten().all(|own| own.inexact.too_strict.or(own.inexact.too_lax).is_none());
    search.most_statements = TRIAL;
    match bounded::first_look(store, &mut search, grounding) {
        Ok(found @ Some(_)) => {
            return found.filter(|_| is_exact && problem.universe.supports_difference(store).is_ok());
        }
        Ok(None) if search.has_admissible_input && !search.has_answer_set && problem.is_strict => {
            let doubt = Fault::input("no answer set was met on small inputs, so the proof may say little");
            log.doubt(doubt.help("see what `hither solve` says of the programs with an input"));
        }
        _ => {}
    }
    None
}

/// What is left after cancelling may have answer sets where the whole sides have none, so those get a small search too.
fn look_at_whole(store: &mut Store, search: &Search, grounding: &Grounding) -> Option<Counterexample> {
    let mut search = Search::new(search.solvers, search.log, search.problem);
    search.most_statements = TRIAL;
    let found = bounded::first_look(store, &mut search, grounding).ok()?;
    if found.is_none() && !search.has_answer_set {
        let doubt = Fault::input("no answer set was met on small admissible inputs, so the search may say little");
        search.log.doubt(doubt.help("see what `hither solve` says of the programs with an input"));
    }
    found.filter(|_| search.problem.universe.supports_difference(store).is_ok())
}

/// Whether a statement computes with a large number or a power.
fn may_overflow(store: &Store, statement: FormulaId) -> bool {
    let mut is_large = false;
    store.walk(statement, |node| {
        for term in store.kind(node).terms() {
            store.walk_term(term, |part| {
                is_large |= matches!(store.term(part), Term::Binary(Binary::Power))
                    || store.as_integer(part).is_some_and(|value| value.unsigned_abs() > LARGE);
                true
            });
        }
        true
    });
    is_large && store.has(statement, Flags::ARITHMETIC)
}

/// A difference on inputs over the integers in the prover's models. Only this search makes such a model a "no".
fn with_suggestions(
    store: &mut Store,
    search: &Search,
    grounding: &Grounding,
    attempt: &mut Attempt,
    statements: &[Evaluated],
) -> Option<Counterexample> {
    let (problem, mut values) = (search.problem, std::mem::take(&mut attempt.suggested));
    problem.generators.is_empty().then_some(())?;
    values.retain(|&value| !usize::try_from(value).is_ok_and(|value| value < problem.max_size));
    values.truncate(SUGGESTIONS);
    if statements.iter().any(|statement| statement.differs && store.has(statement.core, Flags::AGGREGATE)) {
        while !values.is_empty() && grounding.domain.around(store, &values).len() > COUNTED {
            values.pop();
        }
    }
    values.first()?;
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

//! Hands the problem to the prover. This only chooses the first step of a proof; the kernel checks it.

use rustc_hash::FxHashSet;

use super::Strategy;
use super::provenance::provenance;
use crate::equivalence::outcome::{Admitted, Evidence, Method, Need, Outcome};
use crate::equivalence::problem::PROVABLE;
use crate::equivalence::session::Session;
use crate::fault::{Fault, Result};
use crate::logic::{Signature, Store};
use crate::smt::{Attempt, Conjecture, Effort, Outline, Proof, Reach};

/// A search that can go through all inputs comes first, since it assumes nothing.
pub const BEFORE_SEARCH: Strategy =
    Strategy { method: Method::Smt, need: Need::Proof, supported: PROVABLE, run: before_search };
/// A proof that takes predicates as given comes after the search, which may find a context in which they are not.
pub const AFTER_SEARCH: Strategy = Strategy { run: after_search, ..BEFORE_SEARCH };
pub const THOROUGH: Strategy = Strategy { run: thorough, ..BEFORE_SEARCH };

fn before_search(store: &mut Store, session: &Session) -> Result<Outcome> {
    if session.is_finite(store) {
        return Ok(Outcome::Unknown);
    }
    let effort = if session.problem.lemmas.is_empty() { Effort::Quick } else { Effort::Thorough };
    Ok(outright(store, session, effort).map_or(Outcome::Unknown, Outcome::Agree))
}

fn after_search(store: &mut Store, session: &Session) -> Result<Outcome> {
    let evidence = if session.is_finite(store) { outright(store, session, Effort::Quick) } else { None };
    Ok(evidence.or_else(|| if_given(store, session, Effort::Quick)).map_or(Outcome::Unknown, Outcome::Agree))
}

fn thorough(store: &mut Store, session: &Session) -> Result<Outcome> {
    if !session.problem.insists_on_proof {
        return Ok(Outcome::Unknown);
    }
    let evidence = outright(store, session, Effort::Thorough).or_else(|| if_given(store, session, Effort::Thorough));
    Ok(evidence.map_or(Outcome::Unknown, Outcome::Agree))
}

fn evidence(proof: Proof, given: Vec<Signature>) -> Evidence {
    Evidence { proof: Some(proof), given, ..Evidence::for_all(Admitted::Regardless) }
}

/// A proof that takes nothing as given.
fn outright(store: &mut Store, session: &Session, effort: Effort) -> Option<Evidence> {
    let (problem, conjecture) = (session.problem, session.conjecture_for_prover(store)?);
    session.log.progress("looking for a proof");
    let (attempt, private) = (&mut *session.attempt.borrow_mut(), conjecture.private(store));
    let may_cancel = problem.specifications.iter().all(Option::is_none) && problem.lemmas.is_empty();
    let by_cancellation = |store: &mut Store, attempt: &mut Attempt| {
        attempt.begin(effort);
        if may_cancel { conjecture.by_cancellation(store, attempt) } else { None }
    };
    // Private predicates of the same name often mean the same, and then only the statements that differ need a proof.
    let are_alike = private[0] == private[1];
    let mut proof = if are_alike { by_cancellation(store, attempt) } else { None };
    if proof.is_none() {
        attempt.begin(effort);
        if conjecture.reach != Reach::Programs {
            proof = by_completion(store, session, attempt, conjecture);
        } else if !private.iter().all(FxHashSet::is_empty) {
            let hints = provenance(store, problem, conjecture).hints;
            proof = conjecture.by_unfolding(store, attempt, hints);
        }
    }
    // If nothing else, this gives models with values for the variables of a rule that differs.
    if proof.is_none() && !are_alike && effort == Effort::Quick {
        proof = by_cancellation(store, attempt);
    }
    Some(evidence(proof?, Vec::new()))
}

fn by_completion(
    store: &mut Store,
    session: &Session,
    attempt: &mut Attempt,
    conjecture: &Conjecture,
) -> Option<Proof> {
    // To anthem, forward is from the specification to the program.
    let [left, right] = &session.problem.specifications;
    let first = usize::from(left.is_none() && right.is_some());
    let mut outline = Outline { lines: &session.problem.lemmas, first, unused: Vec::new() };
    let proof = conjecture.by_completion(store, attempt, &mut outline);
    if proof.is_some() || attempt.effort() == Effort::Thorough {
        for line in outline.unused {
            let warning = "this line of the outline is not used, since it was not proved or is no explicit definition";
            session.log.warn(Fault::input(warning).at(line).help("check it, or put lemmas before it that lead there"));
        }
    }
    proof
}

/// A proof that takes predicates to be settled without recursion, if the right side is a translation that relies on this.
fn if_given(store: &mut Store, session: &Session, effort: Effort) -> Option<Evidence> {
    let conjecture = session.conjecture_for_prover(store)?;
    let provenance = provenance(store, session.problem, conjecture);
    if provenance.given.is_empty() {
        return None;
    }
    session.log.progress("looking for a proof");
    let attempt = &mut *session.attempt.borrow_mut();
    attempt.begin(effort);
    let proof = conjecture.if_given(store, attempt, &provenance)?;
    Some(evidence(proof, provenance.given.into_iter().map(|(_, predicate)| predicate).collect()))
}

#[cfg(test)]
mod tests {
    use crate::equivalence::strategy::tests::says;
    use crate::ground_equivalence::Notion;

    #[test]
    fn only_what_holds_everywhere_is_proved() {
        let rows = [
            (Notion::Strong, &["p(X) :- d(X), X > 1.", "p(X) :- d(X), not X <= 1."][..], "agree"),
            (Notion::Strong, &["p(X) :- d(X), X != 70.", "p(X) :- d(X)."][..], "unknown"),
            (Notion::Ordinary, &["#program step(t). p(t).", ""][..], "unsupported"),
        ];
        for (notion, texts, expected) in rows {
            assert_eq!(says(&super::BEFORE_SEARCH, notion, texts), expected, "{texts:?}");
        }
    }
}

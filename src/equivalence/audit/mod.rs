//! Asks clingo what the user would: the files as they are written, with one context.
//!
//! It overrules a verdict only if it is sure. Whatever clingo cannot run, or cannot tell within its limits, is left alone.

mod contexts;
mod runs;
mod sampling;
mod theory;

pub use sampling::Sampled;
use sampling::difference;
pub use theory::confirmed;

use std::time::Instant;

use super::outcome::{Evidence, Method, Witness};
use super::session::Session;
use crate::ground_equivalence::Costs;
use crate::logic::Store;
use crate::tuning;
use runs::{Answer, Auditor};

/// Has clingo start beside the strategies, if the sides are so small that the audit would else have to wait for it.
pub fn prepare(session: &Session) {
    if session.originals.as_ref().is_some_and(|originals| originals.is_audited && originals.are_small()) {
        session.solvers.prepare_clingo();
    }
}

/// Whether just the side that the witness names has its answer set, in an admissible context. `None` if that is open.
pub fn replay(store: &mut Store, session: &Session, method: Method, witness: &Witness) -> Option<bool> {
    if witness.under_negation {
        return None;
    }
    let auditor = Auditor::new(store, session, method)?;
    let sums = if session.problem.costs == Costs::Equal { witness.sums.clone() } else { Vec::new() };
    let (answer, having) = (Answer::new(witness.answer_set.clone(), sums), witness.only_in.number());
    let checks = [
        auditor.is_admissible(store, &witness.context),
        auditor.has(store, having, &witness.context, &answer, None),
        auditor.has(store, 1 - having, &witness.context, &answer, None).map(|has| !has),
    ];
    if checks.contains(&Some(false)) { Some(false) } else { checks.into_iter().min().flatten() }
}

/// Tries a few contexts that the evidence is about.
pub fn sample(store: &mut Store, session: &Session, method: Method, evidence: &Evidence) -> Sampled {
    let Some(mut auditor) = Auditor::new(store, session, method) else { return Sampled::Nothing };
    // A search that has come to an end shows that its own contexts do.
    let may_not_end = method != Method::Propositional
        && evidence.extent.is_none()
        && session.grounding(store).ok().is_none_or(|grounding| grounding.may_not_end());
    if may_not_end && session.problem.generators.is_empty() {
        return Sampled::Nothing;
    }
    let (mut sampled, mut deadline) = (Sampled::Nothing, None);
    for context in contexts::within(store, session, evidence) {
        if deadline.is_some_and(|deadline| Instant::now() > deadline) {
            break;
        }
        match difference(store, session, &auditor, context) {
            Sampled::Difference(witness) => return Sampled::Difference(shrunk(store, session, &auditor, witness)),
            Sampled::Agreement => sampled = Sampled::Agreement,
            Sampled::Nothing => {}
        }
        if auditor.has_run_out_of_time() {
            break;
        }
        if deadline.is_none() {
            auditor.time = tuning::LATER_AUDIT_RUN.max(session.start.elapsed() / 20);
            deadline = Some(Instant::now() + 4 * auditor.time);
        }
    }
    sampled
}

/// Takes out rules while the sides still differ. An instance stays whole.
fn shrunk(store: &mut Store, session: &Session, auditor: &Auditor, mut witness: Witness) -> Witness {
    let mut next = 0;
    while next < witness.context.rules.len() && session.problem.generators.is_empty() {
        let mut smaller = witness.context.clone();
        smaller.rules.remove(next);
        match difference(store, session, auditor, smaller) {
            Sampled::Difference(found) => (witness, next) = (found, 0),
            _ => next += 1,
        }
    }
    witness
}

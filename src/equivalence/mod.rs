//! Compares two theories. What is asked is a `Problem`. The strategies try it in turn, and the judge gives the verdict.

mod audit;
mod confirmation;
mod counterexample;
mod diagnosis;
mod domain;
mod doubts;
mod grounding;
mod judge;
mod one_comparison;
mod outcome;
mod problem;
mod remarks;
mod session;
mod strategy;

pub use counterexample::{Counterexample, Nearest, Reason};
pub use diagnosis::{Diagnosis, ReasonKind};
pub use judge::{Audit, Finding, Verdict};
pub use one_comparison::as_one_comparison;
pub use outcome::{Evidence, Extent, Method};
pub use problem::{ConstantValues, Problem, Request, Vocabulary};
pub use remarks::Remark;
pub use session::{Originals, Session};

use crate::fault::Result;
use crate::logic::Store;
use judge::Judge;
use strategy::{
    Strategy, bounded, cancellation, datalog, identical, instances, likelier, propositional, scenarios, second_look,
    smt, suggestions,
};

const SCHEDULE: [Strategy; 16] = [
    propositional::STRATEGY,
    identical::STRATEGY,
    scenarios::SMALL,
    smt::BEFORE_SEARCH,
    scenarios::LARGE,
    cancellation::STRATEGY,
    datalog::STRATEGY,
    instances::STRATEGY,
    bounded::STRATEGY,
    smt::AFTER_SEARCH,
    suggestions::STRATEGY,
    smt::THOROUGH,
    suggestions::STRATEGY,
    second_look::AFTER_PROOF,
    second_look::AFTER_CANCELLATION,
    second_look::AT_DECLARED_VALUES,
];

pub fn settle(store: &mut Store, session: &Session) -> Result<Verdict> {
    // So the tests run each strategy alone.
    let only = std::env::var("HITHER_METHOD").ok();
    audit::prepare(session);
    let mut judge = Judge::new(store, session)?;
    for strategy in SCHEDULE {
        let is_chosen = only.as_ref().is_none_or(|name| *name == strategy.method.to_string());
        if is_chosen && judge.wants(strategy.need) && strategy.supports(session.features) {
            let outcome = (strategy.run)(store, session);
            judge.hear(store, strategy.method, outcome);
        }
    }
    if let Some(better) = judge.witness().and_then(|found| likelier::witness(store, session, found)) {
        judge.hear(store, Method::Bounded, Ok(outcome::Outcome::Differ(better)));
    }
    judge.verdict(store)
}

//! Says why one side lacks the answer set of a witness, and which statements may be at fault. No verdict rests on this.

mod answers;
mod cause;
mod derivation;
mod program;
mod reason;
mod repairs;
mod suspects;

pub use cause::{Cause, ReasonKind};

use super::outcome::Witness;
use super::session::Session;
use crate::backend::Solvers;
use crate::fault::Span;
use crate::ground_equivalence::Costs;
use crate::logic::{Store, TermId};
use crate::tuning;
use answers::Answers;
use program::Program;

#[derive(Default)]
pub struct Diagnosis {
    pub cause: Option<Cause>,
    /// The outputs to add and to remove, to reach an answer set of the side that lacks the witness's.
    pub nearest: Option<[Vec<TermId>; 2]>,
    /// Statements of the right side, the likeliest first.
    pub suspects: Vec<Span>,
    pub is_rule_missing: bool,
}

/// As much as is found in a share of the time that is left.
pub fn diagnosis(store: &mut Store, session: &Session, witness: &Witness) -> Diagnosis {
    let (mut found, whole) = (Diagnosis::default(), store.budget.clone());
    let time = tuning::DIAGNOSIS_TIME.max(session.start.elapsed());
    whole.for_at_most(whole.time_left().map_or(time, |left| time.min(left / 2)), |budget| {
        store.budget = budget.clone();
        diagnose(store, session, &session.solvers.under(budget), witness, &mut found)
    });
    store.budget = whole;
    found
}

fn diagnose(
    store: &mut Store,
    session: &Session,
    solvers: &Solvers,
    witness: &Witness,
    found: &mut Diagnosis,
) -> Option<()> {
    session.log.progress("looking for the reason");
    let (problem, lacking) = (session.problem, 1 - witness.only_in.number());
    let statements = session.statements(store).ok()?;
    let candidates = suspects::candidates(statements);
    found.is_rule_missing = candidates.is_empty() && statements.iter().any(|statement| statement.differs);
    if candidates.len() == 1 {
        found.suspects.clone_from(&candidates);
    }
    let program = Program::new(store, session, statements, lacking, witness)?;
    let answers = Answers::new(store, solvers, &program, &program.entries)?;
    let is_ranked = problem.costs == Costs::Optimal && problem.sides[lacking].optimises;
    found.cause = if answers.has(store, solvers, &witness.answer_set)? {
        reason::of_costs(store, solvers, &program, &answers, witness, is_ranked)
    } else {
        reason::of_rules(store, solvers, &program, &witness.answer_set)
    };
    found.nearest = answers.nearest(store, solvers, &witness.answer_set, is_ranked);
    if candidates.len() > 1 {
        let other = Program::new(store, session, statements, 1 - lacking, witness)?;
        let other_answers = Answers::new(store, solvers, &other, &other.entries)?;
        let mut sides = [(&program, &answers), (&other, &other_answers)];
        sides.rotate_left(lacking);
        let cause = found.cause.as_ref();
        (found.suspects, found.is_rule_missing) = suspects::ranked(store, solvers, sides, &candidates, witness, cause)?;
    }
    Some(())
}

//! A difference between sides with theory atoms counts only if the theory's own solver bears it out.

use itertools::Itertools;

use super::runs::{Answer, Auditor};
use super::sampling::{Sampled, difference};
use crate::emit::rules_text;
use crate::equivalence::outcome::Witness;
use crate::equivalence::problem::TheoryAtoms;
use crate::equivalence::session::Session;
use crate::fault::{Fault, Result};
use crate::ground_equivalence::{Costs, Side};
use crate::logic::{Store, term_texts};

/// The witness without what stands for theory atoms. The error shows it as a candidate.
pub fn confirmed(store: &mut Store, session: &Session, theory: &TheoryAtoms, mut witness: Witness) -> Result<Witness> {
    witness.context.rules.retain(|&rule| !store.predicates(rule).into_iter().any(|predicate| theory.has(predicate)));
    witness.answer_set.retain(|&atom| !store.signature(atom).is_some_and(|predicate| theory.has(predicate)));
    let context = rules_text(store, &witness.context.rules).lines().join(" ");
    let added = if context.is_empty() { "nothing".to_owned() } else { format!("`{context}`") };
    let statements = session.statements(store)?.iter();
    let mut differing =
        statements.filter(|statement| statement.differs && store.predicates(statement.core).contains(&theory.output));
    let place = differing.next_back().map_or(theory.place, |statement| statement.span);
    if witness.is_only_in_theory_atoms {
        let fault = Fault::limit(format!("undecided: with {added} added, the sides differ only in their theory atoms"));
        return Err(fault.at(place).help("write those alike in both, or compare the two with the theory's solver"));
    }
    let is_borne_out = replay(store, session, theory, &mut witness);
    if is_borne_out == Some(true) {
        return Ok(witness);
    }
    let candidate = format!(
        "with {added} added, only the {} side has {{{}}} if theory atoms are taken as they stand",
        if witness.only_in == Side::Left { "left" } else { "right" },
        term_texts(store, &witness.answer_set).join(", ")
    );
    let try_it = "try this and other inputs with the theory's own solver".to_owned();
    let (cause, remedy) = match (theory.solver, is_borne_out) {
        (Some(solver), Some(_)) => (format!("{} finds no such difference", solver.name()), try_it),
        (Some(solver), None) if !session.solvers.has_theory_solver(solver) => (
            "the theory may rule that out".to_owned(),
            format!("install its solver with `python3 -m pip install {}`", solver.name()),
        ),
        _ => ("the theory may rule that out".to_owned(), try_it),
    };
    Err(Fault::limit(format!("undecided: {candidate}; but {cause}")).at(place).help(remedy))
}

fn replay(store: &mut Store, session: &Session, theory: &TheoryAtoms, witness: &mut Witness) -> Option<bool> {
    let auditor = Auditor::for_theory(store, session, theory)?;
    let sums = if theory.costs == Costs::Equal { witness.sums.clone() } else { Vec::new() };
    let (answer, having, context) =
        (Answer::new(witness.answer_set.clone(), sums), witness.only_in.number(), &witness.context);
    let has =
        [auditor.has(store, having, context, &answer, None)?, auditor.has(store, 1 - having, context, &answer, None)?];
    if theory.costs == Costs::Optimal && session.problem.optimises() {
        witness.sums = auditor.answers(store, having, context, None)?.least;
    }
    // The theory may rule out this answer set, and allow another that differs.
    if has != [true, false]
        && let Sampled::Difference(other) = difference(store, session, &auditor, context.clone())
    {
        *witness = other;
        return Some(true);
    }
    Some(has == [true, false])
}

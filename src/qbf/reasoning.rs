//! Consistency, and brave and skeptical consequence (Pearce et al., corollaries 1 and 2).

use super::formula::Qbf;
use super::modules::Side;
use super::options::Encoding;
use crate::backend::Solvers;
use crate::backend::sat::Gate;
use crate::fault::{Fault, Result};
use crate::ground::{Subject, Treatments, expand, ground_alone, with_exclusions};
use crate::log::Log;
use crate::logic::{FormulaId, Sign, Store};
use crate::lower::Theory;
use crate::solve::{Question, constraint_for};

pub fn reasoning(
    store: &mut Store,
    solvers: &Solvers,
    log: &Log,
    theory: Theory,
    question: Question,
    encoding: Option<Encoding>,
) -> Result<Qbf> {
    let encoding = encoding.unwrap_or(Encoding::Theory);
    if !matches!(encoding, Encoding::Theory | Encoding::Program | Encoding::Circumscription) {
        let fault = Fault::input("this encoding is one for equivalence");
        return Err(fault.help("use `theory`, `program` or `circumscription`"));
    }
    let Subject { mut theory, optimises, .. } = Subject::new(store, theory, Treatments::OPTIMAL, log)?;
    // There is an optimal answer set if there is any.
    let optimises = optimises && question != Question::Consistency;
    let (witnessed, unasked) = witness_condition(store, &mut theory, question)?;
    let unasked = unasked.filter(|_| optimises).map(|own| ground_alone(store, solvers, log, &own)).transpose()?;
    let unasked = unasked.map(|(ground, _)| with_exclusions(store, &ground, &[]));
    let statements = ground_alone(store, solvers, log, &theory)?.0;
    let statements = with_exclusions(store, &statements, &[]);
    let unasked = unasked.as_ref().unwrap_or(&statements);
    let atoms = store.atoms(&[&statements[..], unasked, &[witnessed]].concat());
    let side = Side { store, statements: &statements, atoms: &atoms, encoding };
    side.check()?;
    // ∃V'(T_E[T] ∧ φ'), or with ¬φ' for a counterexample to skeptical consequence.
    let has_witness = Qbf::of(&store.budget, |qbf| {
        qbf.exists(side.copy("there"), |qbf, there| {
            let is_witness =
                Side { statements: &[witnessed], encoding: Encoding::Theory, ..side }.holds(qbf, there, there);
            let is_answer_set = side.is_answer_set(qbf, there, "");
            let is_beaten = |qbf: &mut Qbf| Side { statements: unasked, ..side }.has_cheaper(qbf, there, &[], "better");
            let claims = [is_answer_set, is_witness, if optimises { qbf.not(is_beaten) } else { Gate::TRUE }];
            qbf.and(claims)
        })
    });
    Ok(if matches!(question, Question::Skeptical(..)) { has_witness.negated() } else { has_witness })
}

/// What holds in the witnesses of a question. If that takes a grounder, it joins the theory as a constraint instead,
/// and the theory without it is returned too.
fn witness_condition(
    store: &mut Store,
    theory: &mut Theory,
    question: Question,
) -> Result<(FormulaId, Option<Theory>)> {
    let Some(constraint) = constraint_for(store, theory, question)? else { return Ok((FormulaId::TRUE, None)) };
    let mut alone = theory.only_directives();
    alone.statements.push(constraint.clone());
    Ok(match expand(store, &alone, Sign::Affirmed)? {
        Ok(expanded) => (store.and(&expanded), None),
        Err(_) => {
            let unasked = theory.clone();
            theory.statements.insert(0, constraint);
            (FormulaId::TRUE, Some(unasked))
        }
    })
}

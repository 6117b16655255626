//! Consistency, and brave and skeptical consequence (Pearce et al., corollaries 1 and 2).

use super::formula::Qbf;
use super::modules::Side;
use super::options::Encoding;
use crate::backend::Solvers;
use crate::fault::{Fault, Result};
use crate::ground::{Subject, expand, ground_alone, with_exclusions};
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
    let mut theory = Subject::new(store, theory, log)?.theory;
    let witnessed = witness_condition(store, &mut theory, question)?;
    let statements = ground_alone(store, solvers, log, &theory)?.0;
    let statements = with_exclusions(store, &statements, &[]);
    let atoms = store.atoms(&[&statements[..], &[witnessed]].concat());
    let side = Side { store, statements: &statements, atoms: &atoms, encoding };
    side.check()?;
    // ∃V'(T_E[T] ∧ φ'), or with ¬φ' for a counterexample to skeptical consequence.
    let has_witness = Qbf::of(|qbf| {
        qbf.exists(side.copy("there"), |qbf, there| {
            let is_witness =
                Side { statements: &[witnessed], encoding: Encoding::Theory, ..side }.holds(qbf, there, there);
            let claims = [side.is_answer_set(qbf, there, ""), is_witness];
            qbf.and(claims)
        })
    });
    Ok(if matches!(question, Question::Skeptical(..)) { has_witness.negated() } else { has_witness })
}

/// What holds in the witnesses of a question. If that takes a grounder, it joins the theory as a constraint instead.
fn witness_condition(store: &mut Store, theory: &mut Theory, question: Question) -> Result<FormulaId> {
    let Some(constraint) = constraint_for(store, theory, question)? else { return Ok(FormulaId::TRUE) };
    let mut alone = theory.only_directives();
    alone.statements.push(constraint.clone());
    Ok(match expand(store, &alone, Sign::Affirmed)? {
        Ok(expanded) => store.and(&expanded),
        Err(_) => {
            theory.statements.insert(0, constraint);
            FormulaId::TRUE
        }
    })
}

//! Has the prover confirm what a witness says of a specification, whose variables a search cannot cover.

use itertools::Itertools;

use super::outcome::Witness;
use super::problem::evaluator;
use super::session::Session;
use crate::logic::Store;
use crate::smt::{Effort, Keyed, has_answer_set, has_no_answer_set};

/// Whether the inputs and the outputs of the witness are proved to satisfy this side just if it says so.
pub fn is_borne_out(store: &mut Store, session: &Session, side: usize, witness: &Witness) -> bool {
    let problem = session.problem;
    let (Some(specification), Some(conjecture)) = (&problem.specifications[side], session.conjecture_for_prover(store))
    else {
        return false;
    };
    // The witness would not say what holds of the other atoms of such an output.
    if !problem.outputs.atoms.is_empty() || !problem.outputs.open.is_empty() {
        return false;
    }
    let Ok(evaluator) = evaluator(store, &problem.sides[side].theory, &witness.context.constants) else { return false };
    let outputs = witness.answer_set.iter().map(|&atom| store.atom(atom)).collect_vec();
    let sentences = conjecture.sides[side].iter().skip(specification.choices).map(|sentence| sentence.core);
    let statements = sentences.chain(witness.context.rules.iter().copied()).chain(outputs);
    let program = statements.map(|statement| evaluator.formula(store, statement)).map(|core| Keyed { core, key: core });
    let (program, language) = (program.collect(), &mut conjecture.language(store));
    let attempt = &mut *session.attempt.borrow_mut();
    attempt.begin(Effort::Quick);
    let prove = if side == witness.only_in.number() { has_answer_set } else { has_no_answer_set };
    prove(store, language, attempt, program, problem.universe.predicates())
}

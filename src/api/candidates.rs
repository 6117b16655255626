//! Cheap inputs from the bodies of rules, which find most differences between queries without a large domain.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::alphabet::signature_of;
use super::question::{Open, Question};
use crate::logic::{Evaluator, Flags, Formula, FormulaId, Store, desugar};
use crate::reason::Notion;

fn statements(question: &Question) -> impl Iterator<Item = FormulaId> {
    question.sides.iter().flat_map(|side| side.theory.formulas()).map(|(_, statement)| statement)
}

/// A rough count of the ground rules and input atoms over a domain with this many values.
pub fn cost(store: &Store, question: &Question, values: usize) -> usize {
    let exponents =
        statements(question).map(|statement| store.all_variables(statement).len() as u32).filter(|&count| count > 0);
    let exponents = exponents.chain(question.inputs.signatures.iter().map(|signature| signature.arity));
    exponents.map(|exponent| values.saturating_pow(exponent)).fold(0, usize::saturating_add)
}

/// The input atoms in each rule's body: with a new integer for each variable, and with one for all.
pub fn frozen_bodies(store: &mut Store, question: &Question, open: &Open) -> Vec<FormulaId> {
    // A value is new only if no term has it as a part: `0` for `X` would make `p(f(X))` match `p(f(0))`.
    let mut taken = FxHashSet::default();
    open.constants.iter().for_each(|&constant| store.walk_term(constant, |part| taken.insert(part)));
    let mut atoms = question.inputs.atoms.clone();
    for &signature in question.inputs.signatures.iter().filter(|signature| signature.arity == 0) {
        let atom = store.instance(signature, &[]);
        atoms.push(store.atom(atom));
    }
    for side in &question.sides {
        let evaluator = Evaluator::new(store, &side.theory.constants()).unwrap_or_default();
        for (_, statement) in side.theory.formulas() {
            let Ok(statement) = desugar(store, statement, false) else { continue };
            let (mut body, mut pending) = (
                Vec::new(),
                store.conjuncts(statement).into_iter().flat_map(|rule| store.uncurry(rule).0).collect_vec(),
            );
            pending.reverse();
            while let Some(part) = pending.pop() {
                match store.kind(part) {
                    Formula::Not => {}
                    _ if signature_of(store, part)
                        .is_some_and(|signature| question.inputs.signatures.contains(&signature)) =>
                    {
                        body.push(part)
                    }
                    _ => pending.extend(store.parts(part).iter().rev()),
                }
            }
            let variables = body.iter().flat_map(|&atom| store.variables(atom)).unique().collect_vec();
            let fresh = (0..)
                .map(|value| store.integer(value))
                .filter(|value| !taken.contains(value))
                .take(variables.len())
                .collect_vec();
            for values in [fresh.iter().map(|_| fresh[0]).collect(), fresh] {
                let freezing = variables.iter().copied().zip(values).collect();
                for &atom in &body {
                    let frozen = store.substitute(atom, &freezing);
                    atoms.push(evaluator.formula(store, frozen));
                }
            }
        }
    }
    atoms.into_iter().filter(|&atom| store.flags(atom) == Flags::NONE).unique().collect()
}

/// Whether agreement on the frozen bodies proves agreement on all inputs. It does for Datalog rules that derive outputs
/// from inputs: each side then derives the head of every rule of the other from its body.
pub fn bodies_suffice(store: &Store, question: &Question) -> bool {
    let is_among = |atom, signatures: &[_]| {
        signature_of(store, atom).is_some_and(|signature| !signature.negative && signatures.contains(&signature))
    };
    let is_unused =
        |atom| signature_of(store, atom).is_some_and(|own| !own.negative && !question.inputs.signatures.contains(&own));
    let is_datalog = |statement| {
        let (body, head) = store.uncurry(statement);
        [Flags::NONE, Flags::VARIABLE].contains(&store.flags(statement))
            && (is_among(head, &question.outputs.signatures) || is_unused(head))
            && body.into_iter().all(|atom| is_among(atom, &question.inputs.signatures))
    };
    let is_plain = question.outputs.atoms.is_empty()
        && question.inputs.atoms.is_empty()
        && question.inputs.signatures.iter().all(|signature| !signature.negative)
        && question.sides.iter().all(|side| !side.shows_terms)
        && question.assumptions.statements.is_empty()
        && question.placeholders.is_empty();
    question.notion == Notion::Uniform
        && is_plain
        && question.sides.iter().all(|side| side.theory.directives().next().is_none())
        && statements(question).all(is_datalog)
}

//! Canonical databases: the body of each rule, with a new value for each variable.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::equivalence::problem::Problem;
use crate::logic::{Evaluator, Flags, FormulaId, Store, TermId};

/// The input atoms in a statement's bodies. Those under `not` may be what it takes to satisfy a constraint.
fn inputs_read(store: &Store, problem: &Problem, statement: FormulaId) -> Vec<FormulaId> {
    let mut atoms = Vec::new();
    for part in store.conjuncts(statement).into_iter().flat_map(|rule| store.uncurry(rule).0) {
        store.walk(part, |node| {
            if store.predicate(node).is_some_and(|predicate| problem.inputs.signatures.contains(&predicate)) {
                atoms.push(node);
            }
            true
        });
    }
    atoms
}

/// The input atoms in each rule's body: with a new integer for each variable, and with one for all.
pub fn canonical_databases(store: &mut Store, problem: &Problem, constants: &[TermId]) -> Vec<FormulaId> {
    // A value is new only if no term has it as a part: `0` for `X` would make `p(f(X))` match `p(f(0))`.
    let mut taken = FxHashSet::default();
    constants.iter().for_each(|&constant| store.walk_term(constant, |part| taken.insert(part)));
    let mut atoms = problem.inputs.atoms.clone();
    for &signature in problem.inputs.signatures.iter().filter(|signature| signature.arity == 0) {
        let atom = store.instance(signature, &[]);
        atoms.push(store.atom(atom));
    }
    for side in &problem.sides {
        for statement in side.theory.sentences().filter_map(|(_, sentence)| sentence.core().ok()) {
            let body = inputs_read(store, problem, statement.formula());
            let variables = body.iter().flat_map(|&atom| store.variables(atom)).unique().collect_vec();
            let fresh = (0..).map(|value| store.integer(value)).filter(|value| !taken.contains(value));
            let fresh = fresh.take(variables.len()).collect_vec();
            for values in [fresh.iter().map(|_| fresh[0]).collect(), fresh] {
                let substitution = variables.iter().copied().zip(values).collect();
                for &atom in &body {
                    let instance = store.substitute(atom, &substitution);
                    atoms.push(Evaluator::default().formula(store, instance));
                }
            }
        }
    }
    atoms.into_iter().filter(|&atom| store.flags(atom) == Flags::NONE).unique().collect()
}

//! The strategy of canonical databases: each rule's body, with a new value for each variable, is tried as an input.
//! That finds most differences between queries without a large domain, and for Datalog it is complete.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::grounded::{Grounding, Round};
use super::problem::Problem;
use super::search::Search;
use super::verdict::Verdict;
use crate::compare::Notion;
use crate::fault::{ErrorKind, Result};
use crate::logic::{Evaluator, Flags, FormulaId, Signature, Store, TermId};

pub fn settle(
    store: &mut Store,
    search: &mut Search,
    grounding: &Grounding,
    with_samples: bool,
) -> Result<Option<Verdict>> {
    search.log.progress("trying the bodies of the rules as inputs");
    let mut inputs = canonical_databases(store, search.problem, &grounding.domain.constants);
    if search.problem.notion != Notion::Strong && with_samples {
        inputs = inputs.into_iter().chain(grounding.domain.samples(store)).unique().collect();
    }
    match search.round(store, grounding, &Round { inputs, ..Round::default() }, 1, &mut |_| ()) {
        Ok(Some(found)) => Ok(Some(Verdict::Refuted(found))),
        Ok(None) => Ok(is_datalog(store, search.problem).then_some(Verdict::Proved)),
        Err(fault) if fault.kind() == ErrorKind::Limit => Ok(None),
        Err(fault) => Err(fault),
    }
}

/// The input atoms in a statement's bodies. Those under `not` may be what it takes to satisfy a constraint.
fn inputs_read(store: &Store, problem: &Problem, statement: FormulaId) -> Vec<FormulaId> {
    let mut atoms = Vec::new();
    for part in store.conjuncts(statement).into_iter().flat_map(|rule| store.uncurry(rule).0) {
        store.walk(part, |node| {
            atoms.extend(store.predicate(node).filter(|own| problem.inputs.signatures.contains(own)).map(|_| node));
            true
        });
    }
    atoms
}

/// The input atoms in each rule's body: with a new integer for each variable, and with one for all.
fn canonical_databases(store: &mut Store, problem: &Problem, constants: &[TermId]) -> Vec<FormulaId> {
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

/// Whether both sides are Datalog rules from inputs to outputs. If those agree on the canonical databases, each derives
/// the head of every rule of the other from its body, and so they agree on all inputs.
fn is_datalog(store: &Store, problem: &Problem) -> bool {
    let Problem { inputs, outputs, sides, .. } = problem;
    let is_plain =
        |atom, fits: &dyn Fn(&Signature) -> bool| store.predicate(atom).is_some_and(|own| !own.negative && fits(&own));
    let is_rule = |statement| {
        let (body, head) = store.uncurry(statement);
        [Flags::NONE, Flags::VARIABLE].contains(&store.flags(statement))
            && is_plain(head, &|own| outputs.signatures.contains(own) || !inputs.signatures.contains(own))
            && body.into_iter().all(|atom| is_plain(atom, &|own| inputs.signatures.contains(own)))
    };
    problem.notion == Notion::Uniform
        && outputs.atoms.is_empty()
        && inputs.atoms.is_empty()
        && inputs.signatures.iter().all(|signature| !signature.negative)
        && problem.assumptions.statements.is_empty()
        && problem.placeholders.is_empty()
        && problem.contested.is_empty()
        && problem.steps.is_none()
        && sides.iter().all(|side| !side.shows_terms && !side.optimises && side.theory.directives().next().is_none())
        && sides.iter().flat_map(|side| side.theory.formulas()).all(|(_, statement)| is_rule(statement))
}

//! A problem in the prover's terms.

use itertools::Itertools;

use super::Problem;
use super::canonical::canonical;
use super::features::{Feature, Features};
use super::statements::Evaluated;
use crate::ground_equivalence::{Costs, Notion};
use crate::logic::{
    Action, Arithmetic, Flags, Formula, FormulaId, Rule, Side, Signature, Store, bounds_a_negated_variable, desugar,
};
use crate::smt::{Conjecture, Interface, Keyed, Reach};
use crate::syntax::Sort;

/// The features that a conjecture does justice to.
pub const PROVABLE: &[Feature] = {
    use Feature::*;
    &[
        ProgramContexts,
        FactContexts,
        Instances,
        NoContexts,
        Inclusion,
        Assumptions,
        Specification,
        ListedAtoms,
        NegatedInputs,
        Constants,
        Placeholders,
        InstanceConstants,
        ShownTerms,
        Objectives,
        TheoryAtoms,
        Edges,
        Externals,
    ]
};

/// `None` if the problem has something that no proof covers.
pub fn conjecture(
    store: &mut Store,
    problem: &Problem,
    features: Features,
    statements: &[Evaluated],
) -> Option<Conjecture> {
    let theories = problem.theories();
    let mut sentences = theories.iter().flat_map(|theory| theory.sentences());
    let has_cores = sentences.all(|(_, sentence)| sentence.core().is_ok() && sentence.check_guards().is_ok());
    if !has_cores || !features.are_among(PROVABLE) {
        return None;
    }
    let mut programs = [(); 3].map(|()| Vec::new());
    for statement in statements {
        let core = faithful(store, statement, theories[statement.theory].arithmetic)?;
        programs[statement.theory].push(Keyed { core, key: canonical(store, core) });
    }
    let [left, right, assumptions] = programs;
    let sides = [left, right];
    let everywhere = problem.universe.predicates();
    let inputs =
        problem.given(store).into_iter().filter(|input| !everywhere.contains(input)).sorted().dedup().collect();
    let listed = problem.inputs.atoms.iter().filter_map(|&atom| Some((store.predicate(atom)?, atom))).into_group_map();
    let unlisted = problem.inputs.unlisted(store);
    let listed = listed.into_iter().filter(|(input, _)| !unlisted.contains(input)).collect();
    let interface = Interface { inputs, listed, outputs: outputs(store, problem, &sides), everywhere, assumptions };
    let reach = match problem.notion {
        Notion::Strong => Reach::Programs,
        // An answer set that both have need not be optimal in both.
        _ if problem.inclusion && (problem.costs != Costs::Optimal || !problem.optimises()) => Reach::FactsFromLeft,
        _ => Reach::Facts,
    };
    let sort_of = |name| {
        let placeholder = problem.placeholders.iter().find(|placeholder| placeholder.name == name);
        placeholder.map_or(Sort::General, |placeholder| placeholder.sort)
    };
    let open = problem.open.iter().map(|&name| (name, sort_of(name))).collect();
    Some(Conjecture { sides, interface, reach, negation: theories[0].negation, open })
}

/// The outputs, with the shown terms and the tuples of the objectives where those are compared.
fn outputs(store: &Store, problem: &Problem, sides: &[Vec<Keyed>; 2]) -> Vec<Signature> {
    let is_compared =
        |predicate: &Signature| store.is_action(predicate.name) && (predicate.arity > 1 || problem.compares_shown);
    let actions = sides.iter().flatten().flat_map(|statement| store.predicates(statement.core)).filter(is_compared);
    problem
        .outputs
        .predicates(store)
        .into_iter()
        .chain(actions)
        .chain(problem.theory_atoms.as_ref().map(|theory| theory.output))
        .unique()
        .collect()
}

/// The statement as the prover is to read it. `None` if clingo might give it another meaning.
fn faithful(store: &mut Store, statement: &Evaluated, arithmetic: Arithmetic) -> Option<FormulaId> {
    let mut is_doubtful = bounds_a_negated_variable(store, statement.core);
    store.walk(statement.core, |node| {
        if let (Formula::Conditional(side), &[literal, ..]) = store.node(node) {
            let is_denied = side == Side::Head && store.kind(literal) == Formula::Not;
            is_doubtful |= is_denied || store.has(literal, Flags::POOL | Flags::INTERVAL);
        }
        is_doubtful |= store.has_unclear_tuples(node);
        store.has(node, Flags::AGGREGATE)
    });
    match store.action(statement.written) {
        _ if is_doubtful => None,
        // An external atom is false unless it is given a value.
        Some((Action::External, terms)) => (store.arguments(terms).len() == 1).then_some(FormulaId::TRUE),
        _ if arithmetic == Arithmetic::Unguarded && store.has(statement.core, Flags::ARITHMETIC) => {
            Rule::of(store, statement.written)?;
            desugar(store, statement.written, Arithmetic::Guarded).ok()
        }
        _ => Some(statement.core),
    }
}

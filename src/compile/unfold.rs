//! Conditional literals and choices as the formulas that they stand for.

use itertools::Itertools;

use crate::fault::{Fault, Result};
use crate::logic::{Case, Formula, FormulaId, Literal, Negation, Quantifier, Side, Store, normal_form};

/// What `matrix` says of each case, for all or for some of their instances.
fn over_cases(
    store: &mut Store,
    quantifier: Quantifier,
    cases: Vec<Case>,
    mut matrix: impl FnMut(&mut Store, usize, &Case) -> FormulaId,
) -> FormulaId {
    let formulas = cases.into_iter().enumerate().map(|(index, case)| {
        let case = case.delimited(store);
        let body = matrix(store, index, &case);
        store.quantify(quantifier, &case.variables, body)
    });
    let formulas = formulas.collect_vec();
    store.junction(quantifier == Quantifier::ForAll, &formulas)
}

/// In a body `![X]:(C -> L)`, and in a head `?[X]:(not not C & (C -> L))`.
pub fn conditional(store: &mut Store, conditional: FormulaId, side: Side) -> Result<FormulaId> {
    let (outer, inner) = if side == Side::Body {
        (Quantifier::ForAll, Quantifier::Exists)
    } else {
        (Quantifier::Exists, Quantifier::ForAll)
    };
    let (cases, literals): (Vec<_>, Vec<_>) = store.conditional_cases(conditional)?.into_iter().unzip();
    let unfolded = over_cases(store, outer, cases, |store, index, case| {
        let literal = over_cases(store, inner, literals[index].clone(), |store, _, own| {
            store.restricted(inner, &own.condition, own.literal)
        });
        if side == Side::Body {
            return store.rule(&case.condition, literal);
        }
        // What is the same in both worlds need only be tested.
        let is_rigid =
            |&part: &FormulaId| matches!(store.kind(part), Formula::Compare(..) | Formula::Defined(_) | Formula::Not);
        let (mut conjuncts, others): (Vec<_>, Vec<_>) = case.condition.iter().partition(|part| is_rigid(part));
        conjuncts.splice(..0, others.iter().map(|&part| store.not_not(part)).collect_vec());
        conjuncts.push(store.rule(&others, literal));
        store.and(&conjuncts)
    });
    normal_form(store, unfolded, Negation::X5)
}

/// `p | not p` for each element, and a test of the bounds.
pub fn choice(store: &mut Store, choice: FormulaId) -> Result<FormulaId> {
    let mut cases = store.element_cases(choice)?;
    if cases
        .iter()
        .any(|case| !Literal::is_simple(store, case.literal) && !store.positive_predicates(case.literal).is_empty())
    {
        return Err(
            Fault::input("only literals can be chosen").help("choose an atom, and make it equivalent to the formula")
        );
    }
    cases.retain(|case| store.as_atom(case.literal).is_some());
    let chosen = over_cases(store, Quantifier::ForAll, cases, |store, _, case| {
        let either = store.excluded_middle(case.literal);
        store.rule(&case.condition, either)
    });
    let bounds = store.bounds_of_choice(choice);
    let both = [normal_form(store, chosen, Negation::X5)?, store.not_not(bounds)];
    Ok(store.and(&both))
}

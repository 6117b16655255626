//! Tells when two statements are the same.

use itertools::Itertools;

use crate::logic::{Flags, Formula, FormulaId, Store, Term, TermId, Variable};
use crate::lower::Sentence;
use crate::stack::deep;

pub fn core_of(sentence: &Sentence) -> FormulaId {
    sentence.core().map_or(sentence.written, |core| core.formula())
}

/// A formula that is the same for two statements only if they mean the same. It is so if they differ just in the order of
/// their literals and the names of their variables, unless that order is all that tells two literals apart.
pub fn canonical(store: &mut Store, statement: FormulaId) -> FormulaId {
    let statement = with_numbered_binders(store, statement);
    if store.as_atom(statement).is_some() && store.is_propositional(statement) {
        return statement;
    }
    let (mut body, head) = store.uncurry(statement);
    let mut head = store.disjuncts(head);

    for side in [&mut head, &mut body] {
        side.sort_by_cached_key(|&literal| shape(store, literal));
    }
    // Literals of one shape are told apart by where else their variables stand.
    let literals =
        head.iter().chain(&body).map(|&literal| (shape(store, literal), store.all_variables(literal))).collect_vec();
    let places = literals.iter().flat_map(|(shape, variables)| {
        variables.iter().enumerate().map(move |(at, &variable)| (variable, (*shape, at)))
    });
    let places = places.into_group_map();
    for side in [&mut head, &mut body] {
        side.sort_by_cached_key(|&literal| {
            let variables = store
                .all_variables(literal)
                .into_iter()
                .map(|variable| places[&variable].iter().sorted().collect_vec());
            (shape(store, literal), variables.collect_vec())
        });
    }
    let sides = [store.add(Formula::And, &body), store.add(Formula::Or, &head)];
    let sorted = store.add(Formula::Implies, &sides);
    let variables = store.all_variables(sorted);
    let numbers = variables
        .into_iter()
        .zip(1..)
        .map(|(variable, number)| (variable, numbered(store, variable, 0, number)))
        .collect();
    store.substitute(sorted, &numbers)
}

/// The literal with `_` for each variable.
fn shape(store: &mut Store, literal: FormulaId) -> FormulaId {
    let blank = store.add_term(Term::Anonymous, &[]);
    let blanks = store.all_variables(literal).into_iter().map(|variable| (variable, blank)).collect();
    store.substitute(literal, &blanks)
}

/// A variable that no input can spell.
fn numbered(store: &mut Store, like: TermId, place: u32, copy: u32) -> TermId {
    let (name, local) = (store.symbol("#"), store.is_local(like));
    store.add_term(Term::Variable(Variable { name, place, copy, local }), &[])
}

/// Each bound variable is named by the depth of its quantifier, which no quantifier within that has.
fn with_numbered_binders(store: &mut Store, formula: FormulaId) -> FormulaId {
    store.map(formula, |store, node| match store.node(node) {
        (Formula::Quantifier { quantifier, .. }, &[body]) => {
            let (bound, depth) = (store.bound_variables(node), store.depth(node));
            let numbers =
                bound.iter().zip(1..).map(|(&variable, number)| numbered(store, variable, depth, number)).collect_vec();
            let body = deep(|| with_numbered_binders(store, body));
            let body = store.substitute(body, &bound.into_iter().zip(numbers.clone()).collect());
            Some(store.quantify(quantifier, &numbers, body))
        }
        _ => (!store.has(node, Flags::QUANTIFIER)).then_some(node),
    })
}

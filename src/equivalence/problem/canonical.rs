//! Tells when two statements are the same.

use itertools::Itertools;

use crate::logic::{Flags, Formula, FormulaId, Function, Quantifier, Side, Store, Term, TermId, Variable};
use crate::lower::Sentence;
use crate::stack::deep;
use rustc_hash::FxHashSet;

pub fn core_of(sentence: &Sentence) -> FormulaId {
    sentence.core().map_or(sentence.written, |core| core.formula())
}

/// A formula that is the same for two statements only if they mean the same. It is so if they differ just in the order of
/// their literals, in repeated ones, and in the names of their variables or `_`; unless that order is all that tells two
/// literals apart.
pub fn canonical(store: &mut Store, statement: FormulaId) -> FormulaId {
    let statement = with_open_body(store, statement);
    let statement = with_numbered_binders(store, statement);
    if store.as_atom(statement).is_some() && store.is_propositional(statement) {
        return statement;
    }
    let statement = with_numbered_locals(store, statement);
    let (body, head) = store.uncurry(statement);
    let mut body = plain_conjuncts(store, &body, false);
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

/// The statement with a free variable for each that a `?` around an atom of its body binds, as for `_`.
fn with_open_body(store: &mut Store, statement: FormulaId) -> FormulaId {
    if !store.has(statement, Flags::QUANTIFIER) {
        return statement;
    }
    let (mut body, head) = store.uncurry(statement);
    for conjunct in &mut body {
        if let (Formula::Quantifier { quantifier: Quantifier::Exists, .. }, &[atom]) = store.node(*conjunct)
            && store.as_atom(atom).is_some()
        {
            let free =
                store.bound_variables(*conjunct).into_iter().map(|bound| (bound, store.fresh_variable("X"))).collect();
            *conjunct = store.substitute(atom, &free);
        }
    }
    store.rule(&body, head)
}

/// The conjuncts of a body or a condition, each once, and with a variable for each `_` that stands for one.
fn plain_conjuncts(store: &mut Store, conjuncts: &[FormulaId], are_local: bool) -> Vec<FormulaId> {
    let mut seen = FxHashSet::default();
    let distinct =
        conjuncts.iter().copied().filter(|&part| store.has(part, Flags::FOREIGN) || seen.insert(part)).collect_vec();
    distinct.into_iter().map(|part| with_variables_for_blanks(store, part, are_local)).collect()
}

fn with_variables_for_blanks(store: &mut Store, literal: FormulaId, is_local: bool) -> FormulaId {
    let Some(atom) = store.as_atom(literal).filter(|&atom| store.term_has(atom, Flags::ANONYMOUS)) else {
        return literal;
    };
    let named = store.map_term(atom, &mut |store, term| match store.term(term) {
        Term::Anonymous => Some(if is_local { store.fresh_local("X") } else { store.fresh_variable("X") }),
        Term::Function { .. } => None,
        _ => Some(term),
    });
    store.atom(named)
}

/// The local variables of each element are numbered by themselves.
fn with_numbered_locals(store: &mut Store, statement: FormulaId) -> FormulaId {
    store.map(statement, |store, node| {
        let kind = store.kind(node);
        let Formula::Aggregate(function, side) = kind else {
            return (!store.has(node, Flags::AGGREGATE)).then_some(node);
        };
        let parts = store.parts(node).to_vec().into_iter().map(|part| {
            let (kind @ Formula::Element(_), parts) = store.node(part) else { return part };
            let mut parts = parts.to_vec();
            let condition =
                parts.split_off(usize::from(function == Function::Set || side == Side::Head).min(parts.len()));
            if side == Side::Body {
                parts = plain_conjuncts(store, &parts, true);
            }
            parts.extend(plain_conjuncts(store, &condition, true));
            let element = store.add(kind, &parts);
            let locals =
                store.all_variables(element).into_iter().filter(|&variable| store.is_local(variable)).collect_vec();
            let numbers = locals
                .into_iter()
                .zip(1..)
                .map(|(local, number)| (local, numbered(store, local, u32::MAX, number)))
                .collect();
            store.substitute(element, &numbers)
        });
        let parts = parts.collect_vec();
        Some(store.add(kind, &parts))
    })
}

//! Optimisation becomes weak constraints.

use itertools::Itertools;

use super::capabilities::Costs;
use super::rewriter::{Rewriter, Step};
use crate::compile::names::Role;
use crate::logic::{Action, Binary, Formula, FormulaId, Literal, Rule, Store, Term, TermId};

fn weak(store: &mut Store, weight: TermId, level: TermId, rest: &[TermId]) -> FormulaId {
    let cost = store.add_term(Term::Binary(Binary::At), &[weight, level]);
    let tuple = store.tuple(&[&[cost], rest].concat());
    store.add(Formula::Action(Action::Weak, tuple), &[])
}

pub fn as_weak_constraint(rewriter: &mut Rewriter, rule: &Rule) -> Step {
    let (store, can) = (&mut *rewriter.store, rewriter.can);
    let Some(Formula::Action(action, tuple)) = rule.head().first().map(|literal| store.kind(literal.leaf)) else {
        return Ok(None);
    };
    let mut terms = store.arguments(tuple).to_vec();
    let (mut weight, level) = store.weight_and_priority(terms[0]);
    match action {
        Action::Weak | Action::Minimize => {}
        Action::Maximize if can.costs == Costs::Tuples => weight = store.opposite(weight),
        Action::Show => return Err(can.lack("`#show` with a term")),
        _ => return Err(can.lack(&format!("`#{}`", format!("{action:?}").to_lowercase()))),
    }
    let with_head = |head| Ok(Some(vec![Rule::new([Literal::positive(head)], rule.body().iter().copied())]));
    let is_cost =
        |literal: &Literal| store.predicate(literal.leaf).and_then(|own| rewriter.names.role(own)) == Some(Role::Cost);
    if can.costs == Costs::Tuples || rule.body().iter().any(is_cost) {
        return with_head(weak(store, weight, level, &terms[1..]));
    }
    if store.as_integer(level).is_some_and(|level| level < 0) {
        return Err(can.lack("a negative priority"));
    }
    // A predicate collects the tuples, so that each has one instance.
    let one = store.integer(1);
    terms.splice(..1, [weight, store.operation(Binary::Add, level, one)]);
    let variables = terms.iter().map(|_| store.fresh_variable("T")).collect_vec();
    let head = weak(store, variables[0], variables[1], &[]);
    let named = rewriter.invent(Role::Cost, &[], &variables)?;
    rewriter.define(&named, &[head], &[named.atom]);
    with_head(rewriter.store.substitute(named.atom, &variables.into_iter().zip(terms).collect()))
}

//! Constants, pools, `_`, and the guards of operations.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::rewriter::{self, Rewriter, Step};
use crate::logic::{Arithmetic, Evaluator, Flags, Formula, FormulaId, Literal, Rule, Store, desugar, order};

/// The rule with the values of its constants, and without the tests that those decide.
pub fn evaluated(store: &mut Store, evaluator: &Evaluator, rule: &Rule) -> Option<Vec<Rule>> {
    let is_plain =
        |own: &Literal| store.as_atom(own.leaf).is_some() && own.nots < 2 && !store.has(own.leaf, Flags::ARITHMETIC);
    if !evaluator.has_constants() && rule.literals().iter().all(is_plain) {
        return None;
    }
    let mut rule = rule.clone();
    for literal in rule.literals_mut() {
        let leaf = evaluator.formula(store, literal.leaf);
        literal.leaf = match store.kind(leaf) {
            Formula::Compare(relation, left, right) if store.is_value(left) && store.is_value(right) => {
                FormulaId::constant(relation.holds(order(store, left, right)))
            }
            Formula::Defined(term) if store.is_value(term) => FormulaId::TRUE,
            _ => leaf,
        };
    }
    let (head, body) = rule.formulas(store);
    Some(rewriter::rule(store, &head, &body).into_iter().collect())
}

/// Rules without pools or `_`, and with a guard for each interval and operation. A later step can then move a term
/// elsewhere, and its instances still come and go together.
pub fn explicit(rewriter: &mut Rewriter, rule: &Rule) -> Step {
    let store = &mut *rewriter.store;
    let will_change = !rewriter.can.term_sets || rule.head().iter().any(|literal| literal.nots > 0);
    if !will_change || !rule.has(store, Flags::POOL | Flags::INTERVAL | Flags::ANONYMOUS | Flags::ARITHMETIC) {
        return Ok(None);
    }
    let formula = rule.formula(store);
    let instances = desugar(store, formula, Arithmetic::Guarded)?;
    let mut rules = Vec::new();
    for instance in store.conjuncts(instances) {
        let (body, head) = rewriter.store.uncurry(instance);
        let body = rewriter.without_projections(&[], &body)?;
        let head = rewriter.without_projections(&body, &rewriter.store.disjuncts(head))?;
        rules.extend(rewriter::rule(rewriter.store, &head, &body));
    }
    Ok(Some(rules))
}

/// Drops the guard of each operation that is still in the rule, since the grounder tests that anyway. No step after this
/// may move a term.
pub fn without_needless_guards(store: &Store, rule: &Rule) -> Option<Vec<Rule>> {
    let operation = |literal: &Literal| {
        if let (Formula::Defined(term), 0) = (store.kind(literal.leaf), literal.nots) { Some(term) } else { None }
    };
    rule.body().iter().find_map(operation)?;
    let mut present = FxHashSet::default();
    let kinds = rule.literals().iter().map(|literal| store.kind(literal.leaf));
    for term in kinds
        .filter(|kind| matches!(kind, Formula::Atom(_) | Formula::Compare(..) | Formula::Action(..)))
        .flat_map(Formula::terms)
    {
        store.walk_term(term, |term| present.insert(term));
    }
    let body =
        rule.body().iter().copied().filter(|literal| !operation(literal).is_some_and(|term| present.contains(&term)));
    Some(vec![Rule::new(rule.head().iter().copied(), body.collect_vec())])
}

//! Formulas that are asked of answer sets or of inputs, and so are only tested.

use super::domains::Domains;
use super::guards;
use super::scope::{BodyPools, Scope};
use super::theory::Theory;
use crate::fault::{Result, Span};
use crate::logic::{Formula, FormulaId, Quantifier, Relation, Store, Term, TermId, Unary, desugar_scope};
use crate::stack::deep;
use crate::syntax::Sort;

/// A query as a core sentence. It has the meaning that it would have as a statement of the theory.
pub fn query(store: &mut Store, theory: &Theory, span: Span, written: FormulaId) -> Result<FormulaId> {
    let mut domains = Domains::default();
    domains.declare(store, 0, &theory.domains)?;
    let denied = store.add(Formula::Not, &[written]);
    let scoped = Scope { store, domains: &domains, position: 0, pools: BodyPools::Multiplied }.statement(denied)?;
    let (guards, denied) = store.uncurry(scoped);
    let open = store.rule(&guards, store.parts(denied)[0]);
    closed(store, theory, span, open)
}

/// An assumption of a guide as a core sentence, with the sorts of its variables as guards.
pub fn assumption(store: &mut Store, theory: &Theory, span: Span, written: FormulaId) -> Result<FormulaId> {
    let scoped =
        Scope { store, domains: &Domains::default(), position: 0, pools: BodyPools::Multiplied }.statement(written)?;
    let closure = store.quantify(Quantifier::ForAll, &store.variables(scoped), scoped);
    let sorted = guarded_by_sorts(store, closure);
    closed(store, theory, span, sorted)
}

fn closed(store: &mut Store, theory: &Theory, span: Span, formula: FormulaId) -> Result<FormulaId> {
    let sentence =
        desugar_scope(store, Quantifier::ForAll, &store.variables(formula), formula).map_err(|fault| fault.at(span))?;
    Ok(guards::under_negation(store, theory, span, sentence))
}

fn guards_of_sort(store: &mut Store, variable: TermId) -> Vec<FormulaId> {
    match Sort::of(store, variable) {
        Sort::General => Vec::new(),
        // clingo 5.4 would take `X+0` for `X`.
        Sort::Integer => {
            let absolute = store.add_term(Term::Unary(Unary::Absolute), &[variable]);
            vec![store.add(Formula::Defined(absolute), &[])]
        }
        Sort::Symbol => {
            let (greatest, supremum) = (store.integer(i32::MAX), store.add_term(Term::Supremum, &[]));
            vec![
                store.compare(Relation::Greater, variable, greatest),
                store.compare(Relation::Unequal, variable, supremum),
            ]
        }
    }
}

fn guarded_by_sorts(store: &mut Store, formula: FormulaId) -> FormulaId {
    store.map(formula, |store, node| {
        let (kind @ Formula::Quantifier { quantifier, bound, .. }, &[body]) = store.node(node) else { return None };
        let guards: Vec<_> =
            store.arguments(bound).to_vec().into_iter().flat_map(|variable| guards_of_sort(store, variable)).collect();
        let body = deep(|| guarded_by_sorts(store, body));
        let body = store.restricted(quantifier, &guards, body);
        Some(store.rebuild(kind, &[body]))
    })
}

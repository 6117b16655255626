//! The names that gringo 3 and lparse have built in.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::fault::Span;
use crate::logic::{Binary, Formula, FormulaId, Signature, Store, Term, TermId, Unary};
use crate::syntax::{Entry, relation_named};

pub fn with_builtins(store: &mut Store, entries: &mut [(Span, Entry)]) {
    let defined = defined_predicates(store, entries);
    for (_, entry) in entries {
        if let Entry::Formula(formula) = entry {
            *formula = builtins(store, *formula, &defined);
        }
    }
}

/// The predicates of atoms that stand alone in a head.
pub fn defined_predicates(store: &Store, entries: &[(Span, Entry)]) -> FxHashSet<Signature> {
    let mut defined = FxHashSet::default();
    for (_, entry) in entries {
        let &Entry::Formula(formula) = entry else { continue };
        let head = store.uncurry(formula).1;
        let heads = store.conjuncts(head).into_iter().flat_map(|part| store.disjuncts(part));
        let chosen = heads.flat_map(|head| match store.node(head) {
            (Formula::Aggregate(..), elements) => {
                elements.iter().filter_map(|&e| store.parts(e).first().copied()).collect()
            }
            _ => vec![head],
        });
        defined.extend(chosen.filter_map(|head| store.as_atom(head)).flat_map(|atom| store.signatures(atom)));
    }
    defined
}

/// Turns `abs(X)`, `mod(X,Y)` and the like into operations, and `eq(X,Y)` and the like into comparisons.
/// A predicate that the theory has `defined` itself stays one.
fn builtins(store: &mut Store, formula: FormulaId, defined: &FxHashSet<Signature>) -> FormulaId {
    let compared = store.map(formula, |store, node| {
        let atom = store.as_atom(node)?;
        let signature =
            store.signature(atom).filter(|signature| !signature.negative && !defined.contains(signature))?;
        let (left, right) = store.arguments(atom).iter().copied().collect_tuple()?;
        Some(store.compare(relation_named(store.name(signature.name))?, left, right))
    });
    store.map_terms(
        compared,
        |_, _| true,
        |store, kind, term| match kind {
            Formula::Atom(_) | Formula::Verbatim(_) => operations_within(store, term),
            _ => operations(store, term),
        },
    )
}

fn operations_within(store: &mut Store, term: TermId) -> TermId {
    let kind = store.term(term);
    let convert = if kind == Term::Pool { operations_within } else { operations };
    let arguments = store.arguments(term).to_vec();
    let arguments = arguments.into_iter().map(|term| crate::stack::deep(|| convert(store, term))).collect_vec();
    store.add_term(kind, &arguments)
}

fn operations(store: &mut Store, term: TermId) -> TermId {
    store.map_term(term, &mut |store, term| {
        let signature = store.signature(term)?;
        let kind = match (store.name(signature.name).trim_start_matches('#'), signature.arity) {
            ("abs", 1) => Term::Unary(Unary::Absolute),
            ("mod", 2) => Term::Binary(Binary::Modulo),
            ("div", 2) => Term::Binary(Binary::Divide),
            _ if store.name(signature.name) == "#pow" && signature.arity == 2 => Term::Binary(Binary::Power),
            _ => return None,
        };
        let converted = operations_within(store, term);
        let operands = store.arguments(converted).to_vec();
        let operation = store.add_term(kind, &operands);
        Some(if signature.negative { store.opposite(operation) } else { operation })
    })
}

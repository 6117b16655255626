//! Where gringo 3 and lparse give a statement another meaning than clingo 5 does.

use std::cell::LazyCell;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::fault::{Fault, Result, Span};
use crate::log::Log;
use crate::logic::{
    Action, Binary, Dependencies, Directive, Flags, Formula, FormulaId, Function, Relation, Signature, Store, Term,
    TermId, Unary,
};
use crate::syntax::{Declaration, Entry, Keyword, as_signature, relation_named};

pub fn with_builtins(store: &mut Store, entries: &mut [(Span, Entry)]) {
    let mut defined = defined_predicates(store, entries);
    // `assign` is a likely name for a predicate of the user's, which may be derived in any way.
    for (_, entry) in &*entries {
        let derived = match entry {
            &Entry::Formula(formula) => store.positive_predicates(store.uncurry(formula).1),
            Entry::Declaration(line) => {
                line.terms.iter().filter_map(|&term| as_signature(store, term).or(store.signature(term))).collect()
            }
            Entry::Directive(_) => Vec::new(),
        };
        defined.extend(derived.into_iter().filter(|own| store.name(own.name) == "assign"));
    }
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

/// Turns `abs(X)`, `mod(X,Y)` and the like into operations, and `eq(X,Y)`, `assign(X,Y)` and the like into comparisons.
/// A predicate that the theory has `defined` itself stays one.
fn builtins(store: &mut Store, formula: FormulaId, defined: &FxHashSet<Signature>) -> FormulaId {
    let compared = store.map(formula, |store, node| {
        let atom = store.as_atom(node)?;
        let signature =
            store.signature(atom).filter(|signature| !signature.negative && !defined.contains(signature))?;
        let (left, right) = store.arguments(atom).iter().copied().collect_tuple()?;
        let relation = match store.name(signature.name) {
            "assign" => store.as_variable(left).map(|_| Relation::Equal),
            name => relation_named(name),
        };
        Some(store.compare(relation?, left, right))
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

/// gringo 3 keeps the first value that a constant is given.
pub fn without_redefinitions(store: &Store, entries: &mut Vec<(Span, Entry)>, log: &Log) {
    let mut values = FxHashMap::default();
    entries.retain(|(span, entry)| {
        let Entry::Directive(line) = entry else { return true };
        let Directive::Const { name, value, overrides: false } = **line else { return true };
        let Some(&first) = values.get(&name) else { return values.insert(name, value).is_none() };
        if first != value {
            let warning = Fault::input(format!("`{}` has a value already, so this one is ignored", store.name(name)));
            log.warn(warning.at(*span).help("remove one of the two"));
        }
        false
    });
}

/// Outside incremental programs, gringo 3's external atoms are freely chosen.
pub fn with_externals(store: &mut Store, entries: Vec<(Span, Entry)>) -> Result<Vec<(Span, Entry)>> {
    let is_incremental = entries.iter().any(|(_, entry)| match entry {
        Entry::Declaration(line) => matches!(line.keyword, Keyword::Cumulative | Keyword::Volatile),
        Entry::Directive(line) => matches!(**line, Directive::Program(_)),
        Entry::Formula(_) => false,
    });
    let lowered = entries.into_iter().map(|(span, entry)| match entry {
        Entry::Declaration(line) if line.keyword == Keyword::External && !is_incremental => {
            Ok((span, Entry::Declaration(Box::new(Declaration { keyword: Keyword::Extensional, ..*line }))))
        }
        Entry::Declaration(line) if line.keyword == Keyword::External => {
            if line.terms.iter().any(|&term| as_signature(store, term).is_some()) {
                let fault = Fault::input("in an incremental program, `#external` must name atoms").at(span);
                return Err(fault.help("write it as in `#external p(X) : d(X).`"));
            }
            let terms = store.tuple(&line.terms);
            let head = store.add(Formula::Action(Action::External, terms), &[]);
            Ok((span, Entry::Formula(store.rule(&line.body, head))))
        }
        other => Ok((span, other)),
    });
    lowered.collect()
}

/// Warns of what clingo 5 may read otherwise than gringo 3 does, and no rewriting makes up for.
pub fn warn_of_differences(store: &Store, entries: &[(Span, Entry)], log: &Log) {
    let formulas = entries
        .iter()
        .filter_map(|(span, entry)| if let &Entry::Formula(own) = entry { Some((*span, own)) } else { None });
    let formulas = formulas.collect_vec();
    let heads = |statement| store.positive_predicates(store.uncurry(statement).1);
    let dependencies = LazyCell::new(|| {
        let edges =
            formulas.iter().flat_map(|&(_, own)| heads(own).into_iter().cartesian_product(store.predicates(own)));
        Dependencies::new(edges)
    });
    let has_negatives = LazyCell::new(|| {
        formulas
            .iter()
            .any(|&(_, own)| store.any_node(own, |kind| kind.terms().iter().any(|&term| may_be_negative(store, term))))
    });
    let is_ordered_otherwise = |kind| match kind {
        Formula::Compare(relation, left, right) if !matches!(relation, Relation::Equal | Relation::Unequal) => {
            store.signature(left).zip(store.signature(right)).is_some_and(|(left, right)| {
                let by_name = store.name(left.name).cmp(store.name(right.name));
                left.arity.min(right.arity) > 0 && by_name.is_ne() && by_name == right.arity.cmp(&left.arity)
            })
        }
        _ => false,
    };
    for &(span, _) in formulas
        .iter()
        .filter(|&&(_, own)| store.has(own, Flags::COMPARISON) && store.any_node(own, is_ordered_otherwise))
    {
        let warning =
            Fault::input("gringo 3 orders these functions by name, and clingo 5 by their number of arguments");
        log.warn(warning.at(span).help("compare their arguments"));
    }
    for &(span, statement) in formulas.iter().filter(|&&(_, own)| store.has(own, Flags::AGGREGATE | Flags::FOREIGN)) {
        let is_recursive_and_negative = |element| match store.node(element) {
            (Formula::Element(tuple), &[literal, ..]) if let Some(&weight) = store.arguments(tuple).first() => {
                (may_be_negative(store, weight) || (store.as_integer(weight).is_none() && *has_negatives))
                    && heads(statement)
                        .into_iter()
                        .cartesian_product(store.predicates(literal))
                        .any(|(head, own)| dependencies.mutual(head, own))
            }
            _ => false,
        };
        for part in store.uncurry(statement).0 {
            store.walk(part, |node| {
                if matches!(store.kind(node), Formula::Aggregate(Function::Sum, _)) && store.parts(node).iter().any(|&own| is_recursive_and_negative(own)) {
                    let warning = Fault::input("gringo 3 may find other answer sets: this sum is recursive, and may have a negative weight");
                    log.warn(warning.at(span).help("it reads `a=-1` as `not a=1` and `not a=-1` as `a=1`, with the bounds one higher; write that if it is meant"));
                }
                true
            });
        }
        let has_syntax = |kind| matches!(kind, Formula::Verbatim(text) if store.signature(text).is_some_and(|own| store.name(own.name).contains(['{', '[', ';', ':'])));
        if store.any_node(statement, has_syntax) {
            let warning =
                Fault::input("this text is passed on untouched, and clingo 5 reads it otherwise than gringo 3");
            log.warn(warning.at(span).help("write its aggregates, conditions and pools as clingo 5 does"));
        }
    }
}

fn may_be_negative(store: &Store, term: TermId) -> bool {
    store.any_subterm(term, |part| {
        matches!(store.term(part), Term::Integer(..0) | Term::Unary(Unary::Minus) | Term::Binary(Binary::Subtract))
    })
}

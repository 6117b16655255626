//! Aggregates become ones with one bound, over one element of plain literals.

use itertools::Itertools;

use super::rewriter::{self, Rewriter, Step, negated};
use crate::compile::names::Role;
use crate::fault::Fault;
use crate::fault::Result;
use crate::logic::{
    Case, Flags, Formula, FormulaId, Function, Literal, Relation, Rule, Side, Signature, Store, Term, TermId,
};

pub fn with_plain_aggregates(rewriter: &mut Rewriter, rule: &Rule) -> Step {
    let store = &*rewriter.store;
    if rule
        .body()
        .iter()
        .any(|literal| matches!(store.kind(literal.leaf), Formula::Aggregate(Function::Min | Function::Max, _)))
    {
        let message = "this target may give `#min` and `#max` of an empty set another value than clingo does";
        rewriter.warn(Fault::input(message).help("make sure that the set is never empty"));
    }
    if !rule.body().iter().any(|literal| is_lacking(store, literal.leaf)) {
        return Ok(None);
    }
    let (head, known) = rule.formulas(rewriter.store);
    let (mut body, mut cases) = (Vec::new(), None);
    for (&Literal { leaf, nots }, &formula) in rule.body().iter().zip(&known) {
        if !is_lacking(rewriter.store, leaf) {
            body.push(formula);
            continue;
        }
        let mut tests = plain_tests(rewriter, &known, leaf)?;
        if nots == 1 && tests.len() != 1 {
            // A rule for each bound that may fail. Only one aggregate is treated so, since the rules would multiply.
            if cases.is_none() {
                cases = Some(tests.into_iter().map(|test| negated(rewriter.store, test)).collect_vec());
                continue;
            }
            let whole = rewriter.store.and(&tests);
            tests = vec![rewriter.project(Role::Subformula, &known, &[tests], &rewriter.store.variables(whole))?.atom];
        }
        body.extend(tests.into_iter().map(|test| (0..nots).fold(test, |test, _| negated(rewriter.store, test))));
    }
    let cases = cases.unwrap_or(vec![FormulaId::TRUE]).into_iter();
    Ok(Some(cases.filter_map(|case| rewriter::rule(rewriter.store, &head, &[&body[..], &[case]].concat())).collect()))
}

fn is_lacking(store: &Store, leaf: FormulaId) -> bool {
    match store.node(leaf) {
        (Formula::Aggregate(function, _), &[bound, element]) => {
            let is_plain_bound =
                matches!(store.kind(bound), Formula::Bound(relation, _) if relation != Relation::Unequal);
            !is_plain_bound || !is_plain_element(store, function, element)
        }
        (kind, _) => matches!(kind, Formula::Aggregate(..) | Formula::AtLeast(_)),
    }
}

fn is_plain_element(store: &Store, function: Function, element: FormulaId) -> bool {
    let (Formula::Element(tuple), parts) = store.node(element) else { return false };
    let fits = |&part: &FormulaId| {
        Literal::of(store, part).is_some_and(|own| own.nots < 2 && store.as_atom(own.leaf).is_some())
    };
    !matches!(function, Function::Set | Function::SumPlus)
        && !store.arguments(tuple).is_empty()
        && !parts.is_empty()
        && store.arguments(tuple).iter().all(|&term| store.as_variable(term).is_some())
        && !store.has(element, Flags::POOL | Flags::INTERVAL | Flags::ARITHMETIC | Flags::ANONYMOUS)
        && parts.iter().all(fits)
}

/// A sum of aspif as an aggregate.
fn as_aggregate(store: &mut Store, sum: FormulaId) -> FormulaId {
    let Formula::AtLeast(tuple) = store.kind(sum) else { return sum };
    let (numbers, parts) = (store.arguments(tuple).to_vec(), store.parts(sum).to_vec());
    let mut elements = vec![store.add(Formula::Bound(Relation::AtLeast, numbers[0]), &[])];
    for (index, part) in parts.into_iter().enumerate() {
        let terms = [numbers[index + 1], store.integer(index as i32)];
        let terms = store.tuple(&terms);
        elements.push(store.add(Formula::Element(terms), &[part]));
    }
    store.add(Formula::Aggregate(Function::Sum, Side::Body), &elements)
}

/// A literal for each bound.
fn plain_tests(rewriter: &mut Rewriter, known: &[FormulaId], aggregate: FormulaId) -> Result<Vec<FormulaId>> {
    let aggregate = as_aggregate(rewriter.store, aggregate);
    let (Formula::Aggregate(function, _), (bounds, elements)) =
        (rewriter.store.kind(aggregate), rewriter.store.bounds_and_elements(aggregate))
    else {
        return Ok(vec![aggregate]);
    };
    let element = match elements[..] {
        _ if bounds.is_empty() => return Ok(Vec::new()),
        [only] if is_plain_element(rewriter.store, function, only) => only,
        _ => collected(rewriter, known, aggregate, function)?,
    };
    let function = match function {
        Function::Set => Function::Count,
        Function::SumPlus => Function::Sum,
        other => other,
    };
    let store = &mut *rewriter.store;
    let tests = bounds.into_iter().filter_map(|bound| {
        let Formula::Bound(relation, term) = store.kind(bound) else { return None };
        let differs = relation == Relation::Unequal;
        let bound = store.add(Formula::Bound(if differs { Relation::Equal } else { relation }, term), &[]);
        let test = store.add(Formula::Aggregate(function, Side::Body), &[bound, element]);
        Some(if differs { store.not(test) } else { test })
    });
    Ok(tests.collect())
}

/// Tuples of different kinds are different, whatever their terms.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Kind {
    Tuple { length: usize },
    Literal { predicate: Signature, nots: u8 },
}

/// The kind and the terms of a case's tuple, and the literals under which it counts.
fn tuple(
    rewriter: &mut Rewriter,
    known: &[FormulaId],
    function: Function,
    case: Case,
) -> Result<(Kind, Vec<TermId>, Vec<FormulaId>)> {
    let Case { terms, literal, mut condition, .. } = case;
    if function == Function::SumPlus
        && let Some(&weight) = terms.first()
    {
        let zero = rewriter.store.integer(0);
        condition.push(rewriter.store.compare(Relation::Greater, weight, zero));
    }
    if function != Function::Set {
        return Ok((Kind::Tuple { length: terms.len() }, terms, rewriter.without_projections(known, &condition)?));
    }
    condition.push(literal);
    let body = rewriter.without_projections(known, &condition)?;
    let store = &*rewriter.store;
    let counted = body.last().and_then(|&last| Literal::of(store, last));
    let counted = counted.and_then(|Literal { leaf, nots }| {
        Some((Kind::Literal { predicate: store.predicate(leaf)?, nots }, store.as_atom(leaf)?))
    });
    let (kind, atom) = counted.ok_or_else(|| rewriter.can.lack("braces that count anything but literals of atoms"))?;
    Ok((kind, store.arguments(atom).to_vec(), body))
}

/// An element over a new predicate that holds all the aggregate's tuples.
fn collected(
    rewriter: &mut Rewriter,
    known: &[FormulaId],
    aggregate: FormulaId,
    function: Function,
) -> Result<FormulaId> {
    let mut cases = rewriter.store.element_cases(aggregate)?;
    cases.retain(|case| !case.terms.is_empty() || matches!(function, Function::Set | Function::Count));
    let is_symbol = |&weight: &TermId| matches!(rewriter.store.term(weight), Term::Function { .. } | Term::Text(_));
    cases.retain(|case| {
        !matches!(function, Function::Sum | Function::SumPlus) || !case.terms.first().is_some_and(is_symbol)
    });
    let tuples: Vec<_> = cases.into_iter().map(|case| tuple(rewriter, known, function, case)).try_collect()?;
    // They are padded to one length, and their kinds told apart by a number.
    let kinds = tuples.iter().map(|tuple| tuple.0).unique().collect_vec();
    let length = tuples.iter().map(|tuple| tuple.1.len()).max().unwrap_or(0);
    let width = length + usize::from(kinds.len() != 1 || length == 0);
    let elements = rewriter.store.bounds_and_elements(aggregate).1;
    let globals = elements.iter().flat_map(|&element| rewriter.store.variables(element)).unique().collect_vec();
    let (mut definitions, mut meaning) = (Vec::new(), Vec::new());
    for (kind, mut terms, body) in tuples {
        let body = [rewriter.guards(known, &body, &globals)?, body].concat();
        let store = &mut *rewriter.store;
        terms.resize(length, store.integer(0));
        terms.resize(width, store.integer(kinds.iter().position(|&other| other == kind).unwrap_or(0) as i32));
        let tuple = store.tuple(&terms);
        let elements = [store.add(Formula::Element(tuple), &body)];
        meaning.push(store.add(Formula::Aggregate(Function::Count, Side::Body), &elements));
        definitions.push((terms, body));
    }
    let values = (0..width).map(|_| rewriter.store.fresh_local("T")).collect_vec();
    let named = rewriter.invent(Role::Tuple, &meaning, &[&globals[..], &values].concat())?;
    for (terms, body) in definitions {
        let head = rewriter.store.substitute(named.atom, &values.iter().copied().zip(terms).collect());
        rewriter.define(&named, &[head], &body);
    }
    let values = rewriter.store.tuple(&values);
    Ok(rewriter.store.add(Formula::Element(values), &[named.atom]))
}

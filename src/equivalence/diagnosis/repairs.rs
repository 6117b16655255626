//! Small changes to a rule, any of which may undo a slip.

use itertools::Itertools;

use super::program::{Entry, denied};
use crate::compile::unsafety;
use crate::logic::{
    Evaluator, Flags, Formula, FormulaId, Function, Literal, Relation, Rule, Side, Store, Term, TermId,
};
use crate::stack::deep;

/// The smaller a change is, the more it says if it mends the side.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Change {
    /// The rule may or may not be applied.
    Optional,
    Literal,
    Token,
}

const RELATIONS: [Relation; 6] =
    [Relation::Less, Relation::AtMost, Relation::Equal, Relation::Unequal, Relation::AtLeast, Relation::Greater];

/// The changed rules that are safe. A literal that is added is one of the `known` ones, or has an `unread` predicate.
pub fn repairs(store: &mut Store, entry: &Entry, known: &[Literal], unread: &[TermId]) -> Vec<(Change, Vec<Entry>)> {
    let (head, body) = (entry.rule.head(), entry.rule.body());
    let mut changed = Vec::new();
    for at in 0..entry.rule.literals().len() {
        for (change, leaf) in variants(store, entry.rule.literals()[at].leaf) {
            let mut rule = entry.rule.clone();
            rule.literals_mut()[at].leaf = leaf;
            changed.push((change, rule));
        }
    }
    let with_body = |body: Vec<Literal>| (Change::Literal, Rule::new(head.iter().copied(), body));
    for (at, &literal) in body.iter().enumerate() {
        changed.push(with_body([&body[..at], &body[at + 1..]].concat()));
        let opposite = if literal.nots == 1 { Literal::positive(literal.leaf) } else { denied(literal) };
        changed.extend(
            store.as_atom(literal.leaf).map(|_| with_body([&body[..at], &[opposite], &body[at + 1..]].concat())),
        );
    }
    let variables = body.iter().flat_map(|literal| store.variables(literal.leaf)).unique().collect_vec();
    let fits = |literal: &&Literal| {
        !body.contains(literal) && store.variables(literal.leaf).iter().all(|variable| variables.contains(variable))
    };
    changed.extend(known.iter().filter(fits).take(6).map(|&literal| with_body([body, &[literal]].concat())));
    for [first, second] in variables.iter().copied().take(4).array_combinations() {
        for relation in [Relation::Unequal, Relation::Less, Relation::Greater] {
            changed.push(with_body([body, &[Literal::positive(store.compare(relation, first, second))]].concat()));
        }
    }
    for &atom in unread {
        for literal in readings(store, atom, &variables) {
            changed.push((Change::Token, with_body([body, &[literal]].concat()).1));
        }
    }
    let parameter = entry.part.and_then(|part| store.as_constant(*store.arguments(part).first()?));
    let step = parameter.map(|name| (name, store.integer(1)));
    let evaluator = Evaluator::new(store, step.as_slice()).unwrap_or_default();
    let is_safe = |store: &mut Store, rule: &Rule| {
        let formula = rule.formula(store);
        let formula = evaluator.formula(store, formula);
        unsafety(store, &evaluator, formula).is_none()
    };
    changed.retain(|(_, rule)| is_safe(store, rule));
    let choices = entry
        .derivations(store)
        .into_iter()
        .filter_map(|(atom, body)| Some((store.as_atom(atom)?, body)))
        .collect_vec();
    let optional = choices.into_iter().map(|(atom, body)| entry.with([store.choice(atom)], body)).collect();
    changed
        .into_iter()
        .map(|(change, rule)| (change, vec![Entry { rule, ..*entry }]))
        .chain([(Change::Optional, optional)])
        .collect()
}

/// The atom and its negation, with its variables replaced by the given ones in a few ways.
fn readings(store: &mut Store, atom: TermId, variables: &[TermId]) -> Vec<Literal> {
    let (kind, arguments, mut found) = (store.term(atom), store.arguments(atom).to_vec(), Vec::new());
    let open = arguments.iter().positions(|&term| store.term_has(term, Flags::VARIABLE)).collect_vec();
    for values in variables.iter().permutations(open.len()).take(6) {
        let mut arguments = arguments.clone();
        open.iter().zip(values).for_each(|(&at, &value)| arguments[at] = value);
        let atom = store.add_term(kind, &arguments);
        let literal = Literal::positive(store.atom(atom));
        found.extend([literal, denied(literal)]);
    }
    found
}

/// The formula with one relation, one integer or one tuple changed.
fn variants(store: &mut Store, formula: FormulaId) -> Vec<(Change, FormulaId)> {
    let (kind, parts, mut found) = (store.kind(formula), store.parts(formula).to_vec(), Vec::new());
    let mut kinds = match kind {
        Formula::Compare(old, left, right) => {
            RELATIONS.into_iter().filter(|&new| new != old).map(|new| Formula::Compare(new, left, right)).collect()
        }
        Formula::Bound(old, term) => {
            RELATIONS.into_iter().filter(|&new| new != old).map(|new| Formula::Bound(new, term)).collect()
        }
        _ => Vec::new(),
    };
    for (at, term) in kind.terms().into_iter().enumerate() {
        for new in shifted(store, term) {
            let mut terms = kind.terms();
            terms[at] = new;
            kinds.push(kind.with_terms(&terms));
        }
    }
    found.extend(kinds.into_iter().map(|kind| (Change::Token, store.add(kind, &parts))));
    for (at, &part) in parts.iter().enumerate() {
        let mut changed = deep(|| variants(store, part));
        if let (Formula::Aggregate(function, Side::Body), Formula::Element(tuple)) = (kind, store.kind(part))
            && function != Function::Set
        {
            let locals = store.all_variables(part).into_iter().filter(|&variable| store.is_local(variable));
            let (locals, old) = (locals.collect_vec(), store.arguments(tuple).to_vec());
            let weighted =
                locals.iter().filter(|local| !old.contains(local)).map(|&local| [&[local], &old[..]].concat());
            let whole = old.iter().chain(&locals).copied().unique().collect_vec();
            for terms in weighted.chain([whole]).filter(|terms| *terms != old).collect_vec() {
                let (longer, condition) = (store.tuple(&terms), store.parts(part).to_vec());
                changed.push((Change::Token, store.add(Formula::Element(longer), &condition)));
            }
        }
        found.extend(
            changed
                .into_iter()
                .map(|(change, new)| (change, store.add(kind, &[&parts[..at], &[new], &parts[at + 1..]].concat()))),
        );
    }
    found
}

/// The term with one of its integers one more or one less.
fn shifted(store: &mut Store, term: TermId) -> Vec<TermId> {
    if let Term::Integer(value) = store.term(term) {
        return [value.checked_add(1), value.checked_sub(1)]
            .into_iter()
            .flatten()
            .map(|value| store.integer(value))
            .collect();
    }
    let (kind, arguments, mut found) = (store.term(term), store.arguments(term).to_vec(), Vec::new());
    for (at, &argument) in arguments.iter().enumerate() {
        for new in deep(|| shifted(store, argument)) {
            found.push(store.add_term(kind, &[&arguments[..at], &[new], &arguments[at + 1..]].concat()));
        }
    }
    found
}

//! The pass that sees to it that each rule gives each of its variables a range.

use itertools::Itertools;

use crate::emit::{Content, Line};
use crate::fault::{Fault, Result};
use crate::logic::{
    Action, Flags, Formula, FormulaId, Function, Literal, Ranges, Rule, Side, Store, Term, TermId, Variables,
    intervals_from_bounds, no_range, unpool,
};

pub fn all_with_ranges(store: &mut Store, mut lines: Vec<Line>) -> Result<Vec<Line>> {
    for line in &mut lines {
        if let Content::Rule(rule) = &mut line.content {
            *rule = with_ranges(store, std::mem::take(rule))?;
        }
    }
    Ok(lines)
}

/// The rule as clingo 5.4 takes it, or the error for a variable without a range.
pub fn with_ranges(store: &mut Store, rule: Rule) -> Result<Rule> {
    if !rule.has(store, Flags::VARIABLE | Flags::ANONYMOUS | Flags::FOREIGN) {
        return Ok(rule);
    }
    let is_foreign = |own: &Literal| matches!(store.kind(own.leaf), Formula::Verbatim(_) | Formula::Action(..));
    if rule.head().len() > 1 && rule.head().iter().any(is_foreign) {
        return Err(
            Fault::input("a theory atom can only be the whole head of a rule").help("derive it from an ordinary atom")
        );
    }
    let (mut head, mut body) = rule.formulas(store);
    add_ranges(store, &mut body, &[], &Variables::default());
    let mut bound = Variables::default();
    Ranges::clingo(store).bind_all(&body, &mut bound);
    let outer = body.iter().copied().filter(|&part| Literal::is_simple(store, part)).collect_vec();
    for formula in head.iter_mut().chain(&mut body) {
        *formula = with_safe_elements(store, *formula, &outer, &bound)?;
    }
    check(store, &head, &body)?;
    let [head, body] = [head, body].map(|side| side.into_iter().filter_map(|formula| Literal::of(store, formula)));
    Ok(Rule::new(head, body))
}

/// Older grounders need `X = 2..3` for `1 < X, X < 4`, and `X = Y` for `not X != Y`. The `outer` literals hold too.
fn add_ranges(store: &mut Store, literals: &mut Vec<FormulaId>, outer: &[FormulaId], given: &Variables) {
    if literals.iter().any(|&part| store.has(part, Flags::COMPARISON) && store.has(part, Flags::VARIABLE)) {
        literals.iter_mut().for_each(|literal| *literal = store.without_negated_comparison(*literal));
        literals.extend(intervals_from_bounds(store, &[literals, outer].concat(), given));
    }
}

/// Whether clingo takes a literal's `_` to say "some". It does in `not p(_)`, but not in `not -p(_)` or `not p(_+1)`.
fn is_projected(store: &Store, literal: FormulaId) -> bool {
    let denied = Literal::of(store, literal).filter(|own| own.nots > 0).and_then(|own| store.as_atom(own.leaf));
    denied.is_some_and(|atom| {
        let mut is_plain = true;
        store.walk_term(atom, |term| {
            let is_open = store.term_has(term, Flags::ANONYMOUS);
            is_plain &= !is_open
                || matches!(store.term(term), Term::Function { negative: false, .. } | Term::Pool | Term::Anonymous);
            is_open
        });
        is_plain
    })
}

/// The formula with a variable for each `_` outside its elements.
fn named(store: &mut Store, formula: FormulaId) -> FormulaId {
    let concerns = |store: &Store, node| {
        store.has(node, Flags::ANONYMOUS) && (node == formula || !matches!(store.kind(node), Formula::Element(_)))
    };
    match store.kind(formula) {
        Formula::Conditional(_) => formula,
        _ => store.map_terms(formula, concerns, |store, _, term| store.name_anonymous(term, &mut Vec::new())),
    }
}

/// A literal of a body or a condition, with a variable for each `_` that needs a range.
fn tested(store: &mut Store, literal: FormulaId) -> FormulaId {
    if store.has(literal, Flags::ANONYMOUS) && !is_projected(store, literal) { named(store, literal) } else { literal }
}

/// Refuses a rule whose body leaves a global variable without a range.
fn check(store: &mut Store, head: &[FormulaId], body: &[FormulaId]) -> Result<()> {
    let mut head = head.iter().map(|&part| named(store, part)).collect_vec();
    let mut body = body.iter().map(|&part| tested(store, part)).collect_vec();
    // These directives apply to the atoms that there are, which gives their variables a range.
    if let Some(first) = head.first_mut()
        && let Formula::Action(action @ (Action::Heuristic | Action::Project), terms) = store.kind(*first)
        && let [atom, others @ ..] = &store.arguments(terms).to_vec()[..]
    {
        let others = store.tuple(others);
        body.push(store.atom(*atom));
        *first = store.add(Formula::Action(action, others), &[]);
    }
    let sides = [store.add(Formula::And, &body), store.add(Formula::Or, &head)];
    let whole = store.add(Formula::Implies, &sides);
    // Each case of a pool is a rule of its own, with its own variables.
    if unbound(store, whole).is_some()
        && let Some(variable) = unpool(store, whole)?.into_iter().find_map(|case| unbound(store, case))
    {
        return Err(no_range(store, variable));
    }
    Ok(())
}

/// A global variable of an implication that its antecedent gives no range.
fn unbound(store: &Store, rule: FormulaId) -> Option<TermId> {
    let mut needed = Vec::new();
    store.walk(rule, |node| {
        let is_element =
            matches!(store.kind(node), Formula::Element(_) | Formula::Conditional(_) | Formula::Verbatim(_));
        match is_element {
            true => needed.extend(store.all_variables(node).into_iter().filter(|&variable| !store.is_local(variable))),
            false => needed.extend(store.kind(node).terms().into_iter().flat_map(|term| store.term_variables(term))),
        }
        !is_element
    });
    Ranges::clingo(store).unbound(&store.parts(rule)[..1], &Variables::default(), &needed)
}

/// What the first part of an element is.
#[derive(Clone, Copy, PartialEq, Eq)]
enum First {
    /// A part of the condition.
    Condition,
    /// A part of the condition that is also the tuple.
    Counted,
    /// The literal of a body's conditional literal, which gives a range to the variables that only it has.
    Implied,
    /// The literal of a head's conditional literal.
    Disjunct,
    Chosen,
}

fn with_safe_elements(
    store: &mut Store,
    formula: FormulaId,
    outer: &[FormulaId],
    bound: &Variables,
) -> Result<FormulaId> {
    let (kind, mut parts) = (store.kind(formula), store.parts(formula).to_vec());
    match kind {
        Formula::Not => parts[0] = with_safe_elements(store, parts[0], outer, bound)?,
        Formula::Conditional(Side::Body) => return safe_element(store, formula, First::Implied, outer, bound),
        Formula::Conditional(Side::Head) => return safe_element(store, formula, First::Disjunct, outer, bound),
        Formula::Aggregate(function, side) => {
            let first = match (function, side) {
                (_, Side::Head) => First::Chosen,
                (Function::Set, _) => First::Counted,
                _ => First::Condition,
            };
            for part in &mut parts {
                if matches!(store.kind(*part), Formula::Element(_)) {
                    *part = safe_element(store, *part, first, outer, bound)?;
                }
            }
        }
        _ => return Ok(formula),
    }
    Ok(store.add(kind, &parts))
}

fn safe_element(
    store: &mut Store,
    element: FormulaId,
    first: First,
    outer: &[FormulaId],
    bound: &Variables,
) -> Result<FormulaId> {
    let given = bound.iter().copied().chain(store.variables(element)).collect();
    let mut parts = store.parts(element).to_vec();
    let apart = usize::from(!matches!(first, First::Condition | First::Counted)).min(parts.len());
    let mut condition = parts.split_off(apart);
    if first == First::Counted && !condition.is_empty() {
        // Another relation would be another tuple.
        let counted = condition[0];
        add_ranges(store, &mut condition, outer, &given);
        condition[0] = counted;
    } else {
        add_ranges(store, &mut condition, outer, &given);
    }
    let parts = [parts, condition].concat();

    let is_derived = |index| index == 0 && first == First::Chosen;
    let opened = parts
        .iter()
        .enumerate()
        .map(|(index, &part)| if is_derived(index) { named(store, part) } else { tested(store, part) });
    let opened = opened.collect_vec();
    let tuple = store.kind(element).terms().first().copied().unwrap_or_else(|| store.tuple(&[]));
    let tuple = store.name_anonymous(tuple, &mut Vec::new());
    let opened = store.add(Formula::Element(tuple), &opened);
    for case in unpool(store, opened)? {
        let (literal, condition) = store.parts(case).split_at(apart);
        let own = condition.iter().flat_map(|&part| store.all_variables(part)).collect_vec();
        let binders = if first == First::Implied { [literal, condition].concat() } else { condition.to_vec() };
        let ranges = Ranges::clingo(store);
        let unbound = ranges
            .unbound(condition, &given, &own)
            .or_else(|| ranges.unbound(&binders, &given, &store.all_variables(case)));
        match unbound.map(|variable| no_range(store, variable)) {
            Some(fault) if first == First::Chosen && condition.is_empty() && !store.arguments(tuple).is_empty() => {
                return Err(fault.help(
                    "in a head this chooses its atoms, which need a condition; to test it, put it under `not not`",
                ));
            }
            Some(fault) => return Err(fault),
            None => {}
        }
    }
    Ok(store.add(store.kind(element), &parts))
}

//! The pass that sees to it that each rule gives each of its variables a range.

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
    check_head(store, &rule)?;
    let (mut head, mut body) = rule.formulas(store);
    add_ranges(store, &mut body, &Variables::default());
    let mut bound = Variables::default();
    Ranges::clingo(store).bind_all(&body, &mut bound);
    for formula in head.iter_mut().chain(&mut body) {
        *formula = with_safe_elements(store, *formula, &bound)?;
    }
    // These directives apply to the atoms that there are, which gives their variables a range.
    let existing = match head.first().map(|&head| store.kind(head)) {
        Some(Formula::Action(Action::Heuristic | Action::Project, terms)) => store.atom(store.arguments(terms)[0]),
        _ => FormulaId::TRUE,
    };
    let sides = [store.and(&[&body[..], &[existing]].concat()), store.or(&head)];
    let whole = store.add(Formula::Implies, &sides);
    // Each case of a pool is a rule of its own, with its own variables.
    if unbound(store, whole).is_some()
        && let Some(variable) = unpool(store, whole)?.into_iter().find_map(|case| unbound(store, case))
    {
        return Err(no_range(store, variable));
    }
    let [head, body] = [head, body].map(|side| side.into_iter().filter_map(|formula| Literal::of(store, formula)));
    Ok(Rule::new(head, body))
}

fn check_head(store: &mut Store, rule: &Rule) -> Result<()> {
    let is_derived_blindly =
        |own: &Literal| own.nots == 0 && store.as_atom(own.leaf).is_some() && store.has(own.leaf, Flags::ANONYMOUS);
    if rule.head().iter().any(is_derived_blindly) {
        let anonymous = store.add_term(Term::Anonymous, &[]);
        return Err(no_range(store, anonymous));
    }
    let is_foreign = |own: &Literal| matches!(store.kind(own.leaf), Formula::Verbatim(_) | Formula::Action(..));
    if rule.head().len() > 1 && rule.head().iter().any(is_foreign) {
        return Err(
            Fault::input("a theory atom can only be the whole head of a rule").help("derive it from an ordinary atom")
        );
    }
    Ok(())
}

/// Older grounders need `X = 2..3` for `1 < X, X < 4`, and `X = Y` for `not X != Y`.
fn add_ranges(store: &mut Store, literals: &mut Vec<FormulaId>, given: &Variables) {
    if literals.iter().any(|&part| store.has(part, Flags::COMPARISON) && store.has(part, Flags::VARIABLE)) {
        literals.iter_mut().for_each(|literal| *literal = store.without_negated_comparison(*literal));
        literals.extend(intervals_from_bounds(store, literals, given));
    }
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

fn with_safe_elements(store: &mut Store, formula: FormulaId, bound: &Variables) -> Result<FormulaId> {
    let (kind, mut parts) = (store.kind(formula), store.parts(formula).to_vec());
    match kind {
        Formula::Not => parts[0] = with_safe_elements(store, parts[0], bound)?,
        Formula::Conditional(side) => return safe_element(store, formula, side, bound),
        Formula::Aggregate(function, side) => {
            debug_assert!(
                function != Function::Set
                    || store.bounds_and_elements(formula).1.iter().all(|&own| !store.parts(own).is_empty())
            );
            for part in &mut parts {
                if matches!(store.kind(*part), Formula::Element(_)) {
                    *part = safe_element(store, *part, side, bound)?;
                }
            }
        }
        _ => return Ok(formula),
    }
    Ok(store.add(kind, &parts))
}

/// In a head, the first part of an element is derived, and gives no range.
fn safe_element(store: &mut Store, element: FormulaId, side: Side, bound: &Variables) -> Result<FormulaId> {
    let (locals, globals): (Vec<_>, Vec<_>) =
        store.all_variables(element).into_iter().partition(|&own| store.is_local(own));
    let is_blind = store.kind(element).terms().iter().any(|&tuple| store.term_has(tuple, Flags::ANONYMOUS));
    if is_blind {
        let anonymous = store.add_term(Term::Anonymous, &[]);
        return Err(no_range(store, anonymous));
    }
    let given = bound.iter().copied().chain(globals).collect();
    let mut parts = store.parts(element).to_vec();
    let mut condition = parts.split_off(usize::from(side == Side::Head).min(parts.len()));
    add_ranges(store, &mut condition, &given);
    match Ranges::clingo(store).unbound(&condition, &given, &locals) {
        Some(variable) if !store.has(element, Flags::POOL) => Err(no_range(store, variable)),
        _ => Ok(store.add(store.kind(element), &[parts, condition].concat())),
    }
}

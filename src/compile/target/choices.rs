//! Choices and head aggregates become `p ; not p` for each element, and a constraint for the bounds.

use super::capabilities::Choices;
use super::rewriter::{self, Rewriter, Step};
use crate::logic::{Flags, Formula, FormulaId, Function, Rule, Side, Store};

fn is_plain(store: &Store, choice: FormulaId) -> bool {
    let (bounds, elements) = store.bounds_and_elements(choice);
    store.kind(choice) == Formula::Aggregate(Function::Set, Side::Head)
        && !store.has(choice, Flags::POOL | Flags::INTERVAL | Flags::ARITHMETIC | Flags::ANONYMOUS)
        && bounds.is_empty()
        && !elements.is_empty()
        && elements.iter().all(|&element| matches!(*store.parts(element), [atom] if store.as_atom(atom).is_some()))
}

pub fn without_choice(rewriter: &mut Rewriter, rule: &Rule) -> Step {
    let is_choice = |leaf: &FormulaId| matches!(rewriter.store.kind(*leaf), Formula::Aggregate(_, Side::Head));
    let Some(choice) = rule.head().first().map(|literal| literal.leaf).filter(is_choice) else { return Ok(None) };
    if rewriter.can.choices == Choices::Plain && is_plain(rewriter.store, choice) {
        return Ok(None);
    }
    let (body, mut rules) = (rule.formulas(rewriter.store).1, Vec::new());
    for case in rewriter.store.element_cases(choice)? {
        if rewriter.store.as_atom(case.literal).is_some() {
            let condition = rewriter.without_projections(&body, &case.condition)?;
            let either = [case.literal, rewriter.store.not(case.literal)];
            rules.extend(rewriter::rule(rewriter.store, &either, &[&body[..], &condition].concat()));
        }
    }
    let bounds = rewriter.store.bounds_of_choice(choice);
    let broken = rewriter.store.not(bounds);
    rules.extend(rewriter::rule(rewriter.store, &[], &[&body[..], &[broken]].concat()));
    Ok(Some(rules))
}

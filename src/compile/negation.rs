//! The first pass: explicit negation goes to the atoms, unless the statement is a rule that is better left alone.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::forms::{Form, Normal};
use super::options::TranslateOptions;
use super::safety::with_ranges;
use crate::fault::{Fault, Result};
use crate::log::Log;
use crate::logic::{Evaluator, Flags, Formula, FormulaId, Rule, Store, normal_form};
use crate::lower::{Item, Theory};

/// A form for each statement; `#true` for a directive. Those that are `apart` stay as they are if they are rules.
pub fn normal_forms(
    store: &mut Store,
    theory: &Theory,
    options: &TranslateOptions,
    apart: &FxHashSet<usize>,
    log: &Log,
) -> Result<Vec<Form>> {
    let evaluator = Evaluator::new(store, &theory.constants())?;
    let forms = theory.statements.iter().enumerate().map(|(number, statement)| match &statement.item {
        Item::Directive(_) => Ok(Form::Normal(Normal::TRUE)),
        Item::Sentence(sentence) if stays(store, sentence.written, options.keeps_rules || apart.contains(&number)) => {
            Ok(Form::Rule(sentence.written))
        }
        Item::Sentence(sentence) if is_void(store, &evaluator, sentence.written) => {
            let warning = Fault::input("this rule is dropped, since one of its operations has no value");
            log.warn(warning.at(statement.span).help("one of its variables also has no range"));
            Ok(Form::Normal(Normal::TRUE))
        }
        Item::Sentence(sentence) => {
            let normal = sentence.core().and_then(|core| normal_form(store, core.formula(), theory.negation));
            normal.map(|normal| Form::Normal(Normal::new(store, normal))).map_err(|fault| fault.at(statement.span))
        }
    });
    forms.collect()
}

/// Whether a statement is one of clingo's rules, with something that a grounder handles better than a rewriting.
/// One that clingo would find unsafe may be safe once it is rewritten.
fn stays(store: &mut Store, statement: FormulaId, is_kept: bool) -> bool {
    let is_special = store
        .has(statement, Flags::POOL | Flags::INTERVAL | Flags::ANONYMOUS | Flags::FOREIGN | Flags::WEIGHTS)
        || (store.has(statement, Flags::AGGREGATE) && store.has(statement, Flags::VARIABLE));
    (is_special || is_kept) && Rule::of(store, statement).is_some_and(|rule| with_ranges(store, rule).is_ok())
}

/// Why clingo would find a statement unsafe, if it is one of its rules.
pub fn unsafety(store: &mut Store, evaluator: &Evaluator, statement: FormulaId) -> Option<Fault> {
    if !store.has(statement, Flags::VARIABLE | Flags::ANONYMOUS) || is_void(store, evaluator, statement) {
        return None;
    }
    let evaluated = evaluator.formula(store, statement);
    with_ranges(store, Rule::of(store, evaluated)?).err()
}

/// Whether a rule is unsafe, but has no instance in any case. clingo drops such a rule before it looks for ranges.
fn is_void(store: &mut Store, evaluator: &Evaluator, statement: FormulaId) -> bool {
    let is_suspect =
        store.has(statement, Flags::ARITHMETIC) && store.has(statement, Flags::VARIABLE | Flags::ANONYMOUS);
    let Some(rule) = is_suspect.then(|| Rule::of(store, statement)).flatten() else { return false };
    let terms = rule.literals().iter().flat_map(|literal| {
        let leaf = evaluator.formula(store, literal.leaf);
        let bounds =
            store.parts(leaf).iter().map(|&part| store.kind(part)).filter(|kind| matches!(kind, Formula::Bound(..)));
        bounds.chain([store.kind(leaf)]).flat_map(Formula::terms).collect_vec()
    });
    terms.collect_vec().into_iter().any(|term| store.is_undefined(term)) && with_ranges(store, rule).is_err()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::load::for_tests::theory;
    use crate::logic::formula_text;

    #[test]
    fn negation_goes_in_from_the_outside_and_rules_with_intervals_stay() {
        let store = &mut Store::default();
        let theory = theory(store, "-(p & not p). p(1..2) :- q.");
        let forms =
            normal_forms(store, &theory, &TranslateOptions::default(), &FxHashSet::default(), &Log::silent()).unwrap();
        assert_eq!(formula_text(store, forms[0].formula(), 99), "-p | not not p");
        assert!(matches!(forms[..], [Form::Normal(_), Form::Rule(_)]));
    }
}

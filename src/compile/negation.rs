//! The first pass: explicit negation goes to the atoms, unless the statement is a rule that is better left alone.

use super::forms::{Form, Normal};
use super::options::TranslateOptions;
use crate::fault::Result;
use crate::logic::{Flags, FormulaId, Literal, Rule, Store, normal_form};
use crate::lower::{Item, Theory};

/// A form for each statement; `#true` for a directive.
pub fn normal_forms(store: &mut Store, theory: &Theory, options: &TranslateOptions) -> Result<Vec<Form>> {
    let forms = theory.statements.iter().map(|statement| match &statement.item {
        Item::Directive(_) => Ok(Form::Normal(Normal::TRUE)),
        Item::Sentence(sentence) if stays(store, sentence.written, options) => Ok(Form::Rule(sentence.written)),
        Item::Sentence(sentence) => {
            let normal = sentence.core().and_then(|core| normal_form(store, core.formula(), theory.negation));
            normal.map(|normal| Form::Normal(Normal::new(store, normal))).map_err(|fault| fault.at(statement.span))
        }
    });
    forms.collect()
}

/// Whether a statement is one of clingo's rules, with something that a grounder handles better than a rewriting.
fn stays(store: &Store, statement: FormulaId, options: &TranslateOptions) -> bool {
    let is_special = store
        .has(statement, Flags::POOL | Flags::INTERVAL | Flags::ANONYMOUS | Flags::FOREIGN | Flags::WEIGHTS)
        || (store.has(statement, Flags::AGGREGATE) && store.has(statement, Flags::VARIABLE));
    (is_special || options.keeps_rules) && Rule::of(store, statement).is_some() && !is_unprojected(store, statement)
}

/// clingo projects `not p(_)`, but not `not -p(_)`.
fn is_unprojected(store: &Store, statement: FormulaId) -> bool {
    let mut found = false;
    store.walk(statement, |node| {
        let denied =
            Literal::of(store, node).filter(|literal| literal.nots > 0).and_then(|literal| store.as_atom(literal.leaf));
        let is_anonymous = store.has(node, Flags::ANONYMOUS);
        found |= is_anonymous && denied.is_some_and(|atom| store.signatures(atom).any(|signature| signature.negative));
        is_anonymous
    });
    found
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
        let forms = normal_forms(store, &theory, &TranslateOptions::default()).unwrap();
        assert_eq!(formula_text(store, forms[0].formula(), 99), "-p | not not p");
        assert!(matches!(forms[..], [Form::Normal(_), Form::Rule(_)]));
    }
}

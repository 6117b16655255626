//! Puts the values of constants into a theory.
//!
//! A constant is a name until then, and a name always has a value. What takes its place may have none, as `10/n` or
//! `-"s"`, so a statement that gains an operation is lowered anew.

use super::guards;
use super::sentence::Sentence;
use super::theory::{Item, Theory};
use crate::log::Log;
use crate::logic::{Evaluator, Flags, FormulaId, Rule, Store, TermId};

impl Theory {
    /// Puts the constants into each sentence. The `#const` lines stay, since they also act on a context.
    pub fn put_in(&mut self, store: &mut Store, evaluator: &Evaluator) {
        self.put_in_where(store, evaluator, |_, _| true);
    }

    /// Puts them only into the formulas that have a constant without any value. A translation leaves constants to
    /// clingo, which would drop just some of the rules for such a formula.
    pub fn put_in_undefined(&mut self, store: &mut Store, evaluator: &Evaluator) {
        self.put_in_where(store, evaluator, |store, written| {
            let operations = operations(store, evaluator, written);
            operations.into_iter().any(|term| store.term_constants(term).is_empty())
                && Rule::of(store, written).is_none()
        });
    }

    fn put_in_where(
        &mut self,
        store: &mut Store,
        evaluator: &Evaluator,
        is_wanted: impl Fn(&mut Store, FormulaId) -> bool,
    ) {
        if !evaluator.has_constants() {
            return;
        }
        let mut lowered = Vec::new();
        for (index, statement) in self.statements.iter_mut().enumerate() {
            let Item::Sentence(sentence) = &mut statement.item else { continue };
            if !is_wanted(store, sentence.written) {
                continue;
            }
            if operations(store, evaluator, sentence.written).is_empty() {
                sentence.map(|formula| evaluator.formula(store, formula));
            } else {
                let written = evaluator.formula(store, sentence.written);
                *sentence = Sentence::new(store, written, self.arithmetic);
                self.readings.retain(|reading| reading.span != statement.span);
                lowered.push(index);
            }
        }
        if !lowered.is_empty() {
            guards::choose(store, self, lowered, &Log::silent());
        }
    }
}

/// The operations that take the places of a formula's constants.
fn operations(store: &mut Store, evaluator: &Evaluator, formula: FormulaId) -> Vec<TermId> {
    let mut values = store.constants(formula);
    values.iter_mut().for_each(|term| *term = evaluator.term(store, *term));
    values.retain(|&value| store.term_has(value, Flags::ARITHMETIC));
    values
}

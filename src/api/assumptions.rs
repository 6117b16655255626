//! The sentences of a guide, whose variables need no guards.

use itertools::Itertools;

use super::grounding::Listing;
use super::question::Open;
use super::session::Session;
use crate::fault::Span;
use crate::logic::{Formula, FormulaId, Statement, Store, Theory, term_text};
use crate::stack::deep;
use crate::translate::{TranslateOptions, translate};

/// The predicate that unguarded variables range over.
const DOMAIN: &str = "hither__domain";

/// The formula with a guard for each bound variable.
fn relativised(store: &mut Store, formula: FormulaId) -> FormulaId {
    store.map(formula, |store, node| {
        let (kind @ Formula::Quantifier { universal, bound, .. }, &[body]) = store.node(node) else { return None };
        let atoms = store
            .arguments(bound)
            .to_vec()
            .into_iter()
            .map(|variable| store.function(DOMAIN, &[variable]))
            .collect_vec();
        let guards = atoms.into_iter().map(|atom| store.atom(atom)).collect_vec();
        let body = deep(|| relativised(store, body));
        let body = if universal { store.rule(&guards, body) } else { store.and(&[guards, vec![body]].concat()) };
        Some(store.rebuild(kind, &[body]))
    })
}

impl Session<'_> {
    /// The constraint that a sentence holds.
    pub fn assumption(&mut self, span: Span, sentence: FormulaId) -> Statement {
        let constraint = self.store.not_not(sentence);
        let alone = Theory { statements: vec![Statement::formula(span, constraint)], ..Theory::default() };
        let is_guarded =
            translate(&mut self.store, &alone, self.settings.negation, &TranslateOptions::default(), &mut Vec::new())
                .is_ok();
        Statement::formula(span, if is_guarded { constraint } else { relativised(&mut self.store, constraint) })
    }

    /// The assumptions with their domain: the values in play, the integers beside those, and symbols that are in nothing.
    pub fn with_domain(
        &mut self,
        listing: &Listing,
        inputs: &[FormulaId],
        open: &Open,
        placeholders: &[usize],
    ) -> Listing {
        let mut listing = listing.clone();
        if listing.text.contains(DOMAIN) {
            let store = &self.store;
            let arguments =
                inputs.iter().filter_map(|&input| store.as_atom(input)).flat_map(|atom| store.arguments(atom));
            let values = arguments.chain(&open.constants).copied().unique().collect_vec();
            let integers = values
                .iter()
                .filter_map(|&value| store.as_integer(value))
                .chain(placeholders.iter().map(|&value| value as i32));
            let beside = integers
                .flat_map(|value| [value.saturating_sub(1), value, value.saturating_add(1)])
                .map(|value| value.to_string());
            let spare = (0..3).map(|number| format!("{DOMAIN}{number}"));
            let values = values.iter().map(|&value| term_text(store, value)).chain(beside).chain(spare).unique();
            listing.text.extend(values.map(|value| format!("{DOMAIN}({value}).\n")));
        }
        listing
    }
}

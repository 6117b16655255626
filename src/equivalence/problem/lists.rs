//! The atoms that an option or a guide lists.

use super::alphabet::Alphabet;
use crate::fault::{Result, Span};
use crate::ground::Subject;
use crate::log::Log;
use crate::logic::{Evaluator, FormulaId, Signature, Store, Symbol, TermId, signature_text, term_text};
use crate::setting::Setting;

/// Reads the lists of atoms, and warns of each item that is not `known`.
pub struct Lists<'a> {
    pub log: &'a Log<'a>,
    /// An item has the atoms that it names under any of these.
    pub evaluators: Vec<Evaluator>,
    pub known: &'a [FormulaId],
}

impl Lists<'_> {
    pub fn alphabet(
        &self,
        store: &mut Store,
        option: Setting,
        items: &[(Span, TermId)],
        guided: &[Signature],
    ) -> Result<Alphabet> {
        let mut alphabet = Alphabet::default();
        for &(span, item) in items {
            let mut named = Alphabet::default();
            for evaluator in &self.evaluators {
                named.extend(Alphabet::of_item(store, evaluator, span, item)?);
            }
            named.warn_if_unknown(store, self.log, self.known, &term_text(store, item), option.into());
            alphabet.extend(named);
        }
        for &signature in guided {
            let named = Alphabet::of_predicates([signature]);
            named.warn_if_unknown(store, self.log, self.known, &signature_text(store, signature), "the guide".into());
            alphabet.extend(named);
        }
        Ok(alphabet)
    }
}

/// How the lists of atoms are read: with the constants of both sides; and a contested one as each side has it, and as it
/// is written.
pub fn for_lists(
    store: &mut Store,
    sides: &[Subject; 2],
    open: &[Symbol],
    contested: &[Symbol],
) -> Result<Vec<Evaluator>> {
    let [left, right] = sides.each_ref().map(|side| side.theory.constants());
    let mut readings = vec![[&left[..], &right].concat()];
    if !contested.is_empty() {
        let uncontested = readings[0].iter().copied().filter(|(name, _)| !contested.contains(name)).collect();
        readings.extend([[right, left].concat(), uncontested]);
    }
    readings.iter().map(|definitions| Evaluator::leaving_open(store, definitions, open)).collect()
}

//! What is compared when the left side is a reference: what the right side prints of the reference's outputs.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::alphabet::Alphabet;
use crate::ground::Subject;
use crate::logic::{Signature, Store, TermId};

#[derive(Clone)]
pub struct Grading {
    outputs: Alphabet,
    /// The signatures of the terms that the reference shows. `None` stands for any term.
    terms: FxHashSet<Option<Signature>>,
    /// Whether the reference's own file does not print all that is compared.
    pub hides_outputs: bool,
}

impl Grading {
    /// Has each side show just what it prints of the outputs. Unless those are `named`, the reference's terms count too.
    pub fn new(
        store: &Store,
        [reference, submission]: &mut [Subject; 2],
        outputs: &Alphabet,
        are_named: bool,
    ) -> Grading {
        let shown_term = |rule| store.shown_term(store.as_atom(store.uncurry(rule).1)?);
        if are_named {
            reference
                .theory
                .statements
                .retain(|line| line.as_sentence().is_none_or(|line| shown_term(line.written).is_none()));
            reference.shows_terms = false;
        }
        let terms = reference.theory.formulas().filter_map(|(_, rule)| shown_term(rule));
        let terms: FxHashSet<_> = terms.map(|term| store.signature(term)).collect();
        let predicates = outputs.predicates(store);
        let hides_outputs = predicates.iter().any(|&output| reference.hides(output));
        let compared = predicates.iter().copied().chain(terms.iter().flatten().copied()).unique().collect_vec();
        if !terms.contains(&None) {
            submission.shown = Some(compared.iter().copied().filter(|&output| !submission.hides(output)).collect());
            reference.shown = Some(
                compared
                    .into_iter()
                    .filter(|&output| predicates.contains(&output) || !reference.hides(output))
                    .collect(),
            );
        }
        Grading { outputs: outputs.clone(), terms, hides_outputs }
    }

    /// Whether it matters that a side prints this.
    pub fn counts(&self, store: &Store, term: TermId) -> bool {
        let signature = store.signature(term);
        self.terms.contains(&None)
            || self.terms.contains(&signature)
            || signature.is_some_and(|own| self.outputs.unlisted(store).contains(&own))
            || self.outputs.atoms.iter().any(|&atom| store.as_atom(atom) == Some(term))
    }
}

//! What is compared when the left side is a reference: what the right side prints of the reference's outputs.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::alphabet::Alphabet;
use crate::fault::{Fault, Result, Span};
use crate::ground::Subject;
use crate::logic::{Directive, Signature, Store, Symbol, TermId};
use crate::lower::Theory;

#[derive(Clone)]
pub struct Grading {
    outputs: Alphabet,
    /// The signatures of the terms that the reference shows. `None` stands for any term.
    terms: FxHashSet<Option<Signature>>,
    /// Whether the reference's own file does not print all that is compared.
    pub hides_outputs: bool,
}

impl Grading {
    /// Has each side show just what it prints of the outputs. Unless those are `named`, all the reference's terms count too.
    /// The `open` constants have no value yet.
    pub fn new(
        store: &Store,
        [reference, submission]: &mut [Subject; 2],
        outputs: &Alphabet,
        are_named: bool,
        open: &[Symbol],
    ) -> Grading {
        let parameters = reference.theory.parts().flatten().flat_map(|part| store.arguments(part));
        let open = parameters.filter_map(|&term| store.as_constant(term)).chain(open.iter().copied()).collect_vec();

        let signature = |term| store.signature(term).filter(|own| own.arity > 0 || !open.contains(&own.name));
        let shown: FxHashSet<_> = shown_terms(store, reference).into_iter().map(signature).collect();
        let mut predicates = outputs.predicates(store);
        let terms = if are_named { FxHashSet::default() } else { shown.clone() };
        let compared = predicates.iter().copied().chain(terms.iter().flatten().copied()).unique().collect_vec();
        // An output that the reference neither shows as atoms nor as terms is compared as if it showed the atoms.
        predicates.retain(|&output| reference.hides(output) && !shown.contains(&Some(output)));
        if !terms.contains(&None) {
            submission.shown = Some(compared.iter().copied().filter(|&output| !submission.hides(output)).collect());
            let printed =
                compared.into_iter().filter(|&output| predicates.contains(&output) || !reference.hides(output));
            reference.shown = Some(printed.collect());
        }
        Grading { outputs: outputs.clone(), terms, hides_outputs: !predicates.is_empty() }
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

pub fn shown_terms(store: &Store, side: &Subject) -> Vec<TermId> {
    side.theory.formulas().filter_map(|(_, rule)| store.shown_term(store.as_atom(store.uncurry(rule).1)?)).collect()
}

/// clingo refuses two definitions of a constant, unless just one of them overrides.
pub fn check_constants([reference, submission]: &[Theory; 2], instances: &[(String, Theory)]) -> Result<()> {
    let definitions = |theory: &Theory| {
        let constants = theory.directives().filter_map(|(span, line)| match *line {
            Directive::Const { name, overrides, .. } if span != Span::default() => Some(((name, overrides), span)),
            _ => None,
        });
        constants.collect::<FxHashMap<_, _>>()
    };
    let [excused, submitted] = [reference, submission].map(definitions);
    for (file, instance) in instances {
        let clashes = definitions(instance).into_keys().filter(|key| !excused.contains_key(key));
        if let Some(span) = clashes.filter_map(|key| submitted.get(&key)).min_by_key(|span| span.start) {
            return Err(Fault::input(format!("{file} defines this constant too")).at(*span).help("remove this line"));
        }
    }
    Ok(())
}

//! Digests of formulas, in time that is linear in their shared graph.

use std::hash::Hasher;

use itertools::Itertools;
use rustc_hash::FxHashMap;
use siphasher::sip128::{Hasher128, SipHasher13};

use crate::logic::{Formula, FormulaId, Printer, Store, TermId};
use crate::stack::deep;

/// It is the same in every run. Two formulas have the same only if they differ at most in which copies of their variables
/// they have.
#[derive(Clone)]
struct Digest {
    value: u128,
    /// Those that no quantifier binds, in their order.
    variables: Vec<TermId>,
}

#[derive(Default)]
pub struct Digests {
    known: FxHashMap<FormulaId, Digest>,
    sizes: FxHashMap<FormulaId, usize>,
}

impl Digests {
    /// How many nodes a formula has when it is written out.
    pub fn tree_size(&mut self, store: &Store, formula: FormulaId) -> usize {
        if store.parts(formula).is_empty() {
            return 1;
        }
        if let Some(&size) = self.sizes.get(&formula) {
            return size;
        }
        let parts = store.parts(formula).iter().map(|&part| deep(|| self.tree_size(store, part)));
        let size = parts.fold(1, usize::saturating_add);
        self.sizes.insert(formula, size);
        size
    }

    /// The digest of some terms and formulas together.
    pub fn of(&mut self, store: &Store, terms: &[TermId], formulas: &[FormulaId]) -> u128 {
        self.node(store, "", terms, formulas).value
    }

    fn node(&mut self, store: &Store, label: &str, terms: &[TermId], parts: &[FormulaId]) -> Digest {
        let mut printer = Printer::new(store);
        printer.push(label);
        printer.terms(terms);
        let mut hasher = SipHasher13::new();
        hasher.write(&(printer.text.len() as u64).to_le_bytes());
        hasher.write(printer.text.as_bytes());
        let mut variables = terms.iter().flat_map(|&term| store.term_variables(term)).unique().collect_vec();
        for &part in parts {
            let digest = deep(|| self.formula(store, part));
            hasher.write(&digest.value.to_le_bytes());
            for variable in digest.variables {
                let place = variables.iter().position(|&known| known == variable).unwrap_or(variables.len());
                if place == variables.len() {
                    variables.push(variable);
                }
                hasher.write(&(place as u64).to_le_bytes());
            }
        }
        variables.iter().for_each(|&variable| hasher.write_u8(store.is_local(variable).into()));
        Digest { value: hasher.finish128().as_u128(), variables }
    }

    fn formula(&mut self, store: &Store, formula: FormulaId) -> Digest {
        if let Some(known) = self.known.get(&formula) {
            return known.clone();
        }
        let (kind, parts) = store.node(formula);
        let (label, terms) = match kind {
            Formula::Atom(_) => ("Atom".to_owned(), kind.terms()),
            Formula::Compare(relation, ..) => (format!("Compare {relation:?}"), kind.terms()),
            Formula::Chain(_) => ("Chain".to_owned(), kind.terms()),
            Formula::Defined(_) => ("Defined".to_owned(), kind.terms()),
            Formula::Bound(relation, _) => (format!("Bound {relation:?}"), kind.terms()),
            Formula::Element(_) => ("Element".to_owned(), kind.terms()),
            Formula::Verbatim(_) => ("Verbatim".to_owned(), kind.terms()),
            Formula::Action(action, _) => (format!("Action {action:?}"), kind.terms()),
            Formula::AtLeast(weights) => ("AtLeast".to_owned(), [weights][..].into()),
            Formula::Quantifier { quantifier, bound, .. } => (format!("{quantifier:?}"), [bound][..].into()),
            _ => (format!("{kind:?}"), kind.terms()),
        };
        let (mut digest, bound) = (self.node(store, &(label + " "), &terms, parts), store.bound_variables(formula));
        digest.variables.retain(|variable| !bound.contains(variable));
        self.known.insert(formula, digest.clone());
        digest
    }
}

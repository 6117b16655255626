//! Sets of atoms, as options and guides give them.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::fault::{Fault, Result, Span};
use crate::log::Log;
use crate::logic::{Evaluator, Flags, FormulaId, Signature, Store, Symbol, TermId, signature_text, term_text};
use crate::syntax::as_signature;

/// Some atoms, and all atoms of some predicates.
#[derive(Clone, Default)]
pub struct Alphabet {
    pub atoms: Vec<FormulaId>,
    pub signatures: Vec<Signature>,
}

pub fn predicates(store: &Store, atoms: &[FormulaId]) -> Vec<Signature> {
    store.atom_terms(atoms).into_iter().flat_map(|atom| store.signatures(atom)).unique().collect()
}

impl Alphabet {
    pub fn of_predicates(signatures: impl IntoIterator<Item = Signature>) -> Alphabet {
        Alphabet { atoms: Vec::new(), signatures: signatures.into_iter().unique().collect() }
    }

    /// What one item of `--input` or `--output` names.
    pub fn of_item(store: &mut Store, evaluator: &Evaluator, span: Span, item: TermId) -> Result<Alphabet> {
        if let Some(signature) = as_signature(store, item) {
            return Ok(Alphabet::of_predicates([signature]));
        }
        let is_atom = store.signatures(item).any(|signature| signature.name != Symbol::EMPTY);
        if !is_atom || store.term_has(item, Flags::VARIABLE | Flags::ANONYMOUS | Flags::FOREIGN) {
            let fault = Fault::input(format!("`{}` is neither a ground atom nor a signature", term_text(store, item)));
            return Err(fault.at(span).help("write a list such as `a,-b,temp(0..60),arc/2`"));
        }
        let evaluated = evaluator.atom(store, item);
        let atoms = Evaluator::values(store, evaluated).map_err(|fault| fault.at(span))?;
        Ok(Alphabet { atoms: atoms.into_iter().map(|atom| store.atom(atom)).collect(), signatures: Vec::new() })
    }

    pub fn extend(&mut self, other: Alphabet) {
        self.atoms.extend(other.atoms);
        self.signatures.extend(other.signatures);
    }

    /// The predicates that it has any atom of.
    pub fn predicates(&self, store: &Store) -> Vec<Signature> {
        [self.signatures.clone(), predicates(store, &self.atoms)].concat()
    }

    /// Its own atoms, and those among `candidates` that it has.
    pub fn select(&self, store: &Store, candidates: &[FormulaId]) -> Vec<FormulaId> {
        let signatures: FxHashSet<_> = self.signatures.iter().collect();
        let covered =
            candidates.iter().filter(|&&atom| store.predicate(atom).is_some_and(|own| signatures.contains(&own)));
        let mut seen = FxHashSet::default();
        self.atoms.iter().chain(covered).copied().filter(|&atom| seen.insert(atom)).collect()
    }

    /// Warns if it has none of the `known` atoms, which may have variables. It was written as `text`, by `namer`.
    pub fn warn_if_unknown(&self, store: &Store, log: &Log, known: &[FormulaId], text: &str, namer: &str) {
        let (own, atoms): (_, FxHashSet<_>) = (predicates(store, &self.atoms), self.atoms.iter().collect());
        let is_open = |atom: FormulaId| store.flags(atom) != Flags::NONE;
        let covers = |atom: &FormulaId| {
            let may_match =
                |predicate| self.signatures.contains(predicate) || (is_open(*atom) && own.contains(predicate));
            atoms.contains(atom) || predicates(store, &[*atom]).iter().any(may_match)
        };
        if known.iter().any(covers) {
            return;
        }
        let plain = known.iter().filter(|&&atom| !is_open(atom) && self.signatures.is_empty()).take(100_000);
        let names = plain.filter_map(|&atom| Some(term_text(store, store.as_atom(atom)?)));
        let names = names.chain(predicates(store, known).into_iter().map(|predicate| signature_text(store, predicate)));
        let nearest =
            names.filter(|name| name.len().max(text.len()) < 1000).min_by_key(|name| edit_distance(name, text));
        let warning = Fault::input(format!("neither side has `{text}`, which {namer} names"));
        log.doubt(match nearest {
            Some(nearest) => warning.help(format!("the nearest name is `{nearest}`")),
            None => warning,
        });
    }
}

/// The fewest bytes to insert, delete or replace to make one text the other.
fn edit_distance(first: &str, second: &str) -> usize {
    let mut row = (0..=second.len()).collect_vec();
    for (done, own) in first.bytes().enumerate() {
        let mut diagonal = std::mem::replace(&mut row[0], done + 1);
        for (at, other) in second.bytes().enumerate() {
            let least = (diagonal + usize::from(own != other)).min(row[at].min(row[at + 1]) + 1);
            diagonal = std::mem::replace(&mut row[at + 1], least);
        }
    }
    row[second.len()]
}

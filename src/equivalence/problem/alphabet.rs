//! Sets of atoms, as options and guides give them.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::fault::{Fault, Result, Span};
use crate::log::Log;
use crate::logic::{Evaluator, Flags, FormulaId, Signature, Store, Symbol, TermId, signature_text, term_text};
use crate::syntax::as_signature;
use crate::words::{Words, words};

/// Some atoms, and all atoms of some predicates.
#[derive(Clone, Default)]
pub struct Alphabet {
    pub atoms: Vec<FormulaId>,
    pub signatures: Vec<Signature>,
    /// Items such as `p(1..n)`, whose atoms are known only once the context has given `n` its value.
    pub open: Vec<TermId>,
}

pub fn predicates(store: &Store, atoms: &[FormulaId]) -> Vec<Signature> {
    store.atom_terms(atoms).into_iter().flat_map(|atom| store.signatures(atom)).unique().collect()
}

impl Alphabet {
    pub fn of_predicates(signatures: impl IntoIterator<Item = Signature>) -> Alphabet {
        Alphabet { signatures: signatures.into_iter().unique().collect(), ..Alphabet::default() }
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
        let atom = store.atom(evaluated);
        if store.constants(atom).into_iter().any(|term| evaluator.is_open(store, term)) {
            return Ok(Alphabet { open: vec![evaluated], ..Alphabet::default() });
        }
        let atoms = Evaluator::values(store, evaluated).map_err(|fault| fault.at(span))?;
        Ok(Alphabet { atoms: atoms.into_iter().map(|atom| store.atom(atom)).collect(), ..Alphabet::default() })
    }

    /// With the atoms of its open items, for these values of the constants.
    pub fn closed(&self, store: &mut Store, evaluators: &[Evaluator]) -> Result<Alphabet> {
        let mut closed = Alphabet { open: Vec::new(), ..self.clone() };
        for (&item, evaluator) in self.open.iter().cartesian_product(evaluators) {
            closed.extend(Alphabet::of_item(store, evaluator, Span::default(), item).map_err(Fault::without_place)?);
        }
        Ok(closed)
    }

    /// What it has of some predicates.
    pub fn within(&self, store: &Store, is_wanted: impl Fn(Signature) -> bool) -> Alphabet {
        let mut within = self.clone();
        within.atoms.retain(|&atom| store.predicate(atom).is_some_and(&is_wanted));
        within.signatures.retain(|&signature| is_wanted(signature));
        within.open.retain(|&item| store.signatures(item).any(&is_wanted));
        within
    }

    pub fn extend(&mut self, other: Alphabet) {
        let known: FxHashSet<_> = self.atoms.iter().copied().collect();
        self.atoms.extend(other.atoms.into_iter().filter(|atom| !known.contains(atom)));
        self.open.extend(other.open);
        self.signatures.extend(other.signatures);
    }

    /// The predicates that it has any atom of.
    pub fn predicates(&self, store: &Store) -> Vec<Signature> {
        [self.unlisted(store), predicates(store, &self.atoms)].concat()
    }

    /// The predicates of which it may have other atoms than its `atoms`.
    pub fn unlisted(&self, store: &Store) -> Vec<Signature> {
        self.signatures.iter().copied().chain(self.open.iter().flat_map(|&item| store.signatures(item))).collect()
    }

    /// Its own atoms, and those among `candidates` that it has.
    pub fn select(&self, store: &Store, candidates: &[FormulaId]) -> Vec<FormulaId> {
        let signatures: FxHashSet<_> = self.signatures.iter().collect();
        let covered = candidates
            .iter()
            .filter(|&&atom| store.predicate(atom).is_some_and(|predicate| signatures.contains(&predicate)));
        let mut seen = FxHashSet::default();
        self.atoms.iter().chain(covered).copied().filter(|&atom| seen.insert(atom)).collect()
    }

    /// Warns if it has none of the `known` atoms, which may have variables. It was written as `text`, by `namer`.
    pub fn warn_if_unknown(&self, store: &Store, log: &Log, known: &[FormulaId], text: &str, namer: Words) {
        let (listed, atoms): (_, FxHashSet<_>) = (predicates(store, &self.atoms), self.atoms.iter().collect());
        let (is_open, unlisted) = (|atom: FormulaId| store.flags(atom) != Flags::NONE, self.unlisted(store));
        let covers = |atom: &FormulaId| {
            let may_match = |predicate| unlisted.contains(predicate) || (is_open(*atom) && listed.contains(predicate));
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
        let warning = Fault::input(words![format!("neither side has `{text}`, which "), namer, " names"]);
        log.doubt(match nearest {
            Some(nearest) => warning.help(format!("the nearest name is `{nearest}`")),
            None => warning,
        });
    }
}

/// The fewest bytes to insert, delete or replace to make one text the other.
fn edit_distance(first: &str, second: &str) -> usize {
    let mut row = (0..=second.len()).collect_vec();
    for (done, byte) in first.bytes().enumerate() {
        let mut diagonal = std::mem::replace(&mut row[0], done + 1);
        for (at, other) in second.bytes().enumerate() {
            let least = (diagonal + usize::from(byte != other)).min(row[at].min(row[at + 1]) + 1);
            diagonal = std::mem::replace(&mut row[at + 1], least);
        }
    }
    row[second.len()]
}

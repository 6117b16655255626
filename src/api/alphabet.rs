//! Sets of atoms, as options and guides give them, and the domain that signatures range over.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::session::Session;
use crate::fault::{Fault, Result};
use crate::ground::is_reserved;
use crate::logic::{
    Evaluator, Flags, Formula, FormulaId, Signature, Store, Symbol, Term, TermId, Theory, signature_text, term_text,
};
use crate::reason::atoms_of;
use crate::syntax::as_signature;

/// Some atoms, and all atoms of some predicates.
#[derive(Clone, Default)]
pub struct Alphabet {
    pub atoms: Vec<FormulaId>,
    pub signatures: Vec<Signature>,
}

pub fn signature_of(store: &Store, atom: FormulaId) -> Option<Signature> {
    store.signature(store.as_atom(atom)?)
}

impl Alphabet {
    /// Its own atoms, and those among `candidates` that it has.
    pub fn select(&self, store: &Store, candidates: &[FormulaId]) -> Vec<FormulaId> {
        let signatures: FxHashSet<_> = self.signatures.iter().collect();
        let covered = candidates
            .iter()
            .filter(|&&atom| signature_of(store, atom).is_some_and(|signature| signatures.contains(&signature)));
        let mut seen = FxHashSet::default();
        self.atoms.iter().chain(covered).copied().filter(|&atom| seen.insert(atom)).collect()
    }
}

/// The atoms that a theory has as it is written, with their opposites where they stand under explicit negation.
pub fn mentioned(store: &mut Store, theory: &Theory) -> Result<Vec<FormulaId>> {
    let statements = theory.formulas().map(|(_, statement)| statement).collect_vec();
    let mut negated = Vec::new();
    for &statement in &statements {
        store.walk(statement, |node| {
            let negates = matches!(store.kind(node), Formula::Neg | Formula::StrongIff);
            negated.extend(negates.then_some(node));
            !negates && store.has(node, Flags::DERIVED)
        });
    }
    let mut terms = atoms_of(store, &statements).into_iter().filter_map(|atom| store.as_atom(atom)).collect_vec();
    terms.extend(
        atoms_of(store, &negated)
            .into_iter()
            .filter_map(|atom| store.as_atom(atom).map(|atom| store.opposite(atom)))
            .collect_vec(),
    );
    let externals = statements
        .iter()
        .filter_map(|&statement| store.action(statement))
        .filter_map(|(_, terms)| store.arguments(terms).first());
    terms.extend(externals);
    terms.retain(|&atom| store.signatures(atom).any(|signature| !is_reserved(store, signature.name)));
    let evaluator = Evaluator::new(store, &theory.constants())?;
    Ok(terms
        .into_iter()
        .map(|atom| evaluator.atom(store, atom))
        .collect_vec()
        .into_iter()
        .map(|atom| store.atom(atom))
        .collect())
}

/// The atom with a variable for each operation and `_`, if it then has one within a function term.
pub fn pattern(store: &mut Store, atom: FormulaId) -> Option<FormulaId> {
    let general = store.map_term(store.as_atom(atom)?, &mut |store, term| match store.term(term) {
        _ if store.is_value(term) => Some(term),
        Term::Variable(_) | Term::Function { .. } => None,
        _ => Some(store.fresh_variable("X", false)),
    });
    let is_open = |&argument: &TermId| store.signature(argument).is_some() && !store.is_value(argument);
    store.arguments(general).iter().any(is_open).then(|| store.atom(general))
}

pub fn predicates(store: &Store, atoms: &[FormulaId]) -> Vec<Signature> {
    atoms.iter().filter_map(|&atom| store.as_atom(atom)).flat_map(|atom| store.signatures(atom)).unique().collect()
}

/// The values that a theory has as arguments or compares with, other than those that hold one of the `placeholders`.
pub fn constants(store: &mut Store, theory: &Theory, placeholders: &[Symbol]) -> Result<Vec<TermId>> {
    let definitions = theory.constants().into_iter().filter(|(name, _)| !placeholders.contains(name)).collect_vec();
    let (evaluator, mut found) = (Evaluator::new(store, &definitions)?, Vec::new());
    for (_, statement) in theory.formulas() {
        let statement = evaluator.formula(store, statement);
        let mut terms = Vec::new();
        store.walk(statement, |node| {
            match store.kind(node) {
                Formula::Atom(atom) if store.signature(atom).is_none() => {
                    terms.extend(store.arguments(atom).iter().flat_map(|&case| store.arguments(case)))
                }
                Formula::Atom(atom) => terms.extend(store.arguments(atom)),
                Formula::Compare(_, left, right) => terms.extend([left, right]),
                _ => {}
            }
            true
        });
        for term in terms {
            store.walk_term(term, |term| {
                let mut is_value = store.is_value(term);
                if is_value && !placeholders.is_empty() {
                    store.walk_term(term, |part| {
                        is_value &=
                            store.signature(part).is_none_or(|signature| !placeholders.contains(&signature.name));
                        is_value
                    });
                }
                found.extend(is_value.then_some(term));
                !is_value && (store.signature(term).is_some() || store.term(term) == Term::Pool)
            });
        }
    }
    Ok(found)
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

impl Session<'_> {
    /// Reads the values of `--input` or `--output`. `known` are the atoms that the two sides mention.
    pub fn alphabet(
        &mut self,
        option: &str,
        values: &[String],
        evaluator: &Evaluator,
        known: &[FormulaId],
    ) -> Result<Alphabet> {
        let mut alphabet = Alphabet::default();
        for value in values {
            let file = self.option(option, value)?;
            let (span, terms) = self.reader().terms(file)?;
            for term in terms {
                let signature = as_signature(&self.store, term);
                let is_atom = self.store.signatures(term).any(|signature| signature.name != Symbol::EMPTY);
                if signature.is_none()
                    && (!is_atom || self.store.term_has(term, Flags::VARIABLE | Flags::ANONYMOUS | Flags::FOREIGN))
                {
                    let fault = Fault::input(format!(
                        "`{}` is neither a ground atom nor a signature",
                        term_text(&self.store, term)
                    ));
                    return Err(fault.at(span).help("write a list such as `a,-b,temp(0..60),arc/2`"));
                }
                let evaluated = evaluator.atom(&mut self.store, term);
                let atoms = if signature.is_some() {
                    Vec::new()
                } else {
                    Evaluator::values(&mut self.store, evaluated).map_err(|fault| fault.at(span))?
                };
                let atoms = atoms.into_iter().map(|atom| self.store.atom(atom)).collect_vec();
                self.check_known(
                    option,
                    Alphabet { atoms: atoms.clone(), signatures: signature.into_iter().collect() },
                    term_text(&self.store, term),
                    known,
                );
                alphabet.atoms.extend(atoms);
                alphabet.signatures.extend(signature);
            }
        }
        Ok(alphabet)
    }

    /// Warns if neither side has any of these atoms.
    pub fn check_known(&mut self, option: &str, item: Alphabet, text: String, known: &[FormulaId]) {
        let store = &self.store;
        let (own, atoms): (_, FxHashSet<_>) = (predicates(store, &item.atoms), item.atoms.iter().collect());
        let is_open = |atom: FormulaId| store.flags(atom) != Flags::NONE;
        let covers = |atom: &FormulaId| {
            atoms.contains(atom)
                || predicates(store, &[*atom])
                    .iter()
                    .any(|p| item.signatures.contains(p) || (is_open(*atom) && own.contains(p)))
        };
        if known.iter().any(covers) {
            return;
        }
        let plain = known
            .iter()
            .filter(|&&atom| !is_open(atom) && item.signatures.is_empty())
            .filter_map(|&atom| store.as_atom(atom));
        let names = plain
            .take(100_000)
            .map(|atom| term_text(store, atom))
            .chain(predicates(store, known).into_iter().map(|p| signature_text(store, p)));
        let nearest =
            names.filter(|name| name.len().max(text.len()) < 1000).min_by_key(|name| edit_distance(name, &text));
        let warning = Fault::input(format!("neither side has `{text}`, which {option} names"));
        self.warn(
            nearest
                .into_iter()
                .fold(warning, |warning, nearest| warning.help(format!("the nearest name is `{nearest}`"))),
        );
    }
}

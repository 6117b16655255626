//! Relations for the predicates of a program, and what holds of them in an answer set.

use itertools::Itertools;

use super::private::split_head;
use super::program::{Analysed, Rule};
use super::proof::Kernel;
use crate::logic::{Formula, FormulaId, Signature, Store};
use crate::smt::encoding::{Bool, Encoder, Extension, Interpretation, Piece, World, stem};
use crate::smt::{Result, Unproved};

#[derive(Clone)]
pub struct Model<'a> {
    pub(super) program: &'a Analysed,
    /// The same in both worlds.
    pub interpretation: Interpretation,
}

/// Recursive predicates whose values in a model are known to be minimal.
pub struct Loop<'a> {
    pub model: Model<'a>,
    pub predicates: Vec<Signature>,
}

/// The predicates that a rule's having this one in its head depends on.
pub(super) fn others(store: &Store, predicate: Signature, piece: &Piece) -> Vec<Signature> {
    let heads = store.predicates(piece.head).into_iter().filter(|&head| head != predicate);
    piece.body.iter().flat_map(|&part| store.predicates(part)).chain(heads).chain(piece.used(store)).collect()
}

impl Model<'_> {
    pub fn relation(&self, predicate: Signature) -> Result<Extension> {
        self.interpretation.get(&(predicate, World::There)).copied().ok_or(Unproved)
    }

    pub(super) fn agrees_on(&self, other: &Model, predicate: Signature) -> bool {
        self.relation(predicate).ok() == other.relation(predicate).ok()
    }

    pub(super) fn set(&mut self, predicate: Signature, relation: Extension) {
        self.interpretation.extend([World::Here, World::There].map(|world| ((predicate, world), relation)));
    }

    pub(super) fn declare(&mut self, kernel: &mut Kernel, predicate: Signature) {
        self.set(predicate, kernel.language.relation(&stem(kernel.store, predicate), predicate.arity as usize));
    }

    /// Gives a predicate the atoms that the pieces derive, where the rest of their heads is false.
    pub(super) fn define<'p>(
        &mut self,
        kernel: &mut Kernel,
        predicate: Signature,
        pieces: impl Iterator<Item = &'p Piece>,
    ) -> Result<()> {
        let (name, mut cases) = (stem(kernel.store, predicate), Vec::new());
        let mut encoder = Encoder::new(kernel.store, kernel.language, &self.interpretation);
        for piece in pieces {
            let (atoms, rest) = split_head(encoder.store, piece, predicate);
            let atom = encoder.store.atom_terms(&atoms).into_iter().exactly_one().map_err(|_| Unproved)?;
            cases.push(encoder.derives_unless(piece, atom, World::There, &rest)?);
        }
        self.set(predicate, kernel.language.define(&name, predicate.arity as usize, Bool::any(cases)));
        Ok(())
    }

    /// The piece holds classically. A choice always does.
    pub(super) fn holds(&self, kernel: &mut Kernel, piece: &Piece) -> Result<Bool> {
        if chosen(kernel.store, piece.head).is_some() {
            return Ok(Bool::constant(true));
        }
        Encoder::new(kernel.store, kernel.language, &self.interpretation).piece(piece, World::There)
    }

    /// The atoms of a predicate without which some rule would fail: those that completion allows.
    pub(super) fn supported(&self, kernel: &mut Kernel, predicate: Signature) -> Result<Extension> {
        let (mut encoder, mut cases) = (Encoder::new(kernel.store, kernel.language, &self.interpretation), Vec::new());
        for Rule { piece, .. } in self.program.deriving(&[predicate]) {
            let store = &*encoder.store;
            if let Some(atom) = store.as_atom(chosen(store, piece.head).unwrap_or(piece.head)) {
                cases.push(encoder.derives(piece, atom, World::There)?);
                continue;
            }
            let (atoms, rest) = split_head(store, piece, predicate);
            let atoms = if rest.iter().any(|&head| store.positive_predicates(head).contains(&predicate)) {
                // No one atom of the head need be the one in question.
                vec![encoder.store.tuple(&[])]
            } else {
                store.atom_terms(&atoms)
            };
            for atom in atoms {
                cases.push(encoder.needs(piece, atom, predicate)?);
            }
        }
        Ok(kernel.language.define("supported", predicate.arity as usize, Bool::any(cases)))
    }

    /// The rules for some predicates hold here, if those have just the atoms that also have their properties.
    pub(super) fn closed(&self, kernel: &mut Kernel, properties: &[(Signature, Extension)]) -> Result<Vec<Bool>> {
        let mut smaller = self.interpretation.clone();
        for &(predicate, property) in properties {
            let both = Bool::all([self.relation(predicate)?.of_parameters(), property.of_parameters()]);
            smaller.insert((predicate, World::Here), kernel.language.define("here", property.arity, both));
        }
        let predicates = properties.iter().map(|&(predicate, _)| predicate).collect_vec();
        let rules = self.program.deriving(&predicates);
        rules
            .map(|rule| Encoder::new(kernel.store, kernel.language, &smaller).piece(&rule.piece, World::Here))
            .collect()
    }
}

/// The atom of a head `p | not p`.
pub(super) fn chosen(store: &Store, head: FormulaId) -> Option<FormulaId> {
    let [first, second] = store.disjuncts(head)[..] else { return None };
    let denies = |&(atom, denial): &(FormulaId, FormulaId)| {
        store.as_atom(atom).is_some() && store.node(denial) == (Formula::Not, &[atom])
    };
    [(first, second), (second, first)].into_iter().find(denies).map(|(atom, _)| atom)
}

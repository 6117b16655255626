//! Relations for the predicates of a program, and what holds of them in an answer set.

use itertools::Itertools;

use super::program::{Analysed, Rule};
use crate::logic::{Formula, FormulaId, Signature, Store};
use crate::proof::formulas::{Encoder, Interpretation, World};
use crate::proof::hidden::stem;
use crate::proof::language::{Language, and, apply, implies, not, or, over_terms, parameters};
use crate::proof::pieces::Piece;
use crate::proof::{Encoded, Inexpressible};

#[derive(Clone)]
pub struct Model<'a> {
    pub program: &'a Analysed,
    /// The same in both worlds.
    pub interpretation: Interpretation,
}

/// The predicates that a rule's having this one in its head depends on.
pub fn others(store: &Store, predicate: Signature, piece: &Piece) -> Vec<Signature> {
    let heads = store.predicates(piece.head).into_iter().filter(|&own| own != predicate);
    piece.body.iter().flat_map(|&part| store.predicates(part)).chain(heads).chain(piece.used(store)).collect()
}

impl Model<'_> {
    pub fn relation(&self, predicate: Signature) -> Encoded<&String> {
        self.interpretation.get(&(predicate, World::There)).ok_or(Inexpressible)
    }

    pub fn set(&mut self, predicate: Signature, relation: String) {
        self.interpretation
            .extend([((predicate, World::Here), relation.clone()), ((predicate, World::There), relation)]);
    }

    pub fn declare(&mut self, store: &Store, language: &mut Language, predicate: Signature) {
        self.set(predicate, language.relation(&stem(store, predicate), predicate.arity as usize));
    }

    /// Gives a predicate the atoms that the pieces derive, where the rest of their heads is false.
    pub fn define<'p>(
        &mut self,
        store: &mut Store,
        language: &mut Language,
        predicate: Signature,
        pieces: impl Iterator<Item = &'p Piece>,
    ) -> Encoded<()> {
        let (name, mut cases) = (stem(store, predicate), Vec::new());
        let mut encoder = Encoder::new(store, language, &self.interpretation);
        for piece in pieces {
            let (own, rest): (Vec<_>, Vec<_>) = encoder
                .store
                .disjuncts(piece.head)
                .into_iter()
                .partition(|&head| encoder.store.predicate(head) == Some(predicate));
            let atom = encoder.store.atom_terms(&own).into_iter().exactly_one().map_err(|_| Inexpressible)?;
            cases.push(encoder.derives(piece, atom, World::There, |encoder| {
                rest.iter().map(|&other| encoder.formula(other, World::There)).process_results(|rest| not(&or(rest)))
            })?);
        }
        self.set(predicate, language.define(&name, predicate.arity as usize, or(cases)));
        Ok(())
    }

    /// The piece holds classically. A choice always does.
    pub fn holds(&self, store: &mut Store, language: &mut Language, piece: &Piece) -> Encoded {
        if chosen(store, piece.head).is_some() {
            return Ok("true".to_owned());
        }
        Encoder::new(store, language, &self.interpretation).piece(piece, World::There)
    }

    /// The atoms of a predicate without which some rule would fail: those that completion allows.
    pub fn supported(&self, store: &mut Store, language: &mut Language, predicate: Signature) -> Encoded {
        let (mut encoder, mut cases) = (Encoder::new(store, language, &self.interpretation), Vec::new());
        for Rule { piece, .. } in self.program.deriving(&[predicate]) {
            let store = &*encoder.store;
            let sole = chosen(store, piece.head).unwrap_or(piece.head);
            if let Some(atom) = store.as_atom(sole) {
                cases.push(encoder.derives(piece, atom, World::There, |_| Ok("true".to_owned()))?);
                continue;
            }
            let is_lost = |encoder: &mut Encoder| {
                encoder.without = Some(predicate);
                let head = encoder.formula(piece.head, World::Here);
                encoder.without = None;
                Ok(not(&head?))
            };
            let heads = store.disjuncts(piece.head);
            let atoms = store
                .atom_terms(&heads)
                .into_iter()
                .filter(|&atom| store.signature(atom) == Some(predicate))
                .collect_vec();
            if heads
                .iter()
                .all(|&head| store.as_atom(head).is_some() || !store.positive_predicates(head).contains(&predicate))
            {
                for atom in atoms {
                    cases.push(encoder.derives(piece, atom, World::There, is_lost)?);
                }
            } else {
                let no_arguments = encoder.store.tuple(&[]);
                cases.push(encoder.derives(piece, no_arguments, World::There, is_lost)?);
            }
        }
        Ok(language.define("supported", predicate.arity as usize, or(cases)))
    }

    /// Each atom of the predicate is supported.
    pub fn support(&self, store: &mut Store, language: &mut Language, predicate: Signature) -> Encoded {
        let arguments = parameters("x", predicate.arity as usize);
        let supported = apply(&self.supported(store, language, predicate)?, &arguments);
        Ok(over_terms("forall", &arguments, &implies(&apply(self.relation(predicate)?, &arguments), &supported)))
    }

    /// The rules for some predicates hold here, if those have just the atoms that also have their properties.
    pub fn closed(
        &self,
        store: &mut Store,
        language: &mut Language,
        properties: &[(Signature, String)],
    ) -> Encoded<Vec<String>> {
        let mut smaller = self.interpretation.clone();
        for (predicate, property) in properties {
            let arguments = parameters("x", predicate.arity as usize);
            let both = and([apply(self.relation(*predicate)?, &arguments), apply(property, &arguments)]);
            smaller.insert((*predicate, World::Here), language.define("here", arguments.len(), both));
        }
        let predicates = properties.iter().map(|own| own.0).collect_vec();
        let rules = self.program.deriving(&predicates);
        rules.map(|rule| Encoder::new(store, language, &smaller).piece(&rule.piece, World::Here)).collect()
    }
}

/// The atom of a head `p | not p`.
pub fn chosen(store: &Store, head: FormulaId) -> Option<FormulaId> {
    let [first, second] = store.disjuncts(head)[..] else { return None };
    let denies = |&(atom, denial): &(FormulaId, FormulaId)| {
        store.as_atom(atom).is_some() && store.node(denial) == (Formula::Not, &[atom])
    };
    [(first, second), (second, first)].into_iter().find(denies).map(|own| own.0)
}

//! Predicates that are private to a program, and what they stand for.
//!
//! The rules that have a predicate in their heads give it a least value in each world: it must hold where a body does and
//! the rest of the head does not. That is its definition. It may be replaced by that in every context if shrinking it to that
//! value here keeps each rule true, for then no answer set has more of it. This is plain if it stands in no other head and
//! in no nested antecedent (Ferraris, the completion lemma), and is otherwise an obligation.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::proof::Kernel;
use super::walks;
use crate::emit::Walk;
use crate::logic::{FormulaId, Signature, Store, Symbol};
use crate::smt::encoding::{Bool, Encoder, Extension, Interpretation, Piece, World, stem};
use crate::smt::{Result, Unproved};
use crate::stack::deep;

/// What a compiler says of the new predicates of a program. A wrong hint can only make a proof fail.
#[derive(Clone, Default)]
pub struct Hints {
    /// For the statements that it knows, by their numbers, the predicate that each helps to define.
    pub owners: FxHashMap<usize, Option<Symbol>>,
    pub walks: Vec<Walk>,
}

/// How the private predicates are read.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Reading {
    /// Each by its definition.
    Defined,
    /// As any model of the program has them. Those that may be replaced without more ado are.
    Actual,
    /// There as in `Actual`, and here by their definitions.
    Shrunk,
}

/// The private predicates of one program.
#[derive(Default)]
pub(super) struct Private {
    /// For each, the pieces that define it.
    definitions: FxHashMap<Signature, Vec<Piece>>,
    walks: FxHashMap<Signature, Walk>,
    /// Those whose replacement needs a proof.
    entangled: FxHashSet<Signature>,
    /// Here and there. `None` while they are being worked out, or if they cannot be.
    relations: FxHashMap<(Signature, Reading), Option<[Extension; 2]>>,
}

impl Private {
    /// The `pieces` are all that have one of the `predicates`, each with the number of its statement.
    pub fn new(store: &Store, predicates: &FxHashSet<Signature>, pieces: &[(usize, &Piece)], hints: &Hints) -> Private {
        let definitions = predicates.iter().map(|&predicate| (predicate, Vec::new())).collect();
        let mut private = Private { definitions, ..Private::default() };
        private.walks =
            hints.walks.iter().filter_map(|walk| Some((store.predicate(walk.atom)?, walk.clone()))).collect();
        private.walks.retain(|predicate, _| predicates.contains(predicate));
        private.entangled.extend(private.walks.keys());
        for &(statement, piece) in pieces {
            let heads = store.disjuncts(piece.head).into_iter().filter_map(|head| store.predicate(head)).collect_vec();
            let is_owner = |head: &&Signature| {
                hints.owners.get(&statement).map_or(heads.len() == 1, |owner| *owner == Some(head.name))
            };
            let defined = heads.iter().filter(|head| predicates.contains(head)).filter(is_owner).exactly_one().ok();
            if let Some(&defined) = defined {
                private.definitions.entry(defined).or_default().push(piece.clone());
            }
            let is_plain = defined.is_some() && store.as_atom(piece.head).is_some();
            let rest = Piece { head: if is_plain { FormulaId::TRUE } else { piece.head }, ..piece.clone() };
            private.entangled.extend(rest.helped_by(store).into_iter().filter(|helper| predicates.contains(helper)));
        }
        private
    }

    pub fn has(&self, predicate: Signature) -> bool {
        self.definitions.contains_key(&predicate)
    }

    pub fn is_entangled(&self, predicate: Signature) -> bool {
        self.entangled.contains(&predicate)
    }

    pub fn walk(&self, predicate: Signature) -> Option<&Walk> {
        self.walks.get(&predicate)
    }

    /// Whether the piece holds just by the way in which the predicate that it defines is read.
    pub fn is_trivial(&self, store: &Store, piece: &Piece, reading: Reading) -> bool {
        store.disjuncts(piece.head).into_iter().filter_map(|head| store.predicate(head)).any(|head| {
            self.definitions.get(&head).is_some_and(|pieces| pieces.contains(piece))
                && !self.walks.contains_key(&head)
                && (reading != Reading::Actual || !self.is_entangled(head))
        })
    }

    /// For each of the predicates whose definition here might have more than that there, the claim that it has not.
    pub fn persistence(
        &mut self,
        kernel: &mut Kernel,
        predicates: &[Signature],
        reading: Reading,
    ) -> Result<Vec<Bool>> {
        let mut claims = Vec::new();
        for &predicate in predicates {
            let mut pieces = self.definitions.get(&predicate).into_iter().flatten();
            if !self.walks.contains_key(&predicate) && pieces.any(|piece| kernel.store.as_atom(piece.head).is_none()) {
                let [here, there] = self.relations(kernel, predicate, reading)?;
                claims.push(here.is_within(there));
            }
        }
        Ok(claims)
    }

    /// The predicates, and those that the definitions of the private ones rest on.
    pub fn closure(&self, store: &Store, mut predicates: Vec<Signature>) -> Vec<Signature> {
        let (mut seen, mut next): (FxHashSet<_>, _) = (predicates.iter().copied().collect(), 0);
        while let Some(&predicate) = predicates.get(next) {
            predicates.extend(self.sources(store, predicate).into_iter().filter(|&source| seen.insert(source)));
            next += 1;
        }
        predicates
    }

    fn sources(&self, store: &Store, predicate: Signature) -> Vec<Signature> {
        if let Some(walk) = self.walks.get(&predicate) {
            return [walk.guards, walk.range, walk.claim].iter().flat_map(|&part| store.predicates(part)).collect();
        }
        let pieces = self.definitions.get(&predicate).into_iter().flatten();
        let parts = pieces.flat_map(|piece| [piece.body.clone(), split_head(store, piece, predicate).1].concat());
        parts.flat_map(|part| store.predicates_of_either_sign(part)).collect()
    }

    pub fn interpretation(
        &mut self,
        kernel: &mut Kernel,
        predicates: &[Signature],
        reading: Reading,
    ) -> Result<Interpretation> {
        let mut interpretation = Interpretation::default();
        for &predicate in predicates {
            let [here, there] = deep(|| self.relations(kernel, predicate, reading))?;
            interpretation.extend([((predicate, World::Here), here), ((predicate, World::There), there)]);
        }
        Ok(interpretation)
    }

    /// The relations for a predicate here and there. One whose definition leads back to it has none.
    fn relations(&mut self, kernel: &mut Kernel, predicate: Signature, reading: Reading) -> Result<[Extension; 2]> {
        if !self.has(predicate) {
            return Ok(kernel.language.public(kernel.store, predicate));
        }
        if let Some(known) = self.relations.get(&(predicate, reading)) {
            return known.ok_or(Unproved);
        }
        self.relations.insert((predicate, reading), None);
        let relations = match reading {
            Reading::Actual if self.is_entangled(predicate) => kernel.language.in_both_worlds(kernel.store, predicate),
            Reading::Shrunk => {
                let [_, there] = self.relations(kernel, predicate, Reading::Actual)?;
                [self.definition(kernel, predicate, reading, World::Here)?, there]
            }
            _ => {
                let there = self.definition(kernel, predicate, reading, World::There)?;
                [self.definition(kernel, predicate, reading, World::Here)?, there]
            }
        };
        self.relations.insert((predicate, reading), Some(relations));
        Ok(relations)
    }

    /// The least value of a predicate in a world, where those that it rests on are read so.
    pub fn definition(
        &mut self,
        kernel: &mut Kernel,
        predicate: Signature,
        reading: Reading,
        world: World,
    ) -> Result<Extension> {
        let interpretation = self.interpretation(kernel, &self.sources(kernel.store, predicate), reading)?;
        let (name, mut cases) = (stem(kernel.store, predicate), Vec::new());
        let mut encoder = Encoder::new(kernel.store, kernel.language, &interpretation);
        if let Some(walk) = self.walks.get(&predicate) {
            let (meaning, atom) =
                (walks::meaning(encoder.store, walk), encoder.store.as_atom(walk.atom).ok_or(Unproved)?);
            cases.push(encoder.derives(&meaning, atom, world)?);
        } else {
            for piece in &self.definitions[&predicate] {
                let (atoms, others) = split_head(encoder.store, piece, predicate);
                let atom = *encoder.store.atom_terms(&atoms).first().ok_or(Unproved)?;
                cases.push(encoder.derives_unless(piece, atom, world, &others)?);
            }
        }
        let name = if world == World::Here { format!("here_{name}") } else { name };
        Ok(kernel.language.define(&name, predicate.arity as usize, Bool::any(cases)))
    }
}

/// The atoms of a predicate in the head of a piece, and the rest of that head.
pub(super) fn split_head(store: &Store, piece: &Piece, predicate: Signature) -> (Vec<FormulaId>, Vec<FormulaId>) {
    store.disjuncts(piece.head).into_iter().partition(|&head| store.predicate(head) == Some(predicate))
}

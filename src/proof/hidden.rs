//! Predicates that are private to a program, and what they stand for.
//!
//! The rules that have a predicate in their heads give it a least value in each world: it must hold where a body does and
//! the rest of the head does not. That is its definition. It may be replaced by that in every context if shrinking it to that
//! value here keeps each rule true, for then no answer set has more of it. This is plain if it stands in no other head and
//! in no nested antecedent (Ferraris, the completion lemma), and is otherwise an obligation.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::formulas::{Encoder, Interpretation, World, subset};
use super::language::{Language, and, apply, not, or, over_terms, parameters};
use super::pieces::Piece;
use super::{Encoded, Inexpressible, walks};
use crate::emit::Walk;
use crate::logic::{FormulaId, Signature, Store, Symbol};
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

/// The relations for the predicates that both sides share.
#[derive(Default)]
pub struct Public(Interpretation);

impl Public {
    pub fn relation(&mut self, store: &Store, language: &mut Language, predicate: Signature, world: World) -> String {
        if !self.0.contains_key(&(predicate, world)) {
            let [here, there] = in_both_worlds(store, language, predicate);
            if let Some(opposite) =
                self.0.get(&(Signature { negative: !predicate.negative, ..predicate }, World::There))
            {
                let arguments = parameters("x", predicate.arity as usize);
                let both = and([apply(&there, &arguments), apply(opposite, &arguments)]);
                language.assume(&[&there, opposite], over_terms("forall", &arguments, &not(&both)));
            }
            self.0.extend([((predicate, World::Here), here), ((predicate, World::There), there)]);
        }
        self.0[&(predicate, world)].clone()
    }
}

pub fn stem(store: &Store, predicate: Signature) -> String {
    format!("{}{}", if predicate.negative { "minus_" } else { "" }, store.name(predicate.name))
}

/// Two new relations, of which the first implies the second.
fn in_both_worlds(store: &Store, language: &mut Language, predicate: Signature) -> [String; 2] {
    let names = ["", "here_"].map(|world| format!("{world}{}", stem(store, predicate)));
    let [there, here] = names.map(|name| language.relation(&name, predicate.arity as usize));
    language.assume(&[&here], subset(&here, &there, predicate.arity));
    [here, there]
}

/// The private predicates of one program.
#[derive(Default)]
pub struct Hidden {
    /// For each, the pieces that define it.
    definitions: FxHashMap<Signature, Vec<Piece>>,
    pub walks: FxHashMap<Signature, Walk>,
    /// Those whose replacement needs a proof.
    pub entangled: FxHashSet<Signature>,
    /// `None` while it is being worked out, or if it cannot be.
    relations: FxHashMap<(Signature, Reading), Option<[String; 2]>>,
}

/// What encoding a formula changes.
pub struct Workshop<'a> {
    pub store: &'a mut Store,
    pub language: &'a mut Language,
    pub public: &'a mut Public,
}

impl Hidden {
    /// The `pieces` are all that have a private predicate, each with the number of its statement.
    pub fn new(store: &Store, private: &FxHashSet<Signature>, pieces: &[(usize, &Piece)], hints: &Hints) -> Hidden {
        let mut hidden =
            Hidden { definitions: private.iter().map(|&own| (own, Vec::new())).collect(), ..Hidden::default() };
        hidden.walks =
            hints.walks.iter().filter_map(|walk| Some((store.predicate(walk.atom)?, walk.clone()))).collect();
        hidden.walks.retain(|predicate, _| private.contains(predicate));
        hidden.entangled.extend(hidden.walks.keys());
        for &(statement, piece) in pieces {
            let heads = store.disjuncts(piece.head).into_iter().filter_map(|head| store.predicate(head)).collect_vec();
            let is_owner = |own: &&Signature| {
                hints.owners.get(&statement).map_or(heads.len() == 1, |owner| *owner == Some(own.name))
            };
            let defined = heads.iter().filter(|own| private.contains(own)).filter(is_owner).exactly_one().ok();
            defined.iter().for_each(|own| hidden.definitions.entry(**own).or_default().push(piece.clone()));
            let is_plain = defined.is_some() && store.as_atom(piece.head).is_some();
            let helping =
                Piece { head: if is_plain { FormulaId::TRUE } else { piece.head }, ..piece.clone() }.helped_by(store);
            hidden.entangled.extend(helping.into_iter().filter(|own| private.contains(own)));
        }
        hidden
    }

    pub fn has(&self, predicate: Signature) -> bool {
        self.definitions.contains_key(&predicate)
    }

    /// Whether the piece holds just by the way in which the predicate that it defines is read.
    pub fn is_trivial(&self, store: &Store, piece: &Piece, reading: Reading) -> bool {
        store.disjuncts(piece.head).into_iter().filter_map(|head| store.predicate(head)).any(|own| {
            self.definitions.get(&own).is_some_and(|pieces| pieces.contains(piece))
                && !self.walks.contains_key(&own)
                && (reading != Reading::Actual || !self.entangled.contains(&own))
        })
    }

    /// Whether its definition here may have more than its definition there.
    pub fn may_not_persist(&self, store: &Store, predicate: Signature) -> bool {
        !self.walks.contains_key(&predicate)
            && self.definitions[&predicate].iter().any(|piece| store.as_atom(piece.head).is_none())
    }

    /// The predicates, and those that the definitions of the private ones rest on.
    pub fn closure(&self, store: &Store, mut predicates: Vec<Signature>) -> Vec<Signature> {
        let (mut seen, mut next): (FxHashSet<_>, _) = (predicates.iter().copied().collect(), 0);
        while let Some(&predicate) = predicates.get(next) {
            predicates.extend(self.sources(store, predicate).into_iter().filter(|&own| seen.insert(own)));
            next += 1;
        }
        predicates
    }

    fn sources(&self, store: &Store, predicate: Signature) -> Vec<Signature> {
        match self.walks.get(&predicate) {
            Some(walk) => {
                [walk.guards, walk.range, walk.claim].iter().flat_map(|&part| store.predicates(part)).collect()
            }
            None => {
                let pieces = self.definitions.get(&predicate).into_iter().flatten();
                pieces
                    .flat_map(|piece| without_head(store, piece, predicate).1)
                    .flat_map(|part| Piece { body: Vec::new(), head: part }.predicates(store))
                    .collect()
            }
        }
    }

    pub fn interpretation(
        &mut self,
        shop: &mut Workshop,
        predicates: &[Signature],
        reading: Reading,
    ) -> Encoded<Interpretation> {
        let mut interpretation = Interpretation::default();
        for &predicate in predicates {
            let [here, there] = deep(|| self.relations(shop, predicate, reading))?;
            interpretation.extend([((predicate, World::Here), here), ((predicate, World::There), there)]);
        }
        Ok(interpretation)
    }

    /// The relations for a predicate here and there.
    pub fn relations(&mut self, shop: &mut Workshop, predicate: Signature, reading: Reading) -> Encoded<[String; 2]> {
        if !self.has(predicate) {
            return Ok([World::Here, World::There]
                .map(|world| shop.public.relation(shop.store, shop.language, predicate, world)));
        }
        if let Some(known) = self.relations.get(&(predicate, reading)) {
            return known.clone().ok_or(Inexpressible);
        }
        self.relations.insert((predicate, reading), None);
        let relations = match reading {
            Reading::Actual if self.entangled.contains(&predicate) => {
                in_both_worlds(shop.store, shop.language, predicate)
            }
            Reading::Shrunk => {
                let [_, there] = self.relations(shop, predicate, Reading::Actual)?;
                [self.definition(shop, predicate, reading, World::Here)?, there]
            }
            _ => {
                let there = self.definition(shop, predicate, reading, World::There)?;
                [self.definition(shop, predicate, reading, World::Here)?, there]
            }
        };
        self.relations.insert((predicate, reading), Some(relations.clone()));
        Ok(relations)
    }

    /// The least value of a predicate in a world, where those that it rests on are read so.
    pub fn definition(&mut self, shop: &mut Workshop, predicate: Signature, reading: Reading, world: World) -> Encoded {
        let interpretation = self.interpretation(shop, &self.sources(shop.store, predicate), reading)?;
        let (name, mut cases) = (stem(shop.store, predicate), Vec::new());
        let mut encoder = Encoder::new(shop.store, shop.language, &interpretation);
        if let Some(walk) = self.walks.get(&predicate) {
            let (meaning, atom) =
                (walks::meaning(encoder.store, walk), encoder.store.as_atom(walk.atom).ok_or(Inexpressible)?);
            cases.push(encoder.derives(&meaning, atom, world, |_| Ok("true".to_owned()))?);
        }
        for piece in self.definitions[&predicate].iter().filter(|_| !self.walks.contains_key(&predicate)) {
            let (atom, others) = without_head(encoder.store, piece, predicate);
            let (atom, others) = (encoder.store.as_atom(atom).ok_or(Inexpressible)?, &others[piece.body.len()..]);
            cases.push(encoder.derives(piece, atom, world, |encoder| {
                others.iter().map(|&other| encoder.formula(other, world)).process_results(|others| not(&or(others)))
            })?);
        }
        let name = if world == World::Here { format!("here_{name}") } else { name };
        Ok(shop.language.define(&name, predicate.arity as usize, or(cases)))
    }
}

/// The atom of a predicate in the head of a piece that defines it; and the body, followed by the rest of the head.
fn without_head(store: &Store, piece: &Piece, predicate: Signature) -> (FormulaId, Vec<FormulaId>) {
    let (own, others): (Vec<_>, Vec<_>) =
        store.disjuncts(piece.head).into_iter().partition(|&head| store.predicate(head) == Some(predicate));
    (own.first().copied().unwrap_or(FormulaId::FALSE), [&piece.body[..], &others].concat())
}

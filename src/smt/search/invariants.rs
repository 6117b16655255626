//! Properties to try for a recursive predicate. One that its rules preserve holds of all its atoms, since an answer set is
//! minimal. So any guess is sound, and these only decide which proofs are found.

use itertools::Itertools;

use crate::logic::{Signature, Store};
use crate::smt::attempt::Effort;
use crate::smt::encoding::{Bool, Encoder, Extension, Language, Piece, Term, World, parameters, terms};
use crate::smt::kernel::model::{Loop, Model};
use crate::tuning;

/// A property for each of some predicates of the loop with this number.
#[derive(Clone, PartialEq)]
pub struct Guess {
    pub number: usize,
    pub properties: Vec<(Signature, Extension)>,
}

/// What a goal says, which suggests the likeliest invariants.
#[derive(Clone, Copy)]
pub enum Aim<'a> {
    /// A rule holds in the model.
    Rule(&'a Model<'a>, &'a Piece),
    /// The first relation of each pair lies within the second.
    Within(&'a [[Extension; 2]]),
}

pub struct Guesses {
    likely: Vec<Guess>,
    pending: Vec<Guess>,
}

impl Guesses {
    /// An invariant may speak of the relations that the aim brings, and of those that are `known`.
    pub fn new(
        store: &mut Store,
        language: &mut Language,
        loops: &[Loop],
        known: &[Extension],
        claim: &Bool,
        aim: Aim,
    ) -> Guesses {
        let mentioned = claim.declared().collect_vec();
        let known = known.iter().copied().sorted_by_key(|relation| !mentioned.contains(&relation.id));
        let relations = known.unique().take(tuning::INVARIANT_RELATIONS).collect_vec();
        let (mut likely, mut simple) = (Vec::new(), Vec::new());
        for (number, Loop { model, predicates }) in loops.iter().enumerate().rev() {
            let mut suggested = Vec::new();
            for &predicate in predicates {
                let Ok(relation) = model.relation(predicate) else { continue };
                let properties = aim.suggestions(store, language, relation);
                suggested.push(properties.into_iter().map(|property| (predicate, property)).collect_vec());
                for (rank, property) in shapes(language, relation.arity, &relations).into_iter().enumerate() {
                    simple.push((rank, Guess { number, properties: vec![(predicate, property)] }));
                }
            }
            let together = suggested.iter().filter_map(|properties| properties.first().copied()).collect_vec();
            if together.len() > 1 {
                likely.push(Guess { number, properties: together });
            }
            likely.extend(suggested.into_iter().flatten().map(|property| Guess { number, properties: vec![property] }));
        }
        let simple = simple.into_iter().sorted_by_key(|&(rank, _)| rank).map(|(_, guess)| guess);
        Guesses { pending: likely.iter().cloned().chain(simple).collect(), likely }
    }

    /// Whether the next guesses have an invariant. That may be what an earlier one needed, so those are tried again.
    pub fn find(&mut self, effort: Effort, is_invariant: impl FnMut(&Guess) -> bool) -> bool {
        let Some(found) = self.pending.iter().position(is_invariant) else { return false };
        self.pending.remove(found);
        let (again, later): (Vec<_>, Vec<_>) =
            self.pending.drain(..found).partition(|guess| self.likely.contains(guess));
        self.pending.splice(..0, again);
        if effort == Effort::Thorough {
            self.pending.extend(later);
        }
        true
    }
}

impl Aim<'_> {
    fn suggestions(self, store: &mut Store, language: &mut Language, recursive: Extension) -> Vec<Extension> {
        match self {
            Aim::Rule(model, piece) => from_rule(store, language, model, piece, recursive),
            Aim::Within(pairs) => {
                pairs.iter().filter(|[smaller, _]| *smaller == recursive).map(|&[_, larger]| larger).collect()
            }
        }
    }
}

/// That a rule of the `model` holds wherever its body has this atom of the recursive relation.
fn from_rule(
    store: &mut Store,
    language: &mut Language,
    model: &Model,
    piece: &Piece,
    recursive: Extension,
) -> Vec<Extension> {
    let is_recursive = |predicate: Signature| model.relation(predicate).is_ok_and(|relation| relation == recursive);
    let premises = piece.body.iter().filter(|&&part| store.predicate(part).is_some_and(is_recursive));
    let premises = store.atom_terms(&premises.copied().collect_vec());
    let properties = premises.into_iter().filter_map(|atom| {
        let mut encoder = Encoder::new(store, language, &model.interpretation);
        let fails = encoder.derives_unless(piece, atom, World::There, &[piece.head]).ok()?;
        Some(language.define("obeys", recursive.arity, !fails))
    });
    properties.collect()
}

/// Simple shapes over other relations, the likelier ones first: that an argument has a type, that the predicate lies within
/// another, and that it hands a property on from one argument to another, as a path does `seen`.
fn shapes(language: &mut Language, arity: usize, relations: &[Extension]) -> Vec<Extension> {
    let (arguments, mut shapes) = (terms(&parameters("x", arity)), Vec::new());
    for &relation in relations {
        if relation.arity == arity {
            shapes.push((0, relation.of(&arguments)));
        }
        if relation.arity == 1 && arity > 1 {
            let holds = (0..arity).map(|place| relation.of(&arguments[place..=place])).collect_vec();
            let handed_on = holds.iter().permutations(2).map(|pair| pair[0].implies(pair[1]));
            shapes.extend(handed_on.map(|shape| (usize::from(arity > 2) + 1, shape)));
            shapes.extend(holds.into_iter().map(|shape| (usize::from(arity == 2) + 1, shape)));
        }
        if let (2, [from, to]) = (relation.arity, &arguments[..]) {
            let (variable, other) = Term::variable("z");
            let holds = |first: &Term, second: &Term| relation.of(&[first.clone(), second.clone()]);
            let for_all = |shape| Bool::for_all(std::slice::from_ref(&variable), shape);
            shapes.push((1, for_all(holds(&other, from).implies(&holds(&other, to)))));
            shapes.push((1, for_all(holds(to, &other).implies(&holds(from, &other)))));
            shapes.push((2, Bool::any([holds(from, to), holds(to, from)])));
        }
    }
    let ranked = shapes.into_iter().sorted_by_key(|&(rank, _)| rank);
    ranked.map(|(_, shape)| language.define("invariant", arity, shape)).collect()
}

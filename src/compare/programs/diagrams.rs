//! Decides the question of `relative` with decision diagrams, where those stay narrow, as they do for chains of connectives.
//!
//! A fault deep in a chain shows only if every link above passes it on. A search loses its way there, and cannot prove that
//! no context shows it; a diagram has all the ways at once.

use std::cmp::Reverse;

use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Spoilers;
use super::order::{Slot, order};
use super::pieces::pieces;
use crate::backend::bdd::{Bdd, Diagrams, Fate};
use crate::compare::definitions::Reduced;
use crate::compare::{Comparison, Side};
use crate::logic::{FormulaId, Store};
use crate::solve::{Algebra, Valuation, Worlds};

/// The steps at the start: for a first try, and for one when a search has found no clue that holds.
pub const GLANCE: usize = 50_000;
pub const EFFORT: usize = 1_000_000;
/// The steps for each connective. So wide diagrams are given up early, and the work is at most linear.
const STEPS: usize = 40;

/// The diagrams grew too wide.
pub struct TooWide;

impl Algebra for Diagrams {
    type Value = Bdd;

    fn all(&mut self, values: impl Iterator<Item = Bdd>) -> Bdd {
        let values: SmallVec<[_; 8]> = values.collect();
        self.allow(STEPS * values.len() / 2);
        Diagrams::all(self, values)
    }

    fn sum(&mut self, _: i64, _: impl Iterator<Item = (i64, Bdd)>) -> Bdd {
        self.give_up();
        Bdd::FALSE
    }
}

/// Each slot has two variables: whether its atom is true there, and below that, whether it is kept here.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Variable {
    Kept,
    There,
}

struct Space {
    diagrams: Diagrams,
    slots: Vec<Slot>,
}

/// What a side says of a world there, with its own undefined atoms, and of the inputs here.
struct Models {
    /// The world there is a model, and none with the same inputs is smaller.
    is_stable: Bdd,
    /// The inputs here are those of some model under it.
    has_here: Bdd,
    outputs: Vec<Bdd>,
}

impl Space {
    /// `fate` is told of each variable the side of its slot, its kind, and its number.
    fn eliminate(&mut self, function: Bdd, fate: impl Fn(Option<usize>, Variable, usize) -> Fate) -> Bdd {
        let kind = |number: usize| [Variable::Kept, Variable::There][number % 2];
        self.diagrams.eliminate(function, |number| fate(self.slots[number / 2].side, kind(number), number))
    }

    fn exists(&mut self, function: Bdd, owner: Option<usize>, variable: Variable) -> Bdd {
        self.eliminate(
            function,
            |side, kind, _| if (side, kind) == (owner, variable) { Fate::Existential } else { Fate::Kept },
        )
    }

    /// A model with few atoms there, and as many of them here as can be.
    fn model(&self, function: Bdd) -> Option<Vec<bool>> {
        self.diagrams.model(function, |number| number % 2 == 0)
    }

    fn worlds(&mut self, slot: usize) -> Worlds<Bdd> {
        let [kept, there] = [2 * slot, 2 * slot + 1].map(|number| self.diagrams.variable(number));
        self.diagrams.allow(STEPS);
        Worlds { here: self.diagrams.and(kept, there), there }
    }

    /// The side's theory, and its outputs there.
    fn theory(
        &mut self,
        store: &Store,
        (number, side): (usize, &Reduced),
        formulas: [&[FormulaId]; 2],
    ) -> (Bdd, Vec<Bdd>) {
        let own = self.slots.iter().positions(|slot| slot.side.is_none_or(|own| own == number)).collect_vec();
        let atoms = own.into_iter().map(|slot| (self.slots[slot].atom, self.worlds(slot)));
        let (mut valuation, diagrams) = (Valuation::new(store, atoms).defining(&side.definitions), &mut self.diagrams);
        let [statements, outputs] =
            formulas.map(|own| own.iter().map(|&own| valuation.of(diagrams, own)).collect_vec());
        (Algebra::all(diagrams, statements.iter().map(|own| own.here)), outputs.iter().map(|own| own.there).collect())
    }

    fn models(&mut self, side: usize, (theory, outputs): (Bdd, Vec<Bdd>)) -> Models {
        let own = self.slots.iter().positions(|slot| slot.side == Some(side)).collect_vec();
        let atoms = own.into_iter().map(|slot| self.worlds(slot)).collect_vec();
        let each = atoms.into_iter().map(|atom| !self.diagrams.and(atom.there, !atom.here)).collect_vec();
        let is_total = self.diagrams.all(each);
        let with_all_inputs = self.eliminate(theory, |side, kind, _| match (side, kind) {
            (None, Variable::Kept) => Fate::Set(true),
            _ => Fate::Kept,
        });
        let [is_model, is_smaller] = [is_total, !is_total].map(|kind| {
            let models = self.diagrams.and(with_all_inputs, kind);
            self.exists(models, Some(side), Variable::Kept)
        });
        let has_here = self.exists(theory, Some(side), Variable::Kept);
        Models { is_stable: self.diagrams.and(is_model, !is_smaller), has_here, outputs }
    }

    /// The values of the variables for each spoiler, the whole world there first. `right` has the number `other`.
    fn spoilers(&mut self, [left, right]: [&Models; 2], other: usize) -> Option<Vec<Vec<bool>>> {
        let pairs =
            left.outputs.iter().zip(&right.outputs).flat_map(|(&ours, &theirs)| [(ours, theirs), (theirs, ours)]);
        let agree = pairs.map(|(first, second)| !self.diagrams.and(first, !second)).collect_vec();
        let is_rival = self.diagrams.all(agree.into_iter().chain([right.is_stable]));
        let spoils = self.diagrams.and(right.has_here, !left.has_here);
        let can_be_spoiled = self.exists(spoils, None, Variable::Kept);
        let withstands = self.diagrams.and(is_rival, !can_be_spoiled);
        let is_matched = self.exists(withstands, Some(other), Variable::There);
        let differs = self.diagrams.and(left.is_stable, !is_matched);
        let there = self.model(differs)?;

        let [mut rivals, spoils] = [is_rival, spoils].map(|function| {
            self.eliminate(function, |side, kind, number| match kind == Variable::There && side != Some(other) {
                true => Fate::Set(there[number]),
                false => Fate::Kept,
            })
        });
        let mut found = vec![there];
        loop {
            let wanted = self.diagrams.and(rivals, spoils);
            let Some(here) = self.model(wanted).filter(|_| !self.diagrams.is_void()) else { return Some(found) };
            let spoiled = self.eliminate(spoils, |side, _, number| match side {
                None => Fate::Set(here[number]),
                Some(_) => Fate::Kept,
            });
            rivals = self.diagrams.and(rivals, !spoiled);
            found.push(here);
        }
    }
}

/// The spoilers of a difference, as values of the inputs, the whole of T's first; none if there is no difference.
pub fn spoilers(
    store: &mut Store,
    comparison: &Comparison,
    sides: [&Reduced; 2],
    steps: usize,
) -> Result<Option<Spoilers>, TooWide> {
    let inputs = comparison.inputs.iter().copied().unique().collect_vec();
    let statements = sides.map(|side| {
        let deepest_first =
            side.statements.iter().copied().sorted_by_key(|&own| Reverse(store.depth(own))).collect_vec();
        pieces(store, &deepest_first, &comparison.hints)
    });
    let slots = order(store, &inputs, sides, &statements);
    let mut space = Space { diagrams: Diagrams::new(2 * slots.len(), steps), slots };
    let places: FxHashMap<_, _> =
        space.slots.iter().zip(0..).filter(|own| own.0.side.is_none()).map(|(slot, at)| (slot.atom, at)).collect();
    let outputs = comparison.outputs.iter().copied().filter(|atom| !places.contains_key(atom)).collect_vec();
    let mut theories = Vec::new();
    for side in 0..2 {
        theories.push(space.theory(store, (side, sides[side]), [&statements[side], &outputs]));

        if space.diagrams.is_void() {
            return Err(TooWide);
        }
    }
    if theories[0] == theories[1] {
        return Ok(None);
    }
    space.diagrams.allow(STEPS * space.diagrams.len());
    let models = theories.into_iter().enumerate().map(|(side, theory)| space.models(side, theory)).collect_vec();

    let found = comparison.directions().iter().find_map(|&side| {
        let own = usize::from(side == Side::Right);
        space.spoilers([&models[own], &models[1 - own]], 1 - own)
    });

    if space.diagrams.is_void() {
        return Err(TooWide);
    }
    Ok(found.map(|found| {
        let holds = |here: &[bool], slot: usize| found[0][2 * slot + 1] && here[2 * slot];
        found.iter().map(|here| comparison.inputs.iter().map(|atom| holds(here, places[atom])).collect()).collect()
    }))
}

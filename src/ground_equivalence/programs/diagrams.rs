//! Decides the question of `relative` with decision diagrams, where those stay narrow, as they do for chains of connectives.
//!
//! A fault deep in a chain shows only if every link above passes it on. A search loses its way there, and cannot prove that
//! no context shows it; a diagram has all the ways at once.

use std::cmp::Reverse;

use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::context::Spoilers;
use super::order::{Slot, order};
use super::pieces::pieces;
use crate::backend::bdd::{Bdd, Diagrams, Fate, TooWide};
use crate::ground_equivalence::Comparison;
use crate::ground_equivalence::definitions::Reduced;
use crate::logic::{FormulaId, Store};
use crate::solve::{Algebra, Valuation, Worlds};
use crate::tuning;

/// The value of a formula. What is made from one that was too wide is too wide.
#[derive(Clone, Copy)]
pub struct Drawn(Result<Bdd, TooWide>);

impl std::ops::Not for Drawn {
    type Output = Drawn;

    fn not(self) -> Drawn {
        Drawn(self.0.map(|function| !function))
    }
}

impl Algebra for Diagrams {
    type Value = Drawn;

    fn all(&mut self, values: impl Iterator<Item = Drawn>) -> Drawn {
        let functions: Result<SmallVec<[_; 8]>, _> = values.map(|value| value.0).collect();
        Drawn(functions.and_then(|functions| {
            self.allow(tuning::DIAGRAM_STEPS * functions.len() / 2);
            Diagrams::all(self, functions)
        }))
    }

    fn sum(&mut self, _: i64, _: impl Iterator<Item = (i64, Drawn)>) -> Drawn {
        Drawn(Err(TooWide))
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
    fn eliminate(
        &mut self,
        function: Bdd,
        fate: impl Fn(Option<usize>, Variable, usize) -> Fate,
    ) -> Result<Bdd, TooWide> {
        let kind = |number: usize| [Variable::Kept, Variable::There][number % 2];
        self.diagrams.eliminate(function, |number| fate(self.slots[number / 2].side, kind(number), number))
    }

    fn exists(&mut self, function: Bdd, owner: Option<usize>, variable: Variable) -> Result<Bdd, TooWide> {
        self.eliminate(
            function,
            |side, kind, _| if (side, kind) == (owner, variable) { Fate::Existential } else { Fate::Kept },
        )
    }

    /// A model with few atoms there, and as many of them here as can be.
    fn model(&self, function: Bdd) -> Option<Vec<bool>> {
        self.diagrams.model(function, |number| number % 2 == 0)
    }

    fn worlds(&mut self, slot: usize) -> Result<Worlds<Bdd>, TooWide> {
        let [kept, there] = [2 * slot, 2 * slot + 1].map(|number| self.diagrams.variable(number));
        self.diagrams.allow(tuning::DIAGRAM_STEPS);
        Ok(Worlds { here: self.diagrams.and(kept, there)?, there })
    }

    /// The statements of the side with this number, here; and its outputs there.
    fn theory(
        &mut self,
        store: &Store,
        number: usize,
        side: &Reduced,
        statements: &[FormulaId],
        outputs: &[FormulaId],
    ) -> Result<(Bdd, Vec<Bdd>), TooWide> {
        let mut atoms = Vec::new();
        for slot in self.slots.iter().positions(|slot| slot.side.is_none_or(|owner| owner == number)).collect_vec() {
            let Worlds { here, there } = self.worlds(slot)?;
            atoms.push((self.slots[slot].atom, Worlds { here: Drawn(Ok(here)), there: Drawn(Ok(there)) }));
        }
        let (mut valuation, diagrams) = (Valuation::new(store, atoms).defining(&side.definitions), &mut self.diagrams);
        let statements: Vec<_> =
            statements.iter().map(|&statement| valuation.of(diagrams, statement).here.0).try_collect()?;
        let outputs = outputs.iter().map(|&output| valuation.of(diagrams, output).there.0).try_collect()?;
        Ok((Algebra::all(diagrams, statements.into_iter().map(|statement| Drawn(Ok(statement)))).0?, outputs))
    }

    fn models(&mut self, side: usize, theory: Bdd, outputs: Vec<Bdd>) -> Result<Models, TooWide> {
        let mut each = Vec::new();
        for slot in self.slots.iter().positions(|slot| slot.side == Some(side)).collect_vec() {
            let atom = self.worlds(slot)?;
            each.push(!self.diagrams.and(atom.there, !atom.here)?);
        }
        let is_total = self.diagrams.all(each)?;
        let with_all_inputs = self.eliminate(theory, |side, kind, _| match (side, kind) {
            (None, Variable::Kept) => Fate::Set(true),
            _ => Fate::Kept,
        })?;
        let [is_model, is_smaller] = [is_total, !is_total].map(|kind| {
            let models = self.diagrams.and(with_all_inputs, kind)?;
            self.exists(models, Some(side), Variable::Kept)
        });
        let has_here = self.exists(theory, Some(side), Variable::Kept)?;
        Ok(Models { is_stable: self.diagrams.and(is_model?, !is_smaller?)?, has_here, outputs })
    }

    /// The values of the variables for each spoiler, the whole world there first. `right` has the number `other`.
    fn spoilers(&mut self, [left, right]: [&Models; 2], other: usize) -> Result<Option<Vec<Vec<bool>>>, TooWide> {
        let mut agree = Vec::new();
        for (&ours, &theirs) in left.outputs.iter().zip(&right.outputs) {
            agree.extend([!self.diagrams.and(ours, !theirs)?, !self.diagrams.and(theirs, !ours)?]);
        }
        let is_rival = self.diagrams.all(agree.into_iter().chain([right.is_stable]))?;
        let spoils = self.diagrams.and(right.has_here, !left.has_here)?;
        let can_be_spoiled = self.exists(spoils, None, Variable::Kept)?;
        let withstands = self.diagrams.and(is_rival, !can_be_spoiled)?;
        let is_matched = self.exists(withstands, Some(other), Variable::There)?;
        let differs = self.diagrams.and(left.is_stable, !is_matched)?;
        let Some(there) = self.model(differs) else { return Ok(None) };

        let with_there = |side, kind, number: usize| {
            if kind == Variable::There && side != Some(other) { Fate::Set(there[number]) } else { Fate::Kept }
        };
        let (mut rivals, spoils) = (self.eliminate(is_rival, with_there)?, self.eliminate(spoils, with_there)?);
        let mut found = vec![there];
        loop {
            let wanted = self.diagrams.and(rivals, spoils)?;
            let Some(here) = self.model(wanted) else { return Ok(Some(found)) };
            let spoiled = self.eliminate(spoils, |side, _, number| match side {
                None => Fate::Set(here[number]),
                Some(_) => Fate::Kept,
            })?;
            rivals = self.diagrams.and(rivals, !spoiled)?;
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
        let deepest_first = side.statements.iter().copied().sorted_by_key(|&statement| Reverse(store.depth(statement)));
        pieces(store, &deepest_first.collect_vec(), &comparison.hints)
    });
    let slots = order(store, &inputs, sides, &statements);
    let mut space = Space { diagrams: Diagrams::new(2 * slots.len(), steps, &store.budget), slots };
    let shared = space.slots.iter().zip(0..).filter(|(slot, _)| slot.side.is_none());
    let places: FxHashMap<_, _> = shared.map(|(slot, at)| (slot.atom, at)).collect();
    let outputs = comparison.outputs.iter().copied().filter(|atom| !places.contains_key(atom)).collect_vec();
    let left = space.theory(store, 0, sides[0], &statements[0], &outputs)?;
    let right = space.theory(store, 1, sides[1], &statements[1], &outputs)?;
    if left == right {
        return Ok(None);
    }
    space.diagrams.allow(tuning::DIAGRAM_STEPS * space.diagrams.len());
    let models = [space.models(0, left.0, left.1)?, space.models(1, right.0, right.1)?];
    for &side in comparison.directions() {
        let Some(found) = space.spoilers(side.first(&models), 1 - side.number())? else { continue };
        let holds = |here: &[bool], slot: usize| found[0][2 * slot + 1] && here[2 * slot];
        let values = |here: &Vec<bool>| comparison.inputs.iter().map(|atom| holds(here, places[atom])).collect();
        return Ok(Some(found.iter().map(values).collect()));
    }
    Ok(None)
}

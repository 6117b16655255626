//! What is to be proved of two programs, and the steps with which a proof of it can start.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::inclusion::{includes, is_contradictory};
use super::outline::Outline;
use super::private::Hints;
use super::program::{Interface, Keyed};
use super::proof::{Kernel, Proof, Step};
use super::strong::{StrongEquivalence, StrongSide, Task};
use crate::logic::{Arithmetic, Negation, Signature, Store, Symbol};
use crate::smt::attempt::Attempt;
use crate::smt::encoding::Language;
use crate::syntax::Sort;

/// The contexts and the directions that a conjecture is about.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    Programs,
    Facts,
    /// With facts, only that each answer set of the left side is one of the right.
    FactsFromLeft,
}

/// The sides have the same answer sets, as far as the outputs show.
pub struct Conjecture {
    pub sides: [Vec<Keyed>; 2],
    pub interface: Interface,
    pub reach: Reach,
    pub negation: Negation,
    /// The constants that stand for any value of a sort.
    pub open: Vec<(Symbol, Sort)>,
}

/// What the compiler would say of the right side, if it had made that from the left.
#[derive(Clone, Default)]
pub struct Provenance {
    pub hints: Hints,
    /// For each side, the number of the source's statement that some of its statements, by their numbers, stand for.
    pub origins: [FxHashMap<usize, usize>; 2],
    /// The predicates that it takes as given, each with the number of the source's statement that needs this.
    pub given: Vec<(usize, Signature)>,
}

impl Conjecture {
    pub fn language(&self, store: &Store) -> Language {
        Language::new(store, self.negation, Arithmetic::Guarded, &self.open)
    }

    /// For each side, the predicates that no context has and no comparison sees.
    pub fn private(&self, store: &Store) -> [FxHashSet<Signature>; 2] {
        let Interface { inputs, outputs, everywhere, .. } = &self.interface;
        let public: FxHashSet<_> = inputs.iter().chain(outputs).chain(everywhere).collect();
        self.sides.each_ref().map(|side| {
            let predicates = side.iter().flat_map(|statement| store.predicates(statement.core));
            predicates.filter(|predicate| !public.contains(predicate)).collect()
        })
    }

    /// Proves the sides strongly equivalent as they are, private predicates and all.
    pub fn by_cancellation(&self, store: &mut Store, attempt: &mut Attempt) -> Option<Proof> {
        self.cancelling(store, attempt, Default::default(), Hints::default())
    }

    /// Proves them so once their private predicates are replaced by definitions.
    pub fn by_unfolding(&self, store: &mut Store, attempt: &mut Attempt, hints: Hints) -> Option<Proof> {
        self.cancelling(store, attempt, self.private(store), hints)
    }

    fn cancelling(
        &self,
        store: &mut Store,
        attempt: &mut Attempt,
        private: [FxHashSet<Signature>; 2],
        hints: Hints,
    ) -> Option<Proof> {
        // A private predicate may stand for different things in the two sides, so no statement that has one cancels.
        let is_private = |predicate: &Signature| private.iter().any(|side| side.contains(predicate));
        let goals = [0, 1].map(|side| {
            let others: FxHashSet<_> = self.sides[1 - side].iter().map(|statement| statement.key).collect();
            let stays = |statement: &Keyed| {
                !others.contains(&statement.key) || store.predicates(statement.core).iter().any(is_private)
            };
            self.sides[side].iter().positions(stays).collect_vec()
        });
        let task = Task { goals: [&goals[0], &goals[1]], uses_neighbours: true, given: &[] };
        let entailment = self.strong(store, private, hints)?.prove(store, attempt, task)?;
        let about =
            format!("{} statements of the left side and {} of the right are left", goals[0].len(), goals[1].len());
        Some(Proof::new(Step::Cancellation, about, vec![entailment]))
    }

    /// Proves the sides strongly equivalent in the contexts in which the `given` predicates of the provenance are settled
    /// without recursion. That is assumed only for the statement that one guards, so each such statement is proved apart.
    pub fn if_given(&self, store: &mut Store, attempt: &mut Attempt, provenance: &Provenance) -> Option<Proof> {
        let (Provenance { hints, origins, given }, [_, private]) = (provenance, self.private(store));
        let mut strong = self.strong(store, [FxHashSet::default(), private], hints.clone())?;
        let guarded = given.iter().map(|&(statement, _)| statement).unique().collect_vec();
        let mut proofs = Vec::new();
        // The other statements make the group `None`.
        for group in guarded.iter().copied().map(Some).chain([None]) {
            let [left, right] = [0, 1].map(|side| {
                let group_of = |at: &usize| origins[side].get(at).copied().filter(|origin| guarded.contains(origin));
                (0..self.sides[side].len()).filter(|at| group_of(at) == group).collect_vec()
            });
            let right = self.with_definitions(store, hints, right);
            let given = given.iter().filter(|&&(statement, _)| Some(statement) == group).map(|&(_, given)| given);
            let task = Task { goals: [&left, &right], uses_neighbours: false, given: &given.collect_vec() };
            proofs.push(strong.prove(store, attempt, task)?);
        }
        Some(Proof::new(Step::Entailment, "each statement with a guard, and then the others", proofs))
    }

    /// These statements of the right side, and those that define the new predicates which they have.
    fn with_definitions(&self, store: &Store, hints: &Hints, mut statements: Vec<usize>) -> Vec<usize> {
        let owned = hints.owners.iter().filter_map(|(&at, &owner)| Some((owner?, at)));
        let (mut definitions, mut next) = (owned.sorted().into_group_map(), 0);
        while let Some(&at) = statements.get(next) {
            let used = store.predicates(self.sides[1][at].core);
            statements.extend(used.into_iter().filter_map(|predicate| definitions.remove(&predicate.name)).flatten());
            next += 1;
        }
        statements.into_iter().unique().collect()
    }

    /// `None` if a context may have the opposite of a private predicate: the two exclude each other, which a definition in
    /// its place would not say.
    fn strong(&self, store: &mut Store, private: [FxHashSet<Signature>; 2], hints: Hints) -> Option<StrongEquivalence> {
        if self.interface.inputs.iter().any(|input| private.iter().any(|side| side.contains(&input.opposite()))) {
            return None;
        }
        let [left, right] = self.sides.each_ref().map(|side| side.iter().map(|statement| statement.core).collect());
        let [left_private, right_private] = private;
        let sides = [
            StrongSide { statements: left, private: left_private, hints: Hints::default() },
            StrongSide { statements: right, private: right_private, hints },
        ];
        let language = self.language(store);
        Some(StrongEquivalence::new(store, language, sides))
    }

    /// With facts as contexts, proves in each direction that an answer set of one side gives one of the other.
    pub fn by_completion(&self, store: &mut Store, attempt: &mut Attempt, outline: &mut Outline) -> Option<Proof> {
        let directions: &[usize] = match self.reach {
            Reach::Programs => return None,
            Reach::Facts => &[0, 1],
            Reach::FactsFromLeft => &[0],
        };
        let language = &mut self.language(store);
        let mut proofs = Vec::new();
        for &from in directions {
            let kernel = Kernel { store, language, attempt };
            proofs.push(includes(kernel, &self.interface, &self.sides, from, outline).ok()?);
        }
        // Anything follows from assumptions that no facts satisfy.
        let has_assumptions = !self.interface.assumptions.is_empty();
        if has_assumptions && is_contradictory(Kernel { store, language, attempt }, &self.interface) {
            return None;
        }
        Some(Proof::new(Step::Directions, "the answer sets under all admissible facts", proofs))
    }
}

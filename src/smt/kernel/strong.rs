//! Strong equivalence: the sides have the same HT-models, once each one's private predicates are replaced by their
//! definitions (Pearce et al., proposition 6).

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::private::{Hints, Private, Reading};
use super::proof::{Kernel, Proof, Step};
use super::walks;
use crate::logic::{FormulaId, Quantifier, Signature, Store};
use crate::smt::attempt::Attempt;
use crate::smt::encoding::{Bool, Encoder, Language, Piece, World, pieces, stem};
use crate::smt::search::styles::Stake;
use crate::smt::{Result, Unproved};
use crate::tuning;

#[derive(Default)]
pub struct StrongSide {
    /// Core statements.
    pub statements: Vec<FormulaId>,
    /// The predicates that no context has and no comparison sees.
    pub private: FxHashSet<Signature>,
    pub hints: Hints,
}

/// What is to be shown.
#[derive(Clone, Copy)]
pub struct Task<'a> {
    /// The statements of each side that the other is to entail. Those with a private predicate must be among them.
    pub goals: [&'a [usize]; 2],
    /// Whether other statements than the goals may be used.
    pub uses_neighbours: bool,
    /// The predicates that are taken to have one value in both worlds.
    pub given: &'a [Signature],
}

pub struct StrongEquivalence {
    language: Language,
    sides: [Statements; 2],
}

impl StrongEquivalence {
    pub fn new(store: &mut Store, language: Language, sides: [StrongSide; 2]) -> StrongEquivalence {
        StrongEquivalence { language, sides: sides.map(|side| Statements::new(store, side)) }
    }

    /// Proves that each side entails these statements of the other. If that holds for all their statements, they are
    /// strongly equivalent on the predicates that are not private.
    pub fn prove(&mut self, store: &mut Store, attempt: &mut Attempt, task: Task) -> Option<Proof> {
        if self.sides.iter().any(|side| side.is_opaque) {
            return None;
        }
        self.language.take_as_given(store, task.given);
        entailment(&mut Kernel { store, language: &mut self.language, attempt }, &mut self.sides, task).ok()
    }
}

fn entailment(kernel: &mut Kernel, sides: &mut [Statements; 2], task: Task) -> Result<Proof> {
    let (mut ranges, mut proofs) = (Vec::new(), Vec::new());
    for (side, goals) in sides.iter_mut().zip(task.goals) {
        proofs.extend(side.unfold(kernel, goals, &mut ranges)?);
    }
    let stake = if ranges.is_empty() { Stake::Goal } else { Stake::Walk };
    for (ours, theirs) in [(1, 0), (0, 1)] {
        for &statement in task.goals[ours] {
            for piece in sides[ours].pieces(kernel.store, statement)? {
                let predicates = sides[ours].private.closure(kernel.store, piece.predicates(kernel.store));
                let premises =
                    sides[theirs].premises(kernel.store, task.goals[theirs], task.uses_neighbours, &predicates);
                let mut axioms = [&ranges[..], &sides[theirs].axioms(kernel, &premises, Reading::Defined)].concat();
                let mut claims = sides[ours].private.persistence(kernel, &predicates, Reading::Defined)?;
                claims.extend(sides[ours].claims(kernel, &piece, Reading::Defined)?);
                let title = format!("the {} side entails {}", ["left", "right"][theirs], piece.title(kernel.store));
                for claim in claims.into_iter().filter(|claim| !claim.is_true()) {
                    proofs.push(kernel.discharge(&axioms, &title, &claim, stake)?);
                    axioms.push(claim);
                }
            }
        }
    }
    let given = task.given.iter().map(|&predicate| format!(", with {} as given", stem(kernel.store, predicate)));
    Ok(Proof::new(Step::Entailment, format!("the sides have the same models{}", given.format("")), proofs))
}

/// One side.
struct Statements {
    statements: Vec<FormulaId>,
    pieces: FxHashMap<usize, Result<Vec<Piece>>>,
    /// For each predicate of either sign, the statements that have it.
    users: FxHashMap<Signature, Vec<usize>>,
    private: Private,
    /// Whether a statement with a private predicate could not be read.
    is_opaque: bool,
}

fn unsigned(predicate: Signature) -> Signature {
    Signature { negative: false, ..predicate }
}

impl Statements {
    fn new(store: &mut Store, StrongSide { statements, private, hints }: StrongSide) -> Statements {
        let mut users = FxHashMap::<_, Vec<_>>::default();
        for (at, &statement) in statements.iter().enumerate() {
            for predicate in store.predicates(statement).into_iter().map(unsigned).unique() {
                users.entry(predicate).or_default().push(at);
            }
        }
        let hiding = private.iter().filter_map(|&predicate| users.get(&unsigned(predicate))).flatten();
        let hiding = hiding.copied().sorted().dedup().collect_vec();
        let pieces: FxHashMap<_, _> = hiding.iter().map(|&at| (at, pieces(store, statements[at]))).collect();
        let all =
            hiding.iter().flat_map(|&at| pieces[&at].iter().flatten().map(move |piece| (at, piece))).collect_vec();
        // An explicit negation that may reach a private predicate would add a constraint on it.
        let is_constrained = |predicate: Signature| {
            let is_private = |negative| private.contains(&Signature { negative, ..predicate });
            if predicate.negative {
                is_private(true) || is_private(false)
            } else {
                is_private(true) && is_private(false)
            }
        };
        let is_opaque = pieces.values().any(Result::is_err)
            || all.iter().flat_map(|(_, piece)| piece.predicates(store)).any(is_constrained);
        Statements { private: Private::new(store, &private, &all, &hints), statements, pieces, users, is_opaque }
    }

    fn pieces(&mut self, store: &mut Store, statement: usize) -> Result<Vec<Piece>> {
        self.pieces.entry(statement).or_insert_with(|| pieces(store, self.statements[statement])).clone()
    }

    /// The piece there, and here.
    fn claims(&mut self, kernel: &mut Kernel, piece: &Piece, reading: Reading) -> Result<[Bool; 2]> {
        let interpretation = self.private.interpretation(kernel, &piece.predicates(kernel.store), reading)?;
        if self.private.is_trivial(kernel.store, piece, reading) {
            return Ok([true; 2].map(Bool::constant));
        }
        let mut encode = |world| Encoder::new(kernel.store, kernel.language, &interpretation).piece(piece, world);
        let there = encode(World::There)?;
        Ok([there, if piece.head == FormulaId::FALSE { Bool::constant(true) } else { encode(World::Here)? }])
    }

    /// What the statements say. Those that cannot be encoded are left out.
    fn axioms(&mut self, kernel: &mut Kernel, statements: &[usize], reading: Reading) -> Vec<Bool> {
        let pieces = statements.iter().flat_map(|&at| self.pieces(kernel.store, at).unwrap_or_default()).collect_vec();
        let claims = pieces.iter().flat_map(|piece| self.claims(kernel, piece, reading)).flatten();
        claims.filter(|claim| !claim.is_true()).unique().collect()
    }

    /// The statements that are offered to the prover for a claim about some predicates.
    fn premises(&self, store: &Store, goals: &[usize], uses_neighbours: bool, predicates: &[Signature]) -> Vec<usize> {
        let mut premises = if goals.len() <= tuning::PREMISES { goals.to_vec() } else { Vec::new() };
        if uses_neighbours || premises.is_empty() {
            let first = self.users_of(predicates);
            let shared = first.iter().flat_map(|&at| store.predicates(self.statements[at])).unique().collect_vec();
            let neighbours = first.iter().copied().chain(self.users_of(&shared)).unique().take(tuning::PREMISES);
            premises.extend(neighbours.filter(|at| uses_neighbours || goals.contains(at)));
        }
        premises.into_iter().unique().collect()
    }

    /// Some statements that have one of the predicates, those of the rarest first.
    fn users_of(&self, predicates: &[Signature]) -> Vec<usize> {
        let lists = predicates.iter().filter_map(|&predicate| self.users.get(&unsigned(predicate)));
        lists.sorted_by_key(|list| list.len()).flatten().copied().unique().take(tuning::PREMISES).collect()
    }

    /// Proves that the private predicates of the statements may be replaced by their definitions, unless that is plain.
    /// Adds what is known of the `ranges` of walks.
    fn unfold(&mut self, kernel: &mut Kernel, statements: &[usize], ranges: &mut Vec<Bool>) -> Result<Option<Proof>> {
        let pieces: Vec<_> = statements.iter().map(|&at| self.pieces(kernel.store, at)).flatten_ok().try_collect()?;
        let mentioned = pieces.iter().flat_map(|piece| piece.predicates(kernel.store)).unique().collect();
        let predicates = self.private.closure(kernel.store, mentioned);
        let entangled =
            predicates.iter().copied().filter(|&predicate| self.private.is_entangled(predicate)).collect_vec();
        if entangled.is_empty() {
            return Ok(None);
        }
        let private = predicates.iter().filter(|&&predicate| self.private.has(predicate));
        let related = private.filter_map(|predicate| self.users.get(predicate));
        let related = related.flat_map(|users| users.iter().take(tuning::PREMISES));
        let related = statements.iter().chain(related).copied().unique().collect_vec();
        let (mut axioms, mut proofs, mut stake) =
            (self.axioms(kernel, &related, Reading::Actual), Vec::new(), Stake::Goal);
        for &predicate in entangled.iter().rev() {
            let Some(walk) = self.private.walk(predicate).cloned() else { continue };
            stake = Stake::Walk;
            let actual = self.private.interpretation(kernel, &predicates, Reading::Actual)?;
            let defined = self.private.interpretation(kernel, &predicates, Reading::Defined)?;
            axioms.push(walks::has_first(&mut Encoder::new(kernel.store, kernel.language, &actual), &walk)?);
            ranges.push(walks::has_first(&mut Encoder::new(kernel.store, kernel.language, &defined), &walk)?);
            let mut steps = Vec::new();
            for world in [World::There, World::Here] {
                let definition = self.private.definition(kernel, predicate, Reading::Actual, world)?;
                let relation = *actual.get(&(predicate, world)).ok_or(Unproved)?;
                let encoder = &mut Encoder::new(kernel.store, kernel.language, &actual);
                let [derived, founded] = walks::inductions(encoder, &walk, relation, definition, world)?;
                let premises =
                    axioms.iter().filter(|axiom| axiom.declared().contains(&relation.id)).cloned().collect_vec();
                steps.push(kernel.discharge(&premises, "a walk reaches each value", &derived.step, stake)?);
                axioms.push(derived.lemma);
                if walk.quantifier == Quantifier::Exists
                    && let Ok(step) = kernel.discharge(&premises, "a walk ends in a claim", &founded.step, stake)
                {
                    steps.push(step);
                    axioms.push(founded.lemma);
                }
            }
            proofs.push(Proof::new(Step::Induction, format!("the walk {}", stem(kernel.store, predicate)), steps));
        }
        for claim in self.private.persistence(kernel, &entangled, Reading::Shrunk)? {
            proofs.push(kernel.discharge(&axioms, "a new predicate persists", &claim, stake)?);
        }
        for piece in &pieces {
            let [_, here] = self.claims(kernel, piece, Reading::Shrunk)?;
            let title = format!("with the new predicates at their least, {}", piece.title(kernel.store));
            proofs.push(kernel.discharge(&axioms, &title, &here, stake)?);
        }
        let names = entangled.iter().map(|&predicate| stem(kernel.store, predicate)).join(", ");
        Ok(Some(Proof::new(Step::Unfolding, names, proofs)))
    }
}

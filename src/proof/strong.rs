//! Strong equivalence: the sides have the same HT-models, once each one's private predicates are replaced by their
//! definitions (Pearce et al., proposition 6).

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::attempt::{Attempt, Stake};
use super::formulas::{Encoder, World, subset};
use super::hidden::{Hidden, Hints, Public, Reading, Workshop};
use super::language::{Language, symbols};
use super::pieces::{Piece, pieces};
use super::{Encoded, Inexpressible, walks};
use crate::logic::{FormulaId, Quantifier, Signature, Store, formula_text};

/// The most statements that share a predicate with a goal and are offered to the prover.
const NEIGHBOURS: usize = 200;

#[derive(Default)]
pub struct Side {
    /// Core statements.
    pub statements: Vec<FormulaId>,
    /// The predicates that no context has and no comparison sees.
    pub private: FxHashSet<Signature>,
    pub hints: Hints,
}

struct Theory {
    statements: Vec<FormulaId>,
    pieces: FxHashMap<usize, Encoded<Vec<Piece>>>,
    /// For each predicate of either sign, the statements that have it.
    users: FxHashMap<Signature, Vec<usize>>,
    hidden: Hidden,
    /// Whether a statement with a private predicate could not be read.
    is_opaque: bool,
}

pub struct Strong {
    language: Language,
    public: Public,
    sides: [Theory; 2],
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

fn unsigned(predicate: Signature) -> Signature {
    Signature { negative: false, ..predicate }
}

impl Theory {
    fn new(store: &mut Store, Side { statements, private, hints }: Side) -> Theory {
        let uses = statements
            .iter()
            .enumerate()
            .flat_map(|(at, &own)| store.predicates(own).into_iter().map(unsigned).unique().map(move |own| (own, at)));
        let users: FxHashMap<_, _> = uses.into_group_map().into_iter().collect();
        let hiding = private
            .iter()
            .filter_map(|&own| users.get(&unsigned(own)))
            .flatten()
            .copied()
            .sorted()
            .dedup()
            .collect_vec();
        let pieces: FxHashMap<_, _> = hiding.iter().map(|&at| (at, pieces(store, statements[at]))).collect();
        let all =
            hiding.iter().flat_map(|&at| pieces[&at].iter().flatten().map(move |piece| (at, piece))).collect_vec();
        // An explicit negation that may reach a private predicate would add a constraint on it.
        let is_negated = |own: &Signature| {
            private.contains(own) && (own.negative || private.contains(&Signature { negative: true, ..*own }))
        };
        let has_opposite = |own: Signature| own.negative && private.contains(&unsigned(own));
        let is_opaque = pieces.values().any(Result::is_err)
            || all
                .iter()
                .flat_map(|(_, piece)| piece.predicates(store))
                .any(|own| is_negated(&own) || has_opposite(own));
        Theory { hidden: Hidden::new(store, &private, &all, &hints), statements, pieces, users, is_opaque }
    }

    fn pieces(&mut self, store: &mut Store, statement: usize) -> Encoded<Vec<Piece>> {
        self.pieces.entry(statement).or_insert_with(|| pieces(store, self.statements[statement])).clone()
    }

    /// The piece there, and here.
    fn claims(&mut self, shop: &mut Workshop, piece: &Piece, reading: Reading) -> Encoded<[String; 2]> {
        let interpretation = self.hidden.interpretation(shop, &piece.predicates(shop.store), reading)?;
        if self.hidden.is_trivial(shop.store, piece, reading) {
            return Ok(["true", "true"].map(str::to_owned));
        }
        let mut encode = |world| Encoder::new(shop.store, shop.language, &interpretation).piece(piece, world);
        Ok([
            encode(World::There)?,
            if piece.head == FormulaId::FALSE { "true".to_owned() } else { encode(World::Here)? },
        ])
    }

    /// What the statements say. Those that cannot be encoded are left out.
    fn axioms(&mut self, shop: &mut Workshop, statements: &[usize], reading: Reading) -> Vec<String> {
        let pieces = statements.iter().flat_map(|&at| self.pieces(shop.store, at).unwrap_or_default()).collect_vec();
        pieces
            .iter()
            .flat_map(|piece| self.claims(shop, piece, reading))
            .flatten()
            .filter(|own| own != "true")
            .unique()
            .collect()
    }

    /// Shows that the private predicates of the pieces may be replaced by their definitions. Returns what is known of ranges.
    fn replace_private(
        &mut self,
        shop: &mut Workshop,
        attempt: &mut Attempt,
        statements: &[usize],
    ) -> Encoded<Vec<String>> {
        let pieces: Vec<_> = statements.iter().map(|&at| self.pieces(shop.store, at)).flatten_ok().try_collect()?;
        let predicates = self
            .hidden
            .closure(shop.store, pieces.iter().flat_map(|piece| piece.predicates(shop.store)).unique().collect());
        let entangled = predicates.iter().copied().filter(|own| self.hidden.entangled.contains(own)).collect_vec();
        if entangled.is_empty() {
            return Ok(Vec::new());
        }
        let hidden = predicates.iter().filter(|&&own| self.hidden.has(own));
        let related = hidden.flat_map(|&own| self.users.get(&own).into_iter().flatten().copied().take(NEIGHBOURS));
        let related = statements.iter().copied().chain(related).unique().collect_vec();
        let (mut axioms, mut ranges) = (self.axioms(shop, &related, Reading::Actual), Vec::new());
        for &predicate in entangled.iter().rev() {
            let Some(walk) = self.hidden.walks.get(&predicate).cloned() else { continue };
            let [actual, defined] = [Reading::Actual, Reading::Defined]
                .map(|reading| self.hidden.interpretation(shop, &predicates, reading));
            let (actual, defined) = (actual?, defined?);
            axioms.push(walks::has_first(&mut Encoder::new(shop.store, shop.language, &actual), &walk)?);
            ranges.push(walks::has_first(&mut Encoder::new(shop.store, shop.language, &defined), &walk)?);
            for world in [World::There, World::Here] {
                let definition = self.hidden.definition(shop, predicate, Reading::Actual, world)?;
                let encoder = &mut Encoder::new(shop.store, shop.language, &actual);
                let [derived, founded] = walks::inductions(encoder, &actual, &walk, &definition, world)?;
                let (store, language) = (&*shop.store, &*shop.language);
                let premises = about(&axioms, &actual[&(predicate, world)]);
                require(attempt.proves(
                    store,
                    language,
                    &premises,
                    ("a walk reaches each value", &derived.step),
                    Stake::Walk,
                ))?;
                axioms.push(derived.lemma);
                if walk.quantifier == Quantifier::Exists
                    && attempt.proves(
                        store,
                        language,
                        &premises,
                        ("a walk ends in a claim", &founded.step),
                        Stake::Walk,
                    )
                {
                    axioms.push(founded.lemma);
                }
            }
        }
        let stake = if ranges.is_empty() { Stake::Goal } else { Stake::Walk };
        for &predicate in entangled.iter().filter(|&&own| self.hidden.may_not_persist(shop.store, own)).collect_vec() {
            let [here, there] = self.hidden.relations(shop, predicate, Reading::Shrunk)?;
            let claim = subset(&here, &there, predicate.arity);
            require(attempt.proves(shop.store, shop.language, &axioms, ("a new predicate persists", &claim), stake))?;
        }
        for piece in &pieces {
            let [_, here] = self.claims(shop, piece, Reading::Shrunk)?;
            let title = format!("with the new predicates at their least, {}", title(shop.store, piece));
            require(attempt.proves(shop.store, shop.language, &axioms, (&title, &here), stake))?;
        }
        Ok(ranges)
    }
}

/// The axioms that have a relation.
fn about(axioms: &[String], relation: &str) -> Vec<String> {
    axioms.iter().filter(|axiom| symbols(axiom).any(|own| symbols(relation).contains(&own))).cloned().collect()
}

fn require(is_proved: bool) -> Encoded<()> {
    if is_proved { Ok(()) } else { Err(Inexpressible) }
}

pub fn title(store: &mut Store, piece: &Piece) -> String {
    let rule = store.rule(&piece.body, piece.head);
    formula_text(store, rule, 300)
}

impl Strong {
    pub fn new(store: &mut Store, language: Language, sides: [Side; 2]) -> Strong {
        Strong { language, public: Public::default(), sides: sides.map(|side| Theory::new(store, side)) }
    }

    /// Whether each side entails these statements of the other. If that holds for all their statements, they are strongly
    /// equivalent on the predicates that are not private.
    pub fn proves(&mut self, store: &mut Store, attempt: &mut Attempt, task: Task) -> bool {
        !self.sides.iter().any(|side| side.is_opaque) && self.prove(store, attempt, task).is_ok()
    }

    fn prove(&mut self, store: &mut Store, attempt: &mut Attempt, task: Task) -> Encoded<()> {
        let Strong { language, public, sides } = self;
        let shop = &mut Workshop { store, language, public };

        let given = task.given.iter().map(|&predicate| {
            let [here, there] = [World::Here, World::There]
                .map(|world| shop.public.relation(shop.store, shop.language, predicate, world));
            (here, (there, predicate.arity as usize))
        });
        shop.language.aliases = given.collect();
        let mut known = Vec::new();
        for (side, goals) in sides.iter_mut().zip(task.goals) {
            known.extend(side.replace_private(shop, attempt, goals)?);
        }
        let stake = if known.is_empty() { Stake::Goal } else { Stake::Walk };
        for (ours, theirs) in [(1, 0), (0, 1)] {
            let direct = if task.goals[theirs].len() <= NEIGHBOURS { task.goals[theirs].to_vec() } else { Vec::new() };
            for &statement in task.goals[ours] {
                for piece in sides[ours].pieces(shop.store, statement)? {
                    let predicates = sides[ours].hidden.closure(shop.store, piece.predicates(shop.store));
                    let mut premises = direct.clone();
                    if task.uses_neighbours || direct.is_empty() {
                        premises.extend(sides[theirs].neighbours(shop.store, &predicates));
                        premises.retain(|at| task.uses_neighbours || task.goals[theirs].contains(at));
                    }
                    let premises = premises.into_iter().unique().collect_vec();
                    let mut axioms = [&known[..], &sides[theirs].axioms(shop, &premises, Reading::Defined)].concat();
                    let hidden = &mut sides[ours].hidden;
                    let fickle =
                        predicates.iter().filter(|&&own| hidden.has(own) && hidden.may_not_persist(shop.store, own));
                    let mut claims = Vec::new();
                    for &predicate in fickle.collect_vec() {
                        let [here, there] = hidden.relations(shop, predicate, Reading::Defined)?;
                        claims.push(subset(&here, &there, predicate.arity));
                    }
                    claims.extend(sides[ours].claims(shop, &piece, Reading::Defined)?);
                    let title = title(shop.store, &piece);
                    for claim in claims {
                        require(attempt.proves(shop.store, shop.language, &axioms, (&title, &claim), stake))?;
                        axioms.extend((claim != "true").then_some(claim));
                    }
                }
            }
        }
        Ok(())
    }
}

impl Theory {
    /// The statements that have one of the predicates, and then those that share one with these.
    fn neighbours(&self, store: &Store, predicates: &[Signature]) -> Vec<usize> {
        let users = |predicates: Vec<Signature>| {
            let lists = predicates
                .into_iter()
                .filter_map(|own| self.users.get(&unsigned(own)))
                .sorted_by_key(|list| list.len());
            lists.flatten().copied().unique().take(NEIGHBOURS).collect_vec()
        };
        let first = users(predicates.to_vec());
        let second = users(first.iter().flat_map(|&at| store.predicates(self.statements[at])).unique().collect());
        first.into_iter().chain(second).unique().take(NEIGHBOURS).collect()
    }
}

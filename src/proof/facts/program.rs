//! A program under facts as contexts: its pieces, and the cycles among its predicates.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Contexts;
use crate::logic::{Formula, FormulaId, Negation, Signature, Store, normal_form, strong_components};
use crate::proof::pieces::{Occurrences, Piece, pieces};
use crate::proof::{Encoded, Inexpressible};

#[derive(Default)]
pub struct Program {
    /// Core statements, each with a formula that is the same for statements that mean the same.
    pub statements: Vec<(FormulaId, FormulaId)>,
}

/// A piece, with what it is the same as in the other program.
pub struct Rule {
    pub piece: Piece,
    pub key: (FormulaId, usize),
}

pub struct Analysed {
    pub rules: Vec<Rule>,
    /// All but those that are given: the inputs that no rule derives, and the facts of those that some rule does.
    pub predicates: Vec<Signature>,
    pub given: Vec<Signature>,
    deriving: FxHashMap<Signature, Vec<usize>>,
}

/// The predicate for the facts of an input that rules derive too.
pub fn facts_of(store: &mut Store, input: Signature) -> Signature {
    Signature { name: store.symbol(&format!("given {}", store.name(input.name))), ..input }
}

impl Analysed {
    pub fn new(store: &mut Store, program: &Program, contexts: &Contexts, negation: Negation) -> Encoded<Analysed> {
        let mut rules = Vec::new();
        for &(statement, key) in &program.statements {
            let normal = normal_form(store, statement, negation).map_err(|_| Inexpressible)?;
            // The pieces of two statements with one key need not come in the same order.
            let own = pieces(store, normal)?;
            let key = if own.len() == 1 { key } else { statement };
            rules.extend(own.into_iter().zip(0..).map(|(piece, number)| Rule { piece, key: (key, number) }));
        }
        let derived: FxHashSet<_> = rules.iter().flat_map(|rule| rule.piece.derived(store)).collect();
        let own = rules.iter().flat_map(|rule| rule.piece.predicates(store));
        let mut predicates = own.chain(contexts.outputs.iter().chain(&contexts.inputs).copied()).unique().collect_vec();
        for &predicate in
            predicates.iter().filter(|own| own.negative && predicates.contains(&Signature { negative: false, ..**own }))
        {
            let body = [predicate, Signature { negative: false, ..predicate }].map(|own| general(store, own)).to_vec();
            rules.push(Rule { key: (body[0], usize::MAX), piece: Piece { body, head: FormulaId::FALSE } });
        }
        let mut given = predicates
            .extract_if(.., |own| {
                contexts.everywhere.contains(own) || (contexts.inputs.contains(own) && !derived.contains(own))
            })
            .collect_vec();
        for &input in contexts.inputs.iter().filter(|input| derived.contains(input)) {
            let facts = facts_of(store, input);
            let [head, body] = [input, facts].map(|own| general(store, own));
            rules.push(Rule { piece: Piece { body: vec![body], head }, key: (body, usize::MAX - 1) });
            given.push(facts);
        }
        let deriving = rules
            .iter()
            .enumerate()
            .flat_map(|(at, rule)| rule.piece.derived(store).into_iter().unique().map(move |own| (own, at)));
        let deriving = deriving.into_group_map().into_iter().collect();
        Ok(Analysed { rules, predicates, given, deriving })
    }

    /// The rules that may derive any of the predicates.
    pub fn deriving(&self, predicates: &[Signature]) -> impl Iterator<Item = &Rule> {
        predicates.iter().filter_map(|own| self.deriving.get(own)).flatten().unique().map(|&at| &self.rules[at])
    }

    /// The strong components among some predicates, each after those that it depends on, and whether it has a cycle.
    pub fn components(
        &self,
        predicates: &[Signature],
        depends_on: impl Fn(Signature, &Piece) -> Vec<Signature>,
    ) -> Vec<(Vec<Signature>, bool)> {
        let numbers: FxHashMap<_, _> = predicates.iter().zip(0..).collect();
        let mut edges = FxHashSet::default();
        for (from, &own) in predicates.iter().enumerate() {
            let used = self.deriving(&predicates[from..=from]).flat_map(|rule| depends_on(own, &rule.piece));
            edges.extend(used.filter_map(|used| numbers.get(&used).map(|&to| (from, to))));
        }
        let components = strong_components(predicates.len(), edges.iter().copied().sorted()).into_iter();
        let is_cyclic = |members: &[usize]| members.len() > 1 || edges.contains(&(members[0], members[0]));
        components.map(|members| (members.iter().map(|&at| predicates[at]).collect(), is_cyclic(&members))).collect()
    }

    /// The components of the positive dependencies. An answer set is a model that is minimal on each (Ferraris et al.,
    /// "Symmetric splitting").
    pub fn loops(&self, store: &Store) -> Vec<(Vec<Signature>, bool)> {
        self.components(&self.predicates, |_, piece| piece.used(store))
    }

    /// Whether plain rules alone derive the predicates.
    pub fn are_plain(&self, store: &Store, predicates: &[Signature]) -> bool {
        self.deriving(predicates).all(|rule| store.as_atom(rule.piece.head).is_some())
    }

    /// Whether plain rules derive the predicates from each other by nothing but `&`, `|` and quantifiers, so that they have
    /// one least value.
    pub fn are_monotone(&self, store: &Store, predicates: &[Signature]) -> bool {
        let is_monotone = |&part: &FormulaId| {
            let mut others = Occurrences::of(store, part).used;
            store.walk(part, |node| {
                let is_negation = store.kind(node) == Formula::Not;
                others.extend(if is_negation { store.predicates(node) } else { Vec::new() });
                !is_negation
            });
            !others.iter().any(|own| predicates.contains(own))
        };
        self.are_plain(store, predicates)
            && self.deriving(predicates).all(|rule| rule.piece.body.iter().all(is_monotone))
    }
}

/// The atom with a variable for each argument.
fn general(store: &mut Store, predicate: Signature) -> FormulaId {
    let variables = (0..predicate.arity).map(|place| store.variable(&format!("X{place}"))).collect_vec();
    let atom = store.instance(predicate, &variables);
    store.atom(atom)
}

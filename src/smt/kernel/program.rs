//! A program under facts as contexts: its pieces, and the cycles among its predicates.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::logic::{Formula, FormulaId, Negation, Signature, Store, normal_form, strong_components};
use crate::smt::encoding::{Occurrences, Piece, pieces};
use crate::smt::{Result, Unproved};

/// A core statement, with a formula that is the same only for statements that mean the same.
#[derive(Clone, Copy)]
pub struct Keyed {
    pub core: FormulaId,
    pub key: FormulaId,
}

/// What contexts may have, and what is compared.
#[derive(Default)]
pub struct Interface {
    pub inputs: Vec<Signature>,
    /// For some inputs, the only atoms that may be facts.
    pub listed: FxHashMap<Signature, Vec<FormulaId>>,
    pub outputs: Vec<Signature>,
    /// Predicates that hold of all values.
    pub everywhere: Vec<Signature>,
    /// They have an answer set with just the admissible facts.
    pub assumptions: Vec<Keyed>,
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
    pub fn new(store: &mut Store, program: &[Keyed], interface: &Interface, negation: Negation) -> Result<Analysed> {
        let mut rules = Vec::new();
        for &Keyed { core, key } in program {
            let normal = normal_form(store, core, negation).map_err(|_| Unproved)?;
            // The pieces of two statements with one key need not come in the same order.
            let pieces = pieces(store, normal)?;
            let key = if pieces.len() == 1 { key } else { core };
            rules.extend(pieces.into_iter().zip(0..).map(|(piece, number)| Rule { piece, key: (key, number) }));
        }
        let Interface { inputs, outputs, everywhere, .. } = interface;
        let derived: FxHashSet<_> = rules.iter().flat_map(|rule| rule.piece.derived(store)).collect();
        let mentioned = rules.iter().flat_map(|rule| rule.piece.predicates(store));
        let mut predicates = mentioned.chain(outputs.iter().chain(inputs).copied()).unique().collect_vec();
        for &predicate in &predicates {
            if predicate.negative && predicates.contains(&predicate.opposite()) {
                let body = [predicate, predicate.opposite()].map(|predicate| general(store, predicate)).to_vec();
                rules.push(Rule { key: (body[0], usize::MAX), piece: Piece { body, head: FormulaId::FALSE } });
            }
        }
        let is_given = |predicate: &mut Signature| {
            everywhere.contains(predicate) || (inputs.contains(predicate) && !derived.contains(predicate))
        };
        let mut given = predicates.extract_if(.., is_given).collect_vec();
        for &input in inputs.iter().filter(|input| derived.contains(input)) {
            let facts = facts_of(store, input);
            let [head, body] = [input, facts].map(|predicate| general(store, predicate));
            rules.push(Rule { piece: Piece { body: vec![body], head }, key: (body, usize::MAX - 1) });
            given.push(facts);
        }
        let mut deriving = FxHashMap::<_, Vec<_>>::default();
        for (at, rule) in rules.iter().enumerate() {
            for head in rule.piece.derived(store).into_iter().unique() {
                deriving.entry(head).or_default().push(at);
            }
        }
        Ok(Analysed { rules, predicates, given, deriving })
    }

    /// The rules that may derive any of the predicates.
    pub fn deriving(&self, predicates: &[Signature]) -> impl Iterator<Item = &Rule> {
        predicates
            .iter()
            .filter_map(|predicate| self.deriving.get(predicate))
            .flatten()
            .unique()
            .map(|&at| &self.rules[at])
    }

    /// The strong components among some predicates, each after those that it depends on, and whether it has a cycle.
    pub fn components(
        &self,
        predicates: &[Signature],
        depends_on: impl Fn(Signature, &Piece) -> Vec<Signature>,
    ) -> Vec<(Vec<Signature>, bool)> {
        let numbers: FxHashMap<_, _> = predicates.iter().zip(0..).collect();
        let mut edges = FxHashSet::default();
        for (from, &predicate) in predicates.iter().enumerate() {
            let used = self.deriving(&predicates[from..=from]).flat_map(|rule| depends_on(predicate, &rule.piece));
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
            !others.iter().any(|other| predicates.contains(other))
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

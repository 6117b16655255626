//! The inputs and the outputs of whole encodings, as their rules show them.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::dependencies::heads_of;
use crate::fault::Result;
use crate::logic::{Evaluator, Flags, Numbers, Signature, Store, Symbol};
use crate::lower::Theory;
use crate::tuning;

/// What the sides do with the user's predicates, each list in the order of first mention.
#[derive(Clone, Default)]
pub struct Roles {
    /// Those that are read, and that neither side can derive unless it is given some of their atoms.
    pub underived: Vec<Signature>,
    pub derived_by_both: Vec<Signature>,
    pub derived_by_one: Vec<Signature>,
}

impl Roles {
    pub fn new(store: &Store, sides: [&Theory; 2], query: Option<Signature>) -> Roles {
        let is_users = |predicate: &Signature| !store.is_made_up(predicate.name) && Some(*predicate) != query;
        let heads = sides.map(|side| {
            let heads = side.formulas().flat_map(|(_, statement)| heads_of(store, statement));
            heads.filter(is_users).unique().collect_vec()
        });
        let [left, right] = heads.each_ref().map(|heads| heads.iter().copied().collect::<FxHashSet<_>>());
        let statements = sides.into_iter().flat_map(Theory::formulas);
        let read = statements.flat_map(|(_, statement)| store.predicates(statement)).filter(is_users).unique();
        let (derived_by_both, derived_by_one) =
            heads.into_iter().flatten().unique().partition(|head| left.contains(head) && right.contains(head));
        let mut underived = read.filter(|read| !left.contains(read) && !right.contains(read)).collect_vec();
        underived.extend(only_self_derived(store, sides, underived.iter().copied().chain(query).collect()));
        Roles { underived, derived_by_both, derived_by_one }
    }

    pub fn is_derived(&self, predicate: Signature) -> bool {
        self.derived_by_both.contains(&predicate) || self.derived_by_one.contains(&predicate)
    }
}

/// The predicates whose rules all need an atom of their own to start from, as `edge(X,Y) :- edge(Y,X).` does.
fn only_self_derived(store: &Store, sides: [&Theory; 2], mut known: FxHashSet<Signature>) -> Vec<Signature> {
    let rules = sides.into_iter().flat_map(Theory::formulas).map(|(_, statement)| {
        let premises = store.uncurry(statement).0.into_iter().filter_map(|part| store.predicate(part));
        (premises.filter(|premise| !store.is_made_up(premise.name)).collect_vec(), heads_of(store, statement))
    });
    let (mut rules, mut found) = (rules.collect_vec(), Vec::new());
    for _ in 0..tuning::DERIVATION_ROUNDS {
        let count = rules.len();
        rules.retain(|(premises, heads)| {
            let fires = premises.iter().all(|premise| known.contains(premise));
            known.extend(heads.iter().filter(|_| fires));
            !fires
        });
        if rules.len() < count {
            continue;
        }
        let input = rules.iter().find_map(|(premises, heads)| {
            let lacked = premises.iter().filter(|premise| !known.contains(premise)).dedup().exactly_one().ok()?;
            heads.contains(lacked).then_some(*lacked)
        });
        let Some(input) = input else { break };
        known.insert(input);
        found.push(input);
    }
    found
}

/// The constants that stand where numbers do in the sides, and to which neither these nor the `others` give a value.
pub fn constants_without_value(store: &mut Store, sides: [&Theory; 2], others: &[&Theory]) -> Result<Vec<Symbol>> {
    let mut found = Vec::new();
    for side in sides {
        let evaluator = Evaluator::new(store, &side.constants())?;
        let statements = side.formulas().map(|(_, statement)| evaluator.formula(store, statement)).collect_vec();
        let atoms = store.atom_terms(&store.atoms(&statements));
        let symbols: FxHashSet<_> = atoms.into_iter().flat_map(|atom| store.arguments(atom)).collect();
        let parameters = side.parts().flatten().unique().flat_map(|part| store.arguments(part)).collect_vec();
        for statement in statements.iter().copied().filter(|&statement| store.flags(statement) != Flags::NONE) {
            let Numbers { operands, ordered } = Numbers::of(store, statement);
            // Symbols have an order too.
            let numbers = operands.into_iter().chain(ordered.into_iter().filter(|(_, term)| !symbols.contains(term)));
            found.extend(numbers.filter(|(_, term)| !parameters.contains(&term)).map(|(name, _)| name));
        }
    }
    found.retain(|&name| !sides.iter().chain(others).any(|theory| theory.defines(name)));
    Ok(found.into_iter().unique().collect())
}

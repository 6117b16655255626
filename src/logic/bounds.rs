//! Bounds as ranges. clingo 5.6 takes `1 < X, X < 4` as one; older grounders need `X = 2..3`.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::{Binary, Flags, Formula, FormulaId, Ranges, Relation, Store, Term, TermId, Variables};

/// The longest chain of comparisons through which a bound is passed on.
const ROUNDS: usize = 16;

/// A guard `X = a..b` for each variable that the conjunction leaves without a range, but has between fixed bounds.
pub fn intervals_from_bounds(store: &mut Store, conjuncts: &[FormulaId], given: &Variables) -> Vec<FormulaId> {
    if !conjuncts.iter().any(|&part| store.has(part, Flags::COMPARISON) && store.has(part, Flags::VARIABLE)) {
        return Vec::new();
    }
    let mut bound = given.clone();
    Ranges::clingo(store).bind_all(conjuncts, &mut bound);
    // Each is `low + gap <= high`.
    let orders = conjuncts.iter().flat_map(|&part| store.conjuncts(part)).filter_map(|part| match store.kind(part) {
        Formula::Compare(Relation::Less, low, high) | Formula::Compare(Relation::Greater, high, low) => {
            Some((low, high, 1))
        }
        Formula::Compare(Relation::AtMost, low, high) | Formula::Compare(Relation::AtLeast, high, low) => {
            Some((low, high, 0))
        }
        _ => None,
    });
    let orders = orders.collect_vec();
    let lows = ends(store, Binary::Add, &orders);
    let highs = ends(store, Binary::Subtract, &orders.iter().map(|&(low, high, gap)| (high, low, gap)).collect_vec());
    let open = orders.iter().flat_map(|&(low, high, _)| [low, high]).unique().filter(|term| !bound.contains(term));
    let guards = open.filter_map(|variable| {
        let interval = store.add_term(Term::Interval, &[*lows.get(&variable)?, *highs.get(&variable)?]);
        Some(store.compare(Relation::Equal, variable, interval))
    });
    guards.collect()
}

/// For each variable, a fixed term that some steps lead to it from.
fn ends(store: &mut Store, direction: Binary, steps: &[(TermId, TermId, i32)]) -> FxHashMap<TermId, TermId> {
    let mut ends = FxHashMap::default();
    for &(from, to, gap) in std::iter::repeat_n(steps, steps.len().min(ROUNDS)).flatten() {
        let is_fixed = !store.term_has(from, Flags::VARIABLE | Flags::ANONYMOUS | Flags::POOL | Flags::INTERVAL);
        let end = if is_fixed { Some(from) } else { ends.get(&from).copied() };
        if let Some(end) = end.filter(|_| store.as_variable(to).is_some() && !ends.contains_key(&to)) {
            let one = store.integer(1);
            ends.insert(to, if gap == 1 { store.operation(direction, end, one) } else { end });
        }
    }
    ends
}

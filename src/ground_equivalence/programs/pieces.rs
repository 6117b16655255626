//! Takes a deep statement apart into implications, much as its rules do. Their conjunction has its models.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::ground_equivalence::Hints;
use crate::logic::{Formula, FormulaId, Store};
use crate::stack::deep;
use crate::tuning;

/// The statements, with each `&` in a head apart and the antecedents above it as its body. Bodies share their beginnings.
/// A side of an equivalence is needed whole in a body, so it comes apart only where the hints say that the rules have it so.
pub fn pieces(store: &mut Store, statements: &[FormulaId], hints: &[Hints; 2]) -> Vec<FormulaId> {
    let (mut pieces, mut flat) = (Vec::new(), FxHashMap::default());
    let split = hints.iter().flat_map(|hints| &hints.split_directions);
    let split: FxHashSet<_> = split.map(|&direction| flattened(store, direction, &mut flat)).collect();
    for &statement in statements {
        if store.depth(statement) <= tuning::RULE_DEPTH && store.kind(statement) != Formula::And {
            // Of a rule that derives nothing only the world there matters.
            pieces.push(if store.positive_atoms(statement).is_empty() { store.not_not(statement) } else { statement });
            continue;
        }
        // A head that is shared may be reached in very many ways.
        let mut allowance = 4 * size(store, statement);
        let mut pending = vec![(FormulaId::TRUE, flattened(store, statement, &mut flat), false)];
        while let Some((mut body, rest, is_final)) = pending.pop() {
            let (mut antecedents, head) = match store.node(rest) {
                (Formula::Implies, &[antecedent, consequent]) if is_final => (store.conjuncts(antecedent), consequent),
                _ => store.uncurry(rest),
            };
            antecedents.insert(0, body);
            allowance = allowance.saturating_sub(antecedents.len());
            body = store.and(&antecedents);
            match store.node(head) {
                (Formula::And, heads) if allowance > 0 && !is_final => {
                    let directions = store.directions(heads);
                    let is_final = |head| directions.contains(&head) && !split.contains(&head);
                    pending.extend(heads.iter().rev().map(|&head| (body, head, is_final(head))))
                }
                _ => pieces.push(store.implies(body, head)),
            }
        }
    }
    pieces
}

pub fn size(store: &Store, formula: FormulaId) -> usize {
    let mut size = 0;
    store.walk(formula, |_| {
        size += 1;
        true
    });
    size
}

/// The formula without `&` directly under `&`, or `|` under `|`.
fn flattened(store: &mut Store, formula: FormulaId, done: &mut FxHashMap<FormulaId, FormulaId>) -> FormulaId {
    let (kind, parts) = match store.node(formula) {
        _ if let Some(&known) = done.get(&formula) => return known,
        (Formula::And, _) => (Formula::And, store.conjuncts(formula)),
        (Formula::Or, _) => (Formula::Or, store.disjuncts(formula)),
        (kind @ (Formula::Implies | Formula::Not), parts) => (kind, parts.to_vec()),
        _ => return formula,
    };
    let parts = deep(|| parts.into_iter().map(|part| flattened(store, part, done)).collect_vec());
    let flat = match kind {
        Formula::And | Formula::Or => store.junction(kind == Formula::And, &parts),
        _ => store.add(kind, &parts),
    };
    *done.entry(formula).or_insert(flat)
}

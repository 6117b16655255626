//! Compares a few answer sets of the sides in one context.

use super::runs::Auditor;
use crate::equivalence::outcome::{Context, Witness};
use crate::equivalence::session::Session;
use crate::ground_equivalence::{Costs, Side};
use crate::logic::Store;

pub enum Sampled {
    /// No input could be tried.
    Nothing,
    Agreement,
    Difference(Witness),
}

/// Looks for a few answer sets of each side in the other.
pub fn difference(store: &mut Store, session: &Session, auditor: &Auditor, context: Context) -> Sampled {
    if auditor.is_admissible(store, &context) != Some(true) {
        return Sampled::Nothing;
    }
    let Some(left) = auditor.answers(store, 0, &context, None) else { return Sampled::Nothing };
    let Some(right) = auditor.answers(store, 1, &context, None) else { return Sampled::Nothing };
    let (answers, mut sampled) = ([left, right], Sampled::Agreement);
    for &only_in in &[Side::Left, Side::Right][..if session.problem.inclusion { 1 } else { 2 }] {
        let [ours, theirs] = only_in.first(&answers);
        for answer in ours.found.iter().filter(|answer| !theirs.found.contains(answer)).take(2) {
            match auditor.has(store, 1 - only_in.number(), &context, answer, Some(theirs)) {
                Some(true) => {}
                Some(false) => {
                    let sums = if auditor.costs == Costs::Equal { &answer.sums } else { &ours.least };
                    let (answer_set, sums) = (store.as_shown(answer.outputs.clone()), sums.clone());
                    return Sampled::Difference(Witness {
                        context,
                        answer_set,
                        only_in,
                        under_negation: false,
                        is_only_in_theory_atoms: false,
                        sums,
                    });
                }
                None => sampled = Sampled::Nothing,
            }
        }
    }
    sampled
}

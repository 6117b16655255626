//! Whether a sentence may force an atom on a value that a search does not offer to a specification.
//!
//! It is offered the constants, the arguments of the inputs and those of the other side's outputs.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::logic::{Formula, FormulaId, Quantifier, Relation, Signature, Store, TermId};
use crate::stack::deep;

pub struct ForcedValues<'a> {
    pub store: &'a Store,
    pub inputs: &'a [Signature],
    /// The predicates whose atoms the specification chooses.
    pub chosen: &'a [Signature],
}

impl ForcedValues<'_> {
    /// An argument of a chosen atom that the core sentence may need beyond those values, as in `d(X) -> p(X+1)`.
    pub fn unoffered(&self, sentence: FormulaId) -> Option<TermId> {
        let (mut pending, mut seen) = (vec![(sentence, true, Vec::new())], FxHashSet::default());
        while let Some((node, holds, offered)) = pending.pop() {
            if !seen.insert((node, holds, offered.clone())) {
                continue;
            }
            let given = |conditions: &[(FormulaId, bool)], predicates: &[&[Signature]]| {
                let more = conditions
                    .iter()
                    .flat_map(|&(part, holds)| self.offered_if(part, holds, predicates, &mut FxHashMap::default()));
                let mut all: Vec<_> = offered.iter().copied().chain(more).collect();
                all.sort_unstable();
                all.dedup();
                all
            };
            let (kind, parts) = self.store.node(node);
            let claims: Vec<_> = match (kind, parts) {
                (Formula::Atom(atom), _) if holds && self.is_among(node, &[self.chosen]) => {
                    let is_offered = |term: &&TermId| self.store.is_value(**term) || offered.contains(term);
                    if let Some(&term) = self.store.arguments(atom).iter().find(|term| !is_offered(term)) {
                        return Some(term);
                    }
                    continue;
                }
                (Formula::Iff | Formula::StrongIff, &[first, second]) => {
                    for (value, [known, claimed]) in
                        itertools::iproduct!([true, false], [[first, second], [second, first]])
                    {
                        pending.push((claimed, value == holds, given(&[(known, value)], &[self.inputs, self.chosen])));
                    }
                    continue;
                }
                (Formula::Not | Formula::Neg, &[inner]) => vec![(inner, !holds)],
                (Formula::Implies, &[antecedent, consequent]) => vec![(antecedent, !holds), (consequent, holds)],
                _ => parts.iter().map(|&part| (part, holds)).collect(),
            };
            // One of some alternatives is needed only if the others fail, and an atom that has been chosen has offered values.
            let are_alternatives = matches!(kind, Formula::Or | Formula::Implies) == holds && claims.len() > 1;
            let offered = if are_alternatives {
                given(
                    &claims.iter().map(|&(part, holds)| (part, !holds)).collect::<Vec<_>>(),
                    &[self.inputs, self.chosen],
                )
            } else {
                given(&claims, &[self.inputs])
            };
            pending.extend(claims.into_iter().map(|(part, holds)| (part, holds, offered.clone())));
        }
        None
    }

    fn is_among(&self, atom: FormulaId, predicates: &[&[Signature]]) -> bool {
        self.store.predicate(atom).is_some_and(|predicate| predicates.iter().any(|some| some.contains(&predicate)))
    }

    /// The terms that have offered values if the formula has this truth value, and atoms of the `predicates` have only such.
    fn offered_if(
        &self,
        formula: FormulaId,
        holds: bool,
        predicates: &[&[Signature]],
        known: &mut FxHashMap<(FormulaId, bool), Vec<TermId>>,
    ) -> Vec<TermId> {
        self.store.budget.check();
        let (kind, parts) = self.store.node(formula);
        let mut of = |part, holds| {
            if !known.contains_key(&(part, holds)) {
                let terms = deep(|| self.offered_if(part, holds, predicates, known));
                known.insert((part, holds), terms);
            }
            known[&(part, holds)].clone()
        };
        let each: Vec<_> = match (kind, parts) {
            (Formula::Atom(atom), _) if holds && self.is_among(formula, predicates) => {
                return self.store.arguments(atom).to_vec();
            }
            (Formula::Compare(Relation::Equal, left, right), _) if holds => {
                let is_fixed = self.store.is_value(left) || self.store.is_value(right);
                return if is_fixed { vec![left, right] } else { Vec::new() };
            }
            (Formula::Not, &[inner]) => return of(inner, !holds),
            (Formula::Quantifier { quantifier, .. }, &[body]) if (quantifier == Quantifier::Exists) == holds => {
                return of(body, holds);
            }
            (Formula::Implies, &[antecedent, consequent]) => vec![of(antecedent, !holds), of(consequent, holds)],
            (Formula::And | Formula::Or, _) => parts.iter().map(|&part| of(part, holds)).collect(),
            _ => return Vec::new(),
        };
        if (kind == Formula::And) == holds {
            return each.into_iter().flatten().unique().collect();
        }
        let common = each.first().into_iter().flatten().filter(|term| each.iter().all(|terms| terms.contains(term)));
        common.copied().collect()
    }
}

//! Recognises the subformula of the source that a new atom stands for.
//!
//! The two then have the same gates, so a long chain of definitions is proved link by link and not in one search.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::backend::Solvers;
use crate::backend::sat::Circuit;
use crate::compare::definitions::Reduced;
use crate::logic::{FormulaId, Store};
use crate::solve::Valuation;

/// The most nodes that are looked at around one definition, and the most that are put to the solver.
const NEARBY: usize = 256;
const TRIED: usize = 8;

impl Reduced {
    /// Replaces definitions by equivalent subformulas of `source`, where a look nearby finds them.
    pub fn match_with(&mut self, store: &Store, solvers: &Solvers, source: &Reduced) {
        let is_disjunctive = self.definitions.values().flatten().any(|&(_, rest)| rest != FormulaId::FALSE);
        if !is_disjunctive || !source.definitions.is_empty() {
            return;
        }
        let (mut parents, mut seen): (FxHashMap<_, Vec<_>>, _) = (FxHashMap::default(), FxHashSet::default());
        // Shallow statements are settled by a truth table anyway.
        for &statement in source.statements.iter().filter(|&&statement| store.depth(statement) > 3) {
            store.walk(statement, |node| {
                let is_new = seen.insert(node);
                store
                    .parts(node)
                    .iter()
                    .filter(|_| is_new)
                    .for_each(|&part| parents.entry(part).or_default().push(node));
                is_new
            });
        }
        let mut matched = FxHashMap::default();
        for &atom in &self.order {
            let Some(cut) = self.cut(store, atom, &matched) else { continue };
            // The nodes of the source that are built from the cut alone, the highest last.
            let (mut within, mut next) = (cut.clone(), 0);
            while let Some(node) = within.get(next).filter(|_| next < NEARBY) {
                for &parent in parents.get(node).into_iter().flatten().take(NEARBY) {
                    if !within.contains(&parent) && store.parts(parent).iter().all(|part| within.contains(part)) {
                        within.push(parent);
                    }
                }
                next += 1;
            }
            if let Some(&node) = within[cut.len()..]
                .iter()
                .rev()
                .take(TRIED)
                .find(|&&node| self.are_equivalent(store, solvers, atom, node, &cut))
            {
                matched.insert(atom, node);
                self.definitions.insert(atom, vec![(node, FormulaId::FALSE)]);
            }
        }
    }

    /// The atoms and matched subformulas that a definition rests on, unless they are many.
    fn cut(&self, store: &Store, atom: FormulaId, matched: &FxHashMap<FormulaId, FormulaId>) -> Option<Vec<FormulaId>> {
        let (mut cut, mut pending) = (Vec::new(), vec![atom]);
        for _ in 0..NEARBY {
            let Some(next) = pending.pop() else { return Some(cut.into_iter().unique().collect()) };
            match (matched.get(&next), self.definitions.get(&next)) {
                (Some(&node), _) => cut.push(node),
                (_, Some(rules)) => pending.extend(rules.iter().flat_map(|&(body, rest)| [body, rest])),
                _ if store.as_atom(next).is_some() => cut.push(next),
                _ => pending.extend(store.parts(next)),
            }
        }
        None
    }

    fn are_equivalent(
        &self,
        store: &Store,
        solvers: &Solvers,
        atom: FormulaId,
        node: FormulaId,
        cut: &[FormulaId],
    ) -> bool {
        let mut circuit = Circuit::default();
        let mut valuation =
            Valuation::new(store, cut.iter().map(|&leaf| (leaf, circuit.worlds()))).defining(&self.definitions);
        let [own, other] = [atom, node].map(|formula| valuation.of(&mut circuit, formula));
        let agree = [circuit.iff(own.here, other.here), circuit.iff(own.there, other.there)];
        let agree = circuit.and(agree);
        !solvers.sat().is_satisfiable(&circuit, &[!agree])
    }
}

//! What a compiler says of the new atoms in a ground theory. Each hint is proved before it is used, so a wrong one can
//! only cost time.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::emit::Derivation;
use crate::ground::Expander;
use crate::logic::{FormulaId, Store, Symbol, strong_components};

/// Some rules are to make an atom stand for a formula.
#[derive(Clone)]
pub struct Hint {
    pub atom: FormulaId,
    pub meaning: FormulaId,
    pub rules: Vec<FormulaId>,
}

#[derive(Clone, Default)]
pub struct Hints {
    pub atoms: Vec<Hint>,
    /// The directions of the other side's equivalences whose consequents the rules have taken apart.
    pub split_directions: Vec<FormulaId>,
}

impl Hints {
    /// The hints for the source's `statements` with these numbers, and for their expanded `rules`. Each rule comes with
    /// the predicate that it defines.
    pub fn new(
        expander: &mut Expander,
        derivation: &Derivation,
        statements: &[usize],
        rules: &[(FormulaId, Option<Symbol>)],
    ) -> Hints {
        let directions = statements.iter().filter_map(|statement| derivation.split_directions.get(statement)).flatten();
        let split_directions = directions.filter_map(|&direction| expander.part(direction)).collect();
        let mut hints = Hints { atoms: Vec::new(), split_directions };
        if derivation.meanings.is_empty() {
            return hints;
        }
        let mut defining = rules.iter().filter_map(|&(rule, defined)| Some((defined?, rule))).into_group_map();
        let (mut pending, mut seen) = (rules.iter().rev().map(|&(rule, _)| rule).collect_vec(), FxHashSet::default());
        while let Some(formula) = pending.pop() {
            for predicate in expander.store.predicates(formula) {
                if let Some(meaning) = derivation.meanings.get(&predicate.name)
                    && seen.insert(predicate.name)
                    && let Some((atom, meaning)) = expander.part(meaning.atom).zip(expander.part(meaning.formula))
                {
                    hints.atoms.push(Hint {
                        atom,
                        meaning,
                        rules: defining.remove(&predicate.name).unwrap_or_default(),
                    });
                    pending.push(meaning);
                }
            }
        }
        hints
    }

    /// The hints about hidden atoms, in groups whose rules have each other's atoms. A group comes after those that it
    /// rests on, and within it a hint comes after those whose atoms its meaning has.
    pub fn groups(&self, store: &Store, is_hidden: impl Fn(FormulaId) -> bool) -> Vec<Vec<&Hint>> {
        let hints = self.atoms.iter().filter(|hint| store.as_atom(hint.atom).is_some() && is_hidden(hint.atom));
        let hints = hints.unique_by(|hint| hint.atom).collect_vec();
        let numbers: FxHashMap<_, _> = hints.iter().zip(0..).map(|(hint, number)| (hint.atom, number)).collect();
        let mut edges = [Vec::new(), Vec::new()];
        for (number, hint) in hints.iter().enumerate() {
            for (edges, formulas) in edges.iter_mut().zip([&[hint.meaning][..], &hint.rules]) {
                edges.extend(store.atoms(formulas).iter().filter_map(|atom| Some((number, *numbers.get(atom)?))));
            }
        }
        let mut ranks = vec![0; hints.len()];
        for (rank, number) in strong_components(hints.len(), edges[0].iter().copied()).concat().into_iter().enumerate()
        {
            ranks[number] = rank;
        }
        let groups = strong_components(hints.len(), edges.concat()).into_iter();
        groups.map(|group| group.into_iter().sorted_by_key(|&at| ranks[at]).map(|at| hints[at]).collect()).collect()
    }
}

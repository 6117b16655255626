//! Proves that some rules make a group of hidden atoms stand for what their hints say.
//!
//! The rules must hold when each atom has the value of its meaning, and must force at least that value. An atom that other
//! statements can derive must have no greater value either. For the rest, the converse changes no answer set (Ferraris's
//! completion lemma). The meanings may then replace the atoms, and the rules go.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::forced::{consistent_worlds, sides};
use super::hints::Hint;
use crate::backend::Solvers;
use crate::backend::sat::{Circuit, Gate};
use crate::logic::{FormulaId, Store};
use crate::solve::{Definitions, Valuation, Worlds};
use crate::tuning;

pub struct Claim<'a> {
    pub group: &'a [&'a Hint],
    pub rules: Vec<FormulaId>,
    /// The atoms of the group that statements other than the rules can derive.
    pub derived_elsewhere: FxHashSet<FormulaId>,
}

/// What else the theory says of the atoms in a claim.
pub struct Known<'a> {
    /// None of them has an atom of the group.
    pub definitions: &'a Definitions,
    pub is_public: &'a dyn Fn(FormulaId) -> bool,
    /// The public atoms that have one value in both worlds.
    pub chosen: &'a FxHashSet<FormulaId>,
}

impl Claim<'_> {
    pub fn holds(&self, store: &Store, solvers: &Solvers, known: &Known) -> bool {
        if !self.is_well_founded(store) || !self.is_completable(store) {
            return false;
        }
        let mut opaque = store.atoms(&self.group.iter().map(|hint| hint.meaning).collect_vec());
        let mut opened = FxHashSet::default();
        for _ in 0..tuning::HINT_LEVELS {
            if self.holds_over(store, solvers, known, &opaque) {
                return true;
            }
            let cases = opaque.iter().filter_map(|atom| known.definitions.get(atom)).flatten();
            let below = store.atoms(&cases.flat_map(|&(body, rest)| [body, rest]).collect_vec());
            if below.is_empty() {
                break;
            }
            opened.extend(opaque);
            opaque = below.into_iter().filter(|atom| !opened.contains(atom)).collect();
        }
        false
    }

    /// Whether each meaning has, of the group's atoms, only earlier ones.
    fn is_well_founded(&self, store: &Store) -> bool {
        let mut later: FxHashSet<_> = self.group.iter().map(|hint| hint.atom).collect();
        self.group.iter().all(|hint| {
            store.atoms(&[hint.meaning]).iter().all(|atom| !later.contains(atom)) && later.remove(&hint.atom)
        })
    }

    /// Whether the rules that derive an atom without a converse have such atoms only as plain literals. `q :- not not q.`
    /// holds whatever `q` stands for, and yet adds answer sets.
    fn is_completable(&self, store: &Store) -> bool {
        let atoms = self.group.iter().map(|hint| hint.atom);
        let open: FxHashSet<_> = atoms.filter(|atom| !self.derived_elsewhere.contains(atom)).collect();
        let is_plain = |literal: FormulaId| {
            store.as_atom(literal).is_some() || store.atoms(&[literal]).iter().all(|atom| !open.contains(atom))
        };
        self.rules.iter().all(|&rule| {
            let (body, head) = sides(store, rule);
            store.positive_atoms(rule).iter().all(|atom| !open.contains(atom))
                || store.conjuncts(body).into_iter().chain(store.disjuncts(head)).all(is_plain)
        })
    }

    /// Whether the claim holds for all values of the `opaque` atoms and of those without a definition.
    fn holds_over(&self, store: &Store, solvers: &Solvers, known: &Known, opaque: &[FormulaId]) -> bool {
        let opaque: FxHashSet<_> = opaque.iter().copied().collect();
        let (mut free, mut unfolded, mut seen) = (Vec::new(), Definitions::default(), FxHashSet::default());
        let formulas = self.group.iter().flat_map(|hint| [hint.atom, hint.meaning]).chain(self.rules.iter().copied());
        let mut pending = store.atoms(&formulas.collect_vec());
        while let Some(atom) = pending.pop() {
            match known.definitions.get(&atom) {
                _ if !seen.insert(atom) => {}
                Some(cases) if !opaque.contains(&atom) => {
                    pending.extend(store.atoms(&cases.iter().flat_map(|&(body, rest)| [body, rest]).collect_vec()));
                    unfolded.insert(atom, cases.clone());
                }
                _ => free.push(atom),
            }
        }
        let mut circuit = solvers.circuit();
        let mut worlds = consistent_worlds(store, &mut circuit, &free, known.is_public);
        let mut premises = Vec::new();
        for (_, value) in worlds.iter_mut().filter(|(atom, _)| known.chosen.contains(atom)) {
            premises.push(circuit.implies(value.there, value.here));
        }

        let mut actual = Valuation::new(store, worlds.iter().copied()).defining(&unfolded);
        let mut meant = Valuation::new(store, worlds).defining(&unfolded);
        let mut deviations = Vec::new();
        for hint in self.group {
            let (value, meaning) = (actual.of(&mut circuit, hint.atom), meant.of(&mut circuit, hint.meaning));
            meant.set(hint.atom, meaning);
            deviations.push(exceeds(&mut circuit, meaning, value));
            if self.derived_elsewhere.contains(&hint.atom) {
                deviations.push(exceeds(&mut circuit, value, meaning));
            }
        }
        let [hold, hold_as_meant] =
            [actual, meant].map(|mut valuation| valuation.of_all(&mut circuit, &self.rules).here);
        let deviates = circuit.or(deviations);
        let are_too_lax = circuit.and([hold, deviates]);
        premises.push(circuit.or([are_too_lax, !hold_as_meant]));
        solvers.small_sat().refutes(&circuit, &premises)
    }
}

/// In some world the first value holds, and the second does not.
fn exceeds(circuit: &mut Circuit, first: Worlds, second: Worlds) -> Gate {
    !circuit.subset(&[first.here, first.there], &[second.here, second.there])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::backend::Scripts;
    use crate::load::for_tests::theory;
    use crate::log::Log;

    /// Whether the rules make `n` stand for `a & b`.
    fn holds(rules: &str, is_derived_elsewhere: bool) -> bool {
        let (store, log) = (&mut Store::default(), &Log::silent());
        let formulas =
            theory(store, &format!("n. a & b. {rules}")).formulas().map(|(_, formula)| formula).collect_vec();
        let hint = Hint { atom: formulas[0], meaning: formulas[1], rules: formulas[2..].to_vec() };
        let derived_elsewhere = FxHashSet::from_iter(is_derived_elsewhere.then_some(hint.atom));
        let claim = Claim { group: &[&hint], rules: hint.rules.clone(), derived_elsewhere };
        let known = Known { definitions: &Definitions::default(), is_public: &|_| true, chosen: &FxHashSet::default() };
        claim.holds(store, &Solvers::new(Default::default(), Scripts::Refused, None, log), &known)
    }

    #[test]
    fn each_condition_refuses_some_rules() {
        assert!(holds("n :- a, b.", false));
        assert!(holds("n :- a, b. a :- n. b :- n.", true));
        assert!(!holds("n :- a.", false), "the rule fails where the atom is as meant");
        assert!(!holds("n :- a, b, c.", false), "the value is not forced");
        assert!(!holds("n :- a, b. a :- n.", true), "the converse is not whole");
        assert!(!holds("n :- a, b. n :- not not n, a, b. n | not n :- a, b.", false), "the atom supports itself");
    }
}

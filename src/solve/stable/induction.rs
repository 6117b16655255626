//! Proofs by induction over recursive rules, each of which stands for exponentially many loop formulas.
//!
//! Whatever gates are chosen for the world here, a founded set that is closed under its rules there is the whole set.
//! So every lemma is sound, and the choice only decides whether it helps.

use itertools::Itertools;

use super::search::{Lemma, Search};
use crate::backend::sat::Gate;

impl Search<'_> {
    /// Notes, for each watched set of an instance: if its rules preserve `property`, all its true atoms have it.
    pub(super) fn induce(&mut self, index: usize, property: &[Gate]) {
        let (instance, circuit, mut lemmas) = (&mut self.instances[index], &mut self.circuit, Vec::new());
        for (_, set) in self.watched.iter().filter(|watch| watch.0 == index) {
            let here = set.iter().map(|&atom| circuit.and([instance.gates[atom], property[atom]])).collect_vec();
            let there = set.iter().map(|&atom| instance.gates[atom]).collect_vec();
            if here != there {
                let steps = instance
                    .rules_of(set)
                    .into_iter()
                    .map(|rule| instance.violated(circuit, rule, set, &here))
                    .collect_vec();
                let claims = there.iter().zip(&here).map(|(&there, &here)| circuit.implies(there, here)).collect();
                lemmas.push(Lemma { steps, claims });
            }
        }
        self.lemmas.push(lemmas);
    }

    /// States the lemmas. If `eagerly`, it proves their steps one by one, which is far quicker than leaving them to one
    /// search. Once a property turns out not to be preserved, its other lemmas stay conditional.
    pub fn prove_lemmas(&mut self, eagerly: bool) {
        for lemmas in std::mem::take(&mut self.lemmas) {
            // Some properties hold without induction, and the atoms are far fewer than the steps.
            let (mut is_direct, mut is_preserved) = (eagerly, eagerly);
            for Lemma { steps, claims } in lemmas {
                // A step's body gets no clauses of its own, which each later step would have to propagate through.
                let parts = |gate| self.circuit.conjuncts(gate).into_iter().flat_map(|own| self.circuit.conjuncts(own));
                let mut is_refuted = |gate| self.solver.refutes(&self.circuit, &parts(gate).collect_vec());
                is_direct = is_direct && claims.iter().all(|&claim| is_refuted(!claim));
                is_preserved = is_direct || (is_preserved && steps.iter().all(|&step| is_refuted(step)));
                let claim = self.circuit.and(claims);
                if is_preserved { self.assert(claim) } else { self.add_clause(&[&steps[..], &[claim]].concat()) }
            }
        }
    }

    /// A candidate invariant, found backwards from the heads. For each atom: no rule that uses it fails, when a head counts only if it has the property in turn.
    /// The atoms with a `seed` have that as their property. Within a loop, rules count only if `recursive`.
    pub(super) fn invariant(&mut self, index: usize, seeds: &[Option<Gate>], recursive: bool) -> Vec<Gate> {
        let (instance, circuit) = (&mut self.instances[index], &mut self.circuit);
        let program = instance.program;
        let mut users = vec![Vec::new(); program.atoms.len()];
        for (number, rule) in program.rules.iter().enumerate() {
            rule.positive.iter().for_each(|&atom| users[atom as usize].push(number));
        }
        let mut property = vec![Gate::TRUE; program.atoms.len()];
        for set in program.loops().into_iter().rev() {
            let mut found = Vec::new();
            for &atom in &set {
                let mut failures = Vec::new();
                for rule in users[atom].iter().filter(|_| seeds[atom].is_none()).map(|&rule| &program.rules[rule]) {
                    if recursive || !rule.head.iter().any(|head| set.binary_search(head).is_ok()) {
                        let heads = rule
                            .head
                            .iter()
                            .map(|&head| !circuit.and([instance.gates[head], property[head]]))
                            .collect_vec();
                        let body = instance.there(circuit, rule.body);
                        failures.push(circuit.and(heads.into_iter().chain([body])));
                    }
                }
                found.push(seeds[atom].unwrap_or_else(|| !circuit.or(failures)));
            }
            set.iter().zip(found).for_each(|(&atom, gate)| property[atom] = gate);
        }
        property
    }

    /// The lemmas that tend to settle whether an answer set of `left` is one of `right`.
    /// `founded` says, for each atom of `right`, that it is not in the unfounded set that was guessed.
    pub fn add_inductions(&mut self, left: usize, right: usize, is_shared: &[bool], founded: &[Gate]) {
        if self.watched.is_empty() {
            return;
        }
        let [ours, theirs] = [left, right].map(|index| self.instances[index].program);
        let twin = |atom: usize| theirs.numbers.get(&ours.atoms[atom]).copied();
        let seeded = |property: &[Gate]| {
            (0..ours.atoms.len())
                .map(|atom| twin(atom).filter(|&twin| is_shared[twin]).map(|twin| property[twin]))
                .collect_vec()
        };
        let obeys = self.invariant(right, &vec![None; theirs.atoms.len()], true);
        for seeds in [seeded(founded), seeded(&obeys)] {
            let property = self.invariant(left, &seeds, false);
            self.induce(left, &property);
        }
        let property =
            self.invariant(right, &is_shared.iter().map(|shared| shared.then_some(Gate::TRUE)).collect_vec(), false);
        self.induce(right, &property);
        // Private atoms of the same name often mean the same.
        for (index, other) in [(left, right), (right, left)] {
            let (atoms, other) = (&self.instances[index].program.atoms, &self.instances[other]);
            let property = atoms
                .iter()
                .map(|atom| other.program.numbers.get(atom).map_or(Gate::TRUE, |&twin| other.gates[twin]))
                .collect_vec();
            self.induce(index, &property);
        }
    }
}

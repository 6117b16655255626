//! Finds the atoms of a model that only support each other.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::instance::monotone;
use super::search::Search;
use crate::backend::sat::{Circuit, Gate};
use crate::fault::Result;
use crate::logic::strong_components;

impl Search<'_> {
    /// Loops within a watched set, at least one of which is unfounded in the last model. None if it is founded.
    pub(super) fn unfounded(&mut self, watch: usize) -> Result<Vec<Vec<usize>>> {
        let (index, atoms) = &self.watched[watch];
        let (instance, circuit, solver) = (&mut self.instances[*index], &mut self.circuit, &mut self.solver);
        let (store, program) = (instance.store, instance.program);
        let set = atoms.iter().copied().filter(|&atom| solver.value(circuit, instance.gates[atom])).collect_vec();
        let place = |atom: usize| set.binary_search(&atom).ok();
        // The rules that apply, and whose true head atoms are all in the set; with the places of those.
        let mut rules = Vec::new();
        for rule in instance.rules_of(&set).into_iter().map(|rule| &program.rules[rule]) {
            let body = instance.there(circuit, rule.body);
            let heads: Option<Vec<_>> = rule
                .head
                .iter()
                .filter(|&&atom| solver.value(circuit, instance.gates[atom]))
                .map(|&atom| place(atom))
                .collect();
            rules.extend(heads.filter(|_| solver.value(circuit, body)).map(|heads| (rule, heads)));
        }
        let mut scratch = self.solvers.circuit();
        let mut body_here = |scratch: &mut Circuit, body, here: &[Gate]| {
            monotone(
                store,
                scratch,
                body,
                &mut |_, leaf| match program.numbers.get(&leaf).and_then(|&atom| place(atom)) {
                    Some(place) => here[place],
                    None => {
                        let gate = instance.there(circuit, leaf);
                        Gate::constant(solver.value(circuit, gate))
                    }
                },
            )
        };
        let uses = |index: usize| rules[index].0.positive.iter().filter_map(|&atom| place(atom as usize));
        let users: FxHashMap<_, _> = (0..rules.len())
            .flat_map(|rule| uses(rule).map(move |used| (used, rule)))
            .into_group_map()
            .into_iter()
            .collect();
        let (mut here, mut pending) = (vec![Gate::FALSE; set.len()], (0..rules.len()).collect_vec());
        while let Some(next) = pending.pop() {
            if let (rule, &[head]) = (rules[next].0, &rules[next].1[..])
                && here[head] == Gate::FALSE
                && body_here(&mut scratch, rule.body, &here) == Gate::TRUE
            {
                here[head] = Gate::TRUE;
                pending.extend(users.get(&head).into_iter().flatten());
            }
        }
        // With several true atoms in one head there is no least model, and a smaller one must be searched for.
        if here.contains(&Gate::FALSE) && rules.iter().any(|(_, heads)| heads.len() > 1) {
            let mut smaller = self.solvers.sat();
            here.iter_mut().filter(|gate| **gate == Gate::FALSE).for_each(|gate| *gate = scratch.input());
            for (rule, heads) in &rules {
                let body = body_here(&mut scratch, rule.body, &here);
                smaller.add_clause(&scratch, &heads.iter().map(|&head| here[head]).chain([!body]).collect_vec());
            }
            smaller.add_clause(&scratch, &here.iter().map(|&gate| !gate).collect_vec());
            if !smaller.solve(&scratch, &[])? {
                return Ok(Vec::new());
            }
            here = smaller.values(&scratch, &here).into_iter().map(Gate::constant).collect();
        }
        let is_out = |place: &usize| here[*place] == Gate::FALSE;
        let edges = rules.iter().enumerate().flat_map(|(rule, (_, heads))| {
            let node = set.len() + rule;
            heads
                .iter()
                .copied()
                .filter(is_out)
                .map(move |head| (head, node))
                .chain(uses(rule).filter(is_out).map(move |used| (node, used)))
        });
        let components =
            if here.contains(&Gate::FALSE) { strong_components(set.len() + rules.len(), edges) } else { Vec::new() };
        let loops = components.into_iter().map(|nodes| {
            nodes
                .into_iter()
                .filter(|node| *node < set.len() && is_out(node))
                .map(|node| set[node])
                .sorted()
                .collect_vec()
        });
        Ok(loops.filter(|atoms| atoms.len() > 1).collect())
    }
}

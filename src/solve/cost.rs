//! Optimisation: what an answer set costs, and how little it can.

use std::cmp::Reverse;

use itertools::Itertools;

use super::stable::{Program, Search};
use crate::backend::Solvers;
use crate::backend::sat::{Circuit, Gate};
use crate::fault::{Fault, Result};
use crate::ground::with_exclusions;
use crate::logic::{FormulaId, Relation, Store};
use crate::tuning;
use rustc_hash::FxHashSet;

/// A priority and the sum of the weights that have it, highest priority first. Sums of zero are left out.
pub type Sums = Vec<(i32, i64)>;

/// The tuples of the objectives: each has a priority and a weight, and counts if its gate holds.
#[derive(Clone, Default)]
pub struct Cost(Vec<(i32, i64, Gate)>);

impl Cost {
    /// The cost of the interpretation in which the atoms have these gates.
    pub fn of(store: &Store, atoms: &[FormulaId], gates: &[Gate]) -> Cost {
        let tuples = atoms.iter().zip(gates).filter_map(|(&atom, &gate)| {
            store.priority_and_weight(atom).map(|(priority, weight)| (priority, i64::from(weight), gate))
        });
        Cost(tuples.collect())
    }

    pub fn constant(sums: &[(i32, i64)]) -> Cost {
        Cost(sums.iter().map(|&(priority, sum)| (priority, sum, Gate::TRUE)).collect())
    }

    fn priorities(&self) -> Vec<i32> {
        self.0.iter().map(|tuple| tuple.0).sorted_by_key(|&priority| Reverse(priority)).dedup().collect()
    }

    fn at(&self, priority: i32) -> impl Iterator<Item = (i64, Gate)> {
        self.0.iter().filter(move |tuple| tuple.0 == priority).map(|&(_, weight, gate)| (weight, gate))
    }

    /// This cost stands in the relation to the other. The highest priority at which they differ decides.
    pub fn is(&self, circuit: &mut Circuit, relation: Relation, other: &Cost) -> Gate {
        let negated = self.0.iter().map(|&(priority, weight, gate)| (priority, -weight, gate));
        let gap = Cost(negated.chain(other.0.iter().copied()).collect());
        let (mut less, mut at_most) = (Gate::FALSE, Gate::TRUE);
        for priority in gap.priorities().into_iter().rev() {
            let [below, not_above] = [1, 0].map(|bound| circuit.sum_at_least(bound, gap.at(priority)));
            [less, at_most] = [less, at_most].map(|later| {
                let tied = circuit.and([not_above, later]);
                circuit.or([below, tied])
            });
        }
        match relation {
            Relation::Less => less,
            Relation::AtMost => at_most,
            Relation::Greater => !at_most,
            Relation::AtLeast => !less,
            Relation::Equal | Relation::Unequal => circuit.and([at_most, !less]).with_sign(relation == Relation::Equal),
        }
    }
}

impl Search<'_> {
    pub fn cost(&self, instance: usize) -> Cost {
        let instance = &self.instances[instance];
        Cost::of(self.store, &instance.program.atoms, &instance.gates)
    }

    fn sum(&mut self, cost: &Cost, priority: i32) -> i64 {
        cost.at(priority).filter(|&(_, gate)| self.value(gate)).map(|(weight, _)| weight).sum()
    }

    /// What the cost comes to in the last model.
    pub fn sums(&mut self, cost: &Cost) -> Sums {
        let sums = cost.priorities().into_iter().map(|priority| (priority, self.sum(cost, priority)));
        sums.filter(|&(_, sum)| sum != 0).collect()
    }

    /// Leaves only the models of the least cost, by cores and then bisection at each priority. Returns that cost, if there is a model.
    pub fn minimise(&mut self, cost: &Cost) -> Result<Option<Sums>> {
        if !self.solve(&[])? {
            return Ok(None);
        }
        let mut best = self.sums(cost);
        for priority in cost.priorities() {
            let at_most = |search: &mut Search, bound: i64| !search.circuit.sum_at_least(bound + 1, cost.at(priority));

            let (mut least, mut hopes) = (0, Vec::new());
            for (gate, weight) in
                cost.at(priority).map(|(weight, gate)| (gate, weight)).into_grouping_map().sum().into_iter().sorted()
            {
                least += weight.min(0);
                hopes.extend((weight != 0).then_some((gate.with_sign(weight < 0), weight.abs())));
            }
            // Of each set of tuples that cannot all be at their best, one costs at least the least of their weights.
            for _ in 0..tuning::CORES {
                if least >= sum_at(&best, priority) {
                    break;
                }
                if self.solve(&hopes.iter().map(|hope| hope.0).collect_vec())? {
                    best = if self.sum(cost, priority) < sum_at(&best, priority) { self.sums(cost) } else { best };
                    break;
                }
                let core: FxHashSet<_> = self.solver.core().into_iter().collect();
                if self.solve(&hopes.iter().map(|hope| hope.0).filter(|gate| core.contains(gate)).collect_vec())? {
                    break;
                }
                let Some(weight) = hopes.iter().filter(|hope| core.contains(&hope.0)).map(|hope| hope.1).min() else {
                    break;
                };
                least += weight;
                hopes.iter_mut().filter(|hope| core.contains(&hope.0)).for_each(|hope| hope.1 -= weight);
                hopes.retain(|hope| hope.1 > 0);
            }
            while least < sum_at(&best, priority) {
                let middle = least + (sum_at(&best, priority) - least) / 2;
                let is_within = at_most(self, middle);
                if self.solve(&[is_within])? { best = self.sums(cost) } else { least = middle + 1 }
            }
            let is_least = at_most(self, least);
            self.assert(is_least);
        }
        Ok(Some(best))
    }
}

/// The cost of the optimal answer sets, if there is any answer set.
pub fn optimum(store: &mut Store, solvers: &Solvers, statements: &[FormulaId]) -> Result<Option<Sums>> {
    let statements = with_exclusions(store, statements, &[]);
    let program = Program::new(store, &statements, &[], &[]);
    let mut search = Search::new(store, solvers);
    let instance = search.answer_set(&program, &[]);
    search.minimise(&search.cost(instance))
}

/// The sums, with a 0 for each other priority of the statements.
pub fn at_each_priority(store: &Store, statements: &[FormulaId], sums: &Sums) -> Vec<(i32, i64)> {
    let atoms = store.atoms(statements);
    let priorities = Cost::of(store, &atoms, &vec![Gate::TRUE; atoms.len()]).priorities().into_iter();
    priorities.map(|priority| (priority, sum_at(sums, priority))).collect()
}

fn sum_at(sums: &Sums, priority: i32) -> i64 {
    sums.iter().find(|sum| sum.0 == priority).map_or(0, |sum| sum.1)
}

/// Constraints under which no priority of the statements has more than its sum in the `optimum`.
pub fn only_optimal(store: &mut Store, statements: &[FormulaId], optimum: &Sums) -> Result<Vec<FormulaId>> {
    let atoms = store.atoms(statements).into_iter();
    let tuples =
        atoms.filter_map(|atom| store.priority_and_weight(atom).map(|(priority, weight)| (priority, (weight, atom))));
    let narrow = |number: i64| {
        let fault = || Fault::limit("the costs add up to more than 32 bits").help("scale the weights down");
        i32::try_from(number).map_err(|_| fault())
    };
    let mut constraints = Vec::new();
    for (priority, tuples) in tuples.into_group_map().into_iter().sorted() {
        let mut excess = sum_at(optimum, priority) + 1;
        let mut terms = Vec::new();
        for (weight, atom) in tuples.into_iter().filter(|tuple| tuple.0 != 0) {
            excess -= i64::from(weight.min(0));
            terms.push((narrow(i64::from(weight).abs())?, if weight > 0 { atom } else { store.not(atom) }));
        }
        if excess <= terms.iter().map(|term| i64::from(term.0)).sum() {
            let is_worse = store.at_least(narrow(excess)?, &terms);
            constraints.push(store.rule(&[is_worse], FormulaId::FALSE));
        }
    }
    Ok(constraints)
}

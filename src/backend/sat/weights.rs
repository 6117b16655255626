//! Circuits that compare a weighted sum with a bound.

use std::collections::{BTreeMap, VecDeque};

use itertools::Itertools;

use super::{Circuit, Gate};

/// A decision diagram propagates better than adders, and is used up to this many nodes for each term, or `SMALL`.
const NODES_PER_TERM: usize = 64;
const SMALL: usize = 50_000;

impl Circuit {
    /// The weights of the true gates sum to `bound` or more. Weights are positive.
    pub fn at_least(&mut self, mut bound: i64, terms: impl IntoIterator<Item = (i64, Gate)>) -> Gate {
        // A fixed order, so that the same sum on two sides of a comparison is the same circuit.
        let mut weights: BTreeMap<Gate, i64> = BTreeMap::new();
        for (weight, gate) in terms {
            match gate {
                Gate::TRUE => bound -= weight,
                Gate::FALSE => {}
                _ => *weights.entry(gate).or_default() += weight,
            }
        }
        let terms = weights.into_iter().map(|(gate, weight)| (weight.min(bound), gate)).collect_vec();
        match () {
            _ if bound <= 0 => Gate::TRUE,
            _ if terms.iter().map(|term| term.0).sum::<i64>() < bound => Gate::FALSE,
            _ if terms.iter().all(|term| term.0 == bound) => self.or(terms.iter().map(|term| term.1)),
            _ => self.diagram(bound, &terms).unwrap_or_else(|| self.adders(bound, &terms)),
        }
    }

    /// As `at_least`, with weights of either sign. What a gate and its negation both add cancels out.
    pub fn sum_at_least(&mut self, mut bound: i64, terms: impl IntoIterator<Item = (i64, Gate)>) -> Gate {
        let mut weights: BTreeMap<Gate, i64> = BTreeMap::new();
        for (weight, gate) in terms {
            bound -= if gate.is_positive() { 0 } else { weight };
            *weights.entry(gate.unsigned()).or_default() += if gate.is_positive() { weight } else { -weight };
        }
        bound -= weights.remove(&Gate::TRUE).unwrap_or(0);
        // Sums that differ by a factor, of either sign, become the same circuit.
        if weights.values().find(|&&weight| weight != 0).is_some_and(|&first| first < 0) {
            return !self
                .sum_at_least(1 - bound, weights.into_iter().map(|(gate, weight)| (-weight, gate)).collect_vec());
        }
        bound -= weights.values().map(|&weight| weight.min(0)).sum::<i64>();
        let unit = weights.values().fold(0, |unit, weight| greatest_common_divisor(unit, weight.abs())).max(1);
        let terms = weights.into_iter().filter(|term| term.1 != 0);
        let terms = terms.map(|(gate, weight)| (weight.abs() / unit, gate.with_sign(weight > 0)));
        self.at_least((bound + unit - 1).div_euclid(unit), terms)
    }

    fn diagram(&mut self, bound: i64, terms: &[(i64, Gate)]) -> Option<Gate> {
        // What may still be missing before each term, while the outcome is open.
        let mut open = vec![vec![bound]];
        let mut rest: i64 = terms.iter().map(|term| term.0).sum();
        let mut nodes = 0;
        for &(weight, _) in terms {
            rest -= weight;
            let before = open.last()?;
            let after = before.iter().map(|missing| missing - weight).merge(before.iter().copied()).dedup();
            let after = after.filter(|missing| (1..=rest).contains(missing)).collect_vec();
            nodes += after.len();
            if nodes > SMALL.max(NODES_PER_TERM * terms.len()) {
                return None;
            }
            open.push(after);
        }
        let mut gates: Vec<Gate> = Vec::new();
        for (index, &(weight, gate)) in terms.iter().enumerate().rev() {
            let later = |missing: i64| match open[index + 1].binary_search(&missing) {
                Ok(position) => gates[position],
                Err(_) => Gate::constant(missing <= 0),
            };
            let layer = open[index].iter().map(|&missing| {
                let with = self.and([gate, later(missing - weight)]);
                self.or([with, later(missing)])
            });
            gates = layer.collect();
        }
        gates.first().copied()
    }

    fn adders(&mut self, bound: i64, terms: &[(i64, Gate)]) -> Gate {
        let mut reached = Gate::TRUE;
        let mut carries = VecDeque::new();
        for bit in 0..i64::BITS - 1 {
            let mut column = std::mem::take(&mut carries);
            column.extend(terms.iter().filter(|term| term.0 >> bit & 1 == 1).map(|term| term.1));
            while column.len() > 1 {
                let [a, b, c] = [(); 3].map(|()| column.pop_front().unwrap_or(Gate::FALSE));
                let half = !self.iff(a, b);
                column.push_back(!self.iff(half, c));
                let either = [self.and([a, b]), self.and([half, c])];
                carries.push_back(self.or(either));
            }
            let digits = [column.pop_front().unwrap_or(Gate::FALSE), reached];
            reached = if bound >> bit & 1 == 1 { self.and(digits) } else { self.or(digits) };
        }
        reached
    }
}

fn greatest_common_divisor(first: i64, second: i64) -> i64 {
    if second == 0 { first } else { greatest_common_divisor(second, first % second) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::backend::sat::Solver;

    #[test]
    fn diagram_and_adders_compute_the_sum() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let mut circuit = Circuit::new(&Default::default());
            let terms = (0..5).map(|_| (random.i64(1..40), circuit.input())).collect_vec();
            let bound = random.i64(1..120);
            let gates = [circuit.at_least(bound, terms.clone()), circuit.adders(bound, &terms)];
            let mut solver = Solver::varisat(&Default::default());
            for bits in 0..32 {
                let values =
                    terms.iter().enumerate().map(|(i, term)| term.1.with_sign(bits >> i & 1 == 1)).collect_vec();
                let sum: i64 =
                    terms.iter().zip(&values).filter(|(_, value)| value.is_positive()).map(|(t, _)| t.0).sum();
                assert_eq!(solver.solve(&circuit, &values), Ok(true));
                assert_eq!(gates.map(|gate| solver.value(&circuit, gate)), [sum >= bound; 2]);
            }
        }
    }
}

//! Ordered binary decision diagrams with complemented edges (Brace, Rudell and Bryant), within an allowance of steps.
//!
//! A long chain of connectives has a diagram of linear size, and each link takes constant time if no earlier result is
//! forgotten. The libraries at hand forget results or copy whole diagrams, and either makes such a chain quadratic.

use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::budget::Budget;
use crate::stack::deep;

/// A Boolean function: a node, or its negation. Equal functions are equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Bdd(u32);

impl Bdd {
    pub const TRUE: Bdd = Bdd(0);
    pub const FALSE: Bdd = Bdd(1);

    fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    fn negated_if(self, condition: bool) -> Bdd {
        Bdd(self.0 ^ u32::from(condition))
    }
}

impl std::ops::Not for Bdd {
    type Output = Bdd;

    fn not(self) -> Bdd {
        self.negated_if(true)
    }
}

/// The steps have run out, and so there is no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TooWide;

/// What becomes of a variable in `Diagrams::eliminate`.
#[derive(Clone, Copy)]
pub enum Fate {
    Kept,
    Set(bool),
    Existential,
}

#[derive(Clone, Copy)]
struct Node {
    /// One more than its variable. The constants are at level 0.
    level: u32,
    /// The function if the variable is false, and if it is true. The first is never negated.
    branches: [Bdd; 2],
    /// The lowest level that it tests, and the most tests on one path.
    bottom: u32,
    height: u32,
}

/// Work moves from level to level, so tables of their own stay in the processor's cache.
#[derive(Clone, Default)]
struct Level {
    nodes: FxHashMap<[Bdd; 2], Bdd>,
    conjunctions: FxHashMap<[Bdd; 2], Bdd>,
}

/// Functions of numbered variables. Those with higher numbers are tested first.
pub struct Diagrams {
    nodes: Vec<Node>,
    levels: Vec<Level>,
    /// The steps that are left.
    allowance: usize,
    budget: Budget,
}

impl Diagrams {
    pub fn new(variables: usize, allowance: usize, budget: &Budget) -> Diagrams {
        let nodes = vec![Node { level: 0, branches: [Bdd::TRUE; 2], bottom: u32::MAX, height: 0 }];
        Diagrams { nodes, levels: vec![Level::default(); variables + 1], allowance, budget: budget.clone() }
    }

    pub fn allow(&mut self, steps: usize) {
        self.allowance = self.allowance.saturating_add(steps);
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    fn step(&mut self) -> Result<(), TooWide> {
        self.budget.check();
        self.allowance = self.allowance.checked_sub(1).ok_or(TooWide)?;
        Ok(())
    }

    fn top(&self, function: Bdd) -> Node {
        self.nodes[function.0 as usize >> 1]
    }

    /// The function for each value of the variable at a level, which is not below its own.
    fn branches(&self, function: Bdd, level: u32) -> [Bdd; 2] {
        let node = self.top(function);
        if node.level == level { node.branches.map(|own| own.negated_if(function.is_negated())) } else { [function; 2] }
    }

    fn node(&mut self, level: u32, [low, high]: [Bdd; 2]) -> Bdd {
        if low == high {
            return low;
        }
        let branches = [low, high].map(|own| own.negated_if(low.is_negated()));
        let new = Bdd(2 * self.len() as u32);
        let found = *self.levels[level as usize].nodes.entry(branches).or_insert(new);
        if found == new {
            let [low, high] = branches.map(|own| self.top(own));
            let (bottom, height) = (level.min(low.bottom).min(high.bottom), 1 + low.height.max(high.height));
            self.nodes.push(Node { level, branches, bottom, height });
        }
        found.negated_if(low.is_negated())
    }

    pub fn variable(&mut self, number: usize) -> Bdd {
        self.node(number as u32 + 1, [Bdd::FALSE, Bdd::TRUE])
    }

    pub fn and(&mut self, first: Bdd, second: Bdd) -> Result<Bdd, TooWide> {
        let pair = [first.min(second), first.max(second)];
        match pair {
            [Bdd::TRUE, other] => return Ok(other),
            _ if first == second => return Ok(first),
            _ if pair[0] == Bdd::FALSE || first == !second => return Ok(Bdd::FALSE),
            _ => {}
        }
        let level = self.top(first).level.max(self.top(second).level);
        if let Some(&known) = self.levels[level as usize].conjunctions.get(&pair) {
            return Ok(known);
        }
        self.step()?;
        let [left, right] = pair.map(|operand| self.branches(operand, level));
        let branches = deep(|| Ok([self.and(left[0], right[0])?, self.and(left[1], right[1])?]))?;
        let result = self.node(level, branches);
        self.levels[level as usize].conjunctions.insert(pair, result);
        Ok(result)
    }

    /// The conjunction, taken from the bottom up, so that each operand changes only the top of the result. Operands
    /// that begin with the same variable are joined first.
    pub fn all(&mut self, functions: impl IntoIterator<Item = Bdd>) -> Result<Bdd, TooWide> {
        let mut functions: SmallVec<[Bdd; 8]> = functions.into_iter().collect();
        functions.sort_by_key(|&function| {
            let Node { level, bottom, height, .. } = self.top(function);
            (level, bottom, height)
        });
        let (mut below, mut group, mut level) = (Bdd::TRUE, Bdd::TRUE, 0);
        for function in functions {
            if std::mem::replace(&mut level, self.top(function).level) != level {
                (below, group) = (self.and(below, group)?, Bdd::TRUE);
            }
            group = self.and(group, function)?;
        }
        self.and(below, group)
    }

    /// The function without the variables that are not kept.
    pub fn eliminate(&mut self, function: Bdd, fate: impl Fn(usize) -> Fate) -> Result<Bdd, TooWide> {
        let fates = (0..self.levels.len() - 1).map(fate).collect_vec();
        let lowest = fates.iter().take_while(|fate| matches!(fate, Fate::Kept)).count();
        self.without(function, &fates, lowest, &mut FxHashMap::default())
    }

    fn without(
        &mut self,
        function: Bdd,
        fates: &[Fate],
        lowest: usize,
        done: &mut FxHashMap<Bdd, Bdd>,
    ) -> Result<Bdd, TooWide> {
        let level = self.top(function).level;
        if level as usize <= lowest {
            return Ok(function);
        }
        if let Some(&known) = done.get(&function) {
            return Ok(known);
        }
        self.step()?;
        let (branches, fate) = (self.branches(function, level), fates[level as usize - 1]);
        let result = deep(|| match fate {
            Fate::Set(value) => self.without(branches[usize::from(value)], fates, lowest, done),
            Fate::Kept | Fate::Existential => {
                let low = self.without(branches[0], fates, lowest, done)?;
                let high = self.without(branches[1], fates, lowest, done)?;
                Ok(if let Fate::Kept = fate { self.node(level, [low, high]) } else { !self.and(!low, !high)? })
            }
        })?;
        done.insert(function, result);
        Ok(result)
    }

    /// Values of all variables that make the function true. From the top down, each is as `preferred` if it can be.
    pub fn model(&self, mut function: Bdd, preferred: impl Fn(usize) -> bool) -> Option<Vec<bool>> {
        let mut values = (0..self.levels.len() - 1).map(preferred).collect_vec();
        while let level @ 1.. = self.top(function).level {
            let (branches, value) = (self.branches(function, level), &mut values[level as usize - 1]);
            *value ^= branches[usize::from(*value)] == Bdd::FALSE;
            function = branches[usize::from(*value)];
        }
        (function == Bdd::TRUE).then_some(values)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The points of a truth table over six variables at which this one is true.
    fn column(variable: usize) -> u64 {
        (0..64).map(|point| (point >> variable & 1) << point).sum()
    }

    #[test]
    fn functions_are_equal_just_when_their_truth_tables_are() {
        let (mut random, mut diagrams) =
            (fastrand::Rng::with_seed(1), Diagrams::new(6, usize::MAX, &Budget::default()));
        let mut known = (0..6).map(|variable| (diagrams.variable(variable), column(variable))).collect_vec();
        known.push((Bdd::TRUE, !0));
        for _ in 0..1500 {
            let [(first, left), (second, right)] = [(); 2].map(|()| known[random.usize(..known.len())]);
            let (variable, kind) = (random.usize(..6), random.u8(..12));
            let (low, high) = (left & !column(variable), (left & column(variable)) >> (1 << variable));
            let mut without = |fate, half: u64| {
                let function = diagrams.eliminate(first, |own| if own == variable { fate } else { Fate::Kept });
                (function.unwrap(), half | half << (1 << variable))
            };
            let next = match kind {
                0 => without(Fate::Set(false), low),
                1 => without(Fate::Set(true), high),
                2 => without(Fate::Existential, low | high),
                3..6 => (!diagrams.and(first, !second).unwrap(), !(left & !right)),
                _ => {
                    let cases = [!diagrams.and(first, second).unwrap(), !diagrams.and(!first, !second).unwrap()];
                    (diagrams.all(cases).unwrap(), left ^ right)
                }
            };
            assert!(known.iter().all(|own| (own.0 == next.0) == (own.1 == next.1)));
            let point = diagrams.model(next.0, |own| own == variable);
            let point = point.map(|values| values.iter().rfold(0, |point, &value| 2 * point + u64::from(value)));
            assert!(point.map_or(next.1 == 0, |point| next.1 >> point & 1 == 1));
            known.push(next);
        }
        assert!(known.iter().unique().count() > 300);
    }

    #[test]
    fn there_is_no_result_once_the_steps_run_out() {
        let mut diagrams = Diagrams::new(8, 3, &Budget::default());
        let variables = (0..8).map(|variable| diagrams.variable(variable)).collect_vec();
        assert_eq!(diagrams.all(variables.clone()), Err(TooWide));
        diagrams.allow(100);
        assert_eq!(diagrams.all(variables).map(|all| diagrams.model(all, |_| false)), Ok(Some(vec![true; 8])));
    }
}

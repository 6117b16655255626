//! A program with the fewest rules: all prime rules, and a smallest set of them that covers the countermodels.

use itertools::Itertools;

use super::table::{Table, value};
use super::{Cell, Clause, Values};
use crate::budget::Budget;

pub const MAX_EXACT_ATOMS: usize = 8;

/// The search for a cover gives up after this many steps.
const MAX_STEPS: usize = 300_000_000;

/// The runs of values, as the digits of a box's number. The first three are the single values.
const RUNS: [Values; 6] = [Values::BODY_NOT, Values::CHOICE, Values::BODY, Values::HEAD, Values::HEAD_NOT, Values::ANY];
/// The runs that are one value longer.
const WIDER: [&[usize]; 6] = [&[3], &[3, 4], &[4], &[5], &[5], &[]];

fn primes(table: &Table) -> Vec<Clause> {
    let weight = |atom: usize| 6_usize.pow(atom as u32);
    let digit = |number: usize, atom| number / weight(atom) % 6;
    let mut follows = vec![false; weight(table.atoms)];
    for number in 0..follows.len() {
        follows[number] = match (0..table.atoms).find(|&atom| digit(number, atom) > 2) {
            None => !table.is_model((0..table.atoms).rev().fold(0, |point, atom| 3 * point + digit(number, atom))),
            Some(atom) => {
                let halves = [[0, 1], [1, 2], [2, 3]][digit(number, atom) - 3];
                halves.iter().all(|half| follows[number - (digit(number, atom) - half) * weight(atom)])
            }
        };
    }
    let is_prime = |&number: &usize| {
        let widens = |atom| {
            WIDER[digit(number, atom)]
                .iter()
                .any(|wider| follows[number + (wider - digit(number, atom)) * weight(atom)])
        };
        follows[number] && !(0..table.atoms).any(widens)
    };
    let cells = |number| (0..table.atoms).map(move |atom| Cell::new(atom, RUNS[digit(number, atom)]));
    (0..follows.len())
        .filter(is_prime)
        .map(|number| Clause(cells(number).filter(|cell| cell.values() != Values::ANY).collect()))
        .collect()
}

/// A smallest set of clauses if it has fewer than `known`, else `Some(None)`. `None` if the search is too long.
pub fn fewer_than(table: &Table, known: usize, budget: &Budget) -> Option<Option<Vec<Clause>>> {
    let primes = primes(table).into_iter().sorted_by_key(Clause::literals).collect_vec();
    let holds = |prime: &Clause, point| prime.0.iter().all(|cell| cell.values().contains(value(point, cell.atom())));
    let needed = (0..3_usize.pow(table.atoms as u32)).filter(|&point| table.is_needed(point));
    let rows = needed
        .inspect(|_| budget.check())
        .map(|point| primes.iter().positions(|prime| holds(prime, point)).collect_vec())
        .collect_vec();
    let mut cover = Cover { budget, best: None, bound: known, steps: 0, primes: primes.len() };
    cover.search(rows, Vec::new())?;
    Some(cover.best.map(|best| best.into_iter().sorted().map(|prime| primes[prime].clone()).collect()))
}

struct Cover<'a> {
    budget: &'a Budget,
    best: Option<Vec<usize>>,
    /// Only a cover with fewer primes than this is of interest.
    bound: usize,
    steps: usize,
    primes: usize,
}

fn is_subset(small: &[usize], large: &[usize]) -> bool {
    let mut large = large.iter();
    small.iter().all(|item| large.find(|&other| other >= item) == Some(item))
}

impl Cover<'_> {
    fn spend(&mut self, steps: usize) -> Option<()> {
        self.budget.check();
        self.steps += steps;
        (self.steps <= MAX_STEPS).then_some(())
    }

    /// Each row lists the primes that would cover one countermodel.
    fn search(&mut self, mut rows: Vec<Vec<usize>>, mut chosen: Vec<usize>) -> Option<()> {
        loop {
            self.simplify(&mut rows)?;
            let Some(shortest) = rows.first() else {
                if chosen.len() < self.bound {
                    (self.bound, self.best) = (chosen.len(), Some(chosen));
                }
                return Some(());
            };
            if shortest.is_empty() || chosen.len() + self.disjoint(&rows) >= self.bound {
                return Some(());
            }
            let forced = rows.iter().take_while(|row| row.len() == 1).map(|row| row[0]).collect_vec();
            if !forced.is_empty() {
                rows.retain(|row| !row.iter().any(|prime| forced.contains(prime)));
                chosen.extend(forced);
                continue;
            }
            let &prime = shortest.iter().max_by_key(|prime| rows.iter().filter(|row| row.contains(prime)).count())?;
            let uncovered = rows.iter().filter(|row| !row.contains(&prime)).cloned().collect();
            crate::stack::deep(|| self.search(uncovered, [&chosen[..], &[prime]].concat()))?;
            rows.iter_mut().for_each(|row| row.retain(|&other| other != prime));
        }
    }

    /// Drops rows that are covered whenever another is, and primes that cover no more than another does.
    fn simplify(&mut self, rows: &mut Vec<Vec<usize>>) -> Option<()> {
        let mut columns = vec![Vec::new(); self.primes];
        rows.iter().enumerate().for_each(|(index, row)| row.iter().for_each(|&prime| columns[prime].push(index)));
        let mut is_dominated = vec![false; self.primes];
        for (prime, column) in columns.iter().enumerate().rev() {
            let rivals = column.first().map_or(&[][..], |&row| &rows[row]);
            self.spend(1 + rivals.len() * column.len())?;
            is_dominated[prime] = rivals
                .iter()
                .any(|&other| other != prime && !is_dominated[other] && is_subset(column, &columns[other]));
        }
        rows.iter_mut().for_each(|row| row.retain(|&prime| !is_dominated[prime]));
        rows.sort_by_key(Vec::len);
        let mut kept: Vec<Vec<usize>> = Vec::new();
        for row in rows.drain(..) {
            self.spend(1 + kept.len())?;
            if !kept.iter().any(|shorter| is_subset(shorter, &row)) {
                kept.push(row);
            }
        }
        *rows = kept;
        Some(())
    }

    /// A number of rows of which no prime covers two, and so a lower bound.
    fn disjoint(&self, rows: &[Vec<usize>]) -> usize {
        let mut is_used = vec![false; self.primes];
        let mut take = |row: &[usize]| {
            let is_free = !row.iter().any(|&prime| is_used[prime]);
            row.iter().for_each(|&prime| is_used[prime] |= is_free);
            is_free
        };
        rows.iter().filter(|row| take(row)).count()
    }
}

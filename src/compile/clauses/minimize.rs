//! Leaves no rule and no literal that could go, by entailment in here-and-there.

use std::cmp::Reverse;

use itertools::Itertools;
use petgraph::unionfind::UnionFind;

use super::entailment::{Entailment, Entry};
use super::search::Search;
use super::table::{MAX_TABLE_ATOMS, Table};
use super::{Cell, Clause, Values, exact, subsume};
use crate::budget::Budget;

#[derive(Clone, Copy)]
pub struct Minimizer<'a> {
    pub budget: &'a Budget,
    pub atoms: usize,
    pub exclusions: &'a [(usize, usize)],
    /// If given, literals are only ever dropped, and only where this approves of the result.
    pub is_safe: Option<&'a dyn Fn(&Clause) -> bool>,
    /// Whether to go beyond subsumption.
    pub entails: bool,
    /// The most rules that share atoms and are still put to the solver.
    pub search_limit: usize,
}

impl Minimizer<'_> {
    /// Returns whether every group of rules was within the limit.
    pub fn run(self, entries: &mut Vec<Entry>) -> bool {
        if entries.len() <= 1 && self.exclusions.is_empty() {
            return true;
        }
        if self.entails && self.atoms <= 6 {
            self.by_table(entries);
            return true;
        }
        subsume::drop_subsumed(entries, true, self.budget);
        !self.entails || self.each_group(entries, &mut |group, entries| group.connected(entries))
    }

    /// Replaces ground rules by the fewest possible. Returns whether every group was small enough for that.
    pub fn fewest(self, entries: &mut Vec<Entry>) -> bool {
        self.each_group(entries, &mut |group, entries| {
            if entries.len() <= 1 {
                return true;
            }
            let table = (group.atoms <= exact::MAX_EXACT_ATOMS)
                .then(|| Table::of_rules(group.atoms, group.exclusions, entries));
            let Some(fewer) = table.and_then(|table| exact::fewer_than(&table, entries.len(), self.budget)) else {
                return false;
            };
            if let Some(clauses) = fewer {
                entries.truncate(clauses.len());
                entries.iter_mut().zip(clauses).for_each(|(entry, clause)| entry.clause = clause);
                group.by_table(entries);
            }
            true
        })
    }

    /// Rules that share no atom entail nothing of each other, unless some are inconsistent. So `work` gets each group
    /// of connected rules by itself, with its atoms renumbered.
    fn each_group(self, entries: &mut Vec<Entry>, work: &mut dyn FnMut(Minimizer, &mut Vec<Entry>) -> bool) -> bool {
        let mut groups = UnionFind::<usize>::new(self.atoms + 1);
        let links = entries.iter().flat_map(|entry| entry.clause.0.iter().map(|cell| cell.atom()).tuple_windows());
        links.chain(self.exclusions.iter().copied()).for_each(|(first, second)| _ = groups.union(first, second));
        let exclusions = self.exclusions.iter().copied().into_group_map_by(|&(atom, _)| groups.find(atom));
        let tags = entries.iter().map(|entry| entry.tag).collect_vec();
        let group_of = |entry: &Entry| groups.find(entry.clause.0.first().map_or(self.atoms, |cell| cell.atom()));
        let mut sorted = entries.drain(..).enumerate().map(|(tag, entry)| Entry { tag, ..entry }).collect_vec();
        sorted.sort_by_cached_key(group_of);
        let mut complete = true;
        for (root, group) in &sorted.into_iter().chunk_by(group_of) {
            let (mut group, exclusions) = (group.collect_vec(), exclusions.get(&root).map_or(&[][..], Vec::as_slice));
            if group.len() > 1 || !exclusions.is_empty() {
                let atoms = group
                    .iter()
                    .flat_map(|entry| &entry.clause.0)
                    .map(|cell| cell.atom())
                    .sorted_unstable()
                    .dedup()
                    .collect_vec();
                let inward = |atom| atoms.binary_search(&atom).ok();
                let exclusions = exclusions.iter().filter_map(|&(p, q)| inward(p).zip(inward(q))).collect_vec();
                let outward = |clause: &Clause| renumbered(clause, |atom| atoms[atom]);
                let is_safe = self.is_safe.map(|is_safe| move |clause: &Clause| is_safe(&outward(clause)));
                let is_safe = is_safe.as_ref().map(|is_safe| is_safe as &dyn Fn(&Clause) -> bool);
                group
                    .iter_mut()
                    .for_each(|entry| entry.clause = renumbered(&entry.clause, |atom| inward(atom).unwrap_or(0)));
                complete &=
                    work(Minimizer { atoms: atoms.len(), exclusions: &exclusions, is_safe, ..self }, &mut group);
                group.iter_mut().for_each(|entry| entry.clause = outward(&entry.clause));
            }
            entries.append(&mut group);
        }
        entries.sort_unstable_by_key(|entry| entry.tag);
        entries.iter_mut().for_each(|entry| entry.tag = tags[entry.tag]);
        let is_inconsistent = entries.iter().any(|entry| entry.clause.0.is_empty());
        if is_inconsistent {
            subsume::drop_subsumed(entries, true, self.budget);
        }
        complete || is_inconsistent
    }

    fn connected(self, entries: &mut Vec<Entry>) -> bool {
        if self.exclusions.is_empty() && is_unate(self.atoms, entries) {
            return true;
        }
        if self.atoms <= MAX_TABLE_ATOMS {
            self.by_table(entries);
        } else if entries.len() <= self.search_limit {
            self.reduce(&mut Search::new(self.atoms, self.exclusions, entries, self.budget), entries);
        } else {
            return false;
        }
        true
    }

    fn by_table(self, entries: &mut Vec<Entry>) {
        let mut table = Table::of_rules(self.atoms, self.exclusions, entries);
        self.reduce(&mut table, entries);
        if self.is_safe.is_some() || entries.len() < 2 {
            return;
        }
        // A rule may also cover for others once `p` moves from its body to `not p` in its head, or the other way.
        let mut moved = Vec::new();
        for (index, entry) in entries.iter_mut().enumerate().filter(|(_, entry)| !entry.fixed) {
            for cell in entry.clause.clone().0 {
                let wider = match cell.values() {
                    Values::BODY => Values::HEAD_NOT,
                    Values::BODY_NOT => Values::HEAD,
                    _ => continue,
                };
                if let Some(widened) = table.entailed(entry.clause.with(cell.atom(), wider)) {
                    moved.push((index, std::mem::replace(&mut entry.clause, widened)));
                }
            }
        }
        if moved.is_empty() {
            return;
        }
        // Heads cost a solver more than bodies do, so a move stays only where it saves a rule.
        let mut gone = table.redundant(entries, &self.order(entries));
        for (index, before) in moved.into_iter().rev() {
            let after = std::mem::replace(&mut entries[index].clause, before);
            let kept = entries.iter().zip(&gone).filter(|(_, gone)| !**gone).map(|(entry, _)| &entry.clause);
            if !gone[index] && gone.contains(&true) && !table.is_covered_by(kept) {
                entries[index].clause = after;
            }
        }
        gone.reverse();
        entries.retain(|_| gone.pop() == Some(false));
    }

    /// Drops literals and then rules.
    pub fn reduce(self, rules: &mut impl Entailment, entries: &mut Vec<Entry>) {
        for entry in entries.iter_mut().filter(|entry| !entry.fixed) {
            // Dropping one literal may make it safe to drop another.
            while self.shorten(rules, &mut entry.clause) && self.is_safe.is_some() {}
        }
        let mut redundant = rules.redundant(entries, &self.order(entries)).into_iter();
        entries.retain(|_| redundant.next() == Some(false));
    }

    fn shorten(self, rules: &mut impl Entailment, clause: &mut Clause) -> bool {
        self.budget.check();
        let before = clause.literals();
        for atom in clause.clone().0.into_iter().map(Cell::atom) {
            let shorter: &[Values] = match clause.values(atom) {
                Values::ANY => &[],
                Values::CHOICE => &[Values::ANY, Values::HEAD, Values::HEAD_NOT],
                _ => &[Values::ANY],
            };
            let found = shorter.iter().find_map(|&values| match self.is_safe {
                None => rules.entailed(clause.with(atom, values)),
                Some(is_safe) => Some(clause.with(atom, values))
                    .filter(|shorter| rules.entailed(shorter.clone()).is_some() && is_safe(shorter)),
            });
            if let Some(shorter) = found {
                *clause = shorter;
            }
        }
        clause.literals() < before
    }

    /// The order in which rules are offered for removal: unsafe ones, then long ones, then late ones.
    fn order(self, entries: &[Entry]) -> Vec<usize> {
        let mut order = (0..entries.len()).rev().filter(|&index| !entries[index].fixed).collect_vec();
        order.sort_by_cached_key(|&index| {
            let clause = &entries[index].clause;
            (self.is_safe.is_none_or(|is_safe| is_safe(clause)), Reverse(clause.literals()), !clause.is_constraint())
        });
        order
    }
}

fn renumbered(clause: &Clause, number: impl Fn(usize) -> usize) -> Clause {
    Clause(clause.0.iter().map(|cell| Cell::new(number(cell.atom()), cell.values())).collect())
}

/// Whether no atom occurs with both signs. Then nothing resolves, and subsumption has found all there is.
fn is_unate(atoms: usize, entries: &[Entry]) -> bool {
    let mut signs = vec![0; atoms];
    for cell in entries.iter().flat_map(|entry| &entry.clause.0) {
        signs[cell.atom()] |= if cell.values() == Values::CHOICE { 0b101 } else { cell.values().0 & 0b101 };
    }
    !signs.contains(&0b101)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each path's result must be equivalent to the input, and minimal, as the other path judges it.
    #[test]
    fn table_and_solver_agree() {
        let mut random = fastrand::Rng::with_seed(2);
        let values = [Values::HEAD, Values::BODY, Values::BODY_NOT, Values::HEAD_NOT, Values::CHOICE];
        for round in 0..400 {
            let exclusions = if round % 2 == 0 { vec![(0, 1)] } else { vec![] };
            let clause = |random: &mut fastrand::Rng| {
                Clause::new((0..3).map(|_| Cell::new(random.usize(..5), values[random.usize(..5)])))
            };
            let input = (0..9).filter_map(|_| clause(&mut random)).map(Entry::new).collect_vec();
            let minimizer = Minimizer {
                budget: &Budget::default(),
                atoms: 5,
                exclusions: &exclusions,
                is_safe: None,
                entails: true,
                search_limit: 99,
            };
            let table = |entries: &[Entry]| Table::of_rules(5, &exclusions, entries);
            let search = |entries: &[Entry]| Search::new(5, &exclusions, entries, minimizer.budget);
            let (mut by_table, mut by_search) = (input.clone(), input.clone());
            minimizer.by_table(&mut by_table);
            minimizer.reduce(&mut search(&input), &mut by_search);
            for (from, to) in [(&input, &by_table), (&by_table, &input), (&input, &by_search), (&by_search, &input)] {
                assert!(to.iter().all(|entry| search(from).entailed(entry.clause.clone()).is_some()));
                assert!(to.iter().all(|entry| table(from).entailed(entry.clause.clone()).is_some()));
            }
            let size = |entries: &[Entry]| entries.iter().map(|entry| 1 + entry.clause.literals()).sum::<usize>();
            let sizes = [size(&by_table), size(&by_search)];
            minimizer.reduce(&mut search(&input), &mut by_table);
            minimizer.reduce(&mut table(&input), &mut by_search);
            assert_eq!(sizes, [size(&by_table), size(&by_search)]);
        }
    }
}

//! Drops the clauses that another one subsumes.

use rustc_hash::FxHashMap;

use super::{Cell, Clause, Entry, Values};
use crate::budget::Budget;

/// Clauses as paths, so that a search follows only the cells that the clause in question has.
#[derive(Default)]
struct Trie {
    edges: FxHashMap<(u32, Cell), u32>,
    /// For each node: whether a clause ends there, and one of its edges with their number.
    nodes: Vec<(bool, u32, Option<Cell>)>,
}

impl Trie {
    fn insert(&mut self, clause: &Clause) {
        let mut node = 0;
        for &cell in &clause.0 {
            node = *self.edges.entry((node, cell)).or_insert_with(|| {
                self.nodes[node as usize].1 += 1;
                self.nodes[node as usize].2 = Some(cell);
                self.nodes.push((false, 0, None));
                self.nodes.len() as u32 - 1
            });
        }
        self.nodes[node as usize].0 = true;
    }

    fn subsumes(&self, clause: &Clause) -> bool {
        let mut pending = vec![(0, 0)];
        while let Some((node, from)) = pending.pop() {
            match self.nodes[node as usize] {
                (true, ..) => return true,
                (_, 1, Some(only)) => {
                    let found = clause.0.binary_search_by_key(&only.atom(), |cell| cell.atom()).ok();
                    let found = found.filter(|&index| only.values().contains(clause.0[index].values()));
                    pending.extend(found.map(|index| (self.edges[&(node, only)], index + 1)));
                }
                _ => {
                    for (index, &cell) in clause.0.iter().enumerate().skip(from) {
                        let wider = [Values::HEAD, Values::HEAD_NOT].into_iter();
                        let wider = wider.filter(|&wider| wider != cell.values() && wider.contains(cell.values()));
                        for values in wider.chain([cell.values()]) {
                            pending.extend(
                                self.edges.get(&(node, Cell::new(cell.atom(), values))).map(|&next| (next, index + 1)),
                            );
                        }
                    }
                }
            }
        }
        false
    }
}

fn subsumes(wide: &Clause, narrow: &Clause) -> bool {
    wide.0.len() <= narrow.0.len() && wide.0.iter().all(|cell| cell.values().contains(narrow.values(cell.atom())))
}

/// Of equal clauses the first stays. If they are `whole_rules`, a clause also subsumes what its reading there does.
pub fn drop_subsumed(entries: &mut Vec<Entry>, whole_rules: bool, budget: &Budget) {
    if entries.len() < 2 {
        return;
    }
    // A clause can be subsumed only by one that comes before it in this order.
    let mut order: Vec<usize> = (0..entries.len()).collect();
    order.sort_by_cached_key(|&index| {
        let clause = &entries[index].clause;
        let narrow = clause.0.iter().filter(|cell| cell.values().0.count_ones() == 1).count();
        (clause.0.len(), whole_rules && clause.is_constraint(), narrow)
    });
    let mut trie = (entries.len() > 24).then(|| Trie { nodes: vec![(false, 0, None)], ..Trie::default() });
    let (mut kept, mut is_kept) = (Vec::new(), vec![false; entries.len()]);
    for index in order {
        budget.check();
        let Entry { clause, fixed, .. } = &entries[index];
        let is_subsumed =
            trie.as_ref().map_or_else(|| kept.iter().any(|wide| subsumes(wide, clause)), |trie| trie.subsumes(clause));
        if is_subsumed && !fixed {
            continue;
        }
        is_kept[index] = true;
        for reading in [Some(clause.clone()), whole_rules.then(|| clause.there()).flatten()].into_iter().flatten() {
            match &mut trie {
                Some(trie) => trie.insert(&reading),
                None => kept.push(reading),
            }
        }
    }
    let mut is_kept = is_kept.into_iter();
    entries.retain(|_| is_kept.next() == Some(true));
}

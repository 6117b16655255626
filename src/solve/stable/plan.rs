//! Which atoms of a program are functions of others, and which must be guessed.

use itertools::Itertools;

use super::program::Program;
use crate::logic::{Store, strong_components};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// One atom, which holds just when one of its rules applies.
    Plain,
    /// Atoms that depend on each other without `not`, and so have one least solution.
    Least,
    /// Atoms to be guessed, and labels.
    Open,
}

pub struct Component {
    pub kind: Kind,
    pub atoms: Vec<usize>,
}

impl Program {
    /// The components of a graph whose nodes are the atoms, and after them the rules. Each comes after those it uses.
    fn components(&self, edges: Vec<(usize, usize)>) -> impl Iterator<Item = (Vec<usize>, Vec<usize>)> {
        let count = self.atoms.len();
        let rules = edges
            .iter()
            .flat_map(|&(from, to)| [from, to])
            .filter(|&node| node >= count)
            .sorted_unstable()
            .dedup()
            .collect_vec();
        let dense = |node: usize| if node < count { node } else { count + rules.partition_point(|&rule| rule < node) };
        let components =
            strong_components(count + rules.len(), edges.iter().map(|&(from, to)| (dense(from), dense(to))));
        components.into_iter().filter_map(move |mut atoms| {
            let within =
                atoms.extract_if(.., |node| *node >= count).map(|node| rules[node - count] - count).collect_vec();
            atoms.sort_unstable();
            (!atoms.is_empty()).then_some((atoms, within))
        })
    }

    /// The sets of atoms that depend on each other without `not`, single atoms too.
    pub fn loops(&self) -> Vec<Vec<usize>> {
        let mut edges = Vec::new();
        for (index, rule) in self.rules.iter().enumerate().filter(|(_, rule)| !rule.head.is_empty()) {
            edges.extend(rule.head.iter().map(|&atom| (atom, self.atoms.len() + index)));
            edges.extend(rule.positive.iter().map(|&atom| (self.atoms.len() + index, atom as usize)));
        }
        self.components(edges).map(|(atoms, _)| atoms).filter(|atoms| atoms[0] >= self.switches).collect()
    }

    /// The order in which to give values to the atoms that are not `fixed`.
    pub fn plan(&self, store: &Store, fixed: &[bool]) -> Vec<Component> {
        let is_label = |atom: &usize| self.labels.contains_key(atom);
        let open_heads = |rule: usize| self.rules[rule].head.iter().copied().filter(|&atom| !fixed[atom]);
        let mut edges = Vec::new();
        for (index, rule) in
            self.rules.iter().enumerate().filter(|&(index, _)| open_heads(index).any(|atom| !is_label(&atom)))
        {
            let node = self.atoms.len() + index;
            edges.extend(open_heads(index).filter(|atom| !is_label(atom)).map(|atom| (atom, node)));
            edges.extend(rule.positive.iter().chain(&rule.negative).map(|&atom| (node, atom as usize)));
            if open_heads(index).nth(1).is_some() {
                edges.extend(open_heads(index).map(|atom| (node, atom)));
            }
        }
        for (&label, &formula) in &self.labels {
            edges.extend(store.atoms(&[formula]).iter().map(|atom| (label, self.numbers[atom])));
        }
        let components = self.components(edges).filter(|(atoms, _)| !fixed[atoms[0]]).map(|(atoms, rules)| {
            let is_open = |&rule: &usize| {
                open_heads(rule).nth(1).is_some()
                    || self.rules[rule].negative.iter().any(|&atom| atoms.binary_search(&(atom as usize)).is_ok())
            };
            let kind = match atoms.len() {
                _ if atoms.iter().any(is_label) || rules.iter().any(is_open) => Kind::Open,
                1 => Kind::Plain,
                _ => Kind::Least,
            };
            Component { kind, atoms }
        });
        components.collect()
    }
}

//! Splits the conditions for an answer set into groups that share no guess.

use itertools::Itertools;
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::plan::{Component, Kind};
use super::program::Program;
use crate::logic::Store;
use crate::reason::atoms_of;

#[derive(Default)]
pub struct Group {
    /// The atoms that depend on the group's guesses.
    pub components: Vec<Component>,
    /// The rules that must hold, and the sets that must be founded.
    pub rules: Vec<usize>,
    pub loops: Vec<Vec<usize>>,
}

/// The first group is the one without guesses.
pub fn groups(store: &Store, program: &Program, fixed: &[bool]) -> Vec<Group> {
    let (plan, count) = (program.plan(store, fixed), program.atoms.len());
    let (mut links, mut depends, mut is_defined) = (UnionFind::new(count), vec![false; count], vec![false; count]);
    let atoms_in = |rule: usize| {
        let rule = &program.rules[rule];
        rule.head.iter().copied().chain(rule.positive.iter().chain(&rule.negative).map(|&atom| atom as usize))
    };
    let around = |set: &[usize]| {
        set.iter()
            .flat_map(|&atom| &program.deriving[atom])
            .unique()
            .flat_map(|&rule| atoms_in(rule))
            .chain(set.iter().copied())
            .collect_vec()
    };
    let mut link = |atoms: &mut dyn Iterator<Item = usize>, depends: &[bool]| {
        atoms.filter(|&atom| depends[atom]).reduce(|first, other| {
            links.union(first, other);
            first
        })
    };
    let mut of_components = Vec::new();
    for Component { kind, atoms } in &plan {
        let label = |atom: &usize| program.labels.get(atom).copied();
        let used = match atoms.iter().map(label).collect::<Option<Vec<_>>>() {
            Some(formulas) => atoms_of(store, &formulas)
                .iter()
                .map(|atom| program.numbers[atom])
                .chain(atoms.iter().copied())
                .collect(),
            None => around(atoms),
        };
        let guesses = *kind == Kind::Open && atoms.iter().any(|atom| label(atom).is_none());
        let is_dependent = guesses || used.iter().any(|&atom| depends[atom]);
        for &atom in atoms {
            (depends[atom], is_defined[atom]) = (is_dependent, *kind != Kind::Open);
        }
        of_components.push(link(&mut used.into_iter(), &depends));
    }
    let rules = program.rules.iter().positions(|rule| !rule.head.iter().any(|&atom| is_defined[atom]));
    let rules = rules.map(|rule| (link(&mut atoms_in(rule), &depends), rule)).collect_vec();
    let loops = program.loops().into_iter().filter(|set| !set.iter().all(|&atom| is_defined[atom]));
    let loops = loops.map(|set| (link(&mut around(&set).into_iter(), &depends), set)).collect_vec();
    let (mut groups, mut places) = (vec![Group::default()], FxHashMap::default());
    let mut place = |groups: &mut Vec<Group>, member: Option<usize>| {
        member.map_or(0, |member| {
            *places.entry(links.find(member)).or_insert_with(|| {
                groups.push(Group::default());
                groups.len() - 1
            })
        })
    };
    for (member, component) in of_components.into_iter().zip(plan) {
        let at = place(&mut groups, member);
        groups[at].components.push(component);
    }
    for (member, rule) in rules {
        let at = place(&mut groups, member);
        groups[at].rules.push(rule);
    }
    for (member, set) in loops {
        let at = place(&mut groups, member);
        groups[at].loops.push(set);
    }
    groups
}

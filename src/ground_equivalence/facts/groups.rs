//! Splits the conditions for an answer set into groups that share no guess.
//!
//! A candidate is no answer set if, in some one group, every way to guess breaks a condition. So each group can be
//! refuted by itself, and the guesses of different groups do not multiply.

use itertools::Itertools;
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use crate::logic::Store;
use crate::solve::stable::{Component, Kind, Program};

#[derive(Default)]
pub struct Group {
    /// The atoms that depend on the group's guesses.
    pub components: Vec<Component>,
    /// The rules that must hold, and the sets that must be founded.
    pub rules: Vec<usize>,
    pub loops: Vec<Vec<usize>>,
    /// Whether it has all the guesses that the cost depends on.
    pub has_cost: bool,
}

/// The atoms that depend on a guess, in classes that are linked by some condition.
struct Classes {
    links: UnionFind<usize>,
    depends_on_guess: Vec<bool>,
}

impl Classes {
    /// Links those of the atoms that depend on a guess, and returns one of them.
    fn link(&mut self, atoms: impl IntoIterator<Item = usize>) -> Option<usize> {
        atoms.into_iter().filter(|&atom| self.depends_on_guess[atom]).reduce(|first, other| {
            self.links.union(first, other);
            first
        })
    }
}

fn atoms_of_rule(program: &Program, rule: usize) -> impl Iterator<Item = usize> {
    let rule = &program.rules[rule];
    rule.head.iter().copied().chain(rule.positive.iter().chain(&rule.negative).map(|&atom| atom as usize))
}

/// A set of atoms, with all atoms of the rules that derive them.
fn with_rules(program: &Program, set: &[usize]) -> Vec<usize> {
    let rules = set.iter().flat_map(|&atom| &program.deriving[atom]).unique();
    rules.flat_map(|&rule| atoms_of_rule(program, rule)).chain(set.iter().copied()).collect()
}

/// A component's atoms and those that give them their values; and whether it has to guess any.
fn sources(store: &Store, program: &Program, Component { kind, atoms }: &Component) -> (Vec<usize>, bool) {
    match atoms.iter().map(|atom| program.labels.get(atom).copied()).collect::<Option<Vec<_>>>() {
        Some(formulas) => {
            let within = store.atoms(&formulas).into_iter().map(|atom| program.numbers[&atom]);
            (within.chain(atoms.iter().copied()).collect(), false)
        }
        None => (with_rules(program, atoms), *kind == Kind::Open),
    }
}

/// The groups for the atoms that are not `fixed`. The first is the one without guesses. The `tuples` make up the cost.
pub fn groups(store: &Store, program: &Program, fixed: &[bool], tuples: &[usize]) -> Vec<Group> {
    let count = program.atoms.len();
    let mut classes = Classes { links: UnionFind::new(count), depends_on_guess: vec![false; count] };
    // The rules of a defined atom hold by construction, and it is founded.
    let mut is_defined = vec![false; count];
    let mut components = Vec::new();
    for component in program.plan(store, fixed) {
        let (sources, guesses) = sources(store, program, &component);
        let depends = guesses || sources.iter().any(|&atom| classes.depends_on_guess[atom]);
        for &atom in &component.atoms {
            classes.depends_on_guess[atom] = depends;
            is_defined[atom] = component.kind != Kind::Open;
        }
        components.push((classes.link(sources), component));
    }
    let rules = program.rules.iter().positions(|rule| !rule.head.iter().any(|&atom| is_defined[atom]));
    let rules = rules.map(|rule| (classes.link(atoms_of_rule(program, rule)), rule)).collect_vec();
    let loops = program.loops().into_iter().filter(|set| !set.iter().all(|&atom| is_defined[atom]));
    let loops = loops.map(|set| (classes.link(with_rules(program, &set)), set)).collect_vec();

    let cost = classes.link(tuples.iter().copied());

    // Only now are the classes final.
    let class = |member: Option<usize>| member.map(|atom| classes.links.find(atom));
    let members = components.iter().map(|(member, _)| *member);
    let numbers: FxHashMap<_, _> = [None].into_iter().chain(members.map(class)).unique().zip(0..).collect();
    let mut groups = (0..numbers.len()).map(|_| Group::default()).collect_vec();
    components.into_iter().for_each(|(member, component)| groups[numbers[&class(member)]].components.push(component));
    rules.into_iter().for_each(|(member, rule)| groups[numbers[&class(member)]].rules.push(rule));
    loops.into_iter().for_each(|(member, set)| groups[numbers[&class(member)]].loops.push(set));
    groups[numbers[&class(cost)]].has_cost = true;
    groups
}

//! Dependency graphs and their cycles.

use std::hash::Hash;

use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

/// The strongly connected components of a graph on `0..count`, each after those that it has edges to.
pub fn strong_components(count: usize, edges: impl IntoIterator<Item = (usize, usize)>) -> Vec<Vec<usize>> {
    let mut graph = DiGraph::<(), ()>::with_capacity(count, 0);
    (0..count).for_each(|_| _ = graph.add_node(()));
    for (from, to) in edges {
        graph.add_edge(NodeIndex::new(from), NodeIndex::new(to), ());
    }
    // Kosaraju's algorithm, since petgraph's other one recurses.
    let components = petgraph::algo::kosaraju_scc(&graph);
    components.into_iter().map(|component| component.into_iter().map(NodeIndex::index).collect()).collect()
}

/// Which keys lie on a common cycle.
pub struct Dependencies<Key> {
    component: FxHashMap<Key, usize>,
    sizes: Vec<usize>,
}

impl<Key: Copy + Eq + Hash> Dependencies<Key> {
    pub fn new(edges: impl IntoIterator<Item = (Key, Key)>) -> Self {
        let mut numbers = FxHashMap::default();
        let mut number = |key| {
            let next = numbers.len();
            *numbers.entry(key).or_insert(next)
        };
        let edges: Vec<_> = edges.into_iter().map(|(from, to)| (number(from), number(to))).collect();
        let (mut component, mut sizes) = (vec![0; numbers.len()], Vec::new());
        for (index, members) in strong_components(numbers.len(), edges).into_iter().enumerate() {
            sizes.push(members.len());
            members.into_iter().for_each(|member| component[member] = index);
        }
        numbers.values_mut().for_each(|number| *number = component[*number]);
        Dependencies { component: numbers, sizes }
    }

    pub fn has(&self, key: Key) -> bool {
        self.component.contains_key(&key)
    }

    /// Whether the key lies on a cycle with another.
    pub fn is_cyclic(&self, key: Key) -> bool {
        self.component.get(&key).is_some_and(|&component| self.sizes[component] > 1)
    }

    pub fn mutual(&self, first: Key, second: Key) -> bool {
        self.component.get(&first).is_some_and(|component| self.component.get(&second) == Some(component))
    }
}

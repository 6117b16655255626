//! A hash-consed graph: equal nodes are one node, and children come before their parents.

use std::hash::{BuildHasher, Hash};
use std::ops::BitOr;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

#[derive(Clone)]
struct Node<Kind, Flags> {
    kind: Kind,
    /// Where this node's children end in `Arena::children`; they start where the previous node's end.
    end: u32,
    depth: u32,
    flags: Flags,
}

/// Each node has the union of the `Flags` below it.
#[derive(Clone)]
pub struct Arena<Kind, Id, Flags> {
    nodes: Vec<Node<Kind, Flags>>,
    children: Vec<Id>,
    /// Indices with their hashes, so that growing the table need not visit the nodes.
    table: HashTable<(u32, u32)>,
}

impl<Kind, Id, Flags> Default for Arena<Kind, Id, Flags> {
    fn default() -> Self {
        Arena { nodes: Vec::new(), children: Vec::new(), table: HashTable::new() }
    }
}

fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl<Kind: Copy + Eq + Hash, Id: Copy + Eq + Hash + Into<usize>, Flags: Copy + BitOr<Output = Flags>>
    Arena<Kind, Id, Flags>
{
    fn hash(kind: Kind, children: &[Id]) -> u32 {
        FxBuildHasher.hash_one((kind, children)) as u32
    }

    pub fn find(&self, kind: Kind, children: &[Id]) -> Option<u32> {
        let hash = Self::hash(kind, children);
        let same = |&(index, other): &(u32, u32)| {
            other == hash && self.kind(index as usize) == kind && self.children(index as usize) == children
        };
        self.table.find(spread(hash), same).map(|&(index, _)| index)
    }

    /// The index of a node. `flags` are its own; its children's are added.
    pub fn intern(&mut self, kind: Kind, children: &[Id], mut flags: Flags) -> u32 {
        if let Some(index) = self.find(kind, children) {
            return index;
        }
        let hash = Self::hash(kind, children);
        let mut depth = 0;
        for &child in children {
            let child = &self.nodes[child.into()];
            depth = depth.max(child.depth + 1);
            flags = flags | child.flags;
        }
        let index = self.nodes.len() as u32;
        self.children.extend_from_slice(children);
        self.nodes.push(Node { kind, end: self.children.len() as u32, depth, flags });
        self.table.insert_unique(spread(hash), (index, hash), |&(_, hash)| spread(hash));
        index
    }

    pub fn kind(&self, index: usize) -> Kind {
        self.nodes[index].kind
    }

    pub fn children(&self, index: usize) -> &[Id] {
        let start = index.checked_sub(1).map_or(0, |previous| self.nodes[previous].end);
        &self.children[start as usize..self.nodes[index].end as usize]
    }

    pub fn depth(&self, index: usize) -> u32 {
        self.nodes[index].depth
    }

    pub fn flags(&self, index: usize) -> Flags {
        self.nodes[index].flags
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }
}

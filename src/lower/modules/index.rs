//! Atoms, each with the number of its statement, found by those that they may have an instance in common with.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::logic::{Signature, Store, Symbol, TermId};

type Entries = Vec<(usize, TermId)>;

#[derive(Default)]
struct OfPredicate {
    all: Entries,
    /// Those that have a variable, an operation or a name that may get a value.
    open: Entries,
    has_names: bool,
    /// Where the others have names, and where integers.
    layouts: FxHashSet<Vec<Leaf>>,
}

#[derive(PartialEq, Eq, Hash)]
enum Leaf {
    Name,
    Integer,
}

fn layout(store: &Store, atom: TermId) -> Vec<Leaf> {
    let (mut leaves, mut pending) = (Vec::new(), store.arguments(atom).to_vec());
    while let Some(term) = pending.pop() {
        if store.as_constant(term).is_some() {
            leaves.push(Leaf::Name);
        } else if store.as_integer(term).is_some() {
            leaves.push(Leaf::Integer);
        }
        pending.extend(store.arguments(term));
    }
    leaves
}

pub struct Index {
    /// The names of constants and of parameters.
    open_names: FxHashSet<Symbol>,
    predicates: FxHashMap<Signature, OfPredicate>,
    values: FxHashMap<TermId, Entries>,
}

/// Whether some argument of an atom has a symbolic constant.
pub fn has_names(store: &Store, atom: TermId) -> bool {
    store.arguments(atom).iter().any(|&term| !store.term_constants(term).is_empty())
}

impl Index {
    pub fn new(open_names: FxHashSet<Symbol>) -> Index {
        Index { open_names, predicates: FxHashMap::default(), values: FxHashMap::default() }
    }

    fn is_fixed(&self, store: &Store, atom: TermId) -> bool {
        let is_open = |term| store.as_constant(term).is_some_and(|name| self.open_names.contains(&name));
        store.is_value(atom) && !store.any_subterm(atom, is_open)
    }

    pub fn add(&mut self, store: &Store, statement: usize, atom: TermId) {
        let is_fixed = self.is_fixed(store, atom);
        if is_fixed {
            self.values.entry(atom).or_default().push((statement, atom));
        }
        for predicate in store.signatures(atom) {
            let entries = self.predicates.entry(predicate).or_default();
            entries.all.push((statement, atom));
            if is_fixed {
                entries.layouts.insert(layout(store, atom));
            } else {
                entries.open.push((statement, atom));
            }
            entries.has_names |= has_names(store, atom);
        }
    }

    /// Those that may meet this atom, and some others of its predicate.
    pub fn like<'a>(&'a self, store: &'a Store, atom: TermId) -> impl Iterator<Item = (usize, TermId)> + 'a {
        let is_fixed = self.is_fixed(store, atom);
        let entries = store.signatures(atom).filter_map(|predicate| self.predicates.get(&predicate));
        let entries = entries.flat_map(move |entries| {
            // A name may become an integer, so that values with different layouts may meet.
            let is_apart = is_fixed && entries.layouts.iter().all(|other| *other == layout(store, atom));
            if is_apart { &entries.open } else { &entries.all }
        });
        let same = if is_fixed { self.values.get(&atom) } else { None };
        same.into_iter().flatten().chain(entries).copied()
    }

    pub fn has(&self, predicate: Signature) -> bool {
        self.predicates.contains_key(&predicate)
    }

    /// Whether one of a predicate has a symbolic constant.
    pub fn has_names(&self, predicate: Signature) -> bool {
        self.predicates.get(&predicate).is_some_and(|entries| entries.has_names)
    }

    pub fn predicates(&self) -> impl Iterator<Item = Signature> {
        self.predicates.keys().copied()
    }

    pub fn all(&self) -> impl Iterator<Item = (usize, TermId)> {
        self.predicates.values().flat_map(|entries| &entries.all).copied()
    }
}

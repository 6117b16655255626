//! Splits ground theories into parts that share no atom.
//!
//! An answer set of the whole is one of each part, and costs what those do together. So it is optimal just if each of those
//! is, and two sides agree if they do in each part.

use itertools::Itertools;
use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};

use super::comparison::Comparison;
use crate::ground::GroundTheory;
use crate::logic::{FormulaId, Store};
use crate::tuning;

/// For each of some lists of atoms, the number of its part. Lists that share an atom are in one part.
fn numbered<Atom: Copy + Eq + std::hash::Hash>(lists: impl ExactSizeIterator<Item = Vec<Atom>>) -> Vec<usize> {
    let (mut links, mut first) = (UnionFind::new(lists.len()), FxHashMap::default());
    for (at, atoms) in lists.enumerate() {
        atoms.into_iter().for_each(|atom| _ = links.union(at, *first.entry(atom).or_insert(at)));
    }
    links.into_labeling()
}

/// `p` and `-p` exclude each other, and so count as one.
fn atoms_of(store: &Store, statement: FormulaId) -> impl Iterator<Item = FormulaId> {
    store.atoms(&[statement]).into_iter().map(|atom| store.affirmed(atom).unwrap_or(atom))
}

/// The independent parts of one theory.
pub fn of_theory(store: &Store, statements: &[FormulaId]) -> Vec<Vec<FormulaId>> {
    let numbers = numbered(statements.iter().map(|&statement| atoms_of(store, statement).collect()));
    let parts = numbers.into_iter().zip(statements.iter().copied()).into_group_map();
    parts.into_iter().sorted().map(|(_, part)| part).collect()
}

/// What one part has of the left side, the right side, the assumptions, the inputs and the outputs.
type Part = [Vec<FormulaId>; 5];

/// Comparisons such that the whole has no difference if none of them has. `None` if they would be hardly smaller.
pub fn of_comparison(store: &Store, whole: &Comparison) -> Option<Vec<Comparison>> {
    let lists = [&whole.sides[0][..], &whole.sides[1], &whole.assumptions, &whole.inputs, &whole.outputs];
    let items =
        lists.iter().enumerate().flat_map(|(list, items)| items.iter().map(move |&item| (list, item))).collect_vec();
    let public: FxHashSet<_> = whole.inputs.iter().chain(&whole.outputs).collect();
    // Atoms that have only a number are not the same in two theories. Private ones with a name often are.
    let scope = |list: usize, atom: FormulaId| (store.is_unnamed(atom) && !public.contains(&atom)).then_some(list);
    let numbers = numbered(
        items.iter().map(|&(list, item)| atoms_of(store, item).map(|atom| (scope(list, atom), atom)).collect()),
    );
    let mut parts = FxHashMap::<usize, Part>::default();
    for (number, (list, item)) in numbers.into_iter().zip(items) {
        parts.entry(number).or_default()[list].push(item);
    }
    let size = |part: &Part| part[0].len() + part[1].len();
    let parts = parts.into_iter().sorted_by_key(|&(number, _)| number).map(|(_, part)| part);
    let differing = parts.filter(|[left, right, ..]| !left.iter().sorted().eq(right.iter().sorted())).collect_vec();
    let total = whole.sides[0].len() + whole.sides[1].len();
    if differing.iter().any(|part| 10 * size(part) > 9 * total) {
        return None;
    }
    // What only one side has may make up for such a part of the other, as two fixed costs do.
    let (paired, unpaired): (Vec<_>, Vec<_>) =
        differing.into_iter().partition(|part| !part[0].is_empty() && !part[1].is_empty());
    let per_bundle = paired.len().div_ceil(tuning::INDEPENDENT_PARTS).max(1);
    let bundles = paired.chunks(per_bundle).chain([&unpaired[..]]).filter(|bundle| !bundle.is_empty());
    let sizes: FxHashMap<_, _> = whole.inputs.iter().zip(&whole.sizes).collect();
    let comparisons = bundles.map(|bundle| {
        let [left, right, assumptions, inputs, outputs]: Part =
            std::array::from_fn(|list| bundle.iter().flat_map(|part| &part[list]).copied().collect());
        Comparison {
            sides: [left, right].map(|side| GroundTheory::new(store, side)),
            assumptions: GroundTheory::new(store, assumptions),
            sizes: inputs.iter().map(|input| sizes.get(input).map_or(0, |&&size| size)).collect(),
            inputs,
            outputs,
            hints: Default::default(),
            ..*whole
        }
    });
    Some(comparisons.collect())
}

//! Properties to try for a recursive predicate. One that its rules preserve holds of all its atoms, since an answer set is
//! minimal. So any guess is sound, and these only decide which proofs are found.

use itertools::Itertools;

use super::model::Model;
use crate::logic::{Signature, Store};
use crate::proof::formulas::{Encoder, World};
use crate::proof::language::{Language, apply, not, parameters};
use crate::proof::pieces::Piece;

/// A relation with its arity.
pub type Relation = (String, usize);

/// That a rule of the `model` holds wherever its body has this atom of the recursive relation.
pub fn from_rule(
    store: &mut Store,
    language: &mut Language,
    model: &Model,
    piece: &Piece,
    recursive: &str,
) -> Vec<String> {
    let is_recursive = |own: Signature| model.relation(own).is_ok_and(|relation| relation == recursive);
    let premises = piece.body.iter().filter(|&&part| store.predicate(part).is_some_and(is_recursive));
    let premises = store.atom_terms(&premises.copied().collect_vec());
    let properties = premises.into_iter().filter_map(|atom| {
        let (arity, mut encoder) = (store.arguments(atom).len(), Encoder::new(store, language, &model.interpretation));
        let fails =
            encoder.derives(piece, atom, World::There, |encoder| Ok(not(&encoder.formula(piece.head, World::There)?)));
        Some(language.define("obeys", arity, not(&fails.ok()?)))
    });
    properties.collect()
}

/// Simple shapes over other relations, the likelier ones first: that an argument has a type, that the predicate lies within
/// another, and that it hands a property on from one argument to another, as a path does `seen`.
pub fn shapes(language: &mut Language, arity: usize, relations: &[Relation]) -> Vec<String> {
    let (arguments, mut shapes) = (parameters("x", arity), Vec::new());
    let pairs = (0..arity).permutations(2).map(|pair| [&arguments[pair[0]], &arguments[pair[1]]]).collect_vec();
    for (relation, own) in relations {
        if *own == arity {
            shapes.push((0, apply(relation, &arguments)));
        }
        if *own == 1 && arity > 1 {
            shapes.extend(
                pairs.iter().map(|[from, to]| {
                    (usize::from(arity > 2) + 1, format!("(=> ({relation} {from}) ({relation} {to}))"))
                }),
            );
            shapes.extend(
                arguments.iter().map(|argument| (usize::from(arity == 2) + 1, format!("({relation} {argument})"))),
            );
        }
        if (*own, arity) == (2, 2) {
            shapes.extend(
                [
                    format!("(forall ((z Term)) (=> ({relation} z x0) ({relation} z x1)))"),
                    format!("(forall ((z Term)) (=> ({relation} x1 z) ({relation} x0 z)))"),
                    format!("(or ({relation} x0 x1) ({relation} x1 x0))"),
                ]
                .into_iter()
                .zip([1, 1, 2])
                .map(|(shape, rank)| (rank, shape)),
            );
        }
    }
    shapes
        .into_iter()
        .sorted_by_key(|shape| shape.0)
        .map(|(_, shape)| language.define("invariant", arity, shape))
        .collect()
}

//! Recursive new predicates, which go through a range in the order of its terms. Ranges are finite, so each has a first
//! value and each value but the last a next one, and induction holds in either direction.

use itertools::Itertools;

use super::formulas::{Encoder, Interpretation, World};
use super::language::{and, apply, implies, not, or, over_terms, parameters};
use super::pieces::Piece;
use super::terms::Value;
use super::{Encoded, Inexpressible};
use crate::emit::Walk;
use crate::logic::{FormulaId, Quantifier, Ranges, Relation, Store, TermId, Variables};

/// Some values come before others in the lexicographic order.
fn precedes(store: &mut Store, earlier: &[TermId], later: &[TermId]) -> FormulaId {
    earlier.iter().zip(later).rfold(FormulaId::FALSE, |rest, (&earlier, &later)| {
        let [less, equal] = [Relation::Less, Relation::Equal].map(|relation| store.compare(relation, earlier, later));
        let tied = store.and(&[equal, rest]);
        store.or(&[less, tied])
    })
}

/// New variables for the walk's, and the formulas as they are for those.
fn elsewhere<const N: usize>(
    store: &mut Store,
    walk: &Walk,
    formulas: [FormulaId; N],
) -> (Vec<TermId>, [FormulaId; N]) {
    let renaming = store.renaming(&walk.variables);
    (
        walk.variables.iter().map(|own| renaming[own]).collect(),
        formulas.map(|formula| store.substitute(formula, &renaming)),
    )
}

fn membership(store: &Store, walk: &Walk) -> Piece {
    Piece { body: [store.conjuncts(walk.guards), store.conjuncts(walk.range)].concat(), head: walk.atom }
}

/// The atom holds of a value of the range if the claim does for all, or for some, of the values from that one on.
pub fn meaning(store: &mut Store, walk: &Walk) -> Piece {
    let mut piece = membership(store, walk);
    if walk.claim != FormulaId::TRUE {
        let (others, [range, claim]) = elsewhere(store, walk, [walk.range, walk.claim]);
        let is_earlier = precedes(store, &others, &walk.variables);
        let guards = [range, store.not(is_earlier)];
        let instance = store.restricted(walk.quantifier, &guards, claim);
        piece.body.push(store.quantify(walk.quantifier, &others, instance));
    }
    piece
}

/// That the range has a first value, if it has any.
pub fn has_first(encoder: &mut Encoder, walk: &Walk) -> Encoded {
    let store = &mut *encoder.store;
    let given: Variables =
        store.variables(walk.range).into_iter().filter(|own| !walk.variables.contains(own)).collect();
    let is_finite = Ranges::clingo(store).unbound(&store.conjuncts(walk.range), &given, &walk.variables).is_none();
    if !is_finite
        || !given.iter().all(|own| store.as_atom(walk.atom).is_some_and(|atom| store.arguments(atom).contains(own)))
    {
        return Err(Inexpressible);
    }
    let [(least, [is_least]), (other, [is_other])] = [(); 2].map(|()| elsewhere(store, walk, [walk.range]));
    let is_earlier = precedes(store, &other, &least);
    let none_earlier = store.rule(&[is_other, is_earlier], FormulaId::FALSE);
    let conjuncts = [is_least, store.quantify(Quantifier::ForAll, &other, none_earlier)];
    let (is_least, some) = (store.and(&conjuncts), store.quantify(Quantifier::Exists, &other, is_other));
    let piece = Piece { body: vec![some], head: store.quantify(Quantifier::Exists, &least, is_least) };
    encoder.piece(&piece, World::There)
}

/// A lemma about a walk, and the step of the induction that proves it.
pub struct Induction {
    pub lemma: String,
    pub step: String,
}

/// That the walk's predicate has all of its `definition` in a world; and that within the range it has no more.
pub fn inductions(
    encoder: &mut Encoder,
    actual: &Interpretation,
    walk: &Walk,
    definition: &str,
    world: World,
) -> Encoded<[Induction; 2]> {
    let (predicate, atom) =
        encoder.store.predicate(walk.atom).zip(encoder.store.as_atom(walk.atom)).ok_or(Inexpressible)?;
    let (relation, arguments) =
        (actual.get(&(predicate, world)).ok_or(Inexpressible)?, encoder.store.arguments(atom).to_vec());
    let places: Option<Vec<_>> =
        walk.variables.iter().map(|own| arguments.iter().position(|argument| argument == own)).collect();
    let (places, ours) =
        (places.filter(|places| !places.is_empty()).ok_or(Inexpressible)?, parameters("x", arguments.len()));
    let [(others, theirs), (next, following)] = ["y", "z"].map(|stem| {
        let name = |place: usize| format!("{}{place}", if places.contains(&place) { stem } else { "x" });
        (places.iter().map(|&place| name(place)).collect_vec(), (0..ours.len()).map(name).collect_vec())
    });
    let before = |earlier: &[String], later: &[String]| {
        places.iter().rfold("false".to_owned(), |rest, &place| {
            let [earlier, later] = [earlier, later].map(|names| Value::Term(names[place].clone()));
            or([earlier.is(Relation::Less, &later), and([earlier.is(Relation::Equal, &later), rest])])
        })
    };
    let membership = membership(encoder.store, walk);
    let [member, in_range] = [world, World::There].map(|world| {
        let is_member = encoder.derives(&membership, atom, world, |_| Ok("true".to_owned()))?;
        Ok(encoder.language.define("member", ours.len(), is_member))
    });
    let (member, in_range) = (member?, in_range?);
    let is_later = |names: &[String]| and([apply(&in_range, names), before(&ours, names)]);
    let is_next = over_terms("forall", &others, &not(&and([is_later(&theirs), before(&theirs, &following)])));
    let has_next = implies(
        &over_terms("exists", &others, &is_later(&theirs)),
        &over_terms("exists", &next, &and([is_later(&following), is_next])),
    );
    let previous = (0..ours.len()).map(|place| match places.contains(&place) {
        true => format!("(number (- (value x{place}) 1))"),
        false => format!("x{place}"),
    });
    let previous = previous.collect_vec();
    Ok([[definition, relation], [relation, definition]].map(|[smaller, larger]| {
        let claim =
            |names: &[String]| implies(&and([apply(&member, names), apply(smaller, names)]), &apply(larger, names));
        // An interval is derived upwards, and a quantifier from the last value down.
        let hypothesis = match walk.claim {
            FormulaId::TRUE => implies(
                &and(places.iter().map(|&place| Value::Term(ours[place].clone()).is_integer())),
                &claim(&previous),
            ),
            _ => and([
                has_next.clone(),
                over_terms("forall", &others, &implies(&before(&ours, &theirs), &claim(&theirs))),
            ]),
        };
        let step = over_terms("forall", &ours, &implies(&hypothesis, &claim(&ours)));
        Induction { lemma: over_terms("forall", &ours, &claim(&ours)), step }
    }))
}

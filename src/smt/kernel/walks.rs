//! Recursive new predicates, which go through a range in the order of its terms. Ranges are finite, so each has a first
//! value and each value but the last a next one, and induction holds in either direction.

use crate::emit::Walk;
use crate::logic::{FormulaId, Quantifier, Ranges, Relation, Store, TermId, Variables};
use crate::smt::encoding::{Bool, Encoder, Extension, Int, Piece, Term, Value, Variable, World, parameters, terms};
use crate::smt::{Result, Unproved};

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
        walk.variables.iter().map(|variable| renaming[variable]).collect(),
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
pub fn has_first(encoder: &mut Encoder, walk: &Walk) -> Result<Bool> {
    let store = &mut *encoder.store;
    let given: Variables =
        store.variables(walk.range).into_iter().filter(|variable| !walk.variables.contains(variable)).collect();
    let is_finite = Ranges::clingo(store).unbound(&store.conjuncts(walk.range), &given, &walk.variables).is_none();
    let arguments = store.arguments(store.as_atom(walk.atom).ok_or(Unproved)?);
    if !is_finite || !given.iter().all(|variable| arguments.contains(variable)) {
        return Err(Unproved);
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
    pub lemma: Bool,
    pub step: Bool,
}

/// That the walk's `relation` has all of its `definition` in a world; and that within the range it has no more.
pub fn inductions(
    encoder: &mut Encoder,
    walk: &Walk,
    relation: Extension,
    definition: Extension,
    world: World,
) -> Result<[Induction; 2]> {
    let atom = encoder.store.as_atom(walk.atom).ok_or(Unproved)?;
    let place_of = |variable| encoder.store.arguments(atom).iter().position(|argument| argument == variable);
    let places: Vec<_> = walk.variables.iter().map(place_of).collect::<Option<_>>().ok_or(Unproved)?;
    if places.is_empty() {
        return Err(Unproved);
    }
    let variables = relation.parameters();
    let ours = terms(&variables);
    let [(others, theirs), (next, following)] = ["y", "z"].map(|stem| at_other_value(&ours, &places, stem));
    let before = |earlier: &[Term], later: &[Term]| {
        places.iter().rfold(Bool::constant(false), |rest, &place| {
            let [earlier, later] = [earlier, later].map(|arguments| Value::Term(arguments[place].clone()));
            Bool::any([earlier.is(Relation::Less, &later), Bool::all([earlier.is(Relation::Equal, &later), rest])])
        })
    };
    let membership = membership(encoder.store, walk);
    let [member, in_range] = [world, World::There].map(|world| {
        let is_member = encoder.derives(&membership, atom, world)?;
        Ok(encoder.language.define("member", ours.len(), is_member))
    });
    let (member, in_range) = (member?, in_range?);
    let is_later = |arguments: &[Term]| Bool::all([in_range.of(arguments), before(&ours, arguments)]);
    let is_next = Bool::for_all(&others, !Bool::all([is_later(&theirs), before(&theirs, &following)]));
    let has_next = Bool::exists(&others, is_later(&theirs))
        .implies(&Bool::exists(&next, Bool::all([is_later(&following), is_next])));
    let mut previous = ours.clone();
    for &place in &places {
        previous[place] = ours[place].as_integer().minus(&Int::literal(1)).as_term();
    }
    Ok([[definition, relation], [relation, definition]].map(|[smaller, larger]| {
        let claim = |arguments: &[Term]| {
            Bool::all([member.of(arguments), smaller.of(arguments)]).implies(&larger.of(arguments))
        };
        // An interval is derived upwards, and a quantifier from the last value down.
        let hypothesis = if walk.claim == FormulaId::TRUE {
            Bool::all(places.iter().map(|&place| ours[place].is_integer())).implies(&claim(&previous))
        } else {
            Bool::all([has_next.clone(), Bool::for_all(&others, before(&ours, &theirs).implies(&claim(&theirs)))])
        };
        let step = Bool::for_all(&variables, hypothesis.implies(&claim(&ours)));
        Induction { lemma: Bool::for_all(&variables, claim(&ours)), step }
    }))
}

/// New variables for some places, and the arguments with those there.
fn at_other_value(arguments: &[Term], places: &[usize], stem: &str) -> (Vec<Variable>, Vec<Term>) {
    let (variables, mut arguments) = (parameters(stem, arguments.len()), arguments.to_vec());
    let values = terms(&variables);
    for &place in places {
        arguments[place] = values[place].clone();
    }
    (places.iter().map(|&place| variables[place].clone()).collect(), arguments)
}

//! anthem's proof outlines: definitions, and lemmas that are proved before they are used.

use itertools::Itertools;

use crate::fault::Span;
use crate::logic::{Binary, Formula, FormulaId, Quantifier, Relation, Store, Term, TermId};
use crate::smt::encoding::Piece;
use crate::syntax::{Annotated, Direction, Sort};

#[derive(Default)]
pub struct Outline<'a> {
    pub lines: &'a [Annotated],
    /// The side from which a proof goes forward. Where both have a private predicate, its name means this side's.
    pub first: usize,
    /// The lines that were not proved, and so not used.
    pub unused: Vec<Span>,
}

impl Outline<'_> {
    /// The lines for the direction that starts from this side.
    pub(super) fn lines_from(&self, side: usize) -> Vec<Annotated> {
        let unwanted = if side == self.first { Direction::Backward } else { Direction::Forward };
        self.lines.iter().filter(|line| line.direction != unwanted).cloned().collect()
    }
}

/// A closed formula as its outer `!` and the guards of their sorts, and the rest.
fn opened(store: &Store, mut formula: FormulaId) -> (Vec<FormulaId>, FormulaId) {
    let mut guards = Vec::new();
    let is_sort = |guard: &FormulaId| match store.kind(*guard) {
        Formula::Defined(_) => true,
        Formula::Compare(_, variable, bound) => {
            Sort::of(store, variable) == Sort::Symbol
                && (store.as_integer(bound) == Some(i32::MAX) || store.term(bound) == Term::Supremum)
        }
        _ => false,
    };
    loop {
        match store.node(formula) {
            (Formula::Quantifier { quantifier: Quantifier::ForAll, .. }, &[body]) => formula = body,
            (Formula::Implies, &[guard, rest]) if store.conjuncts(guard).iter().all(is_sort) => {
                guards.extend(store.conjuncts(guard));
                formula = rest;
            }
            _ => return (guards, formula),
        }
    }
}

/// The conjuncts of `F`, and `p(X)`, for a sentence `![X]:(p(X) <-> F)` that fixes `p` by other predicates.
pub fn explicit_definition(store: &Store, sentence: FormulaId) -> Option<(Vec<FormulaId>, FormulaId)> {
    let (guards, matrix) = opened(store, sentence);
    let (Formula::Iff, &[head, body]) = store.node(matrix) else { return None };
    let (predicate, arguments) = (store.predicate(head)?, store.arguments(store.as_atom(head)?));
    let is_explicit = arguments.iter().all_unique()
        && arguments.iter().all(|&argument| store.as_variable(argument).is_some())
        && guards
            .iter()
            .chain([&body])
            .flat_map(|&part| store.variables(part))
            .all(|variable| arguments.contains(&variable))
        && !store.predicates(body).contains(&predicate);
    is_explicit.then(|| ([guards, store.conjuncts(body)].concat(), head))
}

/// The base and the step that prove `![N]:(N >= n -> F)` by induction.
pub(super) fn induction(store: &mut Store, lemma: FormulaId) -> Option<[Piece; 2]> {
    let (guards, matrix) = opened(store, lemma);
    let (Formula::Implies, &[antecedent, claim]) = store.node(matrix) else { return None };
    let (more, bounds): (Vec<_>, Vec<_>) =
        store.conjuncts(antecedent).into_iter().partition(|&part| matches!(store.kind(part), Formula::Defined(_)));
    let Formula::Compare(Relation::AtLeast, variable, start) = store.kind(bounds.into_iter().exactly_one().ok()?)
    else {
        return None;
    };
    if Sort::of(store, variable) != Sort::Integer || store.as_integer(start).is_none() {
        return None;
    }
    let one = store.integer(1);
    let (next, claim) = (store.operation(Binary::Add, variable, one), store.rule(&[guards, more].concat(), claim));
    // The hypothesis is about all values of the other variables.
    let others = store.variables(claim).into_iter().filter(|&other| other != variable).collect_vec();
    let hypothesis = store.quantify(Quantifier::ForAll, &others, claim);
    let [first, following] =
        [start, next].map(|value: TermId| store.substitute(claim, &[(variable, value)].into_iter().collect()));
    let body =
        vec![store.add(Formula::Defined(next), &[]), store.compare(Relation::AtLeast, variable, start), hypothesis];
    Some([Piece { body: Vec::new(), head: first }, Piece { body, head: following }])
}

//! Some rewritings test an atom that a formula would use, or use one that it only tests. They are exact if the atom does
//! not depend on what they derive. Here that is checked.

use std::cell::OnceCell;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::forms::Form;
use crate::emit::Line;
use crate::fault::{Fault, Result};
use crate::logic::{Dependencies, Formula, FormulaId, Predicates, Rule, Signature, Store, signature_text};
use crate::lower::Theory;

/// What the source says about its predicates, worked out when it is first asked for.
pub struct Recursion<'a> {
    forms: &'a [Form],
    predicates: OnceCell<Predicates>,
}

impl<'a> Recursion<'a> {
    pub fn new(forms: &'a [Form]) -> Recursion<'a> {
        Recursion { forms, predicates: OnceCell::new() }
    }

    pub fn predicates(&self, store: &Store) -> &Predicates {
        self.predicates
            .get_or_init(|| Predicates::new(store, &self.forms.iter().map(|form| form.formula()).collect_vec()))
    }
}

/// A statement's rules take a predicate to be settled before another is.
pub struct Assumption {
    pub statement: usize,
    pub tested: Signature,
    /// `None` if the source has shown that already.
    pub derived: Option<Signature>,
}

/// Which occurrences in a rule make its heads depend on a predicate.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Occurrences {
    Positive,
    /// Also those under `not`, and the other heads.
    All,
}

/// The predicates that a rule derives, and the formulas that it derives them from.
pub fn heads_and_conditions(store: &Store, rule: &Rule) -> (Vec<Signature>, Vec<FormulaId>) {
    let (mut heads, mut conditions) = (Vec::new(), Vec::new());
    for literal in rule.head().iter().filter(|literal| literal.nots == 0) {
        let elements = match store.node(literal.leaf) {
            (Formula::Aggregate(..), elements) => elements.iter().map(|&element| store.parts(element)).collect(),
            (Formula::Conditional(_), parts) => vec![parts],
            _ => vec![std::slice::from_ref(&literal.leaf)],
        };
        for (&head, condition) in elements.into_iter().filter_map(<[_]>::split_first) {
            heads.extend(store.positive_predicates(head));
            conditions.extend(condition);
        }
    }
    (heads.into_iter().unique().collect(), conditions)
}

/// The edges of the program's dependency graph.
pub fn edges(store: &Store, lines: &[Line], occurrences: Occurrences) -> Vec<(Signature, Signature)> {
    let edges = lines.iter().filter_map(Line::rule).flat_map(|rule| {
        let (heads, conditions) = heads_and_conditions(store, rule);
        let body = rule.body().iter().filter(|literal| occurrences == Occurrences::All || literal.nots == 0);
        let used = conditions.into_iter().chain(body.map(|literal| literal.leaf));
        let used = match occurrences {
            Occurrences::Positive => used.flat_map(|part| store.positive_predicates(part)).unique().collect_vec(),
            Occurrences::All => {
                used.flat_map(|part| store.predicates(part)).chain(heads.clone()).unique().collect_vec()
            }
        };
        heads.into_iter().cartesian_product(used)
    });
    edges.collect()
}

pub fn check(
    store: &Store,
    theory: &Theory,
    recursion: &Recursion,
    lines: &[Line],
    assumptions: &[Assumption],
) -> Result<()> {
    // The rules of `(d(X) -> p) -> q` have `d` in a head, but add no recursion through it that the source lacks.
    let doubtful = assumptions.iter().filter_map(|own| Some((own.derived?, own.tested, own.statement)));
    let doubtful = doubtful.filter(|&(_, tested, _)| recursion.predicates(store).may_recurse(tested)).collect_vec();
    if doubtful.is_empty() {
        return Ok(());
    }
    let assumed = doubtful.iter().map(|&(derived, tested, _)| (derived, tested));
    // An atom in a disjunction with a new one holds if that does not, and so depends on what that stands for.
    let derived: FxHashSet<_> = lines.iter().filter_map(|line| line.defines).collect();
    let disjuncts = lines.iter().filter_map(Line::rule).flat_map(|rule| {
        let heads = heads_and_conditions(store, rule).0;
        heads.clone().into_iter().cartesian_product(heads).filter(|(_, other)| derived.contains(&other.name))
    });
    let dependencies =
        Dependencies::new(edges(store, lines, Occurrences::Positive).into_iter().chain(assumed).chain(disjuncts));
    doubtful
        .iter()
        .find(|&&(derived, tested, _)| dependencies.mutual(derived, tested))
        .map_or(Ok(()), |&(_, tested, statement)| {
            Err(recursive_range(store, tested).at(theory.statements[statement].span))
        })
}

pub fn recursive_range(store: &Store, range: Signature) -> Fault {
    let range = signature_text(store, range);
    Fault::input(format!("the range `{range}` of a quantifier here depends on what the statement derives"))
        .help("put a guard first that facts define, as in `?[X]:(d(X) & ...)` or `![X]:(d(X) -> ...)`")
}

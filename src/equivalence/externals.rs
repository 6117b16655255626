//! Externals that are true or free.
//!
//! The grounder declares one wherever its condition is *possible*. That is no matter of answer sets, so a grounding in
//! which an input is only possible cannot stand for those in which it is a fact or missing.

use itertools::Itertools;

use super::dependencies::Cone;
use super::statements::core_of;
use crate::fault::{Fault, Span};
use crate::logic::{Action, Flags, Formula, FormulaId, Signature, Store, TermId};
use crate::lower::Theory;

/// One `#external` statement.
struct Declaration {
    span: Span,
    atom: TermId,
    value: Option<TermId>,
    /// The predicates of its condition.
    condition: Vec<Signature>,
}

#[derive(Default)]
pub struct Externals {
    /// One that may be true or free, with an atom in its condition if any has that.
    place: Option<Span>,
    /// What the conditions of those depend on.
    conditions: Cone,
    /// Whether that is more than plain rules without negation. What is possible may then depend on the order of the
    /// rules, and on what the solver has found in earlier steps.
    is_indefinite: bool,
    /// Whether an atom may get several values. The last wins, in an order that any other rule may change.
    pub is_revalued: bool,
}

fn declarations(store: &Store, theory: &Theory) -> Vec<Declaration> {
    let declarations = theory.formulas().filter_map(|(span, statement)| {
        let (Action::External, terms) = store.action(statement)? else { return None };
        let (&atom, value) = store.arguments(terms).split_first()?;
        let condition = store.uncurry(statement).0.into_iter().flat_map(|part| store.predicates(part)).collect();
        Some(Declaration { span, atom, value: value.first().copied(), condition })
    });
    declarations.collect()
}

impl Declaration {
    fn may_hold(&self, store: &Store) -> bool {
        let is_false = |value| store.as_constant(value).is_some_and(|name| store.name(name) == "false");
        self.value.is_some_and(|value| !is_false(value))
    }
}

fn may_be_revalued(store: &Store, declarations: &[Declaration]) -> bool {
    let may_meet = |first: TermId, second: TermId| {
        let is_open = !store.is_value(first) || !store.is_value(second);
        first == second || (is_open && store.signatures(first).any(|own| store.signatures(second).contains(&own)))
    };
    let (holding, others): (Vec<_>, Vec<_>) = declarations.iter().partition(|declaration| declaration.may_hold(store));
    holding.iter().any(|first| {
        let mut rivals = holding.iter().chain(&others).filter(|second| second.value != first.value);
        first.value.is_some_and(|value| !store.is_value(value))
            || rivals.any(|second| may_meet(first.atom, second.atom))
    })
}

fn is_definite(store: &Store, statement: FormulaId) -> bool {
    store.conjuncts(statement).into_iter().all(|rule| store.as_atom(store.uncurry(rule).1).is_some())
        && !store.has(statement, Flags::AGGREGATE | Flags::DERIVED)
        && !store.any_node(statement, |kind| kind == Formula::Not)
}

impl Externals {
    /// The `theories` are the sides and the assumptions, with their constants put in.
    pub fn new(store: &Store, theories: [&Theory; 3], query: Option<Signature>) -> Externals {
        let all = theories.map(|theory| declarations(store, theory));
        let holding = all.iter().flatten().filter(|declaration| declaration.may_hold(store)).collect_vec();
        if holding.is_empty() {
            return Externals::default();
        }
        let place = holding.iter().min_by_key(|declaration| declaration.condition.is_empty()).map(|first| first.span);
        let statements = theories.iter().flat_map(|theory| theory.sentences()).map(|(_, sentence)| core_of(sentence));
        let roots = holding.iter().flat_map(|declaration| declaration.condition.clone());
        let conditions = Cone::new(store, statements, roots.collect());
        let is_indefinite = query.is_some_and(|query| conditions.has(query))
            || !conditions.statements.iter().all(|&statement| is_definite(store, statement));
        let is_revalued = all.iter().any(|declarations| may_be_revalued(store, declarations));
        Externals { place, conditions, is_indefinite, is_revalued }
    }

    /// Whether the grounder's own ways decide a value, so that the same statements in another order may give another.
    pub fn depend_on_the_grounder(&self) -> bool {
        self.is_indefinite || self.is_revalued
    }

    /// Whether the grounder must know if this input is a fact.
    pub fn depend_on(&self, store: &Store, input: FormulaId) -> bool {
        self.is_revalued || store.predicate(input).is_some_and(|predicate| self.conditions.has(predicate))
    }

    /// Leaves the question undecided, since a value `depends_on` this.
    pub fn undecided(&self, depends_on: &str) -> Fault {
        let message = format!("undecided: the value that clingo gives this external depends on {depends_on}");
        Fault::limit(message).at_any(self.place).help("write a rule or a choice in place of `#external`")
    }
}

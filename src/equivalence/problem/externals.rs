//! Externals that are true or free, or that wait for the rules of a later step.
//!
//! The grounder declares one wherever its condition is *possible*. That is no matter of answer sets, so a grounding in
//! which an input is only possible cannot stand for those in which it is a fact or missing.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::canonical::core_of;
use super::dependencies::{Cone, heads_of};
use crate::fault::{Fault, Span};
use crate::logic::{Action, Flags, Formula, FormulaId, Signature, Store, Symbol, TermId};
use crate::lower::Theory;

/// One `#external` statement.
struct Declaration {
    span: Span,
    atom: TermId,
    value: Option<TermId>,
    /// Whether the atom, and the value, are the same in every grounding and at every step.
    has_fixed_atom: bool,
    has_fixed_value: bool,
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

fn declarations(store: &Store, theory: &Theory, open: &[Symbol]) -> Vec<Declaration> {
    let parameters = theory.parts().flatten().unique().flat_map(|part| store.arguments(part));
    let varying = parameters.filter_map(|&term| store.as_constant(term)).chain(open.iter().copied()).collect_vec();
    let varies = |term| store.signature(term).is_some_and(|name| name.arity == 0 && varying.contains(&name.name));
    let is_fixed = |term| store.is_value(term) && !store.any_subterm(term, varies);
    let declarations = theory.formulas().filter_map(|(span, statement)| {
        let (Action::External, terms) = store.action(statement)? else { return None };
        let (&atom, value) = store.arguments(terms).split_first()?;
        let condition = store.uncurry(statement).0.into_iter().flat_map(|part| store.predicates(part)).collect();
        let (has_fixed_atom, has_fixed_value) = (is_fixed(atom), value.iter().copied().all(is_fixed));
        Some(Declaration { span, atom, value: value.first().copied(), has_fixed_atom, has_fixed_value, condition })
    });
    declarations.collect()
}

impl Declaration {
    fn may_hold(&self, store: &Store) -> bool {
        let is_false = |value| store.as_constant(value).is_some_and(|name| store.name(name) == "false");
        self.value.is_some_and(|value| !is_false(value) || !self.has_fixed_value)
    }
}

fn may_be_revalued(store: &Store, declarations: &[Declaration]) -> bool {
    let may_meet = |first: &Declaration, second: &Declaration| {
        let is_open = !first.has_fixed_atom || !second.has_fixed_atom;
        let (first, second) = (first.atom, second.atom);
        first == second
            || (is_open && store.signatures(first).any(|predicate| store.signatures(second).contains(&predicate)))
    };
    let (holding, others): (Vec<_>, Vec<_>) = declarations.iter().partition(|declaration| declaration.may_hold(store));
    holding.iter().any(|first| {
        let mut rivals = holding.iter().chain(&others).filter(|second| second.value != first.value);
        !first.has_fixed_value || rivals.any(|second| may_meet(first, second))
    })
}

fn is_definite(store: &Store, statement: FormulaId) -> bool {
    store.conjuncts(statement).into_iter().all(|rule| store.as_atom(store.uncurry(rule).1).is_some())
        && !store.has(statement, Flags::AGGREGATE | Flags::DERIVED)
        && !store.any_node(statement, |kind| kind == Formula::Not)
}

impl Externals {
    /// The `theories` are the sides and the assumptions, with their constants put in but for the `open` ones.
    pub fn new(store: &Store, theories: [&Theory; 3], query: Option<Signature>, open: &[Symbol]) -> Externals {
        let all = theories.map(|theory| declarations(store, theory, open));
        let rules = theories.iter().flat_map(|theory| theory.sentences()).map(|(_, sentence)| core_of(sentence));
        let heads: FxHashSet<_> = match query {
            Some(_) => {
                rules.filter(|&rule| store.action(rule).is_none()).flat_map(|rule| heads_of(store, rule)).collect()
            }
            None => FxHashSet::default(),
        };
        // A rule that reads an atom before a later step derives it sees that only if the atom has been declared.
        let may_wait = |declaration: &Declaration| {
            !declaration.condition.is_empty() && store.signatures(declaration.atom).any(|atom| heads.contains(&atom))
        };
        let holding = all.iter().flatten().filter(|declaration| declaration.may_hold(store) || may_wait(declaration));
        let holding = holding.collect_vec();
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

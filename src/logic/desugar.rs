//! The meaning of pools, intervals, `_` and partial arithmetic in a formula.
//!
//! Each belongs to the nearest quantifier around it, or else to the statement, and gives that one more or fewer
//! instances. The elements of aggregates are scopes of their own; see `elements`.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::value::{copies_within_limit, within_limit};
use super::{Binary, Flags, Formula, FormulaId, Quantifier, Relation, Store, Term, TermId};
use crate::fault::Result;
use crate::stack::deep;

/// The most cases that the pools or intervals of one statement may multiply out to.
pub const MAX_ALTERNATIVES: usize = 100_000;

/// Whether an instance is dropped, by a `Defined` guard, if one of its operations has no value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Arithmetic {
    #[default]
    Guarded,
    Unguarded,
}

/// Rewrites a statement so that, outside elements, it has no pool or `_`, and an interval only in a guard `t = a..b`.
pub fn desugar(store: &mut Store, statement: FormulaId, arithmetic: Arithmetic) -> Result<FormulaId> {
    Hoisted { arithmetic, ..Hoisted::default() }.scope(store, Quantifier::ForAll, None, statement)
}

/// As `desugar`, for a quantifier that may bind nothing yet.
pub fn desugar_scope(
    store: &mut Store,
    quantifier: Quantifier,
    variables: &[TermId],
    body: FormulaId,
) -> Result<FormulaId> {
    Hoisted::default().scope(store, quantifier, Some(variables), body)
}

/// What one instance of a scope gains from the terms in it.
#[derive(Default)]
pub(super) struct Hoisted {
    pub variables: Vec<TermId>,
    pub guards: Vec<FormulaId>,
    arithmetic: Arithmetic,
    /// Quantified formulas, rewritten.
    done: FxHashMap<FormulaId, FormulaId>,
}

impl Hoisted {
    fn concerns(&self, store: &Store, formula: FormulaId) -> bool {
        store.has(formula, Flags::POOL | Flags::INTERVAL | Flags::ANONYMOUS)
            || (self.arithmetic == Arithmetic::Guarded && store.has(formula, Flags::ARITHMETIC))
    }

    /// Rewrites the body of a quantifier, or a statement if there are no `variables`.
    fn scope(
        &mut self,
        store: &mut Store,
        quantifier: Quantifier,
        variables: Option<&[TermId]>,
        body: FormulaId,
    ) -> Result<FormulaId> {
        if !self.concerns(store, body) {
            return Ok(store.quantify(quantifier, variables.unwrap_or_default(), body));
        }
        let outer = (std::mem::take(&mut self.variables), std::mem::take(&mut self.guards));
        let mut instances = Vec::new();
        for instance in unpool(store, body)? {
            let instance = match (store.node(instance), quantifier) {
                ((Formula::Implies, &[guard, rest]), Quantifier::ForAll) => {
                    let (guard, rest) = (self.guard(store, guard)?, self.formula(store, rest)?);
                    let guard = self.with_guards(store, guard);
                    store.add(Formula::Implies, &[guard, rest])
                }
                (_, Quantifier::ForAll) => {
                    let rest = self.formula(store, instance)?;
                    store.rule(&self.guards.drain(..).unique().collect_vec(), rest)
                }
                (_, Quantifier::Exists) => {
                    let rest = self.guard(store, instance)?;
                    self.with_guards(store, rest)
                }
            };
            let own = std::mem::take(&mut self.variables);
            instances.push(store.quantify(
                quantifier,
                &variables.map_or(Vec::new(), |bound| [bound, &own].concat()),
                instance,
            ));
        }
        (self.variables, self.guards) = outer;
        Ok(store.junction(quantifier == Quantifier::ForAll, &instances))
    }

    fn with_guards(&mut self, store: &mut Store, guard: FormulaId) -> FormulaId {
        if self.guards.is_empty() {
            return guard;
        }
        let conjuncts = store.conjuncts(guard).into_iter().chain(self.guards.drain(..).unique()).collect_vec();
        store.and(&conjuncts)
    }

    /// As `formula`, but a conjunct `t = a..b` is a guard as it stands.
    pub fn guard(&mut self, store: &mut Store, formula: FormulaId) -> Result<FormulaId> {
        if !store.has(formula, Flags::INTERVAL) {
            return self.formula(store, formula);
        }
        let mut conjuncts = store.conjuncts(formula);
        for conjunct in &mut conjuncts {
            if store.as_membership(*conjunct).is_none() {
                *conjunct = self.formula(store, *conjunct)?;
            }
        }
        Ok(store.and(&conjuncts))
    }

    pub fn formula(&mut self, store: &mut Store, formula: FormulaId) -> Result<FormulaId> {
        let (kind, mut parts) = (store.kind(formula), store.parts(formula).to_vec());
        match kind {
            _ if !self.concerns(store, formula) => return Ok(formula),
            Formula::Element(_) | Formula::Conditional(_) | Formula::Verbatim(_) | Formula::Defined(_) => {
                return Ok(formula);
            }
            Formula::Quantifier { quantifier, .. } => {
                if let Some(&known) = self.done.get(&formula) {
                    return Ok(known);
                }
                let rewritten =
                    deep(|| self.scope(store, quantifier, Some(&store.bound_variables(formula)), parts[0]))?;
                self.done.insert(formula, rewritten);
                return Ok(rewritten);
            }
            _ => {}
        }
        for part in &mut parts {
            *part = deep(|| self.formula(store, *part))?;
        }
        // In an atom `_` is projected away on the spot, so that `not p(_)` denies every `p`.
        let (mut terms, mut projected) = (kind.terms(), Hoisted { arithmetic: self.arithmetic, ..Hoisted::default() });
        for term in &mut terms {
            *term = self.term(store, *term);
            let scope = if matches!(kind, Formula::Atom(_)) { &mut projected } else { &mut *self };
            *term = scope.without_anonymous(store, *term);
        }
        let node = match kind.with_terms(&terms) {
            Formula::Chain(first) => store.comparisons(first, &parts),
            kind => store.add(kind, &parts),
        };
        let node = projected.with_guards(store, node);
        Ok(store.quantify(Quantifier::Exists, &projected.variables, node))
    }

    /// The term with a variable of this scope for each `_`. An operation on one needs its guard as any other does.
    fn without_anonymous(&mut self, store: &mut Store, term: TermId) -> TermId {
        store.map_term(term, &mut |store, part| match store.term(part) {
            _ if !store.term_has(part, Flags::ANONYMOUS) => Some(part),
            Term::Anonymous => Some(store.name_anonymous(part, &mut self.variables)),
            Term::Unary(_) | Term::Binary(_) if store.term(part) != Term::Binary(Binary::At) => {
                let operation = store.name_anonymous(part, &mut self.variables);
                Some(self.term(store, operation))
            }
            _ => None,
        })
    }

    pub fn term(&mut self, store: &mut Store, term: TermId) -> TermId {
        let term = store.name_intervals(term, &mut self.variables, &mut self.guards);
        let mut operations = Vec::new();
        store.walk_term(term, |term| match store.term(term) {
            _ if self.arithmetic == Arithmetic::Unguarded => false,
            Term::Binary(Binary::At) => true,
            Term::Unary(_) | Term::Binary(_) if !store.term_has(term, Flags::ANONYMOUS) => {
                operations.push(term);
                false
            }
            _ => store.term_has(term, Flags::ARITHMETIC),
        });
        self.guards.extend(operations.into_iter().map(|term| store.add(Formula::Defined(term), &[])));
        term
    }
}

impl Store {
    /// Whether a formula is a guard of the kind that an interval or an operation gives rise to.
    pub fn is_hoisted(&self, formula: FormulaId) -> bool {
        matches!(self.kind(formula), Formula::Defined(_)) || self.as_membership(formula).is_some()
    }

    /// The sides of `t = a..b`, where neither `t`, `a` nor `b` has several values.
    pub fn as_membership(&self, formula: FormulaId) -> Option<(TermId, TermId)> {
        let Formula::Compare(Relation::Equal, left, right) = self.kind(formula) else { return None };
        let single = |&term: &TermId| !self.term_has(term, Flags::INTERVAL | Flags::POOL | Flags::ANONYMOUS);
        [(left, right), (right, left)].into_iter().find(|&(member, interval)| {
            single(&member) && self.term(interval) == Term::Interval && self.arguments(interval).iter().all(single)
        })
    }

    /// Replaces each interval by a new variable, with a guard that gives it the interval as its range.
    pub fn name_intervals(&mut self, term: TermId, variables: &mut Vec<TermId>, guards: &mut Vec<FormulaId>) -> TermId {
        self.map_term(term, &mut |store, term| match (store.term(term), store.arguments(term)) {
            (Term::Interval, &[low, high]) => {
                let ends = [low, high].map(|end| deep(|| store.name_intervals(end, variables, guards)));
                let (variable, interval) = (store.fresh_variable("I"), store.add_term(Term::Interval, &ends));
                variables.push(variable);
                guards.push(store.compare(Relation::Equal, variable, interval));
                Some(variable)
            }
            _ => (!store.term_has(term, Flags::INTERVAL)).then_some(term),
        })
    }

    /// Replaces each `_` by a new variable.
    pub fn name_anonymous(&mut self, term: TermId, variables: &mut Vec<TermId>) -> TermId {
        self.map_term(term, &mut |store, term| match store.term(term) {
            Term::Anonymous => {
                variables.push(store.fresh_variable("_"));
                variables.last().copied()
            }
            _ => (!store.term_has(term, Flags::ANONYMOUS)).then_some(term),
        })
    }
}

/// Every way to pick one item from each list.
fn combinations<T: Clone>(choices: Vec<Vec<T>>) -> Result<impl Iterator<Item = Vec<T>>> {
    within_limit(choices.iter().fold(1, |count: usize, choice| count.saturating_mul(choice.len())))?;
    Ok(choices.into_iter().multi_cartesian_product())
}

/// The terms without pools that a term stands for.
pub fn unpool_term(store: &mut Store, term: TermId) -> Result<Vec<TermId>> {
    if !store.term_has(term, Flags::POOL) {
        return Ok(vec![term]);
    }
    let arguments = store.arguments(term).to_vec();
    let choices: Vec<_> = arguments.into_iter().map(|argument| deep(|| unpool_term(store, argument))).try_collect()?;
    match store.term(term) {
        Term::Pool => Ok(choices.concat()),
        kind => {
            let count = choices.iter().map(Vec::len).fold(1, usize::saturating_mul);
            copies_within_limit(store, count, choices.iter().filter_map(|choice| choice.first().copied()))?;
            Ok(combinations(choices)?.map(|arguments| store.add_term(kind, &arguments)).collect())
        }
    }
}

/// The formulas that a formula stands for by its own pools, which are those outside quantifiers and elements within it.
pub fn unpool(store: &mut Store, formula: FormulaId) -> Result<Vec<FormulaId>> {
    let kind = store.kind(formula);
    if !store.has(formula, Flags::POOL) || matches!(kind, Formula::Quantifier { .. } | Formula::Conditional(_)) {
        return Ok(vec![formula]);
    }
    let terms: Vec<_> = kind.terms().into_iter().map(|term| unpool_term(store, term)).try_collect()?;
    let kinds = combinations(terms)?.map(|terms| kind.with_terms(&terms)).collect_vec();
    let mut choices = Vec::new();
    let mut count = kinds.len();
    for part in store.parts(formula).to_vec() {
        let is_element = matches!(store.kind(part), Formula::Element(_));
        let alternatives = if is_element { vec![part] } else { deep(|| unpool(store, part))? };
        count = count.saturating_mul(alternatives.len());
        within_limit(count)?;
        choices.push(alternatives);
    }
    // Each case repeats every part, so long formulas may have fewer cases.
    within_limit(count.saturating_mul(choices.len()) / 64)?;
    let leaves = choices.iter().filter_map(|choice| choice.first()).flat_map(|&part| store.kind(part).terms());
    copies_within_limit(store, count, leaves)?;
    Ok(combinations(choices)?.cartesian_product(kinds).map(|(parts, kind)| store.add(kind, &parts)).collect())
}

//! The meaning of pools, intervals, `_` and partial arithmetic in a formula.
//!
//! Each belongs to the nearest quantifier around it, or else to the statement, and gives that one more or fewer
//! instances. The elements of aggregates are scopes of their own, and are left to the grounder.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::value::within_limit;
use super::{Binary, Flags, Formula, FormulaId, Relation, Store, Term, TermId};
use crate::fault::Result;
use crate::stack::deep;

/// The most cases that the pools or intervals of one statement may multiply out to.
pub const MAX_ALTERNATIVES: usize = 100_000;

/// Rewrites a statement so that, outside elements, it has no pool or `_`, an interval only in a guard `t = a..b`,
/// and, if `guard_arithmetic`, a `Defined` guard for each operation.
pub fn desugar(store: &mut Store, statement: FormulaId, guard_arithmetic: bool) -> Result<FormulaId> {
    Desugar { store, guard_arithmetic, done: FxHashMap::default() }.scope(true, None, statement)
}

/// As `desugar`, for a quantifier that may bind nothing yet.
pub fn desugar_scope(store: &mut Store, universal: bool, variables: &[TermId], body: FormulaId) -> Result<FormulaId> {
    Desugar { store, guard_arithmetic: true, done: FxHashMap::default() }.scope(universal, Some(variables), body)
}

struct Desugar<'a> {
    store: &'a mut Store,
    guard_arithmetic: bool,
    /// Quantified formulas, rewritten.
    done: FxHashMap<FormulaId, FormulaId>,
}

/// What one instance of a scope gains.
#[derive(Default)]
struct Hoisted {
    variables: Vec<TermId>,
    guards: Vec<FormulaId>,
}

impl Desugar<'_> {
    fn concerns(&self, formula: FormulaId) -> bool {
        self.store.has(formula, Flags::POOL | Flags::INTERVAL | Flags::ANONYMOUS)
            || (self.guard_arithmetic && self.store.has(formula, Flags::ARITHMETIC))
    }

    /// Rewrites the body of a quantifier, or a statement if there are no `variables`.
    fn scope(&mut self, universal: bool, variables: Option<&[TermId]>, body: FormulaId) -> Result<FormulaId> {
        if !self.concerns(body) {
            return Ok(self.store.quantify(universal, variables.unwrap_or_default(), body));
        }
        let mut instances = Vec::new();
        for instance in unpool(self.store, body)? {
            let mut hoisted = Hoisted::default();
            let instance = match self.store.node(instance) {
                (Formula::Implies, &[guard, rest]) if universal => {
                    let guard = self.guard(guard, &mut hoisted)?;
                    let rest = self.hoist(rest, &mut hoisted)?;
                    let guard = self.guarded(guard, &hoisted);
                    self.store.add(Formula::Implies, &[guard, rest])
                }
                _ if universal => {
                    let rest = self.hoist(instance, &mut hoisted)?;
                    self.store.rule(&hoisted.guards.iter().copied().unique().collect_vec(), rest)
                }
                _ => {
                    let rest = self.guard(instance, &mut hoisted)?;
                    self.guarded(rest, &hoisted)
                }
            };
            let bound = variables.map_or(Vec::new(), |variables| [variables, &hoisted.variables].concat());
            instances.push(self.store.quantify(universal, &bound, instance));
        }
        Ok(self.store.junction(universal, &instances))
    }

    fn guarded(&mut self, guard: FormulaId, hoisted: &Hoisted) -> FormulaId {
        if hoisted.guards.is_empty() {
            return guard;
        }
        let mut conjuncts = self.store.conjuncts(guard);
        conjuncts.extend(hoisted.guards.iter().unique());
        self.store.and(&conjuncts)
    }

    /// As `hoist`, but a conjunct `t = a..b` is a guard as it stands.
    fn guard(&mut self, formula: FormulaId, hoisted: &mut Hoisted) -> Result<FormulaId> {
        if !self.store.has(formula, Flags::INTERVAL) {
            return self.hoist(formula, hoisted);
        }
        let mut conjuncts = self.store.conjuncts(formula);
        for conjunct in &mut conjuncts {
            if self.store.as_membership(*conjunct).is_none() {
                *conjunct = self.hoist(*conjunct, hoisted)?;
            }
        }
        Ok(self.store.and(&conjuncts))
    }

    fn hoist(&mut self, formula: FormulaId, hoisted: &mut Hoisted) -> Result<FormulaId> {
        let (kind, mut parts) = (self.store.kind(formula), self.store.parts(formula).to_vec());
        match kind {
            _ if !self.concerns(formula) => return Ok(formula),
            Formula::Element(_) | Formula::Conditional(_) | Formula::Verbatim(_) => return Ok(formula),
            Formula::Quantifier { universal, bound, .. } => {
                if let Some(&known) = self.done.get(&formula) {
                    return Ok(known);
                }
                let variables = self.store.arguments(bound).to_vec();
                let rewritten = deep(|| self.scope(universal, Some(&variables), parts[0]))?;
                self.done.insert(formula, rewritten);
                return Ok(rewritten);
            }
            _ => {}
        }
        for part in &mut parts {
            *part = deep(|| self.hoist(*part, hoisted))?;
        }
        // In an atom `_` is projected away on the spot, so that `not p(_)` denies every `p`.
        let mut projected = Vec::new();
        let mut terms = kind.terms();
        for term in &mut terms {
            let anonymous = if matches!(kind, Formula::Atom(_)) { &mut projected } else { &mut Vec::new() };
            *term = self.hoist_term(*term, hoisted, anonymous);
        }
        let node = self.store.add(kind.with_terms(&terms), &parts);
        Ok(self.store.quantify(false, &projected, node))
    }

    fn hoist_term(&mut self, term: TermId, hoisted: &mut Hoisted, anonymous: &mut Vec<TermId>) -> TermId {
        let term = self.store.name_intervals(term, false, &mut hoisted.variables, &mut hoisted.guards);
        let mut operations = Vec::new();
        self.store.walk_term(term, |term| match self.store.term(term) {
            Term::Binary(Binary::At) => true,
            Term::Unary(_) | Term::Binary(_) if !self.store.term_has(term, Flags::ANONYMOUS) => {
                operations.push(term);
                false
            }
            _ => self.guard_arithmetic && self.store.term_has(term, Flags::ARITHMETIC),
        });
        if self.guard_arithmetic {
            hoisted.guards.extend(operations.into_iter().map(|term| self.store.add(Formula::Defined(term), &[])));
        }
        self.store.name_anonymous(term, false, anonymous)
    }
}

impl Store {
    /// The sides of `t = a..b`, where neither `t`, `a` nor `b` has several values.
    pub fn as_membership(&self, formula: FormulaId) -> Option<(TermId, TermId)> {
        let Formula::Compare(Relation::Equal, left, right) = self.kind(formula) else { return None };
        let single = |&term: &TermId| !self.term_has(term, Flags::INTERVAL | Flags::POOL | Flags::ANONYMOUS);
        [(left, right), (right, left)].into_iter().find(|&(member, interval)| {
            single(&member) && self.term(interval) == Term::Interval && self.arguments(interval).iter().all(single)
        })
    }

    /// Replaces each interval by a new variable, with a guard that gives it the interval as its range.
    pub fn name_intervals(
        &mut self,
        term: TermId,
        local: bool,
        variables: &mut Vec<TermId>,
        guards: &mut Vec<FormulaId>,
    ) -> TermId {
        self.map_term(term, &mut |store, term| match (store.term(term), store.arguments(term)) {
            (Term::Interval, &[low, high]) => {
                let ends = [low, high].map(|end| deep(|| store.name_intervals(end, local, variables, guards)));
                let (variable, interval) = (store.fresh_variable("I", local), store.add_term(Term::Interval, &ends));
                variables.push(variable);
                guards.push(store.compare(Relation::Equal, variable, interval));
                Some(variable)
            }
            _ => (!store.term_has(term, Flags::INTERVAL)).then_some(term),
        })
    }

    /// Replaces each `_` by a new variable.
    pub fn name_anonymous(&mut self, term: TermId, local: bool, variables: &mut Vec<TermId>) -> TermId {
        self.map_term(term, &mut |store, term| match store.term(term) {
            Term::Anonymous => {
                variables.push(store.fresh_variable("_", local));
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
        kind => Ok(combinations(choices)?.map(|arguments| store.add_term(kind, &arguments)).collect()),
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
    Ok(combinations(choices)?.cartesian_product(kinds).map(|(parts, kind)| store.add(kind, &parts)).collect())
}

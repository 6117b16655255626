//! Walks and substitutions. Each visits a shared node once.

use std::convert::Infallible;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::{Flags, Formula, FormulaId, Signature, Store, Term, TermId};
use crate::stack::deep;

pub type Substitution = FxHashMap<TermId, TermId>;

/// Below this depth, visiting a shared node again is cheaper than remembering it.
const SHALLOW: u32 = 3;
/// The variables of a formula are kept if it is at least this deep, and has at most so many.
const KEPT_DEPTH: u32 = 8;
const KEPT_VARIABLES: usize = 64;

impl Store {
    /// Visits nodes from left to right, parents first. `visit` says whether to go on to a node's parts.
    pub fn walk(&self, root: FormulaId, visit: impl FnMut(FormulaId) -> bool) {
        self.walk_all(&[root], visit);
    }

    /// As `walk`, over formulas that may share their parts.
    pub fn walk_all(&self, roots: &[FormulaId], mut visit: impl FnMut(FormulaId) -> bool) {
        let mut seen = FxHashSet::default();
        let mut pending: SmallVec<[FormulaId; 32]> = roots.iter().rev().copied().collect();
        while let Some(next) = pending.pop() {
            self.budget.check();
            if (self.depth(next) < SHALLOW || seen.insert(next)) && visit(next) {
                pending.extend(self.parts(next).iter().rev().copied());
            }
        }
    }

    /// As `walk`, over a term.
    pub fn walk_term(&self, root: TermId, mut visit: impl FnMut(TermId) -> bool) {
        let mut seen = FxHashSet::default();
        let mut pending = SmallVec::<[TermId; 16]>::from_slice(&[root]);
        while let Some(next) = pending.pop() {
            self.budget.check();
            if (self.term_depth(next) < SHALLOW || seen.insert(next)) && visit(next) {
                pending.extend(self.arguments(next).iter().rev().copied());
            }
        }
    }

    pub fn for_each_atom(&self, formula: FormulaId, mut visit: impl FnMut(TermId)) {
        self.walk(formula, |node| {
            self.as_atom(node).into_iter().for_each(&mut visit);
            true
        });
    }

    pub fn any_node(&self, formula: FormulaId, is_wanted: impl Fn(Formula) -> bool) -> bool {
        let mut found = false;
        self.walk(formula, |node| {
            found |= is_wanted(self.kind(node));
            !found
        });
        found
    }

    pub fn any_subterm(&self, term: TermId, is_wanted: impl Fn(TermId) -> bool) -> bool {
        let mut found = false;
        self.walk_term(term, |part| {
            found |= is_wanted(part);
            !found
        });
        found
    }

    /// The atoms of some formulas, in order of occurrence.
    pub fn atoms(&self, formulas: &[FormulaId]) -> Vec<FormulaId> {
        let mut seen = vec![false; if formulas.len() > 256 { self.formula_count() } else { 0 }];
        let mut few = FxHashSet::default();
        let (mut atoms, mut pending) = (Vec::new(), Vec::new());
        for &formula in formulas {
            pending.push(formula);
            while let Some(next) = pending.pop() {
                self.budget.check();
                if seen
                    .get_mut(usize::from(next))
                    .map_or_else(|| few.insert(next), |seen| !std::mem::replace(seen, true))
                {
                    atoms.extend(self.as_atom(next).map(|_| next));
                    pending.extend(self.parts(next).iter().rev());
                }
            }
        }
        atoms
    }

    /// The atoms that occur positively: under an even number of antecedents and conditions, and no `not`.
    pub fn positive_atoms(&self, formula: FormulaId) -> Vec<FormulaId> {
        let (mut atoms, mut pending, mut seen) = (Vec::new(), vec![(formula, true)], FxHashSet::default());
        while let Some((next, positive)) = pending.pop() {
            self.budget.check();
            match self.node(next) {
                (Formula::Atom(_), _) => atoms.extend(positive.then_some(next)),
                (Formula::Not, _) => {}
                _ if self.depth(next) > 2 && !seen.insert((next, positive)) => {}
                (Formula::Implies, &[antecedent, consequent]) => {
                    pending.extend([(antecedent, !positive), (consequent, positive)])
                }
                (Formula::Conditional(_) | Formula::Element(_), &[literal, ..]) => pending.push((literal, positive)),
                (_, parts) => pending.extend(parts.iter().map(|&part| (part, positive))),
            }
        }
        atoms
    }

    /// The signatures of the atoms in a formula, with repeats.
    pub fn predicates(&self, formula: FormulaId) -> Vec<Signature> {
        self.predicates_within(&[formula], |_| true)
    }

    /// As `predicates`, with their opposites if the formula may have them under explicit negation.
    pub fn predicates_of_either_sign(&self, formula: FormulaId) -> Vec<Signature> {
        let predicates = self.predicates(formula);
        if !self.has(formula, Flags::DERIVED) {
            return predicates;
        }
        predicates.into_iter().flat_map(|predicate| [predicate, predicate.opposite()]).collect()
    }

    /// As `predicates`, but for the atoms under `not`.
    pub fn positive_predicates(&self, formula: FormulaId) -> Vec<Signature> {
        self.positive_predicates_of_all(&[formula])
    }

    pub fn positive_predicates_of_all(&self, formulas: &[FormulaId]) -> Vec<Signature> {
        self.predicates_within(formulas, |kind| kind != Formula::Not)
    }

    fn predicates_within(&self, formulas: &[FormulaId], enters: impl Fn(Formula) -> bool) -> Vec<Signature> {
        let mut found = Vec::new();
        self.walk_all(formulas, |node| {
            let atom = match self.kind(node) {
                Formula::Action(super::Action::External, terms) => self.arguments(terms).first().copied(),
                _ => self.as_atom(node),
            };
            found.extend(atom.into_iter().flat_map(|atom| self.signatures(atom)));
            enters(self.kind(node))
        });
        found
    }

    /// The terms `n` and `-n` within a term, with repeats.
    pub fn term_constants(&self, term: TermId) -> Vec<TermId> {
        let mut found = Vec::new();
        self.walk_term(term, |part| {
            found.extend(self.as_constant(part).map(|_| part));
            true
        });
        found
    }

    /// Those within a formula. An atom without arguments is none.
    pub fn constants(&self, formula: FormulaId) -> Vec<TermId> {
        let mut found = Vec::new();
        self.walk(formula, |node| {
            let terms = match self.as_atom(node) {
                Some(atom) => SmallVec::from_slice(self.arguments(atom)),
                None => self.kind(node).terms(),
            };
            found.extend(terms.into_iter().flat_map(|term| self.term_constants(term)));
            true
        });
        found
    }

    /// The variables of a term, local ones too, with repeats.
    pub fn term_variables(&self, term: TermId) -> Vec<TermId> {
        let mut found = Vec::new();
        self.walk_term(term, |next| {
            found.extend(self.as_variable(next).map(|_| next));
            self.term_has(next, Flags::VARIABLE)
        });
        found
    }

    /// The variables that are bound by no quantifier or element within the formula, in order of occurrence.
    pub fn variables(&self, formula: FormulaId) -> Vec<TermId> {
        self.variables_within(formula, false)
    }

    /// As `variables`, but with the local variables of the elements within.
    pub fn all_variables(&self, formula: FormulaId) -> Vec<TermId> {
        self.variables_within(formula, true)
    }

    pub(super) fn remember_variables(&mut self, formula: FormulaId) {
        if self.depth(formula) < KEPT_DEPTH || self.deep_variables.contains_key(&formula) {
            return;
        }
        let has_many = self.parts(formula).iter().any(|part| self.deep_variables.get(part) == Some(&None));
        let variables = if has_many { None } else { Some(self.variables(formula)) };
        self.deep_variables.insert(formula, variables.filter(|kept| kept.len() <= KEPT_VARIABLES).map(Into::into));
    }

    /// Those of `variables_within`, if they have been kept.
    fn kept_variables(&self, formula: FormulaId, locals: bool) -> Option<&[TermId]> {
        let has_elements = self.has(formula, Flags::AGGREGATE) || matches!(self.kind(formula), Formula::Element(_));
        if self.depth(formula) < KEPT_DEPTH || (locals && has_elements) {
            return None;
        }
        self.deep_variables.get(&formula)?.as_deref()
    }

    fn variables_within(&self, formula: FormulaId, locals: bool) -> Vec<TermId> {
        let mut found = Vec::new();
        self.walk(formula, |node| match self.kind(node) {
            _ if !self.has(node, Flags::VARIABLE) => false,
            _ if let Some(kept) = self.kept_variables(node, locals) => {
                found.extend(kept);
                false
            }
            Formula::Quantifier { free, .. } => {
                found.extend(self.arguments(free));
                false
            }
            Formula::Element(_) | Formula::Conditional(_) if !locals => {
                let global = |&variable: &TermId| self.as_variable(variable).is_some_and(|variable| !variable.local);
                found.extend(self.all_variables(node).into_iter().filter(global));
                false
            }
            kind => {
                kind.terms().into_iter().for_each(|term| found.extend(self.term_variables(term)));
                true
            }
        });
        found.into_iter().unique().collect()
    }

    /// Rewrites a term from the outside in. `replace` gives a subterm's replacement, or `None` to look inside it.
    pub fn map_term(&mut self, term: TermId, replace: &mut impl FnMut(&mut Store, TermId) -> Option<TermId>) -> TermId {
        if let Some(replacement) = replace(self, term) {
            return replacement;
        }
        let mut arguments = SmallVec::<[TermId; 4]>::from_slice(self.arguments(term));
        for argument in &mut arguments {
            *argument = deep(|| self.map_term(*argument, replace));
        }
        self.add_term(self.term(term), &arguments)
    }

    /// Rewrites a formula from the outside in, as `map_term` does a term.
    pub fn try_map<E>(
        &mut self,
        formula: FormulaId,
        replace: &mut impl FnMut(&mut Store, FormulaId) -> Result<Option<FormulaId>, E>,
    ) -> Result<FormulaId, E> {
        self.map_shared(formula, &mut FxHashMap::default(), replace, &mut |_, kind| kind)
    }

    pub fn map(
        &mut self,
        formula: FormulaId,
        mut replace: impl FnMut(&mut Store, FormulaId) -> Option<FormulaId>,
    ) -> FormulaId {
        let Ok(mapped) = self.try_map::<Infallible>(formula, &mut |store, node| Ok(replace(store, node)));
        mapped
    }

    /// Rewrites each outermost term of the nodes that `concerns` accepts. It is told the kind of the node.
    pub fn map_terms(
        &mut self,
        formula: FormulaId,
        concerns: impl Fn(&Store, FormulaId) -> bool,
        mut rewrite: impl FnMut(&mut Store, Formula, TermId) -> TermId,
    ) -> FormulaId {
        let skip = &mut |store: &mut Store, node| Ok((!concerns(store, node)).then_some(node));
        let Ok(mapped) = self.map_shared::<Infallible>(formula, &mut FxHashMap::default(), skip, &mut |store, kind| {
            let terms: SmallVec<[TermId; 2]> =
                kind.terms().into_iter().map(|term| rewrite(store, kind, term)).collect();
            kind.with_terms(&terms)
        });
        mapped
    }

    fn map_shared<E>(
        &mut self,
        formula: FormulaId,
        done: &mut FxHashMap<FormulaId, FormulaId>,
        replace: &mut impl FnMut(&mut Store, FormulaId) -> Result<Option<FormulaId>, E>,
        relabel: &mut impl FnMut(&mut Store, Formula) -> Formula,
    ) -> Result<FormulaId, E> {
        if let Some(&known) = done.get(&formula) {
            return Ok(known);
        }
        if let Some(replacement) = replace(self, formula)? {
            return Ok(replacement);
        }
        let kind = relabel(self, self.kind(formula));
        let mut parts = SmallVec::<[FormulaId; 4]>::from_slice(self.parts(formula));
        for part in &mut parts {
            *part = deep(|| self.map_shared(*part, done, replace, relabel))?;
        }
        let mapped = self.rebuild(kind, &parts);
        if self.depth(formula) >= SHALLOW {
            done.insert(formula, mapped);
        }
        Ok(mapped)
    }

    pub fn substitute_term(&mut self, term: TermId, values: &Substitution) -> TermId {
        self.map_term(term, &mut |store, term| match store.term(term) {
            Term::Variable(_) => Some(values.get(&term).copied().unwrap_or(term)),
            _ => (!store.term_has(term, Flags::VARIABLE)).then_some(term),
        })
    }

    pub fn substitute(&mut self, formula: FormulaId, values: &Substitution) -> FormulaId {
        let concerns = |store: &Store, node| match store.kind(node) {
            Formula::Quantifier { free, .. } => store.arguments(free).iter().any(|free| values.contains_key(free)),
            _ => store.has(node, Flags::VARIABLE),
        };
        self.map_terms(formula, concerns, |store, _, term| store.substitute_term(term, values))
    }

    /// The term with a new variable for each part that is neither a value, a variable nor a function term.
    pub fn generalised(&mut self, term: TermId) -> TermId {
        self.map_term(term, &mut |store, term| match store.term(term) {
            _ if store.is_value(term) => Some(term),
            Term::Variable(_) | Term::Function { .. } => None,
            _ => Some(store.fresh_variable("X")),
        })
    }

    /// Pairs each variable with a fresh copy of itself.
    pub fn renaming(&mut self, variables: &[TermId]) -> Substitution {
        variables.iter().map(|&variable| (variable, self.copy_variable(variable))).collect()
    }

    /// As `renaming`, with copies that an element binds.
    pub fn local_renaming(&mut self, variables: &[TermId]) -> Substitution {
        self.renaming(variables).into_iter().map(|(variable, copy)| (variable, self.localised(copy))).collect()
    }
}

//! Formulas taken apart: into conjuncts, cases, bodies and heads, bounds and elements.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::{Action, Binary, Flags, Formula, FormulaId, Side, Store, Term, TermId};

impl Store {
    pub fn bound_variables(&self, formula: FormulaId) -> Vec<TermId> {
        if let Formula::Quantifier { bound, .. } = self.kind(formula) {
            self.arguments(bound).to_vec()
        } else {
            Vec::new()
        }
    }

    /// The cases of a conjunction, by the first of its disjunctions that has variables.
    pub fn cases(&self, conjuncts: &[FormulaId]) -> Option<Vec<Vec<FormulaId>>> {
        let at =
            conjuncts.iter().position(|&part| self.kind(part) == Formula::Or && self.has(part, Flags::VARIABLE))?;
        let case = |disjunct| [&conjuncts[..at], &self.conjuncts(disjunct), &conjuncts[at + 1..]].concat();
        Some(self.disjuncts(conjuncts[at]).into_iter().map(case).collect())
    }

    pub fn conjuncts(&self, formula: FormulaId) -> Vec<FormulaId> {
        self.flatten(formula, Formula::And, FormulaId::TRUE)
    }

    /// The conjuncts, with `not not (F & G)` as `not not F` and `not not G`.
    pub fn with_tests_apart(&mut self, conjuncts: &[FormulaId]) -> Vec<FormulaId> {
        let apart = conjuncts.iter().flat_map(|&part| {
            let under_not =
                |formula| if let (Formula::Not, &[inner]) = self.node(formula) { Some(inner) } else { None };
            let Some(tested) = under_not(part).and_then(under_not) else { return vec![part] };
            let parts = self.conjuncts(tested).into_iter();
            parts
                .map(|own| {
                    if matches!(self.kind(own), Formula::Compare(..) | Formula::Defined(_)) {
                        own
                    } else {
                        self.not_not(own)
                    }
                })
                .collect()
        });
        apart.collect()
    }

    pub fn disjuncts(&self, formula: FormulaId) -> Vec<FormulaId> {
        self.flatten(formula, Formula::Or, FormulaId::FALSE)
    }

    fn flatten(&self, formula: FormulaId, junction: Formula, neutral: FormulaId) -> Vec<FormulaId> {
        let (mut found, mut pending) = (Vec::new(), SmallVec::<[FormulaId; 16]>::from_slice(&[formula]));
        while let Some(next) = pending.pop() {
            self.budget.check();
            if self.kind(next) == junction {
                pending.extend(self.parts(next).iter().rev().copied());
            } else if next != neutral {
                found.push(next);
            }
        }
        found
    }

    /// Reads `A -> B -> H` as the conjuncts of `A` and `B`, and `H`. `not F` stays a head.
    pub fn uncurry(&self, mut formula: FormulaId) -> (Vec<FormulaId>, FormulaId) {
        let mut body = Vec::new();
        while let (Formula::Implies, &[antecedent, consequent]) = self.node(formula) {
            body.extend(self.conjuncts(antecedent));
            formula = consequent;
        }
        (body, formula)
    }

    /// The implications among some conjuncts whose converses are there too.
    pub fn directions(&self, conjuncts: &[FormulaId]) -> FxHashSet<FormulaId> {
        let sides = |conjunct| match self.node(conjunct) {
            (Formula::Implies, &[antecedent, consequent]) => Some((antecedent, consequent)),
            _ => None,
        };
        let implications: FxHashSet<_> = conjuncts.iter().filter_map(|&conjunct| sides(conjunct)).collect();
        let has_converse =
            |&conjunct: &FormulaId| sides(conjunct).is_some_and(|(from, to)| implications.contains(&(to, from)));
        conjuncts.iter().copied().filter(has_converse).collect()
    }

    /// What a choice's bounds ask, as an aggregate for a body.
    pub fn bounds_of_choice(&mut self, choice: FormulaId) -> FormulaId {
        let has_bounds = !self.bounds_and_elements(choice).0.is_empty();
        match (self.kind(choice), self.parts(choice).to_vec()) {
            (Formula::Aggregate(function, _), parts) if has_bounds => {
                self.add(Formula::Aggregate(function, Side::Body), &parts)
            }
            _ => FormulaId::TRUE,
        }
    }

    /// The directive that a statement is, with its terms.
    pub fn action(&self, statement: FormulaId) -> Option<(Action, TermId)> {
        let head = match self.node(statement) {
            (Formula::Implies, &[_, head]) => head,
            _ => statement,
        };
        if let Formula::Action(action, terms) = self.kind(head) { Some((action, terms)) } else { None }
    }

    /// Whether a statement is a weak constraint, or an element of `#minimize` or `#maximize`.
    pub fn is_cost(&self, statement: FormulaId) -> bool {
        matches!(self.action(statement), Some((Action::Weak | Action::Minimize | Action::Maximize, _)))
    }

    /// The parts of `weight@priority`. The priority is 0 if none is written.
    pub fn weight_and_priority(&mut self, cost: TermId) -> (TermId, TermId) {
        match (self.term(cost), self.arguments(cost)) {
            (Term::Binary(Binary::At), &[weight, priority]) => (weight, priority),
            _ => (cost, self.integer(0)),
        }
    }

    /// The atom that a statement shows, if it shows one only where it holds.
    pub fn shown_atom(&self, statement: FormulaId) -> Option<TermId> {
        let (Action::Show, terms) = self.action(statement)? else { return None };
        let &shown = self.arguments(terms).first()?;
        self.uncurry(statement).0.iter().any(|&part| self.as_atom(part) == Some(shown)).then_some(shown)
    }

    /// An aggregate's bounds and its elements.
    pub fn bounds_and_elements(&self, aggregate: FormulaId) -> (Vec<FormulaId>, Vec<FormulaId>) {
        self.parts(aggregate).iter().partition(|&&part| matches!(self.kind(part), Formula::Bound(..)))
    }

    /// The bound and the weights of an `AtLeast`.
    pub fn weights(&self, tuple: TermId) -> (i64, Vec<i64>) {
        let mut numbers = self.arguments(tuple).iter().filter_map(|&term| self.as_integer(term)).map(i64::from);
        (numbers.next().unwrap_or(0), numbers.collect())
    }
}

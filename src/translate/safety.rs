//! Every rule that is written gives each of its variables a range.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::compiler::Compiler;
use crate::fault::{Fault, Result};
use crate::logic::{
    Action, Binary, Flags, Formula, FormulaId, Function, Literal, Ranges, Relation, Rule, Side, Term, TermId,
    Variables, no_range, unpool,
};

impl Compiler<'_> {
    /// The rule as clingo 5.4 takes it, or the error for a variable without a range.
    pub fn made_safe(&mut self, rule: Rule) -> Result<Rule> {
        let special = Flags::VARIABLE | Flags::ANONYMOUS | Flags::FOREIGN;
        if !rule.literals().iter().any(|literal| self.store.has(literal.leaf, special)) {
            return Ok(rule);
        }
        let mut formulas = rule.literals().iter().map(|literal| literal.formula(self.store)).collect_vec();
        let mut body = formulas.split_off(rule.head().len());
        self.add_intervals(&mut body, &Variables::default(), true);
        let mut bound = Variables::default();
        self.ranges().bind_all(&body, &mut bound);
        for formula in formulas.iter_mut().chain(&mut body) {
            *formula = self.with_safe_elements(*formula, &bound)?;
        }
        // These directives apply to the atoms that there are, which gives their variables a range.
        let existing = match formulas.first().map(|&head| self.store.kind(head)) {
            Some(Formula::Action(Action::Heuristic | Action::Project, terms)) => {
                self.store.atom(self.store.arguments(terms)[0])
            }
            _ => FormulaId::TRUE,
        };
        let (conjunction, head) = (self.store.and(&[&body[..], &[existing]].concat()), self.store.or(&formulas));
        let whole = self.store.add(Formula::Implies, &[conjunction, head]);
        if self.unbound(whole).is_some() {
            // Each case of a pool is a rule of its own, with its own variables.
            if let Some(variable) = unpool(self.store, whole)?.into_iter().find_map(|case| self.unbound(case)) {
                let solved =
                    Ranges { store: self.store, solves: true }.unbound(&body, &Variables::default(), &[variable]);
                return Err(match solved {
                    None if self.options.is_portable() => {
                        self.inexpressible("a variable whose range comes from solving a term such as `X+1`")
                    }
                    _ => no_range(self.store, variable),
                });
            }
        }
        let is_derived_blindly = |literal: &Literal| {
            literal.nots == 0
                && self.store.as_atom(literal.leaf).is_some()
                && self.store.has(literal.leaf, Flags::ANONYMOUS)
        };
        if rule.head().iter().any(is_derived_blindly) {
            let anonymous = self.store.add_term(Term::Anonymous, &[]);
            return Err(no_range(self.store, anonymous));
        }
        let literals = |formulas: &[FormulaId]| {
            formulas.iter().filter_map(|&formula| Literal::of(self.store, formula)).collect_vec()
        };
        let is_foreign =
            |literal: &Literal| matches!(self.store.kind(literal.leaf), Formula::Verbatim(_) | Formula::Action(..));
        if rule.head().len() > 1 && rule.head().iter().any(is_foreign) {
            return Err(Fault::input("a theory atom can only be the whole head of a rule")
                .help("derive it from an ordinary atom"));
        }
        Ok(Rule::new(literals(&formulas), literals(&body)))
    }

    fn unbound(&self, rule: FormulaId) -> Option<TermId> {
        let is_global = |&variable: &TermId| self.store.as_variable(variable).is_some_and(|variable| !variable.local);
        let mut needed = Vec::new();
        self.store.walk(rule, |node| {
            let is_element =
                matches!(self.store.kind(node), Formula::Element(_) | Formula::Conditional(_) | Formula::Verbatim(_));
            match is_element {
                true => needed.extend(self.store.all_variables(node).into_iter().filter(is_global)),
                false => needed
                    .extend(self.store.kind(node).terms().into_iter().flat_map(|term| self.store.term_variables(term))),
            }
            !is_element
        });
        self.ranges().unbound(&self.store.parts(rule)[..1], &Variables::default(), &needed)
    }

    fn with_safe_elements(&mut self, formula: FormulaId, bound: &Variables) -> Result<FormulaId> {
        let (kind, mut parts) = (self.store.kind(formula), self.store.parts(formula).to_vec());
        match kind {
            Formula::Not => parts[0] = self.with_safe_elements(parts[0], bound)?,
            Formula::Conditional(side) => return self.safe_element(formula, true, side == Side::Body, bound),
            Formula::Aggregate(function, side) => {
                for part in parts
                    .iter_mut()
                    .filter(|part| !self.store.parts(**part).is_empty() || self.store.has(**part, Flags::VARIABLE))
                    .collect_vec()
                {
                    if matches!(self.store.kind(*part), Formula::Element(_)) {
                        *part = self.safe_element(
                            *part,
                            function == Function::Set || side == Side::Head,
                            side == Side::Body,
                            bound,
                        )?;
                    }
                }
            }
            _ => return Ok(formula),
        }
        Ok(self.store.add(kind, &parts))
    }

    /// If the element `has_literal`, that is its first part, and gives ranges only if it `is_tested`.
    fn safe_element(
        &mut self,
        element: FormulaId,
        has_literal: bool,
        is_tested: bool,
        bound: &Variables,
    ) -> Result<FormulaId> {
        let is_local = |&variable: &TermId| self.store.as_variable(variable).is_some_and(|variable| variable.local);
        let (locals, globals): (Vec<_>, Vec<_>) = self.store.all_variables(element).into_iter().partition(is_local);
        let given = bound.iter().copied().chain(globals).collect();
        let mut parts = self.store.parts(element).to_vec();
        let mut condition = parts.split_off(usize::from(has_literal && !is_tested).min(parts.len()));
        self.add_intervals(&mut condition, &given, true);
        match self.ranges().unbound(&condition, &given, &locals) {
            Some(variable) if !self.store.has(element, Flags::POOL) => Err(no_range(self.store, variable)),
            _ => Ok(self.store.add(self.store.kind(element), &[parts, condition].concat())),
        }
    }

    /// clingo 5.6 takes `1 < X, X < 4` as a range. Older ones need `X = 2..3`, and likewise `X = Y` for `not X != Y`.
    pub fn add_intervals(&mut self, body: &mut Vec<FormulaId>, given: &Variables, complements: bool) {
        if !body.iter().any(|&part| self.store.has(part, Flags::COMPARISON) && self.store.has(part, Flags::VARIABLE)) {
            return;
        }
        for part in body.iter_mut().filter(|_| complements) {
            if let Some(Literal { leaf, nots }) = Literal::of(self.store, *part)
                && let Formula::Compare(relation, left, right) = self.store.kind(leaf)
            {
                *part = self.store.compare(if nots == 1 { relation.complement() } else { relation }, left, right);
            }
        }
        let mut bound = given.clone();
        self.ranges().bind_all(body, &mut bound);
        // Each is `low <= high`, or `low < high` if strict.
        let conjuncts = body.iter().flat_map(|&part| self.store.conjuncts(part));
        let orders = conjuncts.filter_map(|part| match self.store.kind(part) {
            Formula::Compare(relation @ (Relation::Less | Relation::AtMost), low, high) => {
                Some((low, high, relation == Relation::Less))
            }
            Formula::Compare(relation @ (Relation::Greater | Relation::AtLeast), high, low) => {
                Some((low, high, relation == Relation::Greater))
            }
            _ => None,
        });
        let orders = orders.collect_vec();
        let [lows, highs] = [(Binary::Add, false), (Binary::Subtract, true)].map(|(step, flipped)| {
            let mut ends: FxHashMap<TermId, TermId> = FxHashMap::default();
            for (low, high, strict) in std::iter::repeat_n(&orders, orders.len().min(16)).flatten().copied() {
                let (from, to) = if flipped { (high, low) } else { (low, high) };
                let is_fixed =
                    !self.store.term_has(from, Flags::VARIABLE | Flags::ANONYMOUS | Flags::POOL | Flags::INTERVAL);
                let end = if is_fixed { Some(from) } else { ends.get(&from).copied() };
                if let Some(end) = end.filter(|_| self.store.as_variable(to).is_some() && !ends.contains_key(&to)) {
                    let one = self.store.integer(1);
                    ends.insert(to, if strict { self.store.operation(step, end, one) } else { end });
                }
            }
            ends
        });
        for variable in
            orders.iter().flat_map(|&(low, high, _)| [low, high]).unique().filter(|term| !bound.contains(term))
        {
            if let Some((&low, &high)) = lows.get(&variable).zip(highs.get(&variable)) {
                let interval = self.store.add_term(Term::Interval, &[low, high]);
                body.push(self.store.compare(Relation::Equal, variable, interval));
            }
        }
    }

    /// Explicit negation turns the guard `d(X)` into `not not d(X)`. Where a bound variable has no other range and `d`
    /// takes no part in recursion, that is as good as `d(X)`. So is `not d(X)` among the disjuncts of the head.
    pub fn add_firm_guards(&mut self, body: &mut Vec<FormulaId>, head: FormulaId, given: &Variables) {
        let store = &*self.store;
        let under = |parts: Vec<FormulaId>, nots: usize| {
            let inner = move |part| {
                (0..nots).try_fold(part, |part, _| (store.kind(part) == Formula::Not).then(|| store.parts(part)[0]))
            };
            parts.into_iter().filter_map(inner).flat_map(|part| store.conjuncts(part))
        };
        let conjuncts = body.iter().flat_map(|&part| store.conjuncts(part)).collect();
        let tested =
            under(conjuncts, 2).chain(under(store.disjuncts(head), 1)).filter(|&part| store.has(part, Flags::VARIABLE));
        let tested = tested.collect_vec();
        let mut bound = given.clone();
        if !tested.is_empty() {
            self.ranges().bind_all(body, &mut bound);
        }
        for part in tested {
            let lacks = |variable: &TermId| {
                !bound.contains(variable) && store.as_variable(*variable).is_some_and(|v| v.place > 0 || v.copy > 0)
            };
            let is_firm = || {
                matches!(store.kind(part), Formula::Compare(..)) || (self.is_range(part) && !self.is_recursive(part))
            };
            if store.variables(part).iter().any(lacks) && is_firm() {
                body.insert(0, part);
                self.given.extend(self.predicate(part).map(|predicate| (self.origin, predicate)));
                self.ranges().bind(part, &mut bound);
            }
        }
    }
}

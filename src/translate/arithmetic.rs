//! Intervals and arithmetic for DLV and ASP-Core-2.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::compiler::{Compiler, Task};
use crate::fault::{Fault, Result};
use crate::logic::{
    Binary, Evaluator, Flags, Formula, FormulaId, Literal, Relation, Rule, Store, Term, TermId, Unary, Variables,
};
use crate::stack::deep;

impl Compiler<'_> {
    /// Facts are written out. In other rules an interval becomes two comparisons, or a new predicate if it is the range.
    pub fn without_intervals(&mut self, rule: Rule) -> Result<Vec<Rule>> {
        let membership = |store: &Store, literal: &Literal| store.as_membership(literal.leaf);
        let Some((at, (member, interval))) =
            rule.body().iter().enumerate().find_map(|(at, literal)| Some((at, membership(self.store, literal)?)))
        else {
            return Ok(vec![rule]);
        };
        let mut body = rule.body().to_vec();
        if body.remove(at).nots > 0 {
            return Err(self.inexpressible("a negated interval"));
        }
        let is_fixed = !self.store.term_has(interval, Flags::VARIABLE);
        let is_fact = body
            .iter()
            .all(|literal| matches!(self.store.kind(literal.leaf), Formula::Compare(..) | Formula::Defined(_)));
        let mut rules = Vec::new();
        if is_fixed && is_fact && self.store.as_variable(member).is_some() {
            for value in Evaluator::values(self.store, interval)? {
                let mut instance = Rule::new(rule.head().iter().copied(), body.iter().copied());
                for literal in instance.literals_mut() {
                    let leaf = self.store.substitute(literal.leaf, &[(member, value)].into_iter().collect());
                    literal.leaf = Evaluator::default().formula(self.store, leaf);
                }
                rules.append(&mut deep(|| self.without_intervals(instance))?);
                crate::logic::within_limit(rules.len())?;
            }
            return Ok(rules);
        }
        let positive = body.iter().filter(|literal| literal.nots == 0).map(|literal| literal.leaf).collect_vec();
        let atoms = positive.iter().copied().filter(|&leaf| self.store.as_atom(leaf).is_some()).collect_vec();
        let (low, high) = (self.store.arguments(interval)[0], self.store.arguments(interval)[1]);
        let has_integer_ends = self.store.as_integer(low).and(self.store.as_integer(high)).is_some();
        if has_integer_ends
            && self.ranges().unbound(&atoms, &Variables::default(), &self.store.term_variables(member)).is_none()
        {
            body.extend(
                [(low, member), (member, high)]
                    .map(|(low, high)| Literal::positive(self.store.compare(Relation::AtMost, low, high))),
            );
        } else {
            let known = self.store.and(&positive);
            body.push(Literal::positive(self.assuming(known, |this| this.members(member, interval))?));
        }
        deep(|| self.without_intervals(Rule::new(rule.head().iter().copied(), body)))
    }

    /// An atom that says `member = interval`.
    fn members(&mut self, member: TermId, interval: TermId) -> Result<FormulaId> {
        let parameters = self.store.term_variables(interval).into_iter().unique().collect_vec();
        let (value, guards) = (self.store.fresh_variable("I", false), self.guards(&[], &parameters)?);
        let meaning = self.store.compare(Relation::Equal, value, interval);
        let (atom, is_new) =
            self.invent("range", &[&guards[..], &[meaning]].concat(), &[&parameters[..], &[value]].concat())?;
        let store = &mut *self.store;
        let at = |store: &mut Store, term| store.substitute(atom, &[(value, term)].into_iter().collect());
        let definitions = if parameters.is_empty() {
            vec![store.implies(meaning, atom)]
        } else {
            let (low, high, one) = (store.arguments(interval)[0], store.arguments(interval)[1], store.integer(1));
            let (next, length) = (store.operation(Binary::Add, value, one), store.operation(Binary::Add, high, low));
            let (first, next) = (at(store, low), at(store, next));
            let starts = [store.compare(Relation::AtMost, low, high), store.add(Formula::Defined(length), &[])];
            let goes_on = store.compare(Relation::Less, value, high);
            vec![store.rule(&[&guards[..], &starts].concat(), first), store.rule(&[atom, goes_on], next)]
        };
        let result = at(store, member);
        for definition in definitions.into_iter().filter(|_| is_new) {
            let formula = self.normal(definition)?;
            self.pending.push_back(Task { formula, defines: self.predicate(atom) });
        }
        Ok(result)
    }

    /// Neither target has `\`, and DLV has arithmetic only as body literals `Z = X op Y`.
    pub fn with_plain_arithmetic(&mut self, mut rule: Rule) -> Result<Rule> {
        if !rule.literals().iter().any(|literal| self.store.has(literal.leaf, Flags::ARITHMETIC | Flags::COMPARISON)) {
            return Ok(rule);
        }
        let mut flattener =
            Flattener { flat: self.is_dlv(), results: FxHashMap::default(), steps: Vec::new(), subtracts: false };
        for literal in rule.literals_mut() {
            literal.leaf = self.store.map_terms(
                literal.leaf,
                |store, node| store.has(node, Flags::ARITHMETIC),
                |store, _, term| flattener.term(store, term),
            );
        }
        let store = &*self.store;
        // Once flattened, a term is defined by its own steps.
        let says_something = |literal: &Literal| !matches!(store.kind(literal.leaf), Formula::Defined(term) if !store.term_has(term, Flags::ARITHMETIC));
        let body = rule
            .body()
            .iter()
            .copied()
            .filter(says_something)
            .chain(flattener.steps.iter().copied().map(Literal::positive));
        let rule = Rule::new(rule.head().iter().copied(), body);
        if self.is_dlv() && flattener.subtracts {
            let warning =
                Fault::input("DLV has no negative integers, and drops each instance in which a difference is negative");
            self.warn(warning.help("make sure that none is, or use `--to asp-core`"));
        }
        if !flattener.steps.is_empty()
            && rule.body().iter().any(|literal| self.is_new(literal.leaf) || self.is_recursive(literal.leaf))
        {
            let warning = Fault::input("DLV needs a largest integer for recursion through arithmetic");
            self.warn(warning.help("if it asks for one, run it with `-N=` and a number that no value exceeds"));
        }
        Ok(rule)
    }
}

struct Flattener {
    flat: bool,
    results: FxHashMap<TermId, TermId>,
    steps: Vec<FormulaId>,
    subtracts: bool,
}

impl Flattener {
    fn term(&mut self, store: &mut Store, term: TermId) -> TermId {
        if !store.term_has(term, Flags::ARITHMETIC) {
            return term;
        }
        let arguments = store
            .arguments(term)
            .to_vec()
            .into_iter()
            .map(|argument| deep(|| self.term(store, argument)))
            .collect_vec();
        match (store.term(term), &arguments[..]) {
            (Term::Binary(Binary::Modulo), &[left, right]) => {
                let quotient = self.step(store, Binary::Divide, left, right);
                let multiple = self.step(store, Binary::Multiply, quotient, right);
                self.step(store, Binary::Subtract, left, multiple)
            }
            (Term::Unary(Unary::Minus), &[operand]) if self.flat => {
                let zero = store.integer(0);
                self.subtracts = true;
                self.step(store, Binary::Subtract, zero, operand)
            }
            (
                Term::Binary(operator @ (Binary::Add | Binary::Subtract | Binary::Multiply | Binary::Divide)),
                &[left, right],
            ) => {
                self.subtracts |= operator == Binary::Subtract;
                self.step(store, operator, left, right)
            }
            (kind, _) => store.add_term(kind, &arguments),
        }
    }

    fn step(&mut self, store: &mut Store, operator: Binary, left: TermId, right: TermId) -> TermId {
        let operation = store.add_term(Term::Binary(operator), &[left, right]);
        if !self.flat {
            return operation;
        }
        *self.results.entry(operation).or_insert_with(|| {
            let result = store.fresh_variable("V", false);
            self.steps.push(store.compare(Relation::Equal, result, operation));
            result
        })
    }
}

//! Terms and comparisons in SMT-LIB. An operation always has some value there, and `defined` says when clingo agrees.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::encoder::Encoder;
use super::expression::{self, Bool, Int};
use super::value::Value;
use crate::logic::{Arithmetic, Binary, Flags, Formula, FormulaId, Relation, Store, Term, TermId, Unary};
use crate::smt::{Result, Unproved};
use crate::syntax::Sort;
use crate::tuning;

impl Encoder<'_> {
    pub(super) fn values(&mut self, terms: &[TermId]) -> Result<Vec<Value>> {
        terms.iter().map(|&term| self.value(term)).collect()
    }

    pub(super) fn value(&mut self, term: TermId) -> Result<Value> {
        if self.store.term_depth(term) > tuning::ENCODED_TERM_DEPTH {
            return Err(Unproved);
        }
        self.count_node()?;
        let terms = self.store.arguments(term).to_vec();
        let arguments = self.values(&terms)?;
        Ok(match (self.store.term(term), &arguments[..]) {
            (Term::Integer(value), _) => Value::Integer(Int::literal(value.into())),
            (Term::Infimum, _) => Value::Term(expression::Term::infimum()),
            (Term::Supremum, _) => Value::Term(expression::Term::supremum()),
            (Term::Variable(_), _) => self.variables.get(&term).cloned().ok_or(Unproved)?,
            (Term::Function { name, negative }, []) if let Some(constant) = self.language.open.get(&name) => {
                if negative { opposite(constant) } else { constant.clone() }
            }
            (Term::Function { .. } | Term::Text(_), _) => {
                let constructor = self.language.constructor(self.store, term);
                Value::Term(expression::Term::declared(constructor, &arguments.iter().map(Value::term).collect_vec()))
            }
            (Term::Unary(Unary::Minus), [operand]) => opposite(operand),
            (Term::Unary(Unary::Absolute), [operand]) => Value::Integer(operand.integer().absolute()),
            (Term::Unary(Unary::Complement), [operand]) => {
                Value::Integer(operand.integer().negated().minus(&Int::literal(1)))
            }
            (Term::Binary(Binary::Power), [base, _])
                if let Some(power) = self.store.as_integer(terms[1])
                    && (0..=tuning::MULTIPLIED_POWER).contains(&power) =>
            {
                let factors = std::iter::repeat_n(base.integer(), power as usize);
                Value::Integer(factors.reduce(|product, factor| product.times(&factor)).unwrap_or(Int::literal(1)))
            }
            (Term::Binary(operator), [left, right]) => {
                Value::Integer(self.operation(operator, &left.integer(), &right.integer())?)
            }
            _ => return Err(Unproved),
        })
    }

    fn operation(&mut self, operator: Binary, left: &Int, right: &Int) -> Result<Int> {
        Ok(match operator {
            Binary::Add => left.plus(right),
            Binary::Subtract => left.minus(right),
            Binary::Multiply => left.times(right),
            Binary::Divide => left.divided_by(right),
            Binary::Modulo => left.modulo(right),
            Binary::Power | Binary::And | Binary::Or | Binary::Xor => {
                Int::of_integers(self.language.uninterpreted(operator), [left, right])
            }
            Binary::At => return Err(Unproved),
        })
    }

    /// Each operation in the term has a value.
    pub(super) fn defined(&mut self, term: TermId) -> Result<Bool> {
        if self.language.arithmetic == Arithmetic::Unguarded || !self.store.term_has(term, Flags::ARITHMETIC) {
            return Ok(Bool::constant(true));
        }
        let terms = self.store.arguments(term).to_vec();
        let operands = self.values(&terms)?;
        let mut conditions: Vec<_> = terms.into_iter().map(|part| self.defined(part)).try_collect()?;
        let zero = Int::literal(0);
        let is_nonzero = |value: &Value| value.integer().differs_from(&zero);
        match (self.store.term(term), &operands[..]) {
            (Term::Unary(Unary::Minus), [Value::Term(operand)]) => conditions.push(operand.has_opposite()),
            (Term::Binary(Binary::At), _) => {}
            (kind @ (Term::Unary(_) | Term::Binary(_)), _) => {
                conditions.extend(operands.iter().map(Value::is_integer));
                conditions.extend(match (kind, &operands[..]) {
                    (Term::Binary(Binary::Divide | Binary::Modulo), [_, divisor]) => Some(is_nonzero(divisor)),
                    (Term::Binary(Binary::Power), [base, power]) => {
                        Some(Bool::any([is_nonzero(base), power.integer().is_at_least(&zero)]))
                    }
                    _ => None,
                });
            }
            _ => {}
        }
        Ok(Bool::all(conditions))
    }

    pub(super) fn comparison(&mut self, formula: FormulaId, relation: Relation, sides: [TermId; 2]) -> Result<Bool> {
        let Some((member, interval)) = self.store.as_membership(formula) else { return self.compare(relation, sides) };
        let terms = [self.store.arguments(interval)[0], member, self.store.arguments(interval)[1]];
        let values = self.values(&terms)?;
        let mut conditions: Vec<_> = terms.into_iter().map(|term| self.defined(term)).try_collect()?;
        conditions.extend(values.iter().map(Value::is_integer));
        conditions.extend(values.iter().map(Value::integer).tuple_windows().map(|(low, high)| low.is_at_most(&high)));
        Ok(Bool::all(conditions))
    }

    fn compare(&mut self, relation: Relation, [left, right]: [TermId; 2]) -> Result<Bool> {
        let store = &*self.store;
        let has_one_function = store
            .signature(left)
            .is_some_and(|function| function.arity > 0 && store.signature(right) == Some(function));
        match relation {
            // So a guide marks the sort of symbols.
            Relation::Greater if Sort::of(store, left) == Sort::Symbol && store.as_integer(right) == Some(i32::MAX) => {
                Ok(self.value(left)?.term().is_symbol())
            }
            Relation::Less if has_one_function && store.term_depth(left) <= 4 => {
                let pairs =
                    store.arguments(left).iter().zip(store.arguments(right)).map(|(&left, &right)| [left, right]);
                pairs.collect_vec().into_iter().try_rfold(Bool::constant(false), |later, pair| {
                    let is_less = self.compare(Relation::Less, pair)?;
                    Ok(Bool::any([is_less, Bool::all([self.compare(Relation::Equal, pair)?, later])]))
                })
            }
            Relation::Greater if has_one_function => self.compare(Relation::Less, [right, left]),
            Relation::AtMost | Relation::AtLeast if has_one_function => {
                Ok(!self.compare(relation.complement(), [left, right])?)
            }
            _ => Ok(self.value(left)?.is(relation, &self.value(right)?)),
        }
    }

    /// The variables that are integers whenever the conjuncts hold.
    pub(super) fn integers(&self, conjuncts: &[FormulaId]) -> FxHashSet<TermId> {
        let (store, mut found) = (&*self.store, FxHashSet::default());
        for &conjunct in conjuncts {
            let (mut integers, mut defined) = (Vec::new(), Vec::new());
            match (store.kind(conjunct), store.as_membership(conjunct)) {
                (_, Some((member, interval))) => integers.extend(store.arguments(interval).iter().chain([&member])),
                (Formula::Defined(term), _) => defined.push(term),
                (Formula::Compare(Relation::Equal, left, right), _) => {
                    for (variable, value) in [(left, right), (right, left)] {
                        if store.as_variable(variable).is_some() && is_numeric(store, value) {
                            integers.push(variable);
                        }
                    }
                }
                _ => {}
            }
            if self.language.arithmetic == Arithmetic::Guarded {
                for term in defined.into_iter().chain(integers.clone()) {
                    store.walk_term(term, |part| {
                        integers.extend(if is_numeric(store, part) { store.arguments(part) } else { &[] });
                        true
                    });
                }
            }
            for mut term in integers {
                while let (Term::Unary(Unary::Minus), &[operand]) = (store.term(term), store.arguments(term)) {
                    term = operand;
                }
                if store.as_variable(term).is_some() {
                    found.insert(term);
                }
            }
        }
        found
    }
}

fn opposite(value: &Value) -> Value {
    match value {
        Value::Integer(integer) => Value::Integer(integer.negated()),
        Value::Term(term) => Value::Term(term.opposite()),
    }
}

/// Whether a term's value and its operands can only be integers.
fn is_numeric(store: &Store, term: TermId) -> bool {
    match store.term(term) {
        Term::Binary(operator) => operator != Binary::At,
        kind => matches!(kind, Term::Integer(_) | Term::Unary(Unary::Absolute | Unary::Complement)),
    }
}

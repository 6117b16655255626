//! Terms and comparisons in SMT-LIB. An operation always has some value there, and `defined` says when clingo agrees.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::formulas::Encoder;
use super::language::{and, apply, is_symbol, not, or};
use super::{Encoded, Inexpressible};
use crate::logic::{Arithmetic, Binary, Flags, Formula, FormulaId, Relation, Store, Term, TermId, Unary};
use crate::syntax::Sort;

/// Deeper terms are not encoded, and higher powers are not multiplied out.
const DEPTH: u32 = 200;
const POWER: i32 = 8;

/// An expression of either sort. Provers do far better with integers that are not wrapped in the datatype.
#[derive(Clone)]
pub enum Value {
    Integer(String),
    Term(String),
}

impl Value {
    pub fn literal(value: i64) -> Value {
        Value::Integer(if value < 0 { format!("(- {})", value.unsigned_abs()) } else { value.to_string() })
    }

    pub fn term(&self) -> String {
        match self {
            Value::Integer(integer) => format!("(number {integer})"),
            Value::Term(term) => term.clone(),
        }
    }

    pub fn integer(&self) -> String {
        match self {
            Value::Integer(integer) => integer.clone(),
            Value::Term(term) => format!("(value {term})"),
        }
    }

    pub fn is_integer(&self) -> String {
        match self {
            Value::Integer(_) => "true".to_owned(),
            Value::Term(term) => format!("((_ is number) {term})"),
        }
    }

    fn less(&self, other: &Value) -> String {
        let as_integers = format!("(< {} {})", self.integer(), other.integer());
        match (self, other) {
            (Value::Integer(_), Value::Integer(_)) => as_integers,
            (Value::Integer(_), Value::Term(term)) => {
                format!("(ite {} {as_integers} (distinct {term} infimum))", other.is_integer())
            }
            (Value::Term(term), Value::Integer(_)) => {
                format!("(ite {} {as_integers} (= {term} infimum))", self.is_integer())
            }
            (Value::Term(left), Value::Term(right)) => format!("(less {left} {right})"),
        }
    }

    pub fn is(&self, relation: Relation, other: &Value) -> String {
        match (relation, self, other) {
            (Relation::Equal, Value::Term(left), Value::Term(right)) => format!("(= {left} {right})"),
            (Relation::Equal, ..) => {
                and([self.is_integer(), other.is_integer(), format!("(= {} {})", self.integer(), other.integer())])
            }
            (Relation::Less, ..) => self.less(other),
            (Relation::Greater, ..) => other.less(self),
            (Relation::Unequal | Relation::AtMost | Relation::AtLeast, ..) => {
                not(&self.is(relation.complement(), other))
            }
        }
    }
}

impl Encoder<'_> {
    pub(super) fn values(&mut self, terms: &[TermId]) -> Encoded<Vec<Value>> {
        terms.iter().map(|&term| self.value(term)).collect()
    }

    pub(super) fn value(&mut self, term: TermId) -> Encoded<Value> {
        if self.store.term_depth(term) > DEPTH {
            return Err(Inexpressible);
        }
        self.spend()?;
        let terms = self.store.arguments(term).to_vec();
        let arguments = self.values(&terms)?;
        let integers = || arguments.iter().map(Value::integer).collect_vec();
        Ok(match (self.store.term(term), &arguments[..]) {
            (Term::Integer(value), _) => Value::literal(value.into()),
            (Term::Infimum, _) => Value::Term("infimum".to_owned()),
            (Term::Supremum, _) => Value::Term("supremum".to_owned()),
            (Term::Variable(_), _) => self.variables.get(&term).cloned().ok_or(Inexpressible)?,
            (Term::Function { name, negative }, []) if let Some((sort, constant)) = self.language.open.get(&name) => {
                match (sort, negative) {
                    (Sort::Integer, false) => Value::Integer(constant.clone()),
                    (Sort::Integer, true) => Value::Integer(format!("(- {constant})")),
                    (_, false) => Value::Term(constant.clone()),
                    (_, true) => Value::Term(format!("(minus {constant})")),
                }
            }
            (Term::Function { .. } | Term::Text(_), _) => Value::Term(apply(
                &self.language.constructor(self.store, term),
                &arguments.iter().map(Value::term).collect_vec(),
            )),
            (Term::Unary(Unary::Minus), [Value::Term(operand)]) => Value::Term(format!("(minus {operand})")),
            (Term::Unary(Unary::Minus), _) => Value::Integer(apply("-", &integers())),
            (Term::Unary(Unary::Absolute), _) => Value::Integer(apply("abs", &integers())),
            (Term::Unary(Unary::Complement), [operand]) => Value::Integer(format!("(- (- {}) 1)", operand.integer())),
            (Term::Binary(Binary::Power), [base, _])
                if let Some(power @ 0..=POWER) = self.store.as_integer(terms[1]) =>
            {
                let factors = std::iter::repeat_n(base.integer(), power as usize);
                Value::Integer(
                    factors.reduce(|product, factor| format!("(* {product} {factor})")).unwrap_or("1".to_owned()),
                )
            }
            (Term::Binary(operator), _) => {
                let function = match operator {
                    Binary::Add => "+".to_owned(),
                    Binary::Subtract => "-".to_owned(),
                    Binary::Multiply => "*".to_owned(),
                    Binary::Divide => "divide".to_owned(),
                    Binary::Modulo => "modulo".to_owned(),
                    Binary::Power | Binary::And | Binary::Or | Binary::Xor => {
                        self.language.uninterpreted(&format!("{operator:?}"), "(Int Int) Int")
                    }
                    Binary::At => return Err(Inexpressible),
                };
                Value::Integer(apply(&function, &integers()))
            }
            _ => return Err(Inexpressible),
        })
    }

    /// Each operation in the term has a value.
    pub(super) fn defined(&mut self, term: TermId) -> Encoded {
        if self.language.arithmetic == Arithmetic::Unguarded || !self.store.term_has(term, Flags::ARITHMETIC) {
            return Ok("true".to_owned());
        }
        let terms = self.store.arguments(term).to_vec();
        let operands = self.values(&terms)?;
        let mut conditions: Vec<_> = terms.into_iter().map(|part| self.defined(part)).try_collect()?;
        let is_nonzero = |value: &Value| format!("(distinct {} 0)", value.integer());
        match (self.store.term(term), &operands[..]) {
            (Term::Unary(Unary::Minus), [Value::Term(operand)]) => conditions.push(format!("(negatable {operand})")),
            (Term::Binary(Binary::At), _) => {}
            (kind @ (Term::Unary(_) | Term::Binary(_)), _) => {
                conditions.extend(operands.iter().map(Value::is_integer));
                conditions.extend(match (kind, &operands[..]) {
                    (Term::Binary(Binary::Divide | Binary::Modulo), [_, divisor]) => Some(is_nonzero(divisor)),
                    (Term::Binary(Binary::Power), [base, power]) => {
                        Some(or([is_nonzero(base), format!("(>= {} 0)", power.integer())]))
                    }
                    _ => None,
                });
            }
            _ => {}
        }
        Ok(and(conditions))
    }

    pub(super) fn comparison(&mut self, formula: FormulaId, relation: Relation, sides: [TermId; 2]) -> Encoded {
        let Some((member, interval)) = self.store.as_membership(formula) else { return self.compare(relation, sides) };
        let terms = [self.store.arguments(interval)[0], member, self.store.arguments(interval)[1]];
        let values = self.values(&terms)?;
        let mut conditions: Vec<_> = terms.into_iter().map(|term| self.defined(term)).try_collect()?;
        conditions.extend(values.iter().map(Value::is_integer));
        conditions
            .extend(values.iter().map(Value::integer).tuple_windows().map(|(low, high)| format!("(<= {low} {high})")));
        Ok(and(conditions))
    }

    fn compare(&mut self, relation: Relation, [left, right]: [TermId; 2]) -> Encoded {
        let store = &*self.store;
        let function = store.signature(left).filter(|&own| own.arity > 0 && store.signature(right) == Some(own));
        match relation {
            // So a guide marks the sort of symbols.
            Relation::Greater if Sort::of(store, left) == Sort::Symbol && store.as_integer(right) == Some(i32::MAX) => {
                Ok(is_symbol(&self.value(left)?.term()))
            }
            Relation::Less if function.is_some() && store.term_depth(left) <= 4 => {
                let pairs =
                    store.arguments(left).iter().zip(store.arguments(right)).map(|(&left, &right)| [left, right]);
                pairs.collect_vec().into_iter().try_rfold("false".to_owned(), |later, pair| {
                    Ok(or([self.compare(Relation::Less, pair)?, and([self.compare(Relation::Equal, pair)?, later])]))
                })
            }
            Relation::Greater if function.is_some() => self.compare(Relation::Less, [right, left]),
            Relation::AtMost | Relation::AtLeast if function.is_some() => {
                Ok(not(&self.compare(relation.complement(), [left, right])?))
            }
            _ => Ok(self.value(left)?.is(relation, &self.value(right)?)),
        }
    }

    /// The variables that are integers whenever the conjuncts hold.
    pub(super) fn integers(&self, conjuncts: &[FormulaId]) -> FxHashSet<TermId> {
        let (store, mut found) = (&*self.store, FxHashSet::default());
        let is_guarded = self.language.arithmetic == Arithmetic::Guarded;
        for &conjunct in conjuncts {
            let (mut integers, mut defined) = (Vec::new(), Vec::new());
            match (store.kind(conjunct), store.as_membership(conjunct)) {
                (_, Some((member, interval))) => integers.extend(store.arguments(interval).iter().chain([&member])),
                (Formula::Defined(term), _) => defined.push(term),
                (Formula::Compare(Relation::Equal, left, right), _) => {
                    let pairs = [(left, right), (right, left)].into_iter();
                    integers.extend(pairs.filter(|&(_, other)| is_numeric(store, other)).map(|(own, _)| own));
                    integers.retain(|&own| store.as_variable(own).is_some());
                }
                _ => {}
            }
            for term in defined.into_iter().chain(integers.clone()).filter(|_| is_guarded) {
                store.walk_term(term, |part| {
                    integers.extend(if is_numeric(store, part) { store.arguments(part) } else { &[] });
                    true
                });
            }
            for mut term in integers {
                while let (Term::Unary(Unary::Minus), &[operand]) = (store.term(term), store.arguments(term)) {
                    term = operand;
                }
                found.extend(store.as_variable(term).map(|_| term));
            }
        }
        found
    }
}

/// Whether a term's value and its operands can only be integers.
fn is_numeric(store: &Store, term: TermId) -> bool {
    match store.term(term) {
        Term::Binary(operator) => operator != Binary::At,
        kind => matches!(kind, Term::Integer(_) | Term::Unary(Unary::Absolute | Unary::Complement)),
    }
}

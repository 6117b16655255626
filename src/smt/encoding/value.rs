//! What a term of clingo's evaluates to.

use super::expression::{Bool, Int, Term};
use crate::logic::Relation;

/// Provers do far better with integers that are not wrapped in the datatype of terms.
#[derive(Clone)]
pub enum Value {
    Integer(Int),
    Term(Term),
}

impl Value {
    pub fn term(&self) -> Term {
        match self {
            Value::Integer(integer) => integer.as_term(),
            Value::Term(term) => term.clone(),
        }
    }

    pub fn integer(&self) -> Int {
        match self {
            Value::Integer(integer) => integer.clone(),
            Value::Term(term) => term.as_integer(),
        }
    }

    pub fn is_integer(&self) -> Bool {
        match self {
            Value::Integer(_) => Bool::constant(true),
            Value::Term(term) => term.is_integer(),
        }
    }

    fn is_less(&self, other: &Value) -> Bool {
        let as_integers = self.integer().is_less(&other.integer());
        match (self, other) {
            (Value::Integer(_), Value::Integer(_)) => as_integers,
            (Value::Integer(_), Value::Term(term)) => {
                term.is_integer().then_else(&as_integers, &term.differs_from(&Term::infimum()))
            }
            (Value::Term(term), Value::Integer(_)) => {
                term.is_integer().then_else(&as_integers, &term.equals(&Term::infimum()))
            }
            (Value::Term(left), Value::Term(right)) => left.is_less(right),
        }
    }

    pub fn is(&self, relation: Relation, other: &Value) -> Bool {
        match (relation, self, other) {
            (Relation::Equal, Value::Term(left), Value::Term(right)) => left.equals(right),
            (Relation::Equal, ..) => {
                Bool::all([self.is_integer(), other.is_integer(), self.integer().equals(&other.integer())])
            }
            (Relation::Less, ..) => self.is_less(other),
            (Relation::Greater, ..) => other.is_less(self),
            (Relation::Unequal | Relation::AtMost | Relation::AtLeast, ..) => !self.is(relation.complement(), other),
        }
    }
}

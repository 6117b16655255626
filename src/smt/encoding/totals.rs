//! Counts and sums whose values are unknown, and what is known of two of them.

use itertools::Itertools;

use super::expression::{Bool, Extension, Id, Int, Term, parameters, terms};

/// The tuples of an aggregate, as a relation between the values of its free variables and a key for each tuple.
#[derive(Clone, Copy, PartialEq)]
pub struct Members {
    pub relation: Extension,
    /// The length of a key.
    pub width: usize,
}

impl Members {
    pub fn has(self, arguments: &[Term], key: &[Term]) -> Bool {
        self.relation.of(&[arguments, key].concat())
    }
}

/// The value of an aggregate, as a function of its free variables.
pub struct Total {
    pub function: Id,
    pub arity: usize,
    /// Whether it adds up the first terms of its keys, and does not count them.
    pub is_sum: bool,
    /// The same set, with different keys.
    pub members: Vec<Members>,
}

/// The same tuples give the same sum, and more of them no smaller count.
pub fn congruence(first: &Total, second: &Total) -> Bool {
    let variables = [parameters("g", first.arity), parameters("h", second.arity)];
    let arguments = variables.each_ref().map(|variables| terms(variables));
    let values = [Int::of_terms(first.function, &arguments[0]), Int::of_terms(second.function, &arguments[1])];
    let mut claims = Vec::new();
    for (ours, theirs) in first.members.iter().cartesian_product(&second.members) {
        if ours.width != theirs.width {
            continue;
        }
        let key = parameters("k", ours.width);
        let sets = [ours.has(&arguments[0], &terms(&key)), theirs.has(&arguments[1], &terms(&key))];
        if first.is_sum {
            claims.push(Bool::for_all(&key, sets[0].iff(&sets[1])).implies(&values[0].equals(&values[1])));
            continue;
        }
        for (smaller, larger) in [(0, 1), (1, 0)] {
            let is_subset = Bool::for_all(&key, sets[smaller].implies(&sets[larger]));
            claims.push(is_subset.implies(&values[smaller].is_at_most(&values[larger])));
        }
    }
    Bool::for_all(&variables.concat(), Bool::all(claims))
}

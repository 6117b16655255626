//! Whether two atoms may have an instance in common.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::logic::{Binary, Store, Symbol, Term, TermId};
use crate::stack::deep;

/// A term such as `t-1`, for one of the parameters of a part.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Shift {
    pub parameter: usize,
    pub offset: i64,
}

impl Shift {
    pub fn of(store: &Store, term: TermId, part: TermId) -> Option<Shift> {
        let (name, offset) = match (store.term(term), store.arguments(term)) {
            (Term::Binary(Binary::Add), &[left, right]) => match store.as_integer(left) {
                Some(offset) => (right, i64::from(offset)),
                None => (left, i64::from(store.as_integer(right)?)),
            },
            (Term::Binary(Binary::Subtract), &[left, right]) => (left, -i64::from(store.as_integer(right)?)),
            _ => (term, 0),
        };
        Some(Shift { parameter: store.arguments(part).iter().position(|&parameter| parameter == name)?, offset })
    }

    pub fn term(self, store: &mut Store, part: TermId) -> Option<TermId> {
        let name = *store.arguments(part).get(self.parameter)?;
        let distance = store.integer(i32::try_from(self.offset.abs()).ok()?);
        Some(match self.offset {
            0 => name,
            1.. => store.operation(Binary::Add, name, distance),
            _ => store.operation(Binary::Subtract, name, distance),
        })
    }
}

/// What is known of the values that the parameters of two parts have.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Parameters {
    Equal,
    Unknown,
    /// One of the parts is `base`, and only positive integers count for the other: step 0 is grounded with `base`.
    Positive,
}

/// A comparison of atoms from two parts. Variables and operations may stand for anything.
#[derive(Clone, Copy)]
pub struct Overlap<'a> {
    pub store: &'a Store,
    /// The names that have a `#const`. clingo's `-c` may give those any value.
    pub constants: &'a FxHashSet<Symbol>,
    pub parts: [TermId; 2],
    pub parameters: Parameters,
}

impl Overlap<'_> {
    pub fn of_atoms(&self, first: TermId, second: TermId) -> bool {
        let store = self.store;
        if store.term(first) == Term::Pool || store.term(second) == Term::Pool {
            return store.signatures(first).any(|signature| store.signatures(second).contains(&signature));
        }
        self.of_functions(first, second)
    }

    fn of_functions(&self, first: TermId, second: TermId) -> bool {
        let [firsts, seconds] = [first, second].map(|term| self.store.arguments(term));
        self.store.term(first) == self.store.term(second)
            && firsts.len() == seconds.len()
            && firsts.iter().zip(seconds).all(|(&first, &second)| deep(|| self.of_terms(first, second)))
    }

    fn of_terms(&self, first: TermId, second: TermId) -> bool {
        let store = self.store;
        match (Shift::of(store, first, self.parts[0]), Shift::of(store, second, self.parts[1]), self.parameters) {
            (Some(first), Some(second), Parameters::Equal) => first.parameter != second.parameter || first == second,
            (Some(shift), None, Parameters::Positive) => self.may_be_later(shift, second, self.parts[1]),
            (None, Some(shift), Parameters::Positive) => self.may_be_later(shift, first, self.parts[0]),
            _ => {
                // Even without a `#const`, `-c` may make a name an integer.
                let may_become = |name, value| store.as_constant(name).is_some() && store.as_integer(value).is_some();
                self.is_open(first, self.parts[0])
                    || self.is_open(second, self.parts[1])
                    || may_become(first, second)
                    || may_become(second, first)
                    || self.of_functions(first, second)
            }
        }
    }

    /// Whether a shifted parameter that is positive may equal the term.
    fn may_be_later(&self, shift: Shift, term: TermId, part: TermId) -> bool {
        match self.store.as_integer(term) {
            Some(value) => i64::from(value) > shift.offset,
            None => self.is_open(term, part),
        }
    }

    /// Whether the atoms can be the same only if their parts have the same arguments.
    pub fn ties_parameters(&self, first: TermId, second: TermId) -> bool {
        let store = self.store;
        let (mut tied, mut pending) = (FxHashSet::default(), vec![(first, second)]);
        while let Some((first, second)) = pending.pop() {
            let shift = Shift::of(store, first, self.parts[0]);
            if let Some(Shift { parameter, .. }) = shift
                && shift == Shift::of(store, second, self.parts[1])
            {
                tied.insert(parameter);
            } else if matches!(store.term(first), Term::Function { .. }) && store.term(first) == store.term(second) {
                pending.extend(store.arguments(first).iter().copied().zip(store.arguments(second).iter().copied()));
            }
        }
        self.parts.iter().all(|&part| store.arguments(part).len() == tied.len())
    }

    fn is_open(&self, term: TermId, part: TermId) -> bool {
        let store = self.store;
        match store.term(term) {
            Term::Function { name, .. } if store.arguments(term).is_empty() => {
                self.constants.contains(&name)
                    || store.arguments(part).iter().any(|&parameter| store.as_constant(parameter) == Some(name))
            }
            Term::Function { .. } | Term::Integer(_) | Term::Text(_) | Term::Infimum | Term::Supremum => false,
            _ => true,
        }
    }
}

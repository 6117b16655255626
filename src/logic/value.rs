//! The values of ground terms, and clingo's order on them.

use std::cmp::Ordering;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Binary, Flags, Formula, FormulaId, MAX_ALTERNATIVES, Signature, Store, Symbol, Term, TermId};
use crate::fault::{Fault, Result};
use crate::stack::deep;

/// The most symbols and operations in the value of a constant, once it is written out.
const MAX_VALUE_SIZE: usize = 200_000;
/// A long name or string counts as one symbol more for so many bytes.
const SYMBOL_BYTES: usize = 16;

/// Puts in the values of `#const` names, and does the arithmetic.
#[derive(Clone, Default)]
pub struct Evaluator {
    constants: FxHashMap<Symbol, TermId>,
    /// The names that get their values later. `-n` is an operation for these, since a string has no opposite.
    open: FxHashSet<Symbol>,
    /// The sizes of the values that are more than a symbol, written out.
    sizes: FxHashMap<Symbol, usize>,
}

impl Evaluator {
    /// Later definitions of a name win. A definition may use any other that does not lead back to it.
    pub fn new(store: &mut Store, definitions: &[(Symbol, TermId)]) -> Result<Evaluator> {
        Evaluator::leaving_open(store, definitions, &[])
    }

    /// As `new`, but the `open` names stay as they are, whether or not they are defined.
    pub fn leaving_open(store: &mut Store, definitions: &[(Symbol, TermId)], open: &[Symbol]) -> Result<Evaluator> {
        let mut evaluator = Evaluator { open: open.iter().copied().collect(), ..Evaluator::default() };
        let mut pending: FxHashMap<Symbol, TermId> = definitions.iter().copied().collect();
        pending.retain(|&name, &mut value| {
            !evaluator.open.contains(&name)
                && store.signature(value) != Some(Signature { name, arity: 0, negative: false })
        });
        while !pending.is_empty() {
            let waits = |store: &Store, value| {
                let mut waits = false;
                store.walk_term(value, |term| {
                    waits |= store.signature(term).is_some_and(|s| s.arity == 0 && pending.contains_key(&s.name));
                    true
                });
                waits
            };
            let ready = pending.iter().filter(|&(_, &value)| !waits(store, value)).map(|(&n, &v)| (n, v)).collect_vec();
            if let (true, Some(&name)) = (ready.is_empty(), pending.keys().min()) {
                let message = format!("the constant `{}` is defined in terms of itself", store.name(name));
                return Err(Fault::input(message)
                    .focus(store.name(name))
                    .help("give it a value that does not lead back to it"));
            }
            for (name, value) in ready {
                let value = evaluator.term(store, value);
                let size = Evaluator::default().size(store, value, &mut FxHashMap::default());
                if size > MAX_VALUE_SIZE {
                    let name = store.name(name);
                    let message = format!("written out, the value of `{name}` has more than {MAX_VALUE_SIZE} symbols");
                    return Err(Fault::limit(message)
                        .focus(name)
                        .help("give its parts short names, as arguments of facts"));
                }
                evaluator.sizes.extend((size > 1).then_some((name, size)));
                evaluator.constants.insert(name, value);
                pending.remove(&name);
            }
        }
        Ok(evaluator)
    }

    /// The symbols and operations of a term, with the constants put in and each shared part written out.
    fn size(&self, store: &Store, term: TermId, known: &mut FxHashMap<TermId, usize>) -> usize {
        let own = match store.term(term) {
            Term::Text(name) | Term::Function { name, .. } => 1 + store.name(name).len() / SYMBOL_BYTES,
            _ => 1,
        };
        if store.arguments(term).is_empty() {
            let value = store.as_constant(term).and_then(|name| self.sizes.get(&name));
            return value.map_or(own, |&size| size.max(own));
        }
        if let Some(&size) = known.get(&term) {
            return size;
        }
        let sizes = store.arguments(term).iter().map(|&argument| deep(|| self.size(store, argument, known)));
        let size = sizes.fold(own, usize::saturating_add);
        known.insert(term, size);
        size
    }

    /// How many symbols and operations a formula gains when the constants are put in.
    pub fn growth(&self, store: &Store, formula: FormulaId) -> usize {
        let (mut growth, [mut before, mut after]) = (0usize, Default::default());
        store.walk(formula, |node| {
            if self.sizes.is_empty() {
                return false;
            }
            let terms = store.kind(node).terms();
            for &term in store.as_atom(node).map_or(&terms[..], |atom| store.arguments(atom)) {
                let gain = self.size(store, term, &mut after) - Evaluator::default().size(store, term, &mut before);
                growth = growth.saturating_add(gain);
            }
            true
        });
        growth
    }

    pub fn has_constants(&self) -> bool {
        !self.constants.is_empty() || !self.open.is_empty()
    }

    /// What a name stands for.
    pub fn constant(&self, store: &mut Store, name: Symbol) -> TermId {
        self.constants.get(&name).copied().unwrap_or_else(|| store.constant(name))
    }

    pub fn is_open(&self, store: &Store, term: TermId) -> bool {
        store.as_constant(term).is_some_and(|name| self.open.contains(&name))
    }

    fn opposite(&self, store: &mut Store, term: TermId) -> TermId {
        if self.is_open(store, term) {
            return store.add_term(Term::Unary(super::Unary::Minus), &[term]);
        }
        store.opposite(term)
    }

    /// The term with constants replaced, and every operation done that has a value.
    pub fn term(&self, store: &mut Store, term: TermId) -> TermId {
        if !self.has_constants() && !store.term_has(term, Flags::ARITHMETIC) {
            return term;
        }
        let arguments = store.arguments(term).to_vec();
        let arguments = arguments.into_iter().map(|argument| deep(|| self.term(store, argument))).collect_vec();
        match (store.term(term), &arguments[..]) {
            (Term::Function { name, negative }, []) => {
                let value = self.constant(store, name);
                if negative { self.opposite(store, value) } else { value }
            }
            (Term::Binary(operator), &[left, right]) => store.operation(operator, left, right),
            (Term::Unary(super::Unary::Minus), &[operand]) => self.opposite(store, operand),
            (kind @ Term::Unary(operator), &[operand]) => {
                match store.as_integer(operand).and_then(|operand| i32::try_from(operator.apply(operand)).ok()) {
                    Some(value) => store.integer(value),
                    None => store.add_term(kind, &arguments),
                }
            }
            (kind, _) => store.add_term(kind, &arguments),
        }
    }

    /// As `term`, for an atom: the name of a predicate is no constant.
    pub fn atom(&self, store: &mut Store, atom: TermId) -> TermId {
        let kind = store.term(atom);
        let mut arguments = store.arguments(atom).to_vec();
        for argument in &mut arguments {
            *argument = if kind == Term::Pool { self.atom(store, *argument) } else { self.term(store, *argument) };
        }
        store.add_term(kind, &arguments)
    }

    pub fn formula(&self, store: &mut Store, formula: FormulaId) -> FormulaId {
        let concerns = |store: &Store, node| self.has_constants() || store.has(node, Flags::ARITHMETIC);
        store.map_terms(formula, concerns, |store, kind, term| match kind {
            Formula::Atom(_) | Formula::Verbatim(_) => self.atom(store, term),
            Formula::Action(super::Action::External | super::Action::Heuristic | super::Action::Project, _) => {
                let mut terms = store.arguments(term).to_vec();
                for (index, term) in terms.iter_mut().enumerate() {
                    *term = if index == 0 { self.atom(store, *term) } else { self.term(store, *term) };
                }
                store.tuple(&terms)
            }
            _ => self.term(store, term),
        })
    }

    /// Every value of a term without variables or constants: none if it is undefined, several for intervals and pools.
    pub fn values(store: &mut Store, term: TermId) -> Result<Vec<TermId>> {
        if store.is_value(term) {
            return Ok(vec![term]);
        }
        let arguments = store.arguments(term).to_vec();
        let choices: Vec<_> = arguments.into_iter().map(|term| deep(|| Self::values(store, term))).try_collect()?;
        let kind = store.term(term);
        if kind == Term::Pool {
            return Ok(choices.concat());
        }
        let count = choices.iter().fold(1, |count: usize, choice| count.saturating_mul(choice.len()));
        within_limit(count)?;
        if kind != Term::Interval {
            copies_within_limit(
                store,
                count,
                choices.iter().filter_map(|choice| choice.first().copied()).chain([term]),
            )?;
        }
        let mut values = Vec::new();
        for arguments in choices.into_iter().multi_cartesian_product() {
            let integers: Option<Vec<i32>> = arguments.iter().map(|&argument| store.as_integer(argument)).collect();
            let number = match (kind, integers.as_deref()) {
                (Term::Interval, Some(&[low, high])) => {
                    within_limit(values.len() + usize::try_from(i64::from(high) - i64::from(low)).unwrap_or(0))?;
                    values.extend((low..=high).map(|value| store.integer(value)));
                    None
                }
                (Term::Unary(operator), Some(&[operand])) => Some(operator.apply(operand)),
                (Term::Binary(operator), Some(&[left, right])) if operator != Binary::At => operator.apply(left, right),
                (Term::Unary(super::Unary::Minus), None) => {
                    let functions = arguments.iter().filter(|&&term| store.signature(term).is_some()).collect_vec();
                    values.extend(functions.into_iter().map(|&function| store.opposite(function)));
                    None
                }
                (Term::Function { .. } | Term::Binary(Binary::At), _) => {
                    values.push(store.add_term(kind, &arguments));
                    None
                }
                _ => None,
            };
            if let Some(number) = number {
                values.push(store.integer(Evaluator::in_range(number)?));
            }
        }
        Ok(values)
    }

    pub fn in_range(number: i64) -> Result<i32> {
        i32::try_from(number).map_err(|_| {
            Fault::input("this integer is out of range").help("clingo's integers run from -2147483648 to 2147483647")
        })
    }
}

/// Refuses more alternatives than one statement may have.
/// Each case repeats what has no pool, so large terms may have fewer cases.
pub(super) fn copies_within_limit(store: &Store, copies: usize, terms: impl Iterator<Item = TermId>) -> Result<()> {
    if copies < 64 {
        return Ok(());
    }
    let (evaluator, known) = (Evaluator::default(), &mut FxHashMap::default());
    let fixed = terms.filter(|&term| !store.term_has(term, Flags::POOL));
    within_limit(
        fixed.map(|term| evaluator.size(store, term, known)).fold(0, usize::saturating_add).saturating_mul(copies) / 64,
    )
}

pub fn within_limit(alternatives: usize) -> Result<()> {
    if alternatives <= MAX_ALTERNATIVES {
        return Ok(());
    }
    Err(Fault::limit(format!("the pools and intervals here multiply out to more than {MAX_ALTERNATIVES} cases"))
        .help("state the values as facts, and let variables range over them"))
}

/// clingo's total order on values.
pub fn order(store: &Store, left: TermId, right: TermId) -> Ordering {
    if left == right {
        return Ordering::Equal;
    }
    let rank = |term| match store.term(term) {
        Term::Infimum => 0,
        Term::Integer(_) => 1,
        Term::Function { negative, .. } if store.arguments(term).is_empty() => 2 + u8::from(negative),
        Term::Text(_) => 4,
        Term::Function { negative, .. } => 5 + u8::from(negative),
        _ => 7,
    };
    rank(left).cmp(&rank(right)).then_with(|| match (store.term(left), store.term(right)) {
        (Term::Integer(left), Term::Integer(right)) => left.cmp(&right),
        (Term::Text(left), Term::Text(right)) => unescaped(store.name(left)).cmp(unescaped(store.name(right))),
        (Term::Function { name: first, .. }, Term::Function { name: second, .. }) => {
            let (lefts, rights) = (store.arguments(left), store.arguments(right));
            let differing = lefts.iter().zip(rights).find(|(left, right)| left != right);
            (lefts.len(), store.name(first))
                .cmp(&(rights.len(), store.name(second)))
                .then_with(|| differing.map_or(Ordering::Equal, |(&left, &right)| deep(|| order(store, left, right))))
        }
        _ => left.cmp(&right),
    })
}

fn unescaped(text: &str) -> impl Iterator<Item = u8> + '_ {
    text.bytes().batching(|bytes| match bytes.next()? {
        b'\\' => bytes.next().map(|escaped| if escaped == b'n' { b'\n' } else { escaped }),
        plain => Some(plain),
    })
}

impl Store {
    /// Whether an evaluated term has no value, whatever its variables stand for.
    pub fn is_undefined(&self, term: TermId) -> bool {
        let is_no_number = |&operand: &TermId| {
            matches!(self.term(operand), Term::Function { .. } | Term::Text(_) | Term::Infimum | Term::Supremum)
        };
        let mut found = false;
        self.walk_term(term, |term| {
            found |= match (self.term(term), self.arguments(term)) {
                (Term::Binary(Binary::At), _) => false,
                (Term::Binary(Binary::Divide | Binary::Modulo), &[_, divisor])
                    if self.as_integer(divisor) == Some(0) =>
                {
                    true
                }
                (Term::Binary(_) | Term::Unary(_), operands) => operands.iter().any(is_no_number),
                _ => false,
            };
            self.term(term) != Term::Pool
        });
        found
    }
}

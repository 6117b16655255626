//! Bounds as ranges. clingo 5.6 solves linear inequalities such as `1 < X, X+1 < 5`; older grounders need `X = 2..3`.
//!
//! The inequalities stay in the rule, so an interval may be wider than they allow.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::{Binary, Flags, Formula, FormulaId, Literal, Ranges, Relation, Store, Term, TermId, Unary, Variables};
use crate::stack::deep;

/// The longest chain of comparisons through which a bound is passed on.
const ROUNDS: usize = 16;

/// A sum of multiples of variables, and of terms such as `n` that become integers only once constants have their values.
#[derive(Clone, Default, PartialEq)]
struct Sum {
    multiples: Vec<(TermId, i32)>,
    constant: i32,
}

impl Sum {
    fn integer(constant: i32) -> Sum {
        Sum { multiples: Vec::new(), constant }
    }

    fn single(term: TermId) -> Sum {
        Sum { multiples: vec![(term, 1)], constant: 0 }
    }

    fn of(store: &Store, term: TermId) -> Option<Sum> {
        let part = |term| deep(|| Sum::of(store, term));
        let is_fixed = !store.term_has(term, Flags::VARIABLE | Flags::ANONYMOUS | Flags::POOL | Flags::INTERVAL);
        match (store.term(term), store.arguments(term)) {
            (Term::Integer(value), _) => Some(Sum::integer(value)),
            (Term::Variable(_), _) => Some(Sum::single(term)),
            (Term::Function { .. }, []) => Some(Sum::single(term)),
            (Term::Unary(_) | Term::Binary(_) | Term::External(_), _) if is_fixed => Some(Sum::single(term)),
            (Term::Unary(Unary::Minus), &[operand]) => Sum::default().plus(&part(operand)?, -1),
            (Term::Binary(Binary::Add), &[left, right]) => part(left)?.plus(&part(right)?, 1),
            (Term::Binary(Binary::Subtract), &[left, right]) => part(left)?.plus(&part(right)?, -1),
            (Term::Binary(Binary::Multiply), &[left, right]) => match (store.as_integer(left), store.as_integer(right))
            {
                (Some(factor), _) => Sum::default().plus(&part(right)?, factor),
                (_, factor) => Sum::default().plus(&part(left)?, factor?),
            },
            _ => None,
        }
    }

    /// `self + factor * other`, unless that overflows.
    fn plus(mut self, other: &Sum, factor: i32) -> Option<Sum> {
        self.constant = self.constant.checked_add(other.constant.checked_mul(factor)?)?;
        for &(term, multiple) in &other.multiples {
            let multiple = multiple.checked_mul(factor)?;
            match self.multiples.iter_mut().find(|(own, _)| *own == term) {
                Some((_, known)) => *known = known.checked_add(multiple)?,
                None => self.multiples.push((term, multiple)),
            }
        }
        self.multiples.retain(|&(_, multiple)| multiple != 0);
        Some(self)
    }

    fn value(&self) -> Option<i32> {
        self.multiples.is_empty().then_some(self.constant)
    }

    fn term(&self, store: &mut Store) -> TermId {
        let one = store.integer(1);
        let summands = self.multiples.iter().copied().chain((self.constant != 0).then_some((one, self.constant)));
        let sum = summands.fold(None, |sum, (term, multiple)| {
            let subtracts = sum.is_some() && multiple < 0 && multiple != i32::MIN;
            let factor = store.integer(if subtracts { -multiple } else { multiple });
            let summand = if factor == one { term } else { store.operation(Binary::Multiply, factor, term) };
            let operator = if subtracts { Binary::Subtract } else { Binary::Add };
            Some(sum.map_or(summand, |sum| store.operation(operator, sum, summand)))
        });
        sum.unwrap_or_else(|| store.integer(0))
    }
}

/// The sums that a literal says are not negative.
fn inequalities(store: &mut Store, literal: FormulaId) -> Vec<Sum> {
    let literal = store.without_negated_comparison(literal);
    let orders = match (store.as_membership(literal), store.kind(literal)) {
        (Some((member, interval)), _) => {
            vec![(store.arguments(interval)[0], member, 0), (member, store.arguments(interval)[1], 0)]
        }
        (_, Formula::Compare(Relation::Less, low, high) | Formula::Compare(Relation::Greater, high, low)) => {
            vec![(low, high, 1)]
        }
        (_, Formula::Compare(Relation::AtMost, low, high) | Formula::Compare(Relation::AtLeast, high, low)) => {
            vec![(low, high, 0)]
        }
        (_, Formula::Compare(Relation::Equal, left, right)) => vec![(left, right, 0), (right, left, 0)],
        _ => Vec::new(),
    };
    let slack = |(low, high, gap)| Sum::of(store, high)?.plus(&Sum::of(store, low)?, -1)?.plus(&Sum::integer(gap), -1);
    orders.into_iter().filter_map(slack).collect()
}

/// The value of their one variable at which two linear terms are equal, rounded toward zero.
pub fn root(store: &Store, left: TermId, right: TermId) -> Option<i32> {
    let difference = Sum::of(store, left)?.plus(&Sum::of(store, right)?, -1)?;
    let [(_, multiple)] = difference.multiples[..] else { return None };
    difference.constant.checked_neg()?.checked_div(multiple)
}

/// The term as `factor * unknown + offset`, if it is linear in one variable or constant.
pub fn linear(store: &Store, term: TermId) -> Option<(TermId, i32, i32)> {
    let sum = Sum::of(store, term)?;
    let [(unknown, factor)] = sum.multiples[..] else { return None };
    Some((unknown, factor, sum.constant))
}

/// For each variable and sign, a fixed sum that the variable times the sign does not exceed.
type Limits = FxHashMap<(TermId, i32), Sum>;

/// The limit that `inequality >= 0` puts on a variable that it has this multiple of.
fn limit(store: &mut Store, limits: &Limits, inequality: &Sum, (variable, multiple): (TermId, i32)) -> Option<Sum> {
    let mut rest = Sum::integer(inequality.constant);
    for &(other, factor) in inequality.multiples.iter().filter(|&&(other, _)| other != variable) {
        rest = match store.as_variable(other) {
            Some(_) => rest.plus(limits.get(&(other, factor.signum()))?, factor.checked_abs()?)?,
            None => rest.plus(&Sum::single(other), factor)?,
        };
    }
    Some(match (multiple.checked_abs()?, rest.value()) {
        (1, _) => rest,
        (divisor, Some(value)) => Sum::integer(value.div_euclid(divisor)),
        (divisor, None) => {
            let (dividend, divisor) = (rest.term(store), store.integer(divisor));
            Sum::single(store.operation(Binary::Divide, dividend, divisor))
        }
    })
}

fn limits(store: &mut Store, inequalities: &[Sum]) -> Limits {
    let mut limits = Limits::default();
    for inequality in std::iter::repeat_n(inequalities, inequalities.len().min(ROUNDS)).flatten() {
        for &(variable, multiple) in &inequality.multiples {
            let key = (variable, -multiple.signum());
            let found =
                store.as_variable(variable).and_then(|_| limit(store, &limits, inequality, (variable, multiple)));
            // An integer is better than a name, which may never get a value.
            let is_better = |new: &Sum| {
                limits
                    .get(&key)
                    .is_none_or(|old| new.value().is_some_and(|new| old.value().is_none_or(|old| new < old)))
            };
            if let Some(found) = found.filter(is_better) {
                limits.insert(key, found);
            }
        }
    }
    limits
}

/// A guard `X = a..b` for each variable that the conjunction leaves without a range, but has between fixed bounds.
pub fn intervals_from_bounds(store: &mut Store, conjuncts: &[FormulaId], given: &Variables) -> Vec<FormulaId> {
    let is_open = |&part: &FormulaId| store.has(part, Flags::COMPARISON) && store.has(part, Flags::VARIABLE);
    let tests =
        conjuncts.iter().copied().filter(is_open).flat_map(|part| store.conjuncts(part)).filter(is_open).collect_vec();
    if tests.is_empty() {
        return Vec::new();
    }
    let (mut bound, mut guards) = (given.clone(), Vec::new());
    Ranges::clingo(store).bind_all(conjuncts, &mut bound);
    if tests.iter().flat_map(|&test| store.all_variables(test)).all(|variable| bound.contains(&variable)) {
        return Vec::new();
    }
    let inequalities = tests.into_iter().flat_map(|test| inequalities(store, test)).collect_vec();
    let limits = limits(store, &inequalities);
    let ends =
        |variable| Some([Sum::default().plus(limits.get(&(variable, -1))?, -1)?, limits.get(&(variable, 1))?.clone()]);
    let variables = inequalities.iter().flat_map(|own| &own.multiples).map(|&(term, _)| term).unique();
    let variables = variables.filter(|&term| store.as_variable(term).is_some()).collect_vec();
    // If one variable has no value, none needs one.
    let is_empty = |[low, high]: &[Sum; 2]| low.value().zip(high.value()).is_some_and(|(low, high)| low > high);
    let empty = inequalities.iter().any(|own| own.value().is_some_and(|slack| slack < 0))
        || variables.iter().filter_map(|&variable| ends(variable)).any(|ends| is_empty(&ends));
    for variable in variables {
        let ends = if empty { Some([1, 0].map(Sum::integer)) } else { ends(variable) };
        if let Some(ends) = ends.filter(|_| bound.insert(variable)) {
            let ends = ends.map(|end| end.term(store));
            let interval = store.add_term(Term::Interval, &ends);
            guards.push(store.compare(Relation::Equal, variable, interval));
            Ranges::clingo(store).bind_all(conjuncts, &mut bound);
        }
    }
    guards
}

/// Whether clingo may take a variable for an integer though the statement lets it be a symbol. It solves `X > 0, -X > -5`
/// for integers, and so loses `X = a`, of which both hold.
pub fn bounds_a_negated_variable(store: &mut Store, statement: FormulaId) -> bool {
    let (mut literals, mut variables) = (Vec::new(), Vec::new());
    store.walk(statement, |node| {
        if let Some(Formula::Compare(_, left, right)) = Literal::of(store, node).map(|literal| store.kind(literal.leaf))
        {
            variables.extend([left, right].into_iter().filter_map(|side| negated_variable(store, side)));
            literals.push(node);
            return false;
        }
        store.has(node, Flags::COMPARISON)
    });
    if variables.is_empty() {
        return false;
    }
    let inequalities = literals.into_iter().flat_map(|literal| inequalities(store, literal)).collect_vec();
    let limits = limits(store, &inequalities);
    let is_bounded = |&variable: &TermId| [-1, 1].iter().all(|&sign| limits.contains_key(&(variable, sign)));
    inequalities.len() > ROUNDS || variables.iter().any(is_bounded)
}

/// The `X` of `-X` or `--X`.
fn negated_variable(store: &Store, term: TermId) -> Option<TermId> {
    let mut operand = term;
    while let (Term::Unary(Unary::Minus), &[inner]) = (store.term(operand), store.arguments(operand)) {
        operand = inner;
    }
    (operand != term && store.as_variable(operand).is_some()).then_some(operand)
}

//! Which formulas give a variable a range, in the sense of a grounder's safety.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Binary, Flags, Formula, FormulaId, Quantifier, Relation, Side, Store, Term, TermId, Unary};
use crate::fault::{Fault, Span};
use crate::stack::deep;

pub type Variables = FxHashSet<TermId>;

/// The error for a variable without a range.
pub fn no_range(store: &Store, variable: TermId) -> Fault {
    let variable = store.as_variable(variable);
    let name = variable.map_or("_", |variable| store.name(variable.name));
    let fault = Fault::input(format!("the variable `{name}` has no range"));
    match variable {
        _ if name == "_" => fault.focus(name).help("`_` can stand only in an atom of a body; use a named variable"),
        Some(variable) if variable.place > 0 => {
            fault.at(Span::new(variable.place, variable.place + name.len() as u32)).help(format!(
                "guard it, as in `![{name}]:(d({name}) -> ...)` or `?[{name}]:(d({name}) & ...)`, \
                 or declare `#domain d({name}).`"
            ))
        }
        Some(variable) if variable.local => {
            fault.focus(name).help(format!("add a positive atom such as `d({name})` to its condition, after the `:`"))
        }
        _ => fault
            .focus(name)
            .help(format!("add a positive atom such as `d({name})` to the body, or declare `#domain d({name}).`")),
    }
}

#[derive(Clone, Copy)]
pub struct Ranges<'a> {
    store: &'a Store,
    /// Whether the grounder solves `p(2*X+1)` and `f(X) = Y` for `X`.
    solves: bool,
}

impl<'a> Ranges<'a> {
    pub fn clingo(store: &'a Store) -> Ranges<'a> {
        Ranges { store, solves: true }
    }

    /// Safety as ASP-Core-2 defines it.
    pub fn standard(store: &'a Store) -> Ranges<'a> {
        Ranges { store, solves: false }
    }

    pub fn is_bound(self, term: TermId, bound: &Variables) -> bool {
        self.store.term_variables(term).iter().all(|variable| bound.contains(variable))
    }

    /// Adds the variables that matching a value against `term` binds.
    fn unify(self, term: TermId, bound: &mut Variables) {
        let store = self.store;
        store.walk_term(term, |term| match (store.term(term), store.arguments(term)) {
            _ if !store.term_has(term, Flags::VARIABLE) => false,
            (Term::Variable(_), _) => {
                bound.insert(term);
                false
            }
            (Term::Function { .. }, _) => true,
            (Term::Pool, alternatives) => {
                *bound = common(bound, alternatives, |&term, bound| deep(|| self.unify(term, bound)));
                false
            }
            (Term::Unary(Unary::Minus), _) => self.solves,
            (Term::Binary(_), _) => {
                bound.extend(self.linear_variable(term).filter(|_| self.solves));
                false
            }
            _ => false,
        });
    }

    /// The `X` of a term of the form `m*X+n`.
    pub fn linear_variable(self, mut term: TermId) -> Option<TermId> {
        let store = self.store;
        loop {
            term = match (store.term(term), store.arguments(term)) {
                (Term::Variable(_), _) => return Some(term),
                (Term::Unary(Unary::Minus), &[operand]) => operand,
                (Term::Binary(operator @ (Binary::Add | Binary::Subtract | Binary::Multiply)), &[left, right]) => {
                    let (open, fixed) =
                        if store.term_has(left, Flags::VARIABLE) { (left, right) } else { (right, left) };
                    let vanishes = operator == Binary::Multiply && store.as_integer(fixed) == Some(0);
                    if vanishes || store.term_has(fixed, Flags::VARIABLE | Flags::INTERVAL | Flags::FOREIGN) {
                        return None;
                    }
                    open
                }
                _ => return None,
            }
        }
    }

    /// Adds the variables that `formula` binds as a part of a body, given those that are bound already.
    pub fn bind(self, formula: FormulaId, bound: &mut Variables) {
        let store = self.store;
        match store.node(formula) {
            _ if !store.has(formula, Flags::VARIABLE) => {}
            (Formula::Atom(atom) | Formula::Verbatim(atom), _) => self.unify(atom, bound),
            (Formula::Compare(Relation::Equal, left, right), _) => self.equate(left, right, bound),
            (Formula::Not, &[inner]) => match store.node(inner) {
                (Formula::Compare(Relation::Unequal, left, right), _) => self.equate(left, right, bound),
                (Formula::Not, &[inner]) if matches!(store.kind(inner), Formula::Compare(..)) => {
                    self.bind(inner, bound)
                }
                _ => {}
            },
            (Formula::And, _) => self.bind_all(&store.conjuncts(formula), bound),
            (Formula::Or, parts) => *bound = common(bound, parts, |&part, bound| deep(|| self.bind(part, bound))),
            (Formula::Quantifier { quantifier: Quantifier::Exists, free, .. }, &[body]) => {
                let free = store.arguments(free);
                if !free.iter().all(|variable| bound.contains(variable)) {
                    let mut inner = bound.clone();
                    deep(|| self.bind(body, &mut inner));
                    bound.extend(free.iter().filter(|variable| inner.contains(variable)));
                }
            }
            (Formula::Aggregate(_, Side::Body), _) => {
                let (bounds, elements) = store.bounds_and_elements(formula);
                if elements.iter().flat_map(|&element| store.variables(element)).all(|v| bound.contains(&v)) {
                    for guard in bounds {
                        if let Formula::Bound(Relation::Equal, term) = store.kind(guard) {
                            self.unify(term, bound);
                        }
                    }
                }
            }
            _ => {}
        }
    }

    fn equate(self, left: TermId, right: TermId, bound: &mut Variables) {
        for (known, open) in [(left, right), (right, left)] {
            if self.is_bound(known, bound) && (self.solves || self.store.as_variable(open).is_some()) {
                self.unify(open, bound);
            }
        }
    }

    /// As `bind`, for a conjunction.
    pub fn bind_all(self, conjuncts: &[FormulaId], bound: &mut Variables) {
        let (atoms, others): (Vec<_>, Vec<_>) = conjuncts.iter().partition(|&&part| self.store.as_atom(part).is_some());
        atoms.into_iter().for_each(|atom| self.bind(atom, bound));
        let mut before = None;
        while before != Some(bound.len()) {
            before = Some(bound.len());
            others.iter().for_each(|&part| deep(|| self.bind(part, bound)));
        }
    }

    /// The first of `needed` that the conjunction leaves without a range.
    pub fn unbound(self, conjuncts: &[FormulaId], given: &Variables, needed: &[TermId]) -> Option<TermId> {
        let mut bound = given.clone();
        self.bind_all(conjuncts, &mut bound);
        needed.iter().copied().find(|variable| !bound.contains(variable))
    }

    /// The variables of a guard that must have ranges for the guard to be evaluated.
    fn prerequisites(self, guard: FormulaId) -> Vec<TermId> {
        let store = self.store;
        match store.node(guard) {
            (Formula::Or | Formula::Quantifier { .. }, _) => {
                // Each alternative binds its own variables, or leaves them to the other guards.
                let alternatives = store.disjuncts(guard).into_iter();
                let open = alternatives.flat_map(|alternative| {
                    let mut bound = Variables::default();
                    self.bind(alternative, &mut bound);
                    store.variables(alternative).into_iter().filter(move |variable| !bound.contains(variable))
                });
                open.collect()
            }
            _ => store.variables(guard),
        }
    }

    /// A few of `candidates`, early ones first, that together with `own` give each of `needed` a range.
    /// Otherwise a variable that is left without one.
    pub fn guards(
        self,
        candidates: &[FormulaId],
        own: &[FormulaId],
        given: &Variables,
        needed: &[TermId],
    ) -> Result<Vec<FormulaId>, TermId> {
        let missing = |guards: &[FormulaId]| {
            let needed = needed.iter().copied().chain(guards.iter().flat_map(|&guard| self.prerequisites(guard)));
            self.unbound(&[guards, own].concat(), given, &needed.collect_vec())
        };
        let mut chosen = Vec::new();
        let mut bound = given.clone();
        self.bind_all(own, &mut bound);
        while let Some(variable) = missing(&chosen) {
            let gain = |&candidate: &FormulaId| {
                let mut more = bound.clone();
                self.bind(candidate, &mut more);
                let usable = self.prerequisites(candidate).iter().all(|variable| more.contains(variable));
                (usable && more.len() > bound.len()).then_some((candidate, more))
            };
            let direct = candidates.iter().filter_map(gain).find(|(_, more)| more.contains(&variable));
            let (guard, more) = direct.or_else(|| candidates.iter().find_map(gain)).ok_or(variable)?;
            chosen.push(guard);
            bound = more;
            self.bind_all(own, &mut bound);
        }
        for index in (0..chosen.len()).rev() {
            let guard = chosen.remove(index);
            if missing(&chosen).is_some() {
                chosen.insert(index, guard);
            }
        }
        Ok(chosen)
    }
}

/// The variables that are bound after every one of the alternatives.
fn common<T>(before: &Variables, alternatives: &[T], bind: impl Fn(&T, &mut Variables)) -> Variables {
    let after = alternatives.iter().map(|alternative| {
        let mut bound = before.clone();
        bind(alternative, &mut bound);
        bound
    });
    after.reduce(|first, second| &first & &second).unwrap_or_else(|| before.clone())
}

/// Guards that hold wherever the value of a subformula matters: the antecedents and conjuncts around it.
#[derive(Default)]
pub struct Context {
    guards: Vec<FormulaId>,
    /// A number for each list of guards so far, by the number of the list before its last guard.
    numbers: FxHashMap<(u32, FormulaId), u32>,
    /// The number of the list after each guard.
    path: Vec<u32>,
    mentioned: FxHashMap<TermId, u32>,
}

impl Context {
    pub fn guards(&self) -> &[FormulaId] {
        &self.guards
    }

    /// Equal for equal contexts, so that work on a subformula can be remembered.
    pub fn id(&self) -> u32 {
        self.path.last().copied().unwrap_or(0)
    }

    /// Adds what `formula` says about the ranges of variables. Returns the mark for `leave`.
    pub fn enter(&mut self, store: &mut Store, formula: FormulaId) -> usize {
        let mark = self.guards.len();
        if store.has(formula, Flags::VARIABLE) {
            for conjunct in store.conjuncts(formula) {
                if !self.adds_nothing(store, conjunct) {
                    self.push(store, conjunct);
                }
            }
        }
        mark
    }

    /// As `enter`, but no conjunct is left out for the sake of an earlier one.
    pub fn enter_all(&mut self, store: &mut Store, formula: FormulaId) -> usize {
        let (mark, mut conjuncts) = (self.guards.len(), store.conjuncts(formula));
        conjuncts.retain(|&conjunct| !self.adds_nothing(store, conjunct));
        conjuncts.into_iter().for_each(|conjunct| self.push(store, conjunct));
        mark
    }

    /// Whether plain atoms bind the variables of a guard already. Leaving it out keeps the contexts of a formula few.
    fn adds_nothing(&self, store: &Store, guard: FormulaId) -> bool {
        store.variables(guard).iter().all(|variable| self.mentioned.get(variable).is_some_and(|&count| count > 0))
    }

    fn push(&mut self, store: &mut Store, conjunct: FormulaId) {
        let guard = skeleton(store, conjunct, &mut FxHashMap::default());
        if guard != FormulaId::TRUE {
            let next = self.numbers.len() as u32 + 1;
            let number = *self.numbers.entry((self.id(), guard)).or_insert(next);
            self.guards.push(guard);
            self.path.push(number);
            Context::settled(store, guard).into_iter().for_each(|v| *self.mentioned.entry(v).or_default() += 1);
        }
    }

    pub fn leave(&mut self, store: &Store, mark: usize) {
        for guard in self.guards.drain(mark..) {
            Context::settled(store, guard).into_iter().for_each(|v| *self.mentioned.entry(v).or_default() -= 1);
        }
        self.path.truncate(mark);
    }

    /// The variables that a guard binds for any grounder, without help.
    fn settled(store: &Store, guard: FormulaId) -> Variables {
        let mut bound = Variables::default();
        if !store.has(guard, Flags::ARITHMETIC) {
            Ranges::standard(store).bind(guard, &mut bound);
        }
        bound
    }
}

/// The part of a formula that can bind variables. The formula entails it.
fn skeleton(store: &mut Store, formula: FormulaId, done: &mut FxHashMap<FormulaId, FormulaId>) -> FormulaId {
    if let Some(&known) = done.get(&formula) {
        return known;
    }
    let (kind, parts) = (store.kind(formula), store.parts(formula).to_vec());
    let result = match kind {
        _ if !store.has(formula, Flags::VARIABLE) => FormulaId::TRUE,
        Formula::Atom(_)
        | Formula::Verbatim(_)
        | Formula::Compare(Relation::Equal, ..)
        | Formula::Aggregate(_, Side::Body) => formula,
        Formula::Not => match store.without_negated_comparison(formula) {
            equation if matches!(store.kind(equation), Formula::Compare(Relation::Equal, ..)) => equation,
            _ => FormulaId::TRUE,
        },
        Formula::And | Formula::Or => {
            let parts = parts.into_iter().map(|part| deep(|| skeleton(store, part, done))).collect_vec();
            store.junction(kind == Formula::And, &parts)
        }
        Formula::Quantifier { quantifier: Quantifier::Exists, bound, free } if !store.arguments(free).is_empty() => {
            let bound = store.arguments(bound).to_vec();
            let body = deep(|| skeleton(store, parts[0], done));
            let renaming = store.renaming(&bound);
            store.substitute(body, &renaming)
        }
        _ => FormulaId::TRUE,
    };
    done.insert(formula, result);
    result
}

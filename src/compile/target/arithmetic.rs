//! Arithmetic for grounders that solve no terms, lack `\`, or compute only in body literals `Z = X op Y`.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::capabilities::Arithmetic;
use super::rewriter::{self, Rewriter, Step};
use crate::compile::recursion::Recursion;
use crate::fault::Fault;
use crate::logic::{
    Binary, Flags, Formula, FormulaId, Literal, Ranges, Relation, Rule, Store, Term, TermId, Unary, Variables,
};
use crate::setting::Setting;
use crate::stack::deep;
use crate::words::words;

/// The rule in which each variable has its range from an atom, or from an equation that has it alone on one side.
pub fn with_plain_ranges(rewriter: &mut Rewriter, rule: &Rule) -> Step {
    let store = &mut *rewriter.store;
    if !rule.has(store, Flags::VARIABLE) || !rule.has(store, Flags::ARITHMETIC | Flags::COMPARISON) {
        return Ok(None);
    }
    let (mut head, mut body) = rule.formulas(store);
    loop {
        let mut bound = Variables::default();
        Ranges::standard(store).bind_all(&body, &mut bound);
        if head.iter().chain(&body).flat_map(|&part| store.variables(part)).all(|variable| bound.contains(&variable)) {
            return Ok(Some(rewriter::rule(store, &head, &body).into_iter().collect()));
        }
        if !solve_operation(store, &mut body, &bound) && !match_function(store, &mut head, &mut body, &bound) {
            return Err(rewriter.can.lack("a variable whose range comes from solving this term"));
        }
    }
}

/// Turns `p(X+1)` into `p(V), X = V-1`, for one variable that is not `bound`. Returns whether there was one.
fn solve_operation(store: &mut Store, body: &mut Vec<FormulaId>, bound: &Variables) -> bool {
    let ranges = Ranges::clingo(store);
    let found = body.iter().enumerate().find_map(|(at, &part)| {
        let mut more = bound.clone();
        ranges.bind(part, &mut more);
        let kinds = [part].into_iter().chain(store.parts(part).iter().copied()).map(|node| store.kind(node));
        let mut operation = None;
        for term in kinds.filter(|kind| !matches!(kind, Formula::Element(_))).flat_map(Formula::terms) {
            store.walk_term(term, |term| {
                let is_operation = matches!(store.term(term), Term::Unary(_) | Term::Binary(_));
                let is_solved = |variable| more.contains(&variable) && !bound.contains(&variable);
                operation =
                    operation.or((is_operation && ranges.linear_variable(term).is_some_and(is_solved)).then_some(term));
                !is_operation
            });
        }
        Some((at, operation?))
    });
    let Some((at, operation)) = found else { return false };
    let value = store.fresh_variable("V");
    let is_outer = |store: &Store, node| !matches!(store.kind(node), Formula::Element(_));
    body[at] = store.map_terms(body[at], is_outer, |store, _, term| {
        store.map_term(term, &mut |_, term| (term == operation).then_some(value))
    });
    let (mut open, mut solution, mut is_exact) = (operation, value, true);
    while let (kind, &[first, ..]) = (store.term(open), store.arguments(open)) {
        let last = store.arguments(open).last().copied().unwrap_or(first);
        let fixed;
        (open, fixed) = if store.term_has(first, Flags::VARIABLE) { (first, last) } else { (last, first) };
        is_exact &= kind != Term::Binary(Binary::Multiply);
        solution = match kind {
            Term::Binary(Binary::Add) => store.operation(Binary::Subtract, solution, fixed),
            Term::Binary(Binary::Subtract) if open == first => store.operation(Binary::Add, solution, fixed),
            Term::Binary(Binary::Subtract) => store.operation(Binary::Subtract, fixed, solution),
            Term::Binary(_) => store.operation(Binary::Divide, solution, fixed),
            _ => store.opposite(solution),
        };
    }
    body.retain(|&part| store.kind(part) != Formula::Defined(operation));
    body.push(store.compare(Relation::Equal, open, solution));
    // Division rounds, so the solution must be tried.
    body.extend((!is_exact).then(|| store.compare(Relation::Equal, value, operation)));
    true
}

/// Does away with one equation such as `f(X) = Y`, by unification. Returns whether there was one.
fn match_function(store: &mut Store, head: &mut [FormulaId], body: &mut Vec<FormulaId>, bound: &Variables) -> bool {
    let ranges = Ranges::standard(store);
    let found = body.iter().enumerate().find_map(|(at, &part)| {
        let Formula::Compare(Relation::Equal, left, right) = store.kind(part) else { return None };
        let fits = |&(open, known): &(TermId, TermId)| {
            store.signature(open).is_some() && !ranges.is_bound(open, bound) && ranges.is_bound(known, bound)
        };
        Some((at, [(left, right), (right, left)].into_iter().find(fits)?))
    });
    let Some((at, (open, known))) = found else { return false };
    body.remove(at);
    if store.as_variable(known).is_some() && !store.term_variables(open).contains(&known) {
        let substitution = [(known, open)].into_iter().collect();
        head.iter_mut().chain(body).for_each(|part| *part = store.substitute(*part, &substitution));
    } else if store.signature(known) == store.signature(open) {
        let pairs = store.arguments(open).iter().copied().zip(store.arguments(known).iter().copied()).collect_vec();
        body.extend(pairs.into_iter().map(|(open, known)| store.compare(Relation::Equal, open, known)));
    } else {
        head.fill(FormulaId::TRUE);
        *body = vec![FormulaId::FALSE];
    }
    true
}

pub fn with_plain_operations(rewriter: &mut Rewriter, recursion: &Recursion, rule: &Rule) -> Option<Vec<Rule>> {
    let store = &mut *rewriter.store;
    if !rule.has(store, Flags::ARITHMETIC | Flags::COMPARISON) {
        return None;
    }
    let flat = rewriter.can.arithmetic == Arithmetic::Flat;
    let (mut rule, mut flattener) =
        (rule.clone(), Flattener { flat, results: FxHashMap::default(), steps: Vec::new(), subtracts: false });
    for literal in rule.literals_mut() {
        literal.leaf = store.map_terms(
            literal.leaf,
            |store, node| store.has(node, Flags::ARITHMETIC),
            |store, _, term| flattener.term(store, term),
        );
    }
    let store = &*rewriter.store;
    // Once flattened, a term is defined by its own steps.
    let says_something = |own: &Literal| !matches!(store.kind(own.leaf), Formula::Defined(term) if !store.term_has(term, Flags::ARITHMETIC));
    let body = rule
        .body()
        .iter()
        .copied()
        .filter(says_something)
        .chain(flattener.steps.iter().copied().map(Literal::positive));
    let rule = Rule::new(rule.head().iter().copied(), body);
    if flat && flattener.subtracts {
        let message = "DLV has no negative integers, and drops each instance in which a difference is negative";
        let warning = Fault::input(message).help("make sure that none is");
        rewriter.warn(warning.or(words!["use ", Setting::Target.set_to("asp-core")]));
    }
    let may_recurse =
        |own| rewriter.names.role(own).is_some() || recursion.predicates(store).is_recursive(rewriter.statement, own);
    let mut heads = rule.head().iter().filter_map(|literal| store.predicate(literal.leaf));
    if !flattener.steps.is_empty()
        && heads.any(|own| rewriter.names.role(own).is_some() || recursion.predicates(store).may_recurse(own))
        && rule.body().iter().flat_map(|literal| store.positive_predicates(literal.leaf)).any(may_recurse)
    {
        let message = "DLV needs a largest integer for recursion through arithmetic";
        rewriter.warn(
            Fault::input(message).help("if it asks for one, run it with `-N=` and a number that no value exceeds"),
        );
    }
    Some(vec![rule])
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
            let result = store.fresh_variable("V");
            self.steps.push(store.compare(Relation::Equal, result, operation));
            result
        })
    }
}

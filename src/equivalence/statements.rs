//! The statements of a problem with their arithmetic evaluated, and which of them both sides have.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::problem::Problem;
use crate::fault::{Result, Span};
use crate::ground::is_step_or_check;
use crate::logic::{Evaluator, Flags, Formula, FormulaId, Store, Term, TermId, Variable};
use crate::lower::{Sentence, Theory};
use crate::stack::deep;

#[derive(Clone)]
pub struct Evaluated {
    /// 0 and 1 for the sides, and 2 for the assumptions.
    pub theory: usize,
    /// Its number there.
    pub index: usize,
    pub span: Span,
    pub part: TermId,
    pub written: FormulaId,
    pub core: FormulaId,
    /// Whether it is of one side, and the other lacks it.
    pub differs: bool,
}

/// The parts of a theory. In `step` and `check` the parameter is `Problem::step`.
pub struct Parts {
    of_statement: Vec<TermId>,
    /// For each part, its name whatever its parameter is called, and what puts in the parameter.
    parts: FxHashMap<TermId, (TermId, Evaluator)>,
}

impl Parts {
    pub fn new(store: &mut Store, problem: &Problem, theory: &Theory) -> Result<Parts> {
        let (base, step) = (store.function("base", &[]), store.constant(problem.step));
        let open = problem.open.iter().copied().filter(|&name| name != problem.step).collect_vec();
        let of_statement = theory.parts().map(|part| part.unwrap_or(base)).collect_vec();
        let mut parts = FxHashMap::default();
        for &part in of_statement.iter().unique() {
            let (mut definitions, mut name) = (Vec::new(), part);
            // A constant of the parameter's name takes its place.
            if let Some(parameter) = store.arguments(part).first().and_then(|&first| store.as_constant(first))
                && is_step_or_check(store, part)
                && !theory.defines(parameter)
                && !problem.is_open(parameter)
            {
                definitions.push((parameter, step));
                // Within the value of a constant the parameter is replaced too, and then its name matters.
                if !problem.may_put_in(store, parameter) {
                    name = store.add_term(store.term(part), &[step]);
                }
            }
            parts.insert(part, (name, Evaluator::leaving_open(store, &definitions, &open)?));
        }
        Ok(Parts { of_statement, parts })
    }

    /// The part of the statement with this number.
    pub fn name(&self, statement: usize) -> TermId {
        self.parts[&self.of_statement[statement]].0
    }

    pub fn evaluate(&self, store: &mut Store, statement: usize, formula: FormulaId) -> FormulaId {
        self.parts[&self.of_statement[statement]].1.formula(store, formula)
    }
}

pub fn core_of(sentence: &Sentence) -> FormulaId {
    sentence.core().map_or(sentence.written, |core| core.formula())
}

/// Those of the sides, and then those of the assumptions. None is said to differ.
pub fn as_written(store: &mut Store, problem: &Problem) -> Result<Vec<Evaluated>> {
    let mut statements = Vec::new();
    for (number, theory) in problem.theories().into_iter().enumerate() {
        let parts = Parts::new(store, problem, theory)?;
        for (index, statement) in theory.statements.iter().enumerate() {
            let Some(sentence) = statement.as_sentence() else { continue };
            let [written, core] = [sentence.written, core_of(sentence)].map(|own| parts.evaluate(store, index, own));
            let (span, part) = (statement.span, parts.name(index));
            statements.push(Evaluated { theory: number, index, span, part, written, core, differs: false });
        }
    }
    Ok(statements)
}

/// As `as_written`, with the statements that differ marked.
pub fn evaluated(store: &mut Store, problem: &Problem) -> Result<Vec<Evaluated>> {
    let mut statements = as_written(store, problem)?;
    let keys = statements.iter().map(|own| (own.theory, own.part, canonical(store, own.core))).collect_vec();
    let known: FxHashSet<_> = keys.iter().collect();
    for (statement, &(theory, part, key)) in statements.iter_mut().zip(&keys) {
        statement.differs = theory < 2 && !known.contains(&(1 - theory, part, key));
    }
    Ok(statements)
}

/// A formula that is the same for two statements only if they mean the same. It is so if they differ just in the order of
/// their literals and the names of their variables, unless that order is all that tells two literals apart.
pub fn canonical(store: &mut Store, statement: FormulaId) -> FormulaId {
    let statement = with_numbered_binders(store, statement);
    if store.as_atom(statement).is_some() && store.is_propositional(statement) {
        return statement;
    }
    let (mut body, head) = store.uncurry(statement);
    let mut head = store.disjuncts(head);

    for side in [&mut head, &mut body] {
        side.sort_by_cached_key(|&literal| shape(store, literal));
    }
    // Literals of one shape are told apart by where else their variables stand.
    let literals =
        head.iter().chain(&body).map(|&literal| (shape(store, literal), store.all_variables(literal))).collect_vec();
    let places = literals
        .iter()
        .flat_map(|(shape, variables)| variables.iter().enumerate().map(move |(at, &own)| (own, (*shape, at))));
    let places = places.into_group_map();
    for side in [&mut head, &mut body] {
        side.sort_by_cached_key(|&literal| {
            let variables =
                store.all_variables(literal).into_iter().map(|own| places[&own].iter().sorted().collect_vec());
            (shape(store, literal), variables.collect_vec())
        });
    }
    let sides = [store.add(Formula::And, &body), store.add(Formula::Or, &head)];
    let sorted = store.add(Formula::Implies, &sides);
    let variables = store.all_variables(sorted);
    let numbers = variables
        .into_iter()
        .zip(1..)
        .map(|(variable, number)| (variable, numbered(store, variable, 0, number)))
        .collect();
    store.substitute(sorted, &numbers)
}

/// The literal with `_` for each variable.
fn shape(store: &mut Store, literal: FormulaId) -> FormulaId {
    let blank = store.add_term(Term::Anonymous, &[]);
    let blanks = store.all_variables(literal).into_iter().map(|variable| (variable, blank)).collect();
    store.substitute(literal, &blanks)
}

/// A variable that no input can spell.
fn numbered(store: &mut Store, like: TermId, place: u32, copy: u32) -> TermId {
    let (name, local) = (store.symbol("#"), store.is_local(like));
    store.add_term(Term::Variable(Variable { name, place, copy, local }), &[])
}

/// Each bound variable is named by the depth of its quantifier, which no quantifier within that has.
fn with_numbered_binders(store: &mut Store, formula: FormulaId) -> FormulaId {
    store.map(formula, |store, node| match store.node(node) {
        (Formula::Quantifier { quantifier, .. }, &[body]) => {
            let (bound, depth) = (store.bound_variables(node), store.depth(node));
            let numbers =
                bound.iter().zip(1..).map(|(&variable, number)| numbered(store, variable, depth, number)).collect_vec();
            let body = deep(|| with_numbered_binders(store, body));
            let body = store.substitute(body, &bound.into_iter().zip(numbers.clone()).collect());
            Some(store.quantify(quantifier, &numbers, body))
        }
        _ => (!store.has(node, Flags::QUANTIFIER)).then_some(node),
    })
}

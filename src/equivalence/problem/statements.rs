//! The statements of a problem with their arithmetic evaluated, and which of them both sides have.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Problem;
use super::canonical::{canonical, core_of};
use crate::fault::{Result, Span};
use crate::ground::is_step_or_check;
use crate::logic::{Evaluator, FormulaId, Store, TermId};
use crate::lower::Theory;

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

/// Those of the sides, and then those of the assumptions. None is said to differ.
pub fn as_written(store: &mut Store, problem: &Problem) -> Result<Vec<Evaluated>> {
    let mut statements = Vec::new();
    for (number, theory) in problem.theories().into_iter().enumerate() {
        let parts = Parts::new(store, problem, theory)?;
        for (index, statement) in theory.statements.iter().enumerate() {
            let Some(sentence) = statement.as_sentence() else { continue };
            let [written, core] = [sentence.written, core_of(sentence)].map(|form| parts.evaluate(store, index, form));
            let (span, part) = (statement.span, parts.name(index));
            statements.push(Evaluated { theory: number, index, span, part, written, core, differs: false });
        }
    }
    Ok(statements)
}

/// As `as_written`, with the statements that differ marked.
pub fn evaluated(store: &mut Store, problem: &Problem) -> Result<Vec<Evaluated>> {
    let mut statements = as_written(store, problem)?;
    let keys = statements
        .iter()
        .map(|statement| (statement.theory, statement.part, canonical(store, statement.core)))
        .collect_vec();
    let known: FxHashSet<_> = keys.iter().collect();
    for (statement, &(theory, part, key)) in statements.iter_mut().zip(&keys) {
        statement.differs = theory < 2 && !known.contains(&(1 - theory, part, key));
    }
    Ok(statements)
}

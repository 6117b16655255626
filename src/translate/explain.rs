//! The derivation of each statement, step by step.

use std::fmt::Write;

use itertools::Itertools;

use super::clauses::{Clause, Leaves, Request, Shape, Values, clauses};
use super::compiler::Compiler;
use super::prenex::prenex;
use super::{Minimize, TranslateOptions};
use crate::emit::Emitter;
use crate::fault::{Fault, Result};
use crate::logic::{
    Flags, Formula, FormulaId, Item, Operator, Printer, Store, Theory, formula_text, here_atom, two_worlds,
};

/// A step of the derivation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Step {
    /// Explicit negation pushed to the atoms.
    Nnf,
    /// F*.
    Star,
    /// F◇.
    Diamond,
    /// The clauses.
    Cnf,
    /// The clauses that minimisation leaves.
    Minimized,
    /// The rules.
    Rules,
    /// The prenex form whose matrix is a program.
    Prenex,
}

/// A formula is cut short after this many bytes, since F* written out may be exponentially long.
const WIDTH: usize = 20_000;
/// The most clauses that are listed for one formula.
const LISTED: usize = 2000;

/// With no `steps`, all that apply.
pub fn explain(
    store: &mut Store,
    theory: &Theory,

    options: &TranslateOptions,
    steps: &[Step],
    log: &crate::log::Log,
) -> Result<String> {
    use Step::*;
    let mut compiler = Compiler::new(store, theory, options, log)?;
    compiler.trace = Some(Vec::new());
    // The other steps need no ranges.
    if steps.is_empty() || steps.iter().any(|step| matches!(step, Cnf | Minimized | Rules)) {
        compiler.run()?;
    }
    let (forms, lines, trace) = (compiler.forms, compiler.lines, compiler.trace.unwrap_or_default());
    let (mut lines, trace) =
        (lines.iter().into_group_map_by(|line| line.origin as usize), trace.into_iter().into_group_map());
    let mut text = String::new();
    for (index, statement) in theory.statements.iter().enumerate() {
        let (Item::Formula(source), form) = (&statement.item, forms[index]) else { continue };
        let all = [Nnf, Star, Diamond, Cnf, Minimized, Rules, Prenex];
        let applies = |step: &Step| {
            if steps.is_empty() { *step != Prenex || store.has(form, Flags::QUANTIFIER) } else { steps.contains(step) }
        };
        _ = writeln!(text, "{}% {}.", if text.is_empty() { "" } else { "\n" }, formula_text(store, *source, WIDTH));
        for step in all.into_iter().filter(applies).collect_vec() {
            let shown = match step {
                Nnf => formula_text(store, form, WIDTH),
                Star | Diamond => {
                    let classical =
                        two_worlds(store, form, if step == Star { Operator::Star } else { Operator::Diamond });
                    formula_text(store, classical, WIDTH)
                }
                Cnf | Minimized => {
                    let minimize = if step == Cnf { Minimize::None } else { options.minimize };
                    let formulas = trace.get(&index).map_or(&[][..], Vec::as_slice);
                    formulas
                        .iter()
                        .map(|&formula| {
                            clause_lines(store, formula, Request { operator: options.operator, minimize, most: LISTED })
                        })
                        .join("")
                }
                Rules => {
                    let mut emitter = Emitter::new(store, options.target);
                    lines
                        .remove(&index)
                        .into_iter()
                        .flatten()
                        .filter_map(|line| line.rule())
                        .for_each(|rule| emitter.rule(rule));
                    emitter.finish()
                }
                Prenex => prenex_text(store, form, options).map_err(|fault| fault.at(statement.span))?,
            };
            _ = writeln!(text, "{}:", format!("{step:?}").to_lowercase());
            let shown = if shown.is_empty() { "(none)" } else { &shown };
            shown.lines().for_each(|line| _ = writeln!(text, "  {line}"));
        }
    }
    Ok(text)
}

fn clause_lines(store: &mut Store, formula: FormulaId, request: Request) -> String {
    let (shape, leaves) = Shape::new(store, formula);
    let ranges = crate::logic::Ranges { store, solves: true };
    let is_safe = |clause: &Clause| leaves.is_safe(ranges, clause);
    match clauses(&shape, request, (!leaves.are_free(store)).then_some(&is_safe)) {
        Some(clauses) => clauses.iter().map(|clause| clause_text(store, &leaves, clause) + "\n").collect(),
        None => format!("(more than {LISTED} clauses)\n"),
    }
}

fn clause_text(store: &mut Store, leaves: &Leaves, clause: &Clause) -> String {
    let mut literals = Vec::new();
    for cell in &clause.0 {
        let there = leaves.formulas[cell.atom()];
        let here = store.as_atom(there).map(|atom| here_atom(store, atom)).map_or(there, |atom| store.atom(atom));
        match cell.values() {
            Values::HEAD => literals.push(here),
            Values::BODY => literals.push(store.not(here)),
            Values::BODY_NOT => literals.push(there),
            Values::HEAD_NOT => literals.push(store.not(there)),
            _ => literals.extend([here, store.not(there)]),
        }
    }
    let clause = store.or(&literals);
    formula_text(store, clause, WIDTH)
}

fn prenex_text(store: &mut Store, form: FormulaId, options: &TranslateOptions) -> Result<String> {
    let (prefix, matrix) = prenex(store, form)?;
    let (shape, leaves) = Shape::new(store, matrix);
    let request = Request { operator: options.operator, minimize: options.minimize, most: LISTED };
    let clauses = clauses(&shape, request, (!leaves.are_free(store)).then_some(&|_: &Clause| true));
    let too_many = || {
        Fault::limit(format!("the matrix of the prenex form has more than {LISTED} rules")).help("explain a part of it")
    };
    let rules = clauses.ok_or_else(too_many)?.iter().map(|clause| leaves.rule(store, clause, true)).collect_vec();
    let rules = rules.iter().map(|rule| rule.formula(store)).collect_vec();
    let mut printer = Printer::new(store);
    printer.reserve(store.variables(form));
    for (universal, block) in &prefix.into_iter().chunk_by(|&(universal, _)| universal) {
        printer.push(if universal { "![" } else { "?[" });
        printer.terms(&block.map(|(_, variable)| variable).collect_vec());
        printer.push("]:");
    }
    printer.push(if rules.is_empty() { "(#true" } else { "(\n    " });
    printer.list(&rules, "\n  & ", |printer, rule| {
        let is_loose = matches!(store.kind(rule), Formula::Implies | Formula::Or);
        printer.push(if is_loose { "(" } else { "" });
        printer.formula(rule);
        printer.push(if is_loose { ")" } else { "" });
    });
    printer.push("\n).");
    Ok(printer.text)
}

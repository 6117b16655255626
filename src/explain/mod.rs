//! The derivation of each statement, step by step.

mod prenex;

use std::fmt::Write;

use itertools::Itertools;

use crate::compile::clauses::{Clause, Leaves, Request, Shape, Values, clauses};
use crate::compile::{Minimize, TranslateOptions, compile};
use crate::emit::{Emitter, Line};
use crate::fault::{Fault, Result};
use crate::log::Log;
use crate::logic::{
    Flags, Formula, FormulaId, Operator, Printer, Quantifier, Signature, Store, TermId, formula_text, normal_form,
    two_worlds,
};
use crate::lower::{GuardReading, Item, Theory};
use prenex::prenex;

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
    /// The guard of each `?` in a head or under explicit negation.
    Guards,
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
    log: &Log,
) -> Result<String> {
    use Step::*;
    let (mut matrices, mut lines) = (Vec::new(), Vec::new());
    // The other steps need no ranges.
    if steps.is_empty() || steps.iter().any(|step| matches!(step, Cnf | Minimized | Rules)) {
        lines =
            compile(store, theory, options, log, Some(&mut |statement, matrix| matrices.push((statement, matrix))))?
                .lines;
    }
    let (mut lines, mut matrices) =
        (lines.iter().into_group_map_by(|line| line.origin as usize), matrices.into_iter().into_group_map());
    let mut readings = theory.readings.iter().into_group_map_by(|reading| reading.span);
    // A prime would not tell `p` here from the user's own `p'`.
    let is_primed =
        theory.formulas().flat_map(|(_, own)| store.predicates(own)).any(|own| store.name(own.name).ends_with('\''));
    let (mark, mut text) =
        if is_primed { ('°', "% p° is p in the world here.\n".to_owned()) } else { ('\'', String::new()) };
    for (index, statement) in theory.statements.iter().enumerate() {
        let Item::Sentence(sentence) = &statement.item else { continue };
        let (lines, matrices) = (lines.remove(&index).unwrap_or_default(), matrices.remove(&index).unwrap_or_default());
        // A rule that stays as it is written has no matrix.
        let form = match matrices.is_empty() && !lines.is_empty() {
            true => Ok(sentence.written),
            false => sentence.core().and_then(|core| normal_form(store, core.formula(), theory.negation)),
        };
        let (form, readings) =
            (form.map_err(|fault| fault.at(statement.span))?, readings.remove(&statement.span).unwrap_or_default());
        if steps.contains(&Guards) {
            sentence.check_guards().map_err(|fault| fault.at(statement.span))?;
        }
        if steps == [Guards] && readings.is_empty() && !store.has(form, Flags::QUANTIFIER) {
            continue;
        }
        let derivation = Derivation { form, readings, matrices, lines, options, mark };
        let is_quantified = store.has(derivation.form, Flags::QUANTIFIER);
        let applies = |step: &Step| match step {
            _ if !steps.is_empty() => steps.contains(step),
            Guards => !derivation.readings.is_empty(),
            _ => *step != Prenex || is_quantified,
        };
        _ = writeln!(
            text,
            "{}% {}.",
            if text.is_empty() { "" } else { "\n" },
            formula_text(store, sentence.written, WIDTH)
        );
        for step in [Guards, Nnf, Star, Diamond, Cnf, Minimized, Rules, Prenex].into_iter().filter(applies) {
            let shown = derivation.text(store, step).map_err(|fault| fault.at(statement.span))?;
            _ = writeln!(text, "{}:", format!("{step:?}").to_lowercase());
            if shown.is_empty() { "(none)" } else { &shown }.lines().for_each(|line| _ = writeln!(text, "  {line}"));
        }
    }
    Ok(text)
}

/// One statement's way through the compiler.
struct Derivation<'a> {
    form: FormulaId,
    matrices: Vec<FormulaId>,
    lines: Vec<&'a Line>,
    options: &'a TranslateOptions,
    readings: Vec<&'a GuardReading>,
    /// Follows the name of a predicate in the world here.
    mark: char,
}

impl Derivation<'_> {
    fn text(&self, store: &mut Store, step: Step) -> Result<String> {
        let Derivation { form, options, mark, .. } = *self;
        Ok(match step {
            Step::Guards => self.readings.iter().map(|reading| guard_text(store, reading) + "\n").collect(),
            Step::Nnf => formula_text(store, form, WIDTH),
            Step::Star | Step::Diamond => {
                let classical = two_worlds(
                    store,
                    form,
                    if step == Step::Star { Operator::Star } else { Operator::Diamond },
                    &|store, atom| here_atom(store, atom, mark),
                );
                formula_text(store, classical, WIDTH)
            }
            Step::Cnf | Step::Minimized => {
                let minimize = if step == Step::Cnf { Minimize::None } else { options.minimize };
                let budget = &store.budget.clone();
                let request = Request { budget, operator: options.operator, minimize, most: LISTED };
                self.matrices.iter().map(|&matrix| clause_lines(store, matrix, request, mark)).collect()
            }
            Step::Rules => {
                let mut emitter = Emitter::new(store, options.target);
                self.lines.iter().filter_map(|line| line.rule()).for_each(|rule| emitter.rule(rule));
                emitter.finish()
            }
            Step::Prenex => prenex_text(store, form, options)?,
        })
    }
}

fn guard_text(store: &mut Store, reading: &GuardReading) -> String {
    let [guard, claims] = [&reading.guard, &reading.claims].map(|conjuncts| store.and(conjuncts));
    let mut printer = Printer::new(store);
    printer.limit = WIDTH;
    printer.reserve([store.variables(guard), store.variables(claims)].concat());
    printer.push(if reading.sign.is_affirmed() { "?[" } else { "-?[" });
    printer.terms(&reading.variables);
    printer.push("] tests ");
    printer.formula(guard);
    printer.push(if reading.sign.is_affirmed() { " and derives " } else { " and denies " });
    if reading.claims.is_empty() {
        printer.push("nothing")
    } else {
        printer.formula(claims)
    }
    printer.text
}

/// `p'`, the atom `p` in the world here.
fn here_atom(store: &mut Store, atom: TermId, mark: char) -> TermId {
    let Some(signature) = store.signature(atom) else { return atom };
    let name = store.symbol(&format!("{}{mark}", store.name(signature.name)));
    let arguments = store.arguments(atom).to_vec();
    store.instance(Signature { name, ..signature }, &arguments)
}

fn is_ground(store: &Store, leaves: &Leaves) -> bool {
    leaves.formulas.iter().all(|&leaf| store.is_propositional(leaf))
}

fn clause_lines(store: &mut Store, formula: FormulaId, request: Request, mark: char) -> String {
    let (shape, leaves) = Shape::new(store, formula);

    let is_safe = |clause: &Clause| leaves.is_safe(store, clause);
    match clauses(&shape, request, (!is_ground(store, &leaves)).then_some(&is_safe)) {
        Some(clauses) => clauses.iter().map(|clause| clause_text(store, &leaves, clause, mark) + "\n").collect(),
        None => format!("(more than {LISTED} clauses)\n"),
    }
}

fn clause_text(store: &mut Store, leaves: &Leaves, clause: &Clause, mark: char) -> String {
    let mut literals = Vec::new();
    for cell in &clause.0 {
        let there = leaves.formulas[cell.atom()];
        let here = store.as_atom(there).map(|atom| here_atom(store, atom, mark)).map_or(there, |atom| store.atom(atom));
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
    let request =
        Request { budget: &store.budget, operator: options.operator, minimize: options.minimize, most: LISTED };
    let clauses = clauses(&shape, request, (!is_ground(store, &leaves)).then_some(&|_: &Clause| true));
    let too_many = || {
        Fault::limit(format!("the matrix of the prenex form has more than {LISTED} rules")).help("explain a part of it")
    };
    let rules = clauses.ok_or_else(too_many)?.iter().map(|clause| leaves.rule(store, clause)).collect_vec();
    let rules = rules.iter().map(|rule| rule.formula(store)).collect_vec();
    let mut printer = Printer::new(store);
    printer.reserve(store.variables(form));
    for (quantifier, block) in &prefix.into_iter().chunk_by(|&(quantifier, _)| quantifier) {
        printer.push(if quantifier == Quantifier::ForAll { "![" } else { "?[" });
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

//! The last pass: from clingo's rules to those that the target takes. Each step takes out one thing that the target lacks,
//! and may use only what the later steps take out.

mod aggregates;
mod arithmetic;
mod capabilities;
mod chain;
mod choices;
mod conditionals;
mod costs;
mod intervals;
mod negation;
mod refusals;
mod rewriter;
mod terms;
mod workarounds;

pub use capabilities::Capabilities;
pub use rewriter::rule as plain_rule;
pub use workarounds::{confused_local, with_tautologies};

use super::names::Names;
use super::recursion::Recursion;
use crate::emit::Line;
use crate::fault::Result;
use crate::log::Log;
use crate::logic::{Evaluator, Flags, Signature, Store};
use crate::lower::Theory;
use capabilities::{Arithmetic, Choices, Costs};
use conditionals::Cycles;
use rewriter::Listing;

/// The predicates that some lines take to be settled without recursion, each with its statement.
type Given = Vec<(usize, Signature)>;

/// The lines for the target, and what they take as given.
pub fn adapt(
    store: &mut Store,
    names: &mut Names,
    theory: &Theory,
    recursion: &Recursion,
    lines: Vec<Line>,
    can: &Capabilities,
    log: &Log,
) -> Result<(Vec<Line>, Given)> {
    let mut program = Listing { store, names, theory, can, log, lines, given: Vec::new() };
    if !can.directives {
        program.lines = refusals::without_directives(program.store, theory, can, program.lines)?;
        program.rewrite(refusals::without_partial_show)?;
        let evaluator = Evaluator::new(program.store, &theory.constants())?;
        program.rewrite(|rewriter, rule| Ok(terms::evaluated(rewriter.store, &evaluator, rule)))?;
    }
    if !can.term_sets || !can.negation_in_heads {
        program.rewrite(terms::explicit)?;
    }
    if theory.formulas().any(|(_, statement)| program.store.has(statement, Flags::AGGREGATE)) {
        program.rewrite(|rewriter, rule| workarounds::review(rewriter, recursion, rule))?;
    }
    if can.choices != Choices::Any {
        program.rewrite(choices::without_choice)?;
    }
    if !can.conditional_literals || !can.negation_in_heads {
        let cycles = Cycles::new(program.store, recursion, &program.lines);
        program.rewrite(|rewriter, rule| conditionals::without_conditionals(rewriter, &cycles, rule))?;
    }
    if !can.any_aggregates {
        program.rewrite(aggregates::with_plain_aggregates)?;
        refusals::check_aggregates(program.store, theory, can, &program.lines)?;
    }
    if !can.negation_in_heads || !can.double_negation {
        program.rewrite(negation::with_plain_negation)?;
    }
    if can.costs != Costs::Any {
        program.rewrite(costs::as_weak_constraint)?;
    }
    if !can.term_sets {
        program.rewrite(intervals::without_intervals)?;
    }
    if !can.solved_terms {
        program.rewrite(arithmetic::with_plain_ranges)?;
    }
    program.rewrite(|rewriter, rule| Ok(terms::without_needless_guards(rewriter.store, rule)))?;
    if can.arithmetic != Arithmetic::Any {
        program.rewrite(|rewriter, rule| Ok(arithmetic::with_plain_operations(rewriter, recursion, rule)))?;
    }
    if !can.any_terms {
        refusals::check_terms(program.store, theory, can, &program.lines)?;
    }
    Ok((program.lines, program.given))
}

//! A theory as a program for clingo. What the compiler rewrites is verified, since no checker takes its word.

use rustc_hash::FxHashSet;

use crate::emit::{Program, Target};
use crate::fault::{ErrorKind, Fault, REPORT_IT, Result};
use crate::ground::{Listing, options_for_clingo};
use crate::log::Log;
use crate::logic::{Formula, Store, Symbol};
use crate::lower::{Base, Theory};
use crate::smt::Attempt;
use crate::verify::verify;

/// All atoms keep their names, and no new predicate has one of those that are `taken`.
pub fn verified_program(
    store: &mut Store,
    theory: &Theory,
    taken: FxHashSet<Symbol>,
    base: Base,
    log: &Log,
) -> Result<Program> {
    let program = Listing::program(store, theory, taken.clone(), base, log)?;
    let rules = program.lines.iter().filter_map(|line| line.rule()).map(|rule| rule.formula(store));
    if rules.eq(theory.formulas().map(|(_, statement)| statement)) {
        return Ok(program);
    }
    // The text of a `#spatom` is passed on, and would be read back as whatever it spells.
    if theory.formulas().any(|(_, statement)| store.any_node(statement, |kind| matches!(kind, Formula::Verbatim(_)))) {
        return Ok(program);
    }
    // Only a refutation counts here, and that needs no prover.
    let (text, options) = (program.text(store, Target::Gringo), options_for_clingo(taken, base));
    match verify(store, &Log::silent(), &mut Attempt::without_prover(), theory, &program, &text, &options) {
        Err(fault) if fault.kind() == ErrorKind::Unverified => {
            let message = "undecided: the translation that clingo was to ground failed its check against the source";
            let failure = Fault::new(ErrorKind::Unverified, message).at_any(fault.0.span);
            Err(failure.help(REPORT_IT))
        }
        verified => verified.map(|_| program),
    }
}

//! What `check` asks of a program whose source has externals or parts.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::canonical::canonical;
use crate::fault::{Fault, Result};
use crate::log::Log;
use crate::logic::{FormulaId, Rule, Signature, Store, TermId, term_text};
use crate::lower::{Base, Modules, Theory};

/// What a translation may rely on, and so what a "yes" of `check` assumes of the contexts.
#[derive(Clone, Default)]
pub struct Reliance {
    /// External predicates whose atoms they have only as facts.
    pub fixed: Vec<Signature>,
    /// Other predicates, that they put on no positive loop with a statement that reads them.
    pub settled: Vec<Signature>,
}

/// Refuses a program that would not work where its source is given externals, or is grounded step by step.
pub fn review(store: &mut Store, log: &Log, [source, program]: &[Theory; 2]) -> Result<Reliance> {
    let Some(modules) = Modules::of(store, source, Base::Whole) else { return Ok(Reliance::default()) };
    let rules = Modules::new(store, program, Base::Whole);
    let fault = |store: &Store, theory: &Theory, (statement, atom): (usize, TermId), cause: &str| {
        Fault::input(format!("`{}` {cause}", term_text(store, atom))).at(theory.statements[statement].span)
    };
    let move_it = "put it in the body under `not`, or translate the source again";
    for head in modules.externals_in_heads(store, &rules) {
        let place = (head.statement, head.atom);
        if !head.source_may_derive {
            let cause = "is external in the source, and stops being so in this head";
            return Err(fault(store, program, place, cause).help(move_it));
        }
        if store.signatures(head.atom).any(|predicate| modules.has_nested(predicate)) {
            let cause = "may be both external and derived in the source, so it is not checked that it stays external";
            log.warn_once(fault(store, program, place, cause).help("give the derived atoms another predicate"));
        }
    }
    if let Some(head) = modules.other_step_derived_by(store, &rules) {
        let cause = "belongs to another step in the source, and this head defines it again";
        return Err(fault(store, program, head, cause).help(move_it));
    }
    let declared: FxHashSet<_> =
        rules.declarations().filter_map(|(statement, _)| declaration(store, program, &rules, statement)).collect();
    for external in modules.declarations() {
        let is_kept = match declaration(store, source, &modules, external.0) {
            Some(line) => declared.contains(&line),
            None => modules.may_be_declared_in(store, external, &rules),
        };
        if !is_kept {
            let cause = "is external in the source, and not in the program by the same line";
            return Err(fault(store, source, external, cause).help("copy this line to the program"));
        }
    }
    let is_fixed = |&external: &Signature| modules.has_nested(external) && !rules.has_heads(external);
    let fixed = modules.underived_externals().filter(is_fixed).sorted().collect_vec();
    let mut settled = modules.settled_in_base(store);
    settled.retain(|predicate| !fixed.contains(predicate));
    Ok(Reliance { fixed, settled })
}

/// The part and the canonical form of an `#external` line. `None` if its condition has to be translated.
fn declaration(store: &mut Store, theory: &Theory, modules: &Modules, statement: usize) -> Option<(TermId, FormulaId)> {
    let written = theory.statements[statement].as_sentence()?.written;
    Rule::of(store, written)?;
    Some((modules.part(statement), canonical(store, written)))
}

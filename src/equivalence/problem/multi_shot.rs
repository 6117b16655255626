//! What `check` asks of a program whose source has externals or parts.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::canonical::canonical;
use crate::compile::{Aux, TranslateOptions, compile};
use crate::emit::Target;
use crate::fault::{Fault, Result};
use crate::load::read_silently;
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
    let [written, kept] = [source, program].map(|theory| lines(store, theory));
    let move_it = "put it in the body under `not`, or translate the source again";
    for head in modules.externals_in_heads(store, &rules) {
        let place = (head.statement, head.atom);
        if !head.source_may_derive {
            let cause = "is external in the source, and stops being so in this head";
            return Err(fault(store, program, place, cause).help(move_it));
        }
        if !line(store, program, &rules, head.statement).is_some_and(|line| written.contains(&line)) {
            let cause = "may be both external and derived in the source, so it is not checked that it stays external";
            log.warn_once(fault(store, program, place, cause).help("give the derived atoms another predicate"));
        }
    }
    if let Some(head) = modules.other_step_derived_by(store, &rules) {
        let cause = "belongs to another step in the source, and this head defines it again";
        return Err(fault(store, program, head, cause).help(move_it));
    }
    for external in modules.declarations() {
        match line(store, source, &modules, external.0) {
            Some(line) if kept.contains(&line) => {}
            Some(_) => {
                let cause = "is external in the source, and not in the program by the same line";
                return Err(fault(store, source, external, cause).help("copy this line to the program"));
            }
            None if has_translation(store, source, external.0, &kept) => {}
            None => {
                let fault = Fault::limit("undecided: the program may declare other externals than this formula does");
                return Err(fault
                    .at(source.statements[external.0].span)
                    .help("derive the condition by rules of its own"));
            }
        }
    }
    let is_fixed = |&external: &Signature| modules.has_nested(external) && !rules.has_heads(external);
    let fixed = modules.underived_externals().filter(is_fixed).sorted().collect_vec();
    let mut settled = modules.settled_in_base(store);
    settled.retain(|predicate| !fixed.contains(predicate));
    Ok(Reliance { fixed, settled })
}

/// A statement's part, and its canonical form.
type Line = (TermId, FormulaId);

/// `None` if the statement has to be translated.
fn line(store: &mut Store, theory: &Theory, modules: &Modules, statement: usize) -> Option<Line> {
    let written = theory.statements[statement].as_sentence()?.written;
    Rule::of(store, written)?;
    Some((modules.part(statement), canonical(store, written)))
}

fn lines(store: &mut Store, theory: &Theory) -> FxHashSet<Line> {
    let base = store.function("base", &[]);
    let sentences = theory.parts().zip(&theory.statements).filter_map(|(part, line)| Some((part, line.as_sentence()?)));
    sentences.map(|(part, sentence)| (part.unwrap_or(base), canonical(store, sentence.written))).collect()
}

/// Whether some lines have all that a translation makes of a statement.
fn has_translation(store: &mut Store, source: &Theory, statement: usize, kept: &FxHashSet<Line>) -> bool {
    let mut alone = source.clone();
    let numbered = std::mem::take(&mut alone.statements).into_iter().enumerate();
    alone.statements =
        numbered.filter(|(at, line)| *at == statement || line.as_sentence().is_none()).map(|(_, line)| line).collect();
    [Aux::Auto, Aux::Always].into_iter().any(|aux| {
        let program =
            compile(store, &alone, &TranslateOptions { aux, ..TranslateOptions::default() }, &Log::silent(), None);
        let written =
            program.and_then(|program| read_silently(store, &program.text(store, Target::Gringo), source.negation));
        written.is_ok_and(|written| lines(store, &written).is_subset(kept))
    })
}

//! The doubts that come up while a problem is put together.

use super::constants::names_in;
use crate::fault::Fault;
use crate::ground::{Subject, is_step_or_check};
use crate::log::Log;
use crate::logic::Symbol;
use crate::logic::{Signature, Store, signature_text};
use crate::lower::Theory;
use crate::setting::Setting;
use crate::words::words;

/// Warns if the `#show` lines, which choose the outputs, may leave out what was to be compared.
pub fn review_shown(log: &Log, sides: &[Subject; 2], known: &[Signature]) {
    let [left, right] = sides.each_ref().map(|side| (side.shown.is_some(), side.shown.is_some() || side.shows_terms));
    let mut shown = sides.iter().flat_map(|side| side.shown.iter().flatten());
    if left != right {
        let side = if left > right { "left" } else { "right" };
        let doubt = Fault::input(format!("only the {side} side has `#show` lines that choose what is compared"));
        log.doubt(
            doubt
                .help("give both the same `#show` lines")
                .or(words!["name the outputs with ", Setting::Outputs.added()]),
        );
    } else if left.0 && !sides.iter().any(|side| side.shows_terms) && !shown.any(|predicate| known.contains(predicate))
    {
        let doubt =
            Fault::input("the sides show none of their atoms, so only the existence of answer sets is compared");
        log.doubt(doubt.help(words!["name the outputs with ", Setting::Outputs.added()]));
    }
}

/// Warns of a shown term that clingo prints like one of the named `outputs`, which are compared as atoms.
pub fn review_terms(store: &Store, log: &Log, sides: &[Subject; 2], outputs: &[Signature]) {
    for (span, statement) in sides.iter().flat_map(|side| side.theory.formulas()) {
        let (body, head) = store.uncurry(statement);
        let Some(term) = store.as_atom(head).and_then(|head| store.shown_term(head)) else { continue };
        let is_derived = body.into_iter().any(|literal| store.as_atom(literal) == Some(term));
        if !is_derived && let Some(output) = store.signatures(term).find(|signature| outputs.contains(signature)) {
            let name = signature_text(store, output);
            let doubt = Fault::input(format!("this term prints like the output `{name}`, but only atoms are compared"));
            log.doubt(
                doubt.at(span).help("derive the atom by a rule, or name no outputs, so that `#show` chooses them"),
            );
        }
    }
}

/// Warns if clingo would ground only one side step by step.
pub fn review_modes(store: &Store, log: &Log, sides: &[Theory; 2]) {
    let [left, right] = sides.each_ref().map(|side| (side.is_incremental(), has_steps(store, side)));
    if left != right {
        let side = if left > right { "left" } else { "right" };
        let doubt = Fault::input(format!("only the {side} side is incremental, but both are compared step by step"));
        log.doubt(doubt.help("give both `#include <incmode>.`, or neither the parts `step` and `check`"));
    }
}

pub fn has_steps(store: &Store, theory: &Theory) -> bool {
    theory.is_incremental() || theory.parts().flatten().any(|part| is_step_or_check(store, part))
}

pub fn without_value(name: &str) -> Fault {
    let doubt = Fault::input(format!("the constant `{name}` has no value, though it stands where a number does"));
    doubt.focus(name).help(words!["give it one, as with ", Setting::Constants.with(format!("{name}=3"))])
}

pub fn review_varied(store: &Store, log: &Log, sides: &[Subject; 2], varied: &[Symbol]) {
    for &name in varied.iter().filter(|name| !sides.iter().any(|side| names_in(store, &side.theory).contains(name))) {
        let doubt = Fault::input(words![
            format!("neither side has the constant `{}`, which ", store.name(name)),
            Setting::Vary,
            " names"
        ]);
        log.doubt(doubt.help("check its spelling"));
    }
}

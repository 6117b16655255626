//! clingo's incremental mode. It grounds `base` and `check(0)`, and then `step(t)` and `check(t)` for each t from 1 on,
//! with `query(t)` true for the last t alone.

use std::borrow::Cow;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::aspif::Aspif;
use crate::fault::{ErrorKind, Fault, Result};
use crate::logic::{FormulaId, Store, formula_text};

/// The constants that say when the mode stops.
pub const CONTROLS: [&str; 3] = ["imin", "imax", "istop"];

/// The values under which it stops after this step, and no sooner.
pub fn constants(last: usize) -> [String; 3] {
    let calls = last.saturating_add(1).min(i32::MAX as usize);
    [format!("imin={calls}"), format!("imax={calls}"), "istop=\"SAT\"".to_owned()]
}

/// The aspif of the steps up to this one as a single program, and the offset at which that step starts.
pub fn joined(aspif: &str, step: usize) -> Result<(Cow<'_, str>, u32)> {
    let steps = aspif.split("\n0\n").take(step + 2).collect_vec();
    let Some(newest) = steps.get(step).filter(|_| steps.len() > step + 1) else {
        if step == 0 {
            return Ok((aspif.into(), 0));
        }
        let fault = Fault::new(ErrorKind::Solver, format!("clingo did not ground step {step}"));
        return Err(fault.help("leave the steps to the incremental mode, and not to a script's `main`"));
    };
    let text = steps[..=step].join("\n") + "\n0\n";
    let start = text.len() - newest.len() - "\n0\n".len();
    Ok((text.into(), start as u32))
}

/// Refuses a step, from the offset `newest` on, that derives an atom which an earlier step has settled.
///
/// clingo stops at a second definition. An atom that was only read is one that an input might have been; without that
/// input clingo takes it to be false there, and true from this step on.
pub fn check_modular(store: &Store, aspif: &Aspif, newest: u32, step: usize) -> Result<()> {
    let is_exclusion = |statement| match store.uncurry(statement) {
        (body, FormulaId::FALSE) if let [first, second] = body[..] => {
            store.affirmed(first) == Some(second) || store.affirmed(second) == Some(first)
        }
        _ => false,
    };
    let (earlier, own): (Vec<_>, Vec<_>) = aspif.statements.iter().partition(|(span, _)| span.start < newest);
    let earlier = earlier.into_iter().map(|&(_, statement)| statement).filter(|&own| !is_exclusion(own));
    let settled: FxHashSet<_> = store.atoms(&earlier.collect_vec()).into_iter().collect();
    let is_users = |atom| store.predicate(atom).is_some_and(|own| !store.name(own.name).starts_with("hither__"));
    let mut derived = own.into_iter().flat_map(|&(_, statement)| store.positive_atoms(store.uncurry(statement).1));
    match derived.find(|atom| settled.contains(atom) && !aspif.declared.contains(atom) && is_users(*atom)) {
        None => Ok(()),
        Some(atom) => {
            let atom = formula_text(store, atom, 200);
            Err(Fault::limit(format!("step {step} derives `{atom}`, which an earlier step derives or reads"))
                .help("give it the step as an argument; or if it is no input, name the inputs with `--input`"))
        }
    }
}

//! clingo's incremental mode. It grounds `base` and `check(0)`, and then `step(t)` and `check(t)` for each t from 1 on,
//! with `query(t)` true for the last t alone.

use std::borrow::Cow;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::aspif::Aspif;
use super::subject::is_step_or_check;
use crate::backend::{Failure, Solvers};
use crate::emit::Program;
use crate::fault::{ErrorKind, Fault, Result};
use crate::logic::{FormulaId, Store, formula_text};
use crate::lower::Theory;

/// The constants that say when the mode stops.
pub const CONTROLS: [&str; 3] = ["imin", "imax", "istop"];

/// The aspif of the steps up to the `last`.
///
/// The controls are constants like any other, so the values that stop the mode would also reach the program. That has
/// them under other names meanwhile.
pub fn ground(
    solvers: &Solvers,
    program: &str,
    constants: &[String],
    last: usize,
    most_statements: usize,
) -> std::result::Result<String, Failure> {
    let primed = |text: &str| with_controls_renamed(text, |name| format!("{name}'"));
    let calls = last.saturating_add(1).min(i32::MAX as usize);
    let controls = [format!("imin={calls}"), format!("imax={calls}"), "istop=\"SAT\"".to_owned()];
    let constants = constants.iter().map(|definition| primed(definition)).chain(controls).collect_vec();
    let aspif = solvers.ground(&(primed(program) + "#include <incmode>.\n"), &constants, most_statements)?;
    Ok(with_one_name_each(&aspif))
}

/// The text with another name for each control, and for each name that is a control with primes. One prime more or less
/// keeps the order of all names.
fn with_controls_renamed(mut text: &str, rename: impl Fn(&str) -> String) -> String {
    let is_in_name = |letter: char| letter.is_ascii_alphanumeric() || letter == '_' || letter == '\'';
    let mut renamed = String::with_capacity(text.len());
    while let Some(first) = text.chars().next() {
        let end = match first {
            '"' => end_of_string(text),
            '#' if text.starts_with("#script") => text.find("#end"),
            _ if is_in_name(first) => text.find(|letter| !is_in_name(letter)),
            _ => Some(first.len_utf8()),
        };
        let token;
        (token, text) = text.split_at(end.unwrap_or(text.len()));
        if CONTROLS.contains(&token.trim_end_matches('\'')) {
            renamed += &rename(token);
        } else {
            renamed += token;
        }
    }
    renamed
}

/// The length of the string that a text starts with.
fn end_of_string(text: &str) -> Option<usize> {
    let mut bytes = text.bytes().enumerate().skip(1);
    loop {
        match bytes.next()? {
            (_, b'\\') => _ = bytes.next(),
            (at, b'"') => return Some(at + 1),
            _ => {}
        }
    }
}

/// Statements that show each atom which `step` or `check` derives. The grounder by itself never names an atom that it has
/// met in a step before the one that derives it.
///
/// Each stands in a pair with the step, since showing one term again takes more rules. One without arguments is a
/// string, which no `#const` can replace.
pub fn naming(store: &Store, theory: &Theory, program: &Program) -> String {
    let is_later = theory.parts().map(|part| part.is_some_and(|part| is_step_or_check(store, part))).collect_vec();
    let rules = program.lines.iter().filter(|line| is_later[line.origin as usize]).filter_map(|line| line.rule());
    let predicates = rules.flat_map(|rule| rule.head()).flat_map(|head| store.predicates(head.leaf)).unique();
    let lines = predicates.filter(|predicate| !store.is_action(predicate.name)).map(|predicate| {
        let name = format!("{}{}", if predicate.negative { "-" } else { "" }, store.name(predicate.name));
        if predicate.arity == 0 {
            return format!("#show (hither__step,\"{name}\") : {name}.\n");
        }
        let atom = format!("{name}({})", (0..predicate.arity).map(|place| format!("X{place}")).format(","));
        format!("#show (hither__step,{atom}) : {atom}.\n")
    });
    format!("#program check(hither__step).\n{}", lines.format(""))
}

/// The aspif with only the first entry for each atom in its output table, and that under the program's own names.
fn with_one_name_each(aspif: &str) -> String {
    let (mut text, mut seen) = (String::with_capacity(aspif.len()), FxHashSet::default());
    for line in aspif.split_inclusive('\n') {
        let entry = line.strip_prefix("4 ").and_then(|fields| fields.split_once(' '));
        let Some((name, condition)) = entry.and_then(|(length, rest)| rest.split_at_checked(length.parse().ok()?))
        else {
            text += line;
            continue;
        };
        let paired = name.strip_prefix('(').and_then(|pair| pair.strip_suffix(')')?.split_once(','));
        let name = paired.map_or(name, |(_, atom)| atom.trim_matches('"'));
        if seen.insert(name) {
            let name = with_controls_renamed(name, |name| name.strip_suffix('\'').unwrap_or(name).to_owned());
            text += &format!("4 {} {name}{condition}", name.len());
        }
    }
    text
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
    let is_users = |atom| {
        store.is_unnamed(atom) || store.predicate(atom).is_some_and(|own| !store.name(own.name).starts_with("hither__"))
    };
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn controls_are_renamed_only_where_they_are_names() {
        let text = "p(imax,imax',imaxi,_imax,\"\\\" imax\") :- imin. #script (python) imax #end. istop.";
        let primed = "p(imax',imax'',imaxi,_imax,\"\\\" imax\") :- imin'. #script (python) imax #end. istop'.";
        assert_eq!(with_controls_renamed(text, |name| format!("{name}'")), primed);
    }

    #[test]
    fn an_atom_keeps_its_first_name() {
        let aspif = "4 8 p(imax') 1 2\n4 7 (0,\"q\") 1 3\n0\n4 12 (1,p(imax')) 1 2\n4 1 q 1 3\n0\n";
        assert_eq!(with_one_name_each(aspif), "4 7 p(imax) 1 2\n4 1 q 1 3\n0\n0\n");
    }
}

//! clingo's incremental mode. It grounds `base` and `check(0)`, and then `step(t)` and `check(t)` for each t from 1 on,
//! with `query(t)` true for the last t alone.

use std::borrow::Cow;

use itertools::Either::{Left, Right};
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::aspif::Aspif;
use super::subject::is_step_or_check;
use crate::backend::{Failure, Solvers};
use crate::emit::Program;
use crate::fault::{ErrorKind, Fault, Result, Span};
use crate::logic::{Dependencies, FormulaId, Store, formula_text};
use crate::lower::Theory;
use crate::setting::Setting;
use crate::words::words;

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
pub fn end_of_string(text: &str) -> Option<usize> {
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
        let name = paired.map_or(name, |(_, atom)| atom);
        let name = with_controls_renamed(name, |name| name.strip_suffix('\'').unwrap_or(name).to_owned());
        let name = name.trim_matches('"');
        if seen.insert(name.to_owned()) {
            text += &format!("4 {} {name}{condition}", name.len());
        }
    }
    text
}

/// The aspif of the steps up to this one as a single program, and the offsets at which the steps start.
pub fn joined(aspif: &str, step: usize) -> Result<(Cow<'_, str>, Vec<u32>)> {
    let steps = aspif.split("\n0\n").take(step + 2).collect_vec();
    if steps.len() <= step + 1 {
        if step == 0 {
            return Ok((aspif.into(), vec![0]));
        }
        let fault = Fault::new(ErrorKind::Solver, format!("clingo did not ground step {step}"));
        return Err(fault.help("leave the steps to the incremental mode, and not to a script's `main`"));
    }
    let starts = steps[..=step].iter().scan(0, |end, text| Some(std::mem::replace(end, *end + text.len() as u32 + 1)));
    Ok(((steps[..=step].join("\n") + "\n0\n").into(), starts.collect()))
}

/// Makes an atom false in the steps before the one that first derives it, as clingo does. Externals and `inputs` stay.
pub fn settle_early_reads(store: &mut Store, aspif: &mut Aspif, starts: &[u32], inputs: &FxHashSet<FormulaId>) {
    let step_of = |span: Span| starts.partition_point(|&start| start <= span.start);
    let mut first = FxHashMap::default();
    for &(span, rule) in aspif.statements.iter().sorted_by_key(|(span, _)| span.start) {
        for atom in store.positive_atoms(store.uncurry(rule).1) {
            first.entry(atom).or_insert(step_of(span));
        }
    }
    first.retain(|atom, step| *step > 1 && !inputs.contains(atom) && !aspif.declared.contains_key(atom));
    for (span, rule) in &mut aspif.statements {
        let is_early = |atom: &FormulaId| first.get(atom).is_some_and(|&step| step_of(*span) < step);
        if store.atoms(&[*rule]).iter().any(is_early) {
            *rule = store.map(*rule, |_, node| is_early(&node).then_some(FormulaId::FALSE));
        }
    }
}

/// Refuses a step, from the offset `newest` on, after which the steps do not mean what their rules do as one program.
///
/// clingo stops at a second definition. An input that was only read is false there if it is missing, and true from this step
/// on. Only an external waits for its rules.
pub fn check_modular(store: &Store, aspif: &Aspif, newest: u32, step: usize) -> Result<()> {
    let is_exclusion = |statement| match store.uncurry(statement) {
        (body, FormulaId::FALSE) if let [first, second] = body[..] => {
            store.affirmed(first) == Some(second) || store.affirmed(second) == Some(first)
        }
        _ => false,
    };
    let statements = aspif.statements.iter().filter(|&&(_, statement)| !is_exclusion(statement));
    let (earlier, current): (Vec<_>, Vec<_>) =
        statements.partition_map(|&(span, rule)| if span.start < newest { Left(rule) } else { Right(rule) });
    let heads =
        |rules: &[FormulaId]| rules.iter().flat_map(|&rule| store.positive_atoms(store.uncurry(rule).1)).collect_vec();
    let (met, defined): (FxHashSet<_>, FxHashSet<_>) =
        (store.atoms(&earlier).into_iter().collect(), heads(&earlier).into_iter().collect());
    let refuse = |verb: &str, atom, cause: &str, remedy: &str| {
        Err(Fault::limit(format!("step {step} {verb} `{}`, {cause}", formula_text(store, atom, 200))).help(remedy))
    };
    let is_users = |atom| {
        store.is_unnamed(atom) || store.predicate(atom).is_some_and(|predicate| !store.is_made_up(predicate.name))
    };
    let mut awaited = FxHashSet::default();
    for atom in heads(&current).into_iter().filter(|&atom| is_users(atom)) {
        let is_released = aspif.released.contains(&atom);
        if aspif.declared.get(&atom).is_some_and(|&at| at < newest) && !is_released && !defined.contains(&atom) {
            awaited.insert(atom);
        } else if met.contains(&atom) || is_released {
            let refusal =
                refuse("derives", atom, "which an earlier step derives or reads", "give it the step as an argument");
            return refusal
                .map_err(|fault| fault.or(words!["if it is no input, name the inputs with ", Setting::Inputs]));
        }
    }
    let late =
        aspif.declared.iter().filter(|&(atom, &at)| at >= newest && met.contains(atom) && !defined.contains(atom));
    if let Some((&atom, _)) = late.min_by_key(|&(_, at)| at) {
        return refuse("declares", atom, "which an earlier step reads", "declare it external before it is read");
    }
    match in_loop_across_steps(store, &earlier, &current, &awaited) {
        Some(atom) => {
            refuse("derives", atom, "in a positive loop with an earlier step", "keep each loop within a step")
        }
        None => Ok(()),
    }
}

/// One of the `awaited` atoms that leads back to itself through an earlier rule. The solver does not see such a loop.
fn in_loop_across_steps(
    store: &Store,
    earlier: &[FormulaId],
    current: &[FormulaId],
    awaited: &FxHashSet<FormulaId>,
) -> Option<FormulaId> {
    if awaited.is_empty() {
        return None;
    }
    let edges = |rules: &[FormulaId]| {
        let parts = rules.iter().map(|&rule| store.uncurry(rule));
        let edges = parts.flat_map(|(body, head)| {
            body.into_iter().flat_map(|part| store.positive_atoms(part)).cartesian_product(store.positive_atoms(head))
        });
        edges.collect_vec()
    };
    let earlier = edges(earlier);
    let graph = Dependencies::new(earlier.iter().copied().chain(edges(current)));
    earlier.into_iter().find(|&(read, head)| awaited.contains(&read) && graph.mutual(read, head)).map(|(read, _)| read)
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

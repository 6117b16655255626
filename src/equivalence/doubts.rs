//! Reasons why a true "yes" may answer another question than the user's.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::problem::{Evaluated, Problem, canonical, core_of, derived, without_value};
use crate::compile::confused_local;
use crate::fault::{Fault, Result};
use crate::ground::CONTROLS;
use crate::ground_equivalence::Notion;
use crate::log::Log;
use crate::logic::{Directive, Flags, Numbers, Rule, Signature, Store, signature_text, term_text};
use crate::lower::Theory;
use crate::setting::Setting;
use crate::words::words;

pub fn review(store: &Store, log: &Log, problem: &Problem, statements: &[Evaluated]) {
    let of_theory = |theory| statements.iter().filter(|statement| statement.theory == theory).collect_vec();
    // What a submission leaves idle is its own affair.
    for side in 0..if problem.grading.is_some() { 1 } else { 2 } {
        review_predicates(store, log, problem, &of_theory(side));
        review_constants(store, log, problem, &of_theory(side));
    }
    review_constants(store, log, problem, &of_theory(2));
    if let [Some(left), Some(right)] = problem.sides.each_ref().map(|side| side.shown.as_ref())
        && let Some(&predicate) =
            left.iter().chain(right).find(|predicate| !left.contains(predicate) || !right.contains(predicate))
        && problem.compares_what_either_shows
    {
        let doubt = Fault::input(format!(
            "only one side shows `{}`, but it is compared on both",
            signature_text(store, predicate)
        ));
        log.doubt(
            doubt
                .help("give both the same `#show` lines")
                .or(words!["name the outputs with ", Setting::Outputs.added()]),
        );
    }
    let controls = problem.sides.each_ref().map(|side| {
        side.theory
            .constants()
            .into_iter()
            .filter(|&(name, _)| CONTROLS.contains(&store.name(name)))
            .sorted()
            .collect_vec()
    });
    if problem.steps.is_some() && controls[0] != controls[1] {
        let doubt =
            Fault::input("the sides differ in `imin`, `imax` or `istop`, so clingo may stop them at different steps");
        log.doubt(doubt.help("give both the same values"));
    }
}

/// Warns of predicates that can have no atom.
fn review_predicates(store: &Store, log: &Log, problem: &Problem, statements: &[&Evaluated]) {
    let heads = statements.iter().flat_map(|statement| derived(store, statement.written));
    let mut known: FxHashSet<_> = heads.chain(problem.given(store)).collect();
    // Explicit negation and equivalences derive what does not look like a head.
    let unclear = statements.iter().filter(|statement| store.has(statement.written, Flags::DERIVED));
    let unclear = unclear.flat_map(|statement| store.predicates(statement.written));
    known.extend(unclear.flat_map(|predicate| [false, true].map(|negative| Signature { negative, ..predicate })));
    for statement in statements {
        // An atom without arguments that nothing derives is a common way to write "false".
        let is_missing = |predicate: &Signature| {
            predicate.arity > 0 && !store.is_internal(predicate.name) && known.insert(*predicate)
        };
        for predicate in store.predicates(statement.written).into_iter().filter(is_missing) {
            let name = signature_text(store, predicate);
            let doubt = Fault::input(format!("`{name}` is neither an input nor derived, so it has no atoms"));
            let remedy = if !problem.generators.is_empty() {
                "if instances give it, add some that do".into()
            } else if problem.notion == Notion::Ordinary {
                words!["if instances give it, compare under facts, with ", Setting::Notion.set_to("uniform")]
            } else {
                words!["if instances give it, add ", Setting::Inputs.with(name)]
            };
            log.doubt(doubt.at(statement.span).focus(store.name(predicate.name)).help(remedy));
        }
    }
}

/// Warns of constants that stand for a number, and have no value.
fn review_constants(store: &Store, log: &Log, problem: &Problem, statements: &[&Evaluated]) {
    let atoms =
        std::cell::LazyCell::new(|| store.atoms(&statements.iter().map(|statement| statement.written).collect_vec()));
    let is_symbol = |term| store.atom_terms(&atoms).into_iter().any(|atom| store.arguments(atom).contains(&term));
    let mut seen = FxHashSet::default();
    for statement in statements {
        let Numbers { operands, ordered } = Numbers::of(store, statement.written);
        // Symbols have an order too.
        let ordered = ordered.into_iter().filter(|&(name, term)| seen.insert(name) && !is_symbol(term));
        for (name, _) in operands.into_iter().chain(ordered).filter(|&(name, _)| !problem.always_has_value(name)) {
            log.doubt(without_value(store.name(name)).at(statement.span));
        }
    }
}

/// The comparison settles nothing if the sides differ in a part that it leaves out.
pub fn check_parts(store: &mut Store, problem: &Problem) -> Result<()> {
    let has_script = |side: &Theory| side.directives().any(|(_, line)| matches!(line, Directive::Script(_)));
    if problem.grading.is_some() && !problem.theories().into_iter().any(has_script) {
        return Ok(());
    }
    let parts = problem.sides.each_ref().map(|side| {
        side.other_parts
            .iter()
            .map(|(part, span, sentence)| ((*part, canonical(store, core_of(sentence))), *span))
            .collect_vec()
    });
    let keys = parts.each_ref().map(|side| side.iter().map(|&(key, _)| key).collect::<FxHashSet<_>>());
    match parts.iter().flatten().find(|(key, _)| !keys.iter().all(|side| side.contains(key))) {
        Some(&((part, _), span)) => {
            let fault = Fault::limit(format!(
                "the sides differ in the part `{}`, which clingo grounds only if a script says so",
                term_text(store, part)
            ));
            Err(fault.at(span).help("move its statements into `base`, `step(t)` or `check(t)`, which are compared"))
        }
        None => Ok(()),
    }
}

/// Nor does it if clingo's reading of a rule depends on the facts, unless the sides are written alike.
pub fn check_locals(store: &Store, problem: &Problem) -> Result<()> {
    let [left, right] = problem.sides.each_ref().map(|side| side.theory.formulas().map(|(_, statement)| statement));
    if left.eq(right) {
        return Ok(());
    }
    for (span, statement) in problem.theories().into_iter().flat_map(Theory::formulas) {
        if store.has(statement, Flags::AGGREGATE)
            && let Some(cause) = Rule::of(store, statement).and_then(|rule| confused_local(store, &rule))
        {
            return Err(Fault::limit(format!("undecided: {cause}")).at(span).help("rename one of them"));
        }
    }
    Ok(())
}

//! What a user should know of a counterexample, since it may answer another question than was meant.

use super::domain::Oddity;
use super::outcome::Witness;
use super::session::Session;
use crate::ground_equivalence::Notion;
use crate::logic::{Signature, Store, TermId, formula_text, signature_text};
use crate::setting::Setting;
use crate::words::{Words, words};
use itertools::Itertools;
use rustc_hash::FxHashSet;

pub enum Remark {
    /// The context has this predicate, which the sides derive.
    UsesDerived(String),
    Other(Words),
}

pub fn remarks(
    store: &mut Store,
    session: &Session,
    witness: &Witness,
    nearest: Option<&[Vec<TermId>; 2]>,
) -> Vec<Remark> {
    on_context(store, session, witness)
        .into_iter()
        .chain(nearest.and_then(|nearest| on_outputs(store, session, nearest)))
        .collect()
}

/// If the answer sets differ only in predicates that one side lacks.
fn on_outputs(store: &Store, session: &Session, nearest: &[Vec<TermId>; 2]) -> Option<Remark> {
    let problem = session.problem;
    let known = problem
        .sides
        .each_ref()
        .map(|side| side.theory.formulas().flat_map(|(_, rule)| store.predicates(rule)).collect::<FxHashSet<_>>());
    let is_one_sided = |predicate: &Signature| {
        known[0].contains(predicate) != known[1].contains(predicate) && problem.roles.is_derived(*predicate)
    };
    let differing: Vec<_> =
        nearest.iter().flatten().map(|&atom| store.signature(atom)).unique().collect::<Option<_>>()?;
    let others = problem
        .outputs
        .signatures
        .iter()
        .filter(|output| !is_one_sided(output))
        .map(|&output| signature_text(store, output))
        .join(",");
    if differing.is_empty()
        || !differing.iter().all(is_one_sided)
        || others.is_empty()
        || problem.compares_shown
        || problem.grading.is_some()
        || problem.source.is_some()
    {
        return None;
    }
    let names = differing.into_iter().map(|predicate| signature_text(store, predicate)).join(", ");
    Some(Remark::Other(words![
        format!("The two differ only in {names}, which one side lacks; "),
        Setting::Outputs.with(others),
        " leaves that out."
    ]))
}

fn on_context(store: &mut Store, session: &Session, witness: &Witness) -> Vec<Remark> {
    let (problem, rules) = (session.problem, &witness.context.rules);
    let mut used = rules.iter().flat_map(|&rule| store.predicates(rule));
    if problem.may_be_meant_as_encodings
        && let Some(derived) = used.find(|&predicate| problem.roles.is_derived(predicate))
    {
        return vec![Remark::UsesDerived(signature_text(store, derived))];
    }
    let Some(&oddity) = session.oddities(store, rules).first() else { return Vec::new() };
    let odd = match oddity {
        Oddity::SeveralValues(parameter) => format!("gives {} several values", signature_text(store, parameter)),
        Oddity::NoValue(parameter) => format!("gives {} no value", signature_text(store, parameter)),
        Oddity::Repeated(atom) => format!("has one object twice in {}", formula_text(store, atom, 100)),
        Oddity::Missing(atom) => format!("lacks {}", formula_text(store, atom, 100)),
    };
    let facts = if problem.notion == Notion::Strong { "context" } else { "input" };
    vec![Remark::Other(words![
        format!("This {facts} {odd}. If no instance is like that, say so by a constraint with "),
        Setting::Assume,
        ", or give real ones with ",
        Setting::Instances,
        "."
    ])]
}

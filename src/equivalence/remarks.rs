//! What a user should know of a counterexample, since it may answer another question than was meant.

use super::domain::Oddity;
use super::outcome::Witness;
use super::session::Session;
use crate::ground_equivalence::Notion;
use crate::logic::{Store, formula_text, signature_text};
use crate::setting::Setting;
use crate::words::{Words, words};

pub enum Remark {
    /// The context has this predicate, which the sides derive.
    UsesDerived(String),
    Other(Words),
}

pub fn remarks(store: &mut Store, session: &Session, witness: &Witness) -> Vec<Remark> {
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

//! The part of a theory that decides its answer sets.

use crate::fault::{Fault, Result, Span};
use crate::log::Log;
use crate::logic::{Action, Directive, Flags, Formula, FormulaId, Signature, Store, TermId};
use crate::lower::{Item, Sentence, Theory};

#[derive(Default)]
pub struct Subject {
    pub theory: Theory,
    /// The predicates that `#show` names, if there is such a line.
    pub shown: Option<Vec<Signature>>,
    /// Whether `#show` names terms. Those have become atoms, by `Store::showing`.
    pub shows_terms: bool,
    /// The sentences outside `base`, each with its part.
    pub other_parts: Vec<(TermId, Span, Sentence)>,
}

/// What a statement has to do with answer sets.
enum Bearing {
    Decides,
    ShowsTerm,
    None,
    /// None, though its author may expect some.
    Ignored(&'static str),
    Unsupported(String),
}

fn bearing_of_directive(directive: &Directive) -> Bearing {
    match directive {
        Directive::Const { .. } | Directive::Script(_) => Bearing::Decides,
        Directive::Show(_) | Directive::Defined(_) | Directive::Theory(_) | Directive::Program(_) => Bearing::None,
        Directive::Project(_) => Bearing::Ignored("`#project` is"),
        Directive::Library(name) => Bearing::Unsupported(format!("`#include <{name}>`")),
    }
}

fn bearing(store: &Store, statement: FormulaId) -> Bearing {
    if !store.has(statement, Flags::FOREIGN) {
        return Bearing::Decides;
    }
    match store.action(statement).map(|(action, _)| action) {
        Some(Action::Weak | Action::Minimize | Action::Maximize) => Bearing::Ignored("optimisation is"),
        Some(Action::Heuristic) => Bearing::Ignored("`#heuristic` is"),
        Some(Action::Project) => Bearing::Ignored("`#project` is"),
        Some(Action::Edge) => Bearing::Unsupported("acyclicity constraints (`#edge`)".to_owned()),
        _ if store.any_node(statement, |kind| matches!(kind, Formula::Verbatim(_))) => {
            Bearing::Unsupported("theory atoms".to_owned())
        }
        Some(Action::Show) => Bearing::ShowsTerm,
        Some(Action::External) | None => Bearing::Decides,
    }
}

impl Subject {
    /// Takes out what has no bearing on answer sets, with a warning, and refuses what Hither cannot reason about.
    pub fn new(store: &mut Store, mut theory: Theory, log: &Log) -> Result<Subject> {
        let (shown, mut shows_terms, mut statements) = (theory.shown(), false, Vec::new());
        let (base, mut other_parts) = (store.function("base", &[]), Vec::new());
        let mut part = base;
        for mut statement in std::mem::take(&mut theory.statements) {
            let bearing = match &statement.item {
                Item::Directive(directive) => {
                    if let Directive::Program(own) = **directive {
                        part = own;
                    }
                    bearing_of_directive(directive)
                }
                Item::Sentence(sentence) if part != base => {
                    other_parts.push((part, statement.span, sentence.clone()));
                    Bearing::Ignored("parts other than `base` are")
                }
                Item::Sentence(sentence) => bearing(store, sentence.written),
            };
            match bearing {
                Bearing::Decides => statements.push(statement),
                Bearing::ShowsTerm => {
                    if let Item::Sentence(sentence) = &mut statement.item {
                        sentence.map(|formula| store.map(formula, showing));
                    }
                    statements.push(statement);
                    shows_terms = true;
                }
                Bearing::None => {}
                Bearing::Ignored(what) => {
                    log.warn_once(
                        Fault::input(format!("{what} ignored: only answer sets are considered")).at(statement.span),
                    );
                }
                Bearing::Unsupported(what) => {
                    let fault = Fault::input(format!("Hither cannot reason about {what}")).at(statement.span);
                    return Err(fault.help("remove this, or solve the program with clingo"));
                }
            }
        }
        theory.statements = statements;
        Ok(Subject { theory, shown, shows_terms, other_parts })
    }

    /// Whether `#show` leaves out the atoms of this predicate.
    pub fn hides(&self, predicate: Signature) -> bool {
        self.shown.as_ref().is_some_and(|shown| !shown.contains(&predicate))
    }
}

fn showing(store: &mut Store, node: FormulaId) -> Option<FormulaId> {
    let Formula::Action(Action::Show, terms) = store.kind(node) else { return None };
    let term = *store.arguments(terms).first()?;
    Some(store.showing(term))
}

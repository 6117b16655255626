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
    /// Whether it has an objective. Its tuples have become atoms, by `Store::costing`.
    pub optimises: bool,
    /// The sentences in the parts that are left out, each with its part.
    pub other_parts: Vec<(TermId, Span, Sentence)>,
}

/// What a question makes of some kind of statement.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Treatment {
    Heeded,
    /// It is left out, as the user asks.
    Dropped,
    /// It is left out with a warning.
    #[default]
    Ignored,
}

#[derive(Clone, Copy, Default)]
pub struct Treatments {
    pub objectives: Treatment,
    /// Of the parts of clingo's incremental mode.
    pub steps: Treatment,
}

/// What a statement has to do with answer sets.
enum Bearing {
    Decides,
    ShowsTerm,
    Costs,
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
        Some(Action::Heuristic) => Bearing::Ignored("`#heuristic` is"),
        Some(Action::Project) => Bearing::Ignored("`#project` is"),
        Some(Action::Edge) => Bearing::Unsupported("acyclicity constraints (`#edge`)".to_owned()),
        _ if store.any_node(statement, |kind| matches!(kind, Formula::Verbatim(_))) => {
            Bearing::Unsupported("theory atoms".to_owned())
        }
        Some(Action::Weak | Action::Minimize | Action::Maximize) => Bearing::Costs,
        Some(Action::Show) => Bearing::ShowsTerm,
        Some(Action::External) | None => Bearing::Decides,
    }
}

impl Treatments {
    /// For a question about the optimal answer sets of `base`.
    pub const OPTIMAL: Treatments = Treatments { objectives: Treatment::Heeded, steps: Treatment::Ignored };
}

impl Subject {
    /// Takes out what has no bearing on answer sets, with a warning, and refuses what Hither cannot reason about.
    pub fn new(store: &mut Store, mut theory: Theory, treatments: Treatments, log: &Log) -> Result<Subject> {
        let (mut subject, mut statements) = (Subject { shown: theory.shown(), ..Subject::default() }, Vec::new());
        let (base, has_steps) = (store.function("base", &[]), treatments.steps == Treatment::Heeded);
        let mut part = base;
        for mut statement in std::mem::take(&mut theory.statements) {
            let bearing = match &statement.item {
                Item::Directive(directive) => match &**directive {
                    &Directive::Program(own) => {
                        part = own;
                        if has_steps { Bearing::Decides } else { Bearing::None }
                    }
                    Directive::Library(name) if has_steps && name == "incmode" => Bearing::None,
                    directive => bearing_of_directive(directive),
                },
                Item::Sentence(sentence) if part != base && !(has_steps && is_step_or_check(store, part)) => {
                    subject.other_parts.push((part, statement.span, sentence.clone()));
                    Bearing::Ignored(if has_steps {
                        "parts other than `base`, `step` and `check` are"
                    } else {
                        "parts other than `base` are"
                    })
                }
                Item::Sentence(sentence) => match (bearing(store, sentence.written), treatments.objectives) {
                    (Bearing::Costs, Treatment::Dropped) => Bearing::None,
                    (Bearing::Costs, Treatment::Ignored) => Bearing::Ignored("optimisation is"),
                    (bearing, _) => bearing,
                },
            };
            match bearing {
                Bearing::Decides => statements.push(statement),
                Bearing::ShowsTerm | Bearing::Costs => {
                    if let Item::Sentence(sentence) = &mut statement.item {
                        sentence.map(|formula| store.map(formula, as_atom));
                    }
                    statements.push(statement);
                    *if matches!(bearing, Bearing::Costs) {
                        &mut subject.optimises
                    } else {
                        &mut subject.shows_terms
                    } = true;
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
        Ok(Subject { theory, ..subject })
    }

    /// Whether `#show` leaves out the atoms of this predicate.
    pub fn hides(&self, predicate: Signature) -> bool {
        self.shown.as_ref().is_some_and(|shown| !shown.contains(&predicate))
    }
}

/// The atom for a term that is shown, or for a tuple of an objective.
fn as_atom(store: &mut Store, node: FormulaId) -> Option<FormulaId> {
    let Formula::Action(action, terms) = store.kind(node) else { return None };
    let (first, rest) = store.arguments(terms).split_first().map(|(&first, rest)| (first, rest.to_vec()))?;
    if action == Action::Show {
        return Some(store.showing(first));
    }
    let (weight, priority) = store.weight_and_priority(first);
    let weight = if action == Action::Maximize { store.opposite(weight) } else { weight };
    Some(store.costing(weight, priority, &rest))
}

/// Whether clingo's incremental mode grounds this part at each step.
pub fn is_step_or_check(store: &Store, part: TermId) -> bool {
    store.signature(part).is_some_and(|own| own.arity == 1 && matches!(store.name(own.name), "step" | "check"))
}

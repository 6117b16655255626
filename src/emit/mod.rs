//! Rules and directives as text, one printer for each target.

mod gringo;
mod portable;
mod program;

use itertools::Itertools;

pub use program::{Content, Derivation, Line, Meaning, Program, Walk};

use crate::logic::{Directive, Flags, Formula, FormulaId, Literal, Printer, Rule, Signature, Store};

/// The system that a program is written for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Target {
    /// clingo 5.4 and later.
    #[default]
    Gringo,
    /// Classic DLV.
    Dlv,
    /// ASP-Core-2, which DLV2 reads.
    AspCore,
}

pub struct Emitter<'a> {
    printer: Printer<'a>,
    target: Target,
}

impl<'a> Emitter<'a> {
    pub fn new(store: &'a Store, target: Target) -> Emitter<'a> {
        let mut printer = Printer::new(store);
        printer.portable = target != Target::Gringo;
        Emitter { printer, target }
    }

    pub fn finish(self) -> String {
        self.printer.text
    }

    fn line(&mut self, line: &Line) {
        match &line.content {
            Content::Rule(rule) => self.rule(rule),
            Content::Directive(directive) => self.directive(directive),
        }
    }

    /// Writes any text as a comment of one line.
    fn comment(&mut self, text: &str) {
        self.printer.push(&format!("% {}\n", text.replace(char::is_control, " ")));
    }

    /// Writes a rule that the target can express, on one line.
    pub fn rule(&mut self, rule: &Rule) {
        let store = self.printer.store;
        let open = rule.literals().iter().filter(|literal| store.has(literal.leaf, Flags::VARIABLE));
        self.printer.reserve(open.flat_map(|literal| store.all_variables(literal.leaf)));
        match (rule.head().first().map(|literal| store.kind(literal.leaf)), self.target) {
            (Some(Formula::Action(action, terms)), Target::Gringo) => {
                self.action(action, store.arguments(terms), rule.body())
            }
            (Some(Formula::Action(_, terms)), _) => self.weak_constraint(store.arguments(terms), rule.body()),
            (_, target) => {
                let or = match target {
                    Target::Gringo => " ; ",
                    Target::Dlv => " v ",
                    Target::AspCore => " | ",
                };
                self.printer.list(rule.head(), or, literal);
                if rule.head().is_empty() || !rule.body().is_empty() || self.reads_as_formula(rule.head()) {
                    self.printer.push(if rule.head().is_empty() { ":- " } else { " :- " });
                    self.body(rule.body());
                }
                self.printer.push(".");
            }
        }
        self.printer.push("\n");
    }

    /// Whether Hither would read a head otherwise than a solver does, if it stood without `:-`.
    fn reads_as_formula(&self, head: &[Literal]) -> bool {
        let store = self.printer.store;
        head.iter().any(|literal| match store.kind(literal.leaf) {
            Formula::Atom(atom) => {
                store.signature(atom).is_some_and(|s| s.arity == 0 && matches!(store.name(s.name), "true" | "false"))
            }
            kind => matches!(kind, Formula::Compare(..)),
        })
    }

    fn body(&mut self, body: &[Literal]) {
        if body.is_empty() {
            return self.printer.push("1=1");
        }
        // A comma would continue the condition of a conditional literal.
        let has_condition =
            body.iter().any(|part| matches!(self.printer.store.kind(part.leaf), Formula::Conditional(_)));
        self.printer.list(body, if has_condition { "; " } else { ", " }, literal);
    }

    pub fn directive(&mut self, directive: &Directive) {
        self.gringo_directive(directive);
        self.printer.push("\n");
    }

    /// Has the solver show just these predicates.
    pub fn show_only(&mut self, predicates: &[Signature]) {
        match self.target {
            Target::Gringo if predicates.is_empty() => self.directive(&Directive::Show(None)),
            Target::Gringo => predicates.iter().for_each(|&shown| self.directive(&Directive::Show(Some(shown)))),
            _ => self
                .filter_comment(&predicates.iter().map(|s| Signature { negative: false, ..*s }).unique().collect_vec()),
        }
    }
}

fn literal(printer: &mut Printer, literal: Literal) {
    (0..literal.nots).for_each(|_| printer.push("not "));
    printer.formula(literal.leaf);
}

/// Formulas that are rules, for clingo, one a line.
pub fn rules_text(store: &Store, rules: &[FormulaId]) -> String {
    let mut emitter = Emitter::new(store, Target::Gringo);
    rules.iter().filter_map(|&rule| Rule::of(store, rule)).for_each(|rule| emitter.rule(&rule));
    emitter.finish()
}

//! clingo's directives.

use super::Emitter;
use crate::logic::{Action, Binary, Directive, Literal, Term, TermId, signature_text};

impl Emitter<'_> {
    pub(super) fn gringo_directive(&mut self, directive: &Directive) {
        let printer = &mut self.printer;
        match directive {
            Directive::Show(None) => printer.push("#show."),
            Directive::Show(Some(shown)) => printer.push(&format!("#show {}.", signature_text(printer.store, *shown))),
            Directive::Const { name, value, overrides } => {
                printer.push(&format!("#const {}=", printer.store.name(*name)));
                printer.term(*value);
                printer.push(if *overrides { ". [override]" } else { "." });
            }
            Directive::Program(part) => {
                printer.push("#program ");
                printer.term(*part);
                printer.push(".");
            }
            Directive::Defined(own) => printer.push(&format!("#defined {}.", signature_text(printer.store, *own))),
            Directive::Project(own) => printer.push(&format!("#project {}.", signature_text(printer.store, *own))),
            Directive::Library(name) => printer.push(&format!("#include <{name}>.")),
            Directive::Script(text) | Directive::Theory(text) => printer.push(text),
        }
    }

    pub(super) fn action(&mut self, action: Action, terms: &[TermId], body: &[Literal]) {
        let (opening, inline) = match action {
            Action::Weak => return self.weak_constraint(terms, body),
            Action::Minimize => ("#minimize{ ", terms.len()),
            Action::Maximize => ("#maximize{ ", terms.len()),
            Action::Show => ("#show ", 1),
            Action::External => ("#external ", 1),
            Action::Heuristic => ("#heuristic ", 1),
            Action::Edge => ("#edge ", 1),
            Action::Project => ("#project ", 1),
        };
        let (inline, tail) = terms.split_at(inline.min(terms.len()));
        self.printer.push(opening);
        self.printer.terms(inline);
        // Without a body, `#show a/1.` would name a predicate.
        let divides = inline.iter().any(|&term| self.printer.store.term(term) == Term::Binary(Binary::Divide));
        if !body.is_empty() || divides {
            self.printer.push(" : ");
            self.body(body);
        }
        self.printer.push(if matches!(action, Action::Minimize | Action::Maximize) { " }." } else { "." });
        if !tail.is_empty() {
            self.printer.push(" [");
            self.printer.terms(tail);
            self.printer.push("]");
        }
    }
}

//! What DLV and ASP-Core-2 write in place of clingo's directives.

use itertools::Itertools;

use super::{Emitter, Target};
use crate::logic::{Binary, Literal, Signature, Term, TermId, signature_text};

impl Emitter<'_> {
    pub(super) fn weak_constraint(&mut self, terms: &[TermId], body: &[Literal]) {
        let store = self.printer.store;
        self.printer.push(":~ ");
        self.body(body);
        self.printer.push(". [");
        match terms {
            &[cost, ..] if self.target == Target::Dlv && store.term(cost) == Term::Binary(Binary::At) => {
                self.printer.list(store.arguments(cost), ":", |printer, term| printer.term(term));
            }
            _ => self.printer.terms(terms),
        }
        self.printer.push("]");
    }

    /// These targets choose what to show by an option, which shows `-p` along with `p`.
    pub(super) fn filter_comment(&mut self, predicates: &[Signature]) {
        let store = self.printer.store;
        let option = match self.target {
            _ if predicates.is_empty() => {
                return self.printer.push("% No atom of this program is meant to be shown.\n");
            }
            Target::Dlv => {
                format!("-filter={}", predicates.iter().map(|shown| store.name(shown.name)).unique().join(","))
            }
            _ => format!("--filter={}", predicates.iter().map(|&shown| signature_text(store, shown)).join(",")),
        };
        self.printer.push(&format!("% Run with {option}\n"));
    }
}

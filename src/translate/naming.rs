//! New predicates. Each name is a digest of what it stands for, so translated files can be used together.

use std::hash::Hasher;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use siphasher::sip128::{Hasher128, SipHasher13};

use super::Aux;
use super::compiler::{Compiler, Task};
use crate::fault::{Fault, Result};
use crate::logic::{Formula, FormulaId, Printer, Rule, Signature, Symbol, TermId, Variables, no_range};

struct Name {
    digest: u128,
    meaning: Option<FormulaId>,
    /// `atom -> formula`, until some head needs it.
    converse: Option<FormulaId>,
}

#[derive(Default)]
pub struct Names {
    made: FxHashMap<Symbol, Name>,
    /// The names of the source's predicates, once a new name is spelt like anything in the input.
    taken: Option<FxHashSet<Symbol>>,
}

impl Names {
    pub fn symbols(&self) -> impl Iterator<Item = Symbol> {
        self.made.keys().copied()
    }

    pub fn meaning(&self, predicate: Signature) -> Option<FormulaId> {
        self.made.get(&predicate.name)?.meaning
    }

    pub fn is_empty(&self) -> bool {
        self.made.is_empty()
    }
}

/// Twelve digits in base 36.
fn digits(digest: u128) -> String {
    (0..12).filter_map(|place| char::from_digit((digest / 36_u128.pow(place) % 36) as u32, 36)).collect()
}

impl Compiler<'_> {
    pub fn predicate(&self, atom: FormulaId) -> Option<Signature> {
        self.store.signature(self.store.as_atom(atom)?)
    }

    pub fn is_new(&self, leaf: FormulaId) -> bool {
        self.predicate(leaf).is_some_and(|signature| self.names.made.contains_key(&signature.name))
    }

    /// Guards from the context that, with `own`, give each of `needed` a range.
    pub fn guards(&self, own: &[FormulaId], needed: &[TermId]) -> Result<Vec<FormulaId>> {
        if needed.is_empty() {
            return Ok(Vec::new());
        }
        let guards = self.ranges().guards(self.context.guards(), own, &Variables::default(), needed);
        guards.map_err(|variable| no_range(self.store, variable))
    }

    /// An atom over `arguments` whose predicate depends only on the other parameters, and whether it is the first such.
    pub fn invent(&mut self, prefix: &str, meaning: &[FormulaId], arguments: &[TermId]) -> Result<(FormulaId, bool)> {
        if self.options.aux == Aux::Never && prefix == "aux" {
            return Err(
                Fault::input("this statement cannot be written without a new predicate").help("use `--aux auto`")
            );
        }
        let parameters = self.part.map_or(&[][..], |part| self.store.arguments(part));
        let arguments = [arguments, parameters].concat();
        let mut printer = Printer::new(self.store);
        printer.terms(&arguments);
        printer.push(" for ");
        printer.list(meaning, " and ", Printer::formula);
        printer.push(" in ");
        printer.terms(self.part.as_slice());
        let mut hasher = SipHasher13::new();
        hasher.write(printer.text.as_bytes());
        let digest = hasher.finish128().as_u128();
        let (name, is_new) = loop {
            let text = format!("{prefix}_{}", digits(hasher.finish128().as_u128()));
            let Some(known) = self.store.known(&text) else { break (self.store.symbol(&text), true) };
            let taken = self.names.taken.get_or_insert_with(|| {
                self.forms
                    .iter()
                    .flat_map(|&form| self.store.predicates(form))
                    .map(|signature| signature.name)
                    .collect()
            });
            match self.names.made.get(&known) {
                Some(made) if made.digest == digest => break (known, false),
                None if !taken.contains(&known) && !self.options.taken.contains(&known) => break (known, true),
                _ => hasher.write_u8(0),
            }
        };
        self.names.made.entry(name).or_insert(Name { digest, meaning: None, converse: None });
        let atom = self.store.instance(Signature { name, arity: arguments.len() as u32, negative: false }, &arguments);
        Ok((self.store.atom(atom), is_new))
    }

    /// An atom that may replace the formula in the current context, in any position.
    pub fn name(&mut self, formula: FormulaId) -> Result<FormulaId> {
        self.define("aux", formula, &self.store.variables(formula))
    }

    /// An atom for a body that holds if the formula does for some values of its other variables.
    pub fn name_over(&mut self, formula: FormulaId, arguments: &[TermId]) -> Result<FormulaId> {
        self.define("aux", formula, arguments)
    }

    pub fn define(&mut self, prefix: &str, formula: FormulaId, arguments: &[TermId]) -> Result<FormulaId> {
        let mut body = self.guards(&[formula], arguments)?;
        body.push(formula);
        let (atom, is_new) = self.invent(prefix, &body, arguments)?;
        if let Some(signature) = self.predicate(atom).filter(|_| is_new) {
            let (definition, converse) = (self.store.rule(&body, atom), self.store.implies(atom, formula));
            self.names
                .made
                .entry(signature.name)
                .and_modify(|name| (name.meaning, name.converse) = (Some(formula), Some(converse)));
            self.pending.push_back(Task { formula: definition, defines: Some(signature) });
        }
        Ok(atom)
    }

    /// A new atom that another rule derives must in turn derive what it stands for. Elsewhere that would only add cycles.
    pub fn define_heads(&mut self, rule: &Rule, defines: Option<Signature>) {
        let atoms =
            rule.head().iter().filter(|literal| literal.nots == 0).map(|literal| match self.store.node(literal.leaf) {
                (Formula::Conditional(_), &[atom, ..]) => atom,
                _ => literal.leaf,
            });
        for signature in
            atoms.filter_map(|atom| self.predicate(atom)).filter(|&head| Some(head) != defines).collect_vec()
        {
            if let Some(formula) = self.names.made.get_mut(&signature.name).and_then(|name| name.converse.take()) {
                self.pending.push_back(Task { formula, defines: Some(signature) });
            }
        }
    }
}

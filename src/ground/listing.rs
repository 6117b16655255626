//! A theory as text for clingo, with the way back from its lines to the source.

use rustc_hash::FxHashSet;

use super::endless::endless;
use crate::backend::{Failure, Solvers};
use crate::compile::{Minimize, TranslateOptions, compile};
use crate::emit::{Content, Program, Target};
use crate::fault::{Fault, Result, Span};
use crate::log::Log;
use crate::logic::{Action, Directive, Signature, Store, Symbol};
use crate::lower::Theory;

#[derive(Clone)]
pub struct Listing {
    pub text: String,
    /// The statement that each line comes from.
    origins: Vec<Span>,
    /// The `#external` statements, each with a predicate that it names.
    externals: Vec<(Span, Signature)>,
    /// A statement whose grounding may never end.
    pub endless: Option<Span>,
}

/// The theory's rules as they are, and the other statements translated. No new predicate has one of the `taken` names.
pub fn for_clingo(store: &mut Store, theory: &Theory, taken: FxHashSet<Symbol>, log: &Log) -> Result<Program> {
    let options =
        TranslateOptions { minimize: Minimize::Fast, keeps_rules: true, taken, ..TranslateOptions::default() };
    compile(store, theory, &options, log, None)
}

impl Listing {
    /// The program for a grounding, in which all atoms have their names.
    pub fn program(store: &mut Store, theory: &Theory, taken: FxHashSet<Symbol>, log: &Log) -> Result<Program> {
        Ok(Program { shown: None, ..for_clingo(store, theory, taken, log)? })
    }

    pub fn new(store: &Store, theory: &Theory, program: &Program) -> Listing {
        let origins = program.lines.iter().flat_map(|line| {
            let count = match &line.content {
                Content::Directive(directive) if let Directive::Script(text) = &**directive => text.lines().count(),
                _ => 1,
            };
            std::iter::repeat_n(theory.statements[line.origin as usize].span, count)
        });
        let externals = theory.formulas().filter_map(|(span, statement)| match store.action(statement)? {
            (Action::External, terms) => {
                Some(store.signatures(*store.arguments(terms).first()?).map(move |own| (span, own)))
            }
            _ => None,
        });
        Listing {
            origins: origins.collect(),
            externals: externals.flatten().collect(),
            text: program.text(store, Target::Gringo),
            endless: endless(store, program).map(|statement| theory.statements[statement].span),
        }
    }

    /// Refuses a text that may not go to clingo.
    pub fn admit(&self, solvers: &Solvers) -> Result<()> {
        solvers.admit(&self.text).map_err(|failure| self.blame(failure))
    }

    /// The fault, at the statement that its line comes from.
    pub fn blame(&self, Failure(fault, line): Failure) -> Fault {
        fault.at_any(line.and_then(|line| self.origins.get(line.checked_sub(1)?).or(self.origins.last())).copied())
    }

    pub fn declaration_of(&self, external: Signature) -> Option<Span> {
        self.externals.iter().find(|(_, own)| *own == external).map(|&(span, _)| span)
    }
}

//! A theory as text for clingo, with the way back from its lines to the source.

use rustc_hash::FxHashSet;

use super::culprit::culprit;
use super::endless::endless;
use super::steps::naming;
use crate::backend::{Failure, Solvers};
use crate::compile::{Minimize, TranslateOptions, compile};
use crate::emit::{Content, Program, Target};
use crate::fault::{ErrorKind, Fault, Result, Span};
use crate::log::Log;
use crate::logic::{Action, Directive, FormulaId, Signature, Store, Symbol};
use crate::lower::{Base, Theory};
use crate::setting::Setting;
use crate::words::words;

#[derive(Clone)]
pub struct Listing {
    pub text: String,
    /// The statement that each line comes from.
    origins: Vec<Span>,
    externals: Vec<Declaration>,
    /// The statements that name each atom of a later step; see `steps::naming`.
    pub naming: String,
    /// A statement whose grounding may never end.
    pub endless: Option<Span>,
}

/// An `#external` statement, with a predicate that it names.
#[derive(Clone, Copy)]
pub struct Declaration {
    pub span: Span,
    predicate: Signature,
    /// Whether its condition has an atom.
    pub is_conditional: bool,
}

/// The theory's rules as they are, and the other statements translated. No new predicate has one of the `taken` names.
pub fn for_clingo(
    store: &mut Store,
    theory: &Theory,
    taken: FxHashSet<Symbol>,
    base: Base,
    log: &Log,
) -> Result<Program> {
    compile(store, theory, &options_for_clingo(taken, base), log, None)
}

pub fn options_for_clingo(taken: FxHashSet<Symbol>, base: Base) -> TranslateOptions {
    TranslateOptions { minimize: Minimize::Fast, keeps_rules: true, taken, base, ..TranslateOptions::default() }
}

impl Listing {
    /// The program for a grounding, in which all atoms have their names.
    pub fn program(
        store: &mut Store,
        theory: &Theory,
        taken: FxHashSet<Symbol>,
        base: Base,
        log: &Log,
    ) -> Result<Program> {
        Ok(Program { shown: None, ..for_clingo(store, theory, taken, base, log)? })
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
                let is_conditional = !store.atoms(&[statement]).is_empty();
                let predicates = store.signatures(*store.arguments(terms).first()?);
                Some(predicates.map(move |predicate| Declaration { span, predicate, is_conditional }))
            }
            _ => None,
        });
        Listing {
            origins: origins.collect(),
            externals: externals.flatten().collect(),
            naming: naming(store, theory, program),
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

    /// As `blame`, for a limit too. No limit is high enough for a grounding that never ends.
    ///
    /// `written` gives the ground rules up to the user's limit, as text.
    pub fn blame_grounding(
        &self,
        failure: Failure,
        has_inputs: bool,
        written: impl FnOnce() -> Option<String>,
    ) -> Fault {
        let fault = self.blame(failure);
        let line =
            fault.advises(Setting::MaxGround).then(written).flatten().and_then(|ground| culprit(&self.text, &ground));
        if let Some(&span) = line.and_then(|line| self.origins.get(line)).filter(|&&span| Some(span) != self.endless) {
            let fault = fault.and("; this rule has the most instances").at(span);
            return fault.or("give the rule fewer variables, or those fewer values");
        }
        let Some(span) = self.endless.filter(|_| fault.kind() == ErrorKind::Limit) else { return fault };
        let fault = fault.and("; this rule may make new values without end").at(span);
        let fault = fault.help("give the rule a bound, such as `T < 10`");
        if has_inputs {
            fault.or(words!["if an input is its bound, give that input by ", Setting::Instances.added()])
        } else {
            fault
        }
    }

    /// The `#external` statements for the predicate of an atom.
    pub fn declarations_of(&self, store: &Store, atom: FormulaId) -> impl Iterator<Item = &Declaration> {
        let predicate = store.predicate(atom);
        self.externals.iter().filter(move |declaration| Some(declaration.predicate) == predicate)
    }
}

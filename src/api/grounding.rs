//! From theories to ground statements: by expansion where that is enough, and else through clingo.

use itertools::Itertools;

use super::Event;
use super::session::Session;
use crate::backend::{Failure, Limits};
use crate::emit::{Content, Program, Target};
use crate::fault::{Fault, Result, Span};
use crate::ground::{Names, RESERVED, read_aspif};
use crate::logic::{
    Action, Directive, Evaluator, Flags, Formula, FormulaId, Item, Signature, Symbol, Theory, formula_text,
};
use crate::reason::{Expander, Unsupported};
use crate::translate::{Minimize, TranslateOptions, translate};

/// A theory of which only the answer sets matter.
#[derive(Default)]
pub struct Subject {
    pub theory: Theory,
    /// The predicates that `#show` names, if there is such a line.
    pub shown: Option<Vec<Signature>>,
    /// Whether `#show` names terms. Those have become atoms, by `Store::showing`.
    pub shows_terms: bool,
}

/// A program for clingo.
#[derive(Clone)]
pub struct Listing {
    pub text: String,
    /// The statement that each line comes from.
    origins: Vec<Span>,
    /// The `#external` statements, each with a predicate that it names.
    externals: Vec<(Span, Signature)>,
    pub new_predicates: rustc_hash::FxHashSet<Symbol>,
}

impl Listing {
    pub fn blame(&self, Failure(fault, line): Failure) -> Fault {
        match line.and_then(|line| self.origins.get(line.checked_sub(1)?).or(self.origins.last())) {
            Some(&span) => fault.at(span),
            None => fault,
        }
    }
}

impl Session<'_> {
    /// Takes out what has no bearing on answer sets, with a warning, and refuses what Hither cannot reason about.
    pub fn subject(&mut self, mut theory: Theory) -> Result<Subject> {
        let (shown, mut shows_terms, mut statements, mut in_base) = (theory.shown(), false, Vec::new(), true);
        for mut statement in std::mem::take(&mut theory.statements) {
            let span = statement.span;
            let refuse = |what: &str| {
                Err(Fault::input(format!("Hither cannot reason about {what}"))
                    .at(span)
                    .help("remove this, or solve the program with clingo"))
            };
            let ignored = match &mut statement.item {
                Item::Directive(directive) => match &**directive {
                    Directive::Show(_) => continue,
                    Directive::Library(name) => return refuse(&format!("`#include <{name}>`")),
                    Directive::Project(_) => Some("`#project` is"),
                    Directive::Defined(_) | Directive::Theory(_) => continue,
                    Directive::Program(part) => {
                        in_base = *part == self.store.function("base", &[]);
                        continue;
                    }
                    Directive::Const { .. } | Directive::Script(_) => None,
                },
                Item::Formula(_) if !in_base => Some("parts other than `base` are"),
                Item::Formula(formula) if !self.store.has(*formula, Flags::FOREIGN) => None,
                Item::Formula(formula) => match self.store.action(*formula) {
                    Some((Action::Weak | Action::Minimize | Action::Maximize, _)) => Some("optimisation is"),
                    Some((Action::Heuristic, _)) => Some("`#heuristic` is"),
                    Some((Action::Project, _)) => Some("`#project` is"),
                    Some((Action::Edge, _)) => return refuse("acyclicity constraints (`#edge`)"),
                    _ if self.has_theory_atom(*formula) => return refuse("theory atoms"),
                    Some((Action::Show, terms)) => {
                        let (body, term) = (self.store.uncurry(*formula).0, self.store.arguments(terms)[0]);
                        let head = self.store.showing(term);
                        (*formula, shows_terms) = (self.store.rule(&body, head), true);
                        None
                    }
                    _ => None,
                },
            };
            match ignored {
                Some(what) => {
                    self.warn(Fault::input(format!("{what} ignored: only answer sets are considered")).at(span))
                }
                None => statements.push(statement),
            }
        }
        Ok(Subject { theory: Theory { statements, ..theory }, shown, shows_terms })
    }

    fn has_theory_atom(&self, formula: FormulaId) -> bool {
        let mut found = false;
        self.store.walk(formula, |node| {
            found |= matches!(self.store.kind(node), Formula::Verbatim(_));
            !found
        });
        found
    }

    /// Each statement as a propositional formula, or its explicit negation unless `affirmed`.
    /// The inner error is the place of the first statement that takes a grounder.
    pub fn expand(&mut self, theory: &Theory, affirmed: bool) -> Result<std::result::Result<Vec<FormulaId>, Span>> {
        let needs_clingo = |directive: &Directive| matches!(directive, Directive::Script(_) | Directive::Program(_));
        if let Some((span, _)) = theory.directives().find(|(_, directive)| needs_clingo(directive)) {
            return Ok(Err(span));
        }
        let evaluator = Evaluator::new(&mut self.store, &theory.constants())?;
        let mut expander = Expander::new(&mut self.store, self.settings.negation, evaluator, Vec::new());
        let mut statements = Vec::new();
        for (span, formula) in theory.formulas() {
            match expander.statement(formula, affirmed) {
                Ok(expanded) => statements.push(expanded),
                Err(Unsupported::Open) => return Ok(Err(span)),
                Err(Unsupported::Fault(fault)) => return Err(fault.at(span)),
            }
        }
        Ok(Ok(statements))
    }

    /// The theory for clingo. Its rules stay as they are; only the other statements are translated.
    pub fn listing(&mut self, theory: &Theory) -> Result<Listing> {
        let program = self.for_clingo(theory, false)?;
        Ok(self.listing_of(theory, program))
    }

    pub fn for_clingo(&mut self, theory: &Theory, show: bool) -> Result<Program> {
        let options =
            TranslateOptions { minimize: Minimize::Fast, show, keeps_rules: true, ..TranslateOptions::default() };
        translate(&mut self.store, theory, self.settings.negation, &options, &mut self.warnings)
    }

    pub fn listing_of(&self, theory: &Theory, program: Program) -> Listing {
        let origins = program.lines.iter().flat_map(|line| {
            let count = if let Content::Directive(directive) = &line.content
                && let Directive::Script(text) = &**directive
            {
                text.lines().count()
            } else {
                1
            };
            std::iter::repeat_n(theory.statements[line.origin as usize].span, count)
        });
        let externals =
            theory.formulas().filter(|&(_, formula)| matches!(self.store.action(formula), Some((Action::External, _))));
        let externals = externals.flat_map(|(span, formula)| {
            self.store.predicates(self.store.uncurry(formula).1, true).into_iter().map(move |own| (span, own))
        });
        Listing {
            externals: externals.collect(),
            origins: origins.collect(),
            text: program.text(&self.store, Target::Gringo),
            new_predicates: program.new_predicates,
        }
    }

    /// Grounds programs side by side, keeping all that the `inputs` may change: as facts, or if `strong` by any rules.
    pub fn ground(
        &mut self,
        listings: &[&Listing],
        inputs: &[FormulaId],
        strong: bool,
        arguments: &[String],
    ) -> Result<Vec<Vec<FormulaId>>> {
        // Rules under a switch make the grounder expect the inputs; a hub makes it expect recursion through them.
        let [switch, hub] = ["on", "hub"].map(|name| {
            let name = self.store.unused_name(&format!("{RESERVED}{name}"));
            self.store.name(name).to_owned()
        });
        let declarations =
            inputs.iter().map(|&input| formula_text(&self.store, input, usize::MAX)).map(|input| match strong {
                true => format!("{input} :- {switch}. {input} :- {switch}, {hub}. {hub} :- {switch}, {input}.\n"),
                false => format!("{input} :- {switch}.\n"),
            });
        let declarations = format!("#external {switch}.\n{}", declarations.format(""));
        let (clingo, limits) =
            (&self.clingo, Limits { time: self.settings.grounding_time, lines: self.settings.max_ground });
        // A refusal need not wait for the other side's grounding.
        listings
            .iter()
            .try_for_each(|listing| clingo.admit(&listing.text).map(drop).map_err(|failure| listing.blame(failure)))?;
        let outputs = std::thread::scope(|scope| {
            let ground = |listing: &Listing| {
                clingo
                    .ground(&(listing.text.clone() + &declarations), arguments, limits)
                    .map_err(|failure| listing.blame(failure))
            };
            let threads = listings.iter().map(|&listing| scope.spawn(move || ground(listing))).collect_vec();
            threads
                .into_iter()
                .map(|thread| thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
                .collect_vec()
        });
        let switch = self.store.function(&switch, &[]);
        let switch = self.store.atom(switch);
        let mut programs = Vec::new();
        for (output, listing) in outputs.into_iter().zip(listings) {
            let unplaced = |mut fault: Fault| {
                fault.0.span = None;
                fault
            };
            let mut aspif =
                read_aspif(&mut self.store, &output?, 0, Names::Atoms, &mut Vec::new()).map_err(unplaced)?;
            let is_switched = |statement| match self.store.node(statement) {
                (Formula::Implies, &[body, _]) => body == switch || self.store.parts(body).contains(&switch),
                _ => false,
            };
            // Whether a rule ends an atom's being external depends on whether grounding keeps it, and so on the input.
            let mut ended = if strong { aspif.apply_externals(&self.store) } else { Vec::new() };
            aspif.statements.retain(|&(_, statement)| !is_switched(statement));
            ended.extend(aspif.apply_externals(&self.store));
            if let Some(&atom) = ended.first().filter(|_| !inputs.is_empty()) {
                let message = format!(
                    "the external `{}` is true or free unless a rule derives it, which depends on the input",
                    formula_text(&self.store, atom, 200)
                );
                let fault = Fault::input(message).help("write a fact or a choice in place of `#external`");
                let declared =
                    listing.externals.iter().find(|(_, own)| self.store.predicates(atom, true).contains(own));
                return Err(declared.into_iter().fold(fault, |fault, &(span, _)| fault.at(span)));
            }
            let statements = aspif.statements.into_iter().map(|(_, statement)| statement).collect_vec();
            self.tell(Event::Statistic("ground rules", statements.len()));
            programs.push(statements);
        }
        Ok(programs)
    }

    /// The ground statements of a theory by itself, and the new predicates among them.
    pub fn ground_alone(&mut self, theory: &Theory) -> Result<(Vec<FormulaId>, rustc_hash::FxHashSet<Symbol>)> {
        if let Ok(statements) = self.expand(theory, true)? {
            return Ok((statements, Default::default()));
        }
        self.progress("grounding");
        let listing = self.listing(theory)?;
        Ok((self.ground(&[&listing], &[], false, &[])?.concat(), listing.new_predicates))
    }
}

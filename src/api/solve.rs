//! `solve`.

use std::ops::ControlFlow;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::alphabet::{mentioned, signature_of};
use super::session::Session;
use super::{Error, Hither, Input};
use crate::backend::{Enumeration, Limits, solve_with_dlv};
use crate::emit::{Content, Line, Program, Target};
use crate::fault::{Fault, Result};

use crate::logic::{
    Action, Directive, Flags, Formula, FormulaId, Literal, Rule, Statement, Store, Symbol, Term, TermId, Theory, order,
    term_text,
};
use crate::reason::{Interpretation, answer_sets, atoms_of, here_and_there_models};
use crate::translate::{TranslateOptions, translate};

/// What is asked of a theory's answer sets.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Query {
    /// Whether there is one.
    #[default]
    Consistency,
    /// Whether the formula holds in some.
    Brave(String),
    /// Whether the formula holds in all.
    Skeptical(String),
}

/// What finds the answer sets.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Solver {
    /// The embedded one for ground input, and else clingo.
    #[default]
    Auto,
    /// Hither's own. Input with variables is still grounded by clingo.
    Embedded,
    /// clingo.
    Clingo,
    /// Classic DLV.
    Dlv,
}

/// Which models are wanted.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SolveOptions {
    /// The most models, or 0 for all.
    pub models: usize,
    /// With a formula, only its witnesses: the answer sets in which it holds if brave, and fails if skeptical.
    pub query: Query,
    /// Only answer sets that hold `p` or `-p` for each atom.
    pub complete: bool,
    /// Models of here-and-there in place of answer sets.
    pub here_and_there: bool,
    /// What finds them.
    pub solver: Solver,
}

impl Default for SolveOptions {
    fn default() -> Self {
        SolveOptions {
            models: 1,
            query: Query::default(),
            complete: false,
            here_and_there: false,
            solver: Solver::default(),
        }
    }
}

/// An interpretation of here-and-there, with atoms in clingo's spelling. In an answer set both worlds are the same.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Model {
    /// What holds here.
    pub here: Vec<String>,
    /// What holds there.
    pub there: Vec<String>,
}

impl Hither {
    /// Hands each model to `found`, which may break off the search. Returns the answer to the query.
    pub fn solve(
        &self,
        inputs: &[Input],
        options: &SolveOptions,
        mut found: impl FnMut(Model) -> ControlFlow<()>,
    ) -> std::result::Result<bool, Error> {
        let mut count = 0;
        let mut found = |model| {
            count += 1;
            found(model).is_continue() && count != options.models
        };
        self.session(|session| session.solve(inputs, options, &mut found))?;
        Ok((count > 0) != matches!(options.query, Query::Skeptical(_)))
    }
}

/// Symbols as clingo prints them, in its order.
fn spelt(store: &Store, symbols: impl Iterator<Item = TermId>) -> Vec<String> {
    let symbols = symbols.map(|symbol| store.shown_term(symbol).unwrap_or(symbol));
    symbols
        .sorted_by(|&left, &right| order(store, left, right))
        .dedup()
        .map(|symbol| term_text(store, symbol))
        .collect()
}

/// clasp's projection overlooks a symbol that starts with `_`. So whatever may be one is also shown as the argument of
/// a new function, whose name is returned.
fn show_twins(store: &mut Store, theory: &Theory, program: &mut Program) -> Symbol {
    let twin = store.unused_name("hither__twin");
    let showing = |store: &mut Store, term, body: &[Literal]| {
        let term = store.add_term(Term::Function { name: twin, negative: false }, &[term]);
        let terms = store.tuple(&[term]);
        let head = Literal::positive(store.add(Formula::Action(Action::Show, terms), &[]));
        Rule::new([head], body.iter().copied())
    };
    let is_overlooked = |store: &Store, name| store.name(name).starts_with('_');
    let mut for_atoms = Vec::new();
    for signature in theory.shown().into_iter().chain(program.shown.clone()).flatten().unique() {
        if is_overlooked(store, signature.name) && signature.arity <= 10_000 {
            let variables = (0..signature.arity).map(|_| store.fresh_variable("X", false)).collect_vec();
            let atom = store.instance(signature, &variables);
            let body = [Literal::positive(store.atom(atom))];
            for_atoms.push(showing(store, atom, &body));
        }
    }
    let line = |origin, rule| Line { origin, defines: None, content: Content::Rule(rule) };
    let mut lines = Vec::new();
    for (index, own) in std::mem::take(&mut program.lines).into_iter().enumerate() {
        // A term is shown in the part that says so, and an atom in any.
        let atoms = for_atoms.iter().map(|rule| line(own.origin, rule.clone())).collect_vec();
        let starts_part = matches!(&own.content, Content::Directive(part) if matches!(**part, Directive::Program(_)));
        lines.extend(for_atoms.iter().filter(|_| index == 0).map(|rule| line(own.origin, rule.clone())));
        if let Some(rule) = own.rule()
            && let Some(Formula::Action(Action::Show, terms)) = rule.head().first().map(|head| store.kind(head.leaf))
            && let &[term] = store.arguments(terms)
            && store.signature(term).is_none_or(|own| own.arity == 0 || own.negative || is_overlooked(store, own.name))
        {
            lines.push(line(own.origin, showing(store, term, rule.body())));
        }
        lines.push(own);
        lines.extend(atoms.into_iter().filter(|_| starts_part));
    }
    program.lines = lines;
    twin
}

impl Session<'_> {
    pub fn spelt(&self, atoms: &[FormulaId]) -> Vec<String> {
        spelt(&self.store, atoms.iter().filter_map(|&atom| self.store.as_atom(atom)))
    }

    pub fn model(&self, interpretation: &Interpretation) -> Model {
        Model { here: self.spelt(&interpretation.here), there: self.spelt(&interpretation.there) }
    }

    /// Adds the constraint that leaves the witnesses of the query.
    pub fn add_query(&mut self, theory: &mut Theory, query: &Query) -> Result<()> {
        let (text, is_brave) = match query {
            Query::Consistency => return Ok(()),
            Query::Brave(text) => (text, true),
            Query::Skeptical(text) => (text, false),
        };
        let (span, formula) = self.query(text, theory)?;
        if theory.is_incremental() {
            return Err(Fault::input("an incremental program takes no query")
                .at(span)
                .help("state it as a constraint in the part `check(t)`"));
        }
        let constraint = if is_brave { self.store.not_not(formula) } else { self.store.not(formula) };
        theory.statements.insert(0, Statement::formula(span, constraint));
        Ok(())
    }

    fn solve(&mut self, inputs: &[Input], options: &SolveOptions, found: &mut dyn FnMut(Model) -> bool) -> Result<()> {
        let source = self.read(inputs)?;
        let mut theory = source.clone();
        self.add_query(&mut theory, &options.query)?;
        let needs_embedded = options.complete || options.here_and_there;
        if options.here_and_there && (options.complete || options.query != Query::Consistency) {
            return Err(
                Fault::input("`--ht` lists models, and takes no query").help("drop `--ht`, or the other option")
            );
        }
        let is_foreign = |(_, formula)| {
            self.store.has(formula, Flags::FOREIGN)
                && self.store.action(formula).is_none_or(|action| action.0 != Action::Show)
        };
        let is_foreign = theory.formulas().any(is_foreign)
            || theory.directives().any(|(_, line)| matches!(line, Directive::Program(_) | Directive::Script(_)));
        let is_external = match options.solver {
            Solver::Clingo | Solver::Dlv if options.here_and_there => {
                return Err(
                    Fault::input("only the embedded solver lists here-and-there models").help("drop `--solver`")
                );
            }
            Solver::Clingo | Solver::Dlv => true,
            Solver::Auto if !needs_embedded => {
                is_foreign || {
                    self.subject(theory.clone()).and_then(|subject| self.expand(&subject.theory, true))?.is_err()
                }
            }
            _ => false,
        };
        self.progress("solving");
        if is_external && !options.complete {
            return self.solve_outside(theory, options, found);
        }
        let subject = self.subject(theory)?;
        if options.here_and_there {
            let statements = self.propositional(&subject.theory, "`--ht`")?;
            here_and_there_models(&mut self.store, &statements)
                .all(|interpretation| found(self.model(&interpretation)));
            return Ok(());
        }
        let (mut statements, new_predicates) = self.ground_alone(&subject.theory)?;
        let is_own = |store: &Store, atom| {
            signature_of(store, atom).filter(|own| !new_predicates.contains(&own.name) && !store.is_internal(own.name))
        };
        if options.complete {
            let own = self.subject(source)?.theory;
            let ground =
                if options.query == Query::Consistency { statements.clone() } else { self.ground_alone(&own)?.0 };
            let written = mentioned(&mut self.store, &own)?
                .into_iter()
                .filter(|&atom| self.store.flags(atom) == Flags::NONE)
                .collect_vec();
            let atoms = atoms_of(&self.store, &[ground, written].concat())
                .into_iter()
                .filter(|&atom| is_own(&self.store, atom).is_some());
            for atom in atoms.filter_map(|atom| self.store.as_atom(atom)).collect_vec() {
                let both = [atom, self.store.opposite(atom)].map(|atom| self.store.atom(atom));
                let either = self.store.or(&both);
                statements.push(self.store.not_not(either));
            }
        }
        let store = &mut self.store;
        let is_shown = |&atom: &FormulaId| match is_own(store, atom) {
            Some(own) => subject.shown.as_ref().is_none_or(|shown| shown.contains(&own)),
            None => store.as_atom(atom).and_then(|atom| store.shown_term(atom)).is_some(),
        };
        let shown = atoms_of(store, &statements).into_iter().filter(is_shown).collect_vec();
        if is_external {
            let mut shown = shown.iter().map(|&atom| signature_of(store, atom)).unique().collect_vec();
            shown.extend(shown.is_empty().then_some(None));
            let shown = shown.into_iter().map(|shown| Statement::directive(Default::default(), Directive::Show(shown)));
            let statements = statements.into_iter().map(|statement| Statement::formula(Default::default(), statement));
            return self.solve_outside(
                Theory { statements: statements.chain(shown).collect(), ..Theory::default() },
                options,
                found,
            );
        }
        let mut seen = FxHashSet::default();
        answer_sets(store, &statements, &shown, |store, atoms| {
            let atoms = spelt(store, atoms.into_iter().filter_map(|atom| store.as_atom(atom)));
            // A shown term may read like a shown atom.
            (subject.shows_terms && !seen.insert(atoms.clone())) || found(Model { here: atoms.clone(), there: atoms })
        });
        Ok(())
    }

    fn solve_outside(
        &mut self,
        mut theory: Theory,
        options: &SolveOptions,
        found: &mut dyn FnMut(Model) -> bool,
    ) -> Result<()> {
        self.hide_unnamed(&mut theory);
        let limits = Limits { time: None, lines: usize::MAX };
        let has_cost = |(_, formula): &(_, FormulaId)| {
            matches!(self.store.action(*formula), Some((Action::Weak | Action::Minimize | Action::Maximize, _)))
        };
        let mut cost = theory.formulas().find(has_cost);
        if let Some((span, _)) = cost.take_if(|_| options.query != Query::Consistency) {
            self.warn(Fault::input("optimisation is ignored: a query is about all answer sets").at(span));
        }
        let answer_sets = if options.solver == Solver::Dlv {
            let translation = TranslateOptions { target: Target::Dlv, ..TranslateOptions::default() };
            let program =
                translate(&mut self.store, &theory, self.settings.negation, &translation, &mut self.warnings)?;
            let (text, most) =
                (program.text(&self.store, Target::Dlv), if theory.shown().is_some() { 0 } else { options.models });
            let mut answer_sets = solve_with_dlv(&mut self.store, &text, most, limits)?;
            let is_shown = |atom: &TermId| {
                program
                    .shown
                    .as_ref()
                    .is_none_or(|shown| self.store.signature(*atom).is_some_and(|own| shown.contains(&own)))
            };
            answer_sets.iter_mut().for_each(|atoms| atoms.retain(is_shown));
            answer_sets
        } else {
            let mut program = self.for_clingo(&theory, true)?;
            let enumeration = match cost {
                Some(_) => Enumeration::Optimal,
                None if theory.shown().is_none() && program.shown.is_none() => Enumeration::All,
                None => Enumeration::Projected,
            };
            let twin =
                (enumeration == Enumeration::Projected).then(|| show_twins(&mut self.store, &theory, &mut program));
            let listing = self.listing_of(&theory, program);
            let mut answer_sets = self
                .clingo
                .solve(&mut self.store, &listing.text, options.models, enumeration)
                .map_err(|failure| listing.blame(failure))?;
            let is_own = |symbol: &TermId| self.store.signature(*symbol).is_none_or(|own| Some(own.name) != twin);
            answer_sets.iter_mut().for_each(|symbols| symbols.retain(is_own));
            let has_last_step = theory.constants().iter().any(|&(name, _)| self.store.name(name) == "imax");
            if answer_sets.is_empty() && theory.is_incremental() && has_last_step {
                return Err(Fault::limit("there is no answer set within `imax` steps").help("raise `imax`"));
            }
            answer_sets
        };
        let answer_sets = answer_sets.into_iter().map(|atoms: Vec<TermId>| spelt(&self.store, atoms.into_iter()));
        answer_sets.unique().all(|atoms| found(Model { here: atoms.clone(), there: atoms }));
        Ok(())
    }
}

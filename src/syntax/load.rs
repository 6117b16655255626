//! Reads files into a theory: dialects, includes and parts.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::log::Log;
use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::builder::Parsed;
use super::declarations::{Declaration, apply};
use super::dialect::guide::{self, Guide};
use super::dialect::{f2lp, tptp};
use super::domains::Domains;
use super::parse::{Parser, parse_alone};
use super::scan::{Scanned, scan};
use super::scope::Scope;
use super::sources::{File, Sources};
use super::split::Splitter;
use super::style::{Dialect, Style};
use super::token::{Keyword, Token};
use crate::fault::{Fault, Result, Span};
use crate::logic::{
    Action, Directive, Formula, FormulaId, Item, Relation, Statement, Store, TermId, Theory, desugar_scope,
};

/// The longest chain of files that include each other.
const MAX_INCLUDES: usize = 100;

pub struct Reader<'a> {
    pub store: &'a mut Store,
    pub sources: &'a Sources,
    pub log: &'a Log<'a>,
}

/// A theory while its files are read.
#[derive(Default)]
struct Draft {
    parser: Parser,
    theory: Theory,
    declarations: Vec<Declaration>,
    /// `query(t)`, within `#volatile t.`
    volatile: Option<FormulaId>,
    incremental: bool,
    including: Vec<PathBuf>,
    included: FxHashSet<PathBuf>,
}

impl Reader<'_> {
    /// The dialect that `Auto` stands for with these files.
    pub fn detect(files: &[Arc<File>]) -> Dialect {
        let files = files.iter().map(|file| &**file).collect_vec();

        if files.iter().any(|file| file.text.starts_with("asp 1")) {
            Dialect::Aspif
        } else if f2lp::is_recognised(&files) {
            Dialect::F2lp
        } else {
            Dialect::Hither
        }
    }

    /// `minus_is_default` overrides F2LP's guess at the meaning of `-`.
    pub fn theory(&mut self, files: &[Arc<File>], dialect: Dialect, minus_is_default: Option<bool>) -> Result<Theory> {
        let texts = files.iter().map(|file| &**file).collect_vec();
        if dialect == Dialect::Tptp {
            return tptp::read(self.store, &texts);
        }
        let guessed = || f2lp::minus_is_default(&texts);
        let minus_is_default = dialect == Dialect::F2lp && minus_is_default.unwrap_or_else(guessed);
        let style = Style { minus_is_default, ..Style::of(dialect) };
        let mut draft = Draft::default();
        draft.included.extend(texts.iter().filter_map(|file| file.path.as_ref()?.canonicalize().ok()));
        for file in files {
            self.file(file, style, &mut draft)?;
            // As in clingo, each file starts in the base part.
            if dialect != Dialect::F2lp {
                self.back_to(None, &mut draft);
            }
        }
        if draft.theory.statements.last().is_some_and(|last| last.span == Span::default()) {
            draft.theory.statements.pop();
        }
        self.warn(&mut draft.parser);
        let declarations = std::mem::take(&mut draft.declarations);
        let shows = apply(self.store, &mut draft.theory, declarations, dialect == Dialect::F2lp, draft.incremental)?;
        if !shows.is_empty() {
            self.back_to(None, &mut draft);
            draft.theory.statements.extend(shows);
        }
        Ok(draft.theory)
    }

    fn warn(&mut self, parser: &mut Parser) {
        parser.warnings.extend(parser.surprises.constant_as_atom.map(|span| {
            let word = self.sources.text(span);
            Fault::input(format!("in a rule, `{word}` is an ordinary atom"))
                .at(span)
                .help(format!("write `#{word}` for the constant"))
        }));
        parser.warnings.extend(parser.surprises.minus_as_not.map(|span| {
            Fault::input(
                "F2LP reads `-` as `not` here and in like places, where the usual reading is explicit negation",
            )
            .at(span)
            .help("write `~` for strong negation; `hither f2lp -c` makes `-` strong on atoms")
        }));
        parser.warnings.drain(..).for_each(|warning| self.log.warn(warning));
    }

    fn current_part(draft: &Draft) -> Option<TermId> {
        draft.theory.statements.iter().rev().find_map(|statement| match &statement.item {
            Item::Directive(directive) if let Directive::Program(part) = **directive => Some(part),
            _ => None,
        })
    }

    fn back_to(&mut self, part: Option<TermId>, draft: &mut Draft) {
        if let Some(current) = Self::current_part(draft) {
            let part = part.unwrap_or_else(|| self.store.function("base", &[]));
            if part != current {
                draft.theory.statements.push(Statement::directive(Span::default(), Directive::Program(part)));
            }
        }
    }

    fn file(&mut self, file: &File, style: Style, draft: &mut Draft) -> Result<()> {
        let canonical = file.path.as_ref().and_then(|path| path.canonicalize().ok());
        draft.including.push(canonical.unwrap_or_default());

        scan(file, style, |batch| {
            let known = &mut draft.parser.surprises;
            known.constant_as_atom = known.constant_as_atom.or(batch.surprises.constant_as_atom);
            known.minus_as_not = known.minus_as_not.or(batch.surprises.minus_as_not);
            batch.statements.into_iter().try_for_each(|statement| {
                let (span, parsed) = match statement? {
                    (span, Scanned::Tokens(range)) => {
                        (span, draft.parser.parse(self.store, file, style.dialect, &batch.tokens[range], span)?)
                    }
                    (span, Scanned::Whole(directive)) => (span, Parsed::Directive(directive)),
                };
                self.take(file, style, span, parsed, draft)
            })
        })?;
        draft.including.pop();
        Ok(())
    }

    fn take(&mut self, file: &File, style: Style, span: Span, parsed: Parsed, draft: &mut Draft) -> Result<()> {
        match parsed {
            Parsed::Formula(formula) => self.add(span, formula, draft),
            Parsed::Formulas(formulas) => formulas.into_iter().for_each(|formula| self.add(span, formula, draft)),
            Parsed::Directive(directive) => draft.theory.statements.push(Statement::directive(span, directive)),
            Parsed::Include(name) => self.include(file, &name, style, draft).map_err(|fault| fault.at(span))?,
            Parsed::Declaration(keyword @ (Keyword::Base | Keyword::Cumulative | Keyword::Volatile), step, _) => {
                self.incremental_part(span, keyword, &step, draft);
            }
            Parsed::Declaration(keyword, terms, body) => {
                draft.declarations.push(Declaration {
                    position: draft.theory.statements.len(),
                    span,
                    keyword,
                    terms,
                    body,
                });
            }
            Parsed::Terms(_) => {}
        }
        Ok(())
    }

    fn add(&mut self, span: Span, mut formula: FormulaId, draft: &mut Draft) {
        if let Some(query) = draft.volatile {
            formula = match self.store.node(formula) {
                (Formula::Implies, &[body, head]) => self.store.rule(&[query, body], head),
                _ => self.store.implies(query, formula),
            };
        }
        draft.theory.statements.push(Statement::formula(span, formula));
    }

    fn include(&mut self, from: &File, name: &str, style: Style, draft: &mut Draft) -> Result<()> {
        let beside = from.path.as_deref().and_then(Path::parent).map(|folder| folder.join(name));
        // clingo looks in the working folder first.
        let path = beside.filter(|_| !Path::new(name).is_file()).unwrap_or_else(|| name.into());
        let unreadable = |cause: String| {
            Fault::input(format!("cannot include {name}: {cause}"))
                .help("give a path from the working folder, or from the folder of the including file")
        };
        let canonical = path.canonicalize().map_err(|error| unreadable(error.to_string()))?;
        if draft.including.contains(&canonical) {
            return Err(Fault::input(format!("this `#include` of {name} makes a cycle")).help("remove it"));
        }
        if draft.including.len() > MAX_INCLUDES {
            return Err(
                Fault::limit(format!("files include each other more than {MAX_INCLUDES} deep")).help("flatten them")
            );
        }
        if !canonical.is_file() {
            return Err(unreadable("it is not a regular file".to_owned()));
        }
        if draft.included.insert(canonical) {
            let bytes = std::fs::read(&path).map_err(|error| unreadable(error.to_string()))?;
            let (part, file) =
                (Self::current_part(draft), self.sources.add(&path.to_string_lossy(), Some(path.clone()), bytes)?);
            self.file(&file, style, draft)?;
            self.back_to(part, draft);
        }
        Ok(())
    }

    /// iClingo's parts, in the terms of clingo's incremental mode.
    fn incremental_part(&mut self, span: Span, keyword: Keyword, step: &[TermId], draft: &mut Draft) {
        let (store, statements) = (&mut *self.store, &mut draft.theory.statements);
        if keyword != Keyword::Base && !std::mem::replace(&mut draft.incremental, true) {
            let step = store.function("t", &[]);
            let (part, query, one) =
                (store.function("check", &[step]), store.function("query", &[step]), store.integer(1));
            let terms = store.tuple(&[query]);
            // iClingo first solves at step 1, and clingo at step 0.
            let too_early = [store.atom(query), store.compare(Relation::Less, step, one)];
            statements.extend([
                Statement::directive(span, Directive::Library("incmode".to_owned())),
                Statement::directive(span, Directive::Program(part)),
                Statement::formula(span, store.add(Formula::Action(Action::External, terms), &[])),
                Statement::formula(span, store.rule(&too_early, FormulaId::FALSE)),
            ]);
        }
        let name = match keyword {
            Keyword::Cumulative => "step",
            Keyword::Volatile => "check",
            _ => "base",
        };
        statements.push(Statement::directive(span, Directive::Program(store.function(name, step))));
        draft.volatile =
            (keyword == Keyword::Volatile).then(|| store.function("query", step)).map(|query| store.atom(query));
    }

    /// Reads the one statement of an option's value, whose dot may be missing.
    fn single(&mut self, file: &File, style: Style) -> Result<(Span, Parsed)> {
        let (mut splitter, mut tokens) = (Splitter::new(file, style.dialect), Vec::new());
        let span = splitter.statement(&mut tokens)?.map_or(file.span(0, 0), |(span, _)| span);
        if let Some((start, _, end)) = splitter.token()? {
            return Err(Fault::input("expected one statement only")
                .at(Span::new(start, end))
                .help("join formulas with `&`"));
        }
        if tokens.last().is_none_or(|last| last.1 != Token::Dot) {
            tokens.push((span.end, Token::Dot, span.end));
        }
        Ok((span, parse_alone(self.store, file, style, &tokens, span)?))
    }

    /// A query, as a sentence: it has the meaning that it would have as a statement, under these `#domain` atoms.
    pub fn formula(&mut self, file: &File, declared: &[TermId]) -> Result<(Span, FormulaId)> {
        match self.single(file, Style::of(Dialect::Hither))? {
            (span, Parsed::Formula(formula)) if self.store.action(formula).is_none() => {
                // A query only tests, as under `not`.
                let denied = self.store.add(Formula::Not, &[formula]);
                let mut domains = Domains::default();
                domains.declare(self.store, 0, declared)?;
                let mut scope = Scope { store: self.store, domains: &domains, position: 0, conjoins_pools: false };
                let scoped = scope.statement(denied)?;
                let (guards, denied) = self.store.uncurry(scoped);
                let open = self.store.rule(&guards, self.store.parts(denied)[0]);
                let variables = self.store.variables(open);
                Ok((span, desugar_scope(self.store, true, &variables, open).map_err(|fault| fault.at(span))?))
            }
            (span, _) => Err(Fault::input("expected a formula, found a directive")
                .at(span)
                .help("give a formula such as `p & not q`")),
        }
    }

    /// A text that is one `#const` and nothing else.
    pub fn constant(&mut self, file: &File) -> Result<Statement> {
        match self.single(file, Style::of(Dialect::Hither))? {
            (span, Parsed::Directive(constant @ Directive::Const { .. })) => Ok(Statement::directive(span, constant)),
            (span, _) => Err(Fault::input("expected the definition of a constant").at(span)),
        }
    }

    pub fn terms(&mut self, file: &File) -> Result<(Span, Vec<TermId>)> {
        let (span, parsed) = self.single(file, Style { terms_only: true, ..Style::of(Dialect::Hither) })?;
        Ok((span, if let Parsed::Terms(terms) = parsed { terms } else { Vec::new() }))
    }

    pub fn guide(&mut self, file: &File) -> Result<Guide> {
        guide::read(self.store, file, self.log)
    }
}

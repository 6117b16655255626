//! Reads files into a tree: dialects, includes and parts.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::ast::{Ast, Declaration, Entry};
use super::builder::Parsed;
use super::dialect::guide::{self, Annotated, Guide};
use super::dialect::{f2lp, lua, tptp};
use super::parse::{Parser, parse_alone};
use super::scan::{Scanned, scan};
use super::sources::{File, Revision, Sources, Standing, resolved};
use super::split::{Splitter, one_line};
use super::style::{Dialect, Style};
use super::token::Token;
use crate::fault::{Fault, Result, Span};
use crate::log::Log;
use crate::logic::{Directive, FormulaId, Store, TermId};
use crate::setting::Setting;
use crate::words::words;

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
    entries: Vec<(Span, Entry)>,
    including: Vec<PathBuf>,
    included: FxHashSet<PathBuf>,
    /// That of the named file which is being read. It holds for all that this includes, by whatever way.
    revision: Option<Arc<dyn Revision>>,
}

/// The same for all the names of one file.
fn identity(path: &Path, revision: Option<&Arc<dyn Revision>>) -> PathBuf {
    let earlier = revision.and_then(|revision| revision.place(path));
    earlier.or_else(|| path.canonicalize().ok()).unwrap_or_else(|| resolved(path, None))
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
    pub fn ast(&mut self, files: &[Arc<File>], dialect: Dialect, minus_is_default: Option<bool>) -> Result<Ast> {
        let texts = files.iter().map(|file| &**file).collect_vec();
        if dialect == Dialect::Tptp {
            return tptp::read(self.store, &texts);
        }
        let (guessed, is_guessed) = (|| f2lp::minus_is_default(&texts), minus_is_default.is_none());
        let minus_is_default = dialect == Dialect::F2lp && minus_is_default.unwrap_or_else(guessed);
        let style = Style { minus_is_default, ..Style::of(dialect) };
        let mut draft = Draft::default();
        draft
            .included
            .extend(texts.iter().filter_map(|file| Some(identity(file.path.as_deref()?, file.revision.as_ref()))));
        for file in files {
            draft.revision = file.revision.clone();
            self.file(file, style, &mut draft)?;
            // As in clingo, each file starts in the base part.
            if dialect != Dialect::F2lp {
                self.back_to(None, &mut draft);
            }
        }
        draft.entries.pop_if(|(span, _)| *span == Span::default());
        if draft.parser.surprises.constant_as_atom.is_some() {
            self.constants_as_facts(&mut draft.entries);
        }
        lua::adapt(self.store, self.sources, &mut draft.entries, self.log);
        if !is_guessed {
            draft.parser.surprises.minus_as_not = None;
        }
        self.warn(&mut draft.parser);
        Ok(Ast { entries: draft.entries, dialect })
    }

    /// Where rules have `true` or `false` as an atom, the statements `true.` and `false.` are facts.
    fn constants_as_facts(&mut self, entries: &mut [(Span, Entry)]) {
        for (span, entry) in entries {
            if let Entry::Formula(formula @ (FormulaId::TRUE | FormulaId::FALSE)) = entry
                && let text = one_line(&self.sources.text(*span))
                && let word @ ("true" | "false") = text.trim_end_matches(['.', ' '])
            {
                *formula = self.store.proposition(word);
            }
        }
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
            .help("write `~` for strong negation")
            .or(words!["make `-` strong on atoms with ", Setting::MinusIsDefault.with("false")])
        }));
        parser.warnings.drain(..).for_each(|warning| self.log.warn(warning));
    }

    fn back_to(&mut self, part: Option<TermId>, draft: &mut Draft) {
        if let Some(current) = Entry::last_part(&draft.entries) {
            let part = part.unwrap_or_else(|| self.store.function("base", &[]));
            if part != current {
                draft.entries.push((Span::default(), Entry::Directive(Box::new(Directive::Program(part)))));
            }
        }
    }

    fn file(&mut self, file: &File, style: Style, draft: &mut Draft) -> Result<()> {
        draft
            .including
            .push(file.path.as_deref().map(|path| identity(path, draft.revision.as_ref())).unwrap_or_default());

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
            Parsed::Formula(formula) => draft.entries.push((span, Entry::Formula(formula))),
            Parsed::Formulas(formulas) => {
                draft.entries.extend(formulas.into_iter().map(|formula| (span, Entry::Formula(formula))))
            }
            Parsed::Directive(directive) => draft.entries.push((span, Entry::Directive(Box::new(directive)))),
            Parsed::Include(name) => self.include(file, &name, style, draft).map_err(|fault| fault.at(span))?,
            Parsed::Declaration(keyword, terms, body) => {
                draft.entries.push((span, Entry::Declaration(Box::new(Declaration { keyword, terms, body }))))
            }
            Parsed::Terms(_) => {}
        }
        Ok(())
    }

    fn include(&mut self, from: &File, name: &str, style: Style, draft: &mut Draft) -> Result<()> {
        if from.standing == Standing::Submission {
            return Err(Fault::input("a submission may include no file").help("put all its rules into one"));
        }
        let (path, earlier) = self.locate(from, name, draft.revision.as_ref())?;
        let canonical = identity(&path, draft.revision.as_ref());
        if draft.including.contains(&canonical) && style.dialect != Dialect::Clingo {
            return Err(Fault::input(format!("this `#include` of {name} makes a cycle")).help("remove it"));
        }
        if draft.including.len() > MAX_INCLUDES {
            return Err(
                Fault::limit(format!("files include each other more than {MAX_INCLUDES} deep")).help("flatten them")
            );
        }
        if draft.included.insert(canonical) {
            let file = earlier.map_or_else(|| self.sources.read(from.standing, &path, &self.store.budget), Ok)?;
            let part = Entry::last_part(&draft.entries);
            self.file(&file, style, draft)?;
            // clingo goes on in the base part.
            self.back_to(if style.dialect == Dialect::F2lp { part } else { None }, draft);
        }
        Ok(())
    }

    /// The path of an included file, and the file itself if it is that of a revision.
    fn locate(
        &self,
        from: &File,
        name: &str,
        revision: Option<&Arc<dyn Revision>>,
    ) -> Result<(PathBuf, Option<Arc<File>>)> {
        let beside = from.path.as_deref().and_then(Path::parent).map(|folder| folder.join(name));
        let mut cause = String::new();
        // clingo looks in the working folder first.
        for path in std::iter::once(PathBuf::from(name)).chain(beside) {
            cause = match revision.filter(|revision| revision.place(&path).is_some()) {
                Some(revision) => match self.sources.read_at(from.standing, revision, &path, &self.store.budget)? {
                    Some(file) => return Ok((path, Some(file))),
                    None => format!("git has no such file in `{}`", revision.name()),
                },
                None => match path.metadata() {
                    Ok(found) if found.is_file() => return Ok((path, None)),
                    Ok(_) => "it is not a regular file".to_owned(),
                    Err(error) => error.to_string(),
                },
            };
        }
        let fault = Fault::input(format!("cannot include {name}: {cause}"));
        Err(fault.help("give a path from the working folder, or from the folder of the including file"))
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

    pub fn formula(&mut self, file: &File) -> Result<(Span, FormulaId)> {
        match self.single(file, Style::of(Dialect::Hither))? {
            (span, Parsed::Formula(formula)) if self.store.action(formula).is_none() => Ok((span, formula)),
            (span, _) => Err(Fault::input("expected a formula, found a directive")
                .at(span)
                .help("give a formula such as `p & not q`")),
        }
    }

    /// A text that is one `#const` and nothing else.
    pub fn constant(&mut self, file: &File) -> Result<(Span, Directive)> {
        match self.single(file, Style::of(Dialect::Hither))? {
            (span, Parsed::Directive(constant @ Directive::Const { .. })) => Ok((span, constant)),
            (span, _) => Err(Fault::input("expected the definition of a constant").at(span)),
        }
    }

    pub fn terms(&mut self, file: &File) -> Result<(Span, Vec<TermId>)> {
        let (span, parsed) = self.single(file, Style { terms_only: true, ..Style::of(Dialect::Hither) })?;
        Ok((span, if let Parsed::Terms(terms) = parsed { terms } else { Vec::new() }))
    }

    pub fn annotated(&mut self, file: &File, guide: &Guide) -> Result<Vec<Annotated>> {
        guide::read_annotated(self.store, file, guide, self.log)
    }

    pub fn guide(&mut self, file: &File) -> Result<Guide> {
        guide::read(self.store, file, self.log)
    }
}

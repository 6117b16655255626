//! From files to a theory: the stages before any question is asked.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::compile::unsafety;
use crate::fault::{Fault, Result, Span};
use crate::ground::{Names, read_aspif};
use crate::log::Log;
use crate::logic::Symbol;
use crate::logic::{Arithmetic, Directive, Evaluator, FormulaId, Negation, Rule, Store, TermId, formula_text};
use crate::lower::{Item, Statement, Theory, lower, query};
use crate::setting::{Mention, Setting, Spelling, as_field};
use crate::syntax::{Annotated, Ast, Dialect, Entry, File, Guide, Reader, Sources, is_specification, quotations};
use crate::words::words;

/// The most symbols that the constants may add to a theory.
const MAX_GROWTH: usize = 5_000_000;

pub struct Loader<'a> {
    pub sources: &'a Sources,
    pub log: &'a Log<'a>,
    pub dialect: Dialect,
    /// Overrides F2LP's guess at the meaning of `-`.
    pub minus_is_default: Option<bool>,
    pub negation: Negation,
    /// Definitions such as `n=3`, which take the place of `#const`.
    pub constants: &'a [String],
    pub spelling: Spelling,
}

/// A text in Hither's language that no user is to be told about.
pub fn read_silently(store: &mut Store, text: &str, negation: Negation) -> Result<Theory> {
    let (sources, log) = (&Sources::default(), &Log::silent());
    let loader = Loader {
        sources,
        log,
        dialect: Dialect::Hither,
        minus_is_default: None,
        negation,
        constants: &[],
        spelling: as_field,
    };
    loader.theory(store, &[sources.add("the program", None, text.into())?])
}

impl Loader<'_> {
    fn reader<'a>(&'a self, store: &'a mut Store) -> Reader<'a> {
        Reader { store, sources: self.sources, log: self.log }
    }

    /// The value of an option, as a text that messages can point into.
    fn option(&self, setting: Setting, value: &str) -> Result<Arc<File>> {
        self.sources.add(&(self.spelling)(&Mention { setting, value: None }), None, value.into())
    }

    pub fn theory(&self, store: &mut Store, files: &[Arc<File>]) -> Result<Theory> {
        if let Some(file) = files.iter().find(|file| self.is_specification(file)) {
            let fault = Fault::input(format!("{} is a specification, which can only be a side of `equiv`", file.name));
            return Err(fault.help(words!["if it is a program, name its language with ", Setting::Dialect]));
        }
        let ast = match if matches!(self.dialect, Dialect::Auto | Dialect::Spec) {
            Reader::detect(files)
        } else {
            self.dialect
        } {
            _ if files.is_empty() => Ast::default(),
            Dialect::Aspif => self.aspif(store, files)?,
            dialect => self.reader(store).ast(files, dialect, self.minus_is_default)?,
        };
        let mut theory = lower(store, ast, self.negation, self.log)?;
        self.define_constants(store, &mut theory)?;
        self.log.statistic("statements", theory.statements.len());
        Ok(theory)
    }

    fn aspif(&self, store: &mut Store, files: &[Arc<File>]) -> Result<Ast> {
        let [file] = files else {
            return Err(Fault::input("an aspif program cannot be joined with other files")
                .help("ground all the files together"));
        };
        let mut aspif = read_aspif(store, &file.text, file.start, Names::Shown, self.log)?;
        aspif
            .apply_externals(store)
            .into_iter()
            .try_for_each(|external| external.check(store).map_err(|fault| fault.at(external.span)))?;
        let entries = aspif.statements.into_iter().map(|(span, formula)| (span, Entry::Formula(formula)));
        Ok(Ast { entries: entries.collect(), dialect: Dialect::Aspif })
    }

    fn definition(&self, store: &mut Store, text: &str) -> Result<(Span, Directive)> {
        let file = self.option(Setting::Constants, &format!("#const {text}."))?;
        let constant = self.reader(store).constant(&file);
        constant.map_err(|fault| fault.help(words!["write it as in ", Setting::Constants.with("n=3")]))
    }

    /// Puts the values of the given constants in, so that the theory defines none of them for what it is joined with.
    pub fn put_in_given_constants(&self, store: &mut Store, theory: &mut Theory) -> Result<()> {
        let mut given = Vec::new();
        for text in self.constants {
            if let (_, Directive::Const { name, value, .. }) = self.definition(store, text)? {
                given.push((name, value));
            }
        }
        let evaluator = Evaluator::new(store, &given)?;
        theory.put_in(store, &evaluator);
        theory.statements.retain_mut(|statement| {
            let Item::Directive(directive) = &mut statement.item else { return true };
            let Directive::Const { name, value, .. } = &mut **directive else { return true };
            *value = evaluator.term(store, *value);
            given.iter().all(|given| given.0 != *name)
        });
        Ok(())
    }

    fn define_constants(&self, store: &mut Store, theory: &mut Theory) -> Result<()> {
        let name_of = |statement: &Statement| match &statement.item {
            Item::Directive(directive) if let Directive::Const { name, .. } = **directive => Some(name),
            _ => None,
        };
        for definition in self.constants {
            let (span, constant) = self.definition(store, definition)?;
            let statement = Statement::directive(span, constant);
            theory.statements.retain(|earlier| name_of(earlier) != name_of(&statement));
            theory.statements.insert(0, statement);
        }
        let evaluator = Evaluator::new(store, &theory.constants()).map_err(|fault| {
            let is_named = |line: &Directive| matches!(*line, Directive::Const { name, .. } if fault.0.focus.as_deref() == Some(store.name(name)));
            theory.directives().filter(|(_, line)| is_named(line)).fold(fault.clone(), |fault, (span, _)| fault.at(span))
        })?;
        let mut room = MAX_GROWTH;
        for (span, statement) in theory.formulas() {
            room = room.checked_sub(evaluator.growth(store, statement)).ok_or_else(|| {
                let fault =
                    Fault::limit(format!("up to here, putting the constants in adds more than {MAX_GROWTH} symbols"));
                fault.at(span).help("state each large value once, as a fact")
            })?;
        }
        theory.put_in_undefined(store, &evaluator);
        Ok(())
    }

    /// What clingo would refuse in the statements that are spelt as its own, though Hither gives them a meaning.
    pub fn refusals(&self, store: &mut Store, theory: &Theory) -> Result<Vec<Fault>> {
        let (mut refusals, mut defined) = (Vec::new(), FxHashSet::default());
        // F2LP's files are for an older grounder.
        if theory.arithmetic == Arithmetic::Unguarded {
            return Ok(refusals);
        }
        for (span, line) in theory.directives() {
            if let Directive::Const { name, overrides, .. } = *line
                && !defined.insert((name, overrides))
            {
                let message = format!("clingo would refuse this second definition of `{}`", store.name(name));
                refusals.push(Fault::input(message).at(span).help("keep one of the two"));
            }
        }
        let evaluator = Evaluator::new(store, &theory.constants())?;
        for (span, statement) in theory.formulas() {
            let Some(cause) = unsafety(store, &evaluator, statement) else { continue };
            let text = self.sources.text(span);
            if text.contains(":-") || !["<-", "->", "←", "→"].iter().any(|arrow| text.contains(arrow)) {
                let message = words!["clingo would refuse this rule as unsafe: ", cause.message()];
                refusals.push(Fault::input(message).at(span).help("give each variable a range, or write it with `<-`"));
            }
        }
        Ok(refusals)
    }

    /// The theory of files that have been read before, without a second round of warnings; and whether clingo can take them
    /// as they are.
    pub fn again(&self, store: &mut Store, files: &[Arc<File>]) -> Result<(Theory, bool)> {
        let log = &Log::silent();
        let theory = Loader { log, ..*self }.theory(store, files)?;
        let may_be_plain = matches!(self.dialect, Dialect::Auto | Dialect::Spec | Dialect::Hither | Dialect::Clingo)
            && Reader::detect(files) == Dialect::Hither
            && theory.formulas().all(|(_, statement)| Rule::of(store, statement).is_some())
            && self.refusals(store, &theory)?.is_empty();
        if !may_be_plain {
            return Ok((theory, false));
        }
        // clingo takes `false.` for a fact, and `a <- b.` for a comparison.
        let plain = Loader { log, dialect: Dialect::Clingo, ..*self }.theory(store, files);
        let texts =
            |theory: &Theory| theory.formulas().map(|(_, rule)| formula_text(store, rule, usize::MAX)).collect_vec();
        let is_plain = plain.is_ok_and(|plain| texts(&plain) == texts(&theory));
        Ok((theory, is_plain))
    }

    /// The place and the text of each statement but the directives. Several that come from one text have it once.
    pub fn quotations(&self, theory: &Theory) -> Vec<Option<String>> {
        let mut spans = theory
            .statements
            .iter()
            .map(|statement| matches!(statement.item, Item::Sentence(_)).then_some(statement.span))
            .collect_vec();
        for later in (1..spans.len()).rev() {
            spans[later] = spans[later].filter(|&span| spans[later - 1] != Some(span));
        }
        quotations(self.sources, &spans)
    }

    /// A formula that is asked of the theory's answer sets.
    pub fn query(&self, store: &mut Store, text: &str, theory: &Theory) -> Result<(Span, FormulaId)> {
        let (span, written) = self.reader(store).formula(&*self.sources.add("the query", None, text.into())?)?;
        Ok((span, query(store, theory, span, written)?))
    }

    /// The items of the lists that an option gives.
    pub fn terms(&self, store: &mut Store, option: Setting, lists: &[String]) -> Result<Vec<(Span, TermId)>> {
        let lists = lists.iter().map(|list| self.reader(store).terms(&*self.option(option, list)?));
        lists.map_ok(|(span, terms)| terms.into_iter().map(move |term| (span, term))).flatten_ok().collect()
    }

    /// The constants that an option names.
    pub fn names(&self, store: &mut Store, option: Setting, lists: &[String]) -> Result<Vec<Symbol>> {
        let terms = self.terms(store, option, lists)?.into_iter();
        let no_name = |span| Fault::input("expected the name of a constant").at(span).help("give one such as `n`");
        terms
            .map(|(span, term)| {
                store.as_constant(term).filter(|&name| name != Symbol::EMPTY).ok_or_else(|| no_name(span))
            })
            .collect()
    }

    pub fn is_specification(&self, file: &File) -> bool {
        match self.dialect {
            Dialect::Auto | Dialect::Spec if file.name.to_ascii_lowercase().ends_with(".spec") => true,
            dialect => dialect == Dialect::Spec && is_specification(file),
        }
    }

    /// The lines of a specification or of a proof outline.
    pub fn annotated(&self, store: &mut Store, file: &File, guide: &Guide) -> Result<Vec<Annotated>> {
        self.reader(store).annotated(file, guide)
    }

    pub fn guide(&self, store: &mut Store, file: &File) -> Result<Guide> {
        self.reader(store).guide(file)
    }
}

#[cfg(test)]
pub mod for_tests {
    use super::*;

    /// The core of the last statement.
    pub fn last_core(text: &str) -> String {
        let store = &mut Store::default();
        let core = theory(store, text).sentences().last().unwrap().1.core().unwrap();
        crate::logic::formula_text(store, core.formula(), usize::MAX)
    }

    pub fn theory(store: &mut Store, text: &str) -> Theory {
        read_silently(store, text, Negation::X5).unwrap()
    }
}

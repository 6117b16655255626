//! The state of one question, and the reading of its input.

use itertools::Itertools;

use super::{Error, Event, Hither, Input, Origin};
use crate::backend::Clingo;
use crate::fault::{Fault, Result, Span};
use crate::ground::{Names, read_aspif};
use crate::logic::{Directive, Evaluator, FormulaId, Item, Statement, Store, Theory};

use crate::syntax::{Dialect, FileId, Reader, Sources};

/// After this many warnings the rest are only counted.
const WARNINGS: usize = 20;

pub struct Session<'a> {
    pub settings: &'a Hither,
    pub store: Store,
    pub sources: Sources,
    pub clingo: Clingo,
    pub warnings: Vec<Fault>,
    /// How many of them have been reported.
    reported: usize,
}

impl Hither {
    pub(super) fn tell(&self, event: Event) {
        self.observer.iter().for_each(|observer| observer(event.clone()));
    }

    pub(super) fn session<T>(&self, work: impl FnOnce(&mut Session) -> Result<T>) -> std::result::Result<T, Error> {
        let mut session = Session {
            settings: self,
            store: Store::default(),
            sources: Sources::default(),
            clingo: Clingo::new(self.allow_scripts),
            warnings: Vec::new(),
            reported: 0,
        };
        let result = work(&mut session);
        session.flush();
        if let Some(more @ 1..) = session.warnings.len().checked_sub(WARNINGS) {
            session.tell(Event::Warning(Error::new(
                &session.sources,
                &Fault::input(format!("and {more} more warnings")),
                false,
            )));
        }
        session.flush();
        result.map_err(|fault| Error::new(&session.sources, &fault, true))
    }
}

impl Session<'_> {
    pub fn tell(&self, event: Event) {
        self.settings.tell(event);
    }

    fn flush(&mut self) {
        self.clingo.warnings().into_iter().for_each(|warning| self.warn(warning));
        for warning in self.warnings.iter().take(WARNINGS).skip(self.reported) {
            self.tell(Event::Warning(Error::new(&self.sources, warning, false)));
        }
        self.reported = self.warnings.len();
    }

    pub fn progress(&mut self, activity: impl Into<String>) {
        self.flush();
        self.tell(Event::Progress(activity.into()));
    }

    /// Warns, unless the same has been said.
    pub fn warn(&mut self, warning: Fault) {
        if !self.warnings.iter().any(|earlier| earlier.0.message == warning.0.message) {
            self.warnings.push(warning);
        }
    }

    pub fn reader(&mut self) -> Reader<'_> {
        Reader { store: &mut self.store, sources: &mut self.sources, warnings: &mut self.warnings }
    }

    pub fn open(&mut self, input: &Input) -> Result<FileId> {
        match &input.0 {
            Origin::Bytes { name, bytes } => self.sources.add(name, None, bytes.clone()),
            Origin::File(path) => self.sources.read(path),
        }
    }

    /// The value of an option, as a text that messages can point into.
    pub fn option(&mut self, name: &str, value: &str) -> Result<FileId> {
        self.sources.add(name, None, value.into())
    }

    pub fn query(&mut self, text: &str, theory: &Theory) -> Result<(Span, FormulaId)> {
        let file = self.option("the query", text)?;
        self.reader().formula(file, &theory.domains)
    }

    pub fn read(&mut self, inputs: &[Input]) -> Result<Theory> {
        self.progress("reading");
        let files: Vec<_> = inputs.iter().map(|input| self.open(input)).try_collect()?;
        let (dialect, minus_is_default) = (self.settings.dialect, self.settings.minus_is_default);
        let mut theory = match if dialect == Dialect::Auto { self.reader().detect(&files) } else { dialect } {
            Dialect::Aspif => self.aspif(&files)?,
            dialect => self.reader().theory(&files, dialect, minus_is_default)?,
        };
        self.define_constants(&mut theory)?;
        if let Err(fault) = Evaluator::new(&mut self.store, &theory.constants()) {
            let is_named = |line: &Directive| matches!(*line, Directive::Const { name, .. } if fault.0.focus.as_deref() == Some(self.store.name(name)));
            return Err(theory
                .directives()
                .filter(|(_, line)| is_named(line))
                .fold(fault.clone(), |fault, (span, _)| fault.at(span)));
        }
        self.tell(Event::Statistic("statements", theory.statements.len()));
        Ok(theory)
    }

    fn aspif(&mut self, files: &[FileId]) -> Result<Theory> {
        let &[file] = files else {
            return Err(Fault::input("an aspif program cannot be joined with other files")
                .help("ground all the files together"));
        };
        let file = self.sources.file(file);
        let store = &mut self.store;
        let mut aspif = read_aspif(store, &file.text, file.start, Names::Shown, &mut self.warnings)?;
        aspif.apply_externals(store);
        Ok(Theory {
            statements: aspif.statements.into_iter().map(|(span, formula)| Statement::formula(span, formula)).collect(),
            ..Theory::default()
        })
    }

    /// Hides the atoms that an aspif program left without a name.
    pub fn hide_unnamed(&mut self, theory: &mut Theory) {
        if self.store.has_unnamed() && theory.shown().is_none() {
            let predicates = theory.formulas().flat_map(|(_, formula)| self.store.predicates(formula, true)).unique();
            let named = predicates.filter(|signature| !self.store.is_internal(signature.name)).map(Some).collect_vec();
            let lines = if named.is_empty() { vec![None] } else { named };
            theory
                .statements
                .extend(lines.into_iter().map(|shown| Statement::directive(Span::default(), Directive::Show(shown))));
        }
    }

    /// Puts the definitions from the command line in the place of the theory's own.
    pub fn define_constants(&mut self, theory: &mut Theory) -> Result<()> {
        let name_of = |statement: &Statement| match &statement.item {
            Item::Directive(directive) if let Directive::Const { name, .. } = **directive => Some(name),
            _ => None,
        };
        for definition in &self.settings.constants {
            let file = self.option("-c", &format!("#const {definition}."))?;
            let statement = self.reader().constant(file).map_err(|fault| fault.help("write it as in `-c n=3`"))?;
            theory.statements.retain(|earlier| name_of(earlier) != name_of(&statement));
            theory.statements.insert(0, statement);
        }
        Ok(())
    }
}

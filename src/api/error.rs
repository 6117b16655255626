//! Errors and events, in words.

use std::fmt;

use annotate_snippets::Renderer;
use itertools::Itertools;

use crate::fault::{ErrorKind, Fault};
use crate::setting::{Choices, Mention, Spelling, as_field};
use crate::syntax::{Severity, Sources};

/// An error or a warning. It displays in the manner of rustc, with its place and its remedy.
#[derive(Clone, Debug)]
pub struct Error(Box<Worded>);

#[derive(Clone, Debug)]
struct Worded {
    kind: ErrorKind,
    message: String,
    help: Option<String>,
    options: Vec<Mention>,
    place: Option<(String, usize, usize)>,
    plain: String,
    coloured: String,
}

/// What puts the faults of one question into words.
pub(super) struct Wording<'a> {
    pub sources: &'a Sources,
    pub spelling: Spelling,
    pub choices: &'a Choices,
}

impl Wording<'_> {
    pub fn of(&self, fault: &Fault, severity: Severity) -> Error {
        let remedies = fault.0.remedies.iter().filter(|remedy| remedy.can_be_followed(self.choices)).collect_vec();
        let texts = remedies.iter().map(|remedy| remedy.spelt(self.spelling)).collect_vec();
        let separator = if texts.iter().any(|text| text.contains(", ")) { "; or " } else { ", or " };
        let (message, help) =
            (fault.0.message.spelt(self.spelling), (!texts.is_empty()).then(|| texts.join(separator)));
        let [plain, coloured] = [Renderer::plain(), Renderer::styled()]
            .map(|renderer| self.sources.render(fault, &message, help.as_deref(), severity, renderer));
        let options = remedies.into_iter().flat_map(|remedy| remedy.mentions()).unique().cloned().collect();
        let place = self.sources.place(fault);
        Error(Box::new(Worded { kind: fault.kind(), message, help, options, place, plain, coloured }))
    }
}

impl Error {
    /// An error of a front end's own, which is to look like the library's.
    pub fn new(kind: ErrorKind, message: &str, help: &str) -> Error {
        let wording = Wording { sources: &Sources::default(), spelling: as_field, choices: &Choices::default() };
        wording.of(&Fault::new(kind, message).help(help), Severity::Error)
    }

    /// Why there is no result.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The cause alone.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// What could be done about it, if anything is known.
    pub fn help(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    /// The options that the help speaks of. The question has each of them.
    pub fn options(&self) -> &[Mention] {
        &self.0.options
    }

    /// The file, line and column, counted from 1.
    pub fn place(&self) -> Option<(&str, usize, usize)> {
        self.0.place.as_ref().map(|(file, line, column)| (&**file, *line, *column))
    }

    /// The whole text, with colours for a terminal.
    pub fn coloured(&self) -> &str {
        &self.0.coloured
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.0.plain)
    }
}

impl std::error::Error for Error {}

/// Something that happened while a question was worked on.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Event {
    /// The input may not mean what its author thinks.
    Warning(Error),
    /// What is being done now.
    Progress(String),
    /// The name of a count, and the count.
    Statistic(&'static str, usize),
    /// The time was up a tenth of a second ago, and the question is still busy, as with freeing memory. This is the error that
    /// it is to end with, so a process that has no other work need not wait.
    Overdue(Error),
}

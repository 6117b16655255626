//! Errors and events, in words.

use std::fmt;

use annotate_snippets::Renderer;

use crate::fault::{ErrorKind, Fault};
use crate::syntax::{Severity, Sources};

/// An error or a warning. It displays in the manner of rustc, with its place and its remedy.
#[derive(Clone, Debug)]
pub struct Error(Box<Words>);

#[derive(Clone, Debug)]
struct Words {
    kind: ErrorKind,
    message: String,
    place: Option<(String, usize, usize)>,
    plain: String,
    coloured: String,
}

impl Error {
    pub(super) fn new(sources: &Sources, fault: &Fault, severity: Severity) -> Error {
        Error(Box::new(Words {
            kind: fault.kind(),
            message: fault.0.message.clone(),
            place: sources.place(fault),
            plain: sources.render(fault, severity, Renderer::plain()),
            coloured: sources.render(fault, severity, Renderer::styled()),
        }))
    }

    /// Why there is no result.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The cause alone.
    pub fn message(&self) -> &str {
        &self.0.message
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
}

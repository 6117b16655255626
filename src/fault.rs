//! What went wrong and where, before it is put into words for the user.

use crate::budget::OutOfSteps;
use crate::setting::Setting;
use crate::words::Words;

/// A stretch of the input. Offsets run on from one file to the next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(start: u32, end: u32) -> Span {
        Span { start, end }
    }
}

/// Why a command gave no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input or the options are at fault.
    Input,
    /// A limit on size or time was reached. The question is undecided.
    Limit,
    /// An external solver is missing or failed.
    Solver,
    /// Hither's own check refuted one of its results, which is therefore withheld.
    Unverified,
}

/// An error or a warning. Boxed, so that results stay small in deep recursion.
#[derive(Clone, Debug)]
pub struct Fault(pub Box<Details>);

#[derive(Clone, Debug)]
pub struct Details {
    pub kind: ErrorKind,
    pub message: Words,
    pub span: Option<Span>,
    /// A token to mark within the span, in place of the whole span.
    pub focus: Option<String>,
    /// Things that the user could do, each of which may be enough.
    pub remedies: Vec<Words>,
    /// Whether it is the steps of a budget that have run out.
    pub is_out_of_steps: bool,
}

pub type Result<T> = std::result::Result<T, Fault>;

impl Fault {
    pub fn new(kind: ErrorKind, message: impl Into<Words>) -> Fault {
        let message = message.into();
        Fault(Box::new(Details {
            kind,
            message,
            span: None,
            focus: None,
            remedies: Vec::new(),
            is_out_of_steps: false,
        }))
    }

    pub fn input(message: impl Into<Words>) -> Fault {
        Fault::new(ErrorKind::Input, message)
    }

    pub fn limit(message: impl Into<Words>) -> Fault {
        Fault::new(ErrorKind::Limit, message)
    }

    /// Gives the fault a place, unless it has one.
    pub fn at(mut self, span: Span) -> Fault {
        self.0.span.get_or_insert(span);
        self
    }

    pub fn at_any(self, span: Option<Span>) -> Fault {
        span.into_iter().fold(self, Fault::at)
    }

    pub fn without_place(mut self) -> Fault {
        self.0.span = None;
        self
    }

    pub fn focus(mut self, token: impl Into<String>) -> Fault {
        self.0.focus = Some(token.into());
        self
    }

    /// With this as its only remedy.
    pub fn help(mut self, remedy: impl Into<Words>) -> Fault {
        self.0.remedies = vec![remedy.into()];
        self
    }

    /// With one more remedy.
    pub fn or(mut self, remedy: impl Into<Words>) -> Fault {
        self.0.remedies.push(remedy.into());
        self
    }

    /// With a remedy that is better than those that it has.
    pub fn rather(mut self, remedy: impl Into<Words>) -> Fault {
        self.0.remedies.insert(0, remedy.into());
        self
    }

    /// Whether some remedy is about this option.
    pub fn advises(&self, setting: Setting) -> bool {
        self.0.remedies.iter().flat_map(Words::mentions).any(|mention| mention.setting == setting)
    }

    pub fn without_advice_on(mut self, setting: Setting) -> Fault {
        self.0.remedies.retain(|remedy| remedy.mentions().all(|mention| mention.setting != setting));
        self
    }

    /// With more words at the end of its message.
    pub fn and(mut self, more: impl Into<Words>) -> Fault {
        self.0.message = std::mem::take(&mut self.0.message).and(more);
        self
    }

    pub fn message(&self) -> Words {
        self.0.message.clone()
    }

    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }
}

impl From<OutOfSteps> for Fault {
    fn from(_: OutOfSteps) -> Fault {
        let mut fault = Fault::limit("the search takes too many steps");
        fault.0.is_out_of_steps = true;
        fault
    }
}

/// The remedy for a result that fails its own check.
pub const REPORT_IT: &str = "this is a fault in Hither; please report it with the input";

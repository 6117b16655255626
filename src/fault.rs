//! What went wrong and where, before it is put into words for the user.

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
    pub message: String,
    pub span: Option<Span>,
    /// A token to mark within the span, in place of the whole span.
    pub focus: Option<String>,
    pub help: Option<String>,
}

pub type Result<T> = std::result::Result<T, Fault>;

impl Fault {
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Fault {
        Fault(Box::new(Details { kind, message: message.into(), span: None, focus: None, help: None }))
    }

    pub fn input(message: impl Into<String>) -> Fault {
        Fault::new(ErrorKind::Input, message)
    }

    pub fn limit(message: impl Into<String>) -> Fault {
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

    pub fn help(mut self, remedy: impl Into<String>) -> Fault {
        self.0.help = Some(remedy.into());
        self
    }

    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }
}

//! How a command ends.

use hither::ErrorKind;

/// The exit statuses.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Status {
    Yes = 0,
    No = 1,
    Bad = 2,
    Undecided = 3,
}

impl From<bool> for Status {
    fn from(holds: bool) -> Status {
        if holds { Status::Yes } else { Status::No }
    }
}

/// Why a command ended without a result.
pub enum Stop {
    Library(hither::Error),
    /// The cause and the remedy.
    Own(String, &'static str),
}

impl From<hither::Error> for Stop {
    fn from(error: hither::Error) -> Stop {
        Stop::Library(error)
    }
}

impl Stop {
    /// A program that fails its check is a "no" if the command `translates`; a verdict that fails its check is no verdict.
    pub fn status(&self, translates: bool) -> Status {
        let Stop::Library(error) = self else { return Status::Bad };
        match error.kind() {
            ErrorKind::Unverified if translates => Status::No,
            ErrorKind::Limit | ErrorKind::Unverified => Status::Undecided,
            _ => Status::Bad,
        }
    }
}

/// An error without a place, laid out as the library's are.
pub fn complaint(label: &str, cause: &str, remedy: &str) -> String {
    format!("{label}: {cause}\n  |\n  = help: {remedy}")
}

//! How a command ends.

use hither::{Error, ErrorKind};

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

impl Status {
    /// A program that fails its check is a "no" if the command `translates`; a verdict that fails its check is no verdict.
    pub fn of(error: &Error, translates: bool) -> Status {
        match error.kind() {
            ErrorKind::Unverified if translates => Status::No,
            ErrorKind::Limit | ErrorKind::Unverified => Status::Undecided,
            _ => Status::Bad,
        }
    }
}

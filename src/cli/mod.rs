//! The command line, which uses only the library's public face.

mod arguments;
mod commands;
mod console;
mod output;
mod reports;

use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;

use clap::Parser;
use hither::ErrorKind;

use arguments::{Arguments, Command};
use console::Console;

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

pub fn main() -> ExitCode {
    let mut words: Vec<OsString> = std::env::args_os().collect();
    if words.first().is_some_and(|name| Path::new(name).file_stem().is_some_and(|stem| stem == "f2lp")) {
        words.insert(1, "f2lp".into());
    }
    let Arguments { command, common } = Arguments::parse_from(words);
    let json = match &command {
        Command::Check { json, .. }
        | Command::Equiv { json, .. }
        | Command::Solve { json, .. }
        | Command::Prove { json, .. } => json.json,
        _ => false,
    };
    let translates = matches!(command, Command::Translate { .. } | Command::F2lp { .. });
    let console = Console::start(&common, json);
    let status = commands::run(command, &common, &console).unwrap_or_else(|stop| {
        console.conclude();
        match stop {
            Stop::Own(cause, remedy) => {
                console.error(&cause, remedy);
                Status::Bad
            }
            Stop::Library(error) => {
                console.diagnostic(&error);
                match error.kind() {
                    ErrorKind::Unverified if translates => Status::No,
                    ErrorKind::Limit | ErrorKind::Unverified => console.undecided(error.message()),
                    _ => Status::Bad,
                }
            }
        }
    });
    console.finish();
    ExitCode::from(status as u8)
}

//! The command line, which uses only the library's public face. The Python package is built on it too.

pub mod arguments;
pub mod commands;
mod console;
mod output;
mod reports;
mod status;

use std::ffi::OsString;
use std::path::Path;

use clap::Parser;
use hither::Hither;

use arguments::{Arguments, Command};
use commands::Report;
use console::Console;
pub use status::{Status, Stop, complaint};

impl Command {
    pub fn translates(&self) -> bool {
        matches!(self, Command::Translate { .. } | Command::F2lp { .. })
    }
}

fn deliver(console: &Console, Report { text, answer, out, translation }: Report) -> Result<Status, Stop> {
    console.conclude();
    let status = answer.as_ref().map_or(Status::Yes, |answer| answer.0.into());
    let json = answer.filter(|_| console.json).map(|answer| format!("{}\n", console.with_warnings(answer.1)));
    output::write(out.as_deref(), &json.unwrap_or(text))?;
    translation
        .and_then(|own| own.verification)
        .iter()
        .for_each(|verification| console.note(&verification.to_string()));
    Ok(status)
}

/// Runs a command line, whose first word is the executable. The flags change the settings in `hither`.
pub fn main(mut words: Vec<OsString>, mut hither: Hither) -> Status {
    if words.first().is_some_and(|name| Path::new(name).file_stem().is_some_and(|stem| stem == "f2lp")) {
        words.insert(1, "f2lp".into());
    }
    let arguments = Arguments::parse_from(words);
    let json = match &arguments.command {
        Command::Check { json, .. }
        | Command::Equiv { json, .. }
        | Command::Solve { json, .. }
        | Command::Prove { json, .. } => json.json,
        _ => false,
    };
    let translates = arguments.command.translates();
    let mut console = Console::start(&arguments.common, json);
    let observer = console.clone();
    hither.observe(move |event| observer.observe(event));
    let report = commands::run(arguments, hither, &mut console);
    let status = report.and_then(|report| deliver(&console, report)).unwrap_or_else(|stop| {
        console.conclude();
        match &stop {
            Stop::Own(cause, remedy) => console.error(cause, remedy),
            Stop::Library(error) => console.diagnostic(error),
        }
        match (stop.status(translates), stop) {
            (Status::Undecided, Stop::Library(error)) => console.undecided(error.message(), error.kind()),
            (status, _) => status,
        }
    });
    console.finish();
    status
}

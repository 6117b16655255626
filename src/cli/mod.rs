//! The command line, which uses only the library's public face.

mod arguments;
mod commands;
mod console;
mod output;
mod spelling;
mod status;

use std::ffi::OsString;
use std::path::Path;

use clap::Parser;
use hither::{Error, Hither};

use arguments::{Arguments, Command};
use commands::Report;
use console::Console;
use status::Status;

fn deliver(console: &Console, Report { text, answer, out, verification }: Report) -> Result<Status, Error> {
    console.conclude();
    let status = answer.as_ref().map_or(Status::Yes, |answer| answer.0.into());
    let json = answer.filter(|_| console.json).map(|answer| format!("{}\n", console.with_warnings(answer.1)));
    output::write(out.as_deref(), &json.unwrap_or(text))?;
    verification.iter().for_each(|verification| console.note(&verification.to_string()));
    Ok(status)
}

/// Runs a command line, whose first word is the executable. The flags change the settings in `hither`.
pub fn main(mut words: Vec<OsString>, mut hither: Hither) -> Status {
    if words.first().is_some_and(|name| Path::new(name).file_stem().is_some_and(|stem| stem == "f2lp")) {
        words.insert(1, "f2lp".into());
    }
    hither.command = spelling::command(words.get(1..).unwrap_or_default());
    let arguments = Arguments::parse_from(words);
    let json = match &arguments.command {
        Command::Check { json, .. }
        | Command::Equiv { json, .. }
        | Command::Solve { json, .. }
        | Command::Prove { json, .. } => json.json,
        _ => false,
    };
    let translates = matches!(arguments.command, Command::Translate { .. } | Command::F2lp { .. });
    let console = Console::start(&arguments.common, json);
    let observer = console.clone();
    hither.spelling = spelling::as_flag;
    hither.observe(move |event| observer.observe(event));
    let report = commands::run(arguments, hither, &console);
    let status =
        report.and_then(|report| deliver(&console, report)).unwrap_or_else(|error| console.fail(&error, translates));
    console.finish();
    status
}

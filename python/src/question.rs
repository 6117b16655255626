//! One command whose input and output are in memory.

use std::collections::HashMap;
use std::ffi::OsString;
use std::path::Path;
use std::sync::mpsc::channel;
use std::time::Duration;

use clap::Parser;
use hither::{Cancellation, Event, Hither, Input, Verification};
use serde_json::{Value, json};

use crate::cli::arguments::Arguments;
use crate::cli::commands::{self, Front, Report};
use crate::cli::{Status, Stop, complaint};

pub struct Texts {
    inputs: HashMap<String, Vec<u8>>,
    takes_scripts: bool,
    printed: String,
}

impl Texts {
    pub fn new(inputs: HashMap<String, Vec<u8>>, takes_scripts: bool) -> Texts {
        Texts { inputs, takes_scripts, printed: String::new() }
    }

    fn get(&self, path: &Path) -> Option<(&String, &Vec<u8>)> {
        self.inputs.get_key_value(path.to_str()?)
    }
}

impl Front for Texts {
    fn input(&mut self, path: &Path) -> Result<Input, Stop> {
        Ok(self.get(path).map_or_else(|| Input::file(path), |(name, text)| Input::text(name, text)))
    }

    fn is_file(&self, path: &Path) -> bool {
        self.get(path).is_none()
    }

    fn print(&mut self, text: &str) -> Result<bool, Stop> {
        self.printed += text;
        Ok(true)
    }

    fn keeps_models(&self) -> bool {
        true
    }

    fn takes_scripts(&self) -> bool {
        self.takes_scripts
    }
}

/// The outcome for a fault without a place. Its `kind` is `error` or `undecided`.
pub fn stopped(kind: &str, cause: &str, remedy: &str) -> Value {
    json!({kind: {"message": cause, "text": complaint("error", cause, remedy)}})
}

fn diagnostic(error: &hither::Error) -> Value {
    json!({"message": error.message(), "text": error.to_string(), "place": error.place()})
}

fn verified(report: &Verification) -> Value {
    let Verification { proved, sampled, unchecked, given, .. } = report;
    json!({"proved": proved, "sampled": sampled, "unchecked": unchecked, "given": given, "text": report.to_string()})
}

pub struct Question {
    arguments: Arguments,
    hither: Hither,
    texts: Texts,
}

impl Question {
    /// The error is the outcome for words that are no command.
    pub fn new(words: Vec<OsString>, hither: Hither, texts: Texts) -> Result<Question, Value> {
        let arguments = Arguments::try_parse_from(words).map_err(|error| {
            let text = error.to_string();
            json!({"usage": text.split("\n\n").next().unwrap_or_default().trim_start_matches("error: ")})
        })?;
        Ok(Question { arguments, hither, texts })
    }

    pub fn cancellation(&self) -> Cancellation {
        self.hither.cancellation.clone()
    }

    pub fn timeout(&self) -> Option<Duration> {
        self.arguments.common.timeout
    }

    pub fn answer(self) -> Value {
        let (Question { arguments, mut hither, mut texts }, (sender, warnings)) = (self, channel());
        hither.observe(move |event| {
            if let Event::Warning(warning) = event {
                _ = sender.send(diagnostic(&warning));
            }
        });
        let translates = arguments.command.translates();
        let mut outcome = match commands::run(arguments, hither, &mut texts) {
            Ok(Report { text, answer, translation, .. }) => json!({
                "text": texts.printed + &text,
                "answer": answer.map(|answer| answer.1),
                "verification": translation.as_ref().and_then(|own| own.verification.as_ref()).map(verified),
                "new_predicates": translation.map(|own| own.new_predicates),
            }),
            Err(Stop::Own(cause, remedy)) => stopped("error", &cause, remedy),
            Err(ref stop @ Stop::Library(ref error)) => match stop.status(translates) {
                Status::Undecided => json!({"undecided": diagnostic(error)}),
                _ => json!({"error": diagnostic(error)}),
            },
        };
        outcome["warnings"] = warnings.try_iter().collect();
        outcome
    }
}

//! The standard streams: models as they are found, errors, warnings, progress and statistics.

use std::io::{IsTerminal, Write};

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use hither::{Error, ErrorKind, Event};
use indicatif::{ProgressBar, ProgressDrawTarget};

use super::arguments::Common;
use super::output;
use super::status::Status;

/// Progress is shown once a command has taken this long.
const PATIENCE: Duration = Duration::from_secs(1);

#[derive(Default)]
struct State {
    activity: String,

    is_concluded: bool,
}

#[derive(Clone)]
pub struct Console {
    state: Arc<Mutex<State>>,
    warnings: Arc<Mutex<Vec<String>>>,
    spinner: ProgressBar,
    started: Instant,
    is_terminal: bool,
    colour: bool,
    stats: bool,
    pub json: bool,
}

impl Console {
    pub fn start(common: &Common, json: bool) -> Console {
        let is_terminal = std::io::stderr().is_terminal();
        let colour = is_terminal && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
        let spinner = ProgressBar::with_draw_target(None, ProgressDrawTarget::hidden())
            .with_style(indicatif::ProgressStyle::default_spinner());
        let console = Console {
            state: Arc::default(),
            warnings: Arc::default(),
            spinner,
            started: Instant::now(),
            is_terminal,
            colour,
            stats: common.stats,
            json,
        };
        if is_terminal {
            let console = console.clone();
            _ = std::thread::Builder::new().spawn(move || console.spin());
        }
        console
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn spin(&self) {
        std::thread::sleep(PATIENCE);
        self.spinner.set_draw_target(ProgressDrawTarget::stderr());
        loop {
            match &*self.state() {
                State { is_concluded: true, .. } => return,
                // Until there is an activity, someone may be typing the input.
                State { activity, .. } if activity.is_empty() => {}
                State { activity, .. } => {
                    self.spinner.set_message(format!("{activity} ({} s)", self.started.elapsed().as_secs()));
                    self.spinner.tick();
                }
            }
            std::thread::sleep(Duration::from_millis(100));
        }
    }

    /// Stops the progress display. From now on it is too late to give up.
    pub fn conclude(&self) {
        self.state().is_concluded = true;
        self.spinner.finish_and_clear();
    }

    /// Runs `write` while no progress is on the screen.
    fn aside<T>(&self, write: impl FnOnce() -> T) -> T {
        if self.is_terminal { self.spinner.suspend(write) } else { write() }
    }

    /// Prints a part of the text, unless JSON is wanted. Returns whether anyone is still reading.
    pub fn print(&self, text: &str) -> Result<bool, Error> {
        if self.json { Ok(true) } else { self.aside(|| output::print(text)) }
    }

    pub fn note(&self, text: &str) {
        _ = self.aside(|| writeln!(std::io::stderr(), "{text}"));
    }

    fn diagnostic(&self, error: &Error) {
        self.note(&if self.colour { error.coloured().to_owned() } else { error.to_string() });
    }

    /// Scripts do not read standard error, so a report repeats the warnings.
    pub fn with_warnings(&self, mut report: serde_json::Value) -> serde_json::Value {
        let warnings = self.warnings.lock().unwrap_or_else(PoisonError::into_inner);
        if !warnings.is_empty() {
            report["warnings"] = warnings.clone().into();
        }
        report
    }

    pub fn fail(&self, error: &Error, translates: bool) -> Status {
        self.conclude();
        let status = Status::of(error, translates);
        self.diagnostic(error);
        if self.json && status == Status::Undecided {
            let mut report = serde_json::json!({"verdict": "unknown", "reason": error.message()});
            if let Some(help) = error.help() {
                report["help"] = help.into();
            }
            if error.kind() == ErrorKind::Unverified {
                report["audit"] = "overruled".into();
            }
            _ = writeln!(std::io::stdout(), "{}", self.with_warnings(report));
        }
        status
    }

    pub fn observe(&self, event: Event) {
        match event {
            Event::Warning(warning) => {
                self.warnings.lock().unwrap_or_else(PoisonError::into_inner).push(warning.message().to_owned());
                self.diagnostic(&warning);
            }
            Event::Progress(activity) => self.state().activity = activity,
            Event::Statistic(name, count) if self.stats => self.note(&format!("{name}: {count}")),
            // The question waits for this thread, so it prints nothing more.
            Event::Overdue(error) => std::process::exit(self.fail(&error, false) as i32),
            _ => {}
        }
    }

    pub fn finish(&self) {
        self.conclude();
        if self.stats {
            self.note(&format!("time: {:.3} s", self.started.elapsed().as_secs_f64()));
        }
    }
}

//! The standard streams: input, models as they are found, warnings, progress and statistics. And the clock.

use std::io::{IsTerminal, Write};
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use hither::{Event, Input};
use indicatif::{ProgressBar, ProgressDrawTarget};

use super::arguments::Common;
use super::commands::Front;
use super::{Status, Stop, complaint, output};

/// Progress is shown once a command has taken this long.
const PATIENCE: Duration = Duration::from_secs(1);

/// How long after its time limit the library has to give up.
const GRACE: Duration = Duration::from_millis(300);

#[derive(Default)]
struct State {
    activity: String,
    /// The result is being written, so it is too late to give up.
    is_concluded: bool,
}

#[derive(Clone)]
pub struct Console {
    state: Arc<Mutex<State>>,
    warnings: Arc<Mutex<Vec<String>>>,
    spinner: ProgressBar,
    started: Instant,
    colour: bool,
    stats: bool,
    pub json: bool,
    has_read_stdin: bool,
}

impl Front for Console {
    fn input(&mut self, path: &Path) -> Result<Input, Stop> {
        if path != "-" {
            return Ok(Input::file(path));
        }
        if std::mem::replace(&mut self.has_read_stdin, true) {
            return Err(Stop::Own(
                "standard input can be read only once".to_owned(),
                "name a file for all but one `-`",
            ));
        }
        Input::read("<stdin>", std::io::stdin())
            .map_err(|error| Stop::Own(format!("cannot read standard input: {error}"), "name a file"))
    }

    fn print(&mut self, text: &str) -> Result<bool, Stop> {
        if self.json { Ok(true) } else { self.aside(|| output::print(text)) }
    }

    fn keeps_models(&self) -> bool {
        self.json
    }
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
            colour,
            stats: common.stats,
            json,
            has_read_stdin: false,
        };
        if is_terminal {
            let console = console.clone();
            _ = std::thread::Builder::new().spawn(move || console.spin());
        }
        if let Some(timeout) = common.timeout {
            let console = console.clone();
            _ = std::thread::Builder::new().spawn(move || console.watch(timeout));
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

    /// The library keeps to the limit by itself. But it does not read standard input, and cannot interrupt varisat; so
    /// the whole process ends if that is what it waits for.
    fn watch(&self, timeout: Duration) {
        std::thread::sleep(timeout.saturating_add(GRACE));
        let state = self.state();
        if !state.is_concluded {
            self.spinner.finish_and_clear();
            let stage = if state.activity.is_empty() { "waiting for the input" } else { &state.activity };
            let reason = format!("undecided: the time limit of {} s was reached ({stage})", timeout.as_secs_f64());
            let remedy = match stage.contains("may never end") {
                true => {
                    "give each recursive rule that computes values a bound; if an input is that bound, use `--instances`"
                }
                false => "raise `--timeout`",
            };
            self.error(&reason, remedy);
            std::process::exit(self.undecided(&reason, hither::ErrorKind::Limit) as i32);
        }
    }

    /// Stops the clock and the progress display.
    pub fn conclude(&self) {
        self.state().is_concluded = true;
        self.spinner.finish_and_clear();
    }

    /// Runs `write` while no progress is on the screen.
    fn aside<T>(&self, write: impl FnOnce() -> T) -> T {
        self.spinner.suspend(write)
    }

    pub fn note(&self, text: &str) {
        _ = self.aside(|| writeln!(std::io::stderr(), "{text}"));
    }

    pub fn error(&self, cause: &str, remedy: &str) {
        let label = if self.colour { "\x1b[1;91merror\x1b[0m" } else { "error" };
        self.note(&complaint(label, cause, remedy));
    }

    pub fn diagnostic(&self, error: &hither::Error) {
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

    pub fn undecided(&self, reason: &str, kind: hither::ErrorKind) -> Status {
        if self.json {
            let mut report = serde_json::json!({"verdict": "unknown", "reason": reason});
            if kind == hither::ErrorKind::Unverified {
                report["audit"] = "overruled".into();
            }
            _ = writeln!(std::io::stdout(), "{}", self.with_warnings(report));
        }
        Status::Undecided
    }

    pub fn observe(&self, event: Event) {
        match event {
            Event::Warning(warning) => {
                self.warnings.lock().unwrap_or_else(PoisonError::into_inner).push(warning.message().to_owned());
                self.diagnostic(&warning);
            }
            Event::Progress(activity) => self.state().activity = activity,
            Event::Statistic(name, count) if self.stats => self.note(&format!("{name}: {count}")),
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

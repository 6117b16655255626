//! The settings that all questions share.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use super::error::{Error, Event, Wording};
use super::names::Named;
use crate::backend::{Scripts, Solvers};
use crate::budget::{Budget, Cancellation};
use crate::fault::{Fault, Result};
use crate::load::Loader;
use crate::log::{Log, Note};
use crate::logic::{Negation, Store};
use crate::setting::{Choices, Mention, Setting, Spelling, as_field};
use crate::syntax::{Dialect, Severity, Sources};
use crate::words::{Words, words};

type Observer = Arc<dyn Fn(Event) + Send + Sync>;

/// The settings that all questions share. The questions are its methods.
#[derive(Clone)]
#[non_exhaustive]
pub struct Hither {
    /// The language of the input.
    pub dialect: Dialect,
    /// The logic of explicit negation.
    pub negation: Negation,
    /// Definitions such as `n=3`, which take the place of `#const`.
    pub constants: Vec<String>,
    /// In F2LP's dialect, whether `-` on an atom is `not`. By default that is guessed as F2LP does.
    pub minus_is_default: Option<bool>,
    /// Whether clingo may be given a program with an embedded script, which it then runs.
    pub allow_scripts: bool,
    /// The most statements that a ground program may have.
    pub max_ground: usize,
    /// The longest that one grounding may take.
    pub grounding_time: Option<Duration>,
    /// The executable of Z3 or cvc5, if `HITHER_PROVER` names none. By default they are looked for on the path.
    pub prover: Option<PathBuf>,
    /// A Python whose module `clingo` is tried before those on the path, if `HITHER_CLINGO` names no executable.
    pub python: Option<PathBuf>,
    /// The longest that a question may take. It is then undecided.
    pub timeout: Option<Duration>,
    /// Ends a question from another thread, as undecided.
    pub cancellation: Cancellation,
    /// How messages and reports write an option. By default as the name of its field.
    pub spelling: Spelling,
    /// The command that asks the question, if a shell could run it. Advice to add an option then gives the whole line.
    pub command: Option<String>,
    observer: Option<Observer>,
}

impl Default for Hither {
    fn default() -> Hither {
        Hither {
            dialect: Dialect::default(),
            negation: Negation::default(),
            constants: Vec::new(),
            minus_is_default: None,
            allow_scripts: false,
            max_ground: 5_000_000,
            grounding_time: Some(Duration::from_secs(60)),
            prover: None,
            python: None,
            timeout: None,
            cancellation: Cancellation::default(),
            spelling: as_field,
            command: None,
            observer: None,
        }
    }
}

impl Hither {
    /// Has warnings, progress and statistics reported to `observer`. Without one they are dropped.
    pub fn observe(&mut self, observer: impl Fn(Event) + Send + Sync + 'static) {
        self.observer = Some(Arc::new(observer));
    }

    /// Advice to ask again with one more option.
    pub(super) fn again_with(&self, setting: Setting) -> Words {
        match &self.command {
            Some(command) => format!("run `{command} {}`", (self.spelling)(&Mention { setting, value: None })).into(),
            None => words!["add ", setting],
        }
    }

    /// Works on one question, and puts what goes wrong into words.
    pub(super) fn answer<T>(
        &self,
        choices: Choices,
        work: impl FnOnce(&mut Store, &Loader, &Solvers) -> Result<T>,
    ) -> std::result::Result<T, Error> {
        let choices =
            &choices.offering(&[Setting::Constants, Setting::Timeout]).word(Setting::Dialect, self.dialect.name());
        let (sources, spelling) = (&Sources::default(), self.spelling);
        let wording = Wording { sources, spelling, choices };
        let report = |event: &dyn Fn() -> Event| self.observer.iter().for_each(|observer| observer(event()));
        let listener = |note| {
            report(&|| match &note {
                Note::Warning(warning) => Event::Warning(wording.of(warning, Severity::Warning)),
                Note::Progress(activity) => Event::Progress(activity.clone()),
                &Note::Statistic(name, count) => Event::Statistic(name, count),
            })
        };
        let (log, &Hither { dialect, negation, minus_is_default, .. }) = (&Log::new(&listener), self);
        let loader = Loader { sources, log, dialect, minus_is_default, negation, constants: &self.constants, spelling };
        let stopped = || match self.timeout {
            Some(time) if !self.cancellation.is_cancelled() => log.with_alternative(log.timed_out(time)),
            _ => Fault::limit("undecided: the question was cancelled"),
        };
        let overdue = || report(&|| Event::Overdue(wording.of(&stopped(), Severity::Error)));
        let result = Budget::run(self.timeout, &self.cancellation, overdue, |budget| {
            let budget = budget.for_runs(self.grounding_time, Some(self.max_ground));
            let scripts = if self.allow_scripts { Scripts::Allowed } else { Scripts::Refused };
            let solvers = Solvers::new(budget.clone(), scripts, self.python.as_deref(), log);
            let result = work(&mut Store::new(budget), &loader, &solvers);
            if let count @ 1.. = solvers.sat_solvers_made() {
                log.statistic("SAT solvers", count);
            }
            result
        });
        log.close();
        result.unwrap_or_else(|| Err(stopped())).map_err(|fault| wording.of(&fault, Severity::Error))
    }
}

/// The options of a question that may have clingo ground a program.
pub(super) fn with_grounding() -> Choices {
    Choices::default().offering(&[Setting::AllowScripts, Setting::GroundingTime, Setting::MaxGround])
}

//! The settings that all questions share.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use super::report::{Error, Event};
use crate::backend::{Budget, Scripts, Solvers};
use crate::fault::{Fault, Result};
use crate::interrupt::{Cancellation, Limit};
use crate::load::Loader;
use crate::log::{Log, Note};
use crate::logic::{Negation, Store};
use crate::syntax::{Dialect, Severity, Sources};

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
            observer: None,
        }
    }
}

impl Hither {
    /// Has warnings, progress and statistics reported to `observer`. Without one they are dropped.
    pub fn observe(&mut self, observer: impl Fn(Event) + Send + Sync + 'static) {
        self.observer = Some(Arc::new(observer));
    }

    /// Works on one question, and puts what goes wrong into words.
    pub(super) fn answer<T>(
        &self,
        work: impl FnOnce(&mut Store, &Loader, &Solvers) -> Result<T>,
    ) -> std::result::Result<T, Error> {
        let sources = &Sources::default();
        let listener = |note| {
            let Some(observer) = &self.observer else { return };
            observer(match note {
                Note::Warning(warning) => Event::Warning(Error::new(sources, &warning, Severity::Warning)),
                Note::Progress(activity) => Event::Progress(activity),
                Note::Statistic(name, count) => Event::Statistic(name, count),
            });
        };
        let (log, Hither { dialect, negation, minus_is_default, grounding_time, .. }) = (&Log::new(&listener), self);
        let loader = Loader {
            sources,
            log,
            dialect: *dialect,
            minus_is_default: *minus_is_default,
            negation: *negation,
            constants: &self.constants,
        };
        let budget =
            Budget { grounding_time: *grounding_time, ground_statements: self.max_ground, ..Budget::UNLIMITED };
        let scripts = if self.allow_scripts { Scripts::Allowed } else { Scripts::Refused };
        let solvers = Solvers::new(budget, scripts, log).with_python(self.python.as_deref());
        let limit = Limit::after(self.timeout).or_on(&self.cancellation);
        let result = limit.run(|| work(&mut Store::default(), &loader, &solvers)).unwrap_or_else(|| {
            Err(match self.timeout.filter(|_| !self.cancellation.is_cancelled()) {
                Some(time) => log.timed_out(time),
                None => Fault::limit("undecided: the question was cancelled"),
            })
        });
        if let count @ 1.. = solvers.sat_solvers_made() {
            log.statistic("SAT solvers", count);
        }
        log.close();
        result.map_err(|fault| Error::new(sources, &fault, Severity::Error))
    }
}

//! Where warnings, progress and statistics go.

use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::Duration;

use rustc_hash::FxHashSet;

use crate::fault::ErrorKind;
use crate::fault::{Fault, Span};
use crate::setting::Setting;
use crate::words::{Words, words};

/// After this many warnings the rest are only counted.
const WARNINGS: usize = 20;

/// What is being done.
#[derive(Clone, Default)]
struct Activity {
    text: String,
    /// A rule that is being grounded, and may make new values without end.
    endless: Option<Span>,
}

pub enum Note {
    Warning(Fault),
    Progress(String),
    Statistic(&'static str, usize),
}

pub struct Log<'a> {
    listener: &'a (dyn Fn(Note) + Sync),
    warned: Mutex<FxHashSet<(Words, Option<Span>)>>,
    first_doubt: OnceLock<Fault>,
    activity: Mutex<Activity>,
    /// Another question to ask, if this one comes to a limit.
    alternative: OnceLock<Words>,
}

impl<'a> Log<'a> {
    pub fn new(listener: &'a (dyn Fn(Note) + Sync)) -> Log<'a> {
        Log {
            listener,
            warned: Mutex::default(),
            first_doubt: OnceLock::new(),
            activity: Mutex::default(),
            alternative: OnceLock::new(),
        }
    }

    pub fn silent() -> Log<'static> {
        Log::new(&|_| ())
    }

    /// Warns, unless the same has been said of the same place.
    pub fn warn(&self, warning: Fault) {
        self.warn_unless_said(warning.0.span, warning);
    }

    /// Warns, unless the same has been said of any place.
    pub fn warn_once(&self, warning: Fault) {
        self.warn_unless_said(None, warning);
    }

    /// Warns that the question may not be the one that was meant.
    pub fn doubt(&self, warning: Fault) {
        self.first_doubt.get_or_init(|| warning.clone());
        self.warn_once(warning);
    }

    pub fn first_doubt(&self) -> Option<&Fault> {
        self.first_doubt.get()
    }

    fn warn_unless_said(&self, place: Option<Span>, warning: Fault) {
        let mut warned = self.warned.lock().unwrap_or_else(PoisonError::into_inner);
        if warned.insert((warning.message(), place)) && warned.len() <= WARNINGS {
            (self.listener)(Note::Warning(warning));
        }
    }

    pub fn progress(&self, activity: impl Into<String>) {
        self.begin(Activity { text: activity.into(), endless: None });
    }

    fn begin(&self, activity: Activity) {
        self.activity.lock().unwrap_or_else(PoisonError::into_inner).clone_from(&activity);
        (self.listener)(Note::Progress(activity.text));
    }

    /// Reports the work as a grounding within the present activity. The `endless` rule may keep it from ending.
    pub fn grounding<T>(&self, endless: Option<Span>, work: impl FnOnce() -> T) -> T {
        let activity = self.activity();
        let stage = if endless.is_some() { "grounding a rule that may never end" } else { "grounding" };
        let text = if activity.text.is_empty() { stage.to_owned() } else { format!("{stage}, {}", activity.text) };
        self.begin(Activity { text, endless });
        let result = work();
        self.begin(activity);
        result
    }

    fn activity(&self) -> Activity {
        self.activity.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub fn suggest_at_limit(&self, alternative: Words) {
        self.alternative.get_or_init(|| alternative);
    }

    /// The fault, with any other question that may fare better.
    pub fn with_alternative(&self, fault: Fault) -> Fault {
        match self.alternative.get() {
            Some(alternative) if fault.kind() == ErrorKind::Limit => fault.rather(alternative.clone()),
            _ => fault,
        }
    }

    /// Says that the time is up, and at what.
    pub fn timed_out(&self, time: Duration) -> Fault {
        let Activity { text, endless } = self.activity();
        let stage = if text.is_empty() { "reading the input" } else { &text };
        let fault =
            Fault::limit(format!("undecided: the time limit of {} s was reached ({stage})", time.as_secs_f64()));
        match endless {
            Some(rule) => fault
                .at(rule)
                .help("give each recursive rule that computes values a bound")
                .or(words!["if an input is that bound, use ", Setting::Instances.added()]),
            None => fault.help(words!["raise ", Setting::Timeout]),
        }
    }

    pub fn statistic(&self, name: &'static str, count: usize) {
        (self.listener)(Note::Statistic(name, count));
    }

    /// Says how many warnings were left out.
    pub fn close(&self) {
        let count = self.warned.lock().unwrap_or_else(PoisonError::into_inner).len();
        if let Some(more @ 1..) = count.checked_sub(WARNINGS) {
            (self.listener)(Note::Warning(Fault::input(format!("and {more} more warnings"))));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn more_time_is_not_advised_for_a_grounding_that_may_never_end() {
        let log = Log::silent();
        let [endless, finite] =
            [Some(Span::default()), None].map(|rule| log.grounding(rule, || log.timed_out(Duration::ZERO)));
        assert!(endless.advises(Setting::Instances) && !endless.advises(Setting::Timeout), "{endless:?}");
        assert!(finite.advises(Setting::Timeout));
    }
}

//! Where warnings, progress and statistics go.

use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::Duration;

use rustc_hash::FxHashSet;

use crate::fault::{Fault, Span};
use crate::interrupt;

/// After this many warnings the rest are only counted.
const WARNINGS: usize = 20;

/// The start of the activity while clingo grounds a rule that may make new values without end.
pub const ENDLESS: &str = "grounding a rule that may never end";

pub enum Note {
    Warning(Fault),
    Progress(String),
    Statistic(&'static str, usize),
}

pub struct Log<'a> {
    listener: &'a (dyn Fn(Note) + Sync),
    warned: Mutex<FxHashSet<(String, Option<Span>)>>,
    first_doubt: OnceLock<Fault>,
    activity: Mutex<String>,
}

impl<'a> Log<'a> {
    pub fn new(listener: &'a (dyn Fn(Note) + Sync)) -> Log<'a> {
        Log { listener, warned: Mutex::default(), first_doubt: OnceLock::new(), activity: Mutex::default() }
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
        if warned.insert((warning.0.message.clone(), place)) && warned.len() <= WARNINGS {
            (self.listener)(Note::Warning(warning));
        }
    }

    pub fn progress(&self, activity: impl Into<String>) {
        interrupt::check();
        let activity = activity.into();
        self.activity.lock().unwrap_or_else(PoisonError::into_inner).clone_from(&activity);
        (self.listener)(Note::Progress(activity));
    }

    /// Reports the work as a stage of the present activity.
    pub fn during<T>(&self, stage: &str, work: impl FnOnce() -> T) -> T {
        let activity = self.activity();
        self.progress(if activity.is_empty() { stage.to_owned() } else { format!("{stage}, {activity}") });
        let result = work();
        self.progress(activity);
        result
    }

    fn activity(&self) -> String {
        self.activity.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// Says that the time is up, and at what.
    pub fn timed_out(&self, time: Duration) -> Fault {
        let stage = Some(self.activity()).filter(|stage| !stage.is_empty()).unwrap_or("reading the input".to_owned());
        let fault =
            Fault::limit(format!("undecided: the time limit of {} s was reached ({stage})", time.as_secs_f64()));
        fault.help(match stage.contains(ENDLESS) {
            true => {
                "give each recursive rule that computes values a bound; if an input is that bound, use `--instances`"
            }
            false => "raise `--timeout`",
        })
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
            [ENDLESS, "grounding"].map(|stage| log.during(stage, || log.timed_out(Duration::ZERO).0.help.unwrap()));
        assert!(endless.contains("`--instances`") && !endless.contains("raise"), "{endless}");
        assert_eq!(finite, "raise `--timeout`");
    }
}

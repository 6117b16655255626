//! Answers a question on other threads, while the caller's is free for signals and lets go of the interpreter's lock.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use hither::{Cancellation, Error, ErrorKind, Event, Hither};
use pyo3::prelude::*;

use crate::options::Settings;
use crate::outcome::{Diagnostic, Outcome, Report};

/// How long the caller waits before it looks for signals.
const GLANCE: Duration = Duration::from_millis(20);

/// The error is what a signal's handler raised, such as `KeyboardInterrupt`. Either way no thread is left.
pub fn answer(
    python: Python,
    Settings(hither): &Settings,
    question: impl FnOnce(&Hither) -> Result<Report, Error> + Send,
) -> PyResult<Outcome> {
    let (mut hither, (warn, warnings)) = (hither.clone(), channel());
    hither.cancellation = Cancellation::default();
    hither.observe(move |event| {
        if let Event::Warning(warning) = event {
            _ = warn.send(Diagnostic::from(&warning));
        }
    });
    let result = python.detach(|| on_own_threads(&hither, question))?;
    Outcome::new(python, result, warnings.try_iter().collect())
}

fn on_own_threads(
    hither: &Hither,
    question: impl FnOnce(&Hither) -> Result<Report, Error> + Send,
) -> PyResult<Result<Report, Error>> {
    let (sender, receiver) = channel();
    let work = move || {
        let result = catch_unwind(AssertUnwindSafe(|| question(hither))).unwrap_or_else(|_| {
            let remedy = "this is a fault in Hither; please report it with the input";
            Err(Error::new(ErrorKind::Input, "the question ended in a panic", remedy))
        });
        _ = sender.send(result);
    };
    let wait = || loop {
        match receiver.recv_timeout(GLANCE) {
            Ok(result) => return Ok(result),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return Ok(Err(no_thread("it has ended"))),
        }
        Python::attach(|python| python.check_signals()).inspect_err(|_| hither.cancellation.cancel())?;
    };
    // The threads of rayon's global pool would be missing in a process that `multiprocessing` has forked.
    let pool = rayon::ThreadPoolBuilder::new().stack_size(8 << 20).build_scoped(rayon::ThreadBuilder::run, |pool| {
        pool.in_place_scope(|scope| {
            scope.spawn(|_| work());
            wait()
        })
    });
    pool.unwrap_or_else(|error| Ok(Err(no_thread(&error.to_string()))))
}

fn no_thread(cause: &str) -> Error {
    Error::new(ErrorKind::Limit, &format!("there is no thread for the question: {cause}"), "allow more threads")
}

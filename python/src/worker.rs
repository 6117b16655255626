//! Answers a question on other threads, while the caller's is free for signals and lets go of the interpreter's lock.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Mutex;
use std::sync::mpsc::channel;
use std::time::{Duration, Instant};

use pyo3::prelude::*;
use serde_json::Value;

use crate::question::{Question, stopped};

/// How long the caller waits before it looks for signals.
const GLANCE: Duration = Duration::from_millis(20);
/// How long a question has to end. It cannot while it waits for a file or for varisat; then it has no child process at
/// work, and is left to end by itself.
const GRACE: Duration = Duration::from_secs(2);

/// The error is what a signal's handler raised, such as `KeyboardInterrupt`.
pub fn answer(python: Python, question: Question) -> PyResult<Value> {
    // The threads of rayon's global pool would be missing in a process that `multiprocessing` has forked.
    let pool = match rayon::ThreadPoolBuilder::new().stack_size(8 << 20).build() {
        Ok(pool) => pool,
        Err(error) => {
            return Ok(stopped("undecided", &format!("cannot start a thread: {error}"), "allow more threads"));
        }
    };
    let (cancellation, timeout, start) = (question.cancellation(), question.timeout(), Instant::now());
    let (sender, receiver) = channel();
    pool.spawn(move || {
        let outcome = catch_unwind(AssertUnwindSafe(|| question.answer()));
        _ = sender.send(outcome.unwrap_or_else(|_| {
            stopped(
                "error",
                "the question ended in a panic",
                "this is a fault in Hither; please report it with the input",
            )
        }));
    });
    let receiver = Mutex::new(receiver);
    let wait = |time| python.detach(|| receiver.lock().ok()?.recv_timeout(time).ok());
    loop {
        if let Some(outcome) = wait(GLANCE) {
            return Ok(outcome);
        }
        if let Err(raised) = python.check_signals() {
            cancellation.cancel();
            wait(GRACE);
            return Err(raised);
        }
        if let Some(timeout) = timeout.filter(|&time| start.elapsed() > time.saturating_add(GRACE)) {
            let cause = format!("undecided: the time limit of {} s was reached", timeout.as_secs_f64());
            return Ok(stopped("undecided", &cause, "raise `--timeout`"));
        }
    }
}

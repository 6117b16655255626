//! Ends a question early, when its time is up or its caller cancels it.
//!
//! The work is left by unwinding, without the panic hook. So no caller can mistake half a search for an answer, and the
//! destructors end the child processes.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

/// How long a thread waits before it looks at its limit again.
const GLANCE: Duration = Duration::from_millis(10);

/// Ends questions from another thread. Its clones are the same switch.
#[derive(Clone, Debug, Default)]
pub struct Cancellation(Arc<AtomicBool>);

impl Cancellation {
    /// Ends each question that has this switch, now and later.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`Cancellation::cancel`] has been called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// When the work of a thread is to end.
#[derive(Clone, Default)]
pub struct Limit {
    deadline: Option<Instant>,
    cancellations: Vec<Cancellation>,
}

struct Interrupted;

thread_local! {
    static CURRENT: RefCell<Limit> = RefCell::default();
}

impl Limit {
    pub fn current() -> Limit {
        CURRENT.with_borrow(Limit::clone)
    }

    pub fn after(time: Option<Duration>) -> Limit {
        Limit { deadline: time.and_then(|time| Instant::now().checked_add(time)), cancellations: Vec::new() }
    }

    pub fn or_on(mut self, cancellation: &Cancellation) -> Limit {
        self.cancellations.push(cancellation.clone());
        self
    }

    /// The result of the work, unless the limit is reached first.
    pub fn run<T>(self, work: impl FnOnce() -> T) -> Option<T> {
        let outer = CURRENT.replace(self);
        let result = catch_unwind(AssertUnwindSafe(|| {
            check();
            work()
        }));
        CURRENT.set(outer);
        match result {
            Ok(result) => Some(result),
            Err(payload) if payload.is::<Interrupted>() => None,
            Err(payload) => resume_unwind(payload),
        }
    }
}

/// Whether `check` would leave the work.
pub fn is_due() -> bool {
    cfg!(panic = "unwind")
        && CURRENT.with_borrow(|Limit { deadline, cancellations }| {
            cancellations.iter().any(Cancellation::is_cancelled) || deadline.is_some_and(|end| Instant::now() >= end)
        })
}

/// Leaves the work of this thread if its limit has been reached.
pub fn check() {
    if is_due() {
        resume_unwind(Box::new(Interrupted));
    }
}

/// The next message, unless the sender is gone, the time is over or the limit is reached.
pub fn receive<T>(receiver: &Receiver<T>, time: Option<Duration>) -> Option<T> {
    let start = Instant::now();
    loop {
        let left = time.map_or(GLANCE, |time| time.saturating_sub(start.elapsed()).min(GLANCE));
        match receiver.recv_timeout(left) {
            Err(RecvTimeoutError::Timeout) if !left.is_zero() && !is_due() => {}
            received => return received.ok(),
        }
    }
}

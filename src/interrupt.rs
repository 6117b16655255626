//! Ends a question early, when its time is up or its caller cancels it.
//!
//! The work is left by unwinding, without the panic hook. So no caller can mistake half a search for an answer, and the
//! destructors end the child processes.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex};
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
    /// The steps that the SAT solvers have left. A call, a conflict and a thousand variables of a model are one each.
    steps: Option<usize>,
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
        Limit { deadline: time.and_then(|time| Instant::now().checked_add(time)), ..Limit::default() }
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

/// The result of the work, unless it takes the SAT solvers more steps. Unlike time, those are the same on every run.
pub fn within<T>(steps: usize, work: impl FnOnce() -> T) -> Option<T> {
    let result = Limit { steps: Some(steps), ..Limit::current() }.run(work);
    check();
    result
}

/// Counts work of a SAT solver.
pub fn spend(steps: usize) {
    CURRENT.with_borrow_mut(|limit| limit.steps = limit.steps.map(|left| left.saturating_sub(steps)));
}

#[cfg(feature = "cadical")]
pub fn counts_steps() -> bool {
    CURRENT.with_borrow(|limit| limit.steps.is_some())
}

/// The time until the deadline, if there is one.
pub fn time_left() -> Option<Duration> {
    CURRENT.with_borrow(|limit| Some(limit.deadline?.saturating_duration_since(Instant::now())))
}

/// Whether `check` would leave the work.
pub fn is_due() -> bool {
    cfg!(panic = "unwind")
        && CURRENT.with_borrow(|Limit { deadline, cancellations, steps }| {
            *steps == Some(0)
                || cancellations.iter().any(Cancellation::is_cancelled)
                || deadline.is_some_and(|end| Instant::now() >= end)
        })
}

/// Leaves the work of this thread if its limit has been reached.
pub fn check() {
    if is_due() {
        resume_unwind(Box::new(Interrupted));
    }
}

/// Does two pieces of work at once, under the current limit. If the first fails, the second is ended.
pub fn both<T: Send, E: Send>(
    first: impl FnOnce() -> Result<T, E>,
    second: impl FnOnce() -> Result<T, E> + Send,
) -> Result<[T; 2], E> {
    struct Guard(Cancellation);
    impl Drop for Guard {
        fn drop(&mut self) {
            self.0.cancel();
        }
    }
    let second = Mutex::new(Some(second));
    let take = || second.lock().ok()?.take().map(|work| work());
    std::thread::scope(|scope| {
        let guard = Guard(Cancellation::default());
        let limit = Limit::current().or_on(&guard.0);
        let thread = std::thread::Builder::new().stack_size(8 << 20).spawn_scoped(scope, || limit.run(take).flatten());
        let first = first()?;
        let second = match thread {
            Ok(thread) => thread.join().unwrap_or_else(|payload| resume_unwind(payload)),
            Err(_) => take(),
        };
        Ok([first, second.unwrap_or_else(|| resume_unwind(Box::new(Interrupted)))?])
    })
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

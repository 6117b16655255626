//! What a question may use up. It has one `Budget`, and each store, thread, solver and child process is handed a part of that.
//!
//! Work that runs out of its part returns a value that says so. Only cancelled work is left by unwinding, without the panic
//! hook: no caller can then mistake half a search for an answer, and the destructors end the child processes.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex};
use std::thread::{self, Scope, ScopedJoinHandle};
use std::time::{Duration, Instant};

use smallvec::SmallVec;

/// How long a thread waits for something before it looks at its budget again.
pub const GLANCE: Duration = Duration::from_millis(10);
/// A question that is still busy so long after its deadline is overdue.
const GRACE: Duration = Duration::from_millis(100);

/// Ends questions from another thread. Its clones are the same switch.
#[derive(Clone, Debug, Default)]
pub struct Cancellation(Arc<AtomicBool>);

impl Cancellation {
    /// Ends each question that has this switch, now and later.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`Cancellation::cancel`] has been called.
    #[inline]
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// The default has no limits.
#[derive(Clone, Default)]
pub struct Budget {
    /// Any of these cancels the work. A clock throws one of them at the `deadline`.
    switches: SmallVec<[Cancellation; 3]>,
    deadline: Option<Instant>,
    /// The steps that the SAT solvers have left, in this part and in each that it is a part of. A call, a conflict and a
    /// thousand variables of a model are one each. Unlike time, they are the same on every run.
    steps: SmallVec<[Arc<AtomicUsize>; 2]>,
    /// For each run of a child process: its time, and the ground statements or other lines that it may write.
    pub run_time: Option<Duration>,
    pub lines: Option<usize>,
}

/// The steps of a budget are spent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OutOfSteps;

struct Cancelled;

impl Budget {
    /// The result of a question's work, unless its time is up or it is cancelled first. `overdue` is called, on another
    /// thread, if the work has not ended soon after the timeout.
    pub fn run<T>(
        timeout: Option<Duration>,
        cancellation: &Cancellation,
        overdue: impl FnOnce() + Send,
        work: impl FnOnce(Budget) -> T,
    ) -> Option<T> {
        let alarm = Cancellation::default();
        let deadline = timeout.and_then(|time| Instant::now().checked_add(time));
        let budget =
            Budget { switches: [cancellation.clone(), alarm.clone()][..].into(), deadline, ..Budget::default() };
        thread::scope(|scope| {
            let (_is_at_work, has_ended) = channel::<()>();
            if let Some(time) = timeout {
                let switch = alarm.clone();
                let clock = move || {
                    if has_ended.recv_timeout(time) == Err(RecvTimeoutError::Timeout) {
                        switch.cancel();
                        if has_ended.recv_timeout(GRACE) == Err(RecvTimeoutError::Timeout) {
                            overdue();
                        }
                    }
                };
                // Without a clock the limit could not be kept.
                if time.is_zero() || thread::Builder::new().spawn_scoped(scope, clock).is_err() {
                    alarm.cancel();
                }
            }
            budget.unless_cancelled(|| work(budget.clone()))
        })
    }

    /// The result of work that can be done without, unless it is cancelled after this time.
    pub fn for_at_most<T>(&self, time: Duration, work: impl FnOnce(Budget) -> T) -> Option<T> {
        let result = Budget::run(
            Some(time),
            &Cancellation::default(),
            || (),
            |clock| {
                let mut part = self.clone();
                part.switches.extend(clock.switches);
                work(part)
            },
        );
        self.check();
        result
    }

    fn unless_cancelled<T>(&self, work: impl FnOnce() -> T) -> Option<T> {
        let result = catch_unwind(AssertUnwindSafe(|| {
            self.check();
            work()
        }));
        match result {
            Ok(result) => Some(result),
            Err(payload) if payload.is::<Cancelled>() => None,
            Err(payload) => resume_unwind(payload),
        }
    }

    /// Whether `check` would leave the work.
    #[inline]
    pub fn is_cancelled(&self) -> bool {
        cfg!(panic = "unwind") && self.switches.iter().any(Cancellation::is_cancelled)
    }

    /// Leaves the work if it has been cancelled. This is cheap enough for any loop.
    #[inline]
    pub fn check(&self) {
        if self.is_cancelled() {
            leave();
        }
    }

    /// The time until the deadline, if there is one.
    pub fn time_left(&self) -> Option<Duration> {
        Some(self.deadline?.saturating_duration_since(Instant::now()))
    }

    /// A part with at most so many steps. What it spends is spent of the whole too.
    pub fn with_steps(&self, steps: usize) -> Budget {
        let mut part = self.clone();
        part.steps.push(Arc::new(steps.into()));
        part
    }

    /// A part for child processes, with other limits on each run.
    pub fn for_runs(&self, run_time: Option<Duration>, lines: Option<usize>) -> Budget {
        Budget { run_time, lines, ..self.clone() }
    }

    #[cfg(feature = "cadical")]
    pub fn counts_steps(&self) -> bool {
        !self.steps.is_empty()
    }

    pub fn spend(&self, steps: usize) -> Result<(), OutOfSteps> {
        let mut spent = Ok(());
        for counter in &self.steps {
            let left = counter.load(Ordering::Relaxed).saturating_sub(steps);
            counter.store(left, Ordering::Relaxed);
            if left == 0 {
                spent = Err(OutOfSteps);
            }
        }
        spent
    }

    /// Starts work on another thread, if there is one to be had. It counts its steps by itself, so that no result depends
    /// on which thread is faster.
    pub fn spawn<'scope, T: Send + 'scope>(
        &self,
        scope: &'scope Scope<'scope, '_>,
        work: impl FnOnce(&Budget) -> T + Send + 'scope,
    ) -> Option<Worker<'scope, T>> {
        let (switch, mut part) = (Cancellation::default(), self.clone());
        part.switches.push(switch.clone());
        part.steps = self.steps.iter().map(|counter| Arc::new(counter.load(Ordering::Relaxed).into())).collect();
        let thread = thread::Builder::new().stack_size(8 << 20);
        let thread = thread.spawn_scoped(scope, move || part.unless_cancelled(|| work(&part))).ok()?;
        Some(Worker { thread: Some(thread), switch })
    }

    /// Does the work for each item at once, the first on this thread. If one fails, the later ones are cancelled.
    pub fn side_by_side<Item: Send, T: Send, E: Send>(
        &self,
        items: impl IntoIterator<Item = Item>,
        work: impl Fn(&Budget, Item) -> Result<T, E> + Sync,
    ) -> Result<Vec<T>, E> {
        let items: Vec<_> = items.into_iter().map(|item| Mutex::new(Some(item))).collect();
        let work = |budget: &Budget, item: &Mutex<Option<Item>>| Some(work(budget, item.lock().ok()?.take()?));
        thread::scope(|scope| {
            let mut workers = vec![None];
            workers.extend(items.iter().skip(1).map(|item| self.spawn(scope, |budget| work(budget, item))));
            let results = items.iter().zip(workers).map(|(item, worker)| match worker {
                Some(worker) => worker.join(),
                None => work(self, item),
            });
            results.map(|result| result.unwrap_or_else(|| leave())).collect()
        })
    }
}

#[cold]
fn leave() -> ! {
    resume_unwind(Box::new(Cancelled))
}

/// A thread, which is cancelled when this is dropped.
pub struct Worker<'scope, T> {
    thread: Option<ScopedJoinHandle<'scope, Option<T>>>,
    switch: Cancellation,
}

impl<T> Worker<'_, T> {
    fn join(mut self) -> T {
        let result = self.thread.take().and_then(|thread| thread.join().unwrap_or_else(|panic| resume_unwind(panic)));
        result.unwrap_or_else(|| leave())
    }
}

impl<T> Drop for Worker<'_, T> {
    fn drop(&mut self) {
        self.switch.cancel();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn spin(budget: &Budget) -> ! {
        loop {
            budget.check();
            thread::yield_now();
        }
    }

    #[test]
    fn a_part_spends_of_the_whole() {
        let whole = Budget::default().with_steps(10);
        let part = whole.with_steps(4);
        assert_eq!([part.spend(3), part.spend(3), whole.spend(3)], [Ok(()), Err(OutOfSteps), Ok(())]);
        assert_eq!(whole.with_steps(100).spend(1), Err(OutOfSteps));
    }

    #[test]
    fn a_failure_ends_the_later_threads() {
        let results = Budget::default().side_by_side(0..3, |budget, item| match item {
            0 => Ok(()),
            1 => Err("failed"),
            _ => spin(budget),
        });
        assert_eq!(results, Err("failed"));
    }

    #[test]
    fn a_timeout_ends_each_thread() {
        let work = |budget: Budget| budget.side_by_side(0..3, |budget, _| -> Result<(), ()> { spin(budget) });
        assert_eq!(Budget::run(Some(GLANCE), &Cancellation::default(), || (), work), None);
    }

    #[test]
    fn work_that_does_not_heed_the_clock_is_overdue() {
        let (sender, receiver) = channel();
        let result =
            Budget::run(Some(GLANCE), &Cancellation::default(), move || _ = sender.send(7), |_| receiver.recv());
        // On a busy machine the time may be up before the work begins.
        assert!(result.is_none_or(|received| received == Ok(7)));
    }
}

//! The one place that solvers come from.

use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use super::clingo::{Clingo, Enumeration, Failure, Solutions};
use super::dlv::solve_with_dlv;
use super::process::Limits;
use super::report::Sample;
use super::sat::Solver;
use crate::fault::{Fault, Result};
use crate::log::Log;
use crate::logic::{Store, TermId};

/// What one question may use up.
#[derive(Clone, Copy)]
pub struct Budget {
    /// For each grounding.
    pub grounding_time: Option<Duration>,
    pub ground_statements: usize,
    /// For the refinements of a search, in statements encoded. Unlike time, that is the same on every run.
    pub steps: usize,
}

impl Budget {
    pub const UNLIMITED: Budget = Budget { grounding_time: None, ground_statements: usize::MAX, steps: usize::MAX };
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scripts {
    Refused,
    Allowed,
}

pub struct Solvers<'a> {
    budget: Budget,
    spent: AtomicUsize,
    sat_solvers: AtomicUsize,
    clingo: Clingo<'a>,
}

impl<'a> Solvers<'a> {
    pub fn new(budget: Budget, scripts: Scripts, log: &'a Log<'a>) -> Solvers<'a> {
        let clingo = Clingo::new(scripts == Scripts::Allowed, log);
        Solvers { budget, spent: AtomicUsize::new(0), sat_solvers: AtomicUsize::new(0), clingo }
    }

    /// Prefers the clingo of this interpreter.
    pub fn with_python(mut self, python: Option<&'a Path>) -> Solvers<'a> {
        self.clingo.python = python;
        self
    }

    pub fn sat(&self) -> Solver {
        self.sat_solvers.fetch_add(1, Ordering::Relaxed);
        Solver::strongest()
    }

    /// A solver for one of many small problems, where the start costs more than the search.
    pub fn small_sat(&self) -> Solver {
        self.sat_solvers.fetch_add(1, Ordering::Relaxed);
        Solver::varisat()
    }

    pub fn sat_solvers_made(&self) -> usize {
        self.sat_solvers.load(Ordering::Relaxed)
    }

    pub fn spend(&self, steps: usize) -> Result<()> {
        let spent = self.spent.fetch_add(steps, Ordering::Relaxed).saturating_add(steps);
        if spent > self.budget.steps { Err(Fault::limit("the comparison takes too many steps")) } else { Ok(()) }
    }

    /// Refuses at once a text that may not go to clingo.
    pub fn admit(&self, program: &str) -> std::result::Result<(), Failure> {
        self.clingo.admit(program).map(drop)
    }

    /// The ground program in aspif, with values such as `n=3` for its `constants`. It has at most so many statements.
    pub fn ground(&self, program: &str, constants: &[String], most: usize) -> std::result::Result<String, Failure> {
        let limits = Limits { time: self.budget.grounding_time, lines: self.budget.ground_statements.min(most) };
        let arguments: Vec<_> = constants.iter().map(|definition| format!("--const={definition}")).collect();
        self.clingo.ground(program, &arguments, limits)
    }

    /// Starts what the first run of clingo will need, without waiting for it.
    pub fn prepare_clingo(&self) {
        self.clingo.prepare();
    }

    /// Some answer sets. `None` if no sound clingo comes to a result in this time.
    pub fn sample(&self, program: &str, arguments: &[String], time: Duration) -> Option<Sample> {
        self.clingo.sample(program, arguments, Limits { time: Some(time), lines: self.budget.ground_statements })
    }

    /// At least `most` different answer sets if there are so many, or all for 0.
    pub fn clingo(
        &self,
        store: &mut Store,
        program: &str,
        most: usize,
        enumeration: Enumeration,
    ) -> std::result::Result<Solutions, Failure> {
        self.clingo.solve(store, program, most, enumeration)
    }

    /// Up to `most` answer sets, or all for 0.
    pub fn dlv(&self, store: &mut Store, program: &str, most: usize) -> Result<Vec<Vec<TermId>>> {
        solve_with_dlv(store, program, most, Limits { time: None, lines: usize::MAX })
    }
}

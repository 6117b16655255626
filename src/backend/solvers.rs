//! The one place that solvers come from.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use super::clingo::{Clingo, Enumeration, Failure};
use super::dlv::solve_with_dlv;
use super::report::{Sample, Solutions};
use super::sat::{Circuit, Solver};
use super::theories::TheorySolver;
use crate::budget::Budget;
use crate::fault::Result;
use crate::log::Log;
use crate::logic::Store;
use crate::setting::Setting;
use crate::tuning;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scripts {
    Refused,
    Allowed,
}

pub struct Solvers<'a> {
    pub budget: Budget,
    sat_solvers: Arc<AtomicUsize>,
    clingo: Arc<Clingo<'a>>,
}

impl<'a> Solvers<'a> {
    /// The clingo of the `python` is preferred.
    pub fn new(budget: Budget, scripts: Scripts, python: Option<&'a Path>, log: &'a Log<'a>) -> Solvers<'a> {
        let clingo = Arc::new(Clingo::new(scripts == Scripts::Allowed, python, log));
        Solvers { budget, sat_solvers: Arc::default(), clingo }
    }

    /// The same, for a part of the budget.
    pub fn under(&self, budget: Budget) -> Solvers<'a> {
        Solvers { budget, sat_solvers: self.sat_solvers.clone(), clingo: self.clingo.clone() }
    }

    /// The result of the work, unless it takes the SAT solvers more steps.
    pub fn within<T>(&self, steps: usize, work: impl FnOnce(&Solvers<'a>) -> Result<T>) -> Result<Option<T>> {
        match work(&self.under(self.budget.with_steps(steps))) {
            Err(fault) if fault.0.is_out_of_steps => Ok(None),
            result => result.map(Some),
        }
    }

    pub fn circuit(&self) -> Circuit {
        Circuit::new(&self.budget)
    }

    pub fn sat(&self) -> Solver {
        self.sat_solvers.fetch_add(1, Ordering::Relaxed);
        Solver::strongest(&self.budget)
    }

    /// A solver for one of many small problems, where the start costs more than the search.
    pub fn small_sat(&self) -> Solver {
        self.sat_solvers.fetch_add(1, Ordering::Relaxed);
        Solver::varisat(&self.budget)
    }

    pub fn sat_solvers_made(&self) -> usize {
        self.sat_solvers.load(Ordering::Relaxed)
    }

    /// Refuses at once a text that may not go to clingo.
    pub fn admit(&self, program: &str) -> std::result::Result<(), Failure> {
        self.clingo.admit(program).map(drop)
    }

    /// The ground program in aspif, with values such as `n=3` for its `constants`. It has at most so many statements.
    pub fn ground(&self, program: &str, constants: &[String], most: usize) -> std::result::Result<String, Failure> {
        let arguments: Vec<_> = constants.iter().map(|definition| format!("--const={definition}")).collect();
        if self.budget.lines.is_some_and(|lines| lines <= most) {
            return self.clingo.ground(program, &arguments, &self.budget);
        }
        let ground = self.clingo.ground(program, &arguments, &self.budget.for_runs(self.budget.run_time, Some(most)));
        ground.map_err(|Failure(fault, line)| Failure(fault.without_advice_on(Setting::MaxGround), line))
    }

    /// Starts what the first run of clingo will need, without waiting for it.
    pub fn prepare_clingo(&self) {
        self.clingo.prepare(&self.budget);
    }

    /// Some answer sets. `None` if no sound clingo comes to a result in this time.
    pub fn sample(
        &self,
        theory: Option<TheorySolver>,
        program: &str,
        arguments: &[String],
        time: Duration,
    ) -> Option<Sample> {
        let budget = &self.budget.for_runs(Some(time), self.budget.lines);
        match theory {
            Some(solver) => self.clingo.sample_theory(solver, program, arguments, budget),
            None => self.clingo.sample(program, arguments, budget),
        }
    }

    pub fn clingo_command(&self, has_steps: bool) -> Option<Vec<String>> {
        self.clingo.command(has_steps)
    }

    pub fn has_theory_solver(&self, solver: TheorySolver) -> bool {
        self.clingo.run_theory(solver, "", &[], &self.budget).is_some()
    }

    /// The text of a grounding that has been too large, or of its first part.
    pub fn start_of_grounding(&self, program: &str, constants: &[String]) -> Option<String> {
        let arguments: Vec<_> = constants.iter().map(|definition| format!("--const={definition}")).collect();
        let lines = self.budget.lines.map(|lines| lines.min(tuning::BLAMED_LINES));
        self.clingo.start_of_grounding(program, &arguments, &self.budget.for_runs(self.budget.run_time, lines))
    }

    /// At least `most` different answer sets if there are so many, or all for 0.
    pub fn clingo(
        &self,
        store: &mut Store,
        program: &str,
        most: usize,
        enumeration: Enumeration,
    ) -> std::result::Result<Solutions, Failure> {
        self.clingo.solve(store, program, most, enumeration, &self.budget)
    }

    /// Up to `most` answer sets, or all for 0.
    pub fn dlv(&self, store: &mut Store, program: &str, most: usize) -> Result<Solutions> {
        solve_with_dlv(store, program, most, &self.budget.for_runs(None, None))
    }
}

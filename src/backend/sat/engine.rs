//! The two SAT solvers, behind one interface. Literals are numbered as in DIMACS.

use std::io;

use smallvec::SmallVec;
use varisat::{ExtendFormula, Lit, ProofFormat};

use crate::budget::{Budget, OutOfSteps};

/// A search whose steps are counted reports after so many conflicts.
const CONFLICTS: u8 = 50;

pub enum Engine {
    Varisat(Box<varisat::Solver<'static>>),
    /// It tries true first, and small answers are the better ones. So each literal is negated on its way in.
    #[cfg(feature = "cadical")]
    Cadical(cadical::Solver<Terminator>),
}

/// Stops a solver whose work is cancelled.
pub struct Terminator(Budget);

#[cfg(feature = "cadical")]
impl cadical::Callbacks for Terminator {
    fn terminate(&mut self) -> bool {
        self.0.is_cancelled()
    }
}

/// Only an error in writing its proof stops varisat.
impl io::Write for Terminator {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.0.is_cancelled() { Err(io::ErrorKind::TimedOut.into()) } else { Ok(bytes.len()) }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn literals(numbers: &[i32]) -> SmallVec<[Lit; 8]> {
    numbers.iter().map(|&number| Lit::from_dimacs(number as isize)).collect()
}

/// Whether searches go to CaDiCaL.
#[cfg(feature = "cadical")]
fn has_cadical() -> bool {
    static IS_WANTED: std::sync::LazyLock<bool> =
        std::sync::LazyLock::new(|| std::env::var_os("HITHER_SAT").is_none_or(|name| name != "varisat"));
    *IS_WANTED
}

impl Engine {
    pub fn varisat(budget: &Budget) -> Engine {
        let mut solver = Box::new(varisat::Solver::new());
        solver.write_proof(Terminator(budget.clone()), ProofFormat::Varisat);
        Engine::Varisat(solver)
    }

    pub fn strongest(budget: &Budget) -> Engine {
        #[cfg(feature = "cadical")]
        if has_cadical() {
            // A search asks many small questions, and would have to undo all preprocessing for each.
            let mut solver = cadical::Solver::with_config("plain").unwrap_or_default();
            solver.set_callbacks(Some(Terminator(budget.clone())));
            return Engine::Cadical(solver);
        }
        Engine::varisat(budget)
    }

    pub fn add_variable(&mut self) {
        match self {
            Engine::Varisat(solver) => _ = solver.new_var(),
            #[cfg(feature = "cadical")]
            Engine::Cadical(_) => {}
        }
    }

    pub fn add_clause(&mut self, clause: &[i32]) {
        match self {
            Engine::Varisat(solver) => solver.add_clause(&literals(clause)),
            #[cfg(feature = "cadical")]
            Engine::Cadical(solver) => solver.add_clause(clause.iter().map(|literal| -literal)),
        }
    }

    pub fn solve(&mut self, assumptions: &[i32], budget: &Budget) -> Result<bool, OutOfSteps> {
        budget.spend(1)?;
        loop {
            budget.check();
            let answer = match self {
                Engine::Varisat(solver) => {
                    solver.assume(&literals(assumptions));
                    solver.solve().ok()
                }
                #[cfg(feature = "cadical")]
                Engine::Cadical(solver) => {
                    if budget.counts_steps() {
                        _ = solver.set_limit("conflicts", CONFLICTS.into());
                    }
                    solver.solve_with(assumptions.iter().map(|literal| -literal))
                }
            };
            if let Some(answer) = answer {
                return Ok(answer);
            }
            budget.spend(CONFLICTS.into())?;
        }
    }

    /// Sets the variables that are true in the model that was just found.
    pub fn read_model(&self, model: &mut [bool]) {
        match self {
            Engine::Varisat(solver) => {
                solver.model().into_iter().flatten().for_each(|literal| model[literal.index()] = literal.is_positive())
            }
            #[cfg(feature = "cadical")]
            Engine::Cadical(solver) => (1..=solver.max_variable())
                .zip(model)
                .for_each(|(variable, value)| *value = solver.value(variable) == Some(false)),
        }
    }

    /// Those of the assumptions that were enough for the last refutation.
    pub fn core(&self, assumptions: &[i32]) -> Vec<i32> {
        match self {
            Engine::Varisat(solver) => solver
                .failed_core()
                .map_or_else(|| assumptions.to_vec(), |core| core.iter().map(|own| own.to_dimacs() as i32).collect()),
            #[cfg(feature = "cadical")]
            Engine::Cadical(solver) => {
                let is_needed = |literal: &i32| solver.status() != Some(false) || solver.failed(-literal);
                assumptions.iter().copied().filter(is_needed).collect()
            }
        }
    }
}

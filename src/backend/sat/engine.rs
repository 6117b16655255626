//! The two SAT solvers, behind one interface. Literals are numbered as in DIMACS.

use smallvec::SmallVec;
use varisat::{ExtendFormula, Lit};

use crate::interrupt;

/// A search whose steps are counted reports after so many conflicts.
const CONFLICTS: u8 = 50;

pub enum Engine {
    Varisat(Box<varisat::Solver<'static>>),
    /// It tries true first, and small answers are the better ones. So each literal is negated on its way in.
    #[cfg(feature = "cadical")]
    Cadical(cadical::Solver<Terminator>),
}

#[cfg(feature = "cadical")]
pub struct Terminator;

#[cfg(feature = "cadical")]
impl cadical::Callbacks for Terminator {
    fn terminate(&mut self) -> bool {
        interrupt::is_due()
    }
}

fn literals(numbers: &[i32]) -> SmallVec<[Lit; 8]> {
    numbers.iter().map(|&number| Lit::from_dimacs(number as isize)).collect()
}

/// Whether searches go to CaDiCaL. Only they can be interrupted.
pub fn has_cadical() -> bool {
    static IS_WANTED: std::sync::LazyLock<bool> =
        std::sync::LazyLock::new(|| std::env::var_os("HITHER_SAT").is_none_or(|name| name != "varisat"));
    cfg!(feature = "cadical") && *IS_WANTED
}

impl Engine {
    pub fn varisat() -> Engine {
        Engine::Varisat(Box::default())
    }

    pub fn strongest() -> Engine {
        #[cfg(feature = "cadical")]
        if has_cadical() {
            // A search asks many small questions, and would have to undo all preprocessing for each.
            let mut solver = cadical::Solver::with_config("plain").unwrap_or_default();
            solver.set_callbacks(Some(Terminator));
            return Engine::Cadical(solver);
        }
        Engine::varisat()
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

    pub fn solve(&mut self, assumptions: &[i32]) -> bool {
        interrupt::spend(1);
        loop {
            interrupt::check();
            let answer = match self {
                // Its errors come only from writing or checking a proof, and none is asked for.
                Engine::Varisat(solver) => {
                    solver.assume(&literals(assumptions));
                    Some(solver.solve().expect("varisat fails only on proofs"))
                }
                #[cfg(feature = "cadical")]
                Engine::Cadical(solver) => {
                    if interrupt::counts_steps() {
                        _ = solver.set_limit("conflicts", CONFLICTS.into());
                    }
                    solver.solve_with(assumptions.iter().map(|literal| -literal))
                }
            };
            if let Some(answer) = answer {
                return answer;
            }
            interrupt::spend(CONFLICTS.into());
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

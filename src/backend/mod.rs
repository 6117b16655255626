//! The solvers: SAT, clingo and DLV. A question gets them all from `Solvers`, under one budget.

pub mod bdd;
mod clingo;
mod dlv;
mod gate;
mod installation;
mod process;
mod prover;
mod report;
pub mod sat;
mod solvers;
mod symbols;

pub use clingo::{Enumeration, Failure, Solutions};
pub use prover::{Answer, Engine, INSTALL_PROVER, Prover};
pub use report::{Printed, Sample};
pub use solvers::{Budget, Scripts, Solvers};
pub use symbols::read_symbol;

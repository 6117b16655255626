//! The solvers: SAT, clingo and DLV. A question gets them all from `Solvers`, under one budget.

pub mod bdd;
mod clingo;
mod dlv;
mod gate;
mod git;
mod installation;
mod process;
mod prover;
mod report;
pub mod sat;
mod solvers;
mod streams;
mod symbols;
mod theories;
mod transcript;

pub use clingo::{Enumeration, Failure};
pub use git::Commit;
pub use prover::{Answer, Engine, Prover, prover_remedy};
pub use report::{Printed, Sample, Solutions};
pub use solvers::{Scripts, Solvers};
pub use symbols::read_symbol;
pub use theories::TheorySolver;

//! Running clingo and DLV, and reading the symbols that they print.

mod clingo;
mod dlv;
mod gate;
mod installation;
mod process;
mod report;
mod symbols;

pub use clingo::{Clingo, Enumeration, Failure};
pub use dlv::solve_with_dlv;
pub use process::Limits;
pub use symbols::read_symbol;

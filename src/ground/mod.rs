//! Running clingo and DLV, and reading what they write.

mod aspif;
mod clingo;
mod dlv;
mod process;
mod symbols;

pub use aspif::read_aspif;
pub use clingo::{Clingo, Failure};
pub use dlv::solve_with_dlv;
pub use process::Limits;
pub use symbols::read_symbol;

use crate::logic::{Store, Symbol};

/// Predicates whose names start so are Hither's own, and private.
pub const RESERVED: &str = "hither__";
/// The predicate whose argument is a term to be shown.
pub const SHOW: &str = "hither__show";

pub fn is_reserved(store: &Store, name: Symbol) -> bool {
    store.name(name).starts_with(RESERVED)
}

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

use crate::logic::{Store, Symbol, TermId};

/// Predicates whose names start so are Hither's own, and private.
pub const RESERVED: &str = "hither__";
/// The predicate whose argument is a term to be shown.
pub const SHOW: &str = "hither__show";
/// The predicate of the atoms that aspif has only a number for.
pub const UNNAMED: &str = "hither__atom";

/// The term that an atom of `SHOW` stands for.
pub fn shown_term(store: &Store, atom: TermId) -> Option<TermId> {
    store
        .arguments(atom)
        .first()
        .copied()
        .filter(|_| store.signature(atom).is_some_and(|signature| store.name(signature.name) == SHOW))
}

pub fn is_reserved(store: &Store, name: Symbol) -> bool {
    store.name(name).starts_with(RESERVED)
}

//! Reading ground programs.

mod aspif;

pub use aspif::{Names, read_aspif};

use crate::logic::{Store, Symbol};

/// Predicates whose names start so are Hither's own, and private.
pub const RESERVED: &str = "hither__";

pub fn is_reserved(store: &Store, name: Symbol) -> bool {
    store.name(name).starts_with(RESERVED)
}

//! What is worth trying. The kernel checks each suggestion, so nothing here can make a false proof.

pub mod invariants;
pub mod styles;

//! What other tools' languages have that Hither's own lacks.

pub mod anthem;
mod dlv;
pub mod f2lp;
pub mod gringo3;
pub mod guide;
pub mod tptp;

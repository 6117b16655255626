//! What other tools' languages have that Hither's own lacks.

pub mod anthem;
pub mod clingo;
mod dlv;
pub mod f2lp;
pub mod gringo3;
pub mod guide;
pub mod lua;
pub mod spatom;
pub mod tptp;

//! The ways to settle a problem, a file each.

pub mod bounded;
pub mod cancellation;
pub mod datalog;
pub mod identical;
pub mod instances;
pub mod likelier;
pub mod propositional;
mod provenance;
mod retranslation;
pub mod scenarios;
pub mod second_look;
pub mod smt;
pub mod suggestions;
#[cfg(test)]
mod tests;
mod widening;

use super::outcome::{Method, Need, Outcome};
use super::problem::{Feature, Features};
use super::session::Session;
use crate::fault::Result;
use crate::logic::Store;

pub struct Strategy {
    pub method: Method,
    pub need: Need,
    pub supported: &'static [Feature],
    pub run: fn(&mut Store, &Session) -> Result<Outcome>,
}

impl Strategy {
    pub fn supports(&self, features: Features) -> bool {
        features.are_among(self.supported)
    }
}

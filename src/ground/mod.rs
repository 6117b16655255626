//! From a theory to a ground one: by expansion where that is enough, and else through clingo.

mod aggregates;
mod aspif;
mod culprit;
mod endless;
mod expand;
mod grounder;
mod listing;
mod steps;
mod subject;
mod theory;

pub use aspif::{Names, read_aspif};
pub use expand::{Expander, expand, propositional};
pub use grounder::{Contexts, Grounded, Setting, ground, ground_alone, ground_program};
pub use listing::{Listing, for_clingo, options_for_clingo};
pub use steps::CONTROLS;
pub use subject::{Subject, Treatment, Treatments, is_step_or_check};
pub use theory::{GroundTheory, Node, with_exclusions};

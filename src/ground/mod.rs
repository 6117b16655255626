//! From a theory to a ground one: by expansion where that is enough, and else through clingo.

mod aggregates;
mod aspif;
mod expand;
mod grounder;
mod listing;
mod subject;
mod theory;

pub use aspif::{Names, read_aspif};
pub use expand::{Expander, expand, propositional};
pub use grounder::{Contexts, ground, ground_alone};
pub use listing::{Listing, for_clingo};
pub use subject::Subject;
pub use theory::{GroundTheory, Node, with_exclusions};

//! Questions about one theory: its answer sets, its models, and whether it is valid.

mod enumerate;
mod external;
mod models;
mod request;
pub mod stable;
mod tableau;
mod valuation;

pub use enumerate::{constraint_for, enumerate};
pub use models::{Interpretation, answer_sets, countermodel};
pub use request::{Question, Request, Solver};
pub use tableau::tableau;
pub use valuation::{Algebra, Definitions, Valuation, Worlds};

//! Questions about one theory: its answer sets, its models, and whether it is valid.

mod cost;
mod enumerate;
mod external;
mod models;
mod request;
pub mod stable;
mod tableau;
mod valuation;

pub use cost::{Cost, Sums, only_optimal, optimum};
pub use enumerate::{constraint_for, enumerate};
pub use models::{Interpretation, countermodel};
pub use request::{Question, Request, Solver};
pub use tableau::tableau;
pub use valuation::{Algebra, Definitions, Valuation, Worlds};

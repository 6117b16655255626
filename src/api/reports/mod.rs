//! Results in words, and as JSON. Each front end prints these.

mod counterexample;
mod equivalence;
mod replay;
mod solutions;

use serde_json::{Value, json};

pub use counterexample::Told;
pub use equivalence::{Asked, equivalence_text};
pub use replay::Replay;
pub use solutions::Solutions;

fn verdict(holds: bool) -> Value {
    json!({"verdict": if holds { "holds" } else { "fails" }})
}

fn set(atoms: &[String]) -> String {
    format!("{{{}}}", atoms.join(", "))
}

fn costs_json(costs: &[(i32, i64)]) -> Value {
    costs.iter().map(|(priority, sum)| json!({"priority": priority, "sum": sum})).collect()
}

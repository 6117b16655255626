//! Tests through the library's public face and the executable.

mod advice;
mod command_line;
mod comparing;
mod docs;
mod layers;
mod limits;
mod literature;
#[allow(dead_code, reason = "the benchmark has more pairs than the tests")]
#[path = "../../benches/compare/pairs.rs"]
mod pairs;
mod reading;
mod released;
mod snapshots;
mod solving;
mod support;
mod translating;

//! Tests through the library's public face and the executable.

mod cases;
mod command_line;
mod comparing;
mod compiling;
mod docs;
mod encodings;
mod f2lp;
mod first_order;
mod hostile;
#[path = "../../benches/compare/pairs.rs"]
mod pairs;
mod qbfs;
mod snapshots;
mod solving;
mod support;

//! Tests through the library's public face and the executable.

mod answer_sets;
mod cases;
mod clingo_programs;
mod command_line;
mod comparing;
mod compiling;
mod docs;
mod earned;
mod encodings;
mod f2lp;
mod first_order;
mod gate;
mod guides;
mod hostile;
mod installations;
mod instances;
mod layers;
mod meaning;
mod optimisation;
#[path = "../../benches/compare/pairs.rs"]
mod pairs;
mod proofs;
mod qbfs;
mod quantifiers;
mod released;
mod snapshots;
mod solving;
mod support;
mod tptp;
mod unbounded;

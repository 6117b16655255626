//! Tests through the library's public face and the executable.

mod answer_sets;
mod audit;
mod cases;
mod clingo_programs;
mod command_line;
mod comparing;
mod compiling;
mod deep;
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
mod interrupts;
mod layers;
mod meaning;
mod multi_shot;
mod optimisation;
#[allow(dead_code, reason = "the benchmark has more pairs than the tests")]
#[path = "../../benches/compare/pairs.rs"]
mod pairs;
mod proofs;
mod qbfs;
mod quantifiers;
mod released;
mod released_0_2;
mod side_conditions;
mod snapshots;
mod solving;
mod support;
mod tptp;
mod unbounded;
mod verdicts;

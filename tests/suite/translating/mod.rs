//! `translate`, `--verify` and `check`.

mod clingo_programs;
pub mod ground;
mod long_chains;
mod multi_shot;
mod quantifiers;
mod targets;
mod variables;

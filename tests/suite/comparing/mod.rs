//! `equiv`.

mod audit;
mod bounded_searches;
mod complete_searches;
pub mod encodings;
mod grading;
pub mod ground;
mod instances;
mod mixed_features;
mod objectives;
mod proofs;
mod reasons;
mod side_conditions;
mod theory_atoms;
mod whole_encodings;

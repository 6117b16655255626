//! How a comparison comes out.

use super::coverage::Extent;
use crate::compare::Side;

pub enum Verdict {
    /// The sides agree in all contexts.
    Proved,
    /// The prover has shown that, if no integer overflows and these predicates are settled without recursion.
    ByProver(Vec<String>),
    /// They agree as far as a search went.
    Searched(Extent),
    Refuted(Counterexample),
}

/// Evidence for a difference. No rule of its context can go.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Counterexample {
    /// A program to add to both sides.
    pub context: String,
    /// The output atoms of an answer set that one side then has, and the other lacks.
    pub answer_set: Vec<String>,
    /// The side that has it.
    pub only_in: Side,
    /// Whether it is the explicit negations of the sides that differ so.
    pub under_negation: bool,
    /// If the programs optimise, the answer set's cost as pairs of a priority and a sum, highest priority first.
    pub costs: Option<Vec<(i32, i64)>>,
    /// If the programs are incremental, the step after which they differ.
    pub steps: Option<usize>,
    /// For the left side and the right, the constants of the instance, such as `n=3`, that hold in it alone since the other
    /// defines them itself.
    pub constants: [Vec<String>; 2],
}

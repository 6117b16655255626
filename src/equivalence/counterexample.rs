//! A "no" as the user gets it.

use super::diagnosis::ReasonKind;
use crate::ground_equivalence::Side;

/// Evidence for a difference. No rule of its context can go, but for the facts that whole encodings expect beside the others.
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
    /// Why the other side lacks the answer set, if that was found.
    pub reason: Option<Reason>,
    /// How the answer set differs from one of the other side, if that has any.
    pub nearest: Option<Nearest>,
    /// The file and the line of at most three statements of the right side that may be at fault, the likeliest first.
    pub suspects: Vec<(String, usize)>,
    /// Whether the right side seems to lack a rule.
    pub is_rule_missing: bool,
    /// The file of instances that the context came from.
    pub instance: Option<String>,
}

/// Why a side lacks an answer set.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reason {
    /// What is wrong with the answer set there.
    pub kind: ReasonKind,
    /// The file and the line of the statement, if there is one.
    pub place: Option<(String, usize)>,
    /// The statement's instance, or the atoms, in words.
    pub text: String,
}

/// The way from one answer set to another. No part of it leads to one.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Nearest {
    /// The outputs that only the other has.
    pub add: Vec<String>,
    /// Those that it lacks.
    pub remove: Vec<String>,
}

//! Questions as quantified Boolean formulas.

mod encode;
mod equivalence;
mod write;

pub use encode::{Query, reasoning};
pub use equivalence::equivalence;

use crate::sat::{Circuit, Gate};

/// How a formula is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum QbfFormat {
    /// Prenex clauses, as QBF solvers read them.
    #[default]
    Qdimacs,
    /// A prenex circuit in QCIR-G14.
    Qcir,
    /// For people.
    Text,
}

/// One of the encodings in the literature.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Encoding {
    /// For any theory.
    Theory,
    /// For nested programs, whose only implications are their rules.
    Program,
    /// By circumscription.
    Circumscription,
    /// Uniform equivalence by its characteristic models.
    Models,
    /// Uniform equivalence reduced to ordinary equivalence.
    Reduction,
    /// Uniform equivalence with projection, with a whole copy of the atoms for the other side's answer set.
    S,
    /// As `S`, but sharing the output atoms, and simplified in the special cases.
    T,
}

/// A prenex formula.
#[derive(Default)]
pub struct Qbf {
    circuit: Circuit,
    /// Each with its level and its name. Levels count from the outermost.
    variables: Vec<(usize, Gate, String)>,
    /// Whether the even levels are universal, and the odd ones existential.
    is_dual: bool,
    /// What holds by the definition of variables on level 0.
    definitions: Vec<Gate>,
    matrix: Option<Gate>,
}

impl Qbf {
    /// Completes the formula. If `negated`, the matrix describes a counterexample, and the formula says that there is none.
    fn finish(mut self, matrix: Gate, negated: bool) -> Qbf {
        let matrix = self.circuit.and(self.definitions.iter().copied().chain([matrix]));
        Qbf { matrix: Some(matrix.with_sign(!negated)), is_dual: negated, ..self }
    }
}

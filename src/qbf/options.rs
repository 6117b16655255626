//! The choices that a QBF offers.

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

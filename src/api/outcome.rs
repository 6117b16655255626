//! The result of `equiv` and `check`.

use crate::equivalence::{Audit, ConstantValues, Counterexample, Method};
use crate::ground_equivalence::Notion;

/// The outcome of a comparison. It displays as a report.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Equivalence {
    /// The notion that was checked.
    pub notion: Notion,
    /// A difference, if there is one.
    pub counterexample: Option<Counterexample>,
    /// If there is none only as far as a domain of some size goes, that size. Without a domain, the number of steps.
    pub bound: Option<usize>,
    /// How far a "yes" reaches.
    pub scope: Scope,
    /// What the search covered, if a "yes" rests on one that was not complete.
    pub coverage: Option<Coverage>,
    /// What a prover had to do with the outcome.
    pub proving: Proving,
    /// The predicates, such as `d/1`, that a "yes" takes to be settled without recursion.
    pub given: Vec<String>,
    /// The external predicates, such as `e/0`, that `check` took contexts to have only as facts.
    pub fixed_externals: Vec<String>,
    /// The constants that only one side has. A "yes" is about the contexts that do not name them.
    pub one_sided_constants: Vec<String>,
    /// The values of the constants that the outcome is about, by name.
    pub constants: Vec<ConstantValues>,
    /// How the outcome was reached.
    pub method: Method,
    /// What plain clingo had to say of it.
    pub audit: Audit,
    /// For whole encodings, the question that was asked of them.
    pub interface: Option<Interface>,
    /// Whether the sides have `#edge`. The outcome is about contexts that have none.
    pub has_edges: bool,
    /// Why a counterexample may answer another question than was meant, and what to ask instead.
    pub remarks: Vec<String>,
    pub(super) report: String,
}

/// What two encodings were compared on. A predicate is written as `arc/2`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Interface {
    /// The predicates that contexts have.
    pub inputs: Vec<String>,
    /// The constants that take any value.
    pub varied: Vec<String>,
    /// The predicates that are compared, and `#show` if the terms that it prints are.
    pub outputs: Vec<String>,
    /// The predicates that a side derives, and that are not compared.
    pub left_out: Vec<String>,
}

/// The part of a prover in a comparison.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Proving {
    /// None was asked.
    Unasked,
    /// One would have been, and there was none.
    NoProver,
    /// It found no proof.
    Failed,
    /// The "yes" is its proof, which assumes that no integer overflows.
    Proved,
}

/// The contexts that a "yes" is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scope {
    /// All that the notion has.
    All,
    /// The instances that were given.
    Instances,
    /// Those up to [`Equivalence::bound`].
    Bound,
}

/// What a search covered.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Coverage {
    /// The values that the arguments of inputs and the placeholders ranged over.
    pub values: Vec<String>,
    /// The same by input and argument, as in `temp({0..3}, {0..3, 99..101})`.
    pub inputs: Vec<String>,
    /// The file and the line of each statement that no input made fire.
    pub idle: Vec<(String, usize)>,
    /// For incremental programs, the last step after which they were compared.
    pub steps: Option<usize>,
    /// How many statements were left out of the search because both sides have them.
    pub cancelled: usize,
}

impl Equivalence {
    /// Whether no difference was found.
    pub fn holds(&self) -> bool {
        self.counterexample.is_none()
    }
}

//! What a strategy has to say. None of it is a verdict until the judge has heard it.

use std::fmt;

use rustc_hash::FxHashSet;

use super::problem::Constant;
use crate::fault::{Fault, Span};
use crate::ground_equivalence::Side;
use crate::logic::{FormulaId, Signature, Symbol, TermId};
use crate::smt::Proof;

/// The way in which a verdict was reached. It displays as its name in JSON.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The sides need no grounder, and a SAT solver compared them.
    Propositional,
    /// They have the same statements.
    Identical,
    /// An SMT solver proved them equivalent.
    Smt,
    /// The statements that both have were taken out.
    Cancellation,
    /// They are queries, and were tried on the bodies of their rules.
    Datalog,
    /// A search went through the given instances.
    Instances,
    /// A search went through the inputs over a domain.
    Bounded,
    /// The audit by clingo found a difference that the others missed.
    Audit,
}

impl fmt::Display for Method {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&format!("{self:?}").to_lowercase())
    }
}

/// When a strategy is needed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Need {
    /// Until some search has come to an end, or to a limit.
    Search,
    /// Until there is evidence for all contexts.
    Proof,
    /// If the evidence is of this method.
    Check(Method),
    /// If there is evidence for all contexts.
    Review,
}

/// A strategy that comes to a limit returns that as its error.
pub enum Outcome {
    Agree(Evidence),
    Differ(Witness),
    Unknown,
}

impl From<Option<Witness>> for Outcome {
    fn from(found: Option<Witness>) -> Outcome {
        found.map_or(Outcome::Unknown, Outcome::Differ)
    }
}

pub struct Evidence {
    /// What a search has covered. `None` if the evidence is for all contexts.
    pub extent: Option<Box<Extent>>,
    pub admitted: Admitted,
    /// A prover's. It assumes that no integer overflows.
    pub proof: Option<Proof>,
    /// The predicates that it takes to be settled without recursion.
    pub given: Vec<Signature>,
}

impl Evidence {
    pub fn for_all(admitted: Admitted) -> Evidence {
        Evidence { extent: None, admitted, proof: None, given: Vec::new() }
    }
}

/// The inputs that evidence is about.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Admitted {
    /// It owes nothing to a grounding of the assumptions.
    Regardless,
    /// Those that the ground assumptions admit.
    ByAssumptions { has_any: bool },
}

pub struct Extent {
    /// The size of the domain, if inputs or placeholders ranged over one.
    pub size: Option<usize>,
    pub has_instances: bool,
    pub steps: Option<usize>,
    /// The atoms that contexts have had, and the values that placeholders have.
    pub atoms: FxHashSet<FormulaId>,
    pub placed: FxHashSet<(Symbol, TermId)>,
    /// All values that an argument of an input or a placeholder had.
    pub values: Vec<String>,
    /// The same for each input and placeholder, as in `temp({0..3}, {0..3, 99..101})`.
    pub inputs: Vec<String>,
    pub idle: Vec<Span>,
    /// How many statements of each side were left out of the search, since the other side has them too.
    pub cancelled: usize,
    /// Why the search has compared nothing, if so.
    pub emptiness: Option<Fault>,
}

/// What is added to both sides, and for incremental ones the step after which they are compared.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Context {
    pub rules: Vec<FormulaId>,
    pub constants: Vec<Constant>,
    pub steps: Option<usize>,
    /// The file of instances that it came from.
    pub instance: Option<String>,
}

pub struct Witness {
    pub context: Context,
    /// The outputs, as clingo prints them, of an answer set that only one side has there.
    pub answer_set: Vec<TermId>,
    pub only_in: Side,
    /// Whether it is the explicit negations of the sides that differ so.
    pub under_negation: bool,
    /// Whether the search saw no difference but in what stands for theory atoms.
    pub is_only_in_theory_atoms: bool,
    /// What the answer set costs at each priority where that is not 0, highest first.
    pub sums: Vec<(i32, i64)>,
}

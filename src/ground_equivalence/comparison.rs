//! A correspondence problem between ground theories (Oetsch et al., definition 3.1), and its counterexamples.

use super::hints::Hints;
use crate::fault::{ErrorKind, Fault, REPORT_IT};
use crate::ground::GroundTheory;
use crate::logic::{FormulaId, Store};
use crate::solve::Sums;

/// What the two sides may be joined with.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notion {
    /// Any program over the input atoms.
    #[default]
    Strong,
    /// Any set of input atoms, as facts.
    Uniform,
    /// Nothing.
    Ordinary,
}

/// What must agree if the programs optimise.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Costs {
    /// The optimal answer sets.
    #[default]
    Optimal,
    /// All answer sets, and their costs.
    Equal,
    /// All answer sets. The objectives are left out.
    Ignore,
}

/// One of the two programs that are compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// The first.
    Left,
    /// The second.
    Right,
}

impl Side {
    /// 0 for the left, and 1 for the right.
    pub(crate) fn number(self) -> usize {
        usize::from(self == Side::Right)
    }

    /// This side's item and then the other's.
    pub(crate) fn first<T>(self, [left, right]: &[T; 2]) -> [&T; 2] {
        if self == Side::Left { [left, right] } else { [right, left] }
    }
}

#[derive(Clone, Default)]
pub struct Comparison {
    pub sides: [GroundTheory; 2],
    pub notion: Notion,
    /// Only whether the left side's answer sets are among the right's.
    pub inclusion: bool,
    pub inputs: Vec<FormulaId>,
    /// For each input, the size of the smallest domain that has it. Empty if all are alike.
    pub sizes: Vec<usize>,
    pub outputs: Vec<FormulaId>,
    /// Facts are admissible if these statements have an answer set with them.
    pub assumptions: GroundTheory,
    /// What counts if the sides have atoms from `Store::costing`.
    pub costs: Costs,
    /// For each side, what is said of its private atoms.
    pub hints: [Hints; 2],
}

impl Comparison {
    /// The tuples of the objectives that count.
    pub fn tuples(&self, store: &Store) -> Vec<FormulaId> {
        if self.costs == Costs::Ignore || !store.has_costing() {
            return Vec::new();
        }
        let mut atoms = store.atoms(&[&self.sides[0][..], &self.sides[1]].concat());
        atoms.retain(|&atom| store.priority_and_weight(atom).is_some_and(|(_, weight)| weight != 0));
        atoms
    }

    /// The sides whose answer sets the other must have.
    pub fn directions(&self) -> &'static [Side] {
        if self.inclusion { &[Side::Left] } else { &[Side::Left, Side::Right] }
    }
}

pub struct Difference {
    pub context: Vec<FormulaId>,
    /// The outputs of an answer set that only one side has.
    pub answer_set: Vec<FormulaId>,
    pub only_in: Side,
    /// What that answer set costs there.
    pub sums: Sums,
}

pub fn unconfirmed() -> Fault {
    Fault::new(ErrorKind::Unverified, "a counterexample failed Hither's own check, so the question is undecided")
        .help(REPORT_IT)
}

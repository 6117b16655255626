//! The forms that a statement has between the passes.

use crate::logic::{Flags, Formula, FormulaId, Quantifier, Side, Signature, Store};

/// A formula that is made of `Node`s: it has explicit negation only on atoms, and no equivalences.
#[derive(Clone, Copy)]
pub struct Normal(FormulaId);

impl Normal {
    pub const TRUE: Normal = Normal(FormulaId::TRUE);

    pub fn new(store: &Store, formula: FormulaId) -> Normal {
        debug_assert!(!store.has(formula, Flags::DERIVED));
        Normal(formula)
    }

    pub fn formula(self) -> FormulaId {
        self.0
    }
}

/// A statement after the first pass.
#[derive(Clone, Copy)]
pub enum Form {
    /// One of clingo's rules, which stays as it is written.
    Rule(FormulaId),
    Normal(Normal),
}

impl Form {
    pub fn formula(self) -> FormulaId {
        match self {
            Form::Rule(formula) | Form::Normal(Normal(formula)) => formula,
        }
    }
}

/// A node of a normal formula.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Node {
    /// An atom, a comparison, a constant, or something that is passed on.
    Leaf,
    Not(FormulaId),
    And,
    Or,
    Implies(FormulaId, FormulaId),
    Quantified(Quantifier, FormulaId),
    Conditional(Side),
    Choice,
    /// An aggregate or a sum that is tested.
    Aggregate,
}

impl Node {
    pub fn of(store: &Store, formula: FormulaId) -> Node {
        use Formula::*;
        let (kind, parts) = store.node(formula);
        match kind {
            Not => Node::Not(parts[0]),
            And => Node::And,
            Or => Node::Or,
            Implies => Node::Implies(parts[0], parts[1]),
            Formula::Quantifier { quantifier, .. } => Node::Quantified(quantifier, parts[0]),
            Conditional(side) => Node::Conditional(side),
            Aggregate(_, Side::Head) => Node::Choice,
            Aggregate(_, Side::Body) | AtLeast(_) => Node::Aggregate,
            True | False | Atom(_) | Compare(..) | Defined(_) | Verbatim(_) | Action(..) => Node::Leaf,
            Neg | Iff | StrongIff | Chain(_) | Bound(..) | Element(_) => {
                debug_assert!(false, "{kind:?} is in a normal formula");
                Node::Leaf
            }
        }
    }
}

/// A normal formula without quantifiers, whose aggregates and conditional literals stand where a rule may have them.
#[derive(Clone, Copy)]
pub struct Matrix {
    formula: FormulaId,
    /// The new predicate that it helps to define.
    pub defines: Option<Signature>,
}

impl Matrix {
    pub fn new(store: &Store, formula: FormulaId, defines: Option<Signature>) -> Matrix {
        debug_assert!(!store.has(formula, Flags::DERIVED | Flags::QUANTIFIER));
        Matrix { formula, defines }
    }

    pub fn formula(self) -> FormulaId {
        self.formula
    }
}

/// Where a subformula stands in an implication, and so where its atoms end up in the rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Position {
    /// Under nothing but `&` and `|` in a head. It ends up only in heads.
    Head,
    /// Likewise in a body. It ends up only in positive bodies.
    Body,
    /// Within a nested implication, from where it may end up in a head.
    Positive,
    /// Within one, from where it cannot.
    Negative,
    /// Under `not`, where only the world there counts.
    Tested,
}

impl Position {
    /// The positions of the antecedent and the consequent of an implication in this position.
    pub fn sides(self) -> [Position; 2] {
        match self {
            Position::Head | Position::Positive => [Position::Negative, Position::Positive],
            Position::Body | Position::Negative => [Position::Positive, Position::Negative],
            Position::Tested => [Position::Tested; 2],
        }
    }
}

/// Whether a head is a choice with one element and no bounds. clingo moves the condition of that into the body.
pub fn is_lone_element(store: &Store, head: FormulaId) -> bool {
    matches!(store.node(head), (Formula::Aggregate(_, Side::Head), &[only]) if matches!(store.kind(only), Formula::Element(_)))
}

//! The choices that a translation offers.

use std::path::PathBuf;

use rustc_hash::FxHashSet;

use crate::emit::Target;
use crate::logic::{Operator, Symbol};
use crate::lower::Base;

/// How hard to work for a small program.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Minimize {
    /// Keep every clause.
    None,
    /// Drop subsumed rules.
    Fast,
    /// Leave, for each statement, no rule and no literal that could go.
    #[default]
    Sat,
    /// As `Sat`, across the whole theory.
    Global,
    /// Find a program with the fewest rules possible.
    Exact,
}

/// When subformulas get new atoms.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Aux {
    /// Where a statement would exceed 64 rules, or a quantifier needs one.
    #[default]
    Auto,
    /// Nowhere.
    Never,
    /// Everywhere, which gives the linear translation.
    Always,
}

/// What becomes of `not p` in a head.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum HeadNot {
    /// It stays. Only clingo reads that.
    Keep,
    /// It becomes a new atom with two rules.
    Simulate,
}

/// The choices that a translation offers.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TranslateOptions {
    /// The system that is to run the program.
    pub target: Target,
    /// The reduction that rules are read off.
    pub operator: Operator,
    /// How hard to work for a small program.
    pub minimize: Minimize,
    /// When subformulas get new atoms.
    pub aux: Aux,
    /// By default `not` stays in heads for clingo, and is simulated for the others.
    pub head_not: Option<HeadNot>,
    /// The most rules for one statement.
    pub max_rules: usize,
    /// Whether to add what hides the new atoms.
    pub show: bool,
    /// Whether to read the program back and check it against the source.
    pub verify: bool,
    /// Whether to verify, and to give no program unless each statement is proved.
    pub prove: bool,
    /// A folder for the proofs, with each of their obligations as SMT-LIB.
    pub obligations: Option<PathBuf>,
    /// Whether each statement of the source stands, with its place, in a comment above its rules.
    pub comments: bool,
    /// Whether to refuse a program for clingo that would have it run a script. By default scripts are passed on.
    pub refuse_scripts: bool,
    /// Whether to warn of each atom that the rules have in a head, though the source does not derive it. That matters to
    /// an application with externals or earlier steps that the source does not show.
    pub warn_of_heads: bool,
    /// Whether the values of [`Hither::constants`](crate::Hither::constants) are put into the statements. By default they are
    /// written as `#const`, and so hold in all that the program is joined with.
    pub put_in_constants: bool,
    pub(crate) base: Base,
    /// What is a rule already stays as it is.
    pub(crate) keeps_rules: bool,
    /// Names that no new predicate may have, besides those of the theory.
    pub(crate) taken: FxHashSet<Symbol>,
}

impl Default for TranslateOptions {
    fn default() -> Self {
        TranslateOptions {
            target: Target::default(),
            operator: Operator::default(),
            minimize: Minimize::default(),
            aux: Aux::default(),
            head_not: None,
            max_rules: 1_000_000,
            show: true,
            verify: false,
            prove: false,
            obligations: None,
            comments: false,
            refuse_scripts: false,
            warn_of_heads: false,
            put_in_constants: false,
            base: Base::default(),
            keeps_rules: false,
            taken: Default::default(),
        }
    }
}

impl TranslateOptions {
    /// Whether size may be a reason for new atoms. The fewest rules are sought among programs without any.
    pub(super) fn may_name(&self) -> bool {
        self.aux == Aux::Always || (self.aux == Aux::Auto && self.minimize != Minimize::Exact)
    }
}

//! From theories to programs: quantifiers, new atoms, clauses, minimisation, and what each target needs.

mod across;
mod aggregates;
mod arithmetic;
mod chain;
mod classical;
mod clauses;
mod compiler;
mod existential;
mod explain;
mod head_not;
mod naming;
mod negation;
mod portable;
mod positions;
mod predicates;
mod prenex;
mod recursion;
mod safety;
mod shrink;
mod split;
mod tuples;
mod universal;

use itertools::Itertools;

pub use explain::{Step, explain};

use crate::emit::{Content, Line, Program, Target};
use crate::fault::Result;
use crate::logic::{Operator, Store, Theory};
use compiler::Compiler;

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
    /// What is a rule already stays as it is.
    pub(crate) keeps_rules: bool,
    /// Names that no new predicate may have, besides those of the theory.
    pub(crate) taken: rustc_hash::FxHashSet<crate::logic::Symbol>,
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
            keeps_rules: false,
            taken: Default::default(),
        }
    }
}

impl TranslateOptions {
    pub(crate) fn is_portable(&self) -> bool {
        self.target != Target::Gringo
    }

    fn simulates(&self) -> bool {
        self.head_not.map_or(self.is_portable(), |choice| choice == HeadNot::Simulate)
    }
}

pub fn translate(
    store: &mut Store,
    theory: &Theory,
    options: &TranslateOptions,
    log: &crate::log::Log,
) -> Result<Program> {
    let mut compiler = Compiler::new(store, theory, options, log)?;
    compiler.run()?;
    Ok(compiler.finish())
}

impl Compiler<'_> {
    fn run(&mut self) -> Result<()> {
        self.statements()?;
        self.check_guards()?;
        self.minimize_theory()?;
        self.adapt()
    }

    fn finish(mut self) -> Program {
        let has_query = self.theory.drops_by_rule && self.theory.is_incremental();
        let shown = match self.theory.shown() {
            Some(shown) => self.options.is_portable().then_some(shown),
            None if self.options.show && (has_query || !self.names.is_empty()) => {
                let predicates = self.forms.iter().flat_map(|&form| self.store.predicates(form)).unique();
                let is_query = |name| has_query && self.store.name(name) == "query";
                Some(predicates.filter(|signature| signature.arity != 1 || !is_query(signature.name)).collect())
            }
            None => None,
        };
        if self.options.is_portable() {
            self.lines.retain(|line: &Line| matches!(line.content, Content::Rule(_)));
        }
        Program { lines: self.lines, shown, new_predicates: self.names.symbols().collect(), given: self.given }
    }
}

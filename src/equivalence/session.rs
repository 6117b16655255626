//! What the strategies and the judge share while they work on one problem.

use std::cell::{OnceCell, RefCell};
use std::sync::Arc;
use std::time::Instant;

use super::domain::Oddity;
use super::grounding::{BoundedSearch, Bounds, Grounding};
use super::problem::{Evaluated, Features, Problem, conjecture, evaluated};
use crate::backend::Solvers;
use crate::fault::{Fault, Result};
use crate::load::Loader;
use crate::log::Log;
use crate::logic::{FormulaId, Store};
use crate::smt::{Attempt, Conjecture};
use crate::syntax::File;
use crate::tuning;

/// The sides as the user wrote them, for the audit.
pub struct Originals<'a> {
    pub loaders: [&'a Loader<'a>; 2],
    pub files: &'a [Vec<Arc<File>>; 2],
    /// Whether the user wants verdicts audited.
    pub is_audited: bool,
}

impl Originals<'_> {
    pub(super) fn are_small(&self) -> bool {
        self.files.iter().flatten().map(|file| file.text.len()).sum::<usize>() <= tuning::AUDITED_GROUND_BYTES
    }
}

pub struct Session<'a> {
    pub solvers: &'a Solvers<'a>,
    pub log: &'a Log<'a>,
    pub problem: &'a Problem,
    pub attempt: RefCell<Attempt>,
    /// Whether a "no" is to say why.
    pub wants_reason: bool,
    pub(super) features: Features,
    /// `None` if the sides are no files of the user's.
    pub(super) originals: Option<Originals<'a>>,
    pub(super) start: Instant,
    /// These are made when they are first needed.
    statements: OnceCell<Result<Vec<Evaluated>>>,
    grounding: OnceCell<Result<Grounding>>,
    conjecture: OnceCell<Option<Conjecture>>,
}

impl<'a> Session<'a> {
    pub fn new(
        store: &Store,
        solvers: &'a Solvers<'a>,
        log: &'a Log<'a>,
        problem: &'a Problem,
        attempt: Attempt,
        originals: Option<Originals<'a>>,
    ) -> Session<'a> {
        let (features, start) = (Features::of(store, problem), Instant::now());
        let (attempt, (statements, grounding, conjecture)) = (RefCell::new(attempt), Default::default());
        Session {
            solvers,
            log,
            problem,
            attempt,
            wants_reason: false,
            features,
            originals,
            start,
            statements,
            grounding,
            conjecture,
        }
    }

    pub(super) fn statements(&self, store: &mut Store) -> Result<&[Evaluated]> {
        self.statements.get_or_init(|| evaluated(store, self.problem)).as_deref().map_err(Fault::clone)
    }

    pub(super) fn grounding(&self, store: &mut Store) -> Result<&Grounding> {
        let statements = self.statements(store)?;
        let grounding = self.grounding.get_or_init(|| Grounding::new(store, self.log, self.problem, statements));
        grounding.as_ref().map_err(Fault::clone)
    }

    pub(super) fn search(&self, store: &mut Store) -> Result<BoundedSearch<'_>> {
        Ok(BoundedSearch::new(self.solvers, self.log, self.problem, self.grounding(store)?))
    }

    /// The ways in which a context is unlike an instance, the gravest first, as far as those count.
    pub(super) fn oddities(&self, store: &mut Store, rules: &[FormulaId]) -> Vec<Oddity> {
        let has_facts = rules.iter().all(|&rule| store.as_atom(rule).is_some()) && rules.len() <= tuning::AUDITED_FACTS;
        // Ground programs have no parameters, and their grounding is not worth making.
        let is_open = self.problem.has_infinitely_many_inputs() && self.grounding.get().is_some();
        if !has_facts || !is_open || !self.problem.generators.is_empty() {
            return Vec::new();
        }
        let (Ok(grounding), Ok(statements)) = (self.grounding(store), self.statements(store)) else {
            return Vec::new();
        };
        let mut found = grounding.domain.expectations(store, self.problem, statements).oddities(store, rules);
        found.retain(|oddity| oddity.rank() <= self.heeded_rank());
        found
    }

    /// Facts are added to a counterexample, or it is given more objects, only for whole encodings.
    pub(super) fn heeded_rank(&self) -> usize {
        if self.problem.are_encodings { usize::MAX } else { 0 }
    }

    /// Refuses what clingo may not be given; and what it could not ground, unless only a proof is wanted.
    pub(super) fn check_groundable(&self, store: &mut Store) -> Result<()> {
        match self.grounding(store) {
            Ok(grounding) => grounding.admit(self.solvers),
            Err(_) if self.problem.insists_on_proof => Ok(()),
            Err(fault) => Err(fault),
        }
    }

    /// Whether a search can go through all the inputs. That is a proof, and needs no assumption.
    pub(super) fn is_finite(&self, store: &mut Store) -> bool {
        !self.problem.is_bounded() && self.grounding(store).is_ok_and(|grounding| !grounding.may_not_end())
    }

    /// Those that the user has set. A search that could give no "yes" is only worth a try.
    pub(super) fn bounds(&self, store: &mut Store) -> Bounds<'static> {
        let bounds = Bounds::of(self.problem);
        if self.problem.insists_on_proof && !self.is_finite(store) { bounds.for_trial() } else { bounds }
    }

    /// `None` if the sides have something that no proof covers.
    pub(super) fn conjecture(&self, store: &mut Store) -> Option<&Conjecture> {
        let statements = self.statements(store).ok()?;
        self.conjecture.get_or_init(|| conjecture(store, self.problem, self.features, statements)).as_ref()
    }

    /// As `conjecture`, if there is a prover to ask. On instances it is asked only if the user insists.
    pub(super) fn conjecture_for_prover(&self, store: &mut Store) -> Option<&Conjecture> {
        if !self.problem.generators.is_empty() && !self.problem.insists_on_proof {
            return None;
        }
        self.check_groundable(store).ok()?;
        let conjecture = self.conjecture(store)?;
        self.attempt.borrow().has_prover(self.log).then_some(conjecture)
    }
}

//! A proof is a tree of steps, with an obligation at each leaf.

use itertools::Itertools;

use crate::backend::Answer;
use crate::logic::Store;
use crate::smt::attempt::{Attempt, Query};
use crate::smt::encoding::{Bool, Language};
use crate::smt::search::styles::{Stake, nearest, tries};
use crate::smt::{Result, Unproved};

#[derive(Debug)]
pub(super) enum Step {
    /// The prover has found this script unsatisfiable.
    Obligation(String),
    /// The claim is `true`, or one of the axioms.
    Evident,
    /// The statements that both sides have are part of the context.
    Cancellation,
    /// Each side entails, in here-and-there, some statements of the other.
    Entailment,
    /// Private predicates may be replaced by their definitions.
    Unfolding,
    /// The answer sets of each side that is asked about are the other's.
    Directions,
    /// An answer set of one side gives a model of the other that is supported, and minimal on its loops.
    Completion,
    /// No smaller part of some recursive predicates is closed under their rules.
    Minimality,
    /// What the rules of a loop or a walk preserve holds of all its atoms.
    Induction,
    /// A line of a proof outline, or a sentence with several parts.
    Lemma,
}

#[derive(Debug)]
pub struct Proof {
    step: Step,
    about: String,
    premises: Vec<Proof>,
}

impl Proof {
    pub(super) fn new(step: Step, about: impl Into<String>, mut premises: Vec<Proof>) -> Proof {
        premises.retain(|premise| !matches!(premise.step, Step::Evident));
        Proof { step, about: about.into(), premises }
    }

    pub(in crate::smt) fn step_name(&self) -> String {
        match &self.step {
            Step::Obligation(_) => "obligation".to_owned(),
            step => format!("{step:?}").to_lowercase(),
        }
    }

    pub(in crate::smt) fn about(&self) -> &str {
        &self.about
    }

    pub(in crate::smt) fn premises(&self) -> &[Proof] {
        &self.premises
    }

    /// The question in SMT-LIB, if this is a leaf.
    pub(in crate::smt) fn script(&self) -> Option<&str> {
        if let Step::Obligation(script) = &self.step { Some(script) } else { None }
    }
}

/// What every step works with.
pub(super) struct Kernel<'a> {
    pub store: &'a mut Store,
    pub language: &'a mut Language,
    pub attempt: &'a mut Attempt,
}

impl Kernel<'_> {
    /// Has the prover derive the claim from some of the axioms. A title says in words what the claim is.
    pub fn discharge(&mut self, axioms: &[Bool], title: &str, claim: &Bool, stake: Stake) -> Result<Proof> {
        if claim.is_true() || axioms.contains(claim) {
            return Ok(Proof::new(Step::Evident, title, Vec::new()));
        }
        for way in tries(self.attempt.effort(), stake) {
            let chosen = nearest(self.language, axioms, claim, way.most_axioms);
            let chosen = chosen.into_iter().filter_map(|number| axioms.get(number)).collect_vec();
            let script = self.language.question(self.store, &chosen, claim, way.style);
            let query = Query {
                title,
                script: &script,
                engine: way.engine,
                limit: way.limit,
                wants_model: stake == Stake::Goal,
            };
            match self.attempt.ask(query).ok_or(Unproved)? {
                Answer::Unsatisfiable => return Ok(Proof::new(Step::Obligation(script), title, Vec::new())),
                Answer::Satisfiable if chosen.len() == axioms.len() && way.is_conclusive() => break,
                Answer::Satisfiable | Answer::Unknown => {}
            }
        }
        Err(Unproved)
    }
}

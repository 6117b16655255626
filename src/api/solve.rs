//! `solve`.

use std::ops::ControlFlow;

use super::error::Error;
use super::input::{Input, theory};
use super::names::Named;
use super::settings::{Hither, with_grounding};
use crate::fault::Result;
use crate::load::Loader;
use crate::logic::{Store, TermId, term_texts};
use crate::lower::Theory;
use crate::setting::Setting;
use crate::solve::{Question, Request, Solver, Worlds, enumerate};

/// What is asked of a theory's answer sets.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Query {
    /// Whether there is one.
    #[default]
    Consistency,
    /// Whether the formula holds in some.
    Brave(String),
    /// Whether the formula holds in all.
    Skeptical(String),
}

/// Which models are wanted.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SolveOptions {
    /// The most models, or 0 for all.
    pub models: usize,
    /// With a formula, only its witnesses: the answer sets in which it holds if brave, and fails if skeptical.
    pub query: Query,
    /// Only answer sets that hold `p` or `-p` for each atom.
    pub complete: bool,
    /// Models of here-and-there in place of answer sets.
    pub here_and_there: bool,
    /// What finds them.
    pub solver: Solver,
}

impl Default for SolveOptions {
    fn default() -> Self {
        SolveOptions {
            models: 1,
            query: Query::default(),
            complete: false,
            here_and_there: false,
            solver: Solver::default(),
        }
    }
}

/// An interpretation of here-and-there, with atoms in clingo's spelling. In an answer set both worlds are the same.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Model {
    /// What holds here.
    pub here: Vec<String>,
    /// What holds there.
    pub there: Vec<String>,
    /// If the theory optimises, each priority of its objectives with the sum there, highest priority first.
    pub costs: Vec<(i32, i64)>,
}

impl Query {
    pub(super) fn holds(&self, has_witness: bool) -> bool {
        has_witness != matches!(self, Query::Skeptical(_))
    }

    pub(super) fn read(&self, store: &mut Store, loader: &Loader, theory: &Theory) -> Result<Question> {
        match self {
            Query::Consistency => Ok(Question::Consistency),
            Query::Brave(text) => {
                loader.query(store, text, theory).map(|(span, sentence)| Question::Brave(span, sentence))
            }
            Query::Skeptical(text) => {
                loader.query(store, text, theory).map(|(span, sentence)| Question::Skeptical(span, sentence))
            }
        }
    }
}

impl Model {
    pub(super) fn spelt(store: &Store, symbols: Worlds<&[TermId]>, costs: &[(i32, i64)]) -> Model {
        Model { here: term_texts(store, symbols.here), there: term_texts(store, symbols.there), costs: costs.to_vec() }
    }
}

impl Hither {
    /// Hands each model to `found`, which may break off the search. Returns the answer to the query.
    pub fn solve(
        &self,
        inputs: &[Input],
        options: &SolveOptions,
        mut found: impl FnMut(Model) -> ControlFlow<()>,
    ) -> std::result::Result<bool, Error> {
        let mut count = 0;
        let choices = with_grounding().offering(&[Setting::Models, Setting::HereAndThere, Setting::Complete]);
        self.answer(choices.word(Setting::Solver, options.solver.name()), |store, loader, solvers| {
            let theory = theory(store, loader, inputs)?;
            let SolveOptions { models: most, complete, here_and_there, solver, .. } = *options;
            let question = options.query.read(store, loader, &theory)?;
            let request = Request { most, question, complete, here_and_there, solver };
            enumerate(store, solvers, loader.log, theory, &request, &mut |store, model, costs| {
                count += 1;
                found(Model::spelt(store, model, costs))?;
                if count == most { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            })
        })?;
        Ok(options.query.holds(count > 0))
    }
}

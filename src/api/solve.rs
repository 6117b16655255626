//! `solve`.

use std::ops::ControlFlow;

use super::input::{Input, open};
use super::report::Error;
use super::settings::Hither;
use crate::fault::Result;
use crate::load::Loader;
use crate::logic::{Store, TermId, term_texts};
use crate::lower::Theory;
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
}

impl Query {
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
    pub(super) fn spelt(store: &Store, symbols: Worlds<&[TermId]>) -> Model {
        Model { here: term_texts(store, symbols.here), there: term_texts(store, symbols.there) }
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
        self.answer(|store, loader, solvers| {
            let theory = loader.theory(store, &open(loader, inputs)?)?;
            let SolveOptions { models: most, complete, here_and_there, solver, .. } = *options;
            let question = options.query.read(store, loader, &theory)?;
            let request = Request { most, question, complete, here_and_there, solver };
            enumerate(store, solvers, loader.log, theory, &request, &mut |store, model| {
                count += 1;
                found(Model::spelt(store, model))?;
                if count == most { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            })
        })?;
        Ok((count > 0) != matches!(options.query, Query::Skeptical(_)))
    }
}

//! `qbf`.

use super::equiv::{EquivOptions, problem};
use super::input::{Input, open};
use super::report::Error;
use super::settings::Hither;
use super::solve::Query;
use crate::equivalence::{Vocabulary, as_one_comparison};
use crate::qbf::{self, Encoding, QbfFormat};

/// How a question is written as a QBF.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct QbfOptions {
    /// The format of the text.
    pub format: QbfFormat,
    /// By default the smallest one that fits the question.
    pub encoding: Option<Encoding>,
}

impl Hither {
    /// A QBF that is true just when the answer to the query is yes.
    pub fn qbf(&self, inputs: &[Input], query: &Query, options: &QbfOptions) -> Result<String, Error> {
        self.answer(|store, loader, solvers| {
            let theory = loader.theory(store, &open(loader, inputs)?)?;
            let question = query.read(store, loader, &theory)?;
            Ok(qbf::reasoning(store, solvers, loader.log, theory, question, options.encoding)?.text(options.format))
        })
    }

    /// A QBF that is true just when [`Hither::equiv`] finds no difference. With variables, that is up to the bound.
    pub fn qbf_equiv(
        &self,
        left: &Input,
        right: &Input,
        equiv: &EquivOptions,
        options: &QbfOptions,
    ) -> Result<String, Error> {
        self.answer(|store, loader, solvers| {
            let problem = problem(store, loader, solvers, &open(loader, [left, right])?, equiv, Vocabulary::BothSides)?;
            let comparison = as_one_comparison(store, solvers, loader.log, &problem)?;
            Ok(qbf::equivalence(store, &comparison, options.encoding)?.text(options.format))
        })
    }
}

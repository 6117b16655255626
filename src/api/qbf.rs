//! `qbf`.

use super::equiv::problem;
use super::error::Error;
use super::input::{Input, open, theory};
use super::options::EquivOptions;
use super::settings::{Hither, with_grounding};
use super::solve::Query;
use crate::equivalence::{Vocabulary, as_one_comparison};
use crate::fault::Fault;
use crate::qbf::{self, Encoding, QbfFormat};
use crate::setting::Setting;
use crate::words::words;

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
        self.answer(with_grounding().offering(&[Setting::Encoding]), |store, loader, solvers| {
            let theory = theory(store, loader, inputs)?;
            let question = query.read(store, loader, &theory)?;
            Ok(qbf::reasoning(store, solvers, loader.log, theory, question, options.encoding)?
                .text(options.format, &solvers.budget))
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
        self.answer(equiv.choices().offering(&[Setting::Encoding]), |store, loader, solvers| {
            if equiv.grade {
                return Err(Fault::input("a QBF is no feedback").help(words!["drop ", Setting::Grade]));
            }
            let files = [open(loader, &store.budget, [left])?, open(loader, &store.budget, [right])?];
            let problem = problem(store, loader, solvers, &files, equiv, Vocabulary::BothSides)?;
            let comparison = as_one_comparison(store, solvers, loader.log, &problem)?;
            Ok(qbf::equivalence(store, &comparison, options.encoding)?.text(options.format, &solvers.budget))
        })
    }
}

//! `translate` and `explain`.

use itertools::Itertools;

use super::error::Error;
use super::input::{Input, theory};
use super::names::Named;
use super::settings::Hither;
use crate::compile::{TranslateOptions, compile};
use crate::emit::Target;
use crate::explain::{Step, explain};
use crate::ground::Listing;
use crate::setting::{Choices, Setting};
use crate::smt::{Attempt, write_obligations};
use crate::verify::{Verification, verify};

/// The result of a translation.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Translation {
    /// The program, one rule a line.
    pub program: String,
    /// The names of the predicates that it has and the source lacks.
    pub new_predicates: Vec<String>,
    /// What was proved of it, if that was asked for.
    pub verification: Option<Verification>,
}

fn choices(options: &TranslateOptions) -> Choices {
    use Setting::*;
    let choices = Choices::default().offering(&[AllowScripts, MaxRules, MinusIsDefault, Prove, Verify]);
    choices.word(Target, options.target.name()).word(Aux, options.aux.name()).word(Minimize, options.minimize.name())
}

impl Hither {
    /// Compiles the theory that the inputs make together.
    pub fn translate(&self, inputs: &[Input], options: &TranslateOptions) -> Result<Translation, Error> {
        self.answer(choices(options), |store, loader, solvers| {
            let (mut theory, log) = (theory(store, loader, inputs)?, loader.log);
            if options.put_in_constants {
                loader.put_in_given_constants(store, &mut theory)?;
            }
            if options.show {
                theory.hide_unnamed(store);
            }
            log.progress("translating");
            let program = compile(store, &theory, options, log, None)?;
            log.statistic("rules", program.lines.iter().filter(|line| line.rule().is_some()).count());
            log.statistic("new predicates", program.new_predicates.len());
            if options.refuse_scripts && options.target == Target::Gringo {
                Listing::new(store, &theory, &program).admit(solvers)?;
            }
            let text = match options.comments {
                true => program.commented_text(store, options.target, &loader.quotations(&theory)),
                false => program.text(store, options.target),
            };
            let attempt = &mut Attempt::new(self.prover.clone(), &store.budget);
            let verification = (options.verify || options.prove || options.obligations.is_some()).then(|| {
                log.progress("verifying");
                verify(store, log, attempt, &theory, &program, &text, options)
            });
            if let Some(folder) = &options.obligations {
                let verified = verification
                    .iter()
                    .flatten()
                    .find(|verified| verified.report.sampled + verified.report.unchecked == 0);
                write_obligations(folder, verified.map(|verified| &verified.proofs[..]), attempt)?;
            }
            let new_predicates =
                program.new_predicates.iter().map(|&name| store.name(name).to_owned()).sorted().collect();
            Ok(Translation {
                verification: verification.transpose()?.map(|verified| verified.report),
                new_predicates,
                program: text,
            })
        })
    }

    /// The derivation of each statement. With no `steps`, all that apply are shown.
    pub fn explain(&self, inputs: &[Input], options: &TranslateOptions, steps: &[Step]) -> Result<String, Error> {
        self.answer(choices(options), |store, loader, _| {
            let theory = theory(store, loader, inputs)?;
            explain(store, &theory, options, steps, loader.log)
        })
    }
}

//! `translate` and `explain`.

use super::{Error, Event, Hither, Input, Verification};
use crate::translate::{Step, TranslateOptions, explain, translate};

/// The result of a translation.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Translation {
    /// The program, one rule a line.
    pub program: String,
    /// What was proved of it, if that was asked for.
    pub verification: Option<Verification>,
}

impl Hither {
    /// Compiles the theory that the inputs make together.
    pub fn translate(&self, inputs: &[Input], options: &TranslateOptions) -> Result<Translation, Error> {
        self.session(|session| {
            let mut theory = session.read(inputs)?;
            if options.show {
                session.hide_unnamed(&mut theory);
            }
            session.progress("translating");
            let program = translate(&mut session.store, &theory, self.negation, options, &mut session.warnings)?;
            session.tell(Event::Statistic("rules", program.lines.iter().filter(|line| line.rule().is_some()).count()));
            session.tell(Event::Statistic("new predicates", program.new_predicates.len()));
            let text = program.text(&session.store, options.target);
            let verification = options.verify.then(|| session.verify(&theory, program, &text, options)).transpose()?;
            Ok(Translation { program: text, verification })
        })
    }

    /// The derivation of each statement. With no `steps`, all that apply are shown.
    pub fn explain(&self, inputs: &[Input], options: &TranslateOptions, steps: &[Step]) -> Result<String, Error> {
        self.session(|session| {
            let theory = session.read(inputs)?;
            explain(&mut session.store, &theory, self.negation, options, steps, &mut session.warnings)
        })
    }
}

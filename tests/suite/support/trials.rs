//! Many translations, whose programs clingo runs together.

use std::sync::{Arc, Mutex};

use fastrand::Rng;
use hither::{Aux, ErrorKind, Event, HeadNot, Hither, Minimize, Operator, Target, TranslateOptions};
use itertools::Itertools;

use super::portable::try_for_clingo;
use super::random::pick;
use super::tools::try_clingo_each;
use super::{AnswerSets, options, text, without_new_atoms};

/// Any target and flags, with `--verify`.
pub fn any_options(random: &mut Rng) -> TranslateOptions {
    options(|o| {
        o.target = pick(random, &[Target::Gringo, Target::Gringo, Target::Dlv, Target::AspCore]);
        o.aux = pick(random, &[Aux::Auto, Aux::Auto, Aux::Auto, Aux::Auto, Aux::Always, Aux::Always, Aux::Never]);
        o.minimize = pick(random, &[Minimize::None, Minimize::Fast, Minimize::Sat, Minimize::Sat, Minimize::Global]);
        o.operator = pick(random, &[Operator::Diamond, Operator::Star]);
        (o.head_not, o.show, o.verify) = (random.bool().then_some(HeadNot::Simulate), false, true);
        o.comments = random.u8(..8) == 0;
    })
}

pub enum Outcome {
    /// As clingo spells it, and the warnings.
    Program(String, Vec<String>),
    Refused(String),
    /// It failed its own check, or its target would not accept it.
    Broken(String),
}

pub fn attempt(hither: &Hither, source: &str, options: &TranslateOptions) -> Outcome {
    let (mut hither, warnings) = (hither.clone(), Arc::new(Mutex::new(Vec::new())));
    let seen = warnings.clone();
    hither.observe(move |event| {
        if let Event::Warning(warning) = event {
            seen.lock().unwrap().push(warning.message().to_owned());
        }
    });
    let translated =
        std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| hither.translate(&[text(source)], options)));
    match translated {
        Ok(Ok(translation)) => match try_for_clingo(&translation.program, options.target) {
            Ok(program) => Outcome::Program(program, warnings.lock().unwrap().clone()),
            Err(line) => Outcome::Broken(format!("the target does not accept {line}")),
        },
        Ok(Err(error)) if error.kind() == ErrorKind::Input && error.place().is_some() => {
            Outcome::Refused(error.message().to_owned())
        }
        Ok(Err(error)) => Outcome::Broken(error.message().to_owned()),
        Err(_) => Outcome::Broken("a panic".to_owned()),
    }
}

#[derive(Default)]
pub struct Trials {
    programs: Vec<String>,
    /// For each program its case, and its answer sets if those are known.
    expected: Vec<(String, Option<AnswerSets>)>,
    failures: Vec<String>,
}

pub fn flags(options: &TranslateOptions) -> String {
    let TranslateOptions { target, aux, minimize, operator, head_not, .. } = options;
    format!("{target:?} aux {aux:?} minimize {minimize:?} {operator:?} head-not {head_not:?}")
}

impl Trials {
    /// clingo must accept the program, and find the answer sets if they are given.
    pub fn expect(&mut self, case: String, program: String, sets: Option<AnswerSets>) {
        self.programs.push(program);
        self.expected.push((case, sets));
    }

    pub fn fail(&mut self, case: &str, cause: &str) {
        self.failures.push(format!("{case}\n{cause}"));
    }

    /// Runs the programs, of which there must be this many at least.
    pub fn finish(mut self, least: usize) {
        for (found, (case, expected)) in
            try_clingo_each(&self.programs).into_iter().zip(std::mem::take(&mut self.expected))
        {
            match (found.map(without_new_atoms), expected) {
                (Err(complaint), _) => self.fail(&case, &complaint),
                (Ok(found), Some(expected)) if found != expected => {
                    let [found, expected] =
                        [found, expected].map(|sets| sets.iter().map(|set| set.iter().join(" ")).join(" | "));
                    self.fail(&case, &format!("found    {found}\nexpected {expected}"));
                }
                _ => {}
            }
        }
        let shortest = self.failures.iter().sorted_by_key(|case| case.len()).take(25).join("\n\n");
        assert!(self.failures.is_empty(), "{} fail, such as\n{shortest}", self.failures.len());
        assert!(self.programs.len() >= least, "only {} were translated, and not {least}", self.programs.len());
    }
}

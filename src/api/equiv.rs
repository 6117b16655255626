//! `equiv` and `check`.

use super::growth::Growth;
use super::question::Question;
use super::session::Session;
use super::{Error, Event, Hither, Input};
use crate::emit::{Emitter, Target};
use crate::fault::{Fault, Result};
use crate::logic::Rule;
use crate::reason::{Comparison, Notion, compare, is_admissible};

/// What is to be compared, and in which contexts.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct EquivOptions {
    /// By default strong equivalence; or uniform, if there is a guide or an assumption.
    pub notion: Option<Notion>,
    /// Whether the sides must be interchangeable under explicit negation too.
    pub substitution: bool,
    /// Lists, such as `a,-b,temp(0..60),arc/2`, of the atoms that contexts may use. By default all.
    pub inputs: Option<Vec<String>>,
    /// Likewise the atoms that are compared. By default what `#show` names on either side, else all.
    pub outputs: Option<Vec<String>>,
    /// Only whether each answer set of the left side is one of the right.
    pub inclusion: bool,
    /// A program that has an answer set with just the admissible inputs.
    pub assume: Vec<Input>,
    /// A user guide of anthem.
    pub guide: Option<Input>,
    /// Predicates as inputs range over the programs' constants and the integers below this.
    pub max_size: usize,
}

impl Default for EquivOptions {
    fn default() -> Self {
        EquivOptions {
            notion: None,
            substitution: false,
            inputs: None,
            outputs: None,
            inclusion: false,
            assume: Vec::new(),
            guide: None,
            max_size: 4,
        }
    }
}

/// One of the two programs that are compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// The first.
    Left,
    /// The second.
    Right,
}

/// Evidence for a difference. No rule of its context can go.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Counterexample {
    /// A program to add to both sides.
    pub context: String,
    /// The output atoms of an answer set that one side then has, and the other lacks.
    pub answer_set: Vec<String>,
    /// The side that has it.
    pub only_in: Side,
    /// Whether it is the explicit negations of the sides that differ so.
    pub under_negation: bool,
}

/// The outcome of a comparison.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Equivalence {
    /// The notion that was checked.
    pub notion: Notion,
    /// A difference, if there is one.
    pub counterexample: Option<Counterexample>,
    /// If there is none only as far as a domain of some size goes, that size.
    pub bound: Option<usize>,
}

impl Equivalence {
    /// Whether no difference was found.
    pub fn holds(&self) -> bool {
        self.counterexample.is_none()
    }
}

impl Hither {
    /// Compares two programs or theories.
    pub fn equiv(
        &self,
        left: &Input,
        right: &Input,
        options: &EquivOptions,
    ) -> std::result::Result<Equivalence, Error> {
        self.session(|session| session.equiv([left, right], options, false))
    }

    /// Whether `program` may stand in for `source` in every context. The atoms that only it has are its own.
    pub fn check(&self, source: &Input, program: &Input) -> std::result::Result<Equivalence, Error> {
        self.check_within(source, program, EquivOptions::default().max_size)
    }

    /// As [`Hither::check`], with the size of the domain for programs with variables.
    pub fn check_within(
        &self,
        source: &Input,
        program: &Input,
        max_size: usize,
    ) -> std::result::Result<Equivalence, Error> {
        self.session(|session| {
            session.equiv([source, program], &EquivOptions { max_size, ..EquivOptions::default() }, true)
        })
    }
}

pub fn check_substitution(options: &EquivOptions, question: &Question, is_closed: bool) -> Result<()> {
    let is_plain = question.notion == Notion::Strong
        && options.inputs.is_none()
        && options.outputs.is_none()
        && !options.inclusion;
    if options.substitution && !(is_plain && is_closed) {
        let fault = Fault::input(
            "`--substitution` compares ground formulas without aggregates, in all contexts and on all atoms",
        );
        return Err(fault.help("drop the other options, or use `--strong`"));
    }
    Ok(())
}

impl Session<'_> {
    fn equiv(&mut self, files: [&Input; 2], options: &EquivOptions, is_check: bool) -> Result<Equivalence> {
        let question = self.question(files, options, is_check)?;
        let closed = self.closed(&question, true)?;
        check_substitution(options, &question, closed.is_some())?;
        let mut is_admissible = question.assumptions.statements.is_empty();
        let (counterexample, bound) = match closed {
            Some(comparison) => {
                self.progress("searching for a difference");
                let mut found = self.difference(&comparison, &mut is_admissible, &mut |_| ())?;
                if found.is_none() && options.substitution {
                    let negations = self.closed(&question, false)?;
                    check_substitution(options, &question, negations.is_some())?;
                    found = self
                        .difference(&negations.unwrap_or_default(), &mut is_admissible, &mut |_| ())?
                        .map(|found| Counterexample { under_negation: true, ..found });
                }
                (found, None)
            }
            None => {
                let open = self.open_question(&question)?;
                let mut growth = Growth { question: &question, open: &open, is_admissible, finished: None };
                let outcome = self.grow(&mut growth, options.max_size)?;
                is_admissible = growth.is_admissible;
                outcome
            }
        };
        question.universe.supports(&self.store, counterexample.is_none())?;
        if !is_admissible {
            self.warn(
                Fault::input("no input satisfies the assumptions, so any two programs pass")
                    .help("weaken them, or raise `--max-size`"),
            );
        }
        Ok(Equivalence { notion: question.notion, bound: bound.filter(|_| counterexample.is_none()), counterexample })
    }

    pub fn difference(
        &mut self,
        comparison: &Comparison,
        has_input: &mut bool,
        cleared: &mut dyn FnMut(usize),
    ) -> Result<Option<Counterexample>> {
        self.tell(Event::Statistic("input atoms", comparison.inputs.len()));
        self.tell(Event::Statistic("output atoms", comparison.outputs.len()));
        *has_input = *has_input || is_admissible(&mut self.store, comparison);
        Ok(compare(&mut self.store, comparison, cleared)?.map(|difference| {
            let mut emitter = Emitter::new(&self.store, Target::Gringo);
            difference
                .context
                .iter()
                .filter_map(|&rule| Rule::of(&self.store, rule))
                .for_each(|rule| emitter.rule(&rule));
            let only_in = if difference.only_left { Side::Left } else { Side::Right };
            Counterexample {
                context: emitter.finish(),
                answer_set: self.spelt(&difference.answer_set),
                only_in,
                under_negation: false,
            }
        }))
    }
}

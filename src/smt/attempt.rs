//! The line to the prover: it relays the answers, within a budget, and keeps a record.

use std::cell::OnceCell;
use std::path::PathBuf;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::backend::{Answer, Engine, Prover, prover_remedy};
use crate::budget::Budget;
use crate::log::Log;
use crate::tuning;

/// How hard the prover works. The limits are on its count of resources, so a verdict is the same on every machine.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    Quick,
    Thorough,
}

/// A script in SMT-LIB, and how it is to be run.
pub(super) struct Query<'a> {
    /// What it is about.
    pub title: &'a str,
    pub script: &'a str,
    pub engine: Engine,
    /// In the prover's units of resource.
    pub limit: u64,
    /// Whether the integers in a model are worth trying as inputs.
    pub wants_model: bool,
}

/// A question that was put to the prover.
pub(super) struct Exchange {
    pub title: String,
    pub script: String,
    pub answer: Answer,
}

pub struct Attempt {
    /// The executable to use if the environment names none.
    named: Option<PathBuf>,
    budget: Budget,
    /// It is looked for when it is first needed.
    prover: OnceCell<Option<Prover>>,
    effort: Effort,
    /// What the questions that come to nothing may still use up.
    allowance: u64,
    /// Each with the limit under which it was given.
    answers: FxHashMap<(String, Engine), (Answer, u64)>,
    pub(super) record: Vec<Exchange>,
    /// The integers in the models of the goals that failed.
    pub suggested: Vec<i32>,
}

impl Attempt {
    pub fn new(named: Option<PathBuf>, budget: &Budget) -> Attempt {
        let (prover, answers, record, suggested) = Default::default();
        Attempt {
            named,
            budget: budget.clone(),
            prover,
            effort: Effort::Quick,
            allowance: 0,
            answers,
            record,
            suggested,
        }
    }

    pub fn without_prover() -> Attempt {
        Attempt { prover: None.into(), ..Attempt::new(None, &Budget::default()) }
    }

    /// One that starts a prover of its own, unless this has none.
    pub fn twin(&self) -> Attempt {
        if self.lacks_prover() { Attempt::without_prover() } else { Attempt::new(self.named.clone(), &self.budget) }
    }

    pub fn take_record_of(&mut self, twin: Attempt) {
        self.record.extend(twin.record);
    }

    pub fn has_prover(&self, log: &Log) -> bool {
        self.prover.get_or_init(|| Prover::find(self.named.as_deref(), &self.budget, log)).is_some()
    }

    /// Whether a prover has been looked for and found.
    pub fn is_started(&self) -> bool {
        self.prover.get().is_some_and(Option::is_some)
    }

    /// Whether one has been looked for in vain.
    pub fn lacks_prover(&self) -> bool {
        self.prover.get().is_some_and(Option::is_none)
    }

    /// What would give the user a prover.
    pub fn remedy(&self) -> &'static str {
        prover_remedy(self.named.as_deref())
    }

    /// Starts on a new proof, with a new budget.
    pub fn begin(&mut self, effort: Effort) {
        self.effort = effort;
        self.allowance = if effort == Effort::Quick { tuning::QUICK_PROOF } else { tuning::THOROUGH_PROOF };
    }

    pub fn effort(&self) -> Effort {
        self.effort
    }

    /// The prover's answer. `None` if there is none yet and the budget is spent.
    pub(super) fn ask(&mut self, Query { title, script, engine, limit, wants_model }: Query) -> Option<Answer> {
        let key = (script.to_owned(), engine);
        if let Some(&(answer, tried)) = self.answers.get(&key)
            && (answer != Answer::Unknown || tried >= limit)
        {
            return Some(answer);
        }
        if self.allowance == 0 {
            return None;
        }
        let prover = self.prover.get_mut()?.as_mut()?;
        let answer = prover.ask(script, engine, limit);
        let cost = match answer {
            Answer::Unsatisfiable => 0,
            Answer::Satisfiable => tuning::REFUTED_OBLIGATION,
            Answer::Unknown => limit,
        };
        self.allowance = self.allowance.saturating_sub(cost);
        if answer != Answer::Unsatisfiable && wants_model {
            let values = integers(&prover.model().unwrap_or_default());
            self.suggested = values.into_iter().chain(self.suggested.drain(..)).unique().collect();
        }
        self.record.push(Exchange { title: title.to_owned(), script: script.to_owned(), answer });
        self.answers.insert(key, (answer, limit));
        Some(answer)
    }
}

/// The integers that a model has as the values of terms and of constants.
fn integers(model: &str) -> Vec<i32> {
    let words = model.split(|c: char| c.is_whitespace() || c == '(' || c == ')').filter(|word| !word.is_empty());
    let words = words.collect_vec();
    let values =
        words.iter().positions(|word| matches!(*word, "number" | "Int")).filter_map(|at| match words[at + 1..] {
            ["-", digits, ..] => digits.parse::<i32>().ok().map(|value| -value),
            [digits, ..] => digits.parse().ok(),
            [] => None,
        });
    values.filter(|value| value.unsigned_abs() < 1 << 30).unique().collect()
}

//! Puts obligations to the prover, within a budget, and keeps a record of them.

use std::cell::OnceCell;
use std::collections::BTreeSet;
use std::path::PathBuf;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::language::Language;
use super::question::Style;
use crate::backend::{Answer, Engine, Prover};
use crate::log::Log;
use crate::logic::Store;

/// How hard the prover works. The limits are on its count of resources, so a verdict is the same on every machine.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    Quick,
    Thorough,
}

/// What hangs on a claim. A proof may do without a guess.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stake {
    Goal,
    /// A goal about a walk through a range.
    Walk,
    Guess,
}

/// A question that was put to the prover.
pub struct Obligation {
    /// A whole script in SMT-LIB, which is unsatisfiable if the obligation holds.
    pub text: String,
    /// Whether the prover said so.
    pub is_proved: bool,
}

pub struct Attempt {
    /// The executable to use if the environment names none.
    named: Option<PathBuf>,
    /// It is looked for when it is first needed.
    prover: OnceCell<Option<Prover>>,
    effort: Effort,
    /// What the questions that come to nothing may still use up.
    allowance: u64,
    answers: FxHashMap<(String, Engine), (Answer, u64)>,
    pub record: Vec<Obligation>,
    /// The integers in the models of the goals that failed.
    pub suggested: Vec<i32>,
}

impl Attempt {
    pub fn new(named: Option<PathBuf>) -> Attempt {
        let (prover, answers, record, suggested) = Default::default();
        Attempt { named, prover, effort: Effort::Quick, allowance: 0, answers, record, suggested }
    }

    /// One that starts a prover of its own.
    pub fn twin(&self) -> Attempt {
        Attempt::new(self.named.clone())
    }

    pub fn has_prover(&self, log: &Log) -> bool {
        self.prover.get_or_init(|| Prover::find(self.named.as_deref(), log)).is_some()
    }

    /// Whether a prover has been looked for and found.
    pub fn is_started(&self) -> bool {
        self.prover.get().is_some_and(Option::is_some)
    }

    /// Whether one has been looked for in vain.
    pub fn lacks_prover(&self) -> bool {
        self.prover.get().is_some_and(Option::is_none)
    }

    /// Starts on a new proof, with a new budget.
    pub fn begin(&mut self, effort: Effort) {
        (self.effort, self.allowance) = (effort, if effort == Effort::Quick { 800_000 } else { 40_000_000 });
    }

    pub fn is_spent(&self) -> bool {
        self.allowance == 0
    }

    pub fn is_thorough(&self) -> bool {
        self.effort == Effort::Thorough
    }

    /// The ways in which a claim is tried, each with its limit and its most axioms.
    fn tries(&self, stake: Stake) -> Vec<(Style, Engine, u64, usize)> {
        use Engine::{Matching, Models, Other, Usual};
        use Style::{Axioms, KnownIntegers, Macros, TotalOrder, Triggers};
        let mut tries = match stake {
            Stake::Guess => vec![(Macros, Usual, 25_000, 60)],
            Stake::Goal => {
                vec![(Macros, Usual, 80_000, 60), (Axioms, Usual, 80_000, 60), (Triggers, Matching, 20_000, 60)]
            }
            Stake::Walk => {
                vec![(TotalOrder, Matching, 150_000, 60), (TotalOrder, Usual, 150_000, 60), (Macros, Usual, 60_000, 60)]
            }
        };
        match (self.effort, stake) {
            (Effort::Quick, _) => {}
            (_, Stake::Guess) => tries.push((Axioms, Usual, 100_000, 60)),
            (_, Stake::Goal) => {
                tries.extend([
                    (KnownIntegers, Matching, 600_000, 60),
                    (Macros, Other, 300_000, 60),
                    (Macros, Models, 600_000, 60),
                    (Macros, Usual, 100_000, 8),
                ]);
                tries.extend(
                    [Macros, Axioms, Triggers, KnownIntegers, TotalOrder].map(|style| (style, Usual, 2_000_000, 300)),
                );
            }
            (_, Stake::Walk) => tries.extend([Matching, Usual].map(|engine| (TotalOrder, engine, 5_000_000, 300))),
        }
        tries
    }

    /// Whether the prover derives the claim from the axioms. A title says in the record what the claim is.
    pub(super) fn proves(
        &mut self,
        store: &Store,
        language: &Language,
        axioms: &[String],
        (title, claim): (&str, &str),
        stake: Stake,
    ) -> bool {
        if claim == "true" || axioms.iter().any(|axiom| axiom == claim) {
            return true;
        }
        for (style, engine, limit, most) in self.tries(stake) {
            let near = near(language, axioms, claim, most);
            let question = (language.question(store, &near, claim, style), engine);
            let known =
                self.answers.get(&question).filter(|&&(answer, tried)| answer != Answer::Unknown || tried >= limit);
            let answer = match known {
                Some(&(answer, _)) => answer,
                None if self.is_spent() => return false,
                None => self.ask(title, question, limit, stake),
            };
            let is_whole = near.len() == axioms.len()
                && engine == Engine::Usual
                && !matches!(style, Style::KnownIntegers | Style::TotalOrder);
            if answer == Answer::Unsatisfiable || (answer == Answer::Satisfiable && is_whole) {
                return answer == Answer::Unsatisfiable;
            }
        }
        false
    }

    fn ask(&mut self, title: &str, (question, engine): (String, Engine), limit: u64, stake: Stake) -> Answer {
        let Some(Some(prover)) = self.prover.get_mut() else { return Answer::Unknown };
        let answer = prover.ask(&question, engine, limit);
        let cost = match answer {
            Answer::Unsatisfiable => 0,
            Answer::Satisfiable => 15_000,
            Answer::Unknown => limit,
        };
        self.allowance = self.allowance.saturating_sub(cost);
        if answer != Answer::Unsatisfiable && stake == Stake::Goal {
            let values = integers(&prover.model().unwrap_or_default());
            self.suggested = values.into_iter().chain(self.suggested.drain(..)).unique().collect();
        }
        let title = title.replace(char::is_control, " ");
        self.record
            .push(Obligation { text: format!("; {title}\n{question}"), is_proved: answer == Answer::Unsatisfiable });
        self.answers.insert((question, engine), (answer, limit));
        answer
    }
}

/// The axioms that are closest to a claim, by the relations that they share.
fn near<'a>(language: &Language, axioms: &'a [String], claim: &str, most: usize) -> Vec<&'a str> {
    if axioms.len() <= most {
        return axioms.iter().map(String::as_str).collect();
    }
    let relations = |text: &str| {
        let mut needed = BTreeSet::new();
        language.needed(text, &mut needed);
        needed.into_iter().filter(|&number| language.is_relation(number)).collect_vec()
    };
    let mut known: FxHashSet<_> = relations(claim).into_iter().collect();
    let (mut rest, mut chosen) =
        (axioms.iter().map(|axiom| (axiom.as_str(), relations(axiom))).collect_vec(), Vec::new());
    while chosen.len() < most {
        let layer =
            rest.extract_if(.., |(_, own)| own.is_empty() || own.iter().any(|own| known.contains(own))).collect_vec();
        if layer.is_empty() {
            break;
        }
        let layer = layer.into_iter().sorted_by_key(|(_, own)| own.iter().filter(|own| !known.contains(own)).count());
        for (axiom, own) in layer.take(most - chosen.len()) {
            chosen.push(axiom);
            known.extend(own);
        }
    }
    chosen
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

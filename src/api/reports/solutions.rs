//! The reports of `solve` and `prove`.

use std::fmt;

use itertools::Itertools;
use serde_json::{Value, json};

use super::{costs_json, set, verdict};
use crate::api::prove::Proof;
use crate::api::solve::{Model, Query, SolveOptions};

fn worlds_json(model: &Model) -> Value {
    json!({"here": model.here, "there": model.there})
}

fn worlds_text(model: &Model) -> String {
    format!("here {}, there {}", set(&model.here), set(&model.there))
}

/// The report of [`Hither::solve`](crate::Hither::solve), which is written as the models come.
#[derive(Clone, Debug)]
pub struct Solutions {
    options: SolveOptions,
    count: usize,
    models: Option<Vec<Value>>,
    costs: Vec<(i32, i64)>,
}

impl Solutions {
    /// Its JSON has the models only if it `keeps_models`.
    pub fn new(options: &SolveOptions, keeps_models: bool) -> Solutions {
        Solutions { options: options.clone(), count: 0, models: keeps_models.then(Vec::new), costs: Vec::new() }
    }

    /// Takes the next model, and returns its lines.
    pub fn add(&mut self, model: Model) -> String {
        self.count += 1;
        let is_total = !self.options.here_and_there;
        let mut text = if is_total {
            format!("Answer: {}\n{}\n", self.count, model.there.join(" "))
        } else {
            format!("Model: {}\n{}\n", self.count, worlds_text(&model))
        };
        if !model.costs.is_empty() {
            text += &format!("Optimization: {}\n", model.costs.iter().map(|(_, sum)| sum).join(" "));
            self.costs.clone_from(&model.costs);
        }
        if let Some(models) = &mut self.models {
            models.push(if is_total { model.there.into() } else { worlds_json(&model) });
        }
        text
    }

    fn holds(&self) -> bool {
        self.options.query.holds(self.count > 0)
    }

    /// The last line.
    pub fn conclusion(&self) -> &'static str {
        match (&self.options.query, self.holds()) {
            (Query::Brave(_), true) => "yes: the formula holds in an answer set, as above\n",
            (Query::Brave(_), false) => "no: the formula holds in no answer set\n",
            (Query::Skeptical(_), true) => "yes: the formula holds in every answer set\n",
            (Query::Skeptical(_), false) => "no: the formula fails in an answer set, as above\n",
            (Query::Consistency, true) => "SATISFIABLE\n",
            (Query::Consistency, false) => "UNSATISFIABLE\n",
        }
    }

    /// The whole report as data.
    pub fn json(self) -> Value {
        let mut report = verdict(self.holds());
        report["models"] = self.models.unwrap_or_default().into();
        if !self.costs.is_empty() {
            report["costs"] = costs_json(&self.costs);
        }
        report
    }
}

impl Proof {
    /// The report as data.
    pub fn json(&self) -> Value {
        let mut report = verdict(self.holds());
        if let Some(model) = &self.countermodel {
            report["countermodel"] = worlds_json(model);
        }
        if let Some(tree) = &self.tableau {
            report["tableau"] = tree.as_str().into();
        }
        report
    }
}

impl fmt::Display for Proof {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match (&self.countermodel, &self.tableau) {
            (None, None) => writeln!(formatter, "valid"),
            (None, Some(tree)) => write!(formatter, "valid: every branch closes\n\n{tree}"),
            (Some(model), None) => writeln!(formatter, "not valid\ncountermodel: {}", worlds_text(model)),
            (Some(model), Some(branch)) => {
                writeln!(
                    formatter,
                    "not valid: this branch stays open\n\n{branch}\ncountermodel: {}",
                    worlds_text(model)
                )
            }
        }
    }
}

//! The report of `equiv` and `check`.

use std::fmt;

use itertools::Itertools;
use serde_json::{Value, json};

use super::counterexample::{Told, counterexample_text};
use super::{costs_json, verdict};
use crate::api::options::EquivOptions;
use crate::api::outcome::{Coverage, Equivalence, Interface, Proving, Scope};
use crate::api::settings::Hither;
use crate::equivalence::{ConstantValues, Counterexample, ReasonKind};
use crate::ground_equivalence::{Notion, Side};
use crate::setting::Setting;
use crate::words::words;

impl fmt::Display for Equivalence {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.report)
    }
}

impl Equivalence {
    /// The report as data.
    pub fn json(&self) -> Value {
        equivalence_json(self)
    }
}

fn equivalence_json(outcome: &Equivalence) -> Value {
    let mut report = verdict(outcome.holds());
    if outcome.holds() {
        report["scope"] = match outcome.scope {
            Scope::All => "all",
            Scope::Instances => "instances",
            Scope::Bound => "bound",
        }
        .into();
    }
    if !outcome.given.is_empty() {
        report["given"] = outcome.given.clone().into();
    }
    if let Some(bound) = outcome.bound {
        report["bound"] = bound.into();
    }
    if let Some(Coverage { values, inputs, idle, steps, cancelled, .. }) = &outcome.coverage {
        let idle = idle.iter().map(|(file, line)| json!({"file": file, "line": line})).collect_vec();
        report["coverage"] = json!({"values": values, "inputs": inputs, "idle": idle});
        steps.iter().for_each(|&steps| report["steps"] = steps.into());
        if *cancelled > 0 {
            report["coverage"]["cancelled"] = (*cancelled).into();
        }
    }
    if let Some(found) = &outcome.counterexample {
        let side = if found.only_in == Side::Left { "left" } else { "right" };
        report["counterexample"] = json!({"context": found.context, "answer_set": found.answer_set, "only_in": side});
        if let Some(costs) = &found.costs {
            report["counterexample"]["costs"] = costs_json(costs);
        }
        found.steps.iter().for_each(|&steps| report["counterexample"]["steps"] = steps.into());
        if found.constants.iter().any(|side| !side.is_empty()) {
            report["counterexample"]["constants"] = json!({"left": found.constants[0], "right": found.constants[1]});
        }
        if found.under_negation {
            report["counterexample"]["under_negation"] = true.into();
        }
        add_diagnosis(&mut report["counterexample"], found);
    }
    if let Some(Interface { inputs, varied, outputs, left_out }) = &outcome.interface {
        report["interface"] = json!({"inputs": inputs, "varied": varied, "outputs": outputs, "left_out": left_out});
    }
    if !outcome.remarks.is_empty() {
        report["remarks"] = outcome.remarks.clone().into();
    }
    report["method"] = outcome.method.to_string().into();
    report["assumes"] = assumptions(outcome).into();
    let constants = outcome.constants.iter().map(|constant| {
        let value =
            sole_value(constant).map_or_else(|| json!({"left": constant.left, "right": constant.right}), Value::from);
        (constant.name.clone(), value)
    });
    report["constants"] = Value::Object(constants.collect());
    report["audit"] = format!("{:?}", outcome.audit).to_lowercase().into();
    report
}

fn add_diagnosis(report: &mut Value, found: &Counterexample) {
    if let Some(reason) = &found.reason {
        let kind = match reason.kind {
            ReasonKind::Violated => "violated",
            ReasonKind::Underived => "underived",
            ReasonKind::Unfounded => "unfounded",
            ReasonKind::NotOptimal => "not_optimal",
        };
        report["reason"] = match &reason.place {
            Some((file, line)) => json!({"kind": kind, "file": file, "line": line, "text": reason.text}),
            None => json!({"kind": kind, "text": reason.text}),
        };
    }
    if let Some(nearest) = &found.nearest {
        report["nearest"] = json!({"add": nearest.add, "remove": nearest.remove});
    }
    report["suspects"] = found.suspects.iter().map(|(file, line)| json!({"file": file, "line": line})).collect();
    if found.is_rule_missing {
        report["is_rule_missing"] = true.into();
    }
    found.instance.iter().for_each(|file| report["instance"] = file.clone().into());
}

fn assumptions(outcome: &Equivalence) -> Vec<String> {
    let overflow = (outcome.proving == Proving::Proved).then(|| "no overflow".to_owned());
    let given = outcome.given.iter().map(|given| format!("no context makes {given} depend on what it guards"));
    let fixed = outcome.fixed_externals.iter().map(|external| format!("contexts have {external} only as facts"));
    let unnamed = outcome.one_sided_constants.iter().map(|name| format!("no context names {name}"));
    let edges = (outcome.has_edges && outcome.holds() && outcome.notion == Notion::Strong)
        .then(|| "no context has #edge".to_owned());
    overflow.into_iter().chain(given).chain(fixed).chain(unnamed).chain(edges).collect()
}

/// `None` if the sides give the constant different values.
fn sole_value(constant: &ConstantValues) -> Option<&str> {
    constant.left.iter().chain(&constant.right).dedup().exactly_one().ok().map(String::as_str)
}

fn constants_text(constants: &[ConstantValues]) -> String {
    let each = constants.iter().map(|constant| {
        let (name, [left, right]) =
            (&constant.name, [&constant.left, &constant.right].map(|value| value.iter().join("")));
        match sole_value(constant) {
            Some(value) => format!("{name}={value}"),
            None => format!("{name}={left} on the left and {right} on the right"),
        }
    });
    format!("This is for {}; other values were not compared.\n", each.format(", "))
}

/// What was asked of two files.
pub struct Asked<'a> {
    pub hither: &'a Hither,
    pub options: &'a EquivOptions,
    /// What is known of a counterexample.
    pub told: Option<Told<'a>>,
    pub prover_remedy: &'a str,
}

pub fn equivalence_text(outcome: &Equivalence, asked: &Asked) -> String {
    let options = asked.options;
    let claim = match (outcome.notion, options.inclusion) {
        _ if options.substitution => "equivalent on substitution",
        (Notion::Uniform, false) => "uniformly equivalent",
        (Notion::Ordinary, false) => "ordinarily equivalent",
        (Notion::Uniform, true) => "included under all input facts",
        (Notion::Ordinary, true) => "included",
        (_, true) => "included in every context",
        _ => "strongly equivalent",
    };
    let is_relative = options.inputs.is_some() || options.outputs.is_some() || options.guide.is_some();
    let scope = if is_relative { ", for the given inputs and outputs" } else { "" };
    let mut report = match (&outcome.counterexample, &outcome.coverage) {
        (Some(found), _) => {
            format!("not {claim}{scope}\n\n{}", asked.told.iter().map(|told| counterexample_text(found, told)).join(""))
        }
        (None, Some(coverage)) => {
            let reach =
                outcome.bound.map_or("on the given instances".to_owned(), |bound| format!("up to the bound {bound}"));
            let advice = match outcome.proving {
                Proving::NoProver => format!("For a proof for all domains, {}.\n", asked.prover_remedy),
                Proving::Failed => words!["No proof for all domains was found; ", Setting::Prove, " tries harder.\n"]
                    .spelt(asked.hither.spelling),
                Proving::Unasked | Proving::Proved => String::new(),
            };
            format!("{claim}{scope}, {reach}\n{}{advice}", coverage_text(coverage, outcome.scope))
        }
        (None, None) if outcome.proving == Proving::Proved => {
            let given = outcome.given.join(", ");
            let given = if given.is_empty() {
                given
            } else {
                format!(", and that no context makes {given} depend on what it guards")
            };
            format!("{claim}{scope}\nThis is proved for all domains, assuming that no integer overflows{given}.\n")
        }
        (None, None) => format!("{claim}{scope}\n"),
    };
    if let Some(interface) = &outcome.interface {
        report += if outcome.holds() { "" } else { "\n" };
        report += &interface_text(interface);
    }
    outcome.remarks.iter().for_each(|remark| report += &format!("\n{remark}\n"));
    if outcome.holds() && outcome.has_edges && outcome.notion == Notion::Strong {
        report += "This is for contexts that have no `#edge`.\n";
    }
    if outcome.holds() && !outcome.constants.is_empty() {
        report += &constants_text(&outcome.constants);
    }
    if !outcome.given.is_empty() && outcome.proving != Proving::Proved {
        let given = outcome.given.join(", ");
        report += &format!("This is for contexts that do not make {given} depend on what it guards.\n");
    }
    if !outcome.fixed_externals.is_empty() {
        let externals = outcome.fixed_externals.join(", ");
        report += &format!("This is for contexts that have {externals} only as facts, as befits an external.\n");
    }
    if outcome.one_sided_constants.is_empty() {
        return report;
    }
    let names = outcome.one_sided_constants.iter().map(|name| format!("`{name}`")).join(", ");
    format!("{report}This is for contexts that do not name {names}, which only one side defines.\n")
}

fn interface_text(Interface { inputs, varied, outputs, left_out }: &Interface) -> String {
    const MOST: usize = 20;
    let line = |label: &str, items: &[String]| {
        let more = (items.len() > MOST).then(|| format!("and {} more", items.len() - MOST));
        let listed = if items.is_empty() { "none".to_owned() } else { items.iter().take(MOST).chain(&more).join(", ") };
        format!("{label}: {listed}\n")
    };
    let inputs = inputs.iter().cloned().chain(varied.iter().map(|name| format!("the constant {name}"))).collect_vec();
    let left_out = if left_out.is_empty() { String::new() } else { line("Left out", left_out) };
    line("Inputs", &inputs) + &line("Outputs", outputs) + &left_out
}

/// The first of some lines, indented.
fn listed(lines: &[String]) -> String {
    const MOST: usize = 12;
    let more = (lines.len() > MOST).then(|| format!("and {} more, which the JSON lists", lines.len() - MOST));
    lines.iter().take(MOST).chain(&more).map(|line| format!("    {line}\n")).collect()
}

fn coverage_text(Coverage { inputs, idle, steps, cancelled, .. }: &Coverage, scope: Scope) -> String {
    let mut text = String::new();
    if let Some(steps) = steps {
        text += &format!("The sides were compared after each of 0 to {steps} steps, and no later one.\n");
    }
    if *cancelled > 0 {
        text += &format!("The sides share {cancelled} statements. Only the others were compared, in all contexts.\n");
    }
    if scope == Scope::Bound && !inputs.is_empty() {
        text += &format!("Inputs with these values were covered; larger domains were not.\n{}", listed(inputs));
    }
    if !idle.is_empty() {
        let places = idle.iter().map(|(file, line)| format!("{file}:{line}")).collect_vec();
        text += &format!("No input made these statements fire:\n{}", listed(&places));
    }
    text
}

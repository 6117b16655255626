//! The report of `equiv` and `check`.

use std::fmt;

use itertools::Itertools;
use serde_json::{Value, json};

use super::{costs_json, set, verdict};
use crate::api::options::EquivOptions;
use crate::api::outcome::{Coverage, Equivalence, Interface, Proving, Scope};
use crate::api::settings::Hither;
use crate::equivalence::{ConstantValues, Counterexample};
use crate::ground_equivalence::{Costs, Notion, Side};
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
    pub files: [Vec<&'a str>; 2],
    /// Whether clingo could be given those names.
    pub are_files: bool,
    /// The command that solves them.
    pub solver: &'a str,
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
        (Some(found), _) => format!("not {claim}{scope}\n\n{}", counterexample_text(found, asked)),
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

/// A word that a shell reads as it stands, since a report may name a file that someone else has named.
fn quoted(word: &str) -> String {
    let is_plain = word.chars().all(|c| c.is_alphanumeric() || "_-+=/.,:@".contains(c));
    if is_plain { word.to_owned() } else { format!("'{}'", word.replace('\'', r"'\''")) }
}

fn counterexample_text(
    found: &Counterexample,
    Asked { hither, options, files, are_files, solver, .. }: &Asked,
) -> String {
    let (constants, costs) = (&hither.constants, options.costs);
    let mut sides = [("left", &files[0], &found.constants[0]), ("right", &files[1], &found.constants[1])];
    if found.only_in == Side::Right {
        sides.reverse();
    }
    let [(having, first), (lacking, second)] = sides.each_ref().map(|(side, files, _)| (side, files.join(" ")));
    let mut text =
        if found.under_negation { "Put each side under explicit negation, as -(...). " } else { "" }.to_owned();
    for (side, _, constants) in sides.iter().filter(|(.., constants)| !constants.is_empty()) {
        text += &format!("Give only the {side} side {}, since the other has its own. ", constants.join(", "));
    }
    text += &match found.context.is_empty() {
        true => "With nothing added, ".to_owned(),
        false => format!(
            "Add this to both sides:\n\n{}\n\nThen ",
            found.context.lines().map(|line| format!("    {line}")).join("\n")
        ),
    };
    found.steps.iter().for_each(|steps| text += &format!("after step {steps} "));
    let (kind, mode) = match (&found.costs, costs) {
        (None, _) => ("an answer set".to_owned(), ""),
        (Some(_), Costs::Optimal) => ("an optimal answer set".to_owned(), " --opt-mode=optN"),
        (Some(sums), _) if sums.is_empty() => ("an answer set of cost 0".to_owned(), " --opt-mode=enum"),
        (Some(sums), _) => {
            let sums = sums.iter().map(|(priority, sum)| format!("{sum}@{priority}")).join(", ");
            (format!("an answer set of cost {sums}"), " --opt-mode=enum")
        }
    };
    text +=
        &format!("the {having} side, {first}, has {kind} whose output atoms are\n\n    {}\n\n", set(&found.answer_set));
    text += &format!("and the {lacking} side, {second}, has none with just these.\n");
    if *are_files && !found.under_negation && files.iter().flatten().all(|file| !file.ends_with(".spec")) {
        let steps =
            found.steps.into_iter().flat_map(|steps| ["imin", "imax"].map(|name| format!("{name}={}", steps + 1)));
        let constants =
            constants.iter().cloned().chain(steps).map(|own| format!(" -c {}", quoted(&own))).join("") + mode;
        let [first, second] = sides.each_ref().map(|(_, files, constants)| {
            let constants = constants.iter().map(|definition| format!(" -c {}", quoted(definition)));
            files.iter().map(|file| quoted(file)).join(" ") + &constants.collect::<String>()
        });
        let (save, context) = if found.context.is_empty() {
            ("", "")
        } else {
            (" save the added lines as context.lp and", " context.lp")
        };
        text += &format!(
            "\nTo see it,{save} compare\n\n    {solver} 0 {first}{context}{constants}\n    {solver} 0 {second}{context}{constants}\n\n"
        );
        text += match found.steps {
            Some(_) => {
                "Each side needs `#include <incmode>.` for that, and the last of clingo's calls is the one to read.\n"
            }
            None => "For a file with formulas, use `hither solve -n 0` in place of `clingo 0`.\n",
        };
    }
    text
}

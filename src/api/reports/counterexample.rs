//! A counterexample in words: what is added, which answer set differs, why, and how to see it.

use itertools::Itertools;

use super::replay::Replay;
use super::set;
use crate::equivalence::Counterexample;
use crate::ground_equivalence::{Costs, Side};

/// Longer lists of atoms are cut; and longer contexts have several rules on a line, and at most so many lines.
const MOST: usize = 12;
const WIDTH: usize = 100;

pub struct Told<'a> {
    /// The files of each side.
    pub sides: [String; 2],
    pub costs: Costs,
    /// Whether the file of instances has only this one.
    pub is_whole_instance: bool,
    /// The reason, with its statement.
    pub reason: Option<String>,
    pub replay: Option<Replay<'a>>,
}

fn cut(atoms: &[String]) -> String {
    if atoms.len() <= MOST {
        return set(atoms);
    }
    format!("{{{}, and {} more}}", atoms[..MOST].join(", "), atoms.len() - MOST)
}

fn context_text(context: &str) -> String {
    let mut lines: Vec<String> = Vec::new();
    let is_long = context.lines().count() > MOST;
    for rule in context.lines() {
        match lines.last_mut() {
            Some(line) if is_long && line.len() + rule.len() < WIDTH => *line += &format!(" {rule}"),
            _ => lines.push(format!("    {rule}")),
        }
    }
    if lines.len() > MOST {
        let more = format!("    % and {} more lines, which the JSON has", lines.len() - MOST);
        lines.splice(MOST.., [more]);
    }
    lines.join("\n")
}

pub fn counterexample_text(found: &Counterexample, told: &Told) -> String {
    let [having, lacking] = found
        .only_in
        .first(&[0, 1])
        .map(|&side| format!("the {} side, {},", ["left", "right"][side], told.sides[side]));
    let mut text =
        if found.under_negation { "Put each side under explicit negation, as -(...). " } else { "" }.to_owned();
    for (side, constants) in
        ["left", "right"].iter().zip(&found.constants).filter(|(_, constants)| !constants.is_empty())
    {
        text += &format!("Give only the {side} side {}, since the other has its own. ", constants.join(", "));
    }
    text += &match &found.instance {
        Some(file) if told.is_whole_instance => format!("On the instance {file}, "),
        _ if found.context.is_empty() => "With nothing added, ".to_owned(),
        _ => format!("Add this to both sides:\n\n{}\n\nThen ", context_text(&found.context)),
    };
    found.steps.iter().for_each(|steps| text += &format!("after step {steps} "));
    let kind = match (&found.costs, told.costs) {
        (None, _) => "an answer set".to_owned(),
        (Some(_), Costs::Optimal) => "an optimal answer set".to_owned(),
        (Some(sums), _) if sums.is_empty() => "an answer set of cost 0".to_owned(),
        (Some(sums), _) => format!(
            "an answer set of cost {}",
            sums.iter().map(|(priority, sum)| format!("{sum}@{priority}")).join(", ")
        ),
    };
    let nearest = found.nearest.as_ref().filter(|nearest| !nearest.add.is_empty() || !nearest.remove.is_empty());
    match nearest.filter(|_| found.answer_set.len() > MOST / 2) {
        Some(nearest) => {
            text += &format!("{having} has {kind} that {lacking} lacks. Unlike the nearest one there, it\n\n");
            for (verb, atoms) in
                [("has", &nearest.remove), ("lacks", &nearest.add)].into_iter().filter(|(_, atoms)| !atoms.is_empty())
            {
                text += &format!("    {verb} {}\n", cut(atoms));
            }
            let shared = found.answer_set.iter().filter(|atom| !nearest.remove.contains(atom)).cloned().collect_vec();
            text += &format!("\nBoth have {}.\n", cut(&shared));
        }
        None => {
            text += &format!(
                "{having} has {kind} whose output atoms are\n\n    {}\n\nand {lacking} has none with just these.",
                cut(&found.answer_set)
            );
            if let Some(nearest) = nearest {
                let changes = [("with", &nearest.add), ("without", &nearest.remove)]
                    .into_iter()
                    .filter(|(_, atoms)| !atoms.is_empty());
                text += &format!(
                    " It has one {}.",
                    changes.map(|(word, atoms)| format!("{word} {}", cut(atoms))).join(" and ")
                );
            }
            text += "\n";
        }
    }
    told.reason.iter().for_each(|reason| text += &format!("\n{reason}\n"));
    let place = found.reason.as_ref().and_then(|reason| reason.place.as_ref()).filter(|_| found.only_in == Side::Left);
    if found.is_rule_missing {
        text += "\nThe right side seems to lack a rule.\n";
    }
    if !found.suspects.iter().eq(place) && !found.suspects.is_empty() {
        text +=
            &format!("\nSuspects: {}\n", found.suspects.iter().map(|(file, line)| format!("{file}:{line}")).join(", "));
    }
    told.replay.iter().for_each(|replay| text += &replay.text(found, told.costs, told.is_whole_instance));
    text
}

//! Running classic DLV.

use std::process::Command;

use super::process::{Stop, run};
use super::report::Solutions;
use super::symbols::read_symbol;
use super::transcript::Counted;
use crate::budget::Budget;
use crate::fault::{ErrorKind, Fault, Result};
use crate::logic::Store;
use crate::setting::Setting;
use crate::words::words;

/// Up to `most` answer sets, or all for 0.
pub fn solve_with_dlv(store: &mut Store, program: &str, most: usize, budget: &Budget) -> Result<Solutions> {
    let unusable = |cause: String| {
        let help = "install DLV from its makers, and put it on the path as `dlv` or name it in HITHER_DLV";
        Fault::new(ErrorKind::Solver, format!("DLV {cause}"))
            .help(help)
            .or(words!["use ", Setting::Solver.set_to("clingo")])
    };
    let mut command =
        Command::new(std::env::var_os("HITHER_DLV").filter(|name| !name.is_empty()).unwrap_or("dlv".into()));
    command.arg("-silent").args((most > 0).then(|| format!("-n={most}"))).arg("--");
    let output = run(command, program, budget, Counted::Output).map_err(|stop| match stop {
        Stop::Unstarted(error) => unusable(format!("could not be started: {error}")),
        Stop::Time | Stop::Size(_) => Fault::limit("DLV was stopped: its output is too large")
            .help(words!["ask for fewer answer sets with ", Setting::Models]),
    })?;
    // It exits with 0 even after some errors.
    if let Some(line) = output.stderr.lines().find(|line| !line.trim().is_empty()) {
        return Err(unusable(format!("failed: {line}")));
    }
    if let Some(status) = output.status.filter(|status| !status.success()) {
        return Err(unusable(format!("failed: {status}")));
    }
    let stdout = String::from_utf8(output.stdout).map_err(|_| unusable("wrote what is not UTF-8".to_owned()))?;
    let lines = stdout.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with("Cost"));
    let answer_sets = lines.map(|line| {
        let atoms = line.trim_start_matches("Best model: ").strip_prefix('{').and_then(|atoms| atoms.strip_suffix('}'));
        let list = atoms.and_then(|atoms| read_symbol(store, &format!("list({atoms})")));
        list.map(|list| store.arguments(list).to_vec()).ok_or_else(|| unusable(format!("failed: {line}")))
    });
    let answer_sets = answer_sets.collect::<Result<Vec<_>>>()?;
    // Nothing in its output marks the end.
    if output.status.is_none() && (most == 0 || answer_sets.len() < most) {
        let fault =
            Fault::new(ErrorKind::Solver, "DLV may have been ended early: this process cannot learn its status");
        return Err(fault.help("do not ignore SIGCHLD").or(words!["use ", Setting::Solver.set_to("clingo")]));
    }
    let cost = stdout.lines().find(|line| line.starts_with("Cost"));
    let costs = cost.map(|line| costs(line).ok_or_else(|| unusable(format!("failed: {line}")))).transpose()?;
    Ok(Solutions { answer_sets, costs: costs.unwrap_or_default() })
}

/// From a line such as `Cost ([Weight:Level]): <[2:1],[0:2]>`. A translation for DLV has each priority one level higher.
fn costs(line: &str) -> Option<Vec<(i32, i64)>> {
    let pairs = line.split_once('<')?.1.split('[').skip(1).map(|pair| {
        let (weight, level) = pair.split_once(']')?.0.split_once(':')?;
        Some((level.parse::<i32>().ok()?.checked_sub(1)?, weight.parse().ok()?))
    });
    let mut costs: Vec<_> = pairs.collect::<Option<_>>()?;
    costs.sort_unstable_by(|first, second| second.cmp(first));
    Some(costs)
}

//! Running classic DLV.

use std::process::Command;

use super::process::{Limits, Stop, run};
use super::symbols::read_symbol;
use crate::fault::{ErrorKind, Fault, Result};
use crate::logic::{Store, TermId};

/// Up to `most` answer sets, or all for 0.
pub fn solve_with_dlv(store: &mut Store, program: &str, most: usize, limits: Limits) -> Result<Vec<Vec<TermId>>> {
    let unusable = |cause: String| {
        let help = "install DLV from its makers, and put it on the path as `dlv` or name it in HITHER_DLV; or use `--solver clingo`";
        Fault::new(ErrorKind::Solver, format!("DLV {cause}")).help(help)
    };
    let mut command =
        Command::new(std::env::var_os("HITHER_DLV").filter(|name| !name.is_empty()).unwrap_or("dlv".into()));
    command.arg("-silent").args((most > 0).then(|| format!("-n={most}"))).arg("--");
    let output = run(command, program, limits).map_err(|stop| match stop {
        Stop::Unstarted(error) => unusable(format!("could not be started: {error}")),
        Stop::Time | Stop::Size => {
            Fault::limit("DLV was stopped: its output is too large").help("ask for fewer answer sets with `-n`")
        }
    })?;
    // It exits with 0 even after some errors.
    if !output.status.success() || !output.stderr.trim().is_empty() {
        return Err(unusable(format!(
            "failed: {}",
            output.stderr.lines().find(|line| !line.is_empty()).map_or(output.status.to_string(), str::to_owned)
        )));
    }
    let stdout = String::from_utf8(output.stdout).map_err(|_| unusable("wrote what is not UTF-8".to_owned()))?;
    let lines = stdout.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with("Cost"));
    let answer_sets = lines.map(|line| {
        let atoms = line.trim_start_matches("Best model: ").strip_prefix('{').and_then(|atoms| atoms.strip_suffix('}'));
        let list = atoms.and_then(|atoms| read_symbol(store, &format!("list({atoms})")));
        list.map(|list| store.arguments(list).to_vec()).ok_or_else(|| unusable(format!("failed: {line}")))
    });
    answer_sets.collect()
}

//! Finding and running clingo.

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::Command;

use itertools::Itertools;

use super::process::{Limits, Output, Stop, run};
use crate::fault::{ErrorKind, Fault};

/// `python3 -m clingo` has neither scripts nor the incremental mode. This has both.
const IN_FULL: &str = "import sys, clingo, clingo.script
clingo.script.enable_python()
class Clingo(clingo.Application): pass
clingo.clingo_main(Clingo(), sys.argv[1:])";

pub struct Clingo {
    pub limits: Limits,
}

/// A fault, with the line of the program that it is about.
pub struct Failure(pub Fault, pub Option<usize>);

fn unusable(cause: &str) -> Failure {
    let help = "install it with `python3 -m pip install clingo`, or name its executable in HITHER_CLINGO";
    Failure(Fault::new(ErrorKind::Solver, format!("this needs clingo, which {cause}")).help(help), None)
}

fn on_path(name: &str) -> Option<PathBuf> {
    let name = format!("{name}{}", std::env::consts::EXE_SUFFIX);
    std::env::split_paths(&std::env::var_os("PATH")?).map(|folder| folder.join(&name)).find(|path| path.is_file())
}

fn python(arguments: [&str; 2]) -> Command {
    let mut python = Command::new("python3");
    // Python would otherwise run a `clingo.py` that lies among the files being checked.
    python.current_dir("/").args(arguments);
    python
}

fn installed() -> Command {
    let named = std::env::var_os("HITHER_CLINGO").filter(|name| !name.is_empty());
    named.or_else(|| on_path("clingo").map(OsString::from)).map_or_else(|| python(["-m", "clingo"]), Command::new)
}

impl Clingo {
    fn run(&self, program: &str, arguments: &[String], starts: &str) -> Result<String, Failure> {
        let outcome = self.run_by(installed(), program, arguments, starts);
        let falls_short = match &outcome {
            Ok(report) => {
                report.contains("\"Solver\": \"pyclingo") && program.lines().any(|line| line == "#include <incmode>.")
            }
            Err(Failure(fault, _)) => fault.0.message.contains("python support not available"),
        };
        if falls_short { self.run_by(python(["-c", IN_FULL]), program, arguments, starts) } else { outcome }
    }

    fn run_by(
        &self,
        mut command: Command,
        program: &str,
        arguments: &[String],
        starts: &str,
    ) -> Result<String, Failure> {
        command.env_remove("PYTHONUNBUFFERED").arg("--warn=none").args(arguments);
        let too_large =
            |cause: String, help: &str| Failure(Fault::limit(format!("clingo was stopped: {cause}")).help(help), None);
        let Output { stdout, stderr, status } = run(command, program, self.limits).map_err(|stop| match stop {
            Stop::Unstarted(error) => unusable(&format!("could not be started: {error}")),
            Stop::Time => too_large(
                "grounding took too long".to_owned(),
                "check that the grounding ends, or allow more time with `--timeout`",
            ),
            Stop::Size => too_large(
                format!("it wrote more than {} lines", self.limits.lines),
                "check that the grounding ends, or raise `--max-ground`",
            ),
        })?;
        if stderr.contains("bad_alloc") || stderr.contains("MemoryError") {
            return Err(too_large(
                "it ran out of memory".to_owned(),
                "check that the grounding ends, or lower `--max-size`",
            ));
        }
        if let Some((place, message)) = stderr.lines().find_map(|line| line.split_once(": error: ")) {
            let line = place.split(':').nth(1).and_then(|line| line.parse().ok());
            let notes = stderr.lines().filter_map(|line| Some(line.split_once(": note: ")?.1)).take(3).join("; ");
            let message = format!(
                "clingo rejects this statement: {}{}{notes}",
                message.trim_end_matches(" in:").trim_end_matches(':'),
                if notes.is_empty() { "" } else { ": " }
            );
            return Err(Failure(Fault::input(message).help("correct it; clingo's guide describes the language"), line));
        }
        // The executable's status says what was found; Python's says nothing.
        if stderr.contains("ERROR") || !stdout.starts_with(starts) || !matches!(status.code(), Some(0 | 10 | 20 | 30)) {
            return Err(unusable(&format!(
                "failed: {}",
                stderr.lines().next_back().map_or(status.to_string(), str::to_owned)
            )));
        }
        Ok(stdout)
    }

    /// The ground program in aspif.
    pub fn ground(&self, program: &str, arguments: &[String]) -> Result<String, Failure> {
        let aspif = self.run(program, &[&["--mode=gringo".to_owned()], arguments].concat(), "asp 1")?;
        if aspif.trim_end().ends_with("\n0") { Ok(aspif) } else { Err(unusable("broke off its output")) }
    }

    /// Up to `most` answer sets, or all for 0, as lists of symbols. If `optimal`, those of least cost.
    pub fn solve(&self, program: &str, most: usize, optimal: bool) -> Result<Vec<Vec<String>>, Failure> {
        // Optimisation rules out projection, so any number of its answer sets may look alike.
        let most = if optimal && most > 1 { 0 } else { most };
        let mode: &[&str] = if optimal { &["--opt-mode=optN"] } else { &["--opt-mode=ignore", "--project=show"] };
        let arguments = mode
            .iter()
            .chain(&["--outf=2"])
            .map(|&argument| argument.to_owned())
            .chain([format!("--models={most}")])
            .collect_vec();
        let report: serde_json::Value =
            serde_json::from_str(&self.run(program, &arguments, "{")?).map_err(|_| unusable("wrote no report"))?;
        if !matches!(report["Result"].as_str(), Some("SATISFIABLE" | "UNSATISFIABLE" | "OPTIMUM FOUND")) {
            return Err(unusable("came to no result"));
        }
        let items = |value: &serde_json::Value| value.as_array().cloned().unwrap_or_default();
        let witnesses = items(&report["Call"]).last().map(|call| items(&call["Witnesses"])).unwrap_or_default();
        // Those found on the way to the optimum come first.
        let least = witnesses.last().map(|witness| &witness["Costs"]);
        Ok(witnesses
            .iter()
            .filter(|witness| Some(&witness["Costs"]) == least)
            .map(|witness| {
                items(&witness["Value"]).iter().filter_map(|symbol| Some(symbol.as_str()?.to_owned())).collect()
            })
            .collect())
    }
}

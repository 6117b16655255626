//! Finding and running clingo.

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::Command;

use itertools::Itertools;

use super::process::{Limits, Output, Stop, run};
use crate::fault::{ErrorKind, Fault};

/// Unlike `python3 -m clingo`, this has clingo's own main loop, and so its incremental mode.
const INCREMENTAL: &str =
    "import sys, clingo\nclass Clingo(clingo.Application): pass\nclingo.clingo_main(Clingo(), sys.argv[1:])";

pub struct Clingo {
    pub limits: Limits,
    pub is_incremental: bool,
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

impl Clingo {
    fn command(&self) -> Command {
        let named = std::env::var_os("HITHER_CLINGO").filter(|name| !name.is_empty());
        if let Some(executable) = named.or_else(|| on_path("clingo").map(OsString::from)) {
            return Command::new(executable);
        }
        let mut python = Command::new("python3");
        // Python would otherwise run a `clingo.py` that lies among the files being checked.
        python.current_dir("/").args(if self.is_incremental { ["-c", INCREMENTAL] } else { ["-m", "clingo"] });
        python
    }

    fn run(&self, program: &str, arguments: &[String], starts: &str) -> Result<String, Failure> {
        let mut command = self.command();
        command.arg("--warn=none").args(arguments);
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
                message.trim_end_matches(" in:"),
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
        let mode: &[&str] =
            if optimal { &["--opt-mode=optN", "--quiet=1"] } else { &["--opt-mode=ignore", "--project=show"] };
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
        Ok(witnesses
            .iter()
            .map(|witness| {
                items(&witness["Value"]).iter().filter_map(|symbol| Some(symbol.as_str()?.to_owned())).collect()
            })
            .collect())
    }
}

//! An SMT solver, to which questions go in SMT-LIB. One process answers them in turn.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use super::process::{Running, run};
use super::transcript::{Counted, Transcript};
use crate::budget::Budget;
use crate::fault::Fault;
use crate::log::Log;

const INSTALL: &str = "install Z3 with `python3 -m pip install z3-solver`";

/// What the prover prints when it has dealt with all that it was sent.
const DONE: &str = "hither-done";
/// The most lines of an answer.
const LINES: usize = 20_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    Unsatisfiable,
    Satisfiable,
    /// It gave up, failed, or said something else.
    Unknown,
}

/// Ways to run Z3, which give up on different questions.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Engine {
    Usual,
    /// It only instantiates by patterns, and so gives up early.
    Matching,
    /// It only instantiates by candidate models.
    Models,
    /// Its newer core.
    Other,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Z3,
    Cvc5,
}

pub struct Prover {
    path: PathBuf,
    kind: Kind,
    /// Whether it has `Engine::Other`, as Z3 does from 4.12 on.
    has_other_core: bool,
    budget: Budget,
    session: Option<Running>,
    /// How often a session has broken off in a row. A prover that keeps failing is not started again.
    failures: usize,
}

fn variable() -> Option<PathBuf> {
    std::env::var_os("HITHER_PROVER").filter(|name| !name.is_empty()).map(PathBuf::from)
}

/// What gives a user a prover who has none, though this one may have been `named`.
pub fn prover_remedy(named: Option<&Path>) -> &'static str {
    match (variable(), named) {
        (Some(_), _) => "name Z3 or cvc5 in HITHER_PROVER, or unset that",
        (None, Some(_)) => "name a prover that works: Z3 or cvc5",
        (None, None) => INSTALL,
    }
}

fn on_path(name: &str) -> Option<PathBuf> {
    let file = format!("{name}{}", std::env::consts::EXE_SUFFIX);
    std::env::split_paths(&std::env::var_os("PATH")?)
        .filter(|folder| folder.is_absolute())
        .map(|folder| folder.join(&file))
        .find(|path| path.is_file())
}

fn kind_of(path: &Path, budget: &Budget) -> Kind {
    let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let says_cvc5 = || {
        let mut command = Command::new(path);
        command.arg("--version");
        let output = run(command, "", &budget.for_runs(Some(Duration::from_secs(2)), Some(1000)), Counted::Output);
        output.is_ok_and(|output| String::from_utf8_lossy(&output.stdout).contains("cvc5"))
    };
    if name.contains("cvc5") || (!name.contains("z3") && says_cvc5()) { Kind::Cvc5 } else { Kind::Z3 }
}

impl Prover {
    /// The one that is named, by the caller or in `HITHER_PROVER`; else `z3` or `cvc5` on the path. The name `none` is none.
    pub fn find(named: Option<&Path>, budget: &Budget, log: &Log) -> Option<Prover> {
        let path = variable().or(named.map(Path::to_owned)).or_else(|| on_path("z3")).or_else(|| on_path("cvc5"));
        let path = path.filter(|path| path != "none")?;
        let (kind, budget) = (kind_of(&path, budget), budget.clone());
        let mut prover = Prover { path, kind, has_other_core: false, budget, session: None, failures: 0 };
        if kind == Kind::Z3 {
            let complaints = prover.exchange("(set-option :sat.smt false)\n", Duration::from_secs(3));
            prover.has_other_core = complaints.is_some_and(|lines| lines.is_empty());
        }
        // One that refutes this would prove anything.
        if prover.ask("(set-logic ALL)\n(check-sat)\n", Engine::Usual, 100_000) == Answer::Satisfiable {
            return Some(prover);
        }
        let warning =
            Fault::input(format!("{} does not answer as Z3 or cvc5 would, and is not used", prover.path.display()));
        log.warn_once(warning.help(prover_remedy(named)));
        None
    }

    fn start(&self) -> Option<Running> {
        let mut command = Command::new(&self.path);
        command.args(match self.kind {
            Kind::Z3 => &["-in", "-smt2"][..],
            Kind::Cvc5 => &["--lang=smt2", "--incremental", "--full-saturate-quant"],
        });
        Running::start(command).ok()
    }

    /// What the prover prints for some commands. `None` if it does not get to their end in time.
    fn exchange(&mut self, commands: &str, time: Duration) -> Option<Vec<String>> {
        let session = self.session.take().or_else(|| (self.failures < 2).then(|| self.start()).flatten());
        self.failures += 1;
        let (mut session, budget) = (session?, self.budget.for_runs(Some(time), Some(LINES)));
        let is_whole = |Transcript { output, .. }: &Transcript| {
            let text = output.trim_ascii_end();
            output.ends_with(b"\n") && text.strip_suffix(b"\"").unwrap_or(text).ends_with(DONE.as_bytes())
        };
        let output = session.ask(format!("{commands}(echo \"{DONE}\")\n"), &budget, Counted::Output, is_whole).ok()?;
        let mut lines: Vec<_> =
            String::from_utf8_lossy(&output.stdout).lines().map(|line| line.trim().to_owned()).collect();
        if session.has_ended() || lines.pop()?.trim_matches('"') != DONE {
            return None;
        }
        (self.session, self.failures) = (Some(session), 0);
        Some(lines)
    }

    /// The `effort` is in Z3's units of resource, of which it spends a few million a second. The clock only catches a
    /// prover that does not heed it.
    pub fn ask(&mut self, question: &str, engine: Engine, effort: u64) -> Answer {
        let options = match (self.kind, engine) {
            (Kind::Z3, Engine::Other) if !self.has_other_core => return Answer::Unknown,
            (Kind::Z3, _) => {
                // These outlast a reset, so each question sets them.
                let mut modes = vec![
                    ("smt.auto_config", !matches!(engine, Engine::Matching | Engine::Models)),
                    ("smt.mbqi", engine != Engine::Matching),
                    ("smt.ematching", engine != Engine::Models),
                ];
                modes.extend(self.has_other_core.then_some(("sat.smt", engine == Engine::Other)));
                let modes = modes.into_iter().map(|(option, value)| format!("(set-option :{option} {value})\n"));
                format!("{}(set-option :rlimit {effort})", modes.collect::<String>())
            }
            (Kind::Cvc5, Engine::Usual) => format!("(set-option :rlimit-per {})", effort / 4),
            (Kind::Cvc5, _) => return Answer::Unknown,
        };
        let commands = format!("(reset)\n(set-option :produce-models true)\n{options}\n{question}");
        let lines = self.exchange(&commands, Duration::from_secs(3) + Duration::from_micros(4 * effort));

        match lines.as_deref() {
            Some([word]) if word == "unsat" => Answer::Unsatisfiable,
            Some([word]) if word == "sat" => Answer::Satisfiable,
            _ => Answer::Unknown,
        }
    }

    /// The model for the last question, or the prover's candidate for one.
    pub fn model(&mut self) -> Option<String> {
        self.session.as_ref()?;
        Some(self.exchange("(get-model)\n", Duration::from_secs(1))?.join(" "))
            .filter(|model| !model.contains("(error"))
    }
}

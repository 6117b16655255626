//! An SMT solver, to which questions go in SMT-LIB. One process answers them in turn.

use std::io::{BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::{Duration, Instant};

use super::process::{Limits, Running, run};
use crate::fault::Fault;
use crate::interrupt;
use crate::log::Log;

pub const INSTALL_PROVER: &str = "install Z3 with `python3 -m pip install z3-solver`";

/// What the prover prints when it has dealt with all that it was sent.
const DONE: &str = "hither-done";
/// The most lines of an answer, and the most bytes of a line.
const LINES: usize = 20_000;
const BYTES: u64 = 1 << 20;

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
    session: Option<Session>,
    /// How often a session has broken off in a row. A prover that keeps failing is not started again.
    failures: usize,
}

struct Session {
    _process: Running,
    input: Sender<String>,
    output: Receiver<String>,
}

fn on_path(name: &str) -> Option<PathBuf> {
    let file = format!("{name}{}", std::env::consts::EXE_SUFFIX);
    std::env::split_paths(&std::env::var_os("PATH")?)
        .filter(|folder| folder.is_absolute())
        .map(|folder| folder.join(&file))
        .find(|path| path.is_file())
}

fn kind_of(path: &Path) -> Kind {
    let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let says_cvc5 = || {
        let mut command = Command::new(path);
        command.arg("--version");
        let output = run(command, "", Limits { time: Some(Duration::from_secs(2)), lines: 1000 });
        output.is_ok_and(|output| String::from_utf8_lossy(&output.stdout).contains("cvc5"))
    };
    if name.contains("cvc5") || (!name.contains("z3") && says_cvc5()) { Kind::Cvc5 } else { Kind::Z3 }
}

impl Prover {
    /// The one that is named, by the caller or in `HITHER_PROVER`; else `z3` or `cvc5` on the path. The name `none` is none.
    pub fn find(named: Option<&Path>, log: &Log) -> Option<Prover> {
        let variable = std::env::var_os("HITHER_PROVER").filter(|name| !name.is_empty()).map(PathBuf::from);
        let path = variable.or(named.map(Path::to_owned)).or_else(|| on_path("z3")).or_else(|| on_path("cvc5"));
        let path = path.filter(|path| path != "none")?;
        let mut prover = Prover { kind: kind_of(&path), path, session: None, failures: 0 };
        // One that refutes this would prove anything.
        if prover.ask("(set-logic ALL)\n(check-sat)\n", Engine::Usual, 100_000) == Answer::Satisfiable {
            return Some(prover);
        }
        let warning =
            Fault::input(format!("{} does not answer as Z3 or cvc5 would, and is not used", prover.path.display()));
        log.warn_once(warning.help(format!("correct HITHER_PROVER, or {INSTALL_PROVER}")));
        None
    }

    fn start(&self) -> Option<Session> {
        let mut command = Command::new(&self.path);
        command.args(match self.kind {
            Kind::Z3 => &["-in", "-smt2"][..],
            Kind::Cvc5 => &["--lang=smt2", "--incremental", "--full-saturate-quant"],
        });
        let mut process = Running::start(command).ok()?;
        let (mut stdin, stdout) = (process.child.stdin.take()?, process.child.stdout.take()?);
        let mut stderr = process.child.stderr.take()?;
        let ((input, texts), (lines, output)) = (channel::<String>(), channel());
        let threads = [
            std::thread::Builder::new()
                .spawn(move || _ = texts.iter().try_for_each(|text| stdin.write_all(text.as_bytes()))),
            std::thread::Builder::new().spawn(move || _ = std::io::copy(&mut stderr, &mut std::io::sink())),
            std::thread::Builder::new().spawn(move || {
                let (mut stdout, mut line) = (BufReader::new(stdout), String::new());
                while stdout.by_ref().take(BYTES).read_line(&mut line).is_ok_and(|length| length > 0)
                    && lines.send(std::mem::take(&mut line)).is_ok()
                {}
            }),
        ];
        threads.iter().all(Result::is_ok).then_some(Session { _process: process, input, output })
    }

    /// What the prover prints for some commands. `None` if it does not get to their end in time.
    fn exchange(&mut self, commands: &str, time: Duration) -> Option<Vec<String>> {
        let session = self.session.take().or_else(|| (self.failures < 2).then(|| self.start()).flatten());
        let (deadline, mut lines) = (Instant::now() + time, Vec::new());
        let sent = session.filter(|session| session.input.send(format!("{commands}(echo \"{DONE}\")\n")).is_ok());
        while let Some(session) = sent.as_ref().filter(|_| lines.len() < LINES)
            && let Some(line) =
                interrupt::receive(&session.output, Some(deadline.saturating_duration_since(Instant::now())))
        {
            if line.trim().trim_matches('"') == DONE {
                (self.session, self.failures) = (sent, 0);
                return Some(lines);
            }
            lines.push(line.trim().to_owned());
        }
        interrupt::check();
        self.failures += 1;
        None
    }

    /// The `effort` is in Z3's units of resource, of which it spends a few million a second. The clock only catches a
    /// prover that does not heed it.
    pub fn ask(&mut self, question: &str, engine: Engine, effort: u64) -> Answer {
        let options = match (self.kind, engine) {
            (Kind::Z3, _) => {
                // These outlast a reset, so each question sets them.
                let modes = [
                    ("smt.auto_config", !matches!(engine, Engine::Matching | Engine::Models)),
                    ("smt.mbqi", engine != Engine::Matching),
                    ("smt.ematching", engine != Engine::Models),
                    ("sat.smt", engine == Engine::Other),
                ];
                let modes = modes.map(|(option, value)| format!("(set-option :{option} {value})\n"));
                format!("{}(set-option :rlimit {effort})", modes.concat())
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

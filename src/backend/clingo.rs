//! Running clingo. No text reaches it but through `Clingo::run`, and so through the gate.

use std::path::Path;
use std::sync::OnceLock;
use std::time::Duration;

use itertools::Itertools;

use super::gate::{Hazard, hazards};
use super::installation::{Features, Installation, Job, Oldest, installations};
use super::process::{Limits, Output, Stop};
use super::report::{Complaint, FORMAT, Sample, answer_sets, complaint, sample};
use super::symbols::read_symbol;
use crate::fault::{ErrorKind, Fault};
use crate::log::Log;
use crate::logic::{Store, TermId};

/// These go before a program with scripts. What those print must not mix with clingo's output, and the Python within
/// Debian's clingo would import from the working folder.
const PYTHON_PREAMBLE: &str = "#script (python)\nimport sys\nsys.stdout = sys.stderr\n\
    sys.path[:] = [folder for folder in sys.path if folder not in ('', '.')]\n#end.\n";
const LUA_PREAMBLE: &str = "#script (lua)\nio.output(io.stderr)\nio.stdout = io.stderr\nfunction print(...) \
    for i = 1, select('#', ...) do io.write(i > 1 and '\\t' or '', tostring((select(i, ...)))) end io.write('\\n') end\n\
    #end.\n";

const PIP: &str = "install clingo with `python3 -m pip install clingo==5.8.0`";
const INSTALL: &str = "install it with `python3 -m pip install clingo==5.8.0`, or name its executable in HITHER_CLINGO";

pub struct Clingo<'a> {
    allows_scripts: bool,
    pub python: Option<&'a Path>,
    installations: OnceLock<Vec<Installation>>,
    log: &'a Log<'a>,
}

/// A fault, with the line of the program that it is about.
pub struct Failure(pub Fault, pub Option<usize>);

/// Which answer sets are wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Enumeration {
    All,
    /// One for each set of shown symbols. clasp overlooks those that start with `_`.
    Projected,
    Optimal,
}

pub struct Solutions {
    /// The shown symbols of each.
    pub answer_sets: Vec<Vec<TermId>>,
    /// What each costs, as clingo prints it.
    pub cost: String,
}

fn unusable(cause: &str) -> Failure {
    Failure(Fault::new(ErrorKind::Solver, format!("this needs clingo, which {cause}")).help(INSTALL), None)
}

fn too_large(cause: &str, help: &str) -> Failure {
    Failure(Fault::limit(format!("clingo was stopped: {cause}")).help(help), None)
}

fn line_at(program: &str, offset: usize) -> usize {
    program.as_bytes()[..offset].iter().filter(|&&byte| byte == b'\n').count() + 1
}

impl<'a> Clingo<'a> {
    pub fn new(allows_scripts: bool, log: &'a Log<'a>) -> Clingo<'a> {
        Clingo { allows_scripts, python: None, installations: OnceLock::new(), log }
    }

    /// The hazards of a text that may go to clingo. The error is for one that may not.
    pub fn admit(&self, program: &str) -> Result<Vec<(usize, Hazard)>, Failure> {
        let found = hazards(program);
        let worst = found.iter().find(|(_, hazard)| *hazard != Hazard::Quote).or(found.first());
        let Some(&(offset, hazard)) = worst.filter(|_| !self.allows_scripts) else { return Ok(found) };
        let fault = match hazard {
            Hazard::Python | Hazard::Lua => Fault::input("clingo would run this script, with all your rights")
                .help("if you trust it, add `--allow-scripts`"),
            Hazard::Include => Fault::input("clingo would include a file here, and run any script in it")
                .help("make the `#include` a statement of its own; or if you trust it, add `--allow-scripts`"),
            Hazard::Quote => Fault::input("clingo would not read a quote here as the start of a string")
                .help(r#"close the string on its line, with no escapes but `\"`, `\\` and `\n`; a `#theory` has none"#),
        };
        Err(Failure(fault, Some(line_at(program, offset))))
    }

    fn installations(&self) -> &[Installation] {
        self.installations.get_or_init(|| installations(self.python))
    }

    /// Starts what the first job will need, without waiting for it.
    pub fn prepare(&self) {
        let limits = Limits { time: Some(Duration::from_secs(3)), lines: usize::MAX };
        self.installations().iter().any(|found| found.prepare(self.allows_scripts, limits) || found.is_named);
    }

    /// Runs a job on the first sound clingo that can do it; else on the first that is `accepted`.
    fn launch(&self, job: &Job, accepted: Oldest) -> Result<Output, Failure> {
        let installations = self.installations();
        for (oldest, installation) in [Oldest::Sound, accepted].into_iter().dedup().cartesian_product(installations) {
            let oldest = if installation.is_named { accepted } else { oldest };
            let output = installation.attempt(job, oldest).map_err(|stop| match stop {
                Stop::Unstarted(error) => unusable(&format!("could not be started: {error}")),
                Stop::Time => too_large("grounding took too long", "allow more time with `--timeout`"),
                Stop::Size => {
                    too_large(&format!("it wrote more than {} lines", job.limits.lines), "raise `--max-ground`")
                }
            })?;
            match (output, installation.identity()) {
                (Some(output), Some(Ok((version, _)))) => {
                    if !version.is_at_least(Oldest::Sound) {
                        let message = format!("clingo {version} is used, which gets some answer sets wrong");
                        let help = "install a newer one with `python3 -m pip install clingo==5.8.0`";
                        let unset = if installation.is_named { ", and unset HITHER_CLINGO" } else { "" };
                        self.log.warn_once(Fault::input(message).help(format!("{help}{unset}")));
                    }
                    return Ok(output);
                }
                // The one that the user names is passed over only for a feature that it lacks.
                (_, Some(Ok((version, _)))) if version.is_at_least(accepted) => {}
                _ if installation.is_named => return Err(missing(std::slice::from_ref(installation), job.needs)),
                _ => {}
            }
        }
        Err(missing(installations, job.needs))
    }

    fn run(&self, program: &str, arguments: &[String], limits: Limits, accepted: Oldest) -> Result<String, Failure> {
        // clingo reads the value of a constant with the same lexer.
        arguments.iter().filter(|argument| argument.starts_with("--const")).try_for_each(|argument| {
            self.admit(argument).map(drop).map_err(|Failure(fault, _)| Failure(fault, None))
        })?;
        let found = self.admit(program)?;
        let first = |wanted: Hazard| found.iter().find(|(_, hazard)| *hazard == wanted).map(|&(offset, _)| offset);
        let mut needs = Features {
            python: first(Hazard::Python).is_some(),
            lua: first(Hazard::Lua).is_some(),
            incremental: program.lines().any(|line| line == "#include <incmode>."),
        };
        // An included file may have scripts in either language.
        let includes = first(Hazard::Include).is_some();
        let added_lines = std::cell::Cell::new(0);
        let arguments = [&["--warn=none".to_owned()], arguments].concat();
        let output = loop {
            let program = &|has: Features| {
                let python = if needs.python || (includes && has.python) { PYTHON_PREAMBLE } else { "" };
                let lua = if needs.lua || (includes && has.lua) { LUA_PREAMBLE } else { "" };
                added_lines.set(python.lines().count() + lua.lines().count());
                [python, lua, program].concat()
            };
            let job = Job { arguments: &arguments, needs, allows_scripts: self.allows_scripts, limits, program };
            let output = self.launch(&job, accepted)?;
            match output.stderr.lines().find(|line| includes && line.ends_with(" support not available")) {
                Some(line) if line.contains("lua support") && !needs.lua => needs.lua = true,
                Some(line) if line.contains("python support") && !needs.python => needs.python = true,
                _ => break output,
            }
        };
        let Output { stdout, stderr, status } = output;
        match complaint(&stderr) {
            Some(Complaint::Memory) => Err(too_large("it ran out of memory", "give it a smaller problem")),
            Some(Complaint::Script(message)) => Err(Failure(
                Fault::input(format!(
                    "{} failed: {message}",
                    if found.len() > 1 { "this script or a later one" } else { "a script" }
                ))
                .help("correct the script"),
                found.first().map(|&(offset, _)| line_at(program, offset)),
            )),
            Some(Complaint::Statement { line, message }) => Err(Failure(
                Fault::input(format!("clingo rejects this statement: {message}"))
                    .help("correct it; clingo's guide describes the language"),
                line.and_then(|line| line.checked_sub(added_lines.get())),
            )),
            Some(Complaint::Other(message)) if message.contains("redefinition of atom") => Err(Failure(
                Fault::input(format!("two steps derive the same atom; clingo says: {message}"))
                    .help("give the atom the step as an argument"),
                None,
            )),
            Some(Complaint::Other(message)) => Err(unusable(&format!("failed: {message}"))),
            None if !matches!(status.code(), Some(0 | 10 | 20 | 30)) => {
                Err(unusable(&format!("failed: {}", stderr.lines().next_back().unwrap_or(&status.to_string()))))
            }
            None => {
                if !found.is_empty() && !stderr.trim().is_empty() {
                    self.log.warn_once(Fault::input(format!("a script printed: {}", stderr.trim())));
                }
                String::from_utf8(stdout).map_err(|_| unreadable("that is not UTF-8"))
            }
        }
    }

    /// The ground program in aspif.
    pub fn ground(&self, program: &str, arguments: &[String], limits: Limits) -> Result<String, Failure> {
        let aspif =
            self.run(program, &[&["--mode=gringo".to_owned()], arguments].concat(), limits, Oldest::Supported)?;
        let is_whole = aspif.starts_with("asp 1") && aspif.lines().next_back() == Some("0");
        if is_whole { Ok(aspif) } else { Err(unusable("broke off its output")) }
    }

    /// Some answer sets, by a sound clingo. `None` if there is none, or it fails or comes to no result within the limits.
    pub fn sample(&self, program: &str, arguments: &[String], limits: Limits) -> Option<Sample> {
        let with =
            |more: &[&str]| arguments.iter().cloned().chain(more.iter().map(|&word| word.to_owned())).collect_vec();
        let report = self.run(program, &with(&FORMAT), limits, Oldest::Sound).ok()?;
        // clingo prints the sums without their priorities.
        sample(&report, || {
            let constants = arguments.iter().filter(|argument| argument.starts_with("--const")).cloned().collect_vec();
            let aspif = self.ground(program, &constants, limits).ok()?;
            let priorities = aspif.lines().filter_map(|line| line.strip_prefix("2 ")?.split(' ').next()?.parse().ok());
            Some(priorities.sorted().dedup().collect_vec().into_iter().rev().collect())
        })
    }

    /// The shown symbols of `most` answer sets that differ in them, or of all if there are fewer or `most` is 0.
    pub fn solve(
        &self,
        store: &mut Store,
        program: &str,
        most: usize,
        enumeration: Enumeration,
    ) -> Result<Solutions, Failure> {
        let mode: &[&str] = match enumeration {
            Enumeration::All => &["--opt-mode=ignore"],
            Enumeration::Projected => &["--opt-mode=ignore", "--project=show"],
            Enumeration::Optimal => &["--opt-mode=optN"],
        };
        // Different answer sets may be shown alike, so more may have to be asked for.
        let mut asked = most;
        loop {
            // clasp reads this number as 32 bits.
            let models = format!("--models={}", i32::try_from(asked).unwrap_or(0));
            let arguments = mode.iter().chain(&FORMAT).map(|&word| word.to_owned()).chain([models]).collect_vec();
            let report = self.run(program, &arguments, Limits { time: None, lines: usize::MAX }, Oldest::Supported)?;
            let (printed, cost) = answer_sets(&report).map_err(|cause| unusable(&cause))?;
            let is_exhausted = asked == 0 || printed.len() < asked;
            let mut distinct = Vec::new();
            for symbols in
                printed.into_iter().map(|symbols| symbols.into_iter().sorted().dedup().collect_vec()).unique()
            {
                let read = |symbol| read_symbol(store, symbol).ok_or_else(|| unreadable(&format!("`{symbol}`")));
                distinct.push(symbols.into_iter().map(read).try_collect()?);
            }
            if is_exhausted || distinct.len() >= most {
                return Ok(Solutions { answer_sets: distinct, cost });
            }
            asked = asked.saturating_mul(8);
        }
    }
}

fn unreadable(symbol: &str) -> Failure {
    let fault = Fault::new(ErrorKind::Solver, format!("clingo printed a symbol {symbol}, which cannot be read"));
    Failure(fault.help("let scripts make only symbols that a program could spell"), None)
}

/// Why none of these will do.
fn missing(installations: &[Installation], needs: Features) -> Failure {
    let known = || installations.iter().filter_map(|installation| Some((installation, installation.identity()?)));
    let clingos = || known().filter_map(|(installation, identity)| Some((installation, identity.as_ref().ok()?)));
    let supported = clingos().find(|(_, (version, _))| version.is_at_least(Oldest::Supported));
    let lacking = supported.and_then(|(_, (_, features))| features.lacks(needs));
    let (message, help) = match (lacking.or(needs.lua.then_some("Lua")), clingos().next(), known().next()) {
        (_, Some((installation, (version, _))), _) if supported.is_none() => (
            format!(
                "clingo {version}, at {}, is not supported: Hither needs 5.4 or a later 5",
                installation.path.display()
            ),
            INSTALL,
        ),
        (_, _, Some((installation, Err(cause)))) if installation.is_named => (
            format!("this needs clingo, but {}, which HITHER_CLINGO names, {cause}", installation.path.display()),
            INSTALL,
        ),
        (Some("Lua"), ..) => (
            "this needs a clingo with Lua, and none was found".to_owned(),
            "PyPI's has none; install Debian's `gringo` or conda's `clingo`, or name one in HITHER_CLINGO",
        ),
        (Some(feature), ..) => (format!("this needs a clingo with {feature}, and none was found"), INSTALL),
        (None, ..) => ("this needs clingo, which was found neither on the path nor in Python".to_owned(), INSTALL),
    };
    let is_named = matches!(installations, [only] if only.is_named);
    let help = if is_named { format!("correct HITHER_CLINGO, or unset it and {PIP}") } else { help.to_owned() };
    Failure(Fault::new(ErrorKind::Solver, message).help(help), None)
}

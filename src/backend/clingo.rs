//! Running clingo. No text reaches it but through `Clingo::run`, and so through the gate.

use std::path::Path;
use std::sync::OnceLock;
use std::time::Duration;

use itertools::Itertools;

use super::gate::{Hazard, hazards};
use super::installation::{Features, Installation, Job, Oldest, installations};
use super::process::{self, Output, Stop};
use super::report::{
    Complaint, FORMAT, Sample, Solutions, TRACE, TRACE_MARK, TRACED_OBJECTIVE, answer_sets, complaint, priorities,
    sample,
};
use super::symbols::read_symbol;
use super::theories::{self, TheorySolver};
use super::transcript::{Counted, Excess};
use crate::budget::Budget;
use crate::fault::{ErrorKind, Fault};
use crate::log::Log;
use crate::logic::Store;
use crate::setting::Setting;
use crate::words::words;

/// These go before a program with scripts. What those print must not mix with clingo's output, and the Python within
/// Debian's clingo would import from the working folder.
const PYTHON_PREAMBLE: &str = "#script (python)\nimport sys\nsys.stdout = sys.stderr\n\
    sys.path[:] = [folder for folder in sys.path if folder not in ('', '.')]\n#end.\n";
const LUA_PREAMBLE: &str = "#script (lua)\nio.output(io.stderr)\nio.stdout = io.stderr\nfunction print(...) \
    for i = 1, select('#', ...) do io.write(i > 1 and '\\t' or '', tostring((select(i, ...)))) end io.write('\\n') end\n\
    #end.\n";

const PIP: &str = "install clingo with `python3 -m pip install clingo==5.8.0`";
const INSTALL: &str = "install it with `python3 -m pip install clingo==5.8.0`, or name its executable in HITHER_CLINGO";

const SMALLER: &str = "give it a smaller problem";

pub struct Clingo<'a> {
    allows_scripts: bool,
    python: Option<&'a Path>,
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

fn unusable(cause: &str) -> Failure {
    Failure(Fault::new(ErrorKind::Solver, format!("this needs clingo, which {cause}")).help(INSTALL), None)
}

fn stopped(stop: Stop) -> Failure {
    let limit = |cause: &str| Fault::limit(format!("clingo was stopped: {cause}"));
    let fault = match stop {
        Stop::Unstarted(error) => return unusable(&format!("could not be started: {error}")),
        Stop::Time => limit("grounding took too long").help(words!["allow more time with ", Setting::GroundingTime]),
        Stop::Size(Excess::Lines(lines, _)) => {
            limit(&format!("it wrote more than {lines} lines")).help(words!["raise ", Setting::MaxGround])
        }
        Stop::Size(Excess::Bytes(bytes)) => limit(&format!("it wrote more than {} MiB", bytes >> 20)).help(SMALLER),
    };
    Failure(fault, None)
}

fn is_incremental(program: &str) -> bool {
    program.lines().any(|line| line == "#include <incmode>.")
}

fn line_at(program: &str, offset: usize) -> usize {
    program.as_bytes()[..offset].iter().filter(|&&byte| byte == b'\n').count() + 1
}

impl<'a> Clingo<'a> {
    pub fn new(allows_scripts: bool, python: Option<&'a Path>, log: &'a Log<'a>) -> Clingo<'a> {
        Clingo { allows_scripts, python, installations: OnceLock::new(), log }
    }

    /// The hazards of a text that may go to clingo. The error is for one that may not.
    pub fn admit(&self, program: &str) -> Result<Vec<(usize, Hazard)>, Failure> {
        let found = hazards(program);
        let worst = found.iter().find(|(_, hazard)| *hazard != Hazard::Quote).or(found.first());
        let Some(&(offset, hazard)) = worst.filter(|_| !self.allows_scripts) else { return Ok(found) };
        let fault = match hazard {
            Hazard::Python | Hazard::Lua => Fault::input("clingo would run this script, with all your rights")
                .help(words!["if you trust it, add ", Setting::AllowScripts]),
            Hazard::Include => Fault::input("clingo would include a file here, and run any script in it")
                .help("make the `#include` a statement of its own")
                .or(words!["if you trust it, add ", Setting::AllowScripts]),
            Hazard::Quote => Fault::input("clingo would not read a quote here as the start of a string")
                .help(r#"close the string on its line, with no escapes but `\"`, `\\` and `\n`; a `#theory` has none"#),
        };
        Err(Failure(fault, Some(line_at(program, offset))))
    }

    fn installations(&self) -> &[Installation] {
        self.installations.get_or_init(|| installations(self.python))
    }

    /// The words by which a user would run the clingo that is used, or else any.
    pub fn command(&self, has_steps: bool) -> Option<Vec<String>> {
        let is_sound = |found: &&Installation| {
            found
                .identity()
                .is_some_and(|known| known.as_ref().is_ok_and(|(version, _)| version.is_at_least(Oldest::Sound)))
        };
        let mut installations = self
            .installations()
            .iter()
            .filter(is_sound)
            .chain(self.installations().iter().filter(|found| found.identity().is_none()));
        installations.find_map(|found| found.words(Some(&*found.path) == self.python, has_steps))
    }

    /// Starts what the first job will need, without waiting for it.
    pub fn prepare(&self, budget: &Budget) {
        let budget = &budget.for_runs(Some(Duration::from_secs(3)), None);
        self.installations().iter().any(|found| found.prepare(self.allows_scripts, budget) || found.is_named);
    }

    /// Runs a job on the first sound clingo that can do it; else on the first that is `accepted`.
    fn launch(&self, job: &Job, accepted: Oldest) -> Result<Output, Failure> {
        let installations = self.installations();
        for (oldest, installation) in [Oldest::Sound, accepted].into_iter().dedup().cartesian_product(installations) {
            let oldest = if installation.is_named { accepted } else { oldest };
            let output = match installation.attempt(job, oldest) {
                Err(Stop::Size(Excess::Lines(_, stdout))) if matches!(job.counted, Counted::Prefix) => {
                    return Ok(Output { stdout, stderr: String::new(), status: None });
                }
                output => output.map_err(stopped)?,
            };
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

    /// What clingo prints, and the lines of any trace that are kept.
    fn run(
        &self,
        program: &str,
        arguments: &[String],
        budget: &Budget,
        accepted: Oldest,
    ) -> Result<[String; 2], Failure> {
        // clingo reads the value of a constant with the same lexer.
        arguments.iter().filter(|argument| argument.starts_with("--const")).try_for_each(|argument| {
            self.admit(argument).map(drop).map_err(|Failure(fault, _)| Failure(fault, None))
        })?;
        let found = self.admit(program)?;
        let first = |wanted: Hazard| found.iter().find(|(_, hazard)| *hazard == wanted).map(|&(offset, _)| offset);
        let mut needs = Features {
            python: first(Hazard::Python).is_some(),
            lua: first(Hazard::Lua).is_some(),
            incremental: is_incremental(program),
        };
        // An included file may have scripts in either language.
        let includes = first(Hazard::Include).is_some();
        let added_lines = std::cell::Cell::new(0);
        let is_traced = arguments.iter().any(|argument| argument == TRACE);
        let counted = if is_traced {
            Counted::Trace { mark: TRACE_MARK, kept: TRACED_OBJECTIVE }
        } else if arguments.iter().any(|argument| argument == "--text") {
            Counted::Prefix
        } else {
            Counted::Output
        };
        let arguments = [&["--warn=none".to_owned()], arguments].concat();
        let output = loop {
            let program = &|has: Features| {
                let python = if needs.python || (includes && has.python) { PYTHON_PREAMBLE } else { "" };
                let lua = if needs.lua || (includes && has.lua) { LUA_PREAMBLE } else { "" };
                added_lines.set(python.lines().count() + lua.lines().count());
                [python, lua, program].concat()
            };
            let job =
                Job { arguments: &arguments, needs, allows_scripts: self.allows_scripts, budget, counted, program };
            let output = self.launch(&job, accepted)?;
            match output.stderr.lines().find(|line| includes && line.ends_with(" support not available")) {
                Some(line) if line.contains("lua support") && !needs.lua => needs.lua = true,
                Some(line) if line.contains("python support") && !needs.python => needs.python = true,
                _ => break output,
            }
        };
        let Output { stdout, stderr, status } = output;
        let (trace, messages): (Vec<_>, Vec<_>) =
            stderr.lines().partition(|line| is_traced && line.starts_with(TRACE_MARK));
        let stderr = messages.join("\n");
        match complaint(&stderr) {
            Some(Complaint::Memory) => {
                Err(Failure(Fault::limit("clingo was stopped: it ran out of memory").help(SMALLER), None))
            }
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
            Some(Complaint::Redefinition(message)) => Err(Failure(
                Fault::input(format!("two steps derive the same atom; clingo says: {message}"))
                    .help("give the atom the step as an argument"),
                None,
            )),
            Some(Complaint::Other(message)) => Err(unusable(&format!("failed: {message}"))),
            // Without a status, it is the end of the output that shows a run to be whole.
            None if let Some(status) = status
                && !matches!(status.code(), Some(0 | 10 | 20 | 30)) =>
            {
                Err(unusable(&format!("failed: {}", stderr.lines().next_back().unwrap_or(&status.to_string()))))
            }
            None => {
                if !found.is_empty() && !stderr.trim().is_empty() {
                    self.log.warn_once(Fault::input(format!("a script printed: {}", stderr.trim())));
                }
                Ok([String::from_utf8(stdout).map_err(|_| unreadable("that is not UTF-8"))?, trace.join("\n")])
            }
        }
    }

    /// The ground program in aspif.
    pub fn ground(&self, program: &str, arguments: &[String], budget: &Budget) -> Result<String, Failure> {
        let [aspif, _] =
            self.run(program, &[&["--mode=gringo".to_owned()], arguments].concat(), budget, Oldest::Supported)?;
        let is_whole = aspif.starts_with("asp 1") && aspif.lines().next_back() == Some("0");
        if is_whole { Ok(aspif) } else { Err(unusable("broke off its output")) }
    }

    /// As much of the ground program as the budget allows, as text.
    pub fn start_of_grounding(&self, program: &str, arguments: &[String], budget: &Budget) -> Option<String> {
        // A script is run no more often than it has to be.
        self.admit(program).ok().filter(Vec::is_empty)?;
        let arguments = [&["--mode=gringo", "--text"].map(str::to_owned), arguments].concat();
        self.run(program, &arguments, budget, Oldest::Supported).ok().map(|[text, _]| text)
    }

    /// What a theory's solver prints. `None` if no Python has it, or it fails.
    pub fn run_theory(
        &self,
        solver: TheorySolver,
        program: &str,
        arguments: &[String],
        budget: &Budget,
    ) -> Option<String> {
        let mut texts = arguments.iter().map(String::as_str).chain([program]);
        texts.try_for_each(|text| hazards(text).is_empty().then_some(()))?;
        let mut pythons = self.installations().iter().filter_map(|installation| installation.python(theories::DRIVER));
        let output = pythons.find_map(|mut python| {
            python.args(solver.in_python()).arg("--warn=none").args(arguments);
            match process::run(python, program, budget, Counted::Output) {
                Ok(output) if output.stdout.is_empty() => None,
                Err(Stop::Unstarted(_)) => None,
                result => Some(result.ok()),
            }
        })??;
        String::from_utf8(output.stdout).ok().filter(|_| complaint(&output.stderr).is_none())
    }

    /// As `sample`, by a theory's solver.
    pub fn sample_theory(
        &self,
        solver: TheorySolver,
        program: &str,
        arguments: &[String],
        budget: &Budget,
    ) -> Option<Sample> {
        let report = self.run_theory(solver, program, &[arguments, &FORMAT.map(str::to_owned)].concat(), budget)?;
        sample(&report, || {
            let constants = arguments.iter().filter(|argument| argument.starts_with("--const")).cloned();
            let arguments = constants.chain(["--mode=gringo".to_owned()]).collect_vec();
            Some(priorities(&self.run_theory(solver, program, &arguments, budget)?))
        })
    }

    /// Some answer sets, by a sound clingo. `None` if there is none, or it fails or comes to no result within the limits.
    pub fn sample(&self, program: &str, arguments: &[String], budget: &Budget) -> Option<Sample> {
        let with =
            |more: &[&str]| arguments.iter().cloned().chain(more.iter().map(|&word| word.to_owned())).collect_vec();
        let [report, _] = self.run(program, &with(&FORMAT), budget, Oldest::Sound).ok()?;
        // clingo prints the sums without their priorities.
        sample(&report, || {
            let constants = arguments.iter().filter(|argument| argument.starts_with("--const")).cloned().collect_vec();
            Some(priorities(&self.ground(program, &constants, budget).ok()?))
        })
    }

    /// The shown symbols of `most` answer sets that differ in them, or of all if there are fewer or `most` is 0.
    pub fn solve(
        &self,
        store: &mut Store,
        program: &str,
        most: usize,
        enumeration: Enumeration,
        budget: &Budget,
    ) -> Result<Solutions, Failure> {
        // The limits on a grounding are kept by grounding first. Steps and scripts need the solver meanwhile, so their
        // statements are counted in a trace.
        let is_interleaved = is_incremental(program) || !self.admit(program)?.is_empty();
        let aspif = if is_interleaved { None } else { Some(self.ground(program, &[], budget)?) };
        let (program, way, budget) = match &aspif {
            Some(aspif) => (aspif.as_str(), "--mode=clasp", budget.for_runs(None, None)),
            None => (program, TRACE, budget.for_runs(None, budget.lines)),
        };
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
            let arguments =
                mode.iter().chain(&FORMAT).chain([&way]).map(|&word| word.to_owned()).chain([models]).collect_vec();
            let [report, trace] = self.run(program, &arguments, &budget, Oldest::Supported)?;
            let (printed, sums) = answer_sets(&report).map_err(|cause| unusable(&cause))?;
            let is_exhausted = asked == 0 || printed.len() < asked;
            let mut distinct = Vec::new();
            for symbols in
                printed.into_iter().map(|symbols| symbols.into_iter().sorted().dedup().collect_vec()).unique()
            {
                let read = |symbol| read_symbol(store, symbol).ok_or_else(|| unreadable(&format!("`{symbol}`")));
                distinct.push(symbols.into_iter().map(read).try_collect()?);
            }
            if is_exhausted || distinct.len() >= most {
                let priorities = priorities(aspif.as_ref().unwrap_or(&trace));
                if !sums.is_empty() && sums.len() != priorities.len() {
                    return Err(unusable("wrote costs that do not match its objectives"));
                }
                return Ok(Solutions { answer_sets: distinct, costs: priorities.into_iter().zip(sums).collect() });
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

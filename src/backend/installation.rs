//! The clingos that are installed, what each can do, and how it is started.

use std::fmt;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{Mutex, OnceLock, PoisonError};

use itertools::Itertools;

use super::process::{Output, Server, Stop, run};
use super::transcript::Counted;
use crate::budget::Budget;

/// Runs clingo's own main function, which unlike `python -m clingo` has the incremental mode and can have scripts.
/// It names its version first, and stops if that is not wanted, so that Python need not be started just to ask. Without
/// arguments for clingo it is a `Server`, which forks for each job, so that Python is started once for all of them.
const DRIVER: &str = r"
import sys
sys.path[:] = [folder for folder in sys.path if folder not in ('', '.')]
def hither(oldest, folder, *arguments):
    import os, signal, clingo
    def announce():
        print('clingo version', clingo.__version__, file=sys.stderr, flush=True)
    def main(arguments):
        return clingo.clingo_main(type('Clingo', (getattr(clingo, 'Application', object),), {})(), arguments)
    announce()
    major, minor = map(int, clingo.__version__.split('.')[:2])
    if major != 5 or minor < int(oldest):
        return 1
    if folder:
        import clingo.script
        clingo.script.enable_python()
        os.chdir(folder)
    if arguments:
        return main(arguments)
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    for length in sys.stdin.buffer:
        *arguments, program = sys.stdin.buffer.read(int(length)).split(b'\0')
        source, sink = os.pipe()
        job = os.fork()
        if not job:
            os.dup2(source, 0)
            os.close(sink)
            os._exit(main([argument.decode() for argument in arguments]))
        os.close(source)
        try:
            with open(sink, 'wb') as pipe:
                pipe.write(program)
        except BrokenPipeError:
            pass
        os.write(2, b'\n%d\0' % os.waitpid(job, 0)[1])
        os.write(1, b'\0')
sys.exit(hither(*sys.argv[1:]))";

/// A version of clingo, as it names itself.
#[derive(Clone, Debug)]
pub struct Version {
    name: String,
    major: u32,
    minor: u32,
}

/// The oldest minor version of clingo 5 that is accepted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Oldest {
    /// 5.4 shifts some disjunctions wrongly, and takes `X+0` for `X`.
    Supported = 4,
    Sound = 5,
}

impl Version {
    /// From a line such as `clingo version 5.4.1`.
    fn read(line: &str) -> Option<Version> {
        let (_, name) = line.split_once(" version ").filter(|(program, _)| program.ends_with("clingo"))?;
        let name = name.split_whitespace().next()?;
        let (major, minor) = name.split(|c: char| !c.is_ascii_digit()).next_tuple()?;
        Some(Version { name: name.to_owned(), major: major.parse().ok()?, minor: minor.parse().ok()? })
    }

    pub fn is_at_least(&self, oldest: Oldest) -> bool {
        self.major == 5 && self.minor >= oldest as u32
    }
}

impl fmt::Display for Version {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.name)
    }
}

/// What a program needs of clingo, or what a clingo has.
#[derive(Clone, Copy, Debug, Default)]
pub struct Features {
    pub python: bool,
    pub lua: bool,
    pub incremental: bool,
}

impl Features {
    /// The first of the `needed` ones that is not among these.
    pub fn lacks(self, needed: Features) -> Option<&'static str> {
        let each = [
            (needed.lua && !self.lua, "Lua"),
            (needed.python && !self.python, "Python"),
            (needed.incremental && !self.incremental, "the incremental mode"),
        ];
        each.into_iter().find_map(|(is_missing, name)| is_missing.then_some(name))
    }
}

/// What is known of an installation once it has been asked; or why it is no clingo.
pub type Identity = Result<(Version, Features), String>;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Executable,
    /// An interpreter, with the arguments that make it Python 3.
    Python(&'static [&'static str]),
}

pub struct Installation {
    pub path: PathBuf,
    /// Whether `HITHER_CLINGO` names it.
    pub is_named: bool,
    kind: Kind,
    identity: OnceLock<Identity>,
    /// The Pythons that wait for a job.
    servers: Mutex<Vec<Server>>,
}

/// One run of clingo.
pub struct Job<'a> {
    pub arguments: &'a [String],
    pub needs: Features,
    pub allows_scripts: bool,
    pub budget: &'a Budget,
    pub counted: Counted,
    /// The program for a clingo that has these features.
    pub program: &'a dyn Fn(Features) -> String,
}

/// A script could write anything, and leave anything behind, so it has a process to itself.
fn has_servers(allows_scripts: bool) -> bool {
    cfg!(unix) && !allows_scripts
}

/// Where clingo may be, in the order in which it is looked for.
pub fn installations(python: Option<&Path>) -> Vec<Installation> {
    let path = std::env::var_os("PATH").unwrap_or_default();
    let folders = std::env::split_paths(&path).filter_map(|folder| folder.canonicalize().ok()).unique().collect_vec();
    let names = [
        ("clingo", Kind::Executable),
        ("python3", Kind::Python(&[])),
        ("python", Kind::Python(&[])),
        ("py", Kind::Python(&["-3"])),
    ];
    let found = names.into_iter().cartesian_product(&folders).filter_map(|((name, kind), folder)| {
        let path = folder.join(format!("{name}{}", std::env::consts::EXE_SUFFIX));
        // A link to Python is another Python if it lies in another folder, as in a virtual environment.
        let same = (folder, path.canonicalize().ok().filter(|file| file.is_file())?);
        Some((same, Installation::new(path, kind)))
    });
    let named = std::env::var_os("HITHER_CLINGO")
        .filter(|name| !name.is_empty())
        .map(|name| Installation { is_named: true, ..Installation::new(name.into(), Kind::Executable) });
    let preferred = python.map(|path| Installation::new(path.into(), Kind::Python(&[])));
    named
        .into_iter()
        .chain(preferred)
        .chain(found.unique_by(|(same, _)| same.clone()).map(|(_, found)| found))
        .collect()
}

impl Installation {
    fn new(path: PathBuf, kind: Kind) -> Installation {
        Installation { path, is_named: false, kind, identity: OnceLock::new(), servers: Mutex::default() }
    }

    pub fn identity(&self) -> Option<&Identity> {
        self.identity.get()
    }

    /// A command whose Python, if it has one, imports nothing from the working folder, where others' files may lie.
    fn command(&self) -> Command {
        let mut command = Command::new(&self.path);
        command.env_remove("PYTHONUNBUFFERED").env("PYTHONSAFEPATH", "1");
        if let Some(folders) = std::env::var_os("PYTHONPATH") {
            let absolute = std::env::split_paths(&folders).filter(|folder| folder.is_absolute());
            command.env("PYTHONPATH", std::env::join_paths(absolute).unwrap_or_default());
        }
        command
    }

    /// The words by which a user would run it, if it is known to be a clingo. `python -m clingo` has no incremental mode.
    pub fn words(&self, is_preferred: bool, has_steps: bool) -> Option<Vec<String>> {
        let name = if self.is_named || is_preferred { self.path.to_str()? } else { self.path.file_stem()?.to_str()? };
        let words = match (self.kind, self.identity()) {
            (Kind::Executable, None | Some(Ok(_))) => vec![name],
            (Kind::Python(selector), Some(Ok(_))) if !has_steps => [&[name], selector, &["-m", "clingo"]].concat(),
            _ => return None,
        };
        Some(words.into_iter().map(str::to_owned).collect())
    }

    /// A command that runs a script, if this is a Python.
    pub fn python(&self, script: &str) -> Option<Command> {
        let Kind::Python(selector) = self.kind else { return None };
        let mut command = self.command();
        command.current_dir(self.path.ancestors().last().unwrap_or(&self.path)).args(selector).args(["-c", script]);
        Some(command)
    }

    /// Runs the job, if this is a clingo that is new enough and has what the job needs.
    pub fn attempt(&self, job: &Job, oldest: Oldest) -> Result<Option<Output>, Stop> {
        const IN_PYTHON: Features = Features { python: true, lua: false, incremental: true };
        if self.kind == Kind::Executable && self.identity().is_none() {
            _ = self.identity.set(self.ask(job.budget)?);
        }
        let features = match self.identity() {
            Some(Ok((version, features))) if version.is_at_least(oldest) => *features,
            Some(_) => return Ok(None),
            None => IN_PYTHON,
        };
        if features.lacks(job.needs).is_some() {
            return Ok(None);
        }
        let program = (job.program)(features);
        let arguments = job.arguments.iter().map(String::as_str).chain(self.workarounds(job)).collect_vec();
        let Kind::Python(selector) = self.kind else {
            let mut command = self.command();
            command.args(arguments);
            return run(command, &program, job.budget, job.counted).map(Some);
        };
        let mut command = self.driver(selector, oldest, job.allows_scripts);
        let output = if has_servers(job.allows_scripts) {
            self.serve(command, &arguments, &program, job)
        } else {
            command.args(arguments);
            run(command, &program, job.budget, job.counted)
        };
        let mut output = match output {
            Err(Stop::Unstarted(error)) => {
                _ = self.identity.set(Err(format!("could not be started: {error}")));
                return Ok(None);
            }
            output => output?,
        };
        let named = output.stderr.lines().enumerate().find_map(|(at, line)| Some((at, Version::read(line)?)));
        output.stderr = output.stderr.lines().skip(named.as_ref().map_or(0, |(at, _)| at + 1)).join("\n");
        let identity = named.map(|(_, version)| (version, IN_PYTHON)).ok_or("has no module `clingo`".to_owned());
        let has_run =
            self.identity.get_or_init(|| identity).as_ref().is_ok_and(|(version, _)| version.is_at_least(oldest));
        Ok(has_run.then_some(output))
    }

    fn driver(&self, selector: &[&str], oldest: Oldest, allows_scripts: bool) -> Command {
        let mut command = self.command();
        // Python starts away from the user's folder, and goes there only for a script.
        command.current_dir(self.path.ancestors().last().unwrap_or(&self.path));
        command.args(selector).args(["-c", DRIVER, &(oldest as u32).to_string()]);
        command.arg(if allows_scripts { std::env::current_dir().unwrap_or_default() } else { PathBuf::new() });
        command
    }

    /// Gives a job to a server that is idle, or else to a new one.
    fn serve(&self, driver: Command, arguments: &[&str], program: &str, job: &Job) -> Result<Output, Stop> {
        let servers = || self.servers.lock().unwrap_or_else(PoisonError::into_inner);
        let idle = servers().pop();
        let request = arguments.iter().chain([&program]).join("\0");
        let server = idle.map_or_else(|| Server::start(driver), Ok)?;
        let (output, server) = server.ask(format!("{}\n{request}", request.len()), job.budget, job.counted)?;
        servers().extend(server);
        Ok(output)
    }

    /// Whether this may be a sound clingo. If it is a Python, that starts now, so as to be ready for the first job.
    pub fn prepare(&self, allows_scripts: bool, budget: &Budget) -> bool {
        let Kind::Python(selector) = self.kind else {
            if self.identity().is_none()
                && let Ok(identity) = self.ask(budget)
            {
                _ = self.identity.set(identity);
            }
            return matches!(self.identity(), Some(Ok((version, _))) if version.is_at_least(Oldest::Sound));
        };
        if has_servers(allows_scripts) && self.identity().is_none() {
            let server = Server::start(self.driver(selector, Oldest::Sound, false));
            self.servers.lock().unwrap_or_else(PoisonError::into_inner).extend(server.ok());
        }
        true
    }

    /// Without its gamma rules, 5.4 finds the answer sets of disjunctive programs that it is known to miss.
    fn workarounds(&self, job: &Job) -> Option<&'static str> {
        let is_old = matches!(self.identity(), Some(Ok((version, _))) if !version.is_at_least(Oldest::Sound));
        (is_old && !job.arguments.iter().any(|argument| argument == "--mode=gringo")).then_some("--no-gamma")
    }

    fn ask(&self, budget: &Budget) -> Result<Identity, Stop> {
        let mut command = self.command();
        command.arg("--version");
        let output = match run(command, "", &budget.for_runs(budget.run_time, Some(1000)), Counted::Output) {
            Err(Stop::Unstarted(error)) => return Ok(Err(format!("could not be started: {error}"))),
            Err(Stop::Size(_)) => return Ok(Err("does not name its version".to_owned())),
            output => output?,
        };
        let text = String::from_utf8_lossy(&output.stdout);
        let features = Features {
            python: text.contains("with Python"),
            lua: text.contains("with Lua"),
            incremental: !text.starts_with("pyclingo"),
        };
        Ok(text.lines().find_map(Version::read).map(|version| (version, features)).ok_or_else(|| {
            let complaint = output.stderr.lines().next_back().map(|line| format!(": {line}"));
            format!("does not name its version{}", complaint.unwrap_or_default())
        }))
    }
}

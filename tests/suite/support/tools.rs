//! The executable, real clingo and real DepQBF.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use itertools::Itertools;
use serde_json::Value;

use super::{AnswerSets, sorted};

pub const HITHER: &str = env!("CARGO_BIN_EXE_hither");

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// The two that `scripts/test` installs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Clingo {
    PyPi,
    /// On Debian it is 5.4.1, and has Python and Lua.
    System,
}

pub const CLINGOS: [Clingo; 2] = [Clingo::PyPi, Clingo::System];

pub fn system_clingo() -> PathBuf {
    std::env::var_os("SYSTEM_CLINGO").unwrap_or("/usr/bin/clingo".into()).into()
}

impl Clingo {
    pub fn serving(self, command: &mut Command) -> &mut Command {
        match self {
            Clingo::PyPi => command,
            Clingo::System => command.env("HITHER_CLINGO", system_clingo()),
        }
    }
}

pub struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|_| panic!("no JSON: {}{}", self.stdout, self.stderr))
    }

    /// The output of a run that succeeded.
    pub fn ok(self) -> String {
        assert_eq!(self.status, 0, "{}{}", self.stdout, self.stderr);
        self.stdout
    }
}

/// A command in the project's folder that finds this `hither`, and PyPI's clingo and Z3 from `scripts/test`.
pub fn command(program: impl AsRef<Path>) -> Command {
    let inherited = std::env::var_os("PATH").unwrap_or_default();
    let mut own = vec![root().join(".venv/bin"), Path::new(HITHER).parent().unwrap().to_owned()];
    // Hither finds the module by itself, and would start Python once more to ask this for its version.
    own.extend((program.as_ref() != Path::new(HITHER)).then(|| root().join("tests/suite/support/bin")));
    let mut command = Command::new(program.as_ref());
    command.env("PATH", std::env::join_paths(own.into_iter().chain(std::env::split_paths(&inherited))).unwrap());
    command.env_remove("HITHER_CLINGO").env_remove("HITHER_PROVER").env_remove("HITHER_METHOD").current_dir(root());
    command
}

/// A verdict that the audit overrules fails the test.
pub fn run(command: &mut Command, input: impl AsRef<[u8]>) -> Run {
    let run = run_unchecked(command, input);
    assert!(!run.stderr.contains("clingo has overruled"), "{command:?}\n{}{}", run.stdout, run.stderr);
    run
}

pub fn run_unchecked(command: &mut Command, input: impl AsRef<[u8]>) -> Run {
    let started = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
    let mut child =
        started.unwrap_or_else(|error| panic!("{command:?}: {error}; `scripts/test` installs what the tests need"));
    let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref());
    let output = std::thread::scope(|scope| {
        scope.spawn(move || stdin.write_all(input));
        child.wait_with_output().unwrap()
    });
    let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Run { status: output.status.code().unwrap_or_else(|| panic!("{command:?} was killed: {stderr}")), stdout, stderr }
}

/// Runs Hither with arguments that hold no spaces.
pub fn hither(arguments: &str, input: impl AsRef<[u8]>) -> Run {
    run(command(HITHER).args(arguments.split_whitespace()), input)
}

/// A temporary folder in which Hither runs.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Folder {
        let folder = Folder(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| std::fs::write(folder.path(name), text).unwrap());
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// An executable with these lines of shell.
    pub fn script(&self, name: &str, lines: &str) -> PathBuf {
        let path = self.path(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        // Another process writes it, since a file that a forked thread still has open cannot be run.
        run(command("sh").args(["-c", "cat > \"$0\" && chmod +x \"$0\""]).arg(&path), format!("#!/bin/sh\n{lines}\n"))
            .ok();
        path
    }

    pub fn hither_with(&self, clingo: Clingo, arguments: &str) -> Run {
        run(clingo.serving(&mut self.command(arguments)), "")
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = command(HITHER);
        command
            .current_dir(self.0.path())
            .args(arguments.split_whitespace().map(|word| if word == "''" { "" } else { word }));
        command
    }

    /// As `hither`, for a test of the search that a proof would forestall.
    pub fn without_prover(&self, arguments: &str) -> Run {
        run(self.command(arguments).env("HITHER_PROVER", "none"), "")
    }

    pub fn hither(&self, arguments: &str) -> Run {
        run(&mut self.command(arguments), "")
    }
}

pub fn equiv(left: &str, right: &str, flags: &str) -> Run {
    Folder::with(&[("left.lp", left), ("right.lp", right)]).hither(&format!("equiv left.lp right.lp {flags}"))
}

/// As `equiv`, without the prover.
pub fn search(left: &str, right: &str, flags: &str) -> Run {
    Folder::with(&[("left.lp", left), ("right.lp", right)]).without_prover(&format!("equiv left.lp right.lp {flags}"))
}

pub fn strings(list: &Value) -> super::Atoms {
    list.as_array().unwrap().iter().map(|atom| atom.as_str().unwrap().to_owned()).collect()
}

pub fn models(list: &Value) -> AnswerSets {
    sorted(list.as_array().unwrap().iter().map(strings))
}

/// The answer sets of each program, or clingo's complaint.
pub fn try_clingo_each(programs: &[String]) -> Vec<Result<AnswerSets, String>> {
    let run = run(command("python3").arg("tests/suite/support/solve.py"), Value::from(programs).to_string());
    assert_eq!(run.status, 0, "{}\n`scripts/test` installs clingo", run.stderr);
    let results = run.json().as_array().unwrap().clone();
    results.iter().map(|result| if result.is_array() { Ok(models(result)) } else { Err(result.to_string()) }).collect()
}

pub fn clingo_each(programs: &[String]) -> Vec<AnswerSets> {
    let results = try_clingo_each(programs).into_iter().zip_eq(programs);
    results.map(|(result, program)| result.unwrap_or_else(|complaint| panic!("{program}\n{complaint}"))).collect()
}

pub fn clingo(program: &str) -> AnswerSets {
    clingo_each(&[program.to_owned()]).remove(0)
}

/// Checks with clingo that just the side that a counterexample names has its answer set.
pub fn replay(left: &str, right: &str, run: &Run) {
    let found = &run.json()["counterexample"];
    let steps = found["steps"].as_u64().map(|steps| format!("% steps={steps}")).unwrap_or_default();
    let sets =
        clingo_each(&[left, right].map(|side| format!("{}\n{side}\n{steps}", found["context"].as_str().unwrap())));
    let has = sets.iter().map(|own| own.contains(&strings(&found["answer_set"]))).collect_vec();
    assert_eq!(has, [found["only_in"] == "left", found["only_in"] == "right"], "{left}\n{right}\n{found}");
}

/// Checks the format strictly, and decides the formula.
pub fn depqbf(qdimacs: &str) -> bool {
    let mut lines = qdimacs.lines().skip_while(|line| line.starts_with("c "));
    let numbers = |text: &str| text.split(' ').map(|number| number.parse::<i64>().unwrap()).collect_vec();
    let header = numbers(lines.next().unwrap().strip_prefix("p cnf ").unwrap());
    let (prefix, clauses): (Vec<_>, Vec<_>) = lines.partition(|line| line.starts_with(['a', 'e']));
    assert!(
        prefix.iter().tuple_windows().all(|(outer, inner)| outer[..1] != inner[..1])
            && prefix.last().unwrap().starts_with('e')
    );
    let quantified =
        prefix.iter().flat_map(|block| numbers(block[2..].strip_suffix(" 0").unwrap())).sorted().collect_vec();
    assert_eq!((quantified, clauses.len() as i64), ((1..=header[0]).collect_vec(), header[1]));
    assert!(
        clauses
            .iter()
            .all(|clause| numbers(clause.strip_suffix(" 0").unwrap()).iter().map(|literal| literal.abs()).all_unique())
    );
    let status = run(&mut command("depqbf"), qdimacs).status;
    assert!(status == 10 || status == 20, "{qdimacs}");
    status == 10
}

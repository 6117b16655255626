//! Solvers that fail, that write otherwise, or whose parent is unusual.

use std::io::{BufRead, BufReader};

use itertools::Itertools;

use crate::support::sets;
use crate::support::tools::{CLINGOS, Folder, HITHER, command, models, run, system_clingo};

#[test]
fn a_missing_or_failing_solver_gives_no_verdict() {
    let folder = Folder::with(&[("open.lp", "d(1). p(X) :- d(X)."), ("more.lp", "d(1). p(X) :- d(X), d(1).")]);
    let broken = [
        folder.path("missing"),
        folder.script("silent", "exit 0"),
        folder.script("cut", "echo 'asp 1 0 0'"),
        folder.script("dies", "kill -9 $$"),
    ];
    for (solver, arguments) in broken.iter().cartesian_product(["solve open.lp --json", "equiv open.lp more.lp --json"])
    {
        let run = run(folder.command(arguments).env("HITHER_CLINGO", solver).env("HITHER_PROVER", "none"), "");
        assert!(
            run.status == 2 && run.stdout.is_empty() && run.stderr.contains("pip install clingo"),
            "{}",
            run.stderr
        );
    }
    let run = run(
        folder
            .command("solve open.lp --solver dlv")
            .env("HITHER_DLV", folder.script("dlv", "echo 'line 1: syntax error.' >&2")),
        "",
    );
    assert!(run.status == 2 && run.stdout.is_empty() && run.stderr.contains("install DLV"));
}

#[test]
fn no_child_outlives_hither() {
    let folder = Folder::with(&[("open.lp", "d(1). p(X) :- d(X).")]);
    run(command("mkfifo").arg(folder.path("alive")), "").ok();
    let clingo = folder.script("clingo", "exec 3> alive; echo started >&3; sleep 1000");
    let mut child = folder.command("solve open.lp").env("HITHER_CLINGO", clingo).spawn().unwrap();
    let mut lines = BufReader::new(std::fs::File::open(folder.path("alive")).unwrap()).lines();
    assert_eq!(lines.next().unwrap().unwrap(), "started");
    child.kill().unwrap();
    child.wait().unwrap();
    // The pipe closes when the last process that has it open is gone.
    assert!(lines.next().is_none());
}

/// Questions that have clingo solve, ground step by step and audit, each with its status.
fn questions() -> (Folder, [(&'static str, i32); 4]) {
    let plan = "#include <incmode>. #const imax=3. d(1). #program step(t). {g(t,X)} :- d(X). #program check(t).";
    let folder = Folder::with(&[
        ("open.lp", "d(1). p(X) :- d(X)."),
        ("plan.lp", &format!("{plan} :- query(t), not g(t,1).")),
        ("same.lp", &format!("{plan} :- query(t), 0 {{ g(t,1) }} 0.")),
        ("other.lp", &format!("{plan} :- query(t), not g(t-1,1).")),
    ]);
    let questions = [
        ("solve plan.lp", 0),
        ("equiv plan.lp same.lp --ordinary", 0),
        ("equiv plan.lp other.lp --ordinary", 1),
        ("qbf consistency open.lp", 0),
    ];
    (folder, questions)
}

#[test]
fn lines_may_end_in_cr_lf() {
    let (folder, questions) = questions();
    let lines = format!("set -o pipefail; {} \"$@\" | sed \"s/\\$/\\r/\"", system_clingo().display());
    let clingo = folder.script("clingo", &format!("exec bash -c '{lines}' clingo \"$@\""));
    for (arguments, status) in questions {
        let [plain, converted] = [system_clingo(), clingo.clone()]
            .map(|clingo| run(folder.command(arguments).env("HITHER_CLINGO", clingo), ""));
        assert_eq!((converted.status, converted.stdout), (status, plain.stdout), "{}", converted.stderr);
    }
    let prover = folder.script("z3", "z3 \"$@\" | sed -u 's/$/\\r/'");
    let mut proving = folder.command("translate --prove");
    run(proving.env("HITHER_PROVER", prover), "h <- not ?[X]:(d(X) & p(X)).").ok();
}

#[test]
fn the_host_may_ignore_sigchld() {
    let (folder, questions) = questions();
    let ignoring = |arguments: &str| {
        let mut shell = command("env");
        shell.current_dir(folder.path("")).args(["--ignore-signal=CHLD", HITHER]).args(arguments.split(' '));
        shell
    };
    for (clingo, (arguments, status)) in CLINGOS.into_iter().cartesian_product(questions) {
        let run = run(clingo.serving(&mut ignoring(arguments)), "");
        assert_eq!(run.status, status, "{arguments}\n{}", run.stderr);
    }
    assert_eq!(models(&run(&mut ignoring("solve open.lp --json"), "").json()["models"]), sets("d(1) p(1)"));
    run(&mut ignoring("translate --prove"), "h <- not ?[X]:(d(X) & p(X)).").ok();
    // Without a status, output that breaks off must still not pass for whole.
    let cut = folder.script("cut", "[ \"$1\" = --version ] && echo 'clingo version 5.8.0' || echo 'asp 1 0 0'");
    assert_eq!(run(ignoring("solve open.lp").env("HITHER_CLINGO", cut), "").status, 2);
}

#[test]
fn the_systems_z3_proves_and_refutes() {
    let folder = Folder::with(&[
        ("left.lp", "r(X,Y) :- e(X,Y). r(X,Z) :- r(X,Y), e(Y,Z)."),
        ("right.lp", "r(X,Y) :- e(X,Y). r(X,Z) :- r(X,Y), r(Y,Z)."),
        ("wrong.lp", "r(X,Y) :- e(X,Y). r(X,Z) :- e(X,Y), e(Y,Z)."),
    ]);
    let z3 = std::env::var_os("SYSTEM_Z3").unwrap_or("/usr/bin/z3".into());
    let ask =
        |arguments: &str| run(folder.command(arguments).env("HITHER_PROVER", &z3), "h <- not ?[X]:(d(X) & p(X)).");
    ask("translate --prove").ok();
    assert_eq!(ask("equiv left.lp right.lp --uniform --input e/2 --output r/2 --prove --json").json()["method"], "smt");
    assert_eq!(ask("equiv left.lp wrong.lp --uniform --input e/2 --output r/2 --prove").status, 1);
}

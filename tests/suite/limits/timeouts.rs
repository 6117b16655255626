//! Timeouts and cancellation end each question, in each of its stages. How soon they do is a matter for the benchmark.

use std::io::{BufRead, BufReader};
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use hither::{
    EquivOptions, ErrorKind, Event, Hither, Negation, Notion, QbfOptions, Query, SolveOptions, TranslateOptions,
};
use itertools::Itertools;

use crate::support::tools::{CLINGOS, Folder, command, root, run};
use crate::support::{options, text, under};

/// One pigeon too many for the holes, which no solver refutes in a lifetime.
fn pigeons() -> String {
    let somewhere = (0..=30).map(|pigeon| (0..30).map(|hole| format!("in({pigeon},{hole})")).join(" ; ") + ".\n");
    let clashes = itertools::iproduct!(0..30, 0..=30, 0..=30).filter(|(_, first, second)| first < second);
    somewhere
        .chain(clashes.map(|(hole, first, second)| format!(":- in({first},{hole}), in({second},{hole}).\n")))
        .collect()
}

#[test]
fn a_search_ends_undecided_when_its_time_is_up() {
    let (mut hither, mut options) = (under(Negation::X5), EquivOptions::default());
    (hither.timeout, options.notion) = (Some(Duration::from_secs(1)), Some(Notion::Ordinary));
    let mut embedded = SolveOptions::default();
    embedded.solver = hither::Solver::Embedded;
    let errors = [
        hither.equiv(&text(&pigeons()), &text("#false."), &options).unwrap_err(),
        hither.equiv(&text("#false."), &text(&pigeons()), &options).unwrap_err(),
        hither.solve(&[text(&pigeons())], &embedded, |_| ControlFlow::Continue(())).unwrap_err(),
    ];
    for error in errors {
        assert!(error.kind() == ErrorKind::Limit && error.message().contains("time limit of 1 s"), "{error}");
    }
    assert!(hither.equiv(&text("p."), &text("p. p :- q."), &options).unwrap().holds());
}

#[test]
fn a_cancelled_question_has_no_answer() {
    let mut hither = under(Negation::X5);
    let switch = hither.cancellation.clone();
    hither.observe(move |event| {
        if matches!(event, Event::Progress(_)) {
            switch.cancel()
        }
    });
    let mut options = TranslateOptions::default();
    options.verify = true;
    for _ in 0..2 {
        let error = hither.translate(&[text("(p -> q) -> r.")], &options).unwrap_err();
        assert!(error.kind() == ErrorKind::Limit && error.message().contains("cancelled"), "{error}");
    }
}

#[test]
fn cancelling_ends_a_child_process() {
    let (folder, mut hither) = (Folder::with(&[]), under(Negation::X5));
    let alive = folder.path("alive");
    run(command("mkfifo").arg(&alive), "").ok();
    hither.prover = Some(folder.script("z3", &format!("exec 3> {alive:?}; echo started >&3; sleep 1000")));
    let (switch, mut options) = (hither.cancellation.clone(), TranslateOptions::default());
    options.prove = true;
    let question = std::thread::spawn(move || hither.translate(&[text("h <- not ?[X]:(d(X) & p(X)).")], &options));
    let mut lines = BufReader::new(std::fs::File::open(alive).unwrap()).lines();
    assert_eq!(lines.next().unwrap().unwrap(), "started");
    switch.cancel();
    assert!(question.join().unwrap().unwrap_err().message().contains("cancelled"));
    // The pipe closes when the last process that has it open is gone.
    assert!(lines.next().is_none());
}

type Question = fn(&Hither) -> Result<(), hither::Error>;

fn compare(hither: &Hither, left: &str, right: &str, inputs: &str) -> Result<(), hither::Error> {
    let mut options = EquivOptions::default();
    options.inputs = (!inputs.is_empty()).then(|| vec![inputs.to_owned()]);
    hither.equiv(&text(left), &text(right), &options).map(drop)
}

const FORMULA: &str = "d(1..2). h(X) <- d(X) & not ?[Y]:(d(Y) & p(X,Y)). (a -> b) -> c.";
const PATHS: &str = "r(X,Y) :- e(X,Y). r(X,Z) :- r(X,Y), e(Y,Z).";

/// Each method of the library, and for `equiv` each way to a verdict.
const QUESTIONS: [Question; 13] = [
    |hither| hither.translate(&[text(FORMULA)], &options(|options| options.prove = true)).map(drop),
    |hither| hither.explain(&[text(FORMULA)], &TranslateOptions::default(), &[]).map(drop),
    |hither| hither.check(&text("(a -> b) -> c."), &text("c :- b. c :- not a.")).map(drop),
    |hither| compare(hither, "a ; b.", "a :- not b. b :- not a.", ""),
    |hither| compare(hither, PATHS, "r(X,Y) :- e(X,Y). r(X,Z) :- r(X,Y), r(Y,Z).", "e/2"),
    |hither| compare(hither, PATHS, "r(X,Y) :- e(X,Y). r(X,Z) :- e(X,Y), e(Y,Z).", "e/2"),
    |hither| compare(hither, "a :- #count { X : d(X) } > 1.", "a :- #sum { 1,X : d(X) } >= 2.", "d/1"),
    |hither| hither.solve(&[text("a | b.")], &SolveOptions::default(), |_| ControlFlow::Continue(())).map(drop),
    |hither| hither.solve(&[text(FORMULA)], &SolveOptions::default(), |_| ControlFlow::Continue(())).map(drop),
    |hither| hither.prove(&[text("a -> not not a.")]).map(drop),
    |hither| hither.prove_by_tableau(&[text("a | not a.")]).map(drop),
    |hither| hither.qbf(&[text(FORMULA)], &Query::default(), &QbfOptions::default()).map(drop),
    |hither| hither.qbf_equiv(&text("a."), &text("b."), &EquivOptions::default(), &QbfOptions::default()).map(drop),
];

/// The question is cancelled at its first report of progress, then at its second, and so on until it gets through.
#[test]
fn each_question_can_be_cancelled_at_each_stage() {
    let mut stages = 0;
    for question in QUESTIONS {
        for last in 0.. {
            let mut hither = Hither::default();
            (hither.python, hither.prover) =
                (Some(root().join(".venv/bin/python3")), Some(root().join(".venv/bin/z3")));
            let (switch, seen) = (hither.cancellation.clone(), Arc::new(AtomicUsize::new(0)));
            if last == 0 {
                switch.cancel();
            }
            let count = seen.clone();
            hither.observe(move |event| {
                if matches!(event, Event::Progress(_)) && count.fetch_add(1, Ordering::Relaxed) + 1 == last {
                    switch.cancel();
                }
            });
            let result = question(&hither);
            // Nothing of the question is left that could report more.
            drop(hither);
            assert_eq!(Arc::strong_count(&seen), 1);
            match result {
                Err(error) => {
                    assert!(error.kind() == ErrorKind::Limit && error.message().contains("cancelled"), "{error}")
                }
                Ok(()) => {
                    assert!(last > 0 && seen.load(Ordering::Relaxed) <= last);
                    break;
                }
            }
            stages += 1;
        }
    }
    assert!(stages > 2 * QUESTIONS.len(), "{stages}");
}

#[test]
fn a_timeout_ends_each_command_and_its_children() {
    let spinning = "z :- X=1..2000000000, Y=1..2000000000, X*Y = Y*Y*X-7.";
    let folder = Folder::with(&[("spins.lp", spinning), ("hard.lp", &pigeons()), ("none.lp", "#false.")]);
    run(command("mkfifo").arg(folder.path("never.lp")), "").ok();
    let grounding =
        ["equiv spins.lp none.lp --ordinary", "check none.lp spins.lp", "solve spins.lp", "qbf consistency spins.lp"];
    let others = ["equiv hard.lp none.lp", "solve hard.lp", "solve hard.lp --solver clingo", "translate never.lp"];
    let runs = grounding.into_iter().cartesian_product(CLINGOS).chain(others.map(|line| (line, CLINGOS[0])));
    for (arguments, clingo) in runs {
        // Each child inherits the third stream, so `cat` ends only when all of them have.
        let line = format!("(hither {arguments} --timeout 0.4 3>&1 1>&2; echo $?) | cat");
        let run = run(clingo.serving(command("sh").current_dir(folder.path("")).args(["-c", &line])), "");
        assert!(run.stdout == "3\n" && run.stderr.contains("time limit of 0.4 s"), "{arguments}\n{}", run.stderr);
    }
    assert_eq!(folder.hither("equiv hard.lp none.lp --json --timeout 0.3").json()["verdict"], "unknown");
}

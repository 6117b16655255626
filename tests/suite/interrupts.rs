//! Timeouts and cancellation in the library.

use std::io::{BufRead, BufReader};
use std::ops::ControlFlow;
use std::time::Duration;

use hither::{EquivOptions, ErrorKind, Event, Negation, Notion, Side, SolveOptions, TranslateOptions};
use itertools::Itertools;

use crate::support::tools::{Folder, clingo_each, command, run};
use crate::support::{text, under};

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

#[test]
fn a_counterexample_that_is_hard_to_shrink_is_given_as_it_is() {
    let mut random = fastrand::Rng::with_seed(1);
    let rules = (0..300).map(|_| {
        let [a, b, c, d, e, f] = random
            .choose_multiple(0..40, 6)
            .try_into()
            .map(|mut atoms: [_; 6]| {
                random.shuffle(&mut atoms);
                atoms
            })
            .unwrap();
        format!("a{a} ; a{b} :- a{c}, a{d}, not a{e}, not a{f}.\n")
    });
    let rules = rules.collect_vec();
    let (hither, sides) = (under(Negation::X5), [rules.concat(), rules[1..].concat()]);
    let found =
        hither.equiv(&text(&sides[0]), &text(&sides[1]), &EquivOptions::default()).unwrap().counterexample.unwrap();
    let pins = (0..40).map(|atom| format!("a{atom}"));
    let pins =
        pins.map(|atom| format!(":- {}{atom}.", if found.answer_set.contains(&atom) { "not " } else { "" })).join(" ");
    let sets = clingo_each(&sides.map(|side| format!("{side}{}{pins}", found.context)));
    assert_eq!(
        sets.iter().map(|own| own.len()).collect_vec(),
        if found.only_in == Side::Left { [1, 0] } else { [0, 1] }
    );
}

#[test]
fn a_difference_under_facts_is_found_among_many_new_atoms() {
    let statements = (0..12)
        .map(|n| format!("?[X]:(d(X) & p{n}(X) & q{n}(X)) <- g{n}. s{n} <- ![X]:(d(X) -> ?[Y]:(e(X,Y) & t{n}(Y))).\n"));
    let source = format!("d(1..2). e(1,2). (a(X) -> b(X)) -> c(X) <- d(X).\n{}", statements.collect::<String>());
    let hither = under(Negation::X5);
    let program = hither.translate(&[text(&source)], &TranslateOptions::default()).unwrap().program;
    let damaged = program.replace("c(X) :- d(X), not a(X).", "");
    assert_eq!(hither.check(&text(&source), &text(&damaged)).unwrap().counterexample.unwrap().context, "");
}

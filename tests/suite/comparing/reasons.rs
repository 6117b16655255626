//! What a "no" says beyond its counterexample.

use serde_json::{Value, json};

use crate::support::Atoms;
use crate::support::tools::{Folder, clingo, command, equiv, root, run, strings};

/// Each statement gets a line.
fn refuted(left: &str, right: &str, flags: &str) -> Value {
    let run = equiv(&left.replace(". ", ".\n"), &right.replace(". ", ".\n"), &format!("{flags} --json"));
    assert_eq!(run.status, 1, "{right}\n{}{}", run.stdout, run.stderr);
    run.json()["counterexample"].clone()
}

#[test]
fn a_reason_names_the_statement_and_its_instance() {
    let rows = [
        ("{p(1..2)}.", "{p(1..2)}. :- p(X), p(Y), X < Y.", "violated", 2, "X=1, Y=2"),
        ("{p(1..2)}.", "{p(1..2)}. h(X) :- p(X), X > 1. :- h(X). #show p/1.", "violated", 3, "X=2"),
        ("d(3). {p(X)} :- d(X).", "d(3). {p(X)} :- d(X). not ?[X]:(d(X) & p(X)).", "violated", 3, ""),
        ("e(2,1). r(X) :- e(X,Y).", "e(2,1). r(X) :- e(X,Y), X < Y.", "underived", 2, "`2 < 1` fails"),
        ("{a}. b :- a. c :- b.", "{a}. b :- c. c :- b. :- a, not b.", "unfounded", 2, "`b`, `c`"),
        ("{a}. :~ a. [1]", "{a}. :~ not a. [1]", "not_optimal", 2, "costs 1"),
    ];
    for (left, right, kind, line, words) in rows {
        let reason = &refuted(left, right, "--ordinary --inclusion")["reason"];
        assert_eq!(json!([reason["kind"], reason["file"], reason["line"]]), json!([kind, "right.lp", line]), "{right}");
        assert!(reason["text"].as_str().unwrap().contains(words), "{reason}");
    }
    assert!(refuted("a.", "b.", "--no-reason")["reason"].is_null());
}

#[test]
fn a_failed_check_has_a_reason() {
    let folder = Folder::with(&[("source.lp", "(p -> q) -> r."), ("program.lp", "r :- not p.\nr :- q.")]);
    let report = folder.hither("check source.lp program.lp --json").json();
    assert!(report["counterexample"]["reason"]["kind"].is_string(), "{report}");
}

#[test]
fn the_nearest_answer_set_is_one() {
    for right in ["{p(1..4)} 2.", "{p(1..4)}. :- p(1), not p(2).", "{p(1..4)}. :- not p(3).", "3 {p(1..4)}."] {
        let found = refuted("{p(1..4)}.", right, "--ordinary");
        let [add, remove] = ["add", "remove"].map(|field| strings(&found["nearest"][field]));
        let reached: Atoms = strings(&found["answer_set"]).difference(&remove).chain(&add).cloned().collect();
        assert!(clingo(right).contains(&reached), "{right}: {found}");
    }
    assert!(refuted("a.", ":- not a.", "--ordinary")["nearest"].is_null());
}

#[test]
fn the_first_suspect_is_the_slip_though_no_statement_is_shared() {
    let rows = [
        ("shifts", "> 4", "> 3", 4),
        ("colouring", "S = T", "S <= T", 4),
        ("bins", "L > S", "L >= S", 7),
        ("deadlines", "N >= 3", "N >= 4", 8),
    ];
    for (name, old, new, line) in rows {
        let read =
            |suffix| std::fs::read_to_string(root().join(format!("examples/problems/{name}{suffix}.lp"))).unwrap();
        let (second, instances) = (read("-second").replace(old, new), read("-instances"));
        let folder = Folder::with(&[("a.lp", &read("")), ("b.lp", &second), ("all.lp", &instances)]);
        let report = folder.hither("equiv a.lp b.lp --instances all.lp --json").json();
        assert_eq!(report["counterexample"]["suspects"][0], json!({"file": "b.lp", "line": line}), "{report}");
    }
    assert_eq!(refuted("{a;b}. :- a, b.", "{a;b}.", "--ordinary")["is_rule_missing"], true);
}

#[test]
fn the_printed_commands_show_the_difference() {
    let rows = [
        ("r(X) :- e(X).", "r(X) :- e(X), X != \"it's\".", "--encodings"),
        ("p(X) :- d(X). #show.", "p(X) :- d(X), X > 1. #show.", "--uniform --input d/1 --output p/1"),
        ("p(1..n).", "p(2..n).", "--ordinary -c n=2"),
        ("p <- (q -> r).", "p :- r.", "--ordinary"),
        (
            "on(0). #program step(t). on(t) :- on(t-1).",
            "on(0). #program step(t). on(t) :- t < 2.",
            "--ordinary --output on/1",
        ),
    ];
    for (left, right, flags) in rows {
        let folder = Folder::with(&[("a.lp", left), ("b.lp", right)]);
        let report = folder.hither(&format!("equiv a.lp b.lp {flags}")).stdout;
        let found = &folder.hither(&format!("equiv a.lp b.lp {flags} --json")).json()["counterexample"];
        let commands = report.split_once("To see it").unwrap().1.lines().filter(|line| line.starts_with("    "));
        let shows = commands.map(|line| {
            let printed = run(command("sh").current_dir(folder.path("")).args(["-c", line]), "").stdout;
            let answers = printed.split("Answer").skip(1).map(|rest| rest.lines().nth(1).unwrap_or_default());
            let mut answers = answers.map(|line| line.split_whitespace().map(str::to_owned).collect::<Atoms>());
            answers.any(|answer| answer == strings(&found["answer_set"]))
        });
        assert_eq!(shows.collect::<Vec<_>>(), [true, false], "{report}");
    }
}

#[test]
fn a_long_report_is_cut_and_names_its_instance() {
    let files = [("a.lp", "p(X) :- d(X)."), ("b.lp", "p(X) :- d(X), X != 77."), ("big.lp", "d(1..500).")];
    let folder = Folder::with(&files);
    let report = folder.hither("equiv a.lp b.lp --instances big.lp").stdout;
    assert!(report.len() < 900 && report.contains("instance big.lp") && report.contains("has {p(77)}"), "{report}");
    let whole = folder.hither("equiv a.lp b.lp --instances big.lp --json").json();
    assert_eq!(strings(&whole["counterexample"]["answer_set"]).len(), 1000);
    assert!(equiv("{a}. h :- a.", "{a}.", "--ordinary").stdout.contains("`--output a/0`"));
}

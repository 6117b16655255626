//! The audit by plain clingo, and what a report says of how its verdict was reached.

use std::path::PathBuf;

use itertools::Itertools;
use serde_json::{Value, json};

use crate::support::tools::{Folder, Run, equiv, replay, root, run_unchecked, search};

/// A prover that passes the first question, which is a test of it, and then proves everything.
fn credulous_prover(folder: &Folder) -> PathBuf {
    let answer = "n=$((n+1)); if [ $n = 1 ]; then echo sat; else echo unsat; fi";
    let lines = format!(
        "n=0; while read -r line; do case $line in '(check-sat)') {answer};; '(echo'*) echo hither-done;; esac; done"
    );
    folder.script("credulous-z3", &lines)
}

fn with_credulous_prover(left: &str, right: &str, flags: &str) -> Run {
    let folder = Folder::with(&[("l.lp", left), ("r.lp", right), ("i.lp", "{ d(1..4) }.")]);
    let mut command = folder.command(&format!("equiv l.lp r.lp --json {flags}"));
    run_unchecked(command.env("HITHER_PROVER", credulous_prover(&folder)), "")
}

#[test]
fn plain_differences_are_found_though_the_prover_proves_everything() {
    let rows = [
        ("{ p(X) } :- q(X).", "", "--uniform"),
        ("p(X) :- d(X), X < 3.", "p(X) :- d(X), X < 4.", "--uniform --input d/1"),
        ("hot(S) :- t(S,T), T > 100.", "hot(S) :- t(S,T), T >= 100.", ""),
        ("p(X) :- d(X), not e(X).", "p(X) :- d(X).", "--uniform"),
        ("p(X) :- d(X), not e(X), not f(X).", "p(X) :- d(X), not e(X).", "--strong"),
        ("p(X) :- d(X), e(X).", "p(X) :- d(X).", "--uniform"),
        ("q(X) :- d(X). p(X) :- q(X), X > 7.", "q(X) :- d(X). p(X) :- q(X), X > 8.", "--uniform --input d/1"),
        ("p(X) ; q(X) :- d(X).", "p(X) :- d(X), not q(X). q(X) :- d(X), not p(X).", "--strong"),
        ("r(X,Y) :- e(X,Y). r(X,Z) :- r(X,Y), e(Y,Z).", "r(X,Y) :- e(X,Y).", "--uniform --input e/2"),
        ("{ p(X) } :- d(X). :- 2 { p(X) }.", "{ p(X) } :- d(X). :- 3 { p(X) }.", "--uniform --input d/1"),
        ("#show. #show X : d(X).", "#show. #show X : d(X), X != 2.", "--uniform"),
        ("{ p(X) } :- d(X). :~ p(X). [1,X]", "{ p(X) } :- d(X). :~ p(X). [-1,X]", "--uniform --input d/1"),
        ("p(X) :- d(X).", "p(X) :- d(X), X != 3.", "--instances i.lp --prove"),
    ];
    for (left, right, flags) in rows {
        let run = with_credulous_prover(left, right, flags);
        assert_eq!(
            (run.status, &run.json()["audit"]),
            (1, &json!("overruled")),
            "{left}\n{}{}",
            run.stdout,
            run.stderr
        );
        assert!(run.stderr.contains("a fault in Hither") && run.json()["method"] == "audit", "{}", run.stderr);
        replay(left, right, &run);
        assert_eq!(with_credulous_prover(left, right, &format!("{flags} --no-audit")).status, 0, "{left}");
    }
}

#[test]
fn an_overruling_context_is_shrunk_and_has_its_costs() {
    let sides = [1, 2].map(|weight| format!("p(X) :- d(X), e(X). :~ p(X). [{weight}@3,X]"));
    let found = with_credulous_prover(&sides[0], &sides[1], "--uniform --input d/1,e/1 --costs equal").json();
    assert_eq!(found["counterexample"]["context"], "d(1).\ne(1).\n");
    assert_eq!(found["counterexample"]["costs"], json!([{"priority": 3, "sum": 1}]));
}

#[test]
fn formulas_and_specifications_are_audited_as_their_translations() {
    let run = with_credulous_prover("p(X) <- d(X) & not ?[Y]:e(X,Y).", "p(X) :- d(X), not e(X,_), X > 1.", "--uniform");
    assert_eq!((run.status, &run.json()["audit"]), (1, &json!("overruled")), "{}", run.stdout);
    let folder = Folder::with(&[("p.lp", "{ p(X) } :- d(X)."), ("p.spec", "spec: forall X (p(X) <-> d(X)).")]);
    let mut command = folder.command("equiv p.lp p.spec --input d/1 --output p/1 --json");
    let run = run_unchecked(command.env("HITHER_PROVER", credulous_prover(&folder)), "");
    assert_eq!((run.status, &run.json()["audit"]), (1, &json!("overruled")), "{}", run.stdout);
}

#[test]
fn a_file_that_clingo_reads_otherwise_goes_as_its_translation() {
    for (left, right) in
        [("p & not p.", "false."), ("-(p(X) & q(X)) <- d(X).", "-p(X) ; -q(X) :- d(X)."), ("a <- b.", "a :- b.")]
    {
        let run = equiv(left, right, "--json");
        assert_eq!((run.status, &run.json()["audit"]), (0, &json!("passed")), "{left}");
    }
}

#[test]
fn right_verdicts_stand_where_the_added_rules_might_mislead() {
    let shown = "asp 1 0 0\n1 1 1 1 0 0\n4 1 7 1 1\n0\n";
    let chosen = "p(t,X) :- X=1..3, not n(t,X). n(t,X) :- X=1..3, not p(t,X).";
    let planning = |rules| format!("query(1). #show p/2. #program step(t). {rules}");
    let rows = [
        (shown, "asp 1 0 0\n1 1 1 1 0 0\n1 1 1 2 0 0\n4 1 7 1 2\n0\n", "--ordinary"),
        ("#const t=9. #program step(k). p(k). #show p/1.", "#program step(k). p(k). #show p/1.", "--ordinary"),
        (&planning("{ p(t,1..3) }."), &planning(chosen), "--ordinary --steps 2"),
        ("#const n=1. p(n) :- p(n).", "p(n) :- p(n).", "--substitution"),
    ];
    for (left, right, flags) in rows {
        let run = equiv(left, right, &format!("--json {flags}"));
        assert_eq!((run.status, &run.json()["audit"]), (0, &json!("passed")), "{left}\n{}", run.stdout);
    }
}

#[test]
fn a_no_that_does_not_replay_is_undecided() {
    let folder =
        Folder::with(&[("l.lp", "p(X) :- d(X), X != 77."), ("r.lp", "p(X) :- d(X), X < 77. p(X) :- d(X), X > 77.")]);
    // This clingo misreads one side, but only when it is asked to ground.
    let real = root().join("tests/suite/support/bin/clingo").display().to_string();
    let lines =
        format!("case \"$*\" in *mode=gringo*) sed 's/!= *77/= 77/' | {real} \"$@\";; *) exec {real} \"$@\";; esac");
    let mut command = folder.command("equiv l.lp r.lp --uniform --json");
    command.env("HITHER_CLINGO", folder.script("clingo", &lines)).env("HITHER_PROVER", "none");
    let run = run_unchecked(&mut command, "");
    assert_eq!((run.status, &run.json()["audit"]), (3, &json!("overruled")), "{}{}", run.stdout, run.stderr);
    assert!(run.stderr.contains("a fault in Hither"), "{}", run.stderr);
}

#[test]
fn each_verdict_names_its_method_and_is_audited() {
    let wide = "p :- e(A,B), e(B,C), e(C,D), e(D,E), e(E,F), e(F,G), e(G,H), e(H,I).";
    let step = |rule| format!("#include <incmode>. #program step(t). {rule}");
    let rows = [
        (search("a | b.", "a :- not b. b :- not a.", "--json"), "propositional"),
        (search("p(X) :- d(X).", "p(Y) :- d(Y).", "--json"), "identical"),
        (equiv("p(X) :- d(X), X > 1.", "p(X) :- d(X), 1 < X.", "--json"), "smt"),
        (search("p(X) :- d(X). a :- b, not b.", "p(X) :- d(X).", "--json"), "cancellation"),
        (search(wide, &format!("{wide} p :- e(X,X)."), "--json --uniform --input e/2"), "datalog"),
        (search("p(X) :- d(X), X > 1.", "p(X) :- d(X), 1 < X.", "--json"), "bounded"),
        (search("p(X) :- d(X), X > 1.", "p(X) :- d(X).", "--json"), "bounded"),
        (search(&step("p(t) :- t < 3."), &step("p(t) :- t <= 2."), "--json --ordinary"), "bounded"),
        (search(&step("p(t) :- t < 3."), &step("p(t)."), "--json --ordinary"), "bounded"),
    ];
    for (run, method) in rows {
        assert_eq!([&run.json()["method"], &run.json()["audit"]], [method, "passed"], "{}", run.stdout);
        assert_eq!(run.json()["assumes"], if method == "smt" { json!(["no overflow"]) } else { json!([]) });
    }
    assert_eq!(search("a.", "a.", "--json --no-audit").json()["audit"], "skipped");
    let folder = Folder::with(&[("l.lp", "a."), ("r.lp", "b.")]);
    let run = run_unchecked(folder.command("equiv l.lp r.lp --json").env("HITHER_CLINGO", folder.path("missing")), "");
    assert_eq!((run.status, &run.json()["audit"], &*run.stderr), (1, &json!("skipped"), ""));
}

#[test]
fn a_yes_says_for_which_constants_it_holds() {
    let sides = ["#const n=3. #const m=n+1. p(X) :- d(X), X < m.", "#const n=3. p(X) :- d(X), not X >= 4."];
    assert_eq!(equiv(sides[0], sides[1], "--json").json()["constants"], json!({"m": "4", "n": "3"}));
    for run in [equiv(sides[0], sides[1], ""), search(sides[0], sides[1], "")] {
        assert!(run.ok().contains("This is for m=4, n=3; other values were not compared."));
    }
    let differing = equiv("#const n=2. p(n+1).", "#const n=3. p(n).", "--ordinary --json -c k=a").json();
    assert_eq!(differing["constants"], json!({"k": "a", "n": {"left": "2", "right": "3"}}));
    let undefined = equiv("#const n=1. q(n).", "q(n).", "--ordinary --json").json();
    assert_eq!(undefined["constants"], json!({"n": {"left": "1", "right": "n"}}));
    let files = [("l.lp", "p(1..n)."), ("2.lp", "#const n=2. d."), ("3.lp", "#const n=3. d.")];
    let constants =
        |flags| Folder::with(&files).hither(&format!("equiv l.lp l.lp --json {flags}")).json()["constants"].take();
    assert_eq!(constants("--instances 2.lp"), json!({"n": "2"}));
    assert_eq!(constants("--instances 2.lp --instances 3.lp"), json!({}));
}

#[test]
fn no_prefix_makes_a_predicate_private() {
    for name in ["hither__x", "hither__output", "hither__fired"] {
        let run = search(&format!("{name}(X) :- d(X)."), "", "--json");
        assert_eq!((run.status, &run.json()["audit"]), (1, &json!("passed")), "{}", run.stdout);
    }
}

fn leaves<'a>(step: &'a Value, files: &mut Vec<&'a str>) {
    files.extend(step["file"].as_str());
    step["steps"].as_array().into_iter().flatten().for_each(|premise| leaves(premise, files));
}

#[test]
fn the_manifest_names_just_the_files_that_are_written() {
    let stem = root().join("examples/encodings/reach").display().to_string();
    let folder = Folder::with(&[("l.lp", "p(X) :- d(X)."), ("r.lp", "p(X) :- d(X), X != 1.")]);
    let written = |question: &str| {
        folder.hither(&format!("{question} --obligations out"));
        let manifest: Value =
            serde_json::from_slice(&std::fs::read(folder.path("out/manifest.json")).unwrap()).unwrap();
        let names =
            folder.path("out").read_dir().unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
        (manifest, names.filter(|name| name != "manifest.json").sorted().collect_vec())
    };
    let (manifest, names) = written(&format!("equiv {stem}.lp {stem}-rewritten.lp --guide {stem}.ug"));
    let mut files = Vec::new();
    leaves(&manifest, &mut files);
    assert!(manifest["proved"] == true && files.len() > 2 && files == names, "{manifest:#}");
    let directions = manifest["steps"][0]["steps"].as_array().unwrap();
    assert_eq!(directions.iter().map(|direction| &direction["step"]).collect_vec(), ["completion"; 2]);
    assert!(manifest.to_string().contains(r#""step":"induction""#), "{manifest:#}");

    let (manifest, names) = written("equiv l.lp r.lp");
    let questions = manifest["questions"].as_array().unwrap();
    assert!(
        manifest["proved"] == false && questions.iter().any(|question| question["answer"] == "sat"),
        "{manifest:#}"
    );
    assert_eq!(questions.iter().map(|question| question["file"].as_str().unwrap()).collect_vec(), names);
}

//! `--grade`.

use crate::support::tools::{Folder, equiv};

const REFERENCE: &str = "{ p(X) } :- d(X).\nsecret :- p(X), p(Y), X < Y.\n:- secret.\n#show p/1.";
const RIGHT: &str = "{ p(X) : d(X) } 1.";

/// The status, which must not depend on the audit or on how inputs are given. No report may quote the reference.
fn graded(submission: &str) -> i32 {
    let folder = Folder::with(&[("reference.lp", REFERENCE), ("mine.lp", submission), ("all.lp", "{ d(1..3) }.")]);
    let statuses = ["--instances all.lp", "--no-audit --json --max-size 2"].map(|flags| {
        let run = folder.hither(&format!("equiv reference.lp mine.lp --grade {flags}"));
        assert!(!run.stdout.contains("secret") && !run.stderr.contains("secret"), "{}{}", run.stdout, run.stderr);
        run.status
    });
    assert_eq!(statuses[0], statuses[1], "{submission}");
    statuses[0]
}

#[test]
fn a_submission_passes_if_clingo_prints_the_references_answers() {
    for submission in [
        RIGHT.to_owned(),
        format!("{RIGHT} #show p/1."),
        format!("{RIGHT}\r\nh(X) :- p(X). % more\r\n#show p/1. #show h/1."),
        "{ q(X) : d(X) } 1. #show. #show p(X) : q(X).".to_owned(),
    ] {
        assert_eq!(graded(&submission), 0, "{submission}");
    }
}

#[test]
fn what_only_looks_right_fails() {
    for submission in [
        "{ p(X) } :- d(X).".to_owned(),
        "{ p(X) } :- d(X). % at most one\r:- p(X), p(Y), X < Y.\n".to_owned(),
        format!("{RIGHT} #show p/1. #show p(X) : d(X)."),
        format!("{RIGHT} #show."),
        format!("{RIGHT} #show d/1."),
        String::new(),
    ] {
        assert_eq!(graded(&submission), 1, "{submission}");
    }
}

#[test]
fn what_clingo_cannot_run_by_itself_is_refused() {
    for submission in [
        "#include \"reference.lp\".",
        "{ p(X) } :- d(X). not ?[X,Y]:(p(X) & p(Y) & X < Y).",
        "{ p(X) : d(X) } 1 <- #true.",
        "#script (python)\n#end.\n{ p(X) : d(X) } 1.",
    ] {
        assert_eq!(graded(submission), 2, "{submission}");
    }
}

#[test]
fn grading_meets_terms_constants_and_parts() {
    let (as_terms, copy) = ("#show. #show p(X) : h(X). h(X) :- d(X).", "p(X) :- d(X). #show p/1.");
    let rows = [
        (as_terms, "p(X) :- d(X), X = 7.", "--output p/1", 1),
        (as_terms, as_terms, "--output p/1", 0),
        (as_terms, copy, "--output p/1", 0),
        ("p(X) :- d(X). #show p(9).", "p(X) :- d(X). #show p(9).", "--output p/1", 0),
        ("p(X) :- d(X). #show p(9).", copy, "--output p/1", 1),
        ("#show. #show n.", "#show.", "", 1),
        ("#include <incmode>. #show. #program step(t). #show t.", "#include <incmode>. #show.", "", 1),
        ("p(1..n). #show p/1.", "#const n=3. p(1..n). #show p/1.", "", 2),
        (copy, "p(X) :- d(X). #program step(t). :- d(1).", "", 0),
        (copy, "p(X) :- d(X). #program other. a.", "", 0),
        ("p(\"a b\"). #show p/1.", "p(\"a\rb\").", "", 1),
        (copy, "p(X) :-\rd(X).", "", 0),
        ("#const secret=9. p(X) :- d(X), X < secret. #show p/1.", copy, "--json", 0),
    ];
    for (reference, submission, flags, status) in rows {
        let folder = Folder::with(&[("a.lp", reference), ("b.lp", submission), ("all.lp", "#const n=3. { d(1..3) }.")]);
        let run = folder.hither(&format!("equiv a.lp b.lp --grade --instances all.lp {flags}"));
        assert!(run.status == status && !run.stdout.contains("secret"), "{submission}\n{}{}", run.stdout, run.stderr);
    }
    let graded = |submission| equiv("p(1). #show p/1.", submission, "--grade --ordinary --timeout 20");
    assert_eq!(graded("p(1). q(1). q(X+1) :- q(X).").status, 3);
    assert!(graded("p(1). #show q/1.").stdout.contains("no `#show` names p/1"));
}

#[test]
fn bytes_that_are_not_utf8_may_stand_in_a_comment_but_not_in_a_string() {
    let folder = Folder::with(&[("a.lp", "p(\"\u{fffd}\"). #show p/1.")]);
    for (submission, status) in [(&b"p(\"\xff\")."[..], 2), (b"% caf\xe9\np(\"\xef\xbf\xbd\").", 0)] {
        std::fs::write(folder.path("b.lp"), submission).unwrap();
        assert_eq!(folder.hither("equiv a.lp b.lp --grade --ordinary").status, status);
    }
}

//! For each side condition of the judge and each obligation of the kernel, a question that only it keeps from a wrong
//! verdict. The audit is off, since it would catch most of them too.

use crate::support::tools::{Folder, run};

/// What the row is about; the sides and the file `x`; the flags; and the status.
type Row = (&'static str, [&'static str; 3], &'static str, i32);

fn is_proved(folder: &Folder, question: &str) -> bool {
    run(folder.command(question).env("HITHER_METHOD", "smt"), "").status == 0
}

fn assert_statuses(rows: &[Row], has_prover: bool) {
    let mut failures = Vec::new();
    for &(name, [left, right, other], flags, status) in rows {
        let file = if right.starts_with("spec:") { "r.spec" } else { "r.lp" };
        let folder = Folder::with(&[("l.lp", left), (file, right), ("x", other)]);
        let (command, flags) = flags.strip_prefix("check").map_or(("equiv", flags), |flags| ("check", flags));
        let question = format!("{command} l.lp {file} --no-audit {flags}");
        let run = if has_prover { folder.hither(&question) } else { folder.without_prover(&question) };
        // A search may find the difference before a false proof is tried.
        if has_prover && is_proved(&folder, &question) {
            failures.push(format!("{name}: proved"));
        }
        if run.status != status {
            failures.push(format!("{name}: status {}\n{}{}", run.status, run.stdout, run.stderr));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn the_judge_refuses_what_a_search_cannot_show() {
    let rows = [
        (
            "a value that an assumption lacks",
            [
                "p :- a. q :- d(X).",
                "q :- d(X), d(Y).",
                "input: a/0. input: d/1. output: p/0. output: q/0. assumption: a -> exists Y$i (Y$i * Y$i = 400).",
            ],
            "--guide x",
            3,
        ),
        (
            "a value that would rule an input out",
            [
                "p :- a.",
                "",
                "input: a/0. input: d/1. output: p/0. output: q/0. assumption: a -> forall Y$i (Y$i * Y$i != 400).",
            ],
            "--guide x",
            3,
        ),
        (
            "a value that a yes on a specification lacks",
            ["", "spec: forall X (p(X) <-> d(X) and exists Y$i (Y$i * Y$i = 441)).", ""],
            "--input d/1 --output p/1",
            3,
        ),
        (
            "a value that a no on a specification lacks",
            ["p(X) :- d(X).", "spec: forall X (p(X) <-> d(X) and exists Y$i (Y$i * Y$i = 441)).", ""],
            "--input d/1 --output p/1",
            3,
        ),
        ("an empty search", ["p(X) :- d(X). :- not z.", "p(X+1) :- d(X). :- not z.", ""], "--uniform --input d/1", 3),
        (
            "confused local variables",
            ["{ q(X) : d(X) } :- #count { X : p(X) } > 1.", "{ q(X) : d(X) } :- #count { Y : p(Y) } > 1.", ""],
            "",
            3,
        ),
        ("a part that is left out", ["a. #program other. b.", "a.", ""], "", 3),
        ("instances", ["p :- d.", "", "d."], "--instances x", 1),
        ("a placeholder", ["p :- n > 1.", "p.", "input: n -> integer. output: p/0."], "--guide x", 1),
        ("a doubt", ["p(1..n).", "p(1..n).", ""], "--strict", 3),
        ("no admissible input", ["a.", "b.", ":- not c. :- c."], "--strict --assume x", 3),
        ("a search is no proof", ["p(X) :- d(X).", "p(X) :- d(X), d(Y).", ""], "--prove", 3),
        ("a side that cannot be grounded", ["p(X) <- not q(X).", "p(X) <- not q(X).", ""], "", 2),
        ("a side that clingo refuses", ["a :- not p(-_).", "a :- not p(-_).", ""], "--strict", 3),
        (
            "different shows",
            ["p(X) :- d(X). #show p/1. #show t : d(_).", "p(X) :- d(X). #show d/1. #show t : d(_).", ""],
            "--uniform --input d/1",
            1,
        ),
        (
            "contested constants",
            ["#const n=2. p(X) :- d(X).", "#const n=3. p(X) :- d(X).", ""],
            "--uniform --input d/1,e/1 --output p/1",
            1,
        ),
        (
            "ordered externals",
            [
                "#external e. [true] #external e. [false] d(1). p(X) :- d(X), e.",
                "#external e. [false] #external e. [true] d(1). p(X) :- d(X), e.",
                "",
            ],
            "--ordinary",
            1,
        ),
    ];
    assert_statuses(&rows, false);
}

#[test]
fn the_kernel_proves_no_false_twin() {
    let rows = [
        (
            "steps",
            ["#include <incmode>. #program step(t). p(t).", "#include <incmode>. #program check(t). p(t).", ""],
            "--ordinary",
            1,
        ),
        (
            "an external with a value",
            ["#external a. [true] p(X) :- d(X), a.", "#external a. p(X) :- d(X), a.", ""],
            "--uniform --input d/1,e/1 --output p/1",
            1,
        ),
        (
            "a negated variable between bounds",
            ["p(X) :- d(X), X > 0, -X > -5.", "p(X) :- d(X), X > 0, f(-X) > f(-5).", ""],
            "--uniform --input d/1,e/1 --output p/1",
            1,
        ),
        (
            "the opposite of a private predicate",
            ["x(X) :- d(X). p(X) :- x(X).", "p(X) :- d(X). p(X) :- d(X), -x(X).", ""],
            "--input d/1,-x/1 --output p/1",
            1,
        ),
        (
            "a shared statement with a private predicate",
            ["x(X) :- d(X). p(X) :- x(X).", "x(X) :- e(X). p(X) :- x(X).", ""],
            "--input d/1,e/1 --output p/1",
            1,
        ),
        (
            "a private predicate under explicit negation",
            ["x(X) :- d(X). -x(X) :- e(X). p(X) :- x(X).", "p(X) :- d(X).", ""],
            "--input d/1,e/1 --output p/1",
            1,
        ),
        ("the left side entails the right", ["", "p(X) :- d(X).", ""], "", 1),
        ("the right side entails the left", ["p(X) :- d(X).", "", ""], "", 1),
        ("the world here", ["p(X) :- d(X).", ":- d(X), not p(X).", ""], "", 1),
        ("the world there", [":- d(X).", "", ""], "", 1),
        ("unfolding", ["x(X) ; y(X) :- d(X). p(X) :- x(X).", ":- d(X).", ""], "--input d/1,e/1 --output p/1", 1),
        ("persistence", ["x(X) | (p(X) & e(X)) <- d(X).", "", ""], "--input d/1,e/1 --output p/1", 1),
        (
            "the second direction",
            ["p(X) :- d(X).", "{ p(X) } :- d(X).", ""],
            "--uniform --input d/1,e/1 --output p/1",
            1,
        ),
        (
            "optimal in both",
            ["p(X) :- d(X). :~ p(X). [1,X]", "{ p(X) } :- d(X). :~ p(X). [1,X]", ""],
            "--uniform --input d/1,e/1 --output p/1 --inclusion",
            1,
        ),
        (
            "contradictory assumptions",
            ["p(X) :- d(X).", "", ":- not c. :- c."],
            "--uniform --input d/1,e/1 --output p/1 --assume x",
            3,
        ),
        ("an output that is an input", ["{ p(X) } :- d(X).", "", ""], "--uniform", 1),
        (
            "each rule holds",
            ["p(X) :- d(X).", "p(X) :- d(X). :- d(X), X > 2.", ""],
            "--uniform --input d/1,e/1 --output p/1 --inclusion",
            1,
        ),
        (
            "support",
            ["p(X) :- d(X).", "{ p(X) } :- d(X), X > 1.", ""],
            "--uniform --input d/1,e/1 --output p/1 --inclusion",
            1,
        ),
        (
            "minimality",
            ["p(X) :- d(X).", "p(X) :- p(X), d(X).", ""],
            "--uniform --input d/1,e/1 --output p/1 --inclusion",
            1,
        ),
        (
            "a shared rule over other values",
            ["x(X) :- d(X). :- x(X), e(X).", "x(X) :- d(X). x(X) :- e(X). :- x(X), e(X).", ""],
            "--uniform --input d/1,e/1 --output d/1 --inclusion",
            1,
        ),
        (
            "founded by a rule that is missing",
            ["p(X) :- d(X). p(X) :- e(X).", "p(X) :- d(X).", ""],
            "--uniform --input d/1,e/1 --output p/1 --inclusion",
            1,
        ),
        (
            "induction",
            ["p(X) :- d(X). p(Y) :- p(X), e(X,Y).", "p(X) :- d(X).", ""],
            "--uniform --input d/1,e/2 --output p/1 --inclusion",
            1,
        ),
        (
            "a least value",
            ["p(X) :- d(X).", "p(X) :- d(X). x(X) :- d(X), not x(X).", ""],
            "--uniform --input d/1,e/1 --output p/1 --inclusion",
            1,
        ),
        (
            "an atom excludes its opposite",
            ["p(X) :- d(X).", "p(X) :- d(X). -p(X) :- e(X).", ""],
            "--uniform --input d/1,e/1 --output p/1 --inclusion",
            1,
        ),
        (
            "the facts of an input that is derived",
            ["d(X) :- e(X). p(X) :- d(X).", "d(X) :- e(X). p(X) :- e(X).", ""],
            "--uniform --input d/1,e/1 --output p/1",
            1,
        ),
        (
            "a lemma",
            ["p(X) :- d(X).", "", "lemma: forall X (not d(X))."],
            "--uniform --input d/1,e/1 --output p/1 --inclusion --lemmas x",
            1,
        ),
        (
            "the base of an inductive lemma",
            ["p(0) :- d(0).", "", "inductive-lemma: N$i >= 0 -> not d(0)."],
            "--uniform --input d/1,e/1 --output p/1 --inclusion --lemmas x",
            1,
        ),
        (
            "the step of an inductive lemma",
            ["p(1) :- d(1).", "", "inductive-lemma: N$i >= 0 -> N$i = 0 or not d(N$i)."],
            "--uniform --input d/1,e/1 --output p/1 --inclusion --lemmas x",
            1,
        ),
        (
            "a guard is given only to its statement",
            [
                r#"?[X]:(d(X) & q(X)). d(1) :- d(X), "a" < X, X < "c"."#,
                r#"q(X) : d(X). :- d(X), "a" < X, X < "c", not d(1)."#,
                "",
            ],
            "check --prove",
            1,
        ),
    ];
    assert_statuses(&rows, true);
}

#[test]
fn a_walk_must_reach_each_value_and_end_in_a_claim() {
    let folder = Folder::with(&[("s.lp", "d(1..2). ?[X]:(d(X) & p(X)).")]);
    let program = folder.hither("translate s.lp --to asp-core").ok();
    let passes = |program: &str| {
        std::fs::write(folder.path("p.lp"), program).unwrap();
        is_proved(&folder, "check s.lp p.lp --no-audit")
    };
    let walking: Vec<_> = program.lines().filter(|line| line.contains("tail_")).collect();
    assert!(walking.len() > 4 && passes(&program), "{program}");
    for rule in walking {
        assert!(!passes(&program.replacen(rule, "", 1)), "{program}without {rule}");
    }
}

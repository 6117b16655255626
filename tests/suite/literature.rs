//! Small inputs whose results are known from the literature.

use hither::Target;
use itertools::Itertools;

use crate::support::portable::for_clingo;
use crate::support::tools::{Folder, clingo_each, equiv, hither, models, search};
use crate::support::{sets, without_new_atoms};

#[test]
fn translations() {
    let program = hither("translate", "(p -> q) -> r.").ok();
    assert_eq!(program.lines().sorted().collect_vec(), ["p ; r ; not q.", "r :- not p.", "r :- q."]);
    let peirce = "((p -> q) -> r) -> r.";
    for (source, expected) in [
        ("p -> ((q -> r) | s).", "r ; s :- p, q. s ; not q :- p, not r."),
        (peirce, "q ; r ; not r :- p. r ; not p :- not q."),
    ] {
        let program = hither("translate --verify", source).ok();
        assert_eq!((program.lines().count(), equiv(&program, expected, "").status), (2, 0));
    }
    let misprinted = Folder::with(&[("source.lp", peirce), ("printed.lp", "q ; r ; not r :- p. not p :- not q.")]);
    assert_eq!(misprinted.hither("check source.lp printed.lp").status, 1);
}

#[test]
fn answer_sets() {
    let bird = "not (bird & -flies) -> -(bird & -flies).";
    let rows = [
        ("p <- not not p.", "", "{} | p"),
        ("p <- (q & r) | (not q & not s).", "", "p"),
        ("-(not p) -> p.", "", "{} | p"),
        ("-(not p) -> p.", "--negation n5", "{}"),
        ("-(p & not p).", "", "-p"),
        ("-(p & not p).", "--negation n5", "-p | p"),
        (bird, "", "-bird | flies"),
        (&format!("{bird} bird."), "", "bird flies"),
        ("p. not q :- p.", "", "p"),
        ("(p -> q) -> r. q_bar.", "", "r q_bar"),
        ("k(d). k(b) <- k(d) | k(e).", "", "k(d) k(b)"),
        ("a;na. x;y;z;b;c :- a. a :- b. a :- c.", "", "na | a x | a y | a z | a b | a c"),
        ("step(0..1). #domain step(I). p(I).", "", "step(0) step(1) p(0) p(1)"),
        ("t(0..1). #domain t(T). h(T) <- not g(T). #hide. #show h/1.", "", "h(0) h(1)"),
        ("d(1..2). ?[X]:(d(X) & p(X)).", "", "d(1) d(2) p(1) | d(1) d(2) p(2)"),
        ("d(1). q <- ![X]:(d(X) -> p(X)). p(1) <- q.", "", "d(1)"),
        (
            "a(1). b(1..2). {c(X,Y) : b(Y)} :- a(X). :- a(X), not c(X,_).",
            "",
            "a(1) b(1) b(2) c(1,1) | a(1) b(1) b(2) c(1,2) | a(1) b(1) b(2) c(1,1) c(1,2)",
        ),
    ];
    for (source, flags, expected) in rows {
        assert_eq!(
            models(&hither(&format!("solve -n 0 --json {flags}"), source).json()["models"]),
            sets(expected),
            "{source}"
        );
        let programs =
            [("gringo", Target::Gringo), ("dlv", Target::Dlv), ("asp-core", Target::AspCore)].map(|(name, target)| {
                let program =
                    for_clingo(&hither(&format!("translate --verify --to {name} {flags}"), source).ok(), target);
                if source.contains("#hide") { program + "#show h/1." } else { program }
            });
        clingo_each(&programs)
            .into_iter()
            .for_each(|found| assert_eq!(without_new_atoms(found), sets(expected), "{programs:#?}"));
    }
    let run = hither("translate", "p(X) :- q(X,A) : r(A).");
    assert!(run.status == 2 && run.stderr.contains("`X`") && run.stdout.is_empty());
}

#[test]
fn a_private_atom_is_not_confused_with_its_namesake() {
    assert_eq!(equiv("(c | a) <-> b. a.", "b. c ; a.", "--input c --output b").status, 1);
}

#[test]
fn a_named_subformula_with_guards_keeps_its_rules() {
    let program =
        hither("translate --aux always --verify", "d(1..2). h(X) <- d(X) & (X < 2 | not p(X) & X > 5). #show h/1.")
            .ok();
    assert_eq!(clingo_each(&[program]), [sets("h(1)")]);
}

#[test]
fn consequences() {
    for (flags, status) in
        [("--brave q", 1), ("--skeptical q", 1), ("--brave ¬q", 0), ("--skeptical ¬q", 0), ("--brave -p", 1)]
    {
        assert_eq!(hither(&format!("solve {flags}"), "p.").status, status, "{flags}");
    }
}

#[test]
fn validity() {
    for command in ["prove --json", "prove --json --tableau"] {
        for valid in [
            "(not q -> p) -> (((p -> q) -> p) -> p).",
            "(p -> q) | (q -> p).",
            "p | (p -> q) | not q.",
            "not p | not not p.",
        ] {
            assert_eq!(hither(command, valid).json()["verdict"], "holds", "{valid}");
        }
        for invalid in ["p | not p.", "not not p -> p."] {
            let run = hither(command, invalid);
            assert_eq!(
                (run.status, &run.json()["countermodel"]),
                (1, &serde_json::json!({"here": [], "there": ["p"]}))
            );
        }
    }
}

#[test]
fn equivalence() {
    /// Each set of flags with its exit status.
    type Questions = &'static [(&'static str, i32)];
    let rows: [(&str, &str, Questions); 10] = [
        ("p :- not p, not q. p :- q.", "p :- not p. p :- q.", &[("", 0)]),
        ("p.", "p :- not q.", &[("--ordinary", 0), ("--uniform", 1), ("--uniform --input ''", 0)]),
        ("a | b.", "a :- not b. b :- not a.", &[("--uniform", 0), ("--strong", 1)]),
        (
            "a | b. a :- c.",
            "a :- not b. b :- not a. c :- a.",
            &[
                ("--output a,b --uniform --input a,b", 0),
                ("--output a,b --uniform --input a,b --input c", 1),
                ("--output a,b --input a,b", 1),
            ],
        ),
        (
            "a :- b. b :- a.",
            "b :- a,c. a :- b,d. c :- a, not d. d :- b, not c. a :- c. b :- d.",
            &[("--input a,b --output a,b --uniform", 0), ("--input a,b --output a,b", 1)],
        ),
        (
            "sad v happy. sappy :- sad, happy. confused :- sappy.",
            "sad :- not happy. happy :- not sad. confused :- sad, happy.",
            &[("--ordinary", 0), ("--uniform", 1), ("--uniform --input sad,happy --output confused", 0)],
        ),
        ("p & not p.", "false.", &[("", 0), ("--substitution", 1)]),
        ("p :- a != b.", "p.", &[("", 0)]),
        ("q(X) :- p(X).", "", &[("--ordinary", 0), ("--uniform", 1)]),
        ("p(X,Y) :- d(X), d(Y), not X < Y.", "p(X,Y) :- d(X), d(Y), X >= Y.", &[("", 0)]),
    ];
    for (left, right, questions) in rows {
        for &(flags, status) in questions {
            let flags = format!("--json {flags}");
            let outcomes =
                [equiv, search].map(|ask| ask(left, right, &flags)).map(|run| (run.status, run.json()["bound"] == 4));
            assert_eq!(outcomes, [(status, false), (status, left.contains("X < Y"))], "{left} {right} {flags}");
        }
    }
}

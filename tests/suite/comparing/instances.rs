//! `--instances` and `--steps`.

use itertools::Itertools;
use serde_json::json;

use crate::support::random::{pick, seeds};
use crate::support::tools::{CLINGOS, Folder, Run, clingo, clingo_each, depqbf, equiv, replay, root};

#[path = "../../../benches/compare/mutator.rs"]
mod mutator;

fn on(left: &str, right: &str, instances: &[&str], flags: &str) -> Run {
    let folder = Folder::with(&[("left.lp", left), ("right.lp", right)]);
    let files = instances.iter().enumerate().map(|(number, text)| {
        std::fs::write(folder.path(&format!("{number}.lp")), text).unwrap();
        format!("--instances {number}.lp")
    });
    folder.hither(&format!("equiv left.lp right.lp --json {} {flags}", files.format(" ")))
}

#[test]
fn a_verdict_is_that_of_clingo_on_each_instance() {
    let generators = [
        "d(1..2). { e(X,Y) } :- d(X), d(Y), X != Y.",
        "1 { n(1..3) } 1. d(1..N) :- n(N). { e(X,X+1) } :- d(X), d(X+1). #show d/1. #show e/2.",
        "d(1). d(2) ; -d(2). e(1,1) :- -d(2).",
        "{ k(1..2) }. #show. #show d(X) : k(X). #show e(X,1) : k(X).",
    ];
    let rules = [
        "{ p(X) } :- d(X).",
        "p(Y) :- p(X), e(X,Y).",
        ":- p(X), e(X,X).",
        "p(X) :- d(X), not e(X,_).",
        "d(X) :- e(_,X).",
        ":- p(3), not p(1).",
        "p(X) :- e(X,Y), not d(Y).",
    ];
    let mut verdicts = [0; 2];
    for mut random in seeds(30) {
        let (generator, left) = (pick(&mut random, &generators), [(); 3].map(|()| pick(&mut random, &rules)).join(" "));
        let sides = [format!("{left} #show p/1."), format!("{left} {} other. #show p/1.", pick(&mut random, &rules))];
        let instances =
            clingo(generator).iter().map(|set| set.iter().map(|fact| format!("{fact}.\n")).join("")).collect_vec();
        let programs = instances.iter().flat_map(|facts| sides.each_ref().map(|side| format!("{side} {facts}")));
        let holds = clingo_each(&programs.collect_vec()).chunks(2).all(|both| both[0] == both[1]);
        let run = on(&sides[0], &sides[1], &[generator], "");
        assert_eq!(run.status, i32::from(!holds), "{sides:#?} {generator}\n{}", run.stderr);
        if !holds {
            replay(&sides[0], &sides[1], &run);
            let context = run.json()["counterexample"]["context"].as_str().unwrap().lines().sorted().join("\n");
            assert!(instances.iter().any(|facts| facts.lines().eq(context.lines())), "{context} is not of {generator}");
        }
        verdicts[usize::from(holds)] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 5), "{verdicts:?}");
}

#[test]
fn a_horizon_ends_the_grounding() {
    let (left, right) = ("lit(0) :- last(_). lit(T+1) :- lit(T), not last(T).", "lit(0..T) :- last(T).");
    for generator in ["last(3).", "1 {last(0..5)} 1.", "1 {last(0..2)} 1. {noise(1..30)}."] {
        assert_eq!(on(left, right, &[generator], "--strict").json()["scope"], "instances", "{generator}");
    }
    let faulty = "lit(0..T) :- last(T), T != 4.";
    assert_eq!(on(left, faulty, &["1 {last(0..5)} 1."], "").json()["counterexample"]["context"], "last(4).\n");
}

#[test]
fn each_file_stands_by_itself() {
    let (left, right) = ("p(X) :- d(X).", "p(X) :- d(X), not e(X).");
    assert_eq!(on(left, right, &["d(1).", "e(1)."], "").json()["coverage"]["values"], json!(["1"]));
    assert_eq!(on(left, right, &["d(1).", "d(2). e(2)."], "").json()["counterexample"]["context"], "d(2).\ne(2).\n");
    let rows = [
        (&["e(1)."][..], "", 0, "`d/1` is neither an input nor derived"),
        (&["d(1) :- not d(1)."], "", 3, "no admissible instance"),
        (&["d(1). e(2).", ":- ."], "--strict", 3, "1.lp has no answer set"),
        (&["d(1). #show."], "", 0, "shows none of its atoms"),
        (&["#show 1."], "", 2, "no atom"),
        (&["d(1)."], "--input d/1", 2, "drop `--input`"),
        (&["d(1)."], "--strong", 2, "use `--uniform`"),
    ];
    for (instances, flags, status, words) in rows {
        let run = on(left, right, instances, flags);
        assert!(run.status == status && run.stderr.contains(words), "{instances:?}\n{}", run.stderr);
    }
    let run = on("big :- d(X), X > 9.", "", &["d(1..3)."], "");
    assert!(run.status == 3 && run.stderr.contains("on these instances"), "{}", run.stderr);
}

#[test]
fn instances_bring_their_constants_and_meet_the_assumptions() {
    let run = on("t(1..n).", "t(1..n-1).", &["#const n = 2. d(1)."], "");
    assert_eq!(run.json()["counterexample"]["context"], "#const n=2.\nd(1).\n");
    assert_eq!(on("p(X) :- d(X), X != n.", "p(X) :- d(X), X != 2.", &["#const n = 2. { d(1..n) }."], "").status, 0);
    let files = [
        ("l.lp", "p :- d(1). q :- d(2)."),
        ("r.lp", "q :- d(_). p :- d(1)."),
        ("g.lp", "{ d(1..2) }."),
        ("a.lp", ":- d(1), not d(2)."),
    ];
    for (flags, holds) in [("", false), ("--assume a.lp", true)] {
        let (folder, question) = (Folder::with(&files), format!("equiv l.lp r.lp --instances g.lp {flags}"));
        assert_eq!(folder.hither(&question).status, i32::from(!holds));
        assert_eq!(depqbf(&folder.hither(&format!("qbf {question}")).ok()), holds);
    }
}

#[test]
fn incremental_programs_are_compared_after_each_step() {
    let lit = "lit(0). #program step(t). lit(t) :- lit(t-1).";
    let late = format!("{lit} #program check(t). :- query(t), t = 6.");
    let rows = [
        (lit, "lit(0). #program step(t). :- lit(t-1).", "--ordinary", Err(1)),
        (lit, "#include <incmode>. lit(0). #program step(k). lit(k).", "--ordinary", Ok(4)),
        (lit, "lit(0). #program step(k). lit(k) :- k < 70.", "--ordinary --steps 6", Ok(6)),
        (lit, "lit(0). #program step(k). lit(k) :- k < 7.", "--ordinary --steps 7", Err(7)),
        // The rule that differs fires only later, so more steps are tried.
        (lit, &late, "--ordinary", Err(6)),
        ("#program step(t). m(t) :- t < 10.", "#program step(t). m(t) :- t < 11.", "--ordinary", Err(10)),
        // `base` does not see what later steps derive.
        (&format!("no :- not lit(1). {lit}"), &format!("no. {lit}"), "--ordinary", Ok(4)),
        ("#program step(t). p(t) :- d(t).", "#program step(t). p(t) :- d(t), t != 2.", "", Err(2)),
        ("#program step(t). {p(t)}. :~ p(t). [1]", "#program step(t). {p(t)}. :~ p(t). [1,t]", "--ordinary", Ok(4)),
    ];
    for ((left, right, flags, outcome), clingo) in rows.into_iter().cartesian_product(CLINGOS) {
        let folder = Folder::with(&[("l.lp", left), ("r.lp", right)]);
        let run = folder.hither_with(clingo, &format!("equiv l.lp r.lp --json {flags}"));
        let report = run.json();
        match outcome {
            Ok(steps) => {
                assert_eq!((&report["scope"], &report["steps"]), (&json!("bound"), &json!(steps)), "{right} {report}")
            }
            Err(steps) => {
                assert_eq!(report["counterexample"]["steps"], steps, "{right} {report}");
                replay(left, right, &run);
            }
        }
    }
    assert_eq!(equiv(lit, &lit.replace("(t", "(k"), "--json").json()["scope"], "all");
    let undecided = [
        (format!("{lit} #program extra. a."), "differ in the part `extra`"),
        (format!("{lit} ok :- lit(t), not no(t). {{no(t)}}."), "an earlier step"),
    ];
    for (right, words) in undecided {
        let run = equiv(lit, &right, "--ordinary --output lit/1");
        assert!(run.status == 3 && run.stderr.contains(words), "{right}\n{}", run.stderr);
    }
}

#[test]
fn faults_in_the_example_problems_are_found() {
    for (seed, name) in (0..).zip(["knapsack", "salesperson", "hanoi", "subset-sum", "bins"]) {
        let read =
            |suffix| std::fs::read_to_string(root().join(format!("examples/problems/{name}{suffix}.lp"))).unwrap();
        let (encoding, mut found) = (read(""), 0);
        for mutant in mutator::mutants(&encoding, 5, seed) {
            let run = on(&encoding, &mutant, &[&read("-instances")], "--strict");
            if run.status == 1 {
                replay(&encoding, &mutant, &run);
                found += 1;
            }
        }
        assert!(found > 0, "{name}");
    }
}

//! Objectives in `equiv`, `solve` and `qbf`, against clingo.

use fastrand::Rng;
use itertools::Itertools;

use crate::support::random::{pick, seeds};
use crate::support::tools::{Folder, clingo, clingo_each, depqbf, equiv, hither, models, replay};
use crate::support::{AnswerSets, sets, sorted};

fn program(random: &mut Rng) -> String {
    let costs = (0..random.u8(1..4)).map(|_| {
        let body = pick(random, &["a", "b", "not a", "a, not b", "i", "i, b", "h", "j, not h"]);
        let weight = pick(random, &["1", "1", "2", "-1", "x"]);
        format!(":~ {body}. [{weight}@{}{}]", random.u8(..2), pick(random, &["", ",t"]))
    });
    let costs = costs.collect_vec().join(" ");
    let rules =
        ["{a;b}.", "{a;b}.", "{a;b}. :- a, b, not i.", "{a;b;h}.", "a ; b ; h. b :- j, h.", "{a;b}. h :- a, j."];
    format!("{} {costs}", pick(random, &rules))
}

/// Two programs, which half the time differ only in one character.
fn pair(random: &mut Rng) -> [String; 2] {
    let left = program(random);
    let (old, new) = pick(random, &[("[1", "[2"), ("@0", "@1"), (",t", ""), ("[2", "[3")]);
    let right = if random.bool() { left.replacen(old, new, 1) } else { program(random) };
    [left, right].map(|side| side + " #show a/0. #show b/0.")
}

fn distinct(sets: &AnswerSets) -> AnswerSets {
    sets.iter().dedup().cloned().collect()
}

#[test]
fn objectives_count() {
    let knapsack = "{ t(X) } :- w(X). #minimize { X : t(X) }.";
    let rows = [
        ("{tea}. :~ tea. [1]", "{tea}. :~ not tea. [1]", "", 1),
        ("{tea}. :~ tea. [1]", "{tea}. :~ not tea. [1]", "--costs ignore", 0),
        ("{tea}. :~ tea. [1]", "{tea}. #maximize { -1 : tea }.", "", 0),
        ("{tea}. :~ tea. [1]", "{tea}. :~ tea. [2]", "", 0),
        ("{tea}. :~ tea. [1]", "{tea}. :~ tea. [2]", "--costs equal", 1),
        ("{tea}. :~ tea. [1]", "{tea}. :~ tea. [2]", "--uniform --costs equal", 1),
        ("{tea}. :~ tea. [2]", "{tea}. :~ tea. [1,a] :~ tea. [1,b]", "--costs equal", 0),
        // The same optimum under all facts, but another ranking.
        ("{a;b}. :~ a. [1,a] :~ b. [2,b]", "{a;b}. :~ a. [2,a] :~ b. [1,b]", "--uniform", 0),
        ("{a;b}. :~ a. [1,a] :~ b. [2,b]", "{a;b}. :~ a. [2,a] :~ b. [1,b]", "", 1),
        ("1 {take(1..3)} 3. #minimize {1,X : take(X)}.", "1 {take(1..3)} 1.", "--ordinary", 0),
        ("1 {take(1..3)} 3. #minimize {1,X : take(X)}.", "1 {take(1..3)} 1.", "", 1),
        ("1 {take(1..3)} 3. #minimize {1 : take(X)}.", "1 {take(1..3)} 1.", "--ordinary", 1),
        ("1 {t(X) : w(X)}. #minimize {1,X : t(X)}.", "1 {t(X) : w(X)} 1.", "--uniform --input w/1 --max-size 12", 0),
        ("a. :~ a. [1]", "a ; b. :~ a. [1]", "--ordinary --inclusion", 1),
        (knapsack, &knapsack.replace("mini", "maxi"), "--uniform --input w/1", 1),
        (knapsack, &knapsack.replace("{ X :", "{ 3*X :"), "--uniform --input w/1 --max-size 20", 0),
    ];
    for (left, right, flags, status) in rows {
        let run = equiv(left, right, &format!("{flags} --json"));
        assert_eq!(run.status, status, "{left} {right} {flags}\n{}", run.stderr);
        if status == 1 && !flags.contains("equal") {
            replay(left, right, &run);
        }
    }
}

#[test]
fn comparisons_under_facts_are_clingos() {
    let mut verdicts = [0; 2];
    for (mut random, costs) in seeds(70).zip(["optimal", "optimal", "equal"].into_iter().cycle()) {
        let (sides, inclusion) = (pair(&mut random), random.u8(..4) == 0);
        let mode = if costs == "equal" { "% costs" } else { "" };
        let programs =
            ["", "i.", "j.", "i. j."].map(|facts| sides.each_ref().map(|side| format!("{side} {facts} {mode}")));
        let agree = |both: &[AnswerSets]| match inclusion {
            true => both[0].iter().all(|set| both[1].contains(set)),
            false => distinct(&both[0]) == distinct(&both[1]),
        };
        let holds = clingo_each(&programs.concat()).chunks(2).all(agree);
        let folder = Folder::with(&[("l.lp", &sides[0]), ("r.lp", &sides[1])]);
        let question = format!(
            "equiv l.lp r.lp --uniform --input i,j --costs {costs}{}",
            if inclusion { " --inclusion" } else { "" }
        );
        assert_eq!(folder.hither(&question).status, i32::from(!holds), "{sides:#?} {question}");
        assert_eq!(depqbf(&folder.hither(&format!("qbf {question}")).ok()), holds, "{sides:#?} {question}");
        verdicts[usize::from(holds)] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 10), "{verdicts:?}");
}

#[test]
fn a_strong_yes_survives_contexts_and_a_no_replays() {
    let rules = [
        "{i}.",
        "{j}.",
        "{h}.",
        "i.",
        ":- not a.",
        ":- a, b.",
        ":- not a, not b.",
        "a :- b.",
        "j :- a.",
        ":- i, not j.",
        ":- h.",
    ];
    let mut verdicts = [0; 2];
    for mut random in seeds(50) {
        let sides = pair(&mut random);
        let run = equiv(&sides[0], &sides[1], "--json");
        if run.status == 1 {
            replay(&sides[0], &sides[1], &run);
        } else {
            assert_eq!(run.status, 0, "{sides:#?}\n{}", run.stderr);
            let contexts = (0..40).map(|_| rules.iter().filter(|_| random.u8(..3) == 0).join(" "));
            let programs = contexts.flat_map(|context| sides.each_ref().map(|side| format!("{side} {context}")));
            let results = clingo_each(&programs.collect_vec());
            assert!(results.chunks(2).all(|both| distinct(&both[0]) == distinct(&both[1])), "{sides:#?}");
        }
        verdicts[run.status as usize] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 5), "{verdicts:?}");
}

#[test]
fn solving_and_queries_range_over_the_optimal_answer_sets() {
    let programs = seeds(20).map(|mut random| program(&mut random) + " {i;j}.").collect_vec();
    for (program, optimal) in programs.iter().zip(clingo_each(&programs)) {
        let with_a = sorted(optimal.iter().filter(|set| set.contains("a")).cloned());
        for solver in ["auto", "clingo"] {
            let solve = |flags: &str| {
                models(&hither(&format!("solve -n 0 --json --solver {solver} {flags}"), program).json()["models"])
            };
            assert_eq!((solve(""), solve("--brave a")), (optimal.clone(), with_a.clone()), "{program} {solver}");
        }
        assert_eq!(depqbf(&hither("qbf skeptical --query a", program).ok()), with_a == optimal, "{program}");
    }
    let open = "1 { p(1..3) } 1. #minimize { X : p(X) }.";
    for (query, holds) in [("?[X]:(p(X)&X>1)", false), ("?[X]:(p(X)&X<2)", true)] {
        assert_eq!(depqbf(&hither(&format!("qbf brave --query {query}"), open).ok()), holds);
        assert_eq!(hither(&format!("solve --solver embedded --brave {query}"), open).status, i32::from(!holds));
    }
}

#[test]
fn aspif_keeps_its_objectives() {
    let aspif = "asp 1 0 0\n1 1 2 1 2 0 0\n2 0 2 1 1 -2 1\n4 1 a 1 1\n4 1 b 1 2\n0\n";
    assert_eq!(models(&hither("solve -n 0 --json", aspif).json()["models"]), sets("b"));
    assert_eq!(clingo(&hither("translate", aspif).ok()), sets("b"));
    assert_eq!(equiv(aspif, "b.", "--ordinary").status, 0);
    assert_eq!(equiv(aspif, "{a;b}.", "--ordinary").status, 1);
}

#[test]
fn solve_gives_the_costs() {
    let sources = [
        "1 {a; b}. :~ a. [2@1] :~ b. [3@1] :~ a. [-1@0]",
        "d(1). 1 {a; b}. :~ a, d(X). [2@X] :~ b. [3@1] :~ a. [-1@0]",
    ];
    for (source, solver) in [(sources[0], "embedded"), (sources[0], "clingo"), (sources[1], "auto")] {
        let solve = |flags: &str| crate::support::tools::hither(&format!("solve --solver {solver} {flags}"), source);
        assert!(solve("").ok().contains("Optimization: 2 -1\n"));
        assert_eq!(
            solve("--json").json()["costs"],
            serde_json::json!([{"priority": 1, "sum": 2}, {"priority": 0, "sum": -1}])
        );
    }
}

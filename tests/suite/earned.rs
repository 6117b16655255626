//! A "yes" must have compared something, and the right thing.

use fastrand::Rng;
use itertools::Itertools;

use crate::support::random::{pick, seeds};
use crate::support::tools::{Run, clingo_each, equiv, strings};

/// Checks with clingo that just the side that is named has the answer set.
fn replay(left: &str, right: &str, run: &Run) {
    let found = &run.json()["counterexample"];
    let sets = clingo_each(&[left, right].map(|side| format!("{side}\n{}", found["context"].as_str().unwrap())));
    let has = sets.iter().map(|own| own.contains(&strings(&found["answer_set"]))).collect_vec();
    assert_eq!(has, [found["only_in"] == "left", found["only_in"] == "right"], "{left}\n{right}\n{found}");
}

#[test]
fn inputs_take_the_values_that_the_programs_tell_apart() {
    let rows = [
        ("full :- #sum { W : box(W) } >= 100.", (">=", ">"), "box/1"),
        ("due :- day(D), D-30 >= 0.", (">=", ">"), "day/1"),
        ("due :- day(D), 2*D+10 >= 50.", (">=", ">"), "day/1"),
        ("debt :- balance(B), B < 0.", ("debt", "#true"), "balance/1"),
        ("hot(S) :- temp(S,T), T > 100.", ("hot(S)", "#true"), "temp/2"),
        ("#const most = 50. own(T) :- temp(_,T). hot :- own(T), T > 2*most.", ("hot", "#true"), "temp/2"),
        ("kept(X) :- entry(X).", (").", "), X+0 = X."), "entry/1"),
        ("ok(X) :- link(E), E = (X,Y).", ("ok(X)", "ok(Y)"), "link/1"),
        ("step(E) :- link(E). ok(X) :- step(to(X,Y)).", ("ok(X)", "ok(Y)"), "link/1"),
    ];
    for (left, (old, new), input) in rows {
        let right = left.replace(old, new);
        let run = equiv(left, &right, &format!("--uniform --input {input} --json"));
        assert_eq!(run.status, 1, "{left}\n{}", run.stderr);
        replay(left, &right, &run);
    }
    assert_eq!(equiv("hot(S) :- temp(S,T), T > 100.", "", "").status, 1);
}

#[test]
fn the_same_statements_agree_on_all_domains() {
    let left = "kind(a;b;c;d;e;f;g;h). ok(A) :- row(A,B,C,D,E,F,G,H), not no(B). h <- ![X]:(kind(X) -> ok(X)). :~ ok(X). [1,X]";
    let right = ":~ ok(Y). [1,Y] h <- ![Z]:(kind(Z) -> ok(Z)). ok(B) :- not no(A), row(B,A,C,D,E,F,G,H). % so\n kind(a;b;c;d;e;f;g;h).";
    assert_eq!(equiv(left, right, "--json").json(), serde_json::json!({"verdict": "holds", "scope": "all"}));
    let near = [
        ("p(X) :- e(X,Y), not e(Y,X).", "p(Y) :- e(X,Y), not e(Y,X)."),
        ("a :- ?[X]:(d(X) & ?[Y]:(d(Y) & e(X,Y) & p(X))) .", "a :- ?[X]:(d(X) & ?[Y]:(d(Y) & e(X,Y) & p(Y))) ."),
        ("a :- d(X), 1 { p(X) }.", "a :- d(X), 1 { p(Y) }."),
        ("#const n = 1. p(X) :- d(X), X < n.", "#const n = 2. p(X) :- d(X), X < n."),
    ];
    for (left, right) in near {
        let [left, right] = [left, right].map(|side| side.replace(":- ?", "<- ?"));
        assert_eq!(equiv(&left, &right, "").status, 1, "{left}");
    }
}

#[test]
fn objectives_count() {
    let rows = [
        ("{tea}. :~ tea. [1]", "{tea}. :~ not tea. [1]", "", 1),
        ("{tea}. :~ tea. [1]", "{tea}. :~ not tea. [1]", "--costs ignore", 0),
        ("{tea}. :~ tea. [1]", "{tea}. #maximize { -1 : tea }.", "", 0),
        ("{tea}. :~ tea. [1]", "{tea}. :~ tea. [2]", "--uniform", 0),
        ("{tea}. :~ tea. [1]", "{tea}. :~ tea. [2]", "--uniform --costs equal", 1),
        ("1 {take(1..3)} 3. #minimize {1,X : take(X)}.", "1 {take(1..3)} 1.", "--ordinary", 0),
        ("1 {take(1..3)} 3. #minimize {1 : take(X)}.", "1 {take(1..3)} 1.", "--ordinary", 1),
        ("a. :~ a. [1]", "a ; b. :~ a. [1]", "--ordinary --inclusion", 1),
        (
            "{ t(X) } :- w(X). #minimize { X : t(X) }.",
            "{ t(X) } :- w(X). #maximize { X : t(X) }.",
            "--uniform --input w/1",
            1,
        ),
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
fn optimal_answer_sets_are_clingos() {
    let side = |random: &mut Rng| {
        let costs = (0..random.u8(1..4)).map(|_| {
            let body = pick(random, &["a", "b", "not a", "a, not b", "i", "i, b"]);
            format!(
                ":~ {body}. [{}@{}{}]",
                pick(random, &["1", "1", "2", "-1", "x"]),
                random.u8(..2),
                pick(random, &["", ",t"])
            )
        });
        let costs = costs.collect_vec().join(" ");
        format!("{} {costs}", pick(random, &["{a;b}.", "{a;b}.", "{a;b}. :- a, b, not i."]))
    };
    let pairs = seeds(60).map(|mut random| [side(&mut random), side(&mut random)]).collect_vec();
    let programs = pairs
        .iter()
        .flat_map(|pair| ["", "i."].map(|facts| pair.each_ref().map(|side| format!("{side} {facts}"))))
        .flatten();
    for ([left, right], sets) in pairs.iter().zip(clingo_each(&programs.collect_vec()).chunks(4)) {
        let run = equiv(left, right, "--uniform --input i --output a,b,i");
        assert_eq!(run.status, i32::from(sets[0] != sets[1] || sets[2] != sets[3]), "{left}\n{right}\n{}", run.stderr);
    }
}

#[test]
fn a_search_that_compared_nothing_is_no_yes() {
    let crew = |size| format!("{{ crew(P) : staff(P) }} = {size}.");
    assert_eq!(equiv(&crew(7), ":- #true.", "--uniform --input staff/1").status, 1);
    let run = equiv(&crew(80), ":- #true.", "--uniform --input staff/1");
    assert!(run.status == 3 && run.stderr.contains("neither side has an answer set"), "{}", run.stderr);
    let parts = ["lit(0). #program step(t). lit(t) :- lit(t-1).", "lit(0). #program step(t). :- lit(t-1)."];
    let run = equiv(parts[0], parts[1], "--ordinary");
    assert!(run.status == 3 && run.stderr.contains("differ in the part `step(t)`"), "{}", run.stderr);
}

#[test]
fn a_doubtful_question_gets_a_warning() {
    let pick = "{pick(X)} :- node(X).";
    let rows = [
        (
            &*format!("{pick} :- pick(X), pick(Y), edge(X,Y)."),
            pick,
            "--uniform --input edge/2",
            "`node/1` is neither an input nor derived",
        ),
        (
            "slot(1..n). {use(S)} :- slot(S).",
            "slot(1..n). use(S) :- slot(S).",
            "--ordinary",
            "the constant `n` has no value",
        ),
        ("a.", "b.", "--ordinary --output c", "neither side has `c`"),
    ];
    for (left, right, flags, warning) in rows {
        let run = equiv(left, right, &format!("{flags} --json"));
        assert!(
            run.status == 0 && run.json()["warnings"][0].as_str().unwrap().contains(warning),
            "{left}\n{}",
            run.stdout
        );
        assert_eq!(equiv(left, right, &format!("{flags} --strict --json")).json()["verdict"], "unknown");
    }
    assert_eq!(equiv("p(X) :- d(X).", "p(X) :- d(X), d(Y).", "--uniform --input d/1 --strict").status, 0);
}

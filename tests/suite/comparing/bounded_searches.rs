//! A "yes" from a search must have compared something, and the right thing.

use itertools::Itertools;
use serde_json::json;

use crate::support::tools::{replay, search};

#[test]
fn inputs_take_the_values_that_the_programs_tell_apart() {
    let rows = [
        ("full :- #sum { W : box(W) } >= 100.", (">=", ">"), "box/1"),
        ("due :- day(D), D-30 >= 0.", (">=", ">"), "day/1"),
        ("due :- day(D), 2*D+10 >= 50.", (">=", ">"), "day/1"),
        ("debt :- balance(B), B < 0.", ("debt", "#true"), "balance/1"),
        ("hot(S) :- temp(S,T), T > 100.", ("hot(S)", "#true"), "temp/2"),
        ("#const most = 50. own(T) :- temp(_,T). hot :- own(T), T > 2*most.", ("hot", "#true"), "temp/2"),
        ("late(D+10) :- day(D). due :- late(L), 3*L >= 300.", (">=", ">"), "day/1"),
        ("{a;b}. :- cap(C), #sum { 10 : a; 20 : b } > C.", ("20", "21"), "cap/1"),
        ("{buy}. :~ buy. [100] :~ not buy, rent(R). [R,r]", ("100", "200"), "rent/1"),
        ("root :- n(X), X*X = 49.", ("root", "#true"), "n/1"),
        ("both :- a(X), b(X+50).", ("both", "#true"), "a/1,b/1"),
        ("hot :- reading(R), R = t(V), V >= 70.", (">=", ">"), "reading/1"),
        ("kept(X) :- entry(X).", (").", "), X+0 = X."), "entry/1"),
        ("ok(X) :- link(E), E = (X,Y).", ("ok(X)", "ok(Y)"), "link/1"),
        ("step(E) :- link(E). ok(X) :- step(to(X,Y)).", ("ok(X)", "ok(Y)"), "link/1"),
    ];
    for (left, (old, new), input) in rows {
        let right = left.replace(old, new);
        let run = search(left, &right, &format!("--uniform --input {input} --json"));
        assert_eq!(run.status, 1, "{left}\n{}", run.stderr);
        replay(left, &right, &run);
    }
    assert_eq!(search("hot(S) :- temp(S,T), T > 100.", "", "").status, 1);
}

#[test]
fn the_same_statements_agree_on_all_domains() {
    let left = "kind(a;b;c;d;e;f;g;h). ok(A) :- row(A,B,C,D,E,F,G,H), not no(B). h <- ![X]:(kind(X) -> ok(X)). :~ ok(X). [1,X]";
    let right = ":~ ok(Y). [1,Y] h <- ![Z]:(kind(Z) -> ok(Z)). ok(B) :- not no(A), row(B,A,C,D,E,F,G,H). % so\n kind(a;b;c;d;e;f;g;h).";
    assert_eq!(search(left, right, "--json").json()["method"], json!("identical"));
    let near = [
        ("p(X) :- e(X,Y), not e(Y,X).", "p(Y) :- e(X,Y), not e(Y,X)."),
        ("a :- ?[X]:(d(X) & ?[Y]:(d(Y) & e(X,Y) & p(X))) .", "a :- ?[X]:(d(X) & ?[Y]:(d(Y) & e(X,Y) & p(Y))) ."),
        ("a :- d(X), 1 { p(X) }.", "a :- d(X), 1 { p(Y) }."),
        ("#external e. [true] #external e. a :- e, d(_).", "#external e. #external e. [true] a :- e, d(_)."),
        ("#const n = 1. p(X) :- d(X), X < n.", "#const n = 2. p(X) :- d(X), X < n."),
    ];
    for (left, right) in near {
        let [left, right] = [left, right].map(|side| side.replace(":- ?", "<- ?"));
        assert_eq!(search(&left, &right, "--uniform").status, 1, "{left}");
    }
}

#[test]
fn a_small_change_to_a_large_program_is_settled_apart() {
    let rule = |n| format!("p{}(X,Y) :- p{n}(X,Z), e(Z,Y), not f{n}(X,c{n}).", n + 1);
    let shared = (0..1500).map(rule).join("\n");
    let shuffled = (0..1500).rev().map(rule).join("\n").replace('Z', "W");
    let rows = [
        ("", "", Some("all")),
        ("a :- b. a :- b, c.", "a :- b.", Some("all")),
        ("r(X) :- p9(X,Y), p9(X,Z).", "r(X) :- p9(X,_).", Some("bound")),
        ("r(X) :- p9(X,Y).", "r(Y) :- p9(X,Y).", None),
    ];
    for (left, right, scope) in rows {
        let (left, right) = (format!("{shared} {left}"), format!("{right} {shuffled}"));
        let run = search(&left, &right, "--json");
        assert_eq!(run.json()["scope"].as_str(), scope, "{}", run.stderr);
        if scope.is_none() {
            replay(&left, &right, &run);
        }
    }
}

#[test]
fn wide_predicates_stay_small() {
    let kinds = "kind(a;b;c;d;e;f;g;h).";
    let row = |rest: &str| format!("{kinds} ok(A) :- row(A,B,C,D,E,F,G,H,I,J), kind(A){rest}.");
    let run = search(&row(""), &row(", A != z"), "--uniform --input row/10 --json");
    assert_eq!((run.status, &run.json()["bound"]), (0, &json!(4)), "{}", run.stderr);
    let all = ", kind(B), kind(C), kind(D), kind(E), kind(F), kind(G), kind(H)";
    for (left, right) in [(row(""), row(", J != 70")), (row(all), row(&format!("{all}, A != c")))] {
        let run = search(&left, &right, "--uniform --input row/10 --json");
        assert_eq!(run.status, 1, "{right}\n{}", run.stderr);
        replay(&left, &right, &run);
    }
}

#[test]
fn a_yes_says_what_it_covered() {
    let shared = "hot(S) :- temp(S,T), T > 100.\nodd :- hot(S), not temp(S,_).\n:- hot(0), hot(1).\n";
    let run = search(
        &format!("{shared}a :- hot(_)."),
        &format!("{shared}a :- hot(S), hot(R)."),
        "--uniform --input temp/2 --json",
    );
    let coverage = &run.json()["coverage"];
    assert_eq!(coverage["idle"], json!([{"file": "left.lp", "line": 2}, {"file": "right.lp", "line": 2}]));
    assert_eq!(coverage["values"], json!(["-1", "0", "1", "2", "3", "99", "100", "101", "other"]));
    assert_eq!(coverage["inputs"], json!(["temp({0..3, 100}, {-1..3, 99..101, other})"]));
}

#[test]
fn advice_suits_the_limit() {
    let endless = "lit(0). lit(T+1) :- lit(T), not last(T).";
    let run = search(endless, &format!("{endless} lit(0) :- last(_)."), "--uniform --input last/1 --max-ground 1000");
    let help = run.stderr.split("help:").last().unwrap();
    assert!(run.status == 3 && help.contains("`--instances`") && !help.contains("raise"), "{}", run.stderr);
    let run = search("n(1..2000). p(X) :- n(X), not d(X).", "", "--uniform --input d/1 --max-size 0 --max-ground 1000");
    assert!(
        run.status == 3 && run.stderr.contains("--max-ground") && !run.stderr.contains("--max-size"),
        "{}",
        run.stderr
    );
}

#[test]
fn a_search_that_compared_nothing_is_no_yes() {
    let crew = |size| format!("{{ crew(P) : staff(P) }} = {size}.");
    assert_eq!(search(&crew(7), ":- #true.", "--uniform --input staff/1").status, 1);
    let run = search(&crew(80), ":- #true.", "--uniform --input staff/1");
    assert!(run.status == 3 && run.stderr.contains("neither side has an answer set"), "{}", run.stderr);
    let run = search("p(X) :- d(X), X*X*X = X*X+X+8000000.", "", "--uniform --input d/1 --max-size 2");
    assert!(
        run.status == 3 && run.stderr.contains("none of the rules in which the sides differ fires"),
        "{}",
        run.stderr
    );
    let chain = "long :- e(A,B), e(B,C), e(C,D), e(D,E), A < B, B < C, C < D, D < E, not e(A,E).";
    assert_eq!(search(chain, "", "--uniform --input e/2 --max-size 2").status, 1);
    let queens =
        "1 { q(R,1..N) } 1 :- size(N), R = 1..N. :- q(R,C), q(S,C), R < S. :- q(R,C), q(S,D), R < S, S-R = |C-D|.";
    assert_eq!(search(queens, &queens.replace("R = |", "R >= |"), "--uniform --input size/1").status, 1);
    let lit = "lit(0). lit(T+1) :- lit(T), not last(T).";
    let run = search(lit, &format!("{lit} :- lit(2)."), "--uniform --input last/1 --json");
    assert_eq!(run.json()["counterexample"]["context"], "last(2).\n");
    let at_most = |size| format!("1 {{ crew(P) : staff(P) }} {size}.");
    assert_eq!(search(&at_most(9), &at_most(8), "--uniform --input staff/1").status, 1);
    let run = search(&at_most(90), &at_most(80), "--uniform --input staff/1 --strict");
    assert!(run.status == 3 && run.stderr.contains("raise `--max-size` to 91"), "{}", run.stderr);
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
        ("{p(1..3)} k.", "{p(1..3)}.", "--ordinary", "the constant `k` has no value"),
        ("{a;b}. #show a/0.", "{a;b}. #show b/0.", "--ordinary", "only one side shows `a/0`"),
        ("a.", "b.", "--ordinary --output c", "neither side has `c`"),
    ];
    for (left, right, flags, warning) in rows {
        let run = search(left, right, &format!("{flags} --json"));
        assert!(
            run.status == 0 && run.json()["warnings"][0].as_str().unwrap().contains(warning),
            "{left}\n{}",
            run.stdout
        );
        assert_eq!(search(left, right, &format!("{flags} --strict --json")).json()["verdict"], "unknown");
    }
    assert_eq!(search("p(X) :- d(X).", "p(X) :- d(X), d(Y).", "--uniform --input d/1 --strict").status, 0);
}

#[test]
fn a_proof_hides_neither_an_overflow_nor_the_lack_of_answer_sets() {
    let rows = [
        ("p(X) :- a(X), X*1000000000 > 0.", "p(X) :- a(X), X+0 > 0.", "", 1),
        ("p(X) :- a(X), X*2000 > 0.", "p(X) :- a(X), X+0 > 0.", "--strict", 0),
        ("p(X) :- a(X). z :- not z.", "p(X+1) :- a(X). z :- not z.", "--strict", 3),
        ("p(X) :- a(X). z :- not z.", "spec: #false.", "--strict", 3),
        ("p(X) :- a(X).", "spec: forall X (p(X) <-> a(X)).", "--strict", 0),
    ];
    for (left, right, flags, status) in rows {
        let name = if right.starts_with("spec") { "r.spec" } else { "r.lp" };
        let folder = crate::support::tools::Folder::with(&[("l.lp", left), (name, right)]);
        let run = folder.hither(&format!("equiv l.lp {name} --uniform --input a/1 --output p/1 {flags}"));
        assert_eq!(run.status, status, "{left}\n{}{}", run.stdout, run.stderr);
    }
}

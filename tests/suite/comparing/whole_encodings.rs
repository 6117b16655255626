//! The question that suits whole encodings, its counterexamples, and what makes them quick to find.

use itertools::Itertools;
use serde_json::json;

use crate::support::random::{pick, seeds};
use crate::support::tools::{Run, clingo_each, equiv, search, strings};

fn context(run: &Run) -> Vec<String> {
    assert_eq!(run.status, 1, "{}{}", run.stdout, run.stderr);
    run.json()["counterexample"]["context"].as_str().unwrap().lines().map(str::to_owned).collect()
}

#[test]
fn the_inputs_and_the_outputs_are_found_and_named() {
    let rows = [
        (
            "ok(X) :- item(X), not bad(X). bad(X) :- flag(X). #show ok/1.",
            "ok(X) :- item(X), not flag(X). #show ok/1.",
            "",
            json!({"inputs": ["item/1", "flag/1"], "varied": [], "outputs": ["ok/1"], "left_out": ["bad/1"]}),
        ),
        (
            "t(1..last). h(T) :- t(T), -e(T). g(T) :- h(T).",
            "t(1..last). g(T) :- t(T), -e(T).",
            "",
            json!({"inputs": ["-e/1"], "varied": ["last"], "outputs": ["t/1", "g/1"], "left_out": ["h/1"]}),
        ),
        (
            "e(X,Y) :- e(Y,X). n(X) :- e(X,_).",
            "e(X,Y) :- e(Y,X). n(X) :- e(_,X).",
            "--output n/1",
            json!({"inputs": ["e/2"], "varied": [], "outputs": ["n/1"], "left_out": ["e/2"]}),
        ),
        (
            "#program step(t). a(t) :- d(t+1). #program check(t). b(t) :- query(t).",
            "#program step(k). a(k) :- d(1+k). #program check(t). b(t) :- query(t).",
            "",
            json!({"inputs": ["d/1"], "varied": [], "outputs": ["a/1", "b/1"], "left_out": []}),
        ),
        (
            "a :- d(1), X=1..n. b :- e.",
            "a :- d(1). b :- e, e.",
            "--input d/1 -c n=2",
            json!({"inputs": ["d/1"], "varied": [], "outputs": ["a/0", "b/0"], "left_out": []}),
        ),
    ];
    for (left, right, flags, interface) in rows {
        let run = equiv(left, right, &format!("--encodings --json {flags}"));
        assert_eq!((run.status, &run.json()["interface"]), (0, &interface), "{left}\n{}", run.stderr);
    }
    assert_eq!(equiv("a :- d.", "b :- d.", "--encodings --strict").status, 3);
    assert_eq!(equiv("a :- d.", "a :- d.", "--encodings --strong").status, 2);
    assert_eq!(context(&equiv("t(1..last).", "t(1..last-1).", "--encodings --json")), ["#const last=1."]);
}

#[test]
fn the_plain_command_names_the_one_for_encodings() {
    let sides =
        ["ok(X) :- item(X), not bad(X). bad(X) :- flag(X). #show ok/1.", "ok(X) :- item(X), not flag(X). #show ok/1."];
    assert!(equiv(sides[0], sides[1], "").stdout.contains("run `hither equiv left.lp right.lp --encodings`"));
    assert!(!equiv(sides[0], sides[1], "--strong").stdout.contains("--encodings"));
    assert!(!equiv("p(X) :- d(X).", "p(X) :- d(X), X > 1.", "").stdout.contains("--encodings"));
    let spinning = "z(Z) :- d(Z), X=1..2000000000, Y=1..2000000000, X*Y = Y*Y*X-7.";
    assert!(search(spinning, "z(Z) :- d(Z), e(Z).", "--timeout 0.5").stderr.contains("--encodings`"));
}

#[test]
fn counterexamples_look_like_instances() {
    let colouring = |test: &str| format!("{{c(X,1..3)}} = 1 :- node(X). :- edge(X,Y), c(X,C), c(Y,C){test}.");
    let facts = context(&equiv(&colouring(""), &colouring(", C < 3"), "--encodings --json"));
    assert!(facts.len() == 3 && facts.iter().filter(|fact| fact.starts_with("node")).count() == 2, "{facts:?}");
    let facts = context(&equiv(
        "{r(X)} :- node(X). a :- edge(X,Y), not r(Y).",
        "{r(X)} :- node(X). a :- edge(X,Y), r(Y).",
        "--encodings --json",
    ));
    assert!(facts.iter().any(|fact| fact.starts_with("node")), "{facts:?}");
    let (slots, least) = ("slot(1..N) :- size(N).", "slot(1..N) :- N = #min { M : size(M) }, size(_).");
    for flags in ["--encodings", "--uniform --input size/1"] {
        let odd = equiv(slots, least, flags).stdout;
        assert!(odd.contains("several values") && odd.contains("`--assume`") && odd.contains("`--instances`"), "{odd}");
        let plain = equiv(
            slots,
            &format!("{least} slot(9) :- size(3), d(1), d(2)."),
            &format!("{flags} --input size/1,d/1 --json"),
        );
        assert_eq!(context(&plain).iter().filter(|fact| fact.starts_with("size")).count(), 1);
    }
}

#[test]
fn a_constant_may_be_varied_and_is_named_if_it_keeps_the_difference_idle() {
    let rows = [
        ("#const n=2. wall(X) :- X=1..n, X\\3=0.", "3=0", "4=0"),
        ("#const n=2. row(1..n). wall(X) :- row(X), d(X), X > 2.", "X > 2", "X > 3"),
        ("#const n=2. #const m=n+1. a :- m > 4.", "> 4", "> 3"),
    ];
    for (left, old, new) in rows {
        let right = left.replace(old, new);
        let run = equiv(left, &right, "--encodings --strict");
        assert!(run.status == 3 && run.stderr.contains("`--vary "), "{left}\n{}{}", run.stdout, run.stderr);
        assert!(context(&equiv(left, &right, "--encodings --vary n --json"))[0].starts_with("#const n="));
    }
    assert_eq!(
        equiv("#const n=2. p(1..n).", "#const n=2. p(X) :- X=1..n.", "--strict --vary n --json").json()["constants"],
        json!({})
    );
    assert_eq!(equiv("#const n=3. p(X) :- X=1..n, X\\3=0.", "#const n=3. p(3).", "--strict").status, 0);
    assert_eq!(equiv("a.", "a.", "--vary n --strict").status, 3);
    assert_eq!(equiv("a.", "a.", "--vary f(1)").status, 2);
}

#[test]
fn blanks_and_repeated_literals_cancel() {
    let method = |left, right| search(left, right, "--json").json()["method"].clone();
    for (left, right) in [
        (":- 2 { pick(_) }.", ":- 2 { pick(Y) }."),
        ("a :- d(X), d(X).", "a :- d(_)."),
        ("a :- 1 { p(X) : d(X,_), d(X,_) }, 1 { q(_) }.", "a :- 1 { p(Y) : d(Y,Z) }, 1 { q(Y) }."),
    ] {
        assert_eq!(method(left, right), "identical", "{left}");
    }
    for (left, right) in [
        ("a :- d(_,_).", "a :- d(X,X)."),
        ("a :- d(_), e(_).", "a :- d(X), e(X)."),
        ("a :- e(X), not d(_).", "a :- e(X), not d(X)."),
        ("a :- e(X), 1 { p(_) }.", "a :- e(X), 1 { p(X) }."),
        ("a :- 2 #count { X : d(X,_) }.", "a :- 2 #count { X : d(_,X) }."),
    ] {
        assert_eq!(search(left, right, "").status, 1, "{left}");
    }
}

#[test]
fn a_few_facts_are_found_where_no_domain_can_be_searched() {
    let parcels = "{ load(P,M) } :- parcel(P,M). mass(S) :- S = #sum { M,P : load(P,M) }. \
        pay(S) :- S = #sum { P,M : load(P,M) }. :- mass(S), S > 50. #maximize { V,S : pay(V), mass(S) }.";
    assert_eq!(context(&search(parcels, &parcels.replace("S > 50", "S >= 50"), "--encodings --json")).len(), 1);
    let robots = "at(R,(X,Y),0) :- init(object(robot,R),value(at,(X,Y))). \
        go(R,(A,B),T) :- occurs(object(robot,R),action(move,(A,B)),T). \
        at(R,(X+A,Y+B),T) :- at(R,(X,Y),T-1), go(R,(A,B),T). \
        fault(R,T) :- at(R,(X,Y),T), init(object(grid,G),value(size,(W,H))), X > W, Y <= H. #show fault/2.";
    for (old, new) in [("X > W", "X >= W"), ("Y <= H", "Y <= H, T < 1"), ("X+A", "X-A")] {
        let run = search(robots, &robots.replace(old, new), "--encodings --json --timeout 60");
        assert!(context(&run).len() <= 3 && run.json()["audit"] == "passed");
    }
}

#[test]
fn independent_parts_are_compared_by_themselves() {
    let days = "day(1..30). slot(1..6). 3 { on(D,S) : slot(S) } 3 :- day(D). #show on/2.";
    let by_gap = format!("{days} :~ on(D,A), on(D,B), A+1 < B, not on(D,S) : S=A+1..B-1. [B-A-1,D,A]");
    let by_slot = format!("{days} :~ on(D,A), on(D,B), slot(S), A < S, S < B, not on(D,S). [1,D,S]");
    for costs in ["equal", "optimal"] {
        let flags = format!("--ordinary --costs {costs} --timeout 60");
        assert_eq!(search(&by_gap, &by_slot, &flags).status, 0);
        assert_eq!(search(&by_gap, &by_slot.replace("A < S,", "A < S, D != 17,"), &flags).status, 1);
    }
}

/// Parts may make up for each other's costs, and one may have no answer set.
#[test]
fn programs_of_several_parts_get_the_verdicts_of_clingo() {
    let pieces = [
        "{a}.",
        "{a}. :~ a. [1,k]",
        "{a}. :~ not a. [-1,k]",
        "{a}. :~ a. [2,k]",
        "a ; b.",
        "a. :~ a. [1,k]",
        "a. :~ a. [2,k]",
        "a :- not a.",
        "{a}. -a.",
        "-a.",
    ];
    let cases = seeds(40).map(|mut random| {
        let left = [(); 3].map(|()| pick(&mut random, &pieces));
        let right = left.map(|piece| if random.u8(..3) == 0 { pick(&mut random, &pieces) } else { piece });
        let text = |parts: [&str; 3]| {
            parts
                .iter()
                .zip(1..)
                .map(|(part, at)| {
                    part.replace('a', &format!("a{at}")).replace('b', &format!("b{at}")).replace('k', &format!("k{at}"))
                })
                .join("\n")
        };
        ([left, right].map(text), random.bool())
    });
    let cases = cases.collect_vec();
    let programs = cases.iter().flat_map(|(sides, is_equal)| {
        sides.iter().map(move |side| format!("{side}\n{}", if *is_equal { "% costs" } else { "" }))
    });
    for (([left, right], is_equal), sets) in cases.iter().zip(clingo_each(&programs.collect_vec()).chunks(2)) {
        let run = search(
            left,
            right,
            &format!("--ordinary --no-audit --json --costs {}", if *is_equal { "equal" } else { "optimal" }),
        );
        assert_eq!(run.status, i32::from(sets[0] != sets[1]), "{left}\n\n{right}\n{}", run.stderr);
        if run.status == 1 && !is_equal {
            let found = strings(&run.json()["counterexample"]["answer_set"]);
            assert_ne!(sets[0].contains(&found), sets[1].contains(&found));
        }
    }
}

#[test]
fn a_side_without_an_objective_includes_what_is_optimal_in_the_other() {
    assert_eq!(equiv("1{a;b}1. :~ a. [1]", "{a;b}.", "--inclusion").status, 0);
    assert_eq!(equiv("{a;b}.", "1{a;b}1. :~ a. [1]", "--inclusion").status, 1);
}

//! Theory atoms, and `#edge`.

use itertools::Itertools;

use crate::support::random::{pick, seeds};
use crate::support::tools::{Folder, clingo_each, equiv, run, search, system_clingo};

const ORDER: &str = "{ first(A,B) } :- job(A), job(B), A != B. &diff{ A - B } <= -1 :- first(A,B).";

#[test]
fn sides_that_agree_on_their_theory_atoms_agree() {
    let rows = [
        ("x(A) :- first(A,_).", "x(A) :- first(A,B), job(B)."),
        ("&diff{ (A,1) - 0 } <= 3 :- job(A).", "h((A,1)) :- job(A). &diff{H-0}<=3 :- h(H)."),
        ("#const n=3. &diff{ 0 - A } <= n :- job(A).", "&diff{ 0 - A } <= 3 :- job(A), job(_)."),
        (
            "late(A) :- job(A), not &diff{ A - 0 } <= 2.",
            "ok(A) :- job(A), &diff{ A - 0 } <= 2. late(A) :- job(A), not ok(A).",
        ),
        ("&sum{ A : first(A,B) } <= 3 :- job(B).", "f(A,B) :- first(A,B). &sum{ C : f(C,D) } <= 3 :- job(D)."),
    ];
    for (left, right) in rows {
        for ask in [equiv, search] {
            let run = ask(&format!("{ORDER} {left}"), &format!("{ORDER} {right}"), "--encodings --max-size 3");
            assert_eq!(run.status, 0, "{left}\n{}{}", run.stdout, run.stderr);
        }
    }
    assert_eq!(equiv("&a{ 1 } :- p. q :- &b{ 2 }.", "q :- &b{2}. &a{1} :- p, p.", "").status, 0);
}

#[test]
fn a_difference_that_the_theory_may_rule_out_is_undecided() {
    let rows = [
        ("&diff{ A - 0 } <= 2 :- job(A).", "&diff{ A - 0 } <= 3 :- job(A).", "only in their theory atoms"),
        ("&sum{ A : job(A) } <= 3.", "&sum{ A : job(A), A > 1 } <= 3.", "only in their theory atoms"),
        ("&sum{ x : job(A) } <= 3.", "&sum{ x : job(_) } <= 3.", "only in their theory atoms"),
        (":- first(A,B), first(B,A).", "", "clingo-dl finds no such difference"),
        ("&own{ 1 }. a.", "&own{ 1 }. {a}.", "the theory may rule that out"),
        ("&own{ 1 } :- a. a :- &own{ 1 }.", "", "both in heads and in bodies"),
        ("p(1..2). &sum{ x : p(1;2) } = 2.", "p(1..2). &sum{ x : p(1) } = 2.", "member of a pool"),
        ("&sum{ x : job(X), X = (1;1) } = 1.", "&sum{ x : job(X), X = 1 } = 1.", "member of a pool"),
    ];
    for (left, right, words) in rows {
        let run = equiv(&format!("{ORDER} {left}"), &format!("{ORDER} {right}"), "--encodings");
        assert!(run.status == 3 && run.stderr.contains(words), "{left}\n{}{}", run.stdout, run.stderr);
    }
    // Without the theory both have just {a, c} as their optimum.
    let costly = "{a;b}. c. &diff{ x - x } <= -1 :- a. :~ not a. [2]";
    assert_ne!(equiv(&format!("{costly} :~ b. [1]"), &format!("{costly} :~ a, b. [1]"), "--ordinary").status, 0);
}

#[test]
fn each_step_has_its_own_theory_atoms() {
    let base = "#show. i(1..2). &dom{1..1} = x(I) :- i(I). #program step(t).";
    let tested = "a(t) :- &sum{ x(I) : i(I), I = t } <= 1.";
    let stated = |relation: &str| format!("{base} &sum{{ x(I) : i(I), I {relation} t }} <= 1.");
    assert_ne!(equiv(&stated("="), &stated("<="), "--ordinary").status, 0);
    let run = equiv(&format!("{base} {tested}"), &format!("{base} {tested} :- a(1), t = 2, not a(2)."), "--ordinary");
    assert!(run.status != 0 && !run.stderr.contains("fires within"), "{}{}", run.stdout, run.stderr);
}

#[test]
fn the_theorys_solver_confirms_a_difference() {
    for (shared, solver) in [
        (ORDER, "clingo-dl"),
        (
            "{ first(A,B) } :- job(A), job(B), A != B. &dom{ 1..3 } = s(A) :- job(A). &sum{ s(A); -s(B) } < 0 :- first(A,B).",
            "clingcon",
        ),
    ] {
        let sides =
            ["x(A) :- first(A,_).", "x(A) :- first(_,A), not first(A,_)."].map(|rule| format!("{shared} {rule}"));
        for flags in ["", "--no-audit"] {
            let run = equiv(&sides[0], &sides[1], &format!("--encodings {flags}"));
            assert!(
                run.stdout.contains(&format!("{} 0 left.lp", solver.replace('-', "")))
                    && !run.stdout.contains("hither_"),
                "{}{}",
                run.stdout,
                run.stderr
            );
        }
        let folder = Folder::with(&[("l.lp", &sides[0]), ("r.lp", &sides[1])]);
        let mut alone = folder.command("equiv l.lp r.lp --encodings");
        let run = run(alone.env("HITHER_CLINGO", system_clingo()).env("PATH", ""), "");
        assert!(
            run.status == 3 && run.stderr.contains(&format!("pip install {solver}")) && run.stderr.contains("job("),
            "{}",
            run.stderr
        );
    }
}

#[test]
fn edges_mean_what_they_do_to_clingo() {
    let pieces = [
        "#edge (X,Y) : go(X,Y).",
        "#edge (Y,X) : go(X,Y).",
        "#edge (X,Y) : go(X,Y), X != Y.",
        "#edge (1,2). #edge (X,Y) : go(X,Y).",
        "#edge (1,2; 2,3) : go(1,1). #edge (3,1) : not go(2,2).",
        "#edge (X+1,Y+1) : go(X,Y).",
        "r(X,Y) :- go(X,Y). r(X,Z) :- r(X,Y), go(Y,Z). :- r(X,X).",
        ":- go(X,Y), go(Y,X).",
        ":- go(1,1), not go(2,2).",
    ];
    let sides = seeds(16).flat_map(|mut random| {
        [(); 2].map(|()| format!("{{go(1..3,1..3)}}. #show go/2. {}", pick(&mut random, &pieces)))
    });
    let sides = sides.collect_vec();
    for (pair, sets) in sides.chunks(2).zip(clingo_each(&sides).chunks(2)) {
        let run = equiv(&pair[0], &pair[1], "--ordinary");
        assert_eq!(run.status, i32::from(sets[0] != sets[1]), "{pair:?}\n{}", run.stderr);
    }
    let steps = |rule: &str| format!("#include <incmode>. #edge (2,0). #program step(t). {{go(t)}}. {rule}");
    assert_eq!(equiv(&steps("#edge (t-1,t) : go(t)."), &steps(":- t = 2, go(1), go(2)."), "--ordinary").status, 0);
    assert_eq!(equiv(&steps("#edge (t-1,t) : go(t)."), &steps(":- t = 3, go(1), go(2)."), "--ordinary").status, 1);
    assert_eq!(equiv("#edge (a,b).", "", "--json").json()["assumes"][0], "no context has #edge");
}

//! F2LP's dialect, with the meaning that F2LP 1.3 and gringo 3 give it.

use itertools::Itertools;

use crate::support::sets;
use crate::support::tools::{Folder, HITHER, clingo_each, command, hither, models, run};

/// Each source, under `hither f2lp` with these flags, has these answer sets in clingo.
fn check(flags: &str, rows: &[(&str, &str)]) {
    let programs = rows.iter().map(|(source, _)| hither(&format!("f2lp --verify {flags}"), source).ok()).collect_vec();
    for ((found, (source, expected)), program) in clingo_each(&programs).into_iter().zip(rows).zip(&programs) {
        assert_eq!(found.into_iter().dedup().collect_vec(), sets(expected), "{source}\n{program}");
    }
}

#[test]
fn precedence() {
    let rows = [
        ("q. h <- q | r & s.", "q"),
        ("s. h <- q & r | s.", "h s"),
        ("a -> b -> c.", "c"),
        ("a. a <-> b -> c.", "a"),
        ("a <-> b & c. a.", "a b c"),
        ("a -> b <- c.", "b"),
    ];
    check("", &rows);
    let warned = hither("f2lp", "q.\nh <- q | r & s.").stderr;
    assert!(
        ["<stdin>:2:1", "`(q | r) & s -> h`", "`q | (r & s) -> h`"].iter().all(|part| warned.contains(part)),
        "{warned}"
    );
    assert_eq!(hither("f2lp", "h <- (q | r) & s.").stderr, "");
}

#[test]
fn minus() {
    check(
        "",
        &[
            ("-p -> q.", "q"),
            ("--p -> p.", "{} | p"),
            ("~p. ~p -> q.", "-p q"),
            ("q <- -p.", "{}"),
            ("q <- -(p & r).", "q"),
            ("-p. q <- -p.", "-p q"),
        ],
    );
    check("-c", &[("-p -> q.", "{}"), ("-(p | r) -> q.", "q")]);
    check("-d", &[("q <- -p.", "q")]);
}

#[test]
fn domains() {
    let rows = [
        ("d(1..2). e(a). #domain d(X;Y), e(Z). p(X,Z) <- X < Y. #hide. #show p/2.", "p(1,a)"),
        ("d(1..2). #domain d(X). p(1). h :- 1 { p(X) }. g :- not 1 { p(X) }. #hide d/1.", "g h p(1)"),
        ("d(1..2). e(2..3). #domain d(X). #domain e(X). p(X). #hide. #show p/1.", "p(2)"),
        ("d(1..2). #domain d(X). p(1). h <- ?[X]:not p(X). g <- ![X]:p(X). #hide d/1.", "h p(1)"),
        ("e(1,a;;2,b). #domain e(X,Y). r(1). q <- not ?[X]:r(X). s <- ![X]:r(X). #hide e/2.", "r(1)"),
        ("e(1,a;;2,b). #domain e(X,Y). ?[X]:r(X). #hide e/2.", "r(1) | r(2)"),
        ("d(1). p(X) <- not q(X). #domain d(X).", "d(1) p(1)"),
        ("d(1). q(2). p(X) <- q(X). #domain d(X).", "d(1) p(2) q(2)"),
    ];
    check("", &rows);
    let folder = Folder::with(&[("one.e", "d(1). #domain d(X)."), ("two.e", "p(X).")]);
    assert_eq!(models(&folder.hither("solve one.e two.e --json").json()["models"]), sets("d(1) p(1)"));
}

#[test]
fn hiding_and_showing() {
    let rows = [
        ("p(1). q. #hide.", "{}"),
        ("p(1). q. #hide p(X).", "q"),
        ("p(1). -p(2). #hide -p(_).", "p(1)"),
        ("p(1). p. #hide p/1.", "p"),
        ("p(1,a). p(2,b). #hide. #show p(X,a).", "p(1,a)"),
        ("p(1,a). p(2,b). #hide p(X,a).", "p(2,b)"),
        ("p(1). q. #show p/1.", "p(1) q"),
    ];
    check("", &rows);
}

#[test]
fn constants_spaces_and_blocks() {
    let rows = [
        ("{h(f,true)}. false <- h(f,true). a <- true.", "a"),
        ("event (a;b).", "event(a) event(b)"),
        ("#begin_asp\na | b.\nc :- a, not d.\n#end_asp.\ne <- c | d.", "a c e | b"),
        ("d(1..2). p(1). h <- #spatom{1 #count{X : p(X)} 1} & d(2). #hide d/1.", "h p(1)"),
    ];
    check("", &rows);
    assert_eq!(
        hither("f2lp", "#begin_lua\nfunction f() return 1 end\n#end_lua.").ok(),
        "#script (lua)\nfunction f() return 1 end\n#end.\n"
    );
}

#[test]
fn incremental_parts() {
    let source = "#base. at(0,0). #cumulative t. at(X+1,t) <- at(X,t-1) & not ?[Y]:(at(Y,t-1) & wall(Y)). #volatile t. <- not at(3,t).";
    let program = hither("f2lp", source).ok();
    assert!(
        program.contains("#program step(t).")
            && program.contains("#program check(t).")
            && program.contains("(t) :- at(Y,t-1)"),
        "{program}"
    );
    assert_eq!(models(&hither("solve --json", source).json()["models"]), sets("at(0,0) at(1,1) at(2,2) at(3,3)"));
    assert_eq!([hither("solve --brave at(1,1)", source).status, hither("solve -c imax=2", source).status], [2, 3]);
}

#[test]
fn quantifiers_are_exact() {
    check(
        "",
        &[
            ("d(1..2). #domain d(X). ?[X]:p(X). #hide d/1.", "p(1) | p(2)"),
            ("d(1). #domain d(X). q <- ![X]:p(X). p(1) <- q.", "d(1)"),
        ],
    );
}

#[test]
fn the_syntax_of_gringo_3() {
    let rows = [
        ("p(a;b,c).", "p(a,c) p(b,c)"),
        ("p(a,b;;c,d).", "p(a,b) p(c,d)"),
        ("q(1). h :- q(1;2). g :- q(1;1).", "g q(1)"),
        ("1 {a,b} 1.", "a | b"),
        ("a. b. h :- 3 [a=1,b=2]. g :- 2 #sum[a=1,b=1]. no :- 4 [a=1,b=2].", "a b g h"),
        ("a. b. m(X,Y) :- X = #min[a=1,b=2], Y = #max[a=1,b=2].", "a b m(1,2)"),
        ("p(1..2). n(N) :- N = #count{p(X)}. #hide p/1.", "n(2)"),
        ("d(1..2). e(2..3). {p(X):d(X):e(X)}. #hide. #show p/1.", "{} | p(2)"),
        ("d(1). p(1). h :- p(X):d(X), b. g :- p(X):d(X), not b.", "d(1) g p(1)"),
        ("p(1). h :- p(X), X == 1. q(Y) :- p(X), Y := X+1.", "h p(1) q(2)"),
        ("p(#abs(-2), 7 #mod 4, #supremum, #infimum).", "p(2,3,#sup,#inf)"),
        ("d(-2). p(abs(X), 7 mod 4) :- d(X), eq(X,X), neq(X,0).", "d(-2) p(2,3)"),
    ];
    check("", &rows);
}

#[test]
fn the_executable_answers_to_the_name_f2lp() {
    let folder = Folder::with(&[]);
    std::os::unix::fs::symlink(HITHER, folder.path("f2lp")).unwrap();
    assert_eq!(run(command(folder.path("f2lp")).args(["-d", "-i"]), "q <- -p.").ok(), "q :- not p.\n");
}

//! F2LP's dialect, with the meaning that F2LP 1.3 and gringo 3 give it.

use itertools::Itertools;

use crate::support::sets;
use crate::support::tools::{Clingo, Folder, HITHER, clingo_each, command, hither, models, run};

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
fn the_meaning_of_gringo_3() {
    let rows = [
        ("e(a,5). e(b,5). s(N) :- N = #sum [e(_,W)=W]. #hide e/2.", "s(10)"),
        ("d(1..2). #domain d(X). q(Y) <- assign(Y,X*2). #hide d/1.", "q(2) q(4)"),
        ("d(1). ?[X]:(d(X) & assign(X,a)). q(Y) <- assign(Y,a). #hide d/1.", "assign(1,a) q(1)"),
        ("p(1). q <- p(X) & #spatom{X+1} == 2.", "p(1) q"),
        ("p(3). q(#spatom{X&1},f(#spatom{X,1})) <- p(X) & 8 == 2*#spatom{X+1}.", "p(3) q(1,f(3,1))"),
        ("d(1). #domain d(X). p(1). p(2). #hide. #show p(X).", "p(1)"),
        ("d(1). #domain d(X). p(1). p(2). #hide p(X).", "d(1) p(2)"),
        ("d(1). p(1). p(2). #hide. #show p(X). #domain d(X).", "p(1) p(2)"),
        ("#spatom{p(1)} | #spatom{-q}. r. #spatom{-q} -> s. #hide r/0.", "p(1) | -q s"),
        ("p. #hide. #show.", "p"),
        ("e(1,a). e(1,b). e(2,a). 1 {p(1),p(2)} 1. #minimize {p(X):e(X,Y)}. #hide e/2.", "p(1) | p(2)"),
        ("e(1,a). e(1,b). e(2,a). 1 {p(1),p(2)} 1. #minimize [p(X):e(X,Y)]. #hide e/2.", "p(2)"),
        ("{a}. #maximize {a, not a, not a}.", "{} | a"),
        ("#external a. b :- a.", "{} | a b"),
        ("d(1). #external p/1. b :- d(X), p(X).", "d(1) | d(1) p(1) b"),
        ("#const n=2. #const n=3. p(n).", "p(2)"),
        ("{a,b}. ok :- #even {a,b}.", "ok | a | b | a b ok"),
        ("d(1..2). {p(X):d(X)}. ok <- not #odd [p(X):d(X)=X]. #hide d/1.", "ok | p(1) | p(2) ok | p(1) p(2)"),
        ("#odd {a,b}.", "a | b"),
        ("{a,b}. ok :- 2 #avg [a=1,b=4] 3.", "ok | a | b | a b ok"),
        ("2 #avg [a=1,b=4].", "{} | b | a b"),
        ("{a,b}. #compute 0 {a, not b}.", "a"),
    ];
    check("", &rows);
}

#[test]
fn what_still_differs_gets_a_warning() {
    let rows = [
        ("c. a :- 1 [not a=-1, c=1].", "negative weight"),
        ("w(b,-1). a :- 0 [p(X)=W : w(X,W)]. p(b) :- a.", "negative weight"),
        ("a <- #spatom{1 {b,c}}.", "passed on untouched"),
        ("#begin_lua function f() return Val.new(Val.ID, 'a') end #end_lua.", "no `Val`"),
        ("a <- f(2) < a(1,1).", "orders these functions by name"),
        ("{b}. a :- 0 [b=-1].", ""),
    ];
    for (source, warning) in rows {
        let warned = hither("f2lp", source).stderr;
        assert!(warned.contains(warning) && warned.is_empty() == warning.is_empty(), "{source}\n{warned}");
    }
}

#[test]
fn lua_gets_plain_arguments() {
    let source = "#begin_lua
function same(x) if x == \"k\" then return 1 else return 0 end end
function half(x) return x / 2 end
function whole(x) return half(x) * 2 end
#end_lua.
p(\"k\"). q(@same(X)) :- p(X). r(@half(5), @whole(5)). s <- p(X) & #spatom{@same(X) == 1}. #hide p/1.";
    let folder = Folder::with(&[("a.e", source)]);
    let solved = folder.hither_with(Clingo::System, "solve a.e --allow-scripts --json");
    assert_eq!(models(&solved.json()["models"]), sets("q(1) r(2,5) s"), "{}", solved.stderr);
}

#[test]
fn other_targets_show_whole_predicates() {
    let run = hither("translate --to dlv", "d(1). #domain d(X). p(X). #hide. #show p(X).");
    assert!(run.stdout.ends_with("-filter=p\n") && run.stderr.contains("all atoms of `p/1`"), "{}", run.stderr);
}

#[test]
fn the_executable_answers_to_the_name_f2lp() {
    let folder = Folder::with(&[]);
    std::os::unix::fs::symlink(HITHER, folder.path("f2lp")).unwrap();
    assert_eq!(run(command(folder.path("f2lp")).args(["-d", "-i"]), "q <- -p.").ok(), "q :- not p.\n");
}

//! Inputs whose meaning is easily lost, each for every target and for flags that take other ways through the compiler.

use hither::{Aux, Dialect, HeadNot, Minimize, Negation, Target};
use itertools::{Itertools, iproduct};

use crate::support::tools::{Folder, clingo, clingo_each, hither};
use crate::support::trials::{Outcome, Trials, attempt, flags};
use crate::support::{AnswerSets, options, sets, translate, under};

/// A target other than clingo's may refuse a source that has `% clingo` in it.
fn check(rows: impl IntoIterator<Item = (String, AnswerSets)>) {
    let mut trials = Trials::default();
    let ways = [(Aux::Auto, Minimize::Sat, None), (Aux::Always, Minimize::None, Some(HeadNot::Simulate))];
    for ((source, expected), target, (aux, minimize, head_not)) in
        iproduct!(rows, [Target::Gringo, Target::Dlv, Target::AspCore], ways)
    {
        let options =
            options(|o| (o.target, o.aux, o.minimize, o.head_not, o.verify) = (target, aux, minimize, head_not, true));
        let case = format!("{source}\n{}", flags(&options));
        match attempt(&under(Negation::X5), &source, &options) {
            Outcome::Program(program, _) => trials.expect(case, program, Some(expected)),
            Outcome::Refused(cause) if source.contains("% clingo") && cause.contains("cannot express") => {}
            Outcome::Refused(cause) | Outcome::Broken(cause) => trials.fail(&case, &cause),
        }
    }
    trials.finish(1);
}

#[test]
fn formulas() {
    let rows = [
        ("d(1). {q(X) : d(X), (not p(X) | r(X))}.", "d(1) | d(1) q(1)"),
        ("d(1). ?[X]:(d(X) & q(X)). p -> ?[X]:(d(X) & q(X)). a <- q(1). p <- a & q(1).", "d(1) q(1) a p"),
        ("d(1). a. p -> a | ?[X]:(d(X) & q(X)). b <- a. p <- a & b.", "d(1) a b p"),
        ("d(1). q(1). ![X]:(q(X) -> q(X)) -> ?[X]:(d(X) & X > 2 & q(X)).", ""),
        ("q(7). ?[X]:(1 <= X & X <= 2 & q(X)).", "q(7) q(1) | q(7) q(2)"),
        ("q(7). ?[X]:(X = 1..2 & q(X) & r).", "q(7) q(1) r | q(7) q(2) r"),
        ("q(7). d(1) | d(2). ?[X]:(not not d(X) & q(X)).", "q(7) d(1) q(1) | q(7) d(2) q(2)"),
        ("d(1..2). q(7). ?[Y]:(d(Y) & q(Y..2)).", "d(1) d(2) q(7) q(1) | d(1) d(2) q(7) q(2)"),
        ("d(1..2). -?[X]:(p(X) & d(X)).", "d(1) d(2) -p(1) -p(2)"),
        ("p(7). -?[X]:(0 < X & X < 3 & p(X)).", "p(7) -p(1) -p(2)"),
        ("d(1). e(2). -?[X]:((d(X) | e(X)) & p(X)).", "d(1) e(2) -p(1) -p(2)"),
        ("d(1..2). e(2). -![X]:(d(X) & e(X) -> p(X)).", "d(1) d(2) e(2) -p(2)"),
        ("{ p(1) }. #minimize { 1 : not ?[X]:p(X); 2 : 1 { p(2) } }.", "p(1)"),
        ("n(2). n(N) -> -?[X]:(1 <= X & X <= N & q(X)).", "n(2) -q(1) -q(2)"),
        ("d(1..2). -?[X,Y]:(d(Y) & 1 <= X & X < Y & q(X)).", "d(1) d(2) -q(1)"),
        (
            "job(a,1,2). job(J,R,D) -> ?[T]:(R <= T & T <= D & start(J,T)).",
            "job(a,1,2) start(a,1) | job(a,1,2) start(a,2)",
        ),
        ("d(1..2). #extensional p/1. ?[X]:(p(X) & d(X)).", "d(1) d(2) p(1) | d(1) d(2) p(2) | d(1) d(2) p(1) p(2)"),
        ("e(1). { q(L) : L = 1..2 } <- (e(L) : L = 0..1) | z.", "e(1)"),
        ("{ q(1) } :- not q(L) : 0 < L < 3, not 0 < L < 2.", "{} | q(1)"),
        ("{ q(1) } <- ![L]:(0 < L & L < 3 & not 0 < L < 2 -> not q(L)).", "{} | q(1)"),
        ("{ q(1) } <- ![L]:(0 < L & L < 3 & (L < 1 | L > 1) -> not (q(L) & r)). r.", "r | r q(1)"),
        ("{ q(1) } <- ![L]:(0 < L & L < 3 & not 0 < L < 2 -> (not q(L) | s)).", "{} | q(1)"),
        ("not p(_).", "{}"),
        ("{ p(1) }. not not p(_).", "p(1)"),
        ("p(1). a :- not p(_+1). b :- not -p(_).", "p(1) b"),
        (
            "#extensional p/1. d(1). {c(X)} <- d(X). a <- c(X) & d(X) & p(X).",
            "d(1) | d(1) c(1) | d(1) p(1) | d(1) c(1) p(1) a",
        ),
    ];
    check(rows.map(|(source, expected)| (source.to_owned(), sets(expected))));
}

#[test]
fn a_walk_through_a_recursive_head() {
    let source = "node(1..2). start(1). (start(X) | reached(X)) -> ?[Y]:(node(Y) & next(X,Y)).
        out(X) <- next(X,Y). reached(Y) <- out(X) & next(X,Y).";
    let expected = clingo(
        &source
            .replace(
                "(start(X) | reached(X)) -> ?[Y]:(node(Y) & next(X,Y)).",
                "next(1,1) ; next(1,2). next(X,1) ; next(X,2) :- reached(X).",
            )
            .replace("<-", ":-")
            .replace('&', ","),
    );
    assert_eq!(expected.len(), 3);
    check([(source.to_owned(), expected)]);
}

#[test]
fn rules() {
    let sources = [
        "size(0). not big(6/N) ; flag :- size(N).",
        "size(0). ok :- big(6/N) : size(N).",
        "size(0;2). big(6/N) : size(N).",
        "left(1). right(2). ok :- left(X) : #true; right(X) : #true.",
        "#sum { pen : take }.",
        "item(pen). #sum { W : take(W) : item(W) }.",
        "#true : big(pen+1).",
        "true. lit :- true.",
        "false . lit :- not false. true.",
        "ok :- 1 < 1..3 < 3. no :- 1 < (1;3) < 3. yes :- not 1 < 1..2 < 3. any :- 0 < _ < 2.",
        "{ a }. 1 < 1..2 < 3 :- a.",
        "d(1). ok :- #count { X : d(X), X < 1..3 < 3 } = 1. { 1 < 2 < 3 }.",
        "box((1,;2,)). % clingo",
        "{pick(1)}. #project pick(X;Y). % clingo",
        "f(X) :- b(X), #false, 0 >= X-2.",
        "f(X) :- 0 < X, X+X < 5. g(X) :- 0 < X, 0 < Y, X+Y = 4. h(X) :- 0 < X, X < a, X < 3. % clingo",
        "a :- 0 < X < 3; b(Y) : 0 < Y < X.",
        "X > 2 ; X < 0 ; a(X).",
        "f(X) :- p(1/0). g(X) :- 0 < X, X < 0, Y < Z.",
        "d(0). a :- d(X), not 2 < X < 1/X. b :- not 1 < 1/0 < 3. c :- d(X), not 0 <= X < 1/X.",
        "d(0). { a }. 2 < X < 1/X :- d(X), a.",
        "#const a = a. p(a).",
        "at(0). at(T) :- at(T-1), T < 3.",
        "job(1). total(N) :- N = { job(_) }.",
        "p(f(1)). a(X) :- p(Y), f(X) = Y.",
    ]
    .map(str::to_owned);
    let expected = clingo_each(&sources);
    check(sources.into_iter().zip(expected));
}

#[test]
fn what_has_no_exact_program_is_refused() {
    let rows = [
        ("", "(?[X]:p(X) -> p(1)) -> p(1).", "depends on what the statement derives"),
        ("--to dlv", ":~ a. [1@-1]", "a negative priority"),
        ("", "{ p }. a :- #count { _ : p } < 2.", "`_` has no range"),
        ("", "{ q(_) : r }.", "`_` has no range"),
        ("", "a :- p(X) : not q(X).", "`X` has no range"),
        ("", "a :- #count { X : p(X;1) } > 0.", "`X` has no range"),
        ("", "a :- 1 < _.", "`_` has no range"),
    ];
    for (flags, source, cause) in rows {
        let run = hither(&format!("translate {flags}"), source);
        assert!(
            run.status == 2 && run.stderr.contains(cause) && run.stderr.contains("<stdin>:1:"),
            "{source}\n{}",
            run.stderr
        );
    }
}

#[test]
fn a_guard_that_may_surprise_is_named() {
    let rows = [
        (
            "node(1). col(r;g). color(9,r). node(N) -> ?[C]:(color(N,C) & col(C)).",
            "`color(N,C)` is taken as the guard of this `?`, and `col(C)` is derived",
        ),
        (
            "q(7). ?[X]:(q(X) & 1 <= X & X <= 2).",
            "`q(X)` is taken as the guard of this `?`, which then derives nothing",
        ),
        ("d(1). q(7). -?[X]:(d(X) & q(X)).", "`d(X)` is taken as the guard of this `?`, and `q(X)` is denied"),
        (
            "n(2). q(7). n(N) -> -?[X]:(1 <= X & X <= N & q(X)).",
            "`q(X)` is taken as the guard of this `?`, and not its bounds",
        ),
        (
            "d(1). ?[X]:(d(X) & p(X)). ?[X]:(q(X) & p(X)).",
            "`q(X)` is taken as the guard of this `?`, and `p(X)` is derived",
        ),
        ("d(1). ?[X]:(d(X) & q(X)).", ""),
        ("?[X]:(d(X) & q(X)). ?[X]:(d(X) & q(X) & r).", ""),
        ("d(1). { q(X) } <- d(X). ?[X]:(d(X) & q(X)).", ""),
        ("d(1). q(7). ?[X]:(not not d(X) & q(X)).", ""),
        ("q(7). ?[X]:(1 <= X & X <= 2 & q(X)).", ""),
        ("d(1). q(7). #domain d(X). ?[X]:q(X).", ""),
    ];
    for (source, warning) in rows {
        assert_eq!(
            hither("translate", source).stderr.lines().next().unwrap_or_default().trim_start_matches("warning: "),
            warning
        );
    }
}

#[test]
fn files_translated_apart_show_each_others_atoms() {
    let programs = ["d(1). a <- not ?[X]:(d(X) & p(X)).", "b <- a."]
        .map(|source| translate(&under(Negation::X5), source, &options(|_| ())));
    assert_eq!(clingo(&programs.concat()), sets("a b d(1)"));
}

#[test]
fn from_clingo_reads_nothing_else() {
    let mut strict = under(Negation::X5);
    strict.dialect = Dialect::Clingo;
    for source in ["true. false.", "a | true.", "p(X) : X = -3..1, X<-2.", "1&3 < 2. v. a ; v."] {
        assert_eq!(clingo(&translate(&strict, source, &options(|o| o.verify = true))), clingo(source), "{source}");
    }
    let foreign = [
        "a -> b.",
        "a & b.",
        "a v b.",
        "a :- (b | c).",
        "¬a.",
        "~a.",
        "--a.",
        "-not a.",
        "a :- not not not b.",
        "?[X]:p(X).",
        "#hide.",
        "#extensional p/1.",
        ":~ a. [1:1]",
        ":~ a.",
        "#spatom{a}.",
        "a",
    ];
    let accepted = foreign.iter().filter(|source| hither("translate --from clingo", source).status != 2).collect_vec();
    assert_eq!(accepted, [&"a"; 0]);
}

#[test]
fn comments_give_the_place_of_each_statement() {
    let folder =
        Folder::with(&[("a.lp", "#const n = 1.\np -> p. q &\n  r. % so\n"), ("b.lp", "#minimize { 1 : q; 2 : r }.")]);
    let expected = "#const n=1.\n% a.lp:2:1: p -> p.\n% a.lp:2:9: q & r.\nq.\nr.\n\
        % b.lp:1:1: #minimize { 1 : q; 2 : r }.\n#minimize{ 1 : q }.\n#minimize{ 2 : r }.\n";
    assert_eq!(folder.hither("translate a.lp b.lp --comments --verify").ok(), expected);
}

#[test]
fn a_new_name_says_what_it_stands_for() {
    let source = "holds(F,T+1) <- holds(F,T) & next(T,U) & not ?[E]:(happens(E,T) & terminates(E,F,T)).";
    assert!(hither("translate", source).ok().contains("not aux_terminates_"));
}

#[test]
fn explain_tells_a_users_prime_from_its_own() {
    let explained = hither("explain --step star", "(p -> p') -> q.").ok();
    assert!(explained.contains("(p° -> p'°) & (p -> p')"), "{explained}");
}

//! Statements with variables, in the mixtures that users write.

use hither::{Aux, Hither, Step, Target};
use itertools::Itertools;

use crate::support::portable::for_clingo;
use crate::support::tools::{clingo, clingo_each};
use crate::support::{options, sets, text, translate, without_new_atoms};

#[test]
fn the_prenex_form_has_the_same_answer_sets() {
    let source = "h <- ![X]:(p(X) -> ?[Y]:q(X,Y)).";
    let explained = Hither::default().explain(&[text(source)], &options(|_| ()), &[Step::Prenex]).unwrap();
    let prenex = explained.split_once("prenex:\n").unwrap().1;
    assert!(prenex.trim_start().starts_with("?[X]:![Y]:("), "{prenex}");
    let mut hither = Hither::default();
    hither.dialect = hither::Dialect::Hither;
    let solve = |statement: &str| {
        clingo(&translate(
            &hither,
            &format!("d(1..2). #domain d(X;Y). {{p(1..2)}}. {{q(1,1..2)}}. q(2,1) <- h. p(2) <- h. {statement}"),
            &options(|_| ()),
        ))
    };
    assert_eq!(solve(prenex), solve(source));
}

/// Programs that use much of clingo's language, and that every target can express.
const PORTABLE: [&str; 22] = [
    "p(1..3). q(X*2+1) :- p(X), X\\2 = 1.",
    "n(3). p(1..N) :- n(N). q(X,1..2) :- p(X), X = 2..5.",
    "p(a;b). q((1;2),X) :- p(X). r :- p(c;a).",
    "#const n = 2. p(n). q(1..n+1).",
    "d(1..3). 1 { p(X) : d(X) } 2.",
    "d(1..3). { p(X) } :- d(X). :- #count { X : p(X) } != 2.",
    "d(1..3). { p(X) : d(X) }. s(N) :- N = #sum { X : p(X); 2,a : not p(1) }.",
    "{ a; b; c }. ok :- 2 { a; not b; c } 2. no :- not 1 { a; c }.",
    "d(1..2). { p(X,Y) : d(Y) } = 1 :- d(X). q(X) :- d(X), not p(_,X).",
    "d(1..3). { p(X) } :- d(X). all :- p(X) : d(X). least(X) :- p(X), X <= Y : p(Y).",
    "d(1..3). p(X) : d(X) :- not q. { q }.",
    "d(1..2). e(1,2). safe(X) :- d(X), safe(Y) : e(X,Y).",
    "p(\"a b\", \"%\"). q(X) :- p(X,_).",
    "d(1..2). -p(X) ; p(X) :- d(X). q :- not not -p(1).",
    "p(1;a). q(X+1) :- p(X). r(X) :- p(X), not s(X/0).",
    "p(X) :- 1 < X < 4. q(X,Y) :- 1 <= X, X < Y, Y <= 3.",
    "{ a; b }. c :- #sum+ { 2,a : a; 3,b : b } > 2.",
    "d(1..2). { p(X) } :- d(X). m(M) :- M = #max { X : p(X); 0 }.",
    "{ a; b }. not a ; not b. c ; not c :- a.",
    "d(1..2). 2 #sum { X : p(X) : d(X) } 3.",
    "p(f(1),g(a,2)). q(X) :- p(f(X),_).",
    "{ a }. b : a :- not c. { c }.",
];

const ONLY_CLINGO: [&str; 10] = [
    "p((1,2);(3,)). q(X) :- p((X,_)). r(|-3|, 2**3, 5&3, 5?2, 5^1, ~1, #inf, #sup, -f(1)).",
    "{a}. #show. #show t(X) : a, X = 1..2. #show 42.",
    "#external e. [true] #external f. a :- e. b :- f.",
    "{a;b}. #minimize { 1,a : a; 2@2 : not b }. #heuristic a. [1,true] #project a/0. #project p(X). #heuristic p(X). [1,sign] #defined z/0.",
    "a. #program later(t). b(t). #program base. c.",
    "{e(1,2);e(2,1)}. #edge (X,Y) : e(X,Y).",
    "#theory t { term { }; &a/0 : term, head }. d(1). &a { X : d(X) } :- d(1).",
    "a :- #sum { 1 : a; -1 : b } >= 0. b :- a. a :- b. _x'(1).",
    "p(-1). q(X) :- p(X), X<-0. r(X) :- p(X+1). true :- not false.",
    "a ; p(1..2). b, c. q(X) :- not X != 1.",
];

#[test]
fn clingo_programs_keep_their_meaning() {
    let mut cases = PORTABLE.iter().cartesian_product([Target::Gringo, Target::Dlv, Target::AspCore]).collect_vec();
    cases.extend(ONLY_CLINGO.iter().map(|source| (source, Target::Gringo)));
    let programs = cases.iter().flat_map(|&(&source, target)| {
        [
            source.to_owned(),
            for_clingo(
                &translate(&Hither::default(), source, &options(|o| (o.target, o.verify) = (target, true))),
                target,
            ),
        ]
    });
    let programs = programs.collect_vec();
    for (pair, texts) in clingo_each(&programs).chunks(2).zip(programs.chunks(2)) {
        assert!(!pair[0].is_empty(), "{texts:#?}");
        assert_eq!(without_new_atoms(pair[1].clone()), pair[0], "{texts:#?}");
    }
}

#[test]
fn formulas_mix_with_the_rest_of_the_language() {
    let rows = [
        ("p(1..2) & q.", "p(1) p(2) q"),
        ("p(1;2) | q.", "p(1) p(2) | q"),
        ("d(1;a). p(X+1) & q(X) <- d(X). #show p/1. #show q/1.", "p(2) q(1)"),
        ("p(1+1) -> q. p(2). r <- 7/2 = 3 & -7/2 = -3.", "p(2) q r"),
        ("e(1,2). h <- e(_,2) & not e(2,_).", "e(1,2) h"),
        ("{a} | b.", "{} | a"),
        ("{a} <- (b -> c). b | not b.", "{} | a | b"),
        ("{a} & {b} <- not c.", "{} | a | b | a b"),
        ("{a;b}. c <- 2 {a;b} | not 1 {a;b}.", "c | a | b | a b c"),
        ("{a;b}. c <- (2 {a;b} -> d).", "c | a c | b c | a b"),
        (
            "d(1..2). {p(1..2)}. h :- #count { X : d(X), (p(X) | X = 1) } = 2. #show h/0. #show p/1.",
            "{} | p(1) | p(2) h | p(1) p(2) h",
        ),
        ("d(1..2). {p(1..2)}. h <- (p(X) : d(X)) | q. #show h/0. #show p/1.", "{} | p(1) | p(2) | p(1) p(2) h"),
        ("-e(1,2). a <- not -e(_,2). b <- not -e(_,1).", "-e(1,2) b"),
        ("{p(1)}. ok <-> #count { X : p(X) } >= 1.", "{} | ok p(1)"),
        ("d(1..2). {p(1..2)}. true -> #count { X : p(X), d(X) } >= 2. #show p/1.", "p(1) p(2)"),
        ("d(1..2). p(1). {p(2)}. ok <-> (p(X) : d(X)). #show ok/0. #show p/1.", "p(1) | ok p(1) p(2)"),
        ("a. h :- (a | b), not (b & a).", "a h"),
        ("d(1..2). #extensional p(X). q(X) <- d(X) & p(X). #show q/1.", "{} | q(1) | q(2) | q(1) q(2)"),
        ("d(1). e(2). p(X) <- d(X) & ?[X]:e(X). #show p/1.", "p(1)"),
        ("?[X]:(X = 1..2 & p(X)).", "p(1) | p(2)"),
        ("?[X]:(0 < X & X < 3 & p(X)).", "p(1) | p(2)"),
        ("d(1). e(2). ?[X]:((d(X) | e(X)) & p(X)). #show p/1.", "p(1) | p(2)"),
        ("d(1..2). ?[X]:(p(X) & d(X)). #show p/1.", "p(1) | p(2)"),
        ("d(1..2). q(3). {q(2)}. ?[X]:(d(X) & not not q(X)). #show q/1.", "q(2) q(3)"),
        ("d(1). ?[X]:(d(X) & p(X) & not not p(X)).", "d(1) p(1)"),
        ("d(1..2). e(1;3). ?[X]:(d(X) & X = Y+1 & p(X)) | q <- e(Y). #show p/1. #show q/0.", "q"),
        ("d(1..2). e(2..3). #domain d(X). #domain e(X). ?[X]:p(X). p(7).", "d(1) d(2) e(2) e(3) p(2) p(7)"),
        ("d(1) | d(2). #domain d(X). ?[X]:p(X). p(7).", "d(1) p(1) p(7) | d(2) p(2) p(7)"),
        ("d(1..2). e(2..3). #domain d(X). #domain e(X). ~?[X]:p(X).", "d(1) d(2) e(2) e(3) -p(2)"),
        ("{d(1..2)}. ?[X]:d(X).", "d(1) | d(2) | d(1) d(2)"),
        ("d(1). e(2). p(1..2). h <- ![X]:(d(X) | e(X) -> p(X)). #show h/0.", "h"),
        ("∀X (d(X) → p(X) ∨ ¬p(X)). d(1). ∼q ← ⊤. #show p/1. #show -q/0.", "-q | -q p(1)"),
    ];
    let cases = rows.into_iter().cartesian_product([Target::Gringo, Target::AspCore]).collect_vec();
    let programs = cases.iter().map(|&((source, _), target)| {
        let shows = source.find("#show").filter(|_| target != Target::Gringo).map_or("", |at| &source[at..]);
        for_clingo(&translate(&Hither::default(), source, &options(|o| (o.target, o.verify) = (target, true))), target)
            + shows
    });
    let programs = programs.collect_vec();
    for ((found, ((source, expected), _)), program) in clingo_each(&programs).into_iter().zip(cases).zip(&programs) {
        assert_eq!(without_new_atoms(found), sets(expected), "{source}\n{program}");
    }
}

#[test]
fn verification_says_what_it_proved() {
    let rows = [
        ("(p(X) -> q(X)) -> r(X) <- d(X).", [1, 0, 0]),
        ("p(X+1) | q(X) <- d(X) & (X < 3 | e(X)).", [1, 0, 0]),
        ("1 { p(X) : d(X) } 1. #minimize { X : p(X) }.", [2, 0, 0]),
        ("h <- not ?[X]:(d(X) & p(X)). a | b.", [1, 1, 0]),
    ];
    for (source, counts) in rows {
        let report = crate::support::under(hither::Negation::X5)
            .translate(&[text(source)], &options(|o| o.verify = true))
            .unwrap()
            .verification
            .unwrap();
        assert_eq!([report.proved, report.sampled, report.unchecked], counts, "{source}");
    }
}

#[test]
fn two_bounds_need_no_new_atom() {
    let never = options(|o| (o.target, o.aux) = (Target::Dlv, Aux::Never));
    let program =
        for_clingo(&translate(&Hither::default(), "1 { a; b } 1. :- #sum+ { c : a } > 0.", &never), Target::Dlv);
    assert_eq!(without_new_atoms(clingo(&program)), sets("a | b"));
}

use super::*;
use crate::compile::compile;
use crate::load::for_tests::theory;

/// The check of a translation in whose text something has been replaced.
fn check(source: &str, target: Target, damage: (&str, &str)) -> Result<Verification> {
    check_with("none", source, target, damage)
}

/// With a prover, each statement must be proved.
fn check_with(prover: &str, source: &str, target: Target, (old, new): (&str, &str)) -> Result<Verification> {
    let (store, options) =
        (&mut Store::default(), TranslateOptions { target, prove: prover != "none", ..TranslateOptions::default() });
    let theory = theory(store, source);
    let program = compile(store, &theory, &options, &Log::silent(), None)?;
    let text = program.text(store, target);
    assert!(text.contains(old), "{text}");
    verify(
        store,
        &Log::silent(),
        &mut Attempt::new(Some(prover.into()), &Default::default()),
        &theory,
        &program,
        &text.replacen(old, new, 1),
        &options,
    )
    .map(|verified| verified.report)
}

#[test]
fn damage_to_each_kind_of_statement_is_refused() {
    use Target::*;
    let wide = (0..8).map(|number| format!("(a{number} & b{number})")).join(" | ") + ".";
    let rows = [
        ("(p -> q) -> r.", Gringo, ("; not q", "; q")),
        ("(p -> q) -> r.", Gringo, ("r :- q.\n", "")),
        ("-(p & q).", Gringo, ("-q", "q")),
        (&wide, Gringo, (":- a0, b0", ":- a0")),
        ("p <- not not p.", Dlv, (":- not p", ":- p")),
        ("p <- not not p.", AspCore, ("{ p }", "p")),
        ("{a;b} = 1.", Gringo, ("= 1", "= 2")),
        ("a :- #min { 1 : b; 2 : c } = 1.", Gringo, ("#min", "#max")),
        ("p(1..3).", Gringo, ("3", "4")),
        ("p(X) | q(X) <- d(X) & X < 3.", Gringo, ("<", "<=")),
        ("p(X+1) <- d(X).", Gringo, ("X+1", "X+2")),
        ("p(X;a) :- d(X).", Gringo, (";a", ";b")),
        ("p(1..X) :- d(X).", Gringo, ("1..", "2..")),
        ("p(X) :- e(X,_).", Gringo, ("X,_", "_,X")),
        ("h <- ![X]:(d(X) -> p(X)).", Gringo, (" : ", ", ")),
        ("h <- ![X]:(d(X) -> p(X)).", AspCore, ("not p", "p")),
        ("h <- not ?[X]:(d(X) & p(X)).", Gringo, (", p(X)", "")),
        ("?[X]:(d(X) & p(X)).", Gringo, (" : ", " :- ")),
        ("1 { p(X) : d(X) } 1.", Gringo, ("} <= 1", "} <= 2")),
        (":- #count { X : p(X) } > 1.", Gringo, (">", ">=")),
        ("#minimize { X : p(X) }.", Gringo, ("#minimize", "#maximize")),
        (":~ a. [1@2]", Gringo, ("@2", "@3")),
        ("#external e(X) : d(X).", Gringo, ("d(X)", "c(X)")),
        ("#show t(X) : p(X).", Gringo, ("t(X)", "u(X)")),
        ("a. #show a/0.", Gringo, ("a/0", "b/0")),
        ("#const n = 1. p(n).", Gringo, ("n=1", "n=2")),
        ("a. #program later. b.", Gringo, ("#program later.\nb.", "b.\n#program later.")),
        ("&sum { 1 } <= 2 :- a.", Gringo, ("<= 2", "<= 3")),
        ("#script (python)\nx = 1\n#end.", Gringo, ("1", "2")),
        ("#program step(t). p(t) | q <- r(t-1) | s.", Gringo, ("r(t-1)", "not r(t-1)")),
        ("#program step(t). p(t) | q <- t = 1 | s.", Gringo, ("p(t) ; q :- t = 1", "p(t) :- t = 1")),
        ("#external e. r <- (e -> q).", Gringo, ("r :- q.", "r ; e :- q.")),
        ("a.", Gringo, ("a.", "a(")),
    ];
    for (source, target, damage) in rows {
        assert!(check(source, target, ("", "")).is_ok(), "{source}");
        assert_eq!(
            check(source, target, damage).err().map(|fault| fault.kind()),
            Some(ErrorKind::Unverified),
            "{source}"
        );
    }
}

#[test]
fn damage_is_refused_in_either_half_of_many_statements() {
    let z3 = concat!(env!("CARGO_MANIFEST_DIR"), "/.venv/bin/z3");
    let source =
        (10..10 + MANY).map(|number| format!("h{number}(Y) <- e(Y) & ![X]:(d(X) -> p{number}(X,Y)).")).join("\n");
    assert_eq!(check_with(z3, &source, Target::Gringo, ("", "")).unwrap().proved, MANY);
    for number in [10, 9 + MANY] {
        let old = format!("p{number}(X,Y)");
        let fault = check_with(z3, &source, Target::Gringo, (&old, &format!("not {old}"))).unwrap_err();
        assert_eq!(fault.kind(), ErrorKind::Unverified);
    }
}

#[test]
fn the_prover_refuses_what_a_sample_would_miss() {
    use Target::*;
    let z3 = concat!(env!("CARGO_MANIFEST_DIR"), "/.venv/bin/z3");
    let rows = [
        ("{q(X) : d(X), (not p(X) | r(X))}.", Gringo, ("not p", "p")),
        ("d(1). ?[X]:(d(X) & q(X)) <- p. p <- q(1).", Gringo, ("q(X) :- q(X).", "q(X) :- q(X), q(X).")),
        ("?[X]:(1 <= X & X <= 2 & q(X)).", Gringo, ("1..2", "1..1")),
        ("d(1..2). ?[Y]:(d(Y) & q(Y..2)).", Gringo, ("..2", "..3")),
        ("d(1..2). -?[X]:(p(X) & d(X)).", Gringo, ("-p", "p")),
        ("not p(_).", Gringo, ("p(V)", "p(1)")),
        ("p(X) | q(X) <- d(X) & X < 300 & not r(1..X).", Gringo, ("300", "301")),
        ("ok <- ![N]:(size(N) -> big(6/N)).", Gringo, ("6/N", "7/N")),
        ("p(X) <- d(X) & (true | q(X+1)).", Gringo, ("X+1 = X+1", "X = X")),
        ("ok :- left(X) : d(X); right(X) : d(X).", AspCore, ("not right", "not left")),
        ("p(1..X) :- d(X).", AspCore, ("I < X", "I <= X")),
        ("d(1). p(X) <- d(X) & ![Y]:(e(X,Y) -> p(Y)).", AspCore, ("Y < Y1", "Y != Y1")),
        (":- 2 { p(X) : d(X); q }.", AspCore, ("2", "3")),
        ("a :- d(X), #sum { W,I : w(X,I,W), not no(I) } > 9.", Gringo, ("W,I", "W")),
    ];
    for (source, target, damage) in rows {
        check_with(z3, source, target, ("", "")).unwrap_or_else(|fault| panic!("{source}: {fault:?}"));
        assert!(check_with(z3, source, target, damage).is_err(), "{source}");
    }
}

#[test]
fn a_wrong_hint_lets_no_damage_pass_and_no_right_program_fail() {
    let source = "p <- (a <-> b) <-> ((c | not d) -> (a & -b)). q | ((c -> d) & not (a <-> c)).";
    let options = TranslateOptions { aux: crate::compile::Aux::Always, ..TranslateOptions::default() };
    let (store, log) = (&mut Store::default(), &Log::silent());
    let theory = theory(store, source);
    let mut program = compile(store, &theory, &options, log, None).unwrap();
    let (text, right) = (program.text(store, Target::Gringo), program.derivation.clone());
    let meanings = right.meanings.values().flat_map(|meaning| [meaning.atom, meaning.formula]);
    let formulas = meanings.chain([FormulaId::TRUE, FormulaId::FALSE]).collect_vec();
    let rules = text.lines().filter(|line| line.contains(" :- ")).collect_vec();
    let (mut random, mut refused) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..200 {
        let rule = rules[random.usize(..rules.len())];
        let damaged = text.replacen(rule, &rule.replace(" :- ", if random.bool() { " :- q, " } else { " :- not " }), 1);
        let passes = |store: &mut Store, program: &Program, text: &str| {
            verify(store, log, &mut Attempt::without_prover(), &theory, program, text, &options).is_ok()
        };
        program.derivation = Derivation::default();
        let without_hints = passes(store, &program, &damaged);
        program.derivation = right.clone();
        assert_eq!(passes(store, &program, &damaged), without_hints, "{damaged}");
        for meaning in program.derivation.meanings.values_mut() {
            if random.u8(..4) == 0 {
                meaning.formula = formulas[random.usize(..formulas.len())];
            }
        }
        assert!(passes(store, &program, &text));
        assert_eq!(passes(store, &program, &damaged), without_hints, "{damaged}");
        refused += usize::from(!without_hints);
    }
    assert!(refused > 100, "{refused}");
}

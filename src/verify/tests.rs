use super::*;
use crate::compile::compile;
use crate::load::for_tests::theory;
use crate::log::Log;

/// The check of a translation in whose text something has been replaced.
fn check(source: &str, target: Target, (old, new): (&str, &str)) -> Result<Verification> {
    let (store, options) = (&mut Store::default(), TranslateOptions { target, ..TranslateOptions::default() });
    let theory = theory(store, source);
    let program = compile(store, &theory, &options, &Log::silent(), None)?;
    let text = program.text(store, target);
    assert!(text.contains(old), "{text}");
    verify(store, &theory, program, &text.replacen(old, new, 1), &options)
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

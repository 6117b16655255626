//! Guides mean what they do to anthem.

use fastrand::Rng;
use itertools::Itertools;

use crate::support::random::{pick, seeds};
use crate::support::tools::{CLINGOS, Clingo, Folder, Run, run};

const HEADER: &str = "input: a/0. input: b/0. input: c/0. input: p/1. output: out/0.\n";

/// Compares a program, by a search, with one that has no output, so that it fails just when some admissible input derives `out`.
/// That one has a private fact, since a search in which no differing rule fires is undecided.
fn against_nothing(clingo: Clingo, left: &str, guide: &str, flags: &str) -> Run {
    let folder =
        Folder::with(&[("left.lp", left), ("empty.lp", "private."), ("guide.ug", &format!("{HEADER}{guide}"))]);
    let mut command = folder.command(&format!("equiv left.lp empty.lp --guide guide.ug {flags}"));
    run(clingo.serving(&mut command).env("HITHER_PROVER", "none"), "")
}

#[test]
fn precedence_sorts_comments_and_annotations() {
    let rows = [
        ("out :- not a, not c.", "assumption: a -> b <-> c.", 1, "anthem reads this as"),
        ("out :- not a, not b, not c.", "assumption: a <- b -> c.", 0, ""),
        ("out :- p(a).", "assumption: not p(X$i).", 1, ""),
        ("out :- p(1).", "assumption: not p(X$).", 0, ""),
        ("out :- p(a).", "assumption: forall X (p(X) -> exists X$i (X$i = X)).", 0, ""),
        ("out :- p(a).", "assumption: forall X$g (p(X) -> exists X$ (X$integer = X$general)).", 0, ""),
        ("out :- p(a).", "assumption: forall X$i not p(X).", 0, "`X` is free here"),
        ("out :- p(a).", "%****\nassumption: not p(a).\n%****%", 0, "to the end of its line"),
        ("out :- p(#sup).", "assumption: forall X$s not p(X$s).", 1, ""),
        ("out :- p(X), X+1 < X.", "assumption: forall X$s not p(X$s).", 0, ""),
        ("out.", "assumption: exists X Y -1 = Y.", 1, ""),
        ("out :- p(-1).", "assumption: forall X$i (p(X$i) -> X$i<-1).", 0, ""),
        ("out :- p(-2).", "assumption: forall X$i (p(X$i) -> (X$i+0)<-1).", 1, ""),
        ("out :- p(0), not a.", "assumption: forall X$i (a and p(X$i) <- X$i = 0).", 0, ""),
        ("out.", "assumption: X$i<-1.", 3, "no input satisfies"),
        ("out.", "assumption:-1 < 0.", 1, ""),
        ("out :- a.", "assumption[forward]: not a.", 0, ""),
        ("out :- a.", "assumption(backward)[n]: not a.", 0, "both directions"),
        ("out :- a.", "spec: not a. inductive-lemma(forward): not a.", 1, "is ignored"),
        ("out :- p(or).", "assumption: not p(or) or p(and) and not p(and).", 0, ""),
        ("out :- not true.", "input: true/0. assumption: true.", 0, ""),
        ("out :- n = 2.", "input: n -> i. assumption: n$i + 1 < 3.", 0, ""),
        ("out :- n = k.", "input: n.", 1, "#const n=k."),
        ("out :- n = 1.", "input: n -> symbol.", 0, "up to the bound"),
        ("out :- n != k.", "input: n -> symbol.", 1, ""),
        // Bad guides.
        ("out.", "assumption: out.", 2, "add `input: out/0.`"),
        ("out.", "assumption: n$i > 0.", 2, "input: n -> integer."),
        ("out.", "assumption: not p(X$real).", 2, "guide.ug:2:20"),
        ("out.", "assumption(sideways): a.", 2, "guide.ug:2:1"),
        ("out.", "input: n -> integer. input: n.", 2, "two sorts"),
        // No finite domain settles these.
        ("out.", "assumption: forall X$i exists Y$i (Y$i > X$i).", 3, "infinitely many"),
        ("out.", "assumption: forall X$i (X$i * X$i != 144).", 3, "infinitely many"),
        // What anthem would refuse has the meaning that Hither's language gives it.
        ("out :- not a, not c.", "assumption: a -> b & b <-> c.", 0, "Hither's reading is used"),
        ("out :- p(f(1)).", "assumption: ![X]:(p(f(X)) -> X > 1).", 0, ""),
        ("out :- p(0).", "assumption: forall X X > 0 <- p(X).", 0, ""),
        ("out :- a.", "%*\nassumption: not a.\n*%", 1, ""),
    ];
    for ((left, guide, status, words), clingo) in rows.into_iter().cartesian_product(CLINGOS) {
        let run = against_nothing(clingo, left, guide, "");
        let printed = run.stdout + &run.stderr;
        assert!(run.status == status && printed.contains(words), "{guide}\n{printed}");
    }
    assert_eq!(
        against_nothing(Clingo::PyPi, "out :- p(3).", "assumption: forall X (p(X) -> X < n).", "-c n=3").status,
        0
    );
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Value {
    Infimum,
    Integer(i32),
    Symbol(u8),
    Supremum,
}

const VARIABLES: [&str; 3] = ["X", "X$i", "X$s"];

/// The values of a variable, far enough beyond those that a sentence names.
fn range(variable: usize) -> Vec<Value> {
    let (integers, symbols) = ((-8..10).map(Value::Integer), (0..9).map(Value::Symbol));
    match variable {
        0 => integers.chain(symbols).chain([Value::Infimum, Value::Supremum]).collect(),
        1 => integers.collect(),
        _ => symbols.collect(),
    }
}

/// The truth of `a`, `b`, `c`, `p(1)` and `p(k)`, and the values of the variables.
type Test = Box<dyn Fn([bool; 5], [Value; 3]) -> bool>;

type Term = Box<dyn Fn([Value; 3]) -> Value>;
type Connective = fn(bool, bool) -> bool;

/// A formula with no more brackets than anthem needs, how loosely it binds, and its truth.
fn formula(random: &mut Rng, depth: u32) -> (String, u8, Test) {
    let term = |random: &mut Rng| -> (&str, Term) {
        match random.usize(..6) {
            variable @ 0..3 => (VARIABLES[variable], Box::new(move |values| values[variable])),
            3 | 4 => ("1", Box::new(|_| Value::Integer(1))),
            _ => ("k", Box::new(|_| Value::Symbol(4))),
        }
    };
    let operand = |random: &mut Rng, loosest: u8| {
        let (text, binding, test) = formula(random, depth - 1);
        (if binding > loosest { format!("({text})") } else { text }, test)
    };
    match if depth == 0 { random.u8(..4) } else { random.u8(3..13) } {
        0 | 1 => {
            let atom = random.usize(..3);
            (format!("{}()", ["a", "b", "c"][atom]), 0, Box::new(move |facts, _| facts[atom]))
        }
        2 => {
            let ((left, first), (right, second)) = (term(random), term(random));
            let (sign, test) =
                pick(random, &[("=", Value::eq as fn(&Value, &Value) -> bool), ("!=", Value::ne), ("<", Value::lt)]);
            (format!("({left} {sign} {right})"), 0, Box::new(move |_, values| test(&first(values), &second(values))))
        }
        3 => {
            let (text, value) = term(random);
            let holds = move |facts: [bool; 5], values| {
                (facts[3] && value(values) == Value::Integer(1)) || (facts[4] && value(values) == Value::Symbol(4))
            };
            (format!("p({text})"), 0, Box::new(holds))
        }
        4 => {
            let (text, test) = operand(random, 0);
            (format!("not {text}"), 0, Box::new(move |facts, values| !test(facts, values)))
        }
        5 | 6 => {
            let (universal, variable, (text, test)) = (random.bool(), random.usize(..3), operand(random, 0));
            let holds = move |facts, mut values: [Value; 3]| {
                let is_witness = |value| {
                    values[variable] = value;
                    test(facts, values) != universal
                };
                range(variable).into_iter().any(is_witness) != universal
            };
            (
                format!("{} {} {text}", if universal { "forall" } else { "exists" }, VARIABLES[variable]),
                0,
                Box::new(holds),
            )
        }
        _ => {
            let connectives: [(&str, [u8; 3], Connective); 5] = [
                ("and", [1, 1, 0], |f, g| f && g),
                ("or", [2, 2, 1], |f, g| f || g),
                ("<-", [3, 3, 2], |f, g| f || !g),
                ("->", [4, 3, 4], |f, g| !f || g),
                ("<->", [4, 3, 4], |f, g| f == g),
            ];
            let (sign, [own, left, right], join) = pick(random, &connectives);
            let ((left, first), (right, second)) = (operand(random, left), operand(random, right));
            (
                format!("{left} {sign} {right}"),
                own,
                Box::new(move |facts, values| join(first(facts, values), second(facts, values))),
            )
        }
    }
}

#[test]
fn random_sentences_admit_just_the_inputs_in_which_they_hold() {
    let mut statuses = [0; 4];
    for mut random in seeds(120) {
        let ((text, _, test), facts) = (formula(&mut random, 3), [(); 5].map(|()| random.bool()));
        let holds =
            (0..3).map(range).multi_cartesian_product().all(|values| test(facts, [values[0], values[1], values[2]]));
        let body = ["a", "b", "c", "p(1)", "p(k)"]
            .iter()
            .zip(facts)
            .map(|(atom, holds)| format!("{}{atom}", if holds { "" } else { "not " }));
        let left = format!("out :- {}, not more. more :- p(X), X != 1, X != k.", body.format(", "));
        let run = against_nothing(pick(&mut random, &CLINGOS), &left, &format!("assumption: {text}."), "--max-size 2");
        assert!(run.status == i32::from(holds) || run.status == 3, "{left}\n{text}\n{}{}", run.stdout, run.stderr);
        // A sentence that admits no input at all is found false too.
        statuses[if run.stderr.contains("no input satisfies") && !holds { 0 } else { run.status as usize }] += 1;
    }
    assert!(statuses[0].min(statuses[1]) > 3 * statuses[3].max(5), "{statuses:?}");
}

//! Translations keep their meaning where externals are assigned, and parts are grounded step by step.

use fastrand::Rng;
use hither::{Aux, HeadNot, Minimize, Negation, Operator, TranslateOptions};
use itertools::Itertools;
use serde_json::{Value, json};

use crate::support::oracle::Formula::{self, *};
use crate::support::oracle::{Oracle, implies, neg, not, subsets, written};
use crate::support::random::{formula, pick, seeds};
use crate::support::tools::{Folder, command, hither, models, run};
use crate::support::{AnswerSets, options, sets, sorted, text, translate, under, without_new_atoms};

/// For each program, the answer sets after each step up to the `last`, for each assignment of the externals.
fn shots(programs: &[String], last: usize, externals: &[&str]) -> Vec<Vec<AnswerSets>> {
    let jobs = Value::from_iter(programs.iter().map(|program| json!([program, last, externals])));
    let results = run(command("python3").arg("tests/suite/support/shots.py"), jobs.to_string()).json();
    let results = results.as_array().unwrap().iter().zip_eq(programs).map(|(result, program)| {
        let shots = result.as_array().unwrap_or_else(|| panic!("{program}\n{result}"));
        shots.iter().map(|shot| without_new_atoms(models(shot))).collect()
    });
    results.collect()
}

/// Those of the theory with some facts, which are the only atoms that hold besides the `derived` ones.
fn answer_sets(theory: &[Formula], derived: &[String], facts: &[String]) -> AnswerSets {
    let oracle = Oracle { literals: [derived, facts].concat(), negation: Negation::X5 };
    let given = oracle.world(facts);
    let holds = |here, there| theory.iter().all(|statement| oracle.satisfies(here | given, there | given, statement));
    let stable = subsets(oracle.world(derived)).filter(|&there| {
        oracle.is_consistent(there) && subsets(there).all(|here| holds(here, there) == (here == there))
    });
    sorted(stable.map(|there| oracle.atoms(there | given)))
}

fn atom(name: &str) -> Formula {
    Atom(name.to_owned())
}

fn assigned(externals: &[&str], assignment: usize) -> Vec<String> {
    let holding = externals.iter().enumerate().filter(|(place, _)| assignment >> place & 1 == 1);
    holding.map(|(_, atom)| atom.to_string()).collect()
}

/// A formula that derives only the `heads`, and reads any of the `atoms`.
fn deriving(random: &mut Rng, heads: &[&str], atoms: &[&str], depth: u32) -> Formula {
    let (kind, reach) = (if depth == 0 { 0 } else { random.u8(..9) }, random.u32(1..4));
    let head = |random: &mut Rng| deriving(random, heads, atoms, depth - 1);
    match kind {
        0 => Atom(pick(random, heads).to_owned()),
        1 => And(vec![head(random), head(random)]),
        2 | 3 => Or(vec![head(random), head(random)]),
        4 => Or(vec![head(random), not(formula(random, atoms, reach, false))]),
        _ => implies(formula(random, atoms, reach, false), head(random)),
    }
}

fn any_options(random: &mut Rng) -> TranslateOptions {
    use Minimize::*;
    options(|options| {
        options.minimize = pick(random, &[None, Fast, Sat, Sat, Global, Exact]);
        options.aux = pick(random, &[Aux::Auto, Aux::Always]);
        options.operator = pick(random, &[Operator::Diamond, Operator::Star]);
        options.head_not = Some(pick(random, &[HeadNot::Keep, HeadNot::Simulate]));
        options.verify = true;
    })
}

#[test]
fn externals_keep_their_status_under_each_assignment() {
    let (hither, externals) = (under(Negation::X5), ["e", "f(1)"]);
    let derived = ["a", "b", "f(2)", "-a"].map(str::to_owned);
    let cases = seeds(400).map(|mut random| {
        let (heads, atoms) = (["a", "b", "f(2)"], ["a", "b", "f(2)", "e", "e", "f(1)"]);
        let mut theory = (0..random.u8(1..4)).map(|_| deriving(&mut random, &heads, &atoms, 2)).collect_vec();
        if random.bool() {
            theory.push(implies(neg(neg(formula(&mut random, &atoms, 2, false))), neg(Atom("a".to_owned()))));
        }
        let source = format!("#external e. #external f(1).\n{}", written(&theory));
        let program = translate(&hither, &source, &any_options(&mut random));
        (theory, source, program)
    });
    let cases = cases.collect_vec();
    let found = shots(&cases.iter().map(|case| case.2.clone()).collect_vec(), 0, &externals);
    for ((theory, source, program), found) in cases.iter().zip(found) {
        let expected = (0..4).map(|assignment| answer_sets(theory, &derived, &assigned(&externals, assignment)));
        assert_eq!(found, expected.collect_vec(), "{source}\n{program}");
    }
}

/// The instance of a formula for a step. `all` and `some` stand for quantifiers over the times up to that step.
fn at_step(formula: &Formula, within: &Formula, step: usize, time: usize) -> Formula {
    let part = |part: &Formula| at_step(part, within, step, time);
    let over_times = || (0..=step).map(|time| at_step(within, within, step, time)).collect();
    match formula {
        Atom(name) if name == "all" => And(over_times()),
        Atom(name) if name == "some" => Or(over_times()),
        Atom(name) => {
            let name = name.replace("(t-1)", &format!("({})", step as i64 - 1));
            Atom(name.replace("(t)", &format!("({step})")).replace("(T)", &format!("({time})")))
        }
        Not(inner) => not(part(inner)),
        And(parts) => And(parts.iter().map(part).collect()),
        Or(parts) => Or(parts.iter().map(part).collect()),
        Implies(left, right) => implies(part(left), part(right)),
        Iff(left, right) => Iff(Box::new(part(left)), Box::new(part(right))),
        Neg(_) | StrongIff(..) => unreachable!(),
    }
}

#[test]
fn no_step_defines_an_atom_of_another() {
    let (hither, last) = (under(Negation::X5), 2);
    let cases = seeds(300).map(|mut random| {
        let earlier = ["p(t-1)", "q(t-1)", "g(t-1)", "p(0)", "z", "e", "p(t)", "q(t)"];
        let in_step = [&earlier[..], &["p(1)", "all", "some"]].concat();
        let in_check = [&earlier[..], &["query(t)", "query(t)", "g(t)"]].concat();
        let base = vec![deriving(&mut random, &["z", "p(0)"], &["z", "p(0)", "e"], 2)];
        let step = (0..random.u8(1..3)).map(|_| deriving(&mut random, &["p(t)", "q(t)"], &in_step, 2)).collect_vec();
        let check = vec![deriving(&mut random, &["g(t)"], &in_check, 2)];
        let within = formula(&mut random, &["p(T)", "q(T)", "p(t-1)", "e"], 2, false);
        let [first, second, third] = [&base, &step, &check].map(|part| written(part));
        let second = second.replace("all", &format!("![T]:(time(T) -> {within})"));
        let second = second.replace("some", &format!("?[T]:(time(T) & {within})"));
        let source =
            format!("#external e. time(0).\n{first}#program step(t). time(t).\n{second}#program check(t).\n{third}");
        let program = translate(&hither, &source, &any_options(&mut random));
        ([base, step, check], within, source, program)
    });
    let cases = cases.collect_vec();
    let found = shots(&cases.iter().map(|case| case.3.clone()).collect_vec(), last, &["e"]);
    for (([base, step, check], within, source, program), found) in cases.iter().zip(found) {
        let (mut theory, mut derived) = (base.clone(), vec!["z".to_owned()]);
        for (now, found) in found.chunks(2).enumerate() {
            let grounded = check.iter().chain(if now > 0 { &step[..] } else { &[] });
            theory.extend(grounded.map(|statement| at_step(statement, within, now, 0)));
            derived.extend(["p", "q", "g"].map(|name| format!("{name}({now})")));
            let facts = (0..=now).map(|time| format!("time({time})")).chain([format!("query({now})")]).collect_vec();
            let expected =
                [0, 1].map(|value| answer_sets(&theory, &derived, &[assigned(&["e"], value), facts.clone()].concat()));
            assert_eq!(found, expected, "after step {now} of\n{source}\n{program}");
        }
    }
}

#[test]
fn a_settled_atom_is_tested_in_the_body() {
    let rows = [
        ("#external e. r <- (e -> q).", "#external e.\nr :- not e.\nr :- q.\n"),
        ("#external p(1). r <- (p(2) -> q).", "#external p(1).\nr :- not p(2).\nr :- q.\np(2) ; r ; not q.\n"),
        (
            "#program step(t). p(t) <- (p(t-1) -> q).",
            "#program step(t).\np(t) :- not p(t-1).\np(t) :- q, t-1 = t-1.\np(t) ; not q :- not p(t-1).\n",
        ),
    ];
    for (source, program) in rows {
        assert_eq!(hither("translate --prove", source).ok(), program);
    }
}

#[test]
fn solve_and_equiv_follow_the_steps() {
    let goal = "#include <incmode>. #const imax=3. #program step(t). {g(t)}. #program check(t). \
        fine(t) <- (query(t) -> g(t)). <- not fine(t). #show g/1.";
    assert_eq!(models(&hither("solve -n 0 --json", goal).json()["models"]), sets("g(1)"));
    let start = "#include <incmode>. #const imin=3. {p(0)}. #program step(t). {q(t)}.";
    let formula = format!("{start} p(t) <- (p(t-1) -> q(t)).");
    assert_eq!(models(&hither("solve -n 0 --json", &formula).json()["models"]).len(), 8);
    for (rules, status) in [("p(t) :- not p(t-1). p(t) :- q(t).", 0), ("p(t) :- q(t).", 1)] {
        let folder = Folder::with(&[("l.lp", &formula), ("r.lp", &format!("{start} {rules}"))]);
        assert_eq!(folder.hither("equiv l.lp r.lp --ordinary").status, status);
    }
    let f2lp = "#base. {p(0)}. #cumulative t. {q(t)}. p(t) <- (p(t-1) -> q(t)). #volatile t. f(t) <- (p(t) -> q(t)).";
    let found = shots(&[hither("f2lp --verify", f2lp).ok()], 2, &[]);
    assert_eq!(found[0].iter().map(Vec::len).collect_vec(), [0, 4, 8]);
}

#[test]
fn a_tautology_for_the_grounder_defines_no_earlier_atom() {
    let source = "q(0). #program step(t). d(t,t). ?[X]:(d(X,t) & q(X)) <- q(t-1).";
    assert_eq!(shots(&[hither("translate --verify", source).ok()], 2, &[])[0][2].len(), 1);
}

#[test]
fn an_atom_that_may_be_foreign_and_on_a_loop_is_refused() {
    let rows = [
        "#external e(1). d(1..2). e(2) <- r. r <- d(X) & (e(X) -> r).",
        "#program step(t). (t = 1 -> e) & ((e -> r(t)) -> r(t)).",
        "{e(0)}. #program step(t). {q(t)}. e(2*t) <- (e(2*t-2) -> q(t)).",
        "{e(0)}. #program step(t). {q(t)}. e(T) <- T=t & (e(t-1) -> q(t)).",
        "#const k=1. {e(1)}. #program step(t). {q(t)}. e(t+k) <- (e(t) -> q(t)).",
        "{e(1..2,a)}. d(a;b). #program step(t). {q(t)}. e(t,b) <- d(X) & (e(t,X) -> q(t)).",
        "d(0). {q}. e(X) <- d(X) & (e(1) -> q). #program step(t). {e(t)}.",
        "#external e. {q}. e <- r & s. r <- (e -> q).",
        "#external e(a). e(n) <- (e(3) -> q). q <- e(3).",
        "#external e(3). e(n) <- (e(3) -> q). q <- e(3).",
    ];
    for source in rows {
        let run = hither("translate", source);
        assert!(
            run.status == 2 && run.stderr.contains("<stdin>:1:") && run.stderr.contains("`not not e"),
            "{}",
            run.stderr
        );
        let tested = source.replace("(e", "(not not e");
        assert_eq!(hither("translate --verify", tested).status, 0);
    }
}

#[test]
fn solving_once_needs_no_external_to_stay_one() {
    let source = "#external e(1). d(1..2). e(2) <- r. r <- d(X) & (e(X) -> r). #show r/0.";
    assert_eq!(models(&hither("solve -n 0 --json", source).json()["models"]), sets("r"));
}

#[test]
fn many_atoms_that_may_be_of_this_step_take_few_rules() {
    let source = |count: usize| {
        let atoms = (0..count).map(|time| format!("p({time})")).join(" | ");
        format!("{{p(0)}}. #program step(t). {{q(t)}}. p(t) <- (({atoms}) -> q(t)).")
    };
    assert!(hither("translate", source(40)).ok().lines().count() < 200);
    let (mut theory, mut derived) = (vec![Or(vec![atom("p(0)"), not(atom("p(0)"))])], vec!["p(0)".to_owned()]);
    let found = shots(&[hither("translate --verify", source(4)).ok()], 3, &[]).remove(0);
    for (step, found) in found.into_iter().enumerate().skip(1) {
        let [p, q] = ["p", "q"].map(|name| format!("{name}({step})"));
        let so_far = Or((0..=step).map(|time| atom(&format!("p({time})"))).collect());
        theory.extend([Or(vec![atom(&q), not(atom(&q))]), implies(implies(so_far, atom(&q)), atom(&p))]);
        derived.extend([p, q]);
        assert_eq!(found, answer_sets(&theory, &derived, &[format!("query({step})")]));
    }
}

#[test]
fn check_refuses_a_program_that_takes_a_status_away() {
    let check = |source: &str, program: &str| {
        Folder::with(&[("s.lp", source), ("p.lp", program)]).hither("check s.lp p.lp --json")
    };
    let source = "#external e. {q}. r <- (e -> q).";
    let right = "#external e. {q}. r :- not e. r :- q.";
    assert_eq!(check(source, right).json()["assumes"], json!(["contexts have e/0 only as facts"]));
    let found = &check(source, "#external e. {q}. r.").json()["counterexample"];
    assert_eq!((&found["context"], &found["answer_set"]), (&json!("e.\n"), &json!(["e"])));
    let derived = check("#external e(1). e(2). r <- (e(1) -> q).", "#external e(1). e(2). r :- not e(1). r :- q.");
    assert_eq!(derived.json()["given"], json!(["e/1"]));
    let steps = "#program step(t). p(t) <- (p(t-1) -> q(t)).";
    let rows = [
        (source, format!("{right} e ; r ; not q."), "stops being so"),
        (source, right.replace("#external e.", ""), "and not in the program"),
        ("#external e(1..2).", "#external e(1).".to_owned(), "and not in the program"),
        ("#external e(X) : d(X).", "#external e(X) : d(X), c(X).".to_owned(), "and not in the program"),
        (
            "#external e(1). e(2) <- s. r <- d(X) & (e(X) -> q).",
            "#external e(1). e(2) :- s. r :- d(X), not e(X). r :- d(X), q. e(X) ; r ; not q :- d(X).".to_owned(),
            "stops being so",
        ),
        (steps, "#program step(t). p(t-1) ; p(t) ; not q(t).".to_owned(), "belongs to another step"),
    ];
    for (source, program, words) in rows {
        let run = check(source, &program);
        assert!(run.status == 2 && run.stderr.contains(words), "{program}\n{}", run.stderr);
    }
    let hither = under(Negation::X5);
    for mut random in seeds(12) {
        let source = format!("#external e. {}.", deriving(&mut random, &["a", "b"], &["a", "b", "e", "e"], 3));
        let program = translate(&hither, &source, &any_options(&mut random));
        assert_eq!(check(&source, &program).status, 0, "{source}\n{program}");
    }
    assert!(hither.translate(&[text(source)], &options(|options| options.prove = true)).is_ok());
}

#[test]
fn each_atom_that_is_put_in_a_head_can_be_warned_of() {
    let warnings = |source| hither("translate --warn-heads", source).stderr.matches("in a head").count();
    assert_eq!(warnings("r <- ((e -> q) & (f(1) -> q)). s(X) <- d(X) & (f(X) -> q)."), 3);
    assert_eq!(warnings("{e}. r <- (e -> q). s <- (not not f -> q). p(X) | q(1..2) <- d(X) & ![Y]:(d(Y) -> f(Y))."), 0);
    assert_eq!(warnings("#external e. r <- (e -> q)."), 0);
}

#[test]
fn no_new_predicate_defines_an_external_or_an_earlier_atom() {
    let sources = [
        "#external e(1). k(2). ?[X]:(k(X) & e(X) & a(X)). {a(1)}.",
        "#include <incmode>. #const imin=3. d(1..2). #program step(t). ?[X]:(d(X) & p(X) & q(X)) <- t=1.",
    ];
    for source in sources {
        let run = hither("translate", source);
        assert!(run.status == 2 && run.stderr.contains("a new predicate would have to derive it"), "{}", run.stderr);
    }
    let program = hither("translate --aux always --verify", "#external e. {a}. (e & a) | z <- x.").ok();
    assert_eq!(shots(&[program], 0, &["e"])[0], [sets("{} | a"), sets("e | a e")]);
}

#[test]
fn the_base_part_goes_on_after_an_include() {
    let folder = Folder::with(&[("main.lp", "#program step(t). #include \"more.lp\". a."), ("more.lp", "p(t).")]);
    let program = folder.hither("translate main.lp --verify").ok();
    assert_eq!(shots(&[program], 0, &[])[0], [sets("a")]);
}

#[test]
fn what_makes_an_external_possible_stays_possible() {
    let source = "#external e : d. [true] {x}. d :- x, not x.";
    for flags in ["", "--minimize global"] {
        let program = hither(&format!("translate --verify {flags}"), source).ok();
        assert_eq!(shots(&[program], 0, &[]), shots(&[source.to_owned()], 0, &[]));
    }
}

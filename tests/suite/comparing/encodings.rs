//! Programs that take a grounder, against real clingo on every input.

use fastrand::Rng;
use itertools::Itertools;
use serde_json::Value;

use crate::support::random::{pick, seeds};
use crate::support::tools::{Folder, clingo, clingo_each, command, equiv, hither, models, root, run, search, strings};
use crate::support::{AnswerSets, Atoms, sets, sorted};

/// Rules with choices, disjunction and aggregates, recursive ones too. If `wild`, some are neither monotone nor antimonotone.
pub fn with_aggregates(random: &mut Rng, atoms: &[&str], wild: bool, rules: usize) -> String {
    let literal = |random: &mut Rng| pick(random, &["", "", "", "not "]).to_owned() + pick(random, atoms);
    let aggregate = |random: &mut Rng| {
        let (weights, relations) = if wild { (-1..3, 6) } else { (0..3, 5) };
        let elements = (0..3)
            .map(|_| format!("{},{} : {}", random.i32(weights.clone()), random.u8(..2), literal(random)))
            .join("; ");
        let function = pick(random, &["#sum", "#count", "#sum+", "#min", "#max"][..if wild { 5 } else { 3 }]);
        format!(
            "{}{function} {{ {elements} }} {} {}",
            pick(random, &["", "", "not "]),
            pick(random, &["<", "<=", "=", ">", ">=", "!="][..relations]),
            random.u8(..3)
        )
    };
    let rule = |random: &mut Rng| {
        let [a, b] = [(); 2].map(|()| pick(random, atoms));
        let head = pick(
            random,
            &[
                a.to_owned(),
                a.to_owned(),
                a.to_owned(),
                format!("{{ {a} }}"),
                format!("{a} ; {b}"),
                format!("1 {{ {a} ; {b} }} 1"),
                String::new(),
            ],
        );
        let part = |random: &mut Rng| match random.u8(..6) {
            0..=2 => literal(random),
            3 => format!("{} : {}", literal(random), literal(random)),
            _ => aggregate(random),
        };
        format!("{head} :- {}.\n", (0..random.u8(1..3)).map(|_| part(random)).join("; "))
    };
    (0..rules).map(|_| rule(random)).collect()
}

pub fn projected(answer_sets: &AnswerSets, is_output: &dyn Fn(&str) -> bool) -> AnswerSets {
    sorted(answer_sets.iter().map(|set| set.iter().filter(|atom| is_output(atom)).cloned().collect::<Atoms>()).unique())
}

/// Checks a counterexample in clingo.
pub fn replay(report: &Value, sides: [&str; 2], is_output: &dyn Fn(&str) -> bool) {
    let found = &report["counterexample"];
    let results = clingo_each(&sides.map(|side| format!("{side}\n{}", found["context"].as_str().unwrap())));
    let has = results
        .iter()
        .map(|answer_sets| projected(answer_sets, is_output).contains(&strings(&found["answer_set"])))
        .collect_vec();
    assert_eq!(has, [found["only_in"] == "left", found["only_in"] == "right"], "{sides:#?}\n{report}");
}

#[test]
fn random_pairs_agree_with_clingo_on_all_inputs() {
    let (mut verdicts, is_output) = ([0; 2], |atom: &str| atom.starts_with('p'));
    for mut random in seeds(50) {
        let (atoms, wild) = (["i(0)", "i(1)", "p(0)", "p(1)", "q", "-p(0)"], random.bool());
        let shared = with_aggregates(&mut random, &atoms, wild, 3)
            + pick(&mut random, &["p(X) :- i(X), not q.\n", "q :- #count { X : p(X), i(X) } > 1.\n"]);
        let sides = [0, 1].map(|rules| shared.clone() + &with_aggregates(&mut random, &atoms[2..], wild, rules));
        let facts = ["i(0).", "i(1).", "p(0)."].into_iter().powerset().map(|facts| facts.concat());
        let results =
            clingo_each(&facts.flat_map(|facts| sides.each_ref().map(|side| side.clone() + &facts)).collect_vec());
        let holds = results.chunks(2).all(|pair| projected(&pair[0], &is_output) == projected(&pair[1], &is_output));
        let notion = if holds && random.bool() { "--strong" } else { "--uniform" };
        let run = equiv(&sides[0], &sides[1], &format!("{notion} --input i/1,p(0) --output p/1 --max-size 2 --json"));
        if holds && run.status == 3 {
            assert!(run.stderr.contains("nothing was compared"));
            continue;
        }
        assert!(run.status == i32::from(!holds) || (notion, run.status) == ("--strong", 1), "{sides:#?}{}", run.stderr);
        if run.status == 1 {
            replay(&run.json(), [&sides[0], &sides[1]], &is_output);
        }
        verdicts[usize::from(holds)] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 5), "{verdicts:?}");
}

#[test]
fn the_example_encodings() {
    let heater = "--uniform --input flowing,temp_in(0..60),ambient(0..60),scale(0..3) --output temp_out/1 --assume heater-assumptions.lp";
    let rows = [
        ("heater.lp", "heater-rewritten.lp", heater, Ok(None)),
        ("heater.lp", "heater-faulty.lp", heater, Err("temp_out")),
        ("clique.lp", "clique-rewritten.lp", "--guide clique.ug --max-size 8", Ok(Some(8))),
        ("clique.lp", "clique-disjunctive.lp", "--guide clique.ug", Ok(Some(4))),
        ("reach.lp", "reach-rewritten.lp", "--guide reach.ug --max-size 7", Ok(Some(7))),
        ("orders.lp", "orders-faulty.lp", "--guide orders.ug", Err("shipment")),
        ("orders.lp", "orders.lp", "--guide orders.ug", Ok(None)),
    ];
    let folder = root().join("examples/encodings");
    for (left, right, flags, expected) in rows {
        let run = run(
            command("hither")
                .env("HITHER_PROVER", "none")
                .current_dir(&folder)
                .args(["equiv", "--json", left, right])
                .args(flags.split(' ')),
            "",
        );
        let report = run.json();
        assert_eq!(
            (run.status, report["bound"].as_u64()),
            (i32::from(expected.is_err()), expected.unwrap_or(None)),
            "{right}"
        );
        if let Err(output) = expected {
            let texts = [left, right].map(|file| std::fs::read_to_string(folder.join(file)).unwrap());
            replay(&report, [&texts[0], &texts[1]], &|atom| atom.starts_with(output));
            let context = report["counterexample"]["context"].as_str().unwrap();
            let has = |(temperature, scale)| {
                context.contains(&format!("temp_in({temperature})")) && context.contains(&format!("scale({scale})"))
            };
            assert!(
                if output == "shipment" {
                    context.lines().count() == 7
                } else {
                    [(36, 3), (39, 2), (42, 1)].into_iter().any(has)
                },
                "{context}"
            );
        }
    }
}

#[test]
fn inputs_outputs_and_private_atoms() {
    let closure = "t(X,Y) :- e(X,Y).";
    let rows = [
        ("a :- not b. c(X) :- d(X).", "a. c(X) :- d(X).", "--uniform", 1),
        (
            "h(X) :- i(X). o(X) :- h(X).",
            "h(X) :- i(X), not o(X). o(X) :- i(X).",
            "--uniform --input i/1 --output o/1",
            0,
        ),
        ("o(X) :- i(X). #show o/1.", "h(X) :- i(X). o(X) :- h(X).", "--uniform --input i/1", 0),
        ("#show. #show o(X) : i(X).", "o(X) :- i(X). #show o/1.", "--uniform --input i/1", 0),
        ("#show. #show X : i(X).", "#show. #show X : i(X), X < 2.", "--uniform", 1),
        ("p(X) ; q(X) :- d(X).", "p(X) :- d(X), not q(X). q(X) :- d(X), not p(X).", "--uniform --max-size 2", 0),
        ("p(X) ; q(X) :- d(X).", "p(X) :- d(X), not q(X). q(X) :- d(X), not p(X).", "--strong --max-size 2", 1),
        ("p(X) ; q(X) :- d(X).", "p(X) :- d(X), not q(X). q(X) :- d(X), not p(X).", "--strong --input d/1", 0),
        ("h :- #sum { 1 : a; -1 : b } >= 0.", "h :- a. h :- not b.", "--strong", 1),
        ("h :- #sum { 1 : a; -1 : b } >= 0.", "h <- (b -> a).", "--strong", 0),
        ("h <- ![X]:(d(X) -> p(X)).", "h :- p(X) : d(X).", "--strong --max-size 2", 0),
        ("h <- not ?[X]:(d(X) & p(X)).", "h :- not d(X) : p(X).", "--uniform", 0),
        ("#external e. [true] a :- e.", "e. a.", "--ordinary", 0),
        ("#external e. [true]", "e.", "--uniform --input e", 0),
        ("#external a. [true] a :- c.", "a :- c.", "--uniform --input c", 2),
        ("holds(on(B),T+1) :- occurs(put(B),T).", "", "--strong", 1),
        ("q(X) :- e((X,_)).", "q(Y) :- e((_,Y)).", "--uniform --input e/1 --output q/1", 1),
        ("#external e. [free]", "{e}.", "--ordinary", 0),
        ("#external e. a :- e.", "", "--ordinary", 0),
        ("{p(X)} :- d(X).", "p(X) :- d(X).", "--uniform --inclusion", 1),
        ("p(X) :- d(X).", "{p(X)} :- d(X).", "--uniform --inclusion", 0),
        ("big :- #count { X : d(X) } > 4.", "", "--uniform --input d/1", 1),
        (
            &format!("{closure} t(X,Z) :- t(X,Y), e(Y,Z)."),
            &format!("{closure} t(X,Z) :- e(X,Y), t(Y,Z)."),
            "--uniform --input e/2 --max-size 5",
            0,
        ),
        (
            &format!("{closure} t(X,Z) :- t(X,Y), e(Y,Z)."),
            &format!("{closure} t(X,Z) :- t(X,Y), t(Y,Z)."),
            "--uniform",
            1,
        ),
    ];
    for (left, right, flags, status) in rows {
        let run = equiv(left, right, flags);
        assert_eq!(run.status, status, "{left} {right} {flags}\n{}{}", run.stdout, run.stderr);
    }
}

#[test]
fn queries_with_ten_variables_are_settled_by_their_bodies() {
    let path =
        |length| format!("q(X0) :- {}. size(10).", (0..length).map(|at| format!("e(X{at},X{})", at + 1)).join(", "));
    let flags = "--uniform --input e/2 --output q/1 --max-size 10 --json";
    assert_eq!(
        search(&path(9), &(path(9) + &path(10)), flags).json(),
        serde_json::json!({"verdict": "holds", "scope": "all", "method": "datalog", "assumes": [], "constants": {}, "audit": "passed"})
    );
    replay(&equiv(&path(9), &path(10), flags).json(), [&path(9), &path(10)], &|atom| atom.starts_with('q'));
}

#[test]
fn the_smallest_domain_goes_first() {
    for notion in ["--uniform", "--strong"] {
        let run = equiv(
            "h :- d(X), d(Y), X != Y.",
            "h :- d(X), d(Y), d(Z), X < Y, Y < Z.",
            &format!("{notion} --input d/1 --max-size 9 --json"),
        );
        assert_eq!(run.json()["counterexample"]["context"], "d(0).\nd(1).\n");
    }
}

#[test]
fn guides() {
    let sides = [
        ("left.lp", "r(X) :- e(X,Y)."),
        ("right.lp", "r(Y) :- e(X,Y)."),
        ("one.lp", "p(1..n)."),
        ("two.lp", "p(1..n) :- n < 3."),
    ];
    let rows = [
        ("left.lp right.lp", "input: e/2. output: r/1.", 1, ""),
        ("left.lp right.lp", "input: e/2. output: r/1. assumption: forall X Y (e(X,Y) -> e(Y,X)).", 0, ""),
        (
            "left.lp right.lp",
            "input: e/2. output: r/1. assumption: not exists X Y (e(X,Y) and not (X = Y or #false)).",
            0,
            "",
        ),
        ("left.lp right.lp", "input: e/2. output: r/1. assumption: forall X Y (e(X,Y) <-> e(Y,X)).", 0, ""),
        ("left.lp right.lp", "input: e/2. assumption: exists X (e(X,X) and not e(X,X)).", 3, "no input satisfies"),
        ("left.lp right.lp", "output: r/1.", 0, ""),
        ("left.lp right.lp", "input: e/2.", 0, "names no output"),
        (
            "left.lp right.lp",
            "input: e/2. output: r/1. assumption: exists Z forall X Y (e(X,Y) <-> X = Z and Y = Z).",
            0,
            "",
        ),
        (
            "left.lp right.lp",
            "input: e/2. output: r/1. assumption: exists Z W forall X Y (e(X,Y) <-> X = Z and Y = W).",
            1,
            "",
        ),
        ("left.lp right.lp", "input: e/2. output: r/1. assumption: forall X exists Y e(X,Y).", 3, "no input satisfies"),
        ("left.lp right.lp", "input: ee/2.", 0, "the nearest name is `e/2`"),
        ("one.lp two.lp", "input: n -> integer. output: p/1.", 1, "#const n=3."),
        ("one.lp two.lp", "input: n -> integer. output: p/1. assumption: n <= 2.", 0, "up to the bound 4"),
    ];
    for (files, guide, status, words) in rows {
        let run = Folder::with(&[&sides[..], &[("guide.ug", guide)]].concat())
            .without_prover(&format!("equiv {files} --guide guide.ug"));
        assert!(
            run.status == status && (run.stdout.clone() + &run.stderr).contains(words),
            "{guide}\n{}{}",
            run.stdout,
            run.stderr
        );
    }
}

#[test]
fn aspif_is_read_by_itself() {
    let source = "{a;b}. -c ; d :- 1 {a;b} 1. #external e. [true] f :- e, not d. #show a/0. #show -c/0. #show f/0. #show 1 : b, not a.";
    let aspif = run(command("clingo").arg("--mode=gringo"), source).stdout;
    assert_eq!(
        models(&hither("solve -n 0 --json", &aspif).json()["models"]),
        sorted(clingo(source).into_iter().unique())
    );
    let program = hither(
        "translate --from aspif --verify",
        "asp 1 0 0\n1 1 2 1 2 0 0\n1 0 1 3 1 2 2 1 1 2 1\n4 1 a 1 1\n4 1 c 1 3\n0\n",
    )
    .ok();
    assert_eq!(clingo(&program), sets("{} | {} | a | a c"));
    assert_eq!(equiv(&aspif, source, "--ordinary").status, 0);
}

#[test]
fn check_takes_programs_with_variables() {
    let source = "h(X) <- d(X) & not ?[Y]:(e(X,Y) & not d(Y)).";
    let program = hither("translate", source).ok();
    let folder =
        Folder::with(&[("source.lp", source), ("good.lp", &program), ("bad.lp", &program.replace("not d(Y)", "d(Y)"))]);
    assert_eq!(folder.hither("check source.lp good.lp --json").json()["scope"], "all");
    assert_eq!(folder.without_prover("check source.lp good.lp --json").json()["bound"], 4);
    assert_eq!(folder.hither("check source.lp bad.lp").status, 1);
}

//! Each way to a "yes" without a bound and without a prover, against clingo on random instances.

use fastrand::Rng;
use itertools::Itertools;

use crate::comparing::encodings::{projected, replay};
use crate::support::random::{self, pick, seeds};
use crate::support::tools::{Folder, Run, clingo_each, search};

/// Keeps a domain from being grounded before the bodies of the rules are tried.
const WIDE: &str = "r :- e(A,B),e(B,C),e(C,D),e(D,E),e(E,F),e(F,G),e(G,H),e(H,I),e(I,J),c(a),c(b),c(d).\n";

fn check(source: &str, program: &str) -> Run {
    Folder::with(&[("source.lp", source), ("program.lp", program)]).without_prover("check source.lp program.lp --json")
}

/// Confirms a verdict: a "no" by its replay, and a "yes" without a bound in each context. Returns whether it was such a "yes".
fn confirm(run: &Run, sides: [&str; 2], contexts: &[String], is_output: &dyn Fn(&str) -> bool) -> bool {
    assert!(run.status <= 1, "{sides:#?}\n{}", run.stderr);
    if run.status == 1 {
        replay(&run.json(), sides, is_output);
    }
    if run.status == 1 || !run.json()["bound"].is_null() {
        return false;
    }
    let results =
        clingo_each(&contexts.iter().flat_map(|context| sides.map(|side| format!("{side}\n{context}"))).collect_vec());
    for (pair, context) in results.chunks(2).zip(contexts) {
        assert_eq!(projected(&pair[0], is_output), projected(&pair[1], is_output), "{sides:#?}\n{context}");
    }
    true
}

fn facts(random: &mut Rng, atoms: &[String]) -> Vec<String> {
    (0..60).map(|_| (0..random.u8(..4)).map(|_| pick(random, atoms) + ". ").collect()).collect()
}

fn words(text: &str) -> Vec<String> {
    text.split(' ').map(str::to_owned).collect()
}

#[test]
fn the_known_slips() {
    let run = search(&format!("q :- p(f(X)). {WIDE}"), &format!("q :- p(f(0)). {WIDE}"), "--uniform --json");
    assert_eq!(run.json()["counterexample"]["context"], "p(f(1)).\n");
    let rows = [
        ("p(1..3).", "p(1..4).", 1),
        ("p(1).", "p(1). {p(2)}.", 1),
        ("q(2).", "q(2). -q(1).", 1),
        ("a. #show p/1.", "a. p(1).", 1),
        ("a. :~ b. [1]", "a. b.", 1),
        ("p(1..3).", "h(4). p(1..3) :- h(4).", 0),
    ];
    for (source, program, status) in rows {
        assert_eq!(check(source, program).status, status, "{source} {program}");
    }
    let folder = Folder::with(&[
        ("left.lp", "o :- a."),
        ("empty.lp", ""),
        ("b.lp", ":- a, not b."),
        ("p.lp", "h :- p(_). :- a, not h."),
    ]);
    for file in ["b.lp", "p.lp"] {
        assert_eq!(folder.without_prover(&format!("equiv left.lp empty.lp --assume {file}")).status, 1);
    }
    assert_eq!(search("b. #show. #show a : b.", "a.", "--ordinary").status, 0);
    // The names that Hither makes up are never a program's own.
    let flags = "--uniform --input a --output out --json";
    assert_eq!(search("{hither__on}. out :- hither__on, X = 1.", "", flags).status, 1);
    assert_eq!(search("#show. #show out.", "#show. hither__show(out).", "--ordinary").status, 1);
    assert_eq!(search("#show. #show p(1) : p(1).", "#show p/1.", "--uniform --input p/1").status, 1);
}

#[test]
fn datalog_that_agrees_on_its_bodies_agrees_everywhere() {
    let values = words("0 1 2 a f(0) f(1) f(2) f(f(0)) (0,1) (1,1) (2,1) (1,0)");
    let atoms =
        ["p", "s"].iter().cartesian_product(&values).map(|(name, value)| format!("{name}({value})")).collect_vec();
    let mut agreed = 0;
    for mut random in seeds(40) {
        let terms = ["X", "X", "Y", "f(X)", "f(Y)", "f(0)", "f(1)", "f(f(X))", "(X,1)", "(X,Y)", "(0,1)", "2"];
        let body = (0..random.u8(1..3))
            .map(|_| format!("{}({})", pick(&mut random, &["p", "s"]), pick(&mut random, &terms)))
            .join(", ");
        let head = pick(&mut random, &["q", "q", "s(f(0))"]);
        let special = body.replace(pick(&mut random, &["X", "Y"]), pick(&mut random, &["0", "1", "Y"]));
        let sides = match random.u8(..3) {
            0 => [format!("{head} :- {body}. {head} :- {special}. {WIDE}"), format!("{head} :- {body}. {WIDE}")],
            _ => [body, special].map(|body| format!("{head} :- {body}. {WIDE}")),
        };
        let run = search(&sides[0], &sides[1], "--uniform --json");
        agreed += usize::from(confirm(&run, [&sides[0], &sides[1]], &facts(&mut random, &atoms), &|_| true));
    }
    assert!(agreed > 10, "{agreed}");
}

#[test]
fn check_compares_every_atom_of_the_sources_predicates() {
    let mut agreed = 0;
    for mut random in seeds(50) {
        let source = random::program(&mut random, &words("p(1) p(2) q"), 2) + "q :- q, p(1).\n";
        let extra = random::program(&mut random, &words("p(1) p(3) -p(4) h h h(1)"), 1);
        let program = source.clone() + &extra;
        let contexts = (0..40).map(|_| random::program(&mut random, &words("p(1) p(2) p(3) p(4) q"), 2)).collect_vec();
        let is_output = |atom: &str| atom.starts_with(['p', 'q']);
        agreed += usize::from(confirm(&check(&source, &program), [&source, &program], &contexts, &is_output));
    }
    assert!(agreed > 5, "{agreed}");
}

#[test]
fn ground_programs_are_compared_on_the_inputs_that_they_lack() {
    let mut agreed = 0;
    for mut random in seeds(50) {
        let literals = words("p(1) p(2) -p(2) q");
        let left = random::program(&mut random, &literals, 2);
        let right = random::mutated(&mut random, &left, &literals);
        let shows = [
            "#show p/1. #show 1 : q.",
            "#show. #show p(1) : p(1). #show p(2) : p(2). #show 1 : q.",
            "#show. #show 1 : q.",
        ];
        let same = pick(&mut random, &shows);
        let sides = [left + same, right + if random.bool() { same } else { pick(&mut random, &shows) }];
        let run = search(&sides[0], &sides[1], "--uniform --input p/1,-p/1 --json");
        let contexts = facts(&mut random, &words("p(1) p(2) p(7) -p(1) -p(2) -p(7)"));
        agreed += usize::from(confirm(&run, [&sides[0], &sides[1]], &contexts, &|_| true));
    }
    assert!(agreed > 5, "{agreed}");
}

#[test]
fn programs_with_variables_are_compared_in_full_on_listed_inputs() {
    let (inputs, mut agreed) = (words("d(1) d(2) q"), 0);
    for mut random in seeds(40) {
        let literals = words("p(X) p(X) p(X+1) -p(X) q h(X)");
        let guarded = |program: &str| {
            program
                .lines()
                .map(|rule| rule.replace('.', if rule.contains(":-") { ", d(X)." } else { " :- d(X)." }))
                .join("\n")
        };
        let left = random::program(&mut random, &literals, 3);
        let sides = [guarded(&left), guarded(&random::mutated(&mut random, &left, &literals))];
        let (notion, contexts) = match random.bool() {
            true => ("uniform", facts(&mut random, &inputs)),
            false => ("strong", (0..60).map(|_| random::program(&mut random, &inputs, 3)).collect()),
        };
        let run = search(&sides[0], &sides[1], &format!("--{notion} --input d(1..2),q --output p/1 --json"));
        agreed += usize::from(confirm(&run, [&sides[0], &sides[1]], &contexts, &|atom| atom.starts_with('p')));
    }
    assert!(agreed > 5, "{agreed}");
}

#[test]
fn a_statement_that_verify_proves_has_the_answer_sets_of_its_instances() {
    let (mut programs, hither) = (Vec::new(), hither::Hither::default());
    for mut random in seeds(100) {
        let formula =
            random::formula(&mut random, &["p(X)", "p(Y)", "p(1)", "q(X,Y)", "(X < Y)"], 3, false).to_string();
        let source = format!("d(X) & d(Y) -> {formula}.");
        let options = crate::support::options(|options| options.verify = true);
        let translation = hither.translate(&[crate::support::text(&source)], &options).unwrap();
        let instances = ["1", "2"]
            .into_iter()
            .cartesian_product(["1", "2"])
            .map(|(x, y)| formula.replace('X', x).replace('Y', y) + ".");
        let ground = crate::support::translate(&hither, &instances.collect::<String>(), &options);
        let context = random::program(&mut random, &words("p(1) p(2) q(1,2) q(2,2)"), 2)
            + "d(1..2). #show p/1. #show q/2. #show d/1.";
        if translation.verification.unwrap().proved == 1 {
            programs.extend([translation.program + &context, ground + &context]);
        }
    }
    assert!(programs.len() > 100);
    for (pair, texts) in clingo_each(&programs).chunks(2).zip(programs.chunks(2)) {
        assert_eq!(pair[0], pair[1], "{texts:#?}");
    }
}

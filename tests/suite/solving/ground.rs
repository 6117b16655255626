//! `solve` and `prove`, against the oracle.

use std::ops::ControlFlow;

use hither::{Hither, Model, Negation, Query, SolveOptions};
use itertools::Itertools;

use crate::support::oracle::{Formula, Oracle, implies, rules, written};
use crate::support::random::{self, pick, seeds};
use crate::support::tools::{clingo_each, hither, models};
use crate::support::{AnswerSets, sets, sorted, text, under};

fn solve(hither: &Hither, source: &str, change: impl FnOnce(&mut SolveOptions)) -> (bool, Vec<Model>) {
    let (mut options, mut models) = (SolveOptions::default(), Vec::new());
    options.models = 0;
    change(&mut options);
    let holds = hither.solve(&[text(source)], &options, |model| {
        models.push(model);
        ControlFlow::Continue(())
    });
    (holds.unwrap_or_else(|error| panic!("{source}\n{error}")), models)
}

fn answer_sets(models: Vec<Model>) -> AnswerSets {
    sorted(models.into_iter().map(|model| model.there.into_iter().collect()))
}

#[test]
fn answer_sets_and_consequences_are_the_oracles() {
    for mut random in seeds(800) {
        let explicit = random.bool();
        let atoms = &["a", "b", "c", "d", "e", "f"][..if explicit { 3 } else { 6 }];
        let oracle = Oracle::new(atoms, explicit, pick(&mut random, &[Negation::X5, Negation::N5]));
        let theory = if random.bool() {
            random::theory(&mut random, atoms, 3, explicit)
        } else {
            rules(&random::program(&mut random, &oracle.literals, 9))
        };
        let (hither, source, expected) = (under(oracle.negation), written(&theory), oracle.answer_sets(&theory));
        assert_eq!(answer_sets(solve(&hither, &source, |_| ()).1), expected, "{source}");
        let query = random::formula(&mut random, atoms, 2, explicit);
        let (holding, failing): (Vec<_>, Vec<_>) =
            expected.into_iter().partition(|set| oracle.satisfies(oracle.world(set), oracle.world(set), &query));
        let (brave, witnesses) = solve(&hither, &source, |options| options.query = Query::Brave(query.to_string()));
        assert_eq!((brave, answer_sets(witnesses)), (!holding.is_empty(), holding), "{source}{query}");
        let (skeptical, witnesses) =
            solve(&hither, &source, |options| options.query = Query::Skeptical(query.to_string()));
        assert_eq!((skeptical, answer_sets(witnesses)), (failing.is_empty(), failing), "{source}{query}");
    }
}

#[test]
fn here_and_there_models_are_the_oracles() {
    for mut random in seeds(200) {
        let oracle = Oracle::new(&["a", "b"], true, pick(&mut random, &[Negation::X5, Negation::N5]));
        let theory = [random::theory(&mut random, &["a", "b"], 3, true), rules("a :- a, b, -a, -b.")].concat();
        let found = solve(&under(oracle.negation), &written(&theory), |options| options.here_and_there = true).1;
        let found =
            found.iter().map(|model| (oracle.world(&model.here), oracle.world(&model.there))).sorted().collect_vec();
        assert_eq!(found, oracle.models(&theory).into_iter().collect_vec(), "{}", written(&theory));
    }
}

#[test]
fn ground_aggregates_mean_what_they_do_in_clingo() {
    let programs = seeds(500)
        .map(|mut random| {
            crate::comparing::encodings::with_aggregates(&mut random, &["a", "b", "c", "d"], false, 4)
                + "{a}. {b} :- not d."
        })
        .collect_vec();
    for (program, expected) in programs.iter().zip(clingo_each(&programs)) {
        assert_eq!(answer_sets(solve(&Hither::default(), program, |_| ()).1), expected, "{program}");
    }
}

#[test]
fn sat_and_the_tableau_find_the_valid_formulas() {
    let mut valid = 0;
    for mut random in seeds(1500) {
        let explicit = random.bool();
        let oracle = Oracle::new(&["a", "b", "c"], explicit, pick(&mut random, &[Negation::X5, Negation::N5]));
        let [premise, conclusion] = [3, 2].map(|depth| random::formula(&mut random, &["a", "b", "c"], depth, explicit));
        let (hither, formula) = (under(oracle.negation), implies(premise, conclusion));
        let holds = oracle.interpretations().all(|(here, there)| oracle.satisfies(here, there, &formula));
        let input = [text(&format!("{formula}."))];
        for proof in [hither.prove(&input), hither.prove_by_tableau(&input)].map(Result::unwrap) {
            assert_eq!(proof.holds(), holds, "{formula}");
            if let Some(model) = proof.countermodel {
                let (here, there) = (oracle.world(&model.here), oracle.world(&model.there));
                assert!(
                    here & there == here && oracle.is_consistent(there) && !oracle.satisfies(here, there, &formula),
                    "{formula}"
                );
            }
        }
        valid += usize::from(holds);
    }
    assert!(valid > 200);
}

#[test]
fn long_chains_of_equivalences_are_settled() {
    let chain = |last: &str| (0..10_000).map(|i| format!("(p{i} <-> ")).join("") + last + &")".repeat(10_000);
    let links = (0..10_000).map(|i| format!("(p{i} <-> p{})", i + 1)).join(" & ");
    let cases = [
        (format!("{} <-> {}.", chain("q"), chain("(q & q)")), true),
        (chain("q") + ".", false),
        (format!("{links} -> (p0 <-> p10000)."), true),
    ];
    for (formula, holds) in cases {
        assert_eq!(Hither::default().prove(&[text(&formula)]).unwrap().holds(), holds);
    }
}

#[test]
fn every_solver_gives_the_same_answer_sets() {
    let rows = [
        ("(a & b) | (c & d). e <- (a -> c). #show a/0. #show e/0.", "", "a | e"),
        ("d(1..2). ?[X]:(d(X) & p(X) & not q(X)). #show p/1.", "", "p(1) | p(2)"),
        ("{a;b}. #show. #show f(1) : a. #show \"x\" : not a.", "", "f(1) | \"x\""),
        ("{a;b}. c. #show c/0.", "", "c"),
        ("a | -a. {b}. -b :- a, not b.", "--complete", "a b | a -b | -a b"),
        ("d(1..2). {p(X)} :- d(X). #show p/1.", "--brave ![X]:(d(X)->p(X))", "p(1) p(2)"),
        ("{a}. :~ b. [1]", "", "{} | a"),
        ("{p(1..2)}.", "--brave p(1..2)", "p(1) p(2)"),
        ("{p(1..2)}.", "--skeptical p(1;2)", "{} | p(1) | p(2)"),
        ("{p(1..2)}.", "--skeptical p(_)", "{}"),
        ("d(1..2). #domain d(X). {p(X)}. #hide d/1.", "--brave ![X]:p(X)", "p(1) p(2)"),
        ("#const n = 1. p(n).", "-c n=2", "p(2)"),
    ];
    for ((source, flags, expected), solver) in rows.into_iter().cartesian_product(["auto", "embedded", "clingo"]) {
        let run = hither(&format!("solve -n 0 --json --solver {solver} {flags}"), source);
        assert_eq!(models(&run.json()["models"]), sets(expected), "{source} {solver}");
    }
    assert_eq!(
        models(&hither("solve -n 0 --json", "1 {a;b;c}. :~ a. [2] :~ b. [1,b] :~ c. [1,c]").json()["models"]),
        sets("b | c")
    );
}

#[test]
fn tptp_axioms_must_entail_the_conjecture() {
    let problem = |conjecture| {
        format!("% A comment.\nfof(one, axiom, p => q).\nfof(two, axiom, ~ q).\nfof(goal, conjecture, {conjecture}).")
    };
    for (conjecture, status) in
        [("~ p", 0), ("~ p & ~ ~ $true", 0), ("p | ~ p", 0), ("r | ~ r", 1), ("p <=> q", 0), ("p <~> q", 1)]
    {
        assert_eq!(hither("prove --from tptp", problem(conjecture)).status, status, "{conjecture}");
    }
}

#[test]
fn the_oracle_knows_the_papers_examples() {
    let p = || Formula::Atom("p".into());
    let formula = crate::support::oracle::neg(Formula::And(vec![p(), crate::support::oracle::not(p())]));
    assert_eq!(Oracle::new(&["p"], true, Negation::X5).answer_sets(std::slice::from_ref(&formula)), sets("-p"));
    assert_eq!(Oracle::new(&["p"], true, Negation::N5).answer_sets(&[formula]), sets("-p | p"));
}

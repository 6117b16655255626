//! Answer sets come back from clingo whole.

use itertools::Itertools;

use crate::support::random::{pick, seeds};
use crate::support::tools::{CLINGOS, Folder, clingo, clingo_each, command, models, run};
use crate::support::{AnswerSets, sets, sorted};

/// The answer sets, which must be the same by each clingo and by the embedded solver.
fn solved(source: &str, flags: &str) -> AnswerSets {
    let folder = Folder::with(&[("input", source)]);
    let each = CLINGOS.into_iter().cartesian_product(["clingo", "embedded"]).map(|(clingo, solver)| {
        models(&folder.hither_with(clingo, &format!("solve input --json --solver {solver} {flags}")).json()["models"])
    });
    each.dedup().exactly_one().unwrap_or_else(|all| panic!("{source}\n{:?}", all.collect_vec()))
}

#[test]
fn names_with_an_underscore_are_told_apart() {
    let sources = [
        "item(1). {_on(X)} :- item(X).",
        "{hither__a; hither__atom(1); hither__show(1)}. #show 2.",
        "item(1). {_on(X); b} :- item(X). #show _on/1.",
        "{_a; -_b; h(1..40)}. #show _a/0. #show -_b/0. :- h(X), not _a. :- h(X), X > 2.",
        "d(_x). {a; b}. #show. #show X : d(X), a. #show _f(1) : b.",
        "#const n = _x. {a; b}. #show. #show n : a.",
    ];
    for source in sources {
        assert_eq!(solved(source, "-n 0"), clingo(source).into_iter().dedup().collect_vec(), "{source}");
    }
    assert_eq!(solved("d(1). {_p(1)}. h <- not ?[X]:(d(X) & _p(X)).", "-n 0"), sets("d(1) h | d(1) _p(1)"));
    assert_eq!(solved("{_a; h(1..60)}. #show _a/0.", "-n 0"), sets("{} | _a"));
    let steps =
        "#include <incmode>. #show _a/1. #program step(t). {_a(t); b(t)}. #program check(t). :- query(t), t < 1.";
    for clingo in CLINGOS {
        let run = Folder::with(&[("input", steps)]).hither_with(clingo, "solve input -n 0 --json");
        assert_eq!(models(&run.json()["models"]), sets("{} | _a(1)"));
    }
}

#[test]
fn as_many_come_back_as_were_asked_for() {
    let source = "{a; b(1..4); c}. #show a/0. #show c/0. #show a : b(X). #show (a) : not b(1).";
    assert_eq!(solved(source, "-n 2"), sets("a | a c"));
}

#[test]
fn random_strings_come_back_as_they_went() {
    for mut random in seeds(6) {
        let pieces = [
            "a", " ", "\\\"", "\\\\", "\\n", "\t", "\u{1b}", "\u{7f}", "é", "→", "\u{85}", "%", ",", ")", "=", "'", "n",
        ];
        let mut string = || (0..random.u8(..6)).map(|_| pick(&mut random, &pieces)).collect::<String>();
        let strings = (0..40).map(|_| format!("\"{}\"", string())).collect_vec();
        let source =
            strings.iter().map(|string| format!("p(X) :- X = {string}. #show ({string},) : p({string}).\n")).join("");
        let expected =
            sorted([strings.iter().flat_map(|string| [format!("p({string})"), format!("({string},)")]).collect()]);
        assert_eq!(clingo_each(std::slice::from_ref(&source))[0], expected);
        assert_eq!(solved(&source, ""), expected);
    }
}

#[test]
fn shown_terms_of_aspif_do_not_exclude_each_other() {
    let sources = [
        "{b}. #show a:b. #show -a:b.",
        "{a; b}. #show -a:b.",
        "{-a; b}. #show a:b.",
        "a. #show -a.",
        "{a; -a}.",
        "-a. {a; b}.",
        "{b}. #show 1:b. #show \"x y\". #show (1,):not b.",
    ];
    for source in sources {
        let aspif = run(command("clingo").arg("--mode=gringo"), source).stdout;
        assert_eq!(solved(&aspif, "-n 0"), clingo(source), "{source}");
    }
}

#[test]
fn complete_shows_what_the_source_does() {
    let rows = [
        ("a. #show.", "{}"),
        ("a | -a. b. #show a/0.", "{} | a"),
        ("a | -a. #show. #show 1 : a. #show -1 : a.", "{} | 1 -1"),
        ("d(1). p(1) | -p(1). h <- not ?[X]:(d(X) & p(X)). -h <- not h.", "d(1) p(1) -h | d(1) -p(1) h"),
    ];
    for (source, expected) in rows {
        assert_eq!(solved(source, "-n 0 --complete"), sets(expected), "{source}");
    }
}

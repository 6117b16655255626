//! The text of programs, derivations, reports and messages. The other tests show that their meaning is right.

use itertools::Itertools;

use crate::support::tools::{Folder, hither, models, root};
use crate::support::{sets, without_new_atoms};

fn snapshot(name: &str, text: String) {
    insta::with_settings!({ snapshot_path => root().join("snapshots"), prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!(name, text);
    });
}

fn files(folder: &str) -> Vec<String> {
    let entries = std::fs::read_dir(root().join("examples").join(folder)).unwrap();
    entries
        .map(|entry| format!("examples/{folder}/{}", entry.unwrap().file_name().to_string_lossy()))
        .sorted()
        .collect()
}

/// Each file among the formulas and the modelling examples is one example; the planning files make one together.
#[test]
fn examples() {
    let examples = ["formulas", "modelling"].into_iter().flat_map(files).chain([files("planning").join(" ")]);
    for example in examples {
        let name = example.rsplit('/').next().unwrap().trim_end_matches(".lp");
        let expected = models(&hither(&format!("solve -n 0 --json {example}"), "").json()["models"]);
        for (flag, target) in
            [("gringo", hither::Target::Gringo), ("dlv", hither::Target::Dlv), ("asp-core", hither::Target::AspCore)]
        {
            let program = hither(&format!("translate --verify --to {flag} {example}"), "").ok();
            let mut found = without_new_atoms(crate::support::tools::clingo(&crate::support::portable::for_clingo(
                &program, target,
            )));
            if let Some(filter) = program
                .split_once("filter=")
                .map(|(_, filter)| filter.trim().split(',').map(|name| name.split('/').next().unwrap()).collect_vec())
            {
                found.iter_mut().for_each(|set| {
                    set.retain(|atom| filter.contains(&atom.trim_start_matches('-').split('(').next().unwrap()))
                });
            }
            assert_eq!(crate::support::sorted(found), expected, "{example} {flag}");
            snapshot(&format!("{name}-{flag}"), program);
        }
        if example.contains("formulas") {
            snapshot(&format!("{name}-explain"), hither(&format!("explain {example}"), "").ok());
        }
    }
}

#[test]
fn the_examples_have_the_intended_answer_sets() {
    let solve = |arguments: &str| models(&hither(&format!("solve -n 0 --json {arguments}"), "").json()["models"]);
    let plan = |cargo: [&str; 7]| {
        cargo.iter().enumerate().map(|(time, cargo)| format!("happens(row({cargo}),{time})")).join(" ")
    };
    let plans = [["wolf", "cabbage"], ["cabbage", "wolf"]]
        .map(|[first, second]| plan(["goat", "farmer", first, "goat", second, "farmer", "goat"]));
    assert_eq!(solve(&files("planning").join(" ")), sets(&plans.join("|")));
    assert_eq!(solve(&format!("-c horizon=5 {}", files("planning").join(" "))), sets(""));
    let courses = "major(solving) passed(logic) passed(solving) passed(thesis) | major(proofs) passed(logic) passed(proofs) \
                   | major(proofs) passed(logic) passed(proofs) passed(algebra)";
    assert_eq!(solve("examples/modelling/courses.lp"), sets(courses));
}

#[test]
fn steps() {
    for step in ["nnf", "star", "diamond", "cnf", "minimized", "rules", "prenex"] {
        snapshot(
            &format!("step-{step}"),
            hither(&format!("explain --step {step}"), "-(p & not q) | (r -> p).\nh <- ![X]:(d(X) -> p(X)).").ok(),
        );
    }
}

#[test]
fn reports() {
    let folder = Folder::with(&[
        ("or.lp", "a | b."),
        ("shift.lp", "a :- not b. b :- not a."),
        ("valid.lp", "(p -> q) | (q -> p)."),
        ("open.lp", "p(X) :- q(X)."),
        ("twice.lp", "p(X) :- q(X), q(Y)."),
    ]);
    let commands = [
        "equiv or.lp shift.lp",
        "equiv or.lp shift.lp --uniform --inclusion",
        "equiv open.lp open.lp",
        "equiv open.lp twice.lp",
        "solve or.lp --skeptical a",
        "solve shift.lp --ht --json -n 2",
        "prove valid.lp --tableau",
        "prove or.lp --tableau",
        "qbf consistency or.lp",
        "qbf consistency or.lp --format qcir",
        "qbf brave or.lp --query a --format text",
    ];
    snapshot(
        "reports",
        commands.iter().map(|command| format!("$ hither {command}\n{}", folder.hither(command).stdout)).join("\n")
            + "\n$ HITHER_PROVER=none hither equiv open.lp twice.lp\n"
            + &folder.without_prover("equiv open.lp twice.lp").stdout,
    );
}

#[test]
fn messages() {
    let rows = [
        ("translate", "p :- q &."),
        ("translate", "p <- (a ; b)."),
        ("translate", "p <- a, b."),
        ("translate", "p(1.\nq."),
        ("translate", "p :- q"),
        ("translate", "p(“a”)."),
        ("translate", "p(4294967296)."),
        ("translate", "%* never closed"),
        ("translate", "#shw p/1."),
        ("translate", "#include \"missing.lp\"."),
        ("translate", "#const a = b. #const b = a."),
        ("translate", "h <- ![X]:p(X)."),
        ("translate", "?[X]:p(X)."),
        ("translate", "p(X) <- not q(X)."),
        ("translate", "{ p(X) }."),
        ("translate", "p(1). ?[X]:(q(X) & r(X)). q(X) <- r(X)."),
        ("translate", "-{a}."),
        ("translate --aux never", "a | ![X]:(d(X) -> p(X))."),
        ("translate --max-rules 3 --aux never", "p.\n(a & b) | (c & d)."),
        ("translate --minimize exact", "a | b <- c & d & e. c | f <- a & g & h & i."),
        ("translate --to dlv", "p(1). p(1,2)."),
        ("translate --to dlv", "p(-1)."),
        ("translate --to dlv", "p(a). q :- p(X), X < b."),
        ("translate --to asp-core", "_p."),
        ("translate --to asp-core", "p(1) :- #count { X : p(X) } = 0."),
        ("translate --to asp-core", "#external a."),
        ("translate", "a :- true."),
        ("solve", "#script (python)\nprint(1)\n#end."),
        ("solve --solver embedded", "{a}. #edge (1,2) : a."),
        ("solve", "a.\n&diff { 1 } <= 2."),
        ("prove", "p(X) -> p(X)."),
        ("solve --from aspif", "asp 1 0 0\n1 0 1\n0\n"),
        ("prove --from tptp", "fof(a, conjecture, ![X]: p(X))."),
    ];
    let messages = rows.map(|(command, input)| {
        let run = hither(command, input);
        assert!(run.status == 0 || run.stdout.is_empty());
        format!("$ hither {command}\n{}status {}\n", run.stderr, run.status)
    });
    snapshot("messages", messages.join("\n"));
}

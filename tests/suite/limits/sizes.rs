//! Input that is deep or large works, or is refused with its place.

use itertools::Itertools;

use crate::support::tools::{CLINGOS, Folder, Run, command, hither, run, search};

fn nested(opening: &str, middle: &str, closing: &str, depth: usize) -> String {
    format!("{}{middle}{}", opening.repeat(depth), closing.repeat(depth))
}

#[test]
fn nesting_of_ten_thousand_works_in_every_command() {
    let depth = 10_000;
    // Each with whether it has an answer set. None is valid.
    let sources = [
        (nested("(", "p", ")", depth), true),
        (nested("not ", "not not p", "", depth), false),
        (nested("-(", "p", " & q)", depth), true),
        (nested("(q | (r & ", "p", "))", depth / 2), true),
        (nested("q -> ", "p", "", depth), true),
        // As `(p -> q) -> q`, which has the answer set {q}.
        (nested("(", "p", " -> q)", depth), true),
        (format!("p({})", nested("f(", "a", ")", depth)), true),
    ];
    for (source, is_consistent) in sources {
        let folder = Folder::with(&[("deep.lp", &format!("{source}."))]);
        let commands = [
            "translate deep.lp --verify -o out.lp",
            "check deep.lp out.lp",
            "explain deep.lp",
            "equiv deep.lp deep.lp --uniform",
        ];
        for arguments in commands.into_iter().chain(["qbf consistency deep.lp", "translate deep.lp --to dlv"]) {
            folder.hither(arguments).ok();
        }
        let statuses =
            ["solve deep.lp", "prove deep.lp", "prove deep.lp --tableau"].map(|line| folder.hither(line).status);
        assert_eq!(statuses, [i32::from(!is_consistent), 1, 1], "{}", &source[..20]);
    }
}

#[test]
fn a_flat_chain_is_not_nesting() {
    let chain = (0..200_000).map(|number| format!("a{number}")).join(" & ");
    assert_eq!(hither("translate", format!("{chain}.")).ok().lines().count(), 200_000);
    assert_eq!(hither("translate", format!("h <- {chain}.")).ok().lines().count(), 1);
}

#[test]
fn too_much_is_refused_in_a_few_lines_under_a_memory_cap() {
    let million = 1_000_000;
    let rows = [
        (nested("(", "p", ")", million) + ".", 3),
        (nested("not ", "p.", "", million), 3),
        (format!("p({}).", nested("f(", "a", ")", million)), 3),
        (nested("p -> ", "p.", "", million), 3),
        (format!("p({}).", nested("X+", "1", "", million)), 3),
        (format!("q & p({}).", ["(a;b)"; 40].join(",")), 3),
        (format!("p({}).", "9".repeat(million)), 2),
        ("p(2147483647+1).".to_owned(), 2),
        ("\u{7f}ELF\u{2}\u{1}\0\0\0\0\u{3}\0".repeat(1000), 2),
    ];
    for (source, status) in rows {
        let run = run(command("sh").args(["-c", "ulimit -v 1000000; exec hither translate"]), source);
        assert!(run.status == status && run.stderr.contains("<stdin>:1:") && run.stderr.len() < 1000, "{}", run.stderr);
    }
}

#[test]
fn endless_grounding_says_which_sizes_were_finished() {
    let run =
        search("n(X+1) :- n(X), d(2). n(0).", "n(0).", "--uniform --input d/1 --output d/1 --max-ground 5000 --json");
    assert!(
        run.status == 3 && run.json()["verdict"] == "unknown" && run.stderr.contains("no size was finished"),
        "{}",
        run.stderr
    );
    let run =
        search("n(X+1) :- n(X), d(Y), d(Z), Y < Z. n(0).", "", "--uniform --input d/1 --output d/1 --max-ground 5000");
    assert!(run.status == 3 && run.stderr.contains("sizes up to 1 were finished"), "{}", run.stderr);
}

/// Hither with at most 1 GiB.
fn capped(folder: &Folder, arguments: &str) -> Run {
    let line = format!("ulimit -v 1048576; exec hither {arguments}");
    run(command("sh").current_dir(folder.path("")).args(["-c", &line]), "")
}

const COMMANDS: [&str; 9] = [
    "translate big.lp --to dlv",
    "translate big.lp --verify",
    "equiv big.lp small.lp",
    "equiv small.lp big.lp --input d/1",
    "check big.lp small.lp",
    "solve big.lp",
    "prove big.lp",
    "qbf consistency big.lp",
    "qbf equiv big.lp small.lp",
];

#[test]
fn constants_that_make_a_huge_term_are_refused() {
    for (shape, statement) in
        [("f(C,C)", "z(c34)."), ("(C,g(C))", "z <- (d(c34) -> y)."), ("f(C,C,C)", ":- d(X), X = c34.")]
    {
        let constants = (1..=34).map(|at| format!("#const c{at}={}.\n", shape.replace('C', &format!("c{}", at - 1))));
        let source = format!("#const c0=a.\n{}{statement}", constants.collect::<String>());
        let folder = Folder::with(&[("big.lp", &source), ("small.lp", "z(a).")]);
        for arguments in COMMANDS {
            let run = capped(&folder, arguments);
            assert!([2, 3].contains(&run.status) && run.stderr.contains("big.lp:"), "{arguments}\n{}", run.stderr);
        }
    }
}

#[test]
fn each_command_that_grounds_keeps_the_limit_on_statements() {
    let sources = ["n(0). n(X+1) :- n(X).", "{n(1..2000)}.", "{n(1..50)}. p(X,Y) :- n(X), n(Y)."];
    let commands =
        ["solve big.lp", "solve big.lp --brave n(0)", "qbf consistency big.lp", "equiv big.lp small.lp --ordinary"];
    for (source, arguments) in sources.into_iter().cartesian_product(commands) {
        let folder = Folder::with(&[("big.lp", source), ("small.lp", "n(0).")]);
        for clingo in CLINGOS {
            let run = folder.hither_with(clingo, &format!("{arguments} --max-ground 1000"));
            assert!(run.status == 3 && run.stderr.contains("more than 1000"), "{source} {arguments}\n{}", run.stderr);
        }
    }
}

#[test]
fn disjunctive_guards_do_not_multiply_without_end() {
    let variables = (0..24).map(|at| format!("X{at}")).collect_vec();
    let guards = variables.iter().map(|variable| format!("(a({variable}) | b({variable}))")).join(" & ");
    let folder = Folder::with(&[("big.lp", &format!("![{}]:({guards} -> p).", variables.join(",")))]);
    let run = capped(&folder, "translate big.lp");
    assert!(run.ok().lines().count() < 200);
    let run = capped(&folder, "translate big.lp --aux never");
    assert!([2, 3].contains(&run.status) && run.stderr.contains("big.lp:1:"), "{}", run.stderr);
}

#[test]
fn a_chain_of_equivalences_around_a_quantifier_stays_small() {
    let chain = (0..60).fold("?[X]:p(X)".to_owned(), |inner, at| format!("(a{at} <-> {inner})"));
    assert!(hither("translate", format!("<- not {chain}.")).ok().len() < 200_000);
}

#[test]
fn the_rule_with_the_most_instances_takes_the_blame() {
    let common = "step(0). step(T+1) :- step(T), T < 3.\n{p(1..100)}.\n:- p(X), step(X).\n";
    let rules = [":- p(X), p(Y), X < Y, step(T).", "q(X,Y) :- p(X), p(Y).", "{ r(X,\"a :- b\",1..100) } :- p(X)."];
    for (rule, arguments) in rules.into_iter().cartesian_product(["solve big.lp", "equiv big.lp small.lp --ordinary"]) {
        let folder = Folder::with(&[("big.lp", &format!("{common}{rule}\ns(X) :- p(X).")), ("small.lp", "a.")]);
        let run = folder.hither(&format!("{arguments} --max-ground 2000"));
        assert!(run.status == 3 && run.stderr.contains("big.lp:4:"), "{rule}\n{}", run.stderr);
    }
}

#[test]
fn long_strings_count_for_their_length() {
    let long = format!("\"{}\"", "x".repeat(10_000));
    let doubled = (0..16).map(|at| format!("#const c{}=f(c{at},c{at}).", at + 1)).join(" ");
    for source in [format!("#const c0={long}. {doubled} z(c16)."), format!("p({long}{}).", ",(0;1)".repeat(16))] {
        let folder = Folder::with(&[("big.lp", &source)]);
        assert_eq!(capped(&folder, "translate big.lp --to dlv").status, 3);
        assert!([0, 3].contains(&capped(&folder, "solve big.lp --max-ground 1000").status));
    }
}

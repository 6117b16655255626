//! Proofs for all domains. Whatever is proved must hold under clingo.

use fastrand::Rng;
use itertools::Itertools;

use crate::support::random::{pick, seeds};
use crate::support::tools::{Folder, Run, clingo, command, replay, root, run, try_clingo_each};

fn with_files(files: &[(&str, &str)], arguments: &str) -> Run {
    Folder::with(files).hither(arguments)
}

fn equiv(left: &str, right: &str, flags: &str) -> Run {
    with_files(&[("l.lp", left), ("r.lp", right)], &format!("equiv l.lp r.lp --json {flags}"))
}

fn is_proved(run: &Run) -> bool {
    run.status == 0 && run.json()["scope"] == "all"
}

const REACH: &str = "on(X) :- from(X). on(Y) :- on(X), e(X,Y).";
const GRAPHS: &str = "--uniform --input from/1,e/2 --output on/1";

#[test]
fn what_holds_everywhere_is_proved() {
    let paths = |step: &str| format!("t(X,Y) :- e(X,Y). t(X,Z) :- {step}.");
    let by_paths = |step: &str| format!("{} on(X) :- from(X). on(Y) :- from(X), t(X,Y).", paths(step));
    let rows = [
        ("later(T+2) :- at(T).", "later(T) :- at(T-2).", ""),
        ("half(X/2) :- n(X), X\\2 = 0.", "half(Y) :- n(2*Y).", ""),
        ("low(X) :- n(X), not X > 3.", "low(X) :- n(X), X <= 3.", ""),
        ("a <- ![X]:(d(X) -> p(X)).", "a :- p(X) : d(X).", ""),
        ("-(p(X) & q(X)) <- d(X).", "-p(X) ; -q(X) :- d(X).", ""),
        (":- 2 { p(X) : d(X) }.", ":- p(X), p(Y), d(X), d(Y), X < Y.", ""),
        ("s(N) :- N = #sum { W,I : w(I,W), on(I) }.", "s(N) :- #sum { V,J : on(J), w(J,V), w(J,_) } = N.", ""),
        ("big :- #count { X : p(X) } > 20.", "big :- 21 { p(X) }.", ""),
        ("top :- #max { X : p(X) } > 5.", "top :- p(X), X > 5.", ""),
        (
            ":~ p(X). [X@1,X]",
            "#maximize { -X@1,X : p(X), X+0 = X }. :~ p(X), not X+0 = X. [X@1,X] :~ p(X). [X@1,X]",
            "",
        ),
        ("h(X) :- d(X), not f(X). f(X) :- e(X,_).", "h(X) :- d(X), not e(X,_).", "--input d/1,e/2,h/1 --output h/1"),
        ("{ p(X) } :- d(X).", "p(X) :- d(X), not q(X). q(X) :- d(X), not p(X).", "--uniform --input d/1 --output p/1"),
        ("p(X) :- d(X).", "{ p(X) } :- d(X).", "--uniform --inclusion"),
        ("e(X,Y) :- e(Y,X). h(X) :- e(X,_).", "h(X) :- e(X,_). h(X) :- e(_,X).", "--uniform --input e/2 --output h/1"),
        (REACH, &by_paths("t(X,Y), e(Y,Z)"), GRAPHS),
        (REACH, &by_paths("e(X,Y), t(Y,Z)"), GRAPHS),
        (REACH, &by_paths("t(X,Y), t(Y,Z)"), GRAPHS),
        (&paths("t(X,Y), e(Y,Z)"), &paths("e(X,Y), t(Y,Z)"), "--uniform --input e/2"),
        // clingo could ground neither of these.
        ("even(2*X) :- X > 0.", "even(X) :- X > 1, X\\2 = 0.", ""),
    ];
    for (left, right, flags) in rows {
        let run = equiv(left, right, &format!("{flags} --prove"));
        assert!(is_proved(&run), "{left}\n{right}\n{}{}", run.stdout, run.stderr);
    }
    for (name, other) in [("clique", "rewritten"), ("clique", "disjunctive"), ("reach", "rewritten")] {
        let stem = root().join("examples/encodings").join(name).display().to_string();
        let run = with_files(&[], &format!("equiv {stem}.lp {stem}-{other}.lp --guide {stem}.ug --json"));
        assert!(is_proved(&run), "{name} {other}\n{}", run.stdout);
    }
}

/// Each pair would be proved but for one condition, and differs only beyond what a search reaches.
#[test]
fn each_side_condition_blocks_a_proof() {
    let large = "big :- #count { X : d(X) } > 90.";
    let rows = [
        // Completion is right only for tight programs.
        ("{p} :- big.", "p :- p, big.", "p/0"),
        // A private predicate is a definition only without recursion, choice or disjunction.
        ("p :- big.", "q :- q. p :- big, q.", "p/0"),
        ("p :- big.", "{q}. p :- big, q.", "p/0"),
        ("p :- big.", "q ; r. p :- big, q.", "p/0"),
        ("p :- big.", "p :- big. q :- big, not q.", "p/0"),
        // An input that a rule derives is more than its facts.
        ("p :- big, not d(a).", "d(a) :- big. p :- big, not d(a).", "p/0"),
        // An atom and its explicit negation exclude each other.
        ("p :- big.", "p :- big. q :- big. -q.", "p/0"),
        // An external may be true without a rule.
        ("p :- big, e. #external e. [true]", "p :- big, e.", "p/0"),
        ("{p}. :~ p, big. [1]", "{p}.", "p/0"),
    ];
    for (left, right, output) in rows {
        let flags = format!("--uniform --input d/1 --output {output} --prove");
        let run = equiv(&format!("{large} {left}"), &format!("{large} {right}"), &flags);
        assert!(run.status == 3 || run.status == 1, "{left}\n{right}\n{}", run.stdout);
    }
    let files = [("l.lp", "p(X) :- d(X)."), ("r.lp", ""), ("a.lp", ":- not d(1). :- d(X).")];
    assert_eq!(with_files(&files, "equiv l.lp r.lp --input d/1 --assume a.lp --prove").status, 3);
}

#[test]
fn a_model_of_the_prover_is_tried_as_an_input() {
    let left = "hit :- a(X), b(Y), X > 1, Y > X, X*Y = 391.";
    let run = equiv(left, "", "--uniform --input a/1,b/1");
    assert_eq!(run.json()["counterexample"]["context"], "a(17).\nb(23).\n");
    replay(left, "", &run);
}

#[test]
fn terms_are_clingos_value_by_value() {
    let values = "(-7;-2;0;1;3;a;-a;\"s\";f(1);(1,2);#inf;#sup)";
    let unary = ["-X", "|X|", "~X", "X**2", "X**0", "0*X", "X/0"].map(|term| format!("r(X,{term}) :- X = {values}."));
    let binary =
        ["+", "-", "*", "/", "\\"].map(|sign| format!("r(X,Y,X{sign}Y) :- X = (-7;-2;0;3;a), Y = (-3;0;2;b)."));
    let ordered = "(#inf;-1;2;a;b;-a;\"s\";#sup)";
    let relations = ["<", ">=", "!="].map(|sign| format!("r(X,Y) :- X = {ordered}, Y = {ordered}, X {sign} Y."));
    let others =
        ["r(X,Y) :- X = (-1;2;a), Y = X..1.".to_owned(), "r(X,Y) :- X = (1;2), Y = (1;a), (X,Y) < (1,a).".to_owned()];
    for rule in unary.iter().chain(&binary).chain(&relations).chain(&others) {
        let facts = clingo(rule)[0].iter().map(|atom| format!("{atom}.")).collect_vec();
        assert!(is_proved(&equiv(rule, &facts.join(" "), "--prove")), "{rule}\n{facts:?}");
    }
}

fn rule(random: &mut Rng) -> String {
    let terms = ["X", "X", "X", "Y", "Y", "X+1", "-X", "f(X)", "a", "1", "X/2", "X+0"];
    let atom =
        |random: &mut Rng| format!("{}({})", pick(random, &["p", "p", "q", "q", "h", "d", "-p"]), pick(random, &terms));
    let literal = |random: &mut Rng| match random.u8(..10) {
        0 | 1 => format!("not {}", atom(random)),
        2 => format!("X {} {}", pick(random, &["<", "!=", ">=", "="]), pick(random, &terms[3..])),
        3 => pick(
            random,
            &["2 { q(Z) : d(Z) }", "p(Z) : e(X,Z)", "not e(Y,_)", "#sum { Z : h(Z) } > X", "#min { Z : q(Z) } = Y"],
        )
        .to_owned(),
        _ => atom(random),
    };
    let head = match random.u8(..8) {
        0 => String::new(),
        1 => format!("{{ {} }}", atom(random)),
        2 => format!("{} ; {}", atom(random), atom(random)),
        _ => atom(random),
    };
    format!("{head} :- e(X,Y){}.", (0..random.u8(..3)).map(|_| format!("; {}", literal(random))).join(""))
}

#[test]
fn whatever_is_proved_agrees_under_clingo() {
    let mut proved = 0;
    for mut random in seeds(70) {
        let left = (0..random.u8(1..4)).map(|_| rule(&mut random)).join("\n");
        let edits = [
            ("X+0", "X"),
            ("; not ", "; not not "),
            ("; p(", "; not not p("),
            ("X < ", "X <= "),
            ("h(", "g("),
            (" ; ", " ; not "),
            ("X/2", "X"),
        ];
        let right = match random.u8(..4) {
            0 => format!("{left}\n{}", rule(&mut random)),
            1 => format!(
                "{left}\n{}; {}.",
                left.lines().next().unwrap().trim_end_matches('.'),
                pick(&mut random, &["q(Y)", "not p(X)"])
            ),
            _ => pick(
                &mut random,
                &edits
                    .iter()
                    .filter(|edit| left.contains(edit.0))
                    .map(|edit| left.replace(edit.0, edit.1))
                    .chain([left.replace("(X,Y)", "(X,Y); e(X,_)")])
                    .collect_vec(),
            ),
        };
        let is_strong = random.u8(..3) == 0;
        let flags = if is_strong {
            "--input e/2,d/1,p/1,q/1 --output p/1,q/1"
        } else {
            "--uniform --input e/2,d/1 --output p/1,q/1"
        };
        if left == right || !is_proved(&equiv(&left, &right, &format!("{flags} --max-size 0 --max-ground 2000"))) {
            continue;
        }
        let values = ["-3", "-1", "0", "1", "2", "a", "-a", "f(1)", "f(a)"];
        let contexts = (0..30).map(|_| {
            let mut facts = (0..random.u8(1..5))
                .map(|_| [(); 3].map(|()| pick(&mut random, &values)))
                .collect_vec()
                .into_iter()
                .map(|[x, y, z]| match random.u8(..if is_strong { 6 } else { 3 }) {
                    0 => format!("e({x},{y}). e({y},{x})."),
                    1 => format!("e({x},{y}). d({z})."),
                    2 => format!("e({x},{x}). d({x})."),
                    3 => format!("e({x},{y}). p({x}) :- q({y}). q({y}) :- p({x})."),
                    4 => format!("e({x},{y}). {{ p({x}); q({y}) }}."),
                    _ => format!("e({x},{y}). d({x}) :- p({x})."),
                });
            facts.join(" ")
        });
        let programs = contexts
            .flat_map(|context| [&left, &right].map(|side| format!("{side} {context} #show p/1. #show q/1.")))
            .collect_vec();
        for (sets, programs) in try_clingo_each(&programs).chunks(2).zip(programs.chunks(2)) {
            let [left, right] = [0, 1].map(|side| sets[side].as_ref().unwrap().iter().dedup().collect_vec());
            assert_eq!(left, right, "{programs:#?}");
        }
        proved += 1;
    }
    assert!(proved > 15, "{proved}");
}

#[test]
fn a_specification_is_a_side() {
    let guide = "input: n -> integer. input: e/2. output: pick/1. assumption: n >= 0.";
    let specification = "assumption: forall X Y (e(X,Y) -> X != Y).
        assumption: forall X (slot(X) <-> exists I$ (X = I$ and 1 <= I$ <= n$i)).
        spec: forall X (pick(X) -> slot(X)). spec: not exists X Y (pick(X) and pick(Y) and e(X,Y)).";
    let right = "{ pick(1..n) }. :- pick(X), pick(Y), e(X,Y), X != Y.";
    let rows = [
        (right.to_owned(), None),
        (right.replace("1..n", "1..n+1"), Some("left")),
        (right.replace("1..n", "2..n"), Some("right")),
    ];
    for (program, only_in) in rows {
        let folder = Folder::with(&[("p.lp", &program), ("s.spec", specification), ("g.ug", guide)]);
        let question = "equiv p.lp s.spec --guide g.ug --json";
        assert_eq!(is_proved(&folder.hither(question)), only_in.is_none(), "{program}");
        for run in [folder.hither(question), folder.without_prover(question)] {
            assert_eq!(run.json()["counterexample"]["only_in"].as_str(), only_in, "{program}\n{}", run.stderr);
            assert_eq!(run.status, i32::from(only_in.is_some()), "{}", run.stderr);
        }
        assert_eq!(folder.without_prover("equiv p.lp s.spec").status, 2);
    }
    // No finite set of values settles this sentence, so the prover must bear a difference out.
    let squares = "spec: forall X (sq(X) <-> 0 <= X <= n and exists Y$ (Y$ * Y$ = X)).";
    let folder = Folder::with(&[
        ("p.lp", "sq(Y*Y) :- Y = 1..n, Y*Y <= n."),
        ("s.spec", squares),
        ("g.ug", "input: n -> integer. output: sq/1."),
    ]);
    let question = "equiv p.lp s.spec --guide g.ug";
    assert_eq!([folder.without_prover(question).status, folder.hither(question).status], [3, 1]);
}

#[test]
fn a_lemma_is_proved_before_it_is_used() {
    let files = |outline| {
        [
            ("p.lp", "at(0). at(T+1) :- at(T)."),
            ("s.spec", "spec: forall N$ (N$ >= 0 -> at(N$))."),
            ("g.ug", "output: at/1."),
            ("o.po", outline),
        ]
    };
    let question = "equiv p.lp s.spec --guide g.ug --inclusion --prove --lemmas o.po --max-ground 1000";
    let rows = [
        ("inductive-lemma: N$ >= 0 -> at(N$).", 0),
        ("definition: forall X (got(X) <-> at(X)). inductive-lemma(backward): N$ >= 0 -> got(N$).", 0),
        ("inductive-lemma: N$ >= -1 -> at(N$).", 3),
        ("definition: forall X (at(X) <-> #true). definition: odd <-> not odd. lemma: #false.", 3),
        ("assumption: #false.", 2),
    ];
    for (outline, status) in rows {
        let run = with_files(&files(outline), question);
        assert_eq!(run.status, status, "{outline}\n{}", run.stderr);
    }
}

#[test]
fn a_prover_that_fails_yields_no_yes() {
    let folder = Folder::with(&[
        ("l.lp", "p(X+1) :- d(X)."),
        ("r.lp", "p(X) :- d(X-1)."),
        ("q.lp", "a <- not ?[X]:(d(X) & (p(X) | q(X)))."),
    ]);
    let after_canary = |answer: &str| {
        format!(
            "n=0; while read -r line; do case $line in '(check-sat)') n=$((n+1)); if [ $n = 1 ]; then echo sat; else {answer}; fi;; '(echo'*) echo hither-done;; esac; done"
        )
    };
    let provers = [
        folder.path("missing"),
        folder.script("crashes", "exit 1"),
        folder.script(
            "agrees",
            "while read -r line; do case $line in '(echo'*) echo unsat; echo hither-done;; esac; done",
        ),
        folder.script("gives-up", &after_canary("echo unknown")),
        folder.script("complains", &after_canary("echo '(error \"x\")'; echo unsat")),
        folder.script("breaks-off", &after_canary("echo unsat; exit 0")),
        "none".into(),
    ];
    for prover in provers {
        let ask = |arguments: &str| run(folder.command(arguments).env("HITHER_PROVER", &prover), "");
        assert_eq!(ask("equiv l.lp r.lp --json").json()["scope"], "bound", "{prover:?}");
        assert_eq!(ask("equiv l.lp r.lp --prove").status, 3, "{prover:?}");
        let translation = ask("translate q.lp --prove");
        assert_eq!((translation.status, translation.stdout.as_str()), (3, ""), "{prover:?}");
    }
    assert!(folder.without_prover("equiv l.lp r.lp").ok().contains("name Z3 or cvc5 in HITHER_PROVER"));
    assert!(folder.without_prover("translate q.lp --verify").stderr.contains("name Z3 or cvc5 in HITHER_PROVER"));
    assert!(is_proved(&run(folder.command("equiv l.lp r.lp --json").env("HITHER_PROVER", "cvc5"), "")));
}

#[test]
fn cvc5_confirms_the_saved_obligations() {
    let examples = root().join("examples").display().to_string();
    let stem = format!("{examples}/encodings");
    let questions = [
        format!("equiv {stem}/reach.lp {stem}/reach-rewritten.lp --guide {stem}/reach.ug"),
        format!("equiv {stem}/clique.lp {stem}/clique-rewritten.lp --guide {stem}/clique.ug"),
        format!("translate {examples}/planning/dec.lp {examples}/planning/ferry.lp {examples}/modelling/courses.lp"),
    ];
    for question in questions {
        let folder = Folder::with(&[]);
        folder.hither(&format!("{question} --prove --obligations out")).ok();
        let files = folder.path("out").read_dir().unwrap().map(|entry| entry.unwrap().path());
        let answers = files
            .filter(|path| path.extension().unwrap() == "smt2")
            .map(|path| run(command("cvc5").args(["--full-saturate-quant", "--rlimit=300000"]).arg(path), "").stdout);
        let answers = answers.counts();
        assert!(answers.keys().all(|answer| ["unsat\n", "unknown\n"].contains(&answer.as_str())), "{answers:?}");
        assert!(answers["unsat\n"] > 4 * answers.get("unknown\n").unwrap_or(&0), "{answers:?}");
    }
}

#[test]
fn each_example_is_proved_for_each_target() {
    let folders =
        ["encodings", "formulas", "modelling", "planning", "problems"].map(|name| root().join("examples").join(name));
    let files = folders.iter().flat_map(|folder| folder.read_dir().unwrap()).map(|entry| entry.unwrap().path());
    for file in files.filter(|file| file.extension().unwrap() == "lp") {
        let run = with_files(&[], &format!("translate --prove {}", file.display()));
        assert_eq!(run.status, 0, "{}", run.stderr);
    }
    let [planning, courses] = ["planning/dec.lp planning/ferry.lp", "modelling/courses.lp"]
        .map(|files| files.split(' ').map(|file| root().join("examples").join(file).display().to_string()).join(" "));
    let settings =
        ["--to dlv", "--to asp-core", "--aux always", "--minimize none", "--minimize global", "--head-not simulate"];
    for (files, flags) in [planning, courses].iter().cartesian_product(settings) {
        let run = with_files(&[], &format!("translate --prove {files} {flags}"));
        assert_eq!(run.status, 0, "{flags}\n{}", run.stderr);
    }
}

#[test]
fn check_proves_a_translation_and_no_damaged_one() {
    let sources = [
        "h(X) <- d(X) & not ?[Y]:(e(X,Y) & not d(Y)).",
        "h(X) <- d(X) & ![Y]:(e(X,Y) -> p(Y) | q(Y)).",
        "d(1..2). ?[X]:(d(X) & p(X) & q(X)) <- a.",
        "not big(6/N) | flag <- size(N).",
        "(p(X) -> q(X)) -> r(X) <- d(X).",
    ];
    for (source, flags) in sources.into_iter().cartesian_product(["", "--to asp-core --aux always"]) {
        let folder = Folder::with(&[("s.lp", source)]);
        let program = folder.hither(&format!("translate s.lp --prove {flags}")).ok();
        let check = |program: &str| {
            std::fs::write(folder.path("p.lp"), program).unwrap();
            let question = "check s.lp p.lp --json --max-size 2";
            [folder.hither(question), folder.without_prover(question)]
        };
        let [proved, searched] = check(&program);
        if source.contains("![Y]") && !flags.is_empty() {
            // ASP-Core-2 has no conditional literal, so this program is right only where `h` derives no `p` or `q`.
            let shows = "#show d/1. #show e/2. #show h/1. #show p/1. #show q/1.";
            let exact = "h(X) :- d(X), x(Y) : e(X,Y). x(Y) :- p(Y). x(Y) :- q(Y).";
            replay(&format!("{exact} {shows}"), &format!("{program}{shows}"), &proved);
            continue;
        }
        if source.contains("?[X]") && !flags.is_empty() {
            // Likewise the walk through `d` is right only where `p` and `q` derive no `d`.
            for run in [proved, searched] {
                assert!(run.json()["counterexample"]["context"].as_str().unwrap().starts_with("d(0) :- p("));
            }
            continue;
        }
        assert!(is_proved(&proved) && searched.status == 0, "{source} {flags}\n{}{}", proved.stdout, searched.stdout);
        for dropped in program.lines().filter(|line| !line.starts_with(['#', '%'])).take(3) {
            let damaged = program.replacen(&format!("{dropped}\n"), "", 1);
            assert_eq!(check(&damaged).map(|run| run.status), [1, 1], "{source} {flags}\nwithout {dropped}");
        }
    }
}

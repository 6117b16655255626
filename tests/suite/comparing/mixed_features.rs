//! Pairs in which two features meet, each with the verdict that clingo bears out.

use itertools::Itertools;
use serde_json::{Value, json};

use crate::comparing::encodings::projected;
use crate::support::random::rounds;
use crate::support::tools::{Folder, HITHER, Run, clingo_each, command, run, strings};

/// The runs with the prover and without. A third text is the file `x`.
fn ask(texts: &[&str], flags: &str) -> [Run; 2] {
    let right = if texts[1].contains("spec:") { "r.spec" } else { "r.lp" };
    let folder = Folder::with(&["l.lp", right, "x"].into_iter().zip(texts.iter().copied()).collect_vec());
    let (name, flags) = flags.strip_prefix("check").map_or(("equiv", flags), |flags| ("check", flags));
    let question = format!("{name} l.lp {right} --json {flags}");
    [folder.hither(&question), folder.without_prover(&question)]
}

fn assert_status(texts: &[&str], flags: &str, status: i32) {
    for run in ask(texts, flags) {
        assert_eq!(run.status, status, "{texts:#?} {flags}\n{}{}", run.stdout, run.stderr);
    }
}

/// The verdict is "no" on this context, and clingo agrees on the atoms that start with one of the `outputs`.
fn assert_differ(texts: &[&str], flags: &str, context: &str, outputs: &[&str]) {
    for run in ask(texts, flags) {
        assert_eq!(run.status, 1, "{texts:#?} {flags}\n{}{}", run.stdout, run.stderr);
        let found = &run.json()["counterexample"];
        assert_eq!(found["context"].as_str().unwrap().lines().join(" "), context, "{texts:#?}");
        let steps = found["steps"].as_u64().map(|steps| format!("% steps={steps}")).unwrap_or_default();
        let sets = clingo_each(&[0, 1].map(|side| format!("{}\n{context}\n{steps}", texts[side])));
        let is_output = |atom: &str| outputs.is_empty() || outputs.iter().any(|start| atom.starts_with(start));
        let has = sets.iter().map(|sets| projected(sets, &is_output).contains(&strings(&found["answer_set"])));
        assert_eq!(has.collect_vec(), [found["only_in"] == "left", found["only_in"] == "right"], "{texts:#?}");
    }
}

/// The question gets a warning with these words, and does not pass `--strict`.
fn assert_doubted(texts: &[&str], flags: &str, words: &str) {
    for run in ask(texts, &format!("{flags} --strict")) {
        assert!(run.status != 0 && run.stderr.contains(words), "{texts:#?}\n{}{}", run.stdout, run.stderr);
    }
}

#[test]
fn mixed_pairs_get_the_verdicts_of_clingo() {
    let count = format!("--count={}", 150 * rounds());
    let run = run(
        command("python3").args(["-B", "tests/mixed/run.py", HITHER, &count, "--decided=0.85", "--timeout=20"]),
        "",
    );
    assert_eq!(run.status, 0, "{}{}", run.stdout, run.stderr);
}

#[test]
fn each_strategy_alone_gets_the_verdicts_of_clingo() {
    let count = format!("--count={}", 40 * rounds());
    for (method, first) in
        ["propositional", "identical", "smt", "cancellation", "datalog", "instances", "bounded"].iter().zip(1..)
    {
        let flags =
            [&count, &format!("--first={first}0000"), &format!("--method={method}"), "--decided=0", "--timeout=20"];
        let run = run(command("python3").args(["-B", "tests/mixed/run.py", HITHER]).args(flags), "");
        assert_eq!(run.status, 0, "{method}\n{}{}", run.stdout, run.stderr);
    }
}

#[test]
fn an_output_that_is_an_input_is_compared_where_only_one_side_derives_it() {
    assert_differ(&["{p(X)} :- q(X).", ""], "--uniform", "q(0).", &[]);
    assert_differ(&["", "{-p(X)} :- q(X)."], "--uniform --prove", "q(0).", &[]);
    assert_differ(&["p(X) :- q(X).", ""], "--uniform --inclusion", "q(0).", &[]);
    let [proved, _] = ask(&["p(X) :- p(X), q(X). h :- q(_).", ""], "--uniform --output p/1 --prove");
    assert_eq!(proved.json()["assumes"], json!(["no overflow"]));
}

#[test]
fn a_private_predicate_excludes_its_opposite_among_the_inputs() {
    let sides = ["x(X) :- q(X). r(X) :- x(X).", "r(X) :- q(X). r(X) :- q(X), -x(X)."];
    assert_differ(&sides, "--input q/1,-x/1 --output r/1", "q(0). -x(0).", &["r"]);
    assert_status(&[sides[1], sides[0]], "check", 1);
    assert_status(&["-x(X) :- q(X). r(X) :- -x(X).", "r(X) :- q(X)."], "--input q/1,x/1 --output r/1", 1);
    assert_status(&sides, "--input q/1 --output r/1", 0);
}

#[test]
fn a_constant_may_have_no_value() {
    let split = "#const m=10/n. p(X) :- d(X), X < m. p(X) :- d(X), X >= m.";
    let guide = "input: n -> integer. input: d/1. output: p/1.";
    assert_differ(&[split, "p(X) :- d(X).", guide], "--guide x", "#const n=0. d(0).", &["p"]);
    assert_status(&[split, "p(X) :- d(X).", &format!("{guide} assumption: n > 0.")], "--guide x", 0);
    for (term, value) in [("-c", "\"s\""), ("--c", "\"s\""), ("f(-c)", "f(\"s\")")] {
        let sides = [format!("#const c=\"s\". p({term}) :- d(X)."), format!("p({value}) :- d(X).")];
        assert_differ(&[&sides[0], &sides[1]], "--input d(0)", "d(0).", &[]);
        assert_status(&[&sides[0], &sides[1]], "", 1);
    }
    let negated = ["p :- d(X), -n = -n.", "p :- d(X).", "input: n. input: d/1. output: p/0."];
    for run in ask(&negated, "--guide x") {
        assert!(run.json()["counterexample"]["context"].as_str().unwrap().starts_with("#const n=\"other\"."));
    }
    // The whole instance of a formula goes, in a translation too.
    let formula = "#const m=1/0. h <- (a -> p(m)).";
    assert_status(&[formula, ""], "", 0);
    assert_eq!(Folder::with(&[("f.lp", formula)]).hither("solve f.lp --json").json()["models"], json!([[]]));
}

#[test]
fn an_operation_on_an_anonymous_variable_may_have_no_value() {
    assert_differ(&["a :- p(-_).", "a :- p(_)."], "", "p(\"other\").", &[]);
    assert_differ(&["a :- p(_+1).", "a :- p(_)."], "", "p(other).", &[]);
    assert_differ(&["a :- 1 { b : p(f(-_)) }. b.", "a :- p(f(_)). b."], "--uniform", "p(f(\"other\")).", &[]);
    assert_status(&["a :- p(-_).", "a :- p(X), -X = -X."], "", 0);
}

#[test]
fn a_guard_is_given_only_for_the_statement_that_it_guards() {
    let body = "d(X), \"a\" < X, X < \"c\"";
    let source = format!("?[X]:(d(X) & q(X)). d(1) :- {body}.");
    assert_status(&[&source, &format!("q(X) : d(X). :- {body}, not d(1).")], "check", 1);
    let source = "d(1..2). ?[X]:(d(X) & p(X) & q(X)). r(X) :- d(X), e(X), X\\1009 = 700, X\\1013 = 3.";
    let program = Folder::with(&[("s.lp", source)]).hither("translate s.lp").ok();
    assert_eq!(ask(&[source, &program], "check --prove")[0].status, 0);
    let tested = program.replace("r(X) :- d(X)", "r(X) :- not not d(X)");
    assert_ne!(ask(&[source, &tested], "check --prove")[0].status, 0);
}

#[test]
fn an_external_has_the_value_that_the_grounder_gives_it() {
    let valued = |values: [&str; 2]| {
        format!("#const a={}. #const b={}. #external p. [a] #external p. [b]", values[0], values[1])
    };
    assert_differ(&[&valued(["true", "false"]), &valued(["false", "true"])], "--ordinary", "", &[]);
    // Another rule is enough to change which of two values wins.
    let (true_one, false_one) = ("#external p. [true]", "#external p. [false]");
    let orders = [format!("{true_one} {false_one} b :- p."), format!("{true_one} b :- p. {false_one}")];
    assert_differ(&[&orders[0], &orders[1]], "--uniform --input d/1", "", &[]);
    let conditional = "#external e : d. [true] #show e/0.";
    assert_differ(&[conditional, "e. #show e/0."], "--uniform --input d", "", &[]);
    assert_status(&[conditional, "e :- d. #show e/0."], "--uniform --input d", 0);
    assert_status(&[conditional, "e :- d. #show e/0."], "--strong --input d", 3);
    assert_status(&["#external e : not d. [true] #show e/0.", "e. #show e/0."], "--uniform --input d", 1);
    let free = ["#external e(X) : d(X). [free] #show e/1.", "{e(X)} :- d(X). #show e/1.", "{d(1..2)}."];
    assert_status(&free, "--instances x", 0);
    assert_status(&free, "--uniform --input d/1 --max-size 2", 0);
    assert_status(&free, "--uniform --input d(1..7)", 3);
    // The solver drops this rule, and so the atom stays external.
    assert_status(&["#external e. [true] e :- e.", "#external e."], "--ordinary", 3);
    assert_status(&["#external e. [free] e.", "e."], "--ordinary", 0);
    // Two atoms may turn out to be one.
    let orders = |term| {
        let [open, fixed] = [format!("#external e({term}). [true]"), "#external e(1). [false]".to_owned()];
        [format!("{open} {fixed}"), format!("{fixed} {open}")]
    };
    let [left, right] = orders("n");
    assert_status(&[&left, &right, "input: n -> integer. output: e/1."], "--guide x", 1);
    assert_status(&[&left, &right, "#const n=1. d."], "--instances x", 1);
    let [left, right] = orders("t").map(|lines| format!("#include <incmode>. #program step(t). {lines}"));
    assert_status(&[&left, &right], "--ordinary", 3);
}

#[test]
fn the_constants_of_a_side_act_on_its_context() {
    let below = |bound| format!("#const n=3. p(X) :- d(X), X < {bound}.");
    for instances in ["d(1). {d(n)}.", "d(1). {d(2..n)}."] {
        assert_differ(&[&below(4), &below(3), instances], "--instances x", "d(1). d(3).", &[]);
    }
    let copy = |value| format!("#const n={value}. p(X) :- d(X).");
    for instances in ["d(n).", "{d(n)}."] {
        assert_differ(&[&copy(2), &copy(3), instances], "--instances x", "d(n).", &[]);
        assert_differ(&[&copy(2), "p(X) :- d(X).", instances], "--instances x", "d(n).", &[]);
    }
    assert_differ(&[&copy(2), &copy(3)], "--uniform --input d/1", "d(n).", &[]);
    assert_status(&[&copy(2), &copy(3), "{d(1..2)}."], "--instances x", 0);
    assert_status(&[&copy(2), &copy(3), "d(1..n)."], "--instances x", 3);
    let sides = ["#const n=3. p(k) :- d(1).", "p(k) :- d(1).", "#const k=n. d(1)."];
    assert_differ(&sides, "--instances x", "#const k=n. d(1).", &[]);
    assert_status(&["#const n=1. q :- p(n).", "q :- p(1). q :- p(n)."], "--uniform --input p/1 --output q", 0);
    assert_differ(&["#const n=1. q :- p(n).", "q :- p(n)."], "--uniform --input p/1 --output q", "p(1).", &["q"]);
    for run in ask(&[&below(3).replace("< 3", "< n"), "p(X) :- d(X), X < 3."], "") {
        assert_eq!([&run.json()["scope"], &run.json()["assumes"]], [&json!("all"), &json!(["no context names n"])]);
    }
}

#[test]
fn the_constants_of_an_instance_hold_wherever_no_side_has_its_own() {
    let (plain, instances) = ("p(X) :- a(X), X < n.", "#const n=3. {a(1..n)}.");
    assert_status(&[plain, &format!("#const n=3. {plain}"), instances], "--instances x", 0);
    let sides = ["p(X) :- a(X), X <= n.", &format!("#const n=3. {plain}"), instances];
    assert_differ(&sides, "--instances x", "#const n=3. [override] a(3).", &[]);
    let [run, _] = ask(&[plain, &format!("#const n=2. {plain}"), instances], "--instances x");
    let found = json!({"context": "a(2).\n", "constants": {"left": ["n=3"], "right": []}});
    assert!(found.as_object().unwrap().iter().all(|(field, value)| run.json()["counterexample"][field] == *value));
    let sides = ["p(X) :- d(X).", "p(X) :- d(X), X < 3.", "#const n=2. {d(1..3)}."];
    assert_status(&sides, "--instances x --output p(1..n)", 0);
    assert_status(&sides, "--instances x --output p(n+1)", 1);
    let files = [("l.lp", sides[0]), ("r.lp", sides[1]), ("i.lp", sides[2]), ("a.lp", ":- d(X), X > n.")];
    assert_eq!(Folder::with(&files).hither("equiv l.lp r.lp --instances i.lp --assume a.lp").status, 0);
    let agreed = [0, 1].map(|side| format!("#const n=2. {}", sides[side]));
    assert_status(&[&agreed[0], &agreed[1], ":- d(X), X > n."], "--input d(1..3) --assume x", 0);
    let listed = [sides[0], sides[1], "input: n -> integer."];
    assert_differ(&listed, "--guide x --input d(1..n) --output p/1", "#const n=3. d(3).", &["p"]);
}

#[test]
fn what_is_left_after_cancelling_meets_all_that_the_program_derives() {
    let padding = (0..51).map(|number| format!("pad{number}.")).join(" ");
    let rows = [
        ("day(1..20). work(D) :- day(D), not off(D). run(D) :- day(D), work(D), work(D+1)", ", not work(D+7)", 1),
        ("k(X) :- 50 <= X, X <= 60, z. z. s(X,Y) :- k(X), k(Y), X*X+Y*Y >= 0", ", X*X+Y*Y != 5725", 1),
        ("k(X*9) :- off(X). s(X) :- k(X), k(Y), X-Y != 100", ", X*Y != 729", 1),
        ("k(X*9) :- off(X). s(X) :- k(X), k(Y)", ", X = Y", 0),
    ];
    for ((rules, more, status), inputs) in rows.into_iter().cartesian_product(["off/1", "off/1,z"]) {
        let sides = [format!("{padding} {rules}."), format!("{padding} {rules}{more}.")];
        let [_, run] = ask(&[&sides[0], &sides[1]], &format!("--uniform --input {inputs}"));
        assert_eq!(run.status, status, "{rules}\n{}{}", run.stdout, run.stderr);
        assert_eq!(run.json()["coverage"]["cancelled"], if status == 0 { json!(52) } else { Value::Null });
    }
    let padding = (0..120).map(|number| format!("pad{number}.")).join(" ");
    for (shared, assumed) in [(":- not z.", ""), ("", ":- not z.")] {
        let [left, right] = ["X > 1", "1 < X"].map(|test| format!("{padding} {shared} p(X) :- d(X), {test}."));
        let [_, run] = ask(&[&left, &right, assumed], "--input d/1 --assume x --strict");
        assert!(run.status == 3 && run.stderr.contains("no answer set was met"), "{}", run.stderr);
    }
}

#[test]
fn no_side_chooses_in_silence_that_nothing_is_compared() {
    let paint = "1 { paint(N,1..2) } 1 :- node(N).";
    let sides = [format!("{paint} #show. #show paint(N,C) : paint(N,C)."), format!("{paint} paint(N,3) :- node(N).")];
    assert_differ(&[&sides[0], &sides[1]], "--uniform --input node(0)", "node(0).", &["paint"]);
    for show in ["#show pp/1.", "#show."] {
        let choice = format!("{{ p(X) }} :- d(X). {show}");
        assert_doubted(&["p(X) :- d(X).", &choice], "--uniform", "only the right side has `#show`");
        assert_doubted(&[&format!("p(X) :- d(X). {show}"), &choice], "--uniform", "show none of their atoms");
    }
    assert_status(&["p(X) :- d(X).", "p(X) :- d(X). #show."], "--uniform --output p/1 --strict", 0);
    let terms = ["p(0). #show p/1. #show p(X) : q(X).", "p(0). #show p/1."];
    assert_doubted(&terms, "--uniform --input q/1 --output p/1", "prints like the output `p/1`");
    assert_status(&["p(0). #show. #show p(X) : p(X).", terms[1]], "--ordinary --output p/1 --strict", 0);
    let guess = |part| format!("{{g(X)}} :- d(X). {part} :- d(X), not g(X).");
    for part in ["#program check(t).", "#include <incmode>."] {
        assert_doubted(&[&guess(""), &guess(part)], "--uniform --input d/1", "only the right side is incremental");
    }
    for left in ["a :- not p(-_).", "a :- not -p(_).", "#const n=1. #const n=1. a :- not p(_)."] {
        assert_doubted(&[left, "a :- not p(_)."], "", "clingo would refuse");
        assert_doubted(&[left, left], "", "clingo would refuse");
    }
    assert_status(&["a <- not -p(_).", "a <- not ?[X]:-p(X)."], "--strict", 0);
}

#[test]
fn an_instance_may_carry_the_show_lines_of_its_encoding() {
    for shows in
        ["#show pick/1.", "#show. #show pick/1.", "#show. #show pick(X) : pick(X).", "#show item/1. #show q/0."]
    {
        let texts = ["{pick(X)} :- item(X).", "{pick(X)} :- item(X), X < 4.", &format!("item(1..4). {shows}")];
        assert_differ(&texts, "--instances x", "item(1). item(2). item(3). item(4).", &[]);
    }
}

#[test]
fn a_specification_defines_its_private_predicates() {
    let (program, flags) = ("reach(X) :- d(X). p(X) :- reach(X), not e(X).", "--input d/1,e/1 --output p/1");
    for name in ["reach", "pp"] {
        let free = format!("spec: forall C (not {name}(C)).");
        assert_doubted(&[program, &free], &format!("{flags} --inclusion"), &format!("`{name}/1` is free"));
    }
    let sentence = "spec: forall X (p(X) <-> d(X) and fine(X)).";
    let rows = [
        ("definition: forall X (fine(X) <-> not e(X)).", 0),
        ("assumption: forall X (fine(X) <-> not e(X)).", 0),
        ("definition: forall X (fine(X) <-> not bad(X)). definition: forall Y (bad(Y) <-> e(Y)).", 0),
        ("definition: forall X (fine(X) <-> #true). assumption: forall X (e(X) -> not fine(X)).", 0),
        ("definition: forall X (fine(X) <-> e(X)).", 1),
        ("definition: forall X (fine(X) <-> not fine(X)).", 2),
        ("definition: forall X (fine(X) <-> bad(X)). definition: forall X (bad(X) <-> fine(X)).", 2),
        ("definition: forall X (fine(X) -> e(X)).", 2),
        ("definition: forall X (fine(X) <-> e(X)). definition: forall X (d(X) <-> #false).", 2),
    ];
    for (definitions, status) in rows {
        assert_status(&[program, &format!("{sentence} {definitions}")], &format!("{flags} --strict"), status);
    }
    let shown = ["p(X) :- d(X). #show p/1.", "spec: forall X (p(X) <-> d(X))."];
    assert_status(&shown, "--uniform --input d/1 --strict", 0);
    assert_doubted(&[&shown[0].replace("p/1", "pp/1"), shown[1]], "--uniform --input d/1 --inclusion", "has `#show`");
}

#[test]
fn steps_are_grounded_as_the_incremental_mode_does() {
    let step = |rules| format!("#include <incmode>. #program step(t). {rules}");
    let ahead = step("w(t) :- not w(t+1).");
    assert_status(&[&ahead, &step("w(t).")], "--ordinary", 0);
    assert_differ(&[&ahead, &step("w(t).")], "--uniform --input w/1", "w(2).", &[]);
    assert_differ(&[&ahead, &step("v(t) :- not v(t+1). w(1) :- v(1), t=1.")], "--ordinary --output w/1", "", &["w"]);
    assert_differ(&[&step("p(t,imax)."), &step("p(t,5).")], "--ordinary --output p/2", "", &["p"]);
    assert_status(&[&step("p(t) :- t<imax."), &step("p(t) :- t<3."), "#const imax=3. d(1)."], "--instances x", 0);
    assert_status(&[&step("p(t)."), &step("p(k).").replace("(t)", "(k)"), "#const t=1. d(1)."], "--instances x", 1);
}

#[test]
fn a_constant_may_have_the_name_of_a_parameter() {
    let check = "#include <incmode>. #program check(k). p(k) :- query(k).";
    assert_status(&[&format!("#const t=5. {check}"), check], "--ordinary --output p/1", 1);
    let step = |parameter| format!("#include <incmode>. #program step({parameter}). p(n).");
    assert_ne!(ask(&[&step("t"), &step("k"), "#const n=t. d(1)."], "--instances x --steps 1")[0].status, 0);
    assert_status(&[&step("t"), &step("k"), "#const n=1. d(1)."], "--instances x", 0);
    let primed = "#include <incmode>. #program step(t). imax' :- t=1.";
    assert_status(&[primed, &format!("{primed} imax :- t=1.")], "--ordinary", 1);
}

#[test]
fn an_external_waits_for_the_rules_of_one_later_step() {
    let rows = [
        ("#program step(t). #external w(t). w(t) :- not w(t+1).", "which an earlier step"),
        ("#program step(t). w(t) :- not w(t+1), t=1. #external w(2) : t=2. [true]", "step 2 declares `w(2)`"),
        ("#external e. {z}. a :- e, z. #program step(t). e :- a, t=1.", "in a positive loop"),
        ("#external e. #program step(t). {x(t)}. e :- x(t).", "step 2 derives `e`"),
    ];
    for (program, words) in rows {
        let [left, right] =
            ["", "#program step(t). w(t) :- t < 0."].map(|more| format!("#include <incmode>. {program} {more}"));
        for run in ask(&[&left, &right], "--ordinary") {
            assert!(run.status == 3 && run.stderr.contains(words), "{program}\n{}{}", run.stdout, run.stderr);
        }
    }
    let late = |test| format!("#include <incmode>. #external e. a :- e. #program step(t). e :- {test}.");
    assert_differ(&[&late("t=2"), &late("t=3")], "--ordinary --output a", "", &["a"]);
}

#[test]
fn an_external_waits_only_where_its_condition_is_possible() {
    let side = |condition| format!("#include <incmode>. #external w(1){condition}. a :- w(1). #program step(t). w(t).");
    assert_differ(&[&side(" : d"), &side("")], "--uniform --input d --output a", "", &["a"]);
    let direct = "#include <incmode>. #program step(t). w(t). a :- d, t=1.";
    assert_status(&[&side(" : d"), direct], "--uniform --input d --output a", 0);
    let ahead = |condition| {
        format!("#include <incmode>. {{y}}. :- y. #program step(t). #external w(t+1){condition}. a(t) :- w(t+1). w(t).")
    };
    assert_status(&[&ahead(" : y"), &ahead("")], "--ordinary", 3);
}

#[test]
fn a_released_external_stays_false() {
    for lines in ["#external e. [true] #external e. [release]", "#external e. [release] #external e. [true]"] {
        assert_differ(&[lines, "e."], "--ordinary", "", &[]);
        assert_status(&[lines, ""], "--ordinary", 0);
    }
    let step = |rules| format!("#include <incmode>. #program step(t). {rules}");
    let revived = step("#external query(t-1). [true] a(t) :- query(t-1).");
    assert_differ(&[&revived, &step("a(t).")], "--ordinary --output a/1", "", &["a"]);
}

#[test]
fn a_defined_predicate_is_false_outside_its_sorts() {
    let guide = "input: d/1. output: o/1.";
    for definition in ["forall X$i (pos(X$i) <-> X$i > 0)", "forall X (pos(X) <-> X+1 > 1)"] {
        let specification = format!("definition: {definition}. spec: forall X (o(X) -> d(X) and pos(X)).");
        assert_status(&["{o(X)} :- d(X), X > 0.", &specification, guide], "--guide x", 1);
        assert_status(&["{o(X)} :- d(X), X+0 > 0.", &specification, guide], "--guide x --strict", 0);
    }
}

#[test]
fn clingo_bounds_a_variable_through_a_minus_sign() {
    for tests in ["X > 0, -X > -5", "X > 0, X < Y, d(Y), -Y > -5", "X > 0, not -X <= -5"] {
        let hidden = tests.replace("-X", "f(-X)").replace("-Y", "f(-Y)").replace("-5", "f(-5)");
        assert_status(&[&format!("q(X) :- d(X), {tests}."), &format!("q(X) :- d(X), {hidden}.")], "", 1);
    }
    let within = |tests| format!("q(X) :- d(X), n(N), {tests}.");
    assert_eq!(ask(&[&within("-N <= X, X <= N"), &within("X <= N, not X < -N")], "--prove")[0].status, 0);
}

#[test]
fn each_element_without_an_atom_counts_by_itself() {
    let counted = "{b;c}. a :- 2 { #true : b; #true : c }.";
    assert_differ(&[counted, "{b;c}."], "--ordinary", "", &[]);
    assert_status(&[counted, "{b;c}. a :- b, c."], "--ordinary", 0);
    assert_status(&["a :- 2 { not #false; not #false }.", "a."], "", 0);
    assert_status(&["2 { #true; #true; a }.", "{a}."], "", 0);
}

#[test]
fn a_rule_whose_local_variables_clingo_confuses_is_undecided() {
    let [shared, apart] =
        ["X", "Y"].map(|local| format!("{{ q(X) : d(X) }} :- #count {{ {local} : p({local}) }} > 1."));
    assert_status(&[&shared, &apart], "", 3);
    assert_status(&[&shared, &shared], "", 0);
    assert_status(&[&apart.replace("> 1", ">= 2"), &apart], "", 0);
}

#[test]
fn a_side_may_override_the_constant_of_an_instance() {
    let sides = ["p(X) :- d(X).", "p(X) :- d(X), X < 3."].map(|rule| format!("#const n=3. [override] {rule}"));
    assert_differ(&[&sides[0], &sides[1], "#const n=2. d(1..n)."], "--instances x", "d(1). d(2). d(3).", &[]);
    assert_status(&[&sides[0], "p(X) :- d(X).", "#const n=2. d(1..n)."], "--instances x", 3);
}

#[test]
fn an_input_that_neither_side_has_is_printed_too() {
    let sides = ["#const n=2. q(1..n).", "#const n=3. q(1..n-1)."];
    for flags in ["--uniform --input e/1", "--strong --input e/1", "--uniform --input e(n) --inclusion"] {
        for run in ask(&sides, flags) {
            assert_eq!(run.status, 1, "{flags}\n{}", run.stdout);
            crate::support::tools::replay(sides[0], sides[1], &run);
        }
    }
    assert_status(&sides, "--uniform --input e/1 --output q/1", 0);
}

#[test]
fn an_element_of_a_head_aggregate_needs_a_tuple_with_a_value() {
    assert_status(&["#sum { 1 : a; X : b } :- d(X).", "{a} :- d(X). {b} :- d(X), X+0 = X."], "--input d/1 --prove", 1);
    assert_status(&["#count { 1 : b; X+1 : a } :- d(X).", "{b} :- d(X). {a} :- d(X), X+0 = X."], "--input d/1", 1);
    assert_status(&["#sum { : a : d(X) } >= 0.", "{ a : d(X) }."], "--input d/1", 1);
    assert_status(&["#sum { 1 : a; x : b }.", "{a; b}."], "--ordinary", 0);
    assert_status(&["#sum { 1 : a; x : b }.", "{a}."], "--ordinary", 1);
    assert_status(&["#sum { : a } >= 0.", ""], "--ordinary", 0);
}

#[test]
fn an_operation_in_a_tuple_is_tried_on_what_is_no_number() {
    assert_status(&["a :- #count { X+1 : d(X) } > 0.", "a :- d(X)."], "--input d/1", 1);
}

#[test]
fn a_specification_may_force_outputs_at_values_that_no_input_has() {
    let guide = "input: d/1. output: q/1.";
    let shifted = "spec: forall X (q(X) <-> exists Y (d(Y) and X = Y+10)).";
    for run in ask(&["q(X+10) :- d(X), X < 2. :- d(X), X >= 2, X+0 = X.", shifted, guide], "--guide x") {
        assert!([1, 3].contains(&run.status), "{}", run.stdout);
    }
    assert_eq!(ask(&["q(X+10) :- d(X).", shifted, guide], "--guide x")[0].status, 0);
}

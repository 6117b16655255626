//! No script runs unasked. Each script here would only create the file `ran`.

use fastrand::Rng;
use itertools::Itertools;

use crate::support::lexer::may_run_code;
use crate::support::random::{pick, seeds};
use crate::support::sets;
use crate::support::tools::{CLINGOS, Clingo, Folder, models, run, system_clingo};

const LUA: &str = "#script (lua) io.open('ran', 'w'):close() #end.";
const PYTHON: &str = "#script (python)\nopen('ran', 'w').close()\n#end.";

fn aspif(symbol: &str) -> String {
    format!("asp 1 0 0\n1 1 1 1 0 0\n4 {} {symbol} 1 1\n0\n", symbol.len())
}

fn folder(payload: &str, input: &str) -> Folder {
    Folder::with(&[("payload.lp", payload), ("input", input), ("open.lp", "d(1). {p(X)} :- d(X).")])
}

#[test]
fn no_route_runs_a_script() {
    let smuggled = "#spatom{ a. #include \"payload.lp\". b }";
    let in_string = aspif(&format!("p(\"\\x. {LUA} \")"));
    let rows = [
        ("solve input", format!("{smuggled}.")),
        ("solve input --from f2lp", format!("p <- {smuggled}.")),
        ("solve input", format!("#spatom{{ a. {LUA} b }}.")),
        ("solve input", "#include \"payload.lp\".".to_owned()),
        ("solve input --from f2lp", "#begin_lua io.open('ran', 'w') #end_lua.".to_owned()),
        ("solve input --solver clingo", "#theory t. #include \"payload.lp\". a :- {}.".to_owned()),
        ("solve input --solver clingo", format!("#theory t {{ \" a. {LUA} \" }}.")),
        ("solve input --solver clingo", "&a { b }. &c { d. #include \"payload.lp\". e }.".to_owned()),
        ("solve input --solver clingo", "&a(b. #include \"payload.lp\". c) { d }.".to_owned()),
        ("equiv open.lp open.lp --guide input", format!("input: p/1. output: p/1. assumption: {smuggled}.")),
        ("equiv open.lp input", in_string.clone()),
        ("equiv input open.lp --uniform", in_string.clone()),
        ("check open.lp input", in_string.clone()),
        ("equiv open.lp open.lp --assume input", in_string.clone()),
        ("qbf equiv open.lp input", in_string),
        ("qbf consistency input", "#include \"payload.lp\".".to_owned()),
    ];
    for (((arguments, input), clingo), payload) in
        rows.iter().cartesian_product(CLINGOS).cartesian_product([LUA, PYTHON])
    {
        let folder = folder(payload, input);
        let run = folder.hither_with(clingo, arguments);
        let has_place = run.stderr.contains("input:") || run.stderr.contains("payload.lp:");
        assert!(run.status == 2 && has_place && run.stderr.contains("help:"), "{arguments}\n{input}\n{}", run.stderr);
        assert!(!folder.path("ran").exists(), "{arguments}\n{input}");
    }
    let definition = format!("n=1. {LUA}");
    for (option, clingo) in [["--brave", smuggled], ["-c", &definition], ["-c", "n=1. #include \"payload.lp\""]]
        .into_iter()
        .cartesian_product(CLINGOS)
    {
        let folder = folder(LUA, "");
        let run = run(clingo.serving(folder.command("solve open.lp").args(option)), "");
        assert!(run.status == 2 && !folder.path("ran").exists(), "{option:?}\n{}", run.stderr);
    }
}

#[test]
fn the_remedy_works_and_text_that_only_looks_like_a_script_passes() {
    for payload in [LUA, PYTHON] {
        let folder = folder(payload, "#spatom{ a. #include \"payload.lp\". b }.");
        let run = folder.hither("solve input --allow-scripts --json");
        assert_eq!(models(&run.json()["models"]), sets("a b"));
        assert!(folder.path("ran").exists());
    }
    for clingo in CLINGOS {
        let folder = folder(LUA, &format!("% {LUA}\np(X) :- X = \"{LUA} #include \\\"payload.lp\\\".\"."));
        assert!(folder.hither_with(clingo, "solve input").ok().contains(LUA) && !folder.path("ran").exists());
    }
}

fn noise(random: &mut Rng) -> String {
    let pieces = [
        "\"",
        "\"",
        "\\",
        "\\x",
        "\\\"",
        "%",
        "%*",
        "*%",
        "\n",
        "\r",
        "#!",
        ". ",
        ". ",
        "a",
        "'",
        "{",
        "}",
        "(",
        ")",
        "&b",
        "#theory t",
        "#end",
        "é",
        LUA,
        LUA,
        "#include \"payload.lp\".",
        "#include",
        " a. ",
    ];
    let piece = |random: &mut Rng| match random.u8(..12) {
        0 => char::from(random.u8(1..128)).to_string(),
        _ => pick(random, &pieces).to_owned(),
    };
    (0..random.u8(1..7)).map(|_| piece(random)).collect()
}

#[test]
fn random_bytes_never_become_a_directive() {
    let mut reached = 0;
    for mut random in seeds(600) {
        let text = noise(&mut random);
        let solve = "solve input --solver clingo";
        let guided = "equiv open.lp open.lp --guide input";
        let rows = [
            (solve, format!("#spatom{{{text}}}."), None),
            (solve, format!("#theory {text} {{}}."), None),
            (solve, format!("#theory t {{ {text} }}."), None),
            (solve, format!("&a {{ {text} }}."), None),
            (solve, format!("&a({text}) {{ }} = {}.", noise(&mut random)), None),
            (solve, format!("p(\"{text}\")."), None),
            ("solve input --solver clingo --from f2lp", format!("#begin_asp {text} #end_asp."), None),
            ("solve input --solver clingo --from tptp", format!("fof(a,axiom,'{text}' & p(\"{text}\"))."), None),
            ("equiv open.lp input", aspif(&format!("p(\"{text}\")")), None),
            ("equiv open.lp input", aspif(&text), None),
            (guided, format!("input: p/1. assumption: not p(\"{text}\")."), None),
            (guided, format!("input: p/1. assumption: #spatom{{{text}}}."), None),
            ("solve open.lp", String::new(), Some(("--brave", format!("#spatom{{{text}}}")))),
            ("solve open.lp", String::new(), Some(("-c", format!("n=\"{text}\"")))),
            ("equiv open.lp open.lp", String::new(), Some(("--input", format!("p(\"{text}\")")))),
        ];
        let (arguments, input, option) = pick(&mut random, &rows);
        let folder = folder(LUA, &input);
        let spy = folder.script("spy", &format!("tee sent.$$ | {} \"$@\"", system_clingo().display()));
        let mut command = folder.command(arguments);
        command.args(option.iter().flat_map(|(flag, value)| [flag, &**value])).env("HITHER_CLINGO", spy);
        let run = run(&mut command, "");
        assert!(run.status <= 2 && !folder.path("ran").exists(), "{input}{option:?}\n{}", run.stderr);
        for entry in std::fs::read_dir(folder.path("")).unwrap().map(Result::unwrap) {
            if entry.file_name().to_string_lossy().starts_with("sent.") {
                let sent = std::fs::read_to_string(entry.path()).unwrap();
                assert!(!may_run_code(&sent), "{sent}");
                reached += usize::from(!sent.is_empty());
            }
        }
    }
    assert!(reached > 100, "{reached}");
}

#[test]
fn the_second_lexer_foresees_each_script_that_clingo_runs() {
    let mut runs = 0;
    for mut random in seeds(300) {
        let text = noise(&mut random) + &noise(&mut random);
        let folder = folder(LUA, "");
        let mut clingo = std::process::Command::new("sh");
        clingo.current_dir(folder.path("")).args(["-c", "\"$0\" > /dev/null 2>&1"]).arg(system_clingo());
        run(&mut clingo, &text);
        assert!(!folder.path("ran").exists() || may_run_code(&text), "{text}");
        runs += usize::from(folder.path("ran").exists());
    }
    assert!(runs > 20, "{runs}");
}

#[test]
fn an_allowed_script_has_the_folder_but_imports_nothing_from_it() {
    let python = |code: &str| format!("#script (python)\nimport clingo\ndef f():\n    {code}\n#end.\np(@f()).");
    for (clingo, arguments) in CLINGOS.into_iter().cartesian_product(["", "--solver embedded"]) {
        let solve = |source: &str| {
            let trap = "open('ran', 'w')";
            let folder = Folder::with(&[("input", source), ("n.txt", "7"), ("helper.py", trap), ("clingo.py", trap)]);
            let mut command = folder.command(&format!("solve input --allow-scripts --json {arguments}"));
            let run = run(clingo.serving(command.env("PYTHONPATH", ".:")), "");
            assert!(!folder.path("ran").exists());
            run
        };
        let found =
            solve(&python("print('Answer: 1\\n=q\\n0', end=''); return clingo.Number(int(open('n.txt').read()))"));
        assert_eq!(models(&found.json()["models"]), sets("p(7)"), "{clingo:?}");
        assert!(found.stderr.contains("a script printed: Answer: 1"), "{}", found.stderr);
        let mut rows = vec![
            (python("raise ValueError('no such size')"), "ValueError: no such size"),
            (python("import helper"), "No module named 'helper'"),
            (python("return ("), "SyntaxError"),
            (python("return clingo.Function('Two words')"), "`p(Two words)`"),
        ];
        if clingo == Clingo::System {
            rows.push((
                "#script (lua) function f() error('no such size') end #end. p(@f()).".to_owned(),
                "no such size",
            ));
            let found = solve("#script (lua) function f() print('0', 1); io.write('x'); return 7 end #end. p(@f()).");
            assert_eq!(models(&found.json()["models"]), sets("p(7)"));
        }
        for (source, words) in rows {
            let run = solve(&source);
            assert!(run.status == 2 && run.stderr.contains(words), "{clingo:?} {source}\n{}", run.stderr);
        }
    }
}

#[test]
fn scripts_run_only_when_allowed() {
    let source = "#script (python)\nfrom clingo import Number\ndef f():\n    open(MARK, 'w')\n    return Number(1)\n#end.\np(@f()).";
    let folder = Folder::with(&[("fact.lp", "p(1).")]);
    std::fs::write(folder.path("script.lp"), source.replace("MARK", &format!("{:?}", folder.path("ran")))).unwrap();
    for arguments in [
        "equiv script.lp fact.lp --ordinary",
        "solve script.lp",
        "qbf consistency script.lp",
        "equiv fact.lp fact.lp --assume script.lp",
    ] {
        assert_eq!(folder.hither(arguments).status, 2);
    }
    assert!(folder.hither("translate script.lp").ok().contains("#script") && !folder.path("ran").exists());
    assert_eq!(folder.hither("equiv script.lp fact.lp --ordinary --allow-scripts").status, 0);
}

#[test]
fn a_script_may_leave_its_line_open() {
    let source = "#script (python)\nprint('loading', end='', flush=True)\n#end.\n:~ #true. [1@3]";
    let run = crate::support::tools::hither("solve --allow-scripts", source);
    assert!(run.stdout.contains("Optimization: 1") && !run.stderr.contains("%%"), "{}", run.stderr);
}

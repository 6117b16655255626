//! Errors are data, and their advice can be followed.

use std::ops::ControlFlow;

use hither::{EquivOptions, Hither, Setting, SolveOptions};
use itertools::Itertools;

use crate::support::tools::{Folder, hither};
use crate::support::{options, text};

#[test]
fn an_error_has_its_cause_its_place_and_its_options() {
    let mut hither = Hither::default();
    let source = (0..12).map(|at| format!("(a{at} & b{at})")).join(" | ");
    let limited = options(|options| (options.aux, options.max_rules) = (hither::Aux::Never, 10));
    let refusal = |hither: &Hither| hither.translate(&[text(&format!("p.\n{source}."))], &limited).unwrap_err();
    let error = refusal(&hither);
    assert_eq!(error.place(), Some(("input.lp", 2, 1)));
    let settings = error.options().iter().map(|mention| mention.setting).collect_vec();
    assert!(settings.contains(&Setting::MaxRules) && settings.contains(&Setting::Aux), "{error}");
    assert!(error.help().unwrap().contains("`max_rules`") && !error.to_string().contains("`--"), "{error}");
    hither.spelling = |mention| mention.setting.name().to_uppercase();
    assert!(refusal(&hither).help().unwrap().contains("`MAX_RULES`"));
}

#[test]
fn the_library_speaks_of_no_flag() {
    let hither = Hither::default();
    let script = text("#script (python)\ndef f(): return 1\n#end.\np(@f()).");
    let mut wrong = EquivOptions::default();
    wrong.inputs = Some(vec!["p(".to_owned()]);
    let errors = [
        hither.solve(&[script], &SolveOptions::default(), |_| ControlFlow::Continue(())).unwrap_err(),
        hither.equiv(&text("p."), &text("p."), &wrong).unwrap_err(),
        hither.translate(&[text("a :- 1 [ b = 2 ].")], &options(|_| ())).unwrap_err(),
    ];
    for (error, field) in errors.iter().zip(["allow_scripts", "inputs", "dialect"]) {
        assert!(error.to_string().contains(field) && !error.to_string().contains("`--"), "{error}");
    }
}

/// Whatever flag a refusal suggests is one that its command has, and that was not given so.
#[test]
fn advice_names_only_what_the_command_has_and_the_user_has_not_done() {
    let wide = (0..12).map(|at| format!("(a{at} & b{at})")).join(" | ") + ".";
    let folder = Folder::with(&[
        ("wide.lp", &wide),
        ("old.lp", "a :- 1 [ b = 2 ]."),
        ("endless.lp", "n(0). n(X+1) :- n(X), d(_). d(1)."),
        ("sum.lp", "a :- #sum { X : d(X) } > 1000. b :- a, d(X), X*X*X = 2*X*X+X+7."),
        ("other.lp", "a :- #sum { X : d(X) } > 1000. b :- a, #false."),
        ("script.lp", "#script (python)\ndef f(): return 1\n#end.\np(@f())."),
    ]);
    let lines = [
        "translate wide.lp --aux never --max-rules 10",
        "translate wide.lp --aux auto --max-rules 10",
        "explain wide.lp --aux never --max-rules 10",
        "translate old.lp",
        "solve endless.lp --max-ground 100",
        "qbf consistency endless.lp --max-ground 100",
        "equiv endless.lp other.lp --input d/1 --max-ground 100",
        "check other.lp endless.lp --max-ground 100",
        "equiv sum.lp other.lp --input d/1 --strict --prove",
        "prove endless.lp",
        "prove script.lp",
        "solve script.lp",
    ];
    for line in lines {
        let run = crate::support::tools::run(folder.command(line).env("HITHER_PROVER", "none"), "");
        assert!(run.status != 0, "{line}\n{}", run.stdout);
        let name = line.split(' ').take_while(|word| !word.ends_with(".lp")).join(" ");
        let manual = hither(&format!("{name} --help"), "").ok();
        let advice = run.stderr.lines().filter(|text| text.contains("help:")).join(" ");
        for option in advice.split('`').filter(|quoted| quoted.starts_with("--")) {
            assert!(manual.contains(option.split(' ').next().unwrap()), "{line}\n{}", run.stderr);
            assert!(!(option.contains(' ') && line.contains(option)), "{line}\n{}", run.stderr);
        }
        assert!(!advice.contains("install"), "{line}\n{}", run.stderr);
    }
}

#[test]
fn a_refusal_of_an_external_names_the_users_atom_and_line() {
    let rooms = "#external room(1..6). [free]\nroom(X) :- hall(X), open(X).\nlit(X) :- room(X).";
    let folder = Folder::with(&[("left.lp", rooms), ("right.lp", "lit(X) :- hall(X).")]);
    let run = folder.without_prover("equiv left.lp right.lp --input hall/1,open/1 --output lit/1");
    assert!(!run.stderr.contains("hither_") && !run.stdout.contains("hither_"), "{}{}", run.stdout, run.stderr);
    assert!(run.status == 1 || (run.stderr.contains("room") && run.stderr.contains("left.lp:1:")), "{}", run.stderr);
}

#[test]
fn a_comma_between_elements_gets_the_advice_to_write_a_semicolon() {
    for source in ["1 { a, b } 1.", "{ p(1), p(2) } <- q.", ":- 2 { a, b }."] {
        let run = hither("translate", source);
        assert!(run.status == 2 && run.stderr.contains("within `{...}` with `;`"), "{}", run.stderr);
    }
}

//! Files, pipes and help, as a user meets them.

use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::PermissionsExt;
use std::process::Stdio;

use itertools::Itertools;

use crate::support::sets;
use crate::support::tools::{Folder, HITHER, command, equiv, hither, models, root, run};
use crate::translating::ground::large_formulas;

#[test]
fn the_output_file_is_replaced_only_on_success() {
    let folder = Folder::with(&[
        ("good.lp", "a <- b | c."),
        ("bad.lp", "a <- ."),
        ("long.lp", &large_formulas(200)[0]),
        ("out.lp", "old"),
    ]);
    let written = || std::fs::read_to_string(folder.path("out.lp")).unwrap();
    std::fs::set_permissions(folder.path("out.lp"), PermissionsExt::from_mode(0o640)).unwrap();
    assert_eq!((folder.hither("translate bad.lp -o out.lp").status, written()), (2, "old".into()));
    assert_eq!((folder.hither("translate long.lp --aux never -o out.lp").status, written()), (3, "old".into()));
    // A limit on the size of files stands in for a full disk.
    let full = run(
        command("sh")
            .current_dir(folder.path(""))
            .args(["-c", "trap '' XFSZ; ulimit -f 1; hither translate long.lp -o out.lp"]),
        "",
    );
    assert_eq!((full.status, written(), std::fs::read_dir(folder.path("")).unwrap().count()), (2, "old".into(), 4));
    assert_eq!(
        (folder.hither("translate good.lp -o out.lp").ok(), written()),
        (String::new(), "a :- b.\na :- c.\n".into())
    );
    assert_eq!(std::fs::metadata(folder.path("out.lp")).unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn files_includes_and_constants() {
    let folder = Folder::with(&[
        ("a.lp", "#include \"b.lp\". #const n = 1. p(n)."),
        ("b.lp", "q."),
        ("c.lp", "#include \"c.lp\"."),
    ]);
    assert_eq!(run(&mut folder.command("translate a.lp - -c n=2"), "r.").ok(), "#const n=2.\nq.\np(n).\nr.\n");
    assert_eq!(folder.hither("translate a.lp --to dlv").ok(), "q.\np(1).\n");
    for arguments in [
        "translate c.lp",
        "translate missing.lp",
        "translate .",
        "translate a.lp -c n",
        "equiv - -",
        "translate --to nothing",
        "equiv a.lp b.lp --input X",
    ] {
        assert_eq!(folder.hither(arguments).status, 2, "{arguments}");
    }
}

#[test]
fn output_does_not_depend_on_the_threads() {
    let atoms = (0..40).map(|number| format!("a{number}")).collect_vec();
    let atoms = atoms.iter().map(String::as_str).collect_vec();
    let mut random = fastrand::Rng::with_seed(7);
    let source = (0..3000)
        .map(|at| format!("{}.\n", crate::support::random::formula(&mut random, &atoms[at % 34..][..6], 3, false)))
        .join("");
    let outputs = ["1", "2", "5"]
        .map(|threads| run(command(HITHER).arg("translate").env("RAYON_NUM_THREADS", threads), &source).ok());
    assert!(outputs.iter().all_equal() && outputs[0].lines().count() > 3000);
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let mut child = command(HITHER)
        .args(["solve", "-n", "0"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdin.take().unwrap().write_all(b"{p(1..60)}.").unwrap();
    assert_eq!(BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap(), "Answer: 1");
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn dlv_is_run_as_its_manual_says() {
    let folder = Folder::with(&[("choice.lp", "p(\"a, b\") | not p(\"a, b\").")]);
    // A stand-in that checks its arguments, and answers by clingo in DLV's format.
    let answer = r#"sed 's/ v / ; /' | python3 -m clingo 0 -V0 --out-ifs=, | grep -v SATISFIABLE | sed 's/.*/{&}/'"#;
    let dlv = folder.script("dlv", &format!("[ \"$*\" = '-silent --' ] || exit 1\n{answer}"));
    let run = run(folder.command("solve choice.lp -n 0 --json --solver dlv").env("HITHER_DLV", dlv), "");
    assert_eq!(models(&run.json()["models"]), [[].into(), ["p(\"a, b\")".to_owned()].into()]);
}

#[test]
fn python_serves_as_clingo_and_runs_no_file_of_the_folder() {
    let folder = Folder::with(&[("open.lp", "d(1). p(X) :- d(X)."), ("clingo.py", "raise SystemExit")]);
    let run = run(folder.command("solve open.lp --json").env("PATH", root().join(".venv/bin")), "");
    assert_eq!(models(&run.json()["models"]), sets("d(1) p(1)"));
}

#[test]
fn what_is_ignored_is_named() {
    let run = equiv("{a}. #heuristic a. [1,true] #program later. b.", "{a}. #program later. b.", "");
    assert!(
        run.status == 0 && ["#heuristic", "parts other"].iter().all(|word| run.stderr.contains(word)),
        "{}",
        run.stderr
    );
    assert!(equiv("alpha.", "alpha.", "--input alhpa").stderr.contains("the nearest name is `alpha`"));
}

#[test]
fn help_completions_and_the_manual() {
    let commands = [
        "translate",
        "f2lp",
        "explain",
        "check",
        "equiv",
        "solve",
        "prove",
        "qbf",
        "qbf brave",
        "qbf equiv",
        "completions",
        "man",
    ];
    let (manual, completions) = (hither("man", "").ok(), hither("completions bash", "").ok());
    for name in commands {
        assert!(
            hither(&format!("{name} --help"), "")
                .ok()
                .split_once("Example:")
                .unwrap()
                .1
                .contains(&format!("hither {name}"))
        );
        assert!(
            manual.contains(&format!("HITHER {}", name.to_uppercase()))
                && completions.contains(name.split(' ').next().unwrap())
        );
    }
    assert!(hither("translate --stats", "a | b.").stderr.contains("rules: 1"));
    assert_eq!(models(&hither("solve --json --from dlv", "%* a comment\na v b. :- a.").json()["models"]), sets("b"));
}

//! Input as people save it, and input that is too much.

use itertools::Itertools;

use crate::support::tools::{Folder, command, hither, run};

#[test]
fn encodings_and_line_ends_change_nothing() {
    let clean = "% café\np(\"é\") <- not q &\n  -r.\nq | s.\n";
    let wide = |bytes: fn(u16) -> [u8; 2], text: &str| text.encode_utf16().flat_map(bytes).collect_vec();
    let variants = [
        format!("\u{feff}{clean}").into_bytes(),
        wide(u16::to_le_bytes, &format!("\u{feff}{clean}")),
        wide(u16::to_be_bytes, &format!("\u{feff}{clean}")),
        wide(u16::to_le_bytes, clean),
        clean.chars().map(|character| character as u8).collect(),
        clean.replace('\n', "\r\n").into(),
        clean.replace('\n', "\r").into(),
        clean.replace(' ', "\u{a0}").into(),
        clean.replace("<-", "←").replace("not ", "¬").replace('&', "∧").replace('-', "−").replace('|', "∨").into(),
        clean.trim_end().into(),
    ];
    let expected = hither("translate", clean).ok();
    assert!(expected.contains("p(\"é\")"));
    variants.into_iter().for_each(|variant| assert_eq!(hither("translate", variant).ok(), expected));
}

#[test]
fn strings_stay_strings() {
    let source = r#"p("1", "a \" v \\ b", "not")."#;
    for target in ["gringo", "dlv", "asp-core"] {
        assert_eq!(
            hither(&format!("translate --verify --to {target}"), source).ok(),
            source.replace("\", ", "\",") + "\n"
        );
    }
    for solver in ["embedded", "clingo"] {
        assert_eq!(
            hither(&format!("solve --json --solver {solver}"), source).json()["models"][0][0],
            r#"p("1","a \" v \\ b","not")"#
        );
    }
}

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

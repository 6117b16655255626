//! Input as people save it.

use itertools::Itertools;

use crate::support::tools::hither;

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

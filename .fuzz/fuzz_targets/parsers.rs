//! Feeds every parser, the compiler behind them, and the gate to clingo.
//! The last byte picks the parser and the target.

#![no_main]

use hither::{Dialect, EquivOptions, ErrorKind, Hither, Input, QbfOptions, Query, Target, TranslateOptions};

#[allow(dead_code)]
#[path = "../../src/backend/gate.rs"]
mod gate;
#[path = "../../tests/suite/support/lexer.rs"]
mod lexer;

fn check_gate(text: &str) {
    assert!(!gate::hazards(text).is_empty() || !lexer::may_run_code(text), "{text}");
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&selector, bytes)) = data.split_last() else { return };
    check_gate(&String::from_utf8_lossy(bytes));
    // The input must not choose which files are read.
    if bytes.iter().filter(|&&byte| byte != 0).copied().collect::<Vec<u8>>().windows(8).any(|word| word == b"#include") {
        return;
    }
    let (mut hither, input, empty) = (Hither::default(), Input::text("input", bytes), Input::text("empty", ""));
    let (mut translation, mut equiv) = (TranslateOptions::default(), EquivOptions::default());
    translation.target = [Target::Gringo, Target::Dlv, Target::AspCore][usize::from(selector / 8) % 3];
    (translation.verify, translation.max_rules) = (true, 2000);
    let error = match usize::from(selector % 8) {
        parser @ 0..=4 => {
            hither.dialect = [Dialect::Hither, Dialect::F2lp, Dialect::Dlv, Dialect::Aspif, Dialect::Tptp][parser];
            let translated = hither.translate(&[input], &translation);
            if let Ok(translation) = &translated {
                check_gate(&translation.program);
                // Names from aspif and TPTP are never code.
                assert!(parser < 3 || gate::hazards(&translation.program).is_empty(), "{}", translation.program);
            }
            translated.err()
        }
        5 => {
            equiv.guide = Some(input);
            hither.equiv(&empty, &empty, &equiv).err()
        }
        6 => {
            equiv.outputs = Some(vec![String::from_utf8_lossy(bytes).into_owned()]);
            hither.equiv(&empty, &empty, &equiv).err()
        }
        _ => hither.qbf(&[empty], &Query::Brave(String::from_utf8_lossy(bytes).into_owned()), &QbfOptions::default()).err(),
    };
    assert!(error.as_ref().is_none_or(|error| error.kind() != ErrorKind::Unverified), "{error:?}");
});

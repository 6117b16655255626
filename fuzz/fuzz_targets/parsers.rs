//! Feeds every parser, and the compiler behind them. The last byte picks the parser and the target.

#![no_main]

use hither::{Dialect, EquivOptions, ErrorKind, Hither, Input, QbfOptions, Query, Target, TranslateOptions};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&selector, bytes)) = data.split_last() else { return };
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
            hither.translate(&[input], &translation).err()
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

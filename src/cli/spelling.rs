//! How the command line writes the options that messages speak of.

use hither::{Mention, Setting};
use std::ffi::OsString;

pub fn as_flag(Mention { setting, value, .. }: &Mention) -> String {
    let flag = match (setting, value.as_deref()) {
        (Setting::Notion, Some(notion)) => return format!("--{notion}"),
        (Setting::MinusIsDefault, _) => return "hither f2lp -c".to_owned(),
        (Setting::Constants, _) => "-c".to_owned(),
        (Setting::Dialect, _) => "--from".to_owned(),
        (Setting::GroundingTime, _) => "--timeout".to_owned(),
        (Setting::HereAndThere, _) => "--ht".to_owned(),
        (Setting::Inputs, _) => "--input".to_owned(),
        (Setting::Models, _) => "-n".to_owned(),
        (Setting::Outputs, _) => "--output".to_owned(),
        (Setting::Target, _) => "--to".to_owned(),
        _ => format!("--{}", setting.name().replace('_', "-")),
    };
    match value {
        Some(value) if value.contains(['(', ' ', '"']) => format!("{flag} '{value}'"),
        Some(value) => format!("{flag} {value}"),
        None => flag,
    }
}

/// The command with these arguments, as a shell reads it, unless no option can be added at its end.
pub fn command(arguments: &[OsString]) -> Option<String> {
    let words = arguments.iter().map(|word| word.to_str().filter(|word| !["-", "--"].contains(word)).map(quoted));
    Some(format!("hither {}", words.collect::<Option<Vec<_>>>()?.join(" ")))
}

fn quoted(word: &str) -> String {
    let is_plain = !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || "_-+=/.,:@".contains(c));
    if is_plain { word.to_owned() } else { format!("'{}'", word.replace('\'', r"'\''")) }
}

//! How the command line writes the options that messages speak of.

use hither::{Mention, Setting};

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

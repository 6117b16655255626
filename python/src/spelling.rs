//! How Python writes the options that messages speak of.

use hither::{Mention, Setting};

pub fn keyword(setting: Setting) -> String {
    let keyword = match setting {
        Setting::Dialect => "from_",
        Setting::GroundingTime => "timeout",
        Setting::HereAndThere => "ht",
        Setting::MinusIsDefault => "minus",
        Setting::Target => "to",
        _ => return setting.name(),
    };
    keyword.to_owned()
}

pub fn as_keyword(Mention { setting, value, .. }: &Mention) -> String {
    use Setting::*;
    let keyword = keyword(*setting);
    match (setting, value) {
        (MinusIsDefault, _) => r#"hither.f2lp(..., minus="strong")"#.to_owned(),
        (
            AllowScripts | Complete | Encodings | Grade | HereAndThere | Inclusion | Prove | Strict | Substitution
            | Tableau | Verify,
            _,
        ) => {
            format!("{keyword}=True")
        }
        (_, None) => keyword,
        (Constants, Some(definition)) if let Some((name, value)) = definition.split_once('=') => {
            format!("{keyword}={{{name:?}: {value}}}")
        }
        (Inputs | Outputs | Vary, Some(item)) => format!("{keyword}=[{item:?}]"),
        (_, Some(value)) => format!("{keyword}={value:?}"),
    }
}

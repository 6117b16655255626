//! The stages use each other in one direction.

use std::path::Path;

use crate::support::tools::root;

/// Each may use only those before it.
const LAYERS: &str = "stack interrupt arena fault log logic syntax lower emit backend compile explain ground load solve proof compare qbf equivalence verify api";

/// The code of a file or folder, without its unit tests.
fn code(path: &Path) -> String {
    if path.is_dir() {
        return path.read_dir().unwrap().map(|entry| code(&entry.unwrap().path())).collect();
    }
    let text = if path.ends_with("tests.rs") { String::new() } else { std::fs::read_to_string(path).unwrap() };
    text.split("#[cfg(test)]\nmod tests {").next().unwrap().to_owned()
}

#[test]
fn no_stage_uses_a_later_one() {
    let layers: Vec<_> = LAYERS.split(' ').collect();
    for entry in root().join("src").read_dir().unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        let allowed = match name {
            "lib" | "main" | "cli" => continue,
            _ => &layers[..=layers.iter().position(|layer| *layer == name).unwrap()],
        };
        for usage in code(&path).split("crate::").skip(1) {
            let used = usage.split(|letter: char| !letter.is_alphanumeric()).next().unwrap();
            assert!(allowed.contains(&used), "{name} uses {used}");
        }
    }
}

//! The stages use each other in one direction, and no files import each other in a circle.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use itertools::Itertools;

use crate::support::tools::root;

/// Each may use only those before it.
const LAYERS: &str = "stack budget tuning arena setting words fault log logic syntax lower emit backend compile explain ground load \
    solve smt ground_equivalence qbf verify equivalence api";

/// These make up one type, `Store`: each has some of its fields or its methods, and needs the others' to define them.
const STORE: [&str; 5] = ["logic::store", "logic::term", "logic::formula", "logic::value", "logic::desugar"];

/// The code of each module, without its comments and its unit tests, by its path from the crate's root.
struct Modules(BTreeMap<Vec<String>, String>);

impl Modules {
    fn read() -> Modules {
        let mut modules = Modules(BTreeMap::new());
        modules.add(&root().join("src"), &[]);
        modules
    }

    fn add(&mut self, folder: &Path, path: &[String]) {
        for file in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
            let name = file.file_stem().unwrap().to_str().unwrap().to_owned();
            let inner = [path, std::slice::from_ref(&name)].concat();
            if file.is_dir() {
                self.add(&file, &inner);
            } else if name != "tests" && name != "main" {
                let text = std::fs::read_to_string(&file).unwrap();
                let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
                let code = code.filter(|line| !line.trim_start().starts_with("//")).join("\n");
                self.0.insert(if name == "mod" || name == "lib" { path.to_vec() } else { inner }, code);
            }
        }
    }

    /// The paths in the lines of a module that start so.
    fn paths(&self, module: &[String], start: &str) -> Vec<Vec<String>> {
        let (code, start) = (&self.0[module], format!("\n{start}"));
        let trees = code.split(&start).skip(1).map(|rest| rest.split(';').next().unwrap());
        let mut paths = Vec::new();
        for tree in trees {
            let (prefix, items) = tree.split_once('{').unwrap_or(("", tree));
            assert!(!items.contains('{'), "{module:?} nests its imports");
            let items = items.trim_end_matches('}').split(',').filter_map(|item| item.split_whitespace().next());
            paths.extend(items.map(|item| format!("{prefix}{item}").split("::").map(str::to_owned).collect()));
        }
        paths
    }

    /// The module that defines what a path names. What a module passes on leads to where it comes from.
    fn resolve(&self, from: &[String], path: &[String]) -> Vec<String> {
        let mut module = from.to_vec();
        for (at, name) in path.iter().enumerate() {
            let inner = [&module[..], std::slice::from_ref(name)].concat();
            match name.as_str() {
                "crate" => module.clear(),
                "super" => _ = module.pop(),
                _ if self.0.contains_key(&inner) => module = inner,
                _ if at == 0 => break,
                _ => {
                    let imports = ["pub use ", "use "].map(|start| self.paths(&module, start)).concat();
                    let passed_on = imports.into_iter().find(|import| import.last() == Some(name));
                    return passed_on.map_or(module.clone(), |import| self.resolve(&module, &import));
                }
            }
        }
        module
    }
}

#[test]
fn no_stage_uses_a_later_one() {
    let layers = LAYERS.split(' ').collect_vec();
    for (module, code) in Modules::read().0 {
        let Some(name) = module.first().filter(|name| *name != "cli") else { continue };
        let allowed = &layers[..=layers.iter().position(|layer| layer == name).unwrap()];
        for usage in code.split("crate::").skip(1) {
            let used = usage.split(|letter: char| !letter.is_alphanumeric() && letter != '_').next().unwrap();
            assert!(allowed.contains(&used), "{name} uses {used}");
        }
    }
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let modules = Modules::read();
    let name = |module: &[String]| {
        let name = module.join("::");
        if STORE.contains(&&*name) { STORE[0].to_owned() } else { name }
    };
    let mut imports = BTreeSet::new();
    for module in modules.0.keys() {
        let used = modules.paths(module, "use ").into_iter().map(|path| name(&modules.resolve(module, &path)));
        imports.extend(used.filter(|used| *used != name(module)).map(|used| (name(module), used)));
    }
    assert!(imports.contains(&("equivalence::judge".to_owned(), "equivalence::problem::constants".to_owned())));
    // An import is on no circle if its file is imported by none, or if the file that it names imports none.
    loop {
        let (importing, imported): (BTreeSet<_>, BTreeSet<_>) = imports.iter().cloned().unzip();
        let before = imports.len();
        imports.retain(|(from, to)| imported.contains(from) && importing.contains(to));
        if imports.len() == before {
            break;
        }
    }
    assert!(imports.is_empty(), "{imports:#?}");
}

#[test]
fn what_is_asked_knows_no_strategy() {
    for (module, code) in Modules::read().0 {
        let is_problem = module.starts_with(&["equivalence", "problem"].map(str::to_owned));
        assert!(!is_problem || !code.contains("crate::equivalence"), "{module:?}");
    }
}

#[test]
fn only_the_command_line_names_a_flag() {
    for (module, code) in Modules::read().0 {
        assert!(module.first().is_some_and(|name| name == "cli") || !code.contains("`--"), "{module:?}");
    }
}

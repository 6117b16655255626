//! Runs each `$ command` in the README and the docs, and compares what it prints with the lines below it.

use itertools::Itertools;

use crate::support::tools::{Folder, command, root, run};

#[test]
fn the_commands_in_the_docs_print_what_the_docs_say() {
    let pages = std::fs::read_dir(root().join("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .chain([root().join("README.md")]);
    let mut count = 0;
    for page in pages {
        let (text, folder) = (std::fs::read_to_string(&page).unwrap(), Folder::with(&[]));
        std::os::unix::fs::symlink(root().join("examples"), folder.path("examples")).unwrap();
        for block in text.split("```console").skip(1).map(|rest| rest.split_once("```").unwrap().0) {
            for step in block.split("\n$ ").skip(1) {
                let (line, expected) = step.split_once('\n').unwrap_or((step, ""));
                let line = line.replace("cargo run -q --release --", "hither");
                let printed =
                    run(command("sh").current_dir(folder.path("")).arg("-c").arg(format!("exec 2>&1; {line}")), "")
                        .stdout;
                assert_eq!(
                    printed.lines().map(str::trim_end).join("\n").trim_end(),
                    expected.trim_end(),
                    "{}: {line}",
                    page.display()
                );
                count += 1;
            }
        }
    }
    assert!(count > 20);
}

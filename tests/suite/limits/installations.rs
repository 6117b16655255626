//! Which clingo is used, when there are several.

use std::path::PathBuf;

use crate::support::sets;
use crate::support::tools::{Folder, Run, models, root, run, system_clingo};

const WARNING: &str = "gets some answer sets wrong";

struct Machine(Folder);

impl Machine {
    fn new() -> Machine {
        let machine = Machine(Folder::with(&[("input", "a;na. x;y;z;b;c :- a. a :- b. a :- c.")]));
        machine.0.script("bare/python3", "echo 'No module named clingo' >&2; exit 1");
        machine
    }

    /// The system's clingo under another version. It notes that it has solved.
    fn clingo(&self, folder: &str, version: &str) -> PathBuf {
        let names = format!("if [ \"$1\" = --version ]; then echo 'clingo version {version}'; exit; fi");

        let flags = "case \"$*\" in *--no-gamma*) ;; *) set -- \"$@\" --no-gamma;; esac";
        self.0.script(
            &format!("{folder}/clingo"),
            &format!("{names}\n{flags}\necho {version} > used\nexec {} \"$@\"", system_clingo().display()),
        )
    }

    fn python(&self, name: &str, before: &str) {
        self.0.script(name, &format!("{before}exec {} \"$@\"", root().join(".venv/bin/python3").display()));
    }

    fn solve(&self, folders: &[&str], named: Option<PathBuf>) -> (Run, String) {
        _ = std::fs::remove_file(self.0.path("used"));
        let mut command = self.0.command("solve input -n 0 --json --solver clingo");
        command.env("PATH", std::env::join_paths(folders.iter().map(|folder| self.0.path(folder))).unwrap());
        command.envs(named.map(|path| ("HITHER_CLINGO", path)));
        let run = run(&mut command, "");
        assert!(run.status == 2 || models(&run.json()["models"]) == sets("na | a x | a y | a z | a b | a c"));
        (run, std::fs::read_to_string(self.0.path("used")).unwrap_or_default().trim().to_owned())
    }
}

#[test]
fn a_sound_one_is_preferred_and_an_unsound_one_is_named() {
    let machine = Machine::new();
    let old = machine.clingo("old", "5.4.1");
    machine.clingo("new", "5.7.1");
    machine.clingo("next", "6.0.0");
    machine.python("venv/python3", "");
    for (folders, named, expected) in [
        (&["old", "new"][..], None, "5.7.1"),
        (&["next", "new"], None, "5.7.1"),
        (&["old", "bare", "venv"], None, ""),
        (&["next", "old", "bare"], None, "5.4.1"),
        (&["new", "venv"], Some(old), "5.4.1"),
    ] {
        let (run, used) = machine.solve(folders, named);
        assert_eq!((run.status, &*used), (0, expected), "{folders:?}\n{}", run.stderr);
        assert_eq!(run.stderr.matches(WARNING).count(), usize::from(expected == "5.4.1"), "{}", run.stderr);
    }
    // The real one, which by itself finds four of these six.
    assert_eq!(machine.solve(&[], Some(system_clingo())).0.status, 0);
}

#[test]
fn a_version_that_is_not_supported_is_refused_by_name() {
    let machine = Machine::new();
    machine.python("venv/python3", "");
    for version in ["4.5.4", "5.3.0", "6.0.0"] {
        let named = machine.clingo(version, version);
        for (run, used) in [machine.solve(&[version, "bare"], None), machine.solve(&["venv"], Some(named))] {
            let says = run.stderr.contains(&format!("clingo {version}")) && run.stderr.contains("not supported");
            assert!(run.status == 2 && says && used.is_empty(), "{}", run.stderr);
        }
    }
    machine.0.script("modules/clingo.py", "__version__ = '6.0.0'");
    machine.python("next/python3", &format!("export PYTHONPATH={}; ", machine.0.path("modules").display()));
    assert!(machine.solve(&["next"], None).0.stderr.contains("clingo 6.0.0"));
    assert_eq!(machine.solve(&["next", "venv"], None).0.status, 0);
}

#[test]
fn python_is_found_under_each_of_its_names() {
    let machine = Machine::new();
    machine.python("plain/python", "");
    machine.python("launcher/py", "[ \"$1\" = -3 ] || exit 1; shift; ");
    for folder in ["plain", "launcher"] {
        assert_eq!(machine.solve(&["bare", folder], None).0.status, 0);
    }
    let (run, _) = machine.solve(&["bare"], None);
    assert!(run.status == 2 && run.stderr.contains("pip install clingo"), "{}", run.stderr);
}

//! Sides of several files, and from git.

use crate::support::tools::{Folder, command, run};

#[test]
fn a_side_may_have_several_files() {
    let folder = Folder::with(&[
        ("guess.lp", "{p(X)} :- d(X). #program other."),
        ("test.lp", ":- p(X), X > n."),
        ("all.lp", "{p(X)} :- d(X), X <= n."),
        ("n.lp", "#const n=2."),
        ("c.lp", "c :- p(X), X > 2."),
    ]);
    let ask = |line: &str| folder.hither(&format!("{line} --with n.lp"));
    assert_eq!(ask("equiv guess.lp test.lp --against all.lp --encodings --json").json()["audit"], "passed");
    assert_eq!(ask("equiv all.lp --against guess.lp test.lp --encodings").status, 0);
    let refuted = ask("equiv guess.lp c.lp --against all.lp c.lp --encodings");
    assert!(refuted.status == 1 && refuted.stdout.contains(" 0 guess.lp c.lp n.lp -"), "{}", refuted.stdout);
    assert_eq!(ask("check guess.lp test.lp --against test.lp guess.lp").status, 0);
    assert!(ask("qbf equiv guess.lp test.lp --against all.lp --encodings").ok().contains("p cnf"));
    for line in [
        "equiv guess.lp test.lp all.lp",
        "equiv all.lp",
        "equiv all.lp --against missing.lp",
        "equiv all.lp all.lp --with -",
    ] {
        assert_eq!(ask(line).status, 2, "{line}");
    }
}

fn git(folder: &Folder, line: &str) {
    let identity = ["-c", "user.name=Hither", "-c", "user.email=hither@example.org", "-c", "commit.gpgsign=false"];
    run(command("git").current_dir(folder.path("")).args(identity).args(line.split(' ')), "").ok();
}

#[test]
fn no_link_and_no_detour_leads_from_a_revision_to_the_working_tree() {
    let folder = Folder::with(&[]);
    for name in ["repo/one", "repo/two", "out"] {
        std::fs::create_dir_all(folder.path(name)).unwrap();
    }
    let files = [
        ("repo/one/x.lp", "a."),
        ("repo/two/x.lp", "b."),
        ("repo/y.lp", "c."),
        ("repo/z.lp", "d."),
        ("repo/files.lp", "#include \"y.lp\". #include \"z.lp\"."),
        ("repo/folders.lp", "#include \"two/x.lp\"."),
        ("repo/detour.lp", "#include \"../out/back.lp\"."),
        ("out/back.lp", "#include \"../repo/y.lp\"."),
    ];
    files.iter().for_each(|(name, text)| std::fs::write(folder.path(name), text).unwrap());
    ["-C repo init -q", "-C repo add .", "-C repo commit -qm first"].iter().for_each(|line| git(&folder, line));
    std::fs::remove_dir_all(folder.path("repo/two")).unwrap();
    std::fs::remove_file(folder.path("repo/y.lp")).unwrap();
    std::os::unix::fs::symlink("one", folder.path("repo/two")).unwrap();
    std::os::unix::fs::symlink("z.lp", folder.path("repo/y.lp")).unwrap();
    for name in ["files.lp", "folders.lp", "detour.lp"] {
        let run = folder.hither(&format!("equiv --since HEAD repo/{name}"));
        assert_eq!(run.status, 1, "{name}\n{}{}", run.stdout, run.stderr);
    }
}

#[test]
fn the_left_side_may_be_a_revision_with_its_includes() {
    let folder = Folder::with(&[("-a b.lp", "a.\r\nb :- a.\r\n")]);
    let write = |name: &str, text: &str| std::fs::write(folder.path(name), text).unwrap();
    std::fs::create_dir_all(folder.path("src/parts")).unwrap();
    write("src/main.lp", "#include \"parts/../parts/test.lp\". {p(X)} :- d(X).");
    write("src/parts/test.lp", "#include \"bound.lp\". :- p(X), X > n.");
    write("src/parts/bound.lp", "#const n=2.");
    let ask = |revision: &str| folder.hither(&format!("equiv --since={revision} src/main.lp --encodings"));
    assert!(ask("HEAD").stderr.contains("no git repository"));
    ["init -q", "add .", "commit -qm first"].iter().for_each(|line| git(&folder, line));
    assert_eq!(ask("HEAD").status, 0);
    assert_eq!(run(folder.command("equiv --since HEAD").args(["--", "-a b.lp"]), "").status, 0);
    write("src/parts/bound.lp", "#const n=1.");
    assert!(ask("HEAD").stdout.contains("HEAD:src/main.lp") && ask("HEAD").status == 1);
    std::fs::remove_dir_all(folder.path("src/parts")).unwrap();
    write("src/main.lp", "{p(X)} :- d(X), X <= 2.");
    write("new.lp", "a.");
    assert_eq!(ask("HEAD").status, 0);
    let mut in_hook = folder.command("equiv --since HEAD main.lp --encodings");
    assert_eq!(run(in_hook.current_dir(folder.path("src")).env("GIT_DIR", ".git"), "").status, 0);
    for revision in ["nowhere", "--output=made", "HEAD:src", "$(false)", "HEAD~1"] {
        let refused = ask(revision);
        assert!(refused.status == 2 && refused.stderr.contains("git knows no revision"), "{}", refused.stderr);
    }
    assert!(folder.hither("equiv --since HEAD new.lp").stderr.contains("git has no file new.lp"));
    assert!(!folder.path("made").exists());
}

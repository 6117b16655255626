//! Files as git has them in a revision. No name reaches git as an option: a path goes to its standard input.

use std::path::{Path, PathBuf};
use std::process::Command;

use super::process::{Output, Stop, run};
use super::transcript::Counted;
use crate::budget::Budget;
use crate::fault::{Fault, Result};
use crate::syntax::{Revision, resolved};

pub struct Commit {
    /// As the user has named it.
    name: String,
    hash: String,
    repository: PathBuf,
}

fn git(folder: &Path, arguments: &[&str], input: &str, budget: &Budget) -> Result<Output> {
    let mut command = Command::new("git");
    // A hook has these set for its own folder.
    command.current_dir(folder).args(arguments).env_remove("GIT_DIR").env_remove("GIT_WORK_TREE");
    run(command, input, &budget.for_runs(None, None), Counted::Output).map_err(|stop| match stop {
        Stop::Unstarted(error) => Fault::input(format!("git could not be started: {error}")).help("install git"),
        Stop::Time | Stop::Size(_) => Fault::limit("git wrote too much").help("name smaller files"),
    })
}

fn first_line(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).lines().next().unwrap_or_default().to_owned()
}

impl Commit {
    /// The revision of the repository that has this file.
    pub fn find(name: &str, file: &Path, budget: &Budget) -> Result<Commit> {
        let path = resolved(file, None);
        let folder = path.ancestors().skip(1).find(|folder| folder.is_dir()).unwrap_or(Path::new("."));
        let top = git(folder, &["rev-parse", "--show-toplevel"], "", budget)?;
        let Ok(repository) = Path::new(&first_line(&top.stdout)).canonicalize() else {
            let message =
                format!("{} is in no git repository; git says: {}", file.display(), first_line(top.stderr.as_bytes()));
            return Err(Fault::input(message).help("name the old files and the new ones"));
        };
        let unknown =
            Fault::input(format!("git knows no revision `{name}`")).help("give one such as `HEAD`, a branch or a tag");
        if name.contains(['\n', '\r', '\0']) {
            return Err(unknown);
        }
        let reply = git(&repository, &["cat-file", "--batch-check"], &format!("{name}^{{commit}}\n"), budget)?;
        match first_line(&reply.stdout).split(' ').collect::<Vec<_>>()[..] {
            [hash, "commit", size] if size.parse::<u64>().is_ok() => {
                Ok(Commit { name: name.to_owned(), hash: hash.to_owned(), repository })
            }
            _ => Err(unknown),
        }
    }
}

impl Revision for Commit {
    fn name(&self) -> &str {
        &self.name
    }

    fn place(&self, path: &Path) -> Option<PathBuf> {
        // The links in the repository may have been others then, and git follows those.
        Some(resolved(path, Some(&self.repository))).filter(|whole| whole.starts_with(&self.repository))
    }

    fn read(&self, path: &Path, budget: &Budget) -> Result<Option<Vec<u8>>> {
        let whole = self.place(path).unwrap_or_default();
        let parts =
            whole.strip_prefix(&self.repository).ok().and_then(|path| path.iter().map(|part| part.to_str()).collect());
        let Some(inner) = parts.map(|parts: Vec<_>| parts.join("/")).filter(|path| !path.contains(['\n', '\r'])) else {
            return Err(Fault::input(format!("git cannot be asked for {}", path.display())).help("rename it"));
        };
        let request = format!("{}:{inner}\n", self.hash);
        let reply = git(&self.repository, &["cat-file", "--batch", "--follow-symlinks"], &request, budget)?;
        let header = first_line(&reply.stdout);
        let Some(size) = header.split_once(" blob ").and_then(|(_, size)| size.parse::<usize>().ok()) else {
            return Ok(None);
        };
        let text = reply.stdout.get(header.len() + 1..).and_then(|text| text.strip_suffix(b"\n")).unwrap_or_default();
        // Its lines have lost their carriage returns, and nothing else may be missing.
        let returns = 1 + text.iter().filter(|&&byte| byte == b'\n').count();
        if reply.status.is_some_and(|status| !status.success()) || text.len() + returns < size {
            return Err(Fault::input(format!("git broke off {}", path.display())).help("check the repository"));
        }
        Ok(Some(text.to_vec()))
    }
}

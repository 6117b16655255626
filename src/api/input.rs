//! Files and texts to be read.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::backend::Commit;
use crate::budget::Budget;
use crate::fault::{Fault, Result};
use crate::load::Loader;
use crate::logic::Store;
use crate::lower::Theory;
use crate::syntax::{File, Revision, Standing, read_text};

/// A file or a text to be read, or several that make one theory.
#[derive(Clone, Debug)]
pub struct Input(Origin);

#[derive(Clone, Debug)]
enum Origin {
    File(PathBuf),
    StandardInput,
    Bytes { name: String, path: Option<PathBuf>, bytes: Vec<u8> },
    Several(Vec<Input>),
    Revision(String, Box<Input>),
}

impl Input {
    /// A file, which is read when it is needed.
    pub fn file(path: impl AsRef<Path>) -> Input {
        Input(Origin::File(path.as_ref().to_owned()))
    }

    /// Standard input, which is read when it is needed. The wait for it counts towards the timeout.
    pub fn stdin() -> Input {
        Input(Origin::StandardInput)
    }

    /// All that a reader gives. Messages call it `name`.
    pub fn read(name: &str, reader: impl std::io::Read) -> std::io::Result<Input> {
        Ok(Input(Origin::Bytes { name: name.to_owned(), path: None, bytes: read_text(reader)? }))
    }

    /// A text in any encoding that a file may have. Messages call it `name`.
    pub fn text(name: &str, text: impl AsRef<[u8]>) -> Input {
        Input(Origin::Bytes { name: name.to_owned(), path: None, bytes: text.as_ref().to_owned() })
    }
    /// A text that stands for this file: messages name it, and its includes are looked for beside it.
    pub fn text_of(path: impl AsRef<Path>, text: impl AsRef<[u8]>) -> Input {
        let (name, path) = (path.as_ref().to_string_lossy().into_owned(), Some(path.as_ref().to_owned()));
        Input(Origin::Bytes { name, path, bytes: text.as_ref().to_owned() })
    }

    /// Several that make one theory, such as the files of one side.
    pub fn all(inputs: impl IntoIterator<Item = Input>) -> Input {
        Input(Origin::Several(inputs.into_iter().collect()))
    }

    /// The same files as git has them in a revision, with all that they include from their repository.
    pub fn at_revision(&self, revision: &str) -> Input {
        match &self.0 {
            Origin::Several(inputs) => Input::all(inputs.iter().map(|input| input.at_revision(revision))),
            _ => Input(Origin::Revision(revision.to_owned(), Box::new(self.clone()))),
        }
    }

    /// Whether a command that a user types could name it.
    pub(super) fn is_file(&self) -> bool {
        match &self.0 {
            Origin::Several(inputs) => inputs.iter().all(Input::is_file),
            origin => matches!(origin, Origin::File(_)),
        }
    }
}

pub(super) fn open<'a>(
    loader: &Loader,
    budget: &Budget,
    inputs: impl IntoIterator<Item = &'a Input>,
) -> Result<Vec<Arc<File>>> {
    open_as(Standing::Own, loader, budget, inputs)
}

pub(super) fn open_as<'a>(
    standing: Standing,
    loader: &Loader,
    budget: &Budget,
    inputs: impl IntoIterator<Item = &'a Input>,
) -> Result<Vec<Arc<File>>> {
    let mut files = Vec::new();
    inputs.into_iter().try_for_each(|input| read(standing, loader, budget, input, &mut files))?;
    // Until now, someone may have been typing.
    loader.log.progress("reading");
    Ok(files)
}

fn read(standing: Standing, loader: &Loader, budget: &Budget, input: &Input, files: &mut Vec<Arc<File>>) -> Result<()> {
    files.push(match &input.0 {
        Origin::Bytes { name, path, bytes } => {
            loader.sources.add_as(standing, None, name, path.clone(), bytes.clone())?
        }
        Origin::File(path) => loader.sources.read(standing, path, budget)?,
        Origin::StandardInput => loader.sources.read_standard_input(standing, budget)?,
        Origin::Several(inputs) => {
            return inputs.iter().try_for_each(|input| read(standing, loader, budget, input, files));
        }
        Origin::Revision(revision, input) => {
            let Origin::File(path) = &input.0 else {
                return Err(Fault::input("only a file has revisions").help("name it by its path"));
            };
            let commit: Arc<dyn Revision> = Arc::new(Commit::find(revision, path, budget)?);
            let missing = Fault::input(format!("git has no file {} in `{revision}`", path.display()));
            loader
                .sources
                .read_at(standing, &commit, path, budget)?
                .ok_or(missing.help("check the path, or leave a new file out"))?
        }
    });
    Ok(())
}

/// The theory that the inputs make together.
pub(super) fn theory(store: &mut Store, loader: &Loader, inputs: &[Input]) -> Result<Theory> {
    let files = open(loader, &store.budget, inputs)?;
    loader.theory(store, &files)
}

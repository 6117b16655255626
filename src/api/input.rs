//! Files and texts to be read.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::budget::Budget;
use crate::fault::Result;
use crate::load::Loader;
use crate::logic::Store;
use crate::lower::Theory;
use crate::syntax::{File, read_text};

/// A file or a text to be read.
#[derive(Clone, Debug)]
pub struct Input(Origin);

#[derive(Clone, Debug)]
enum Origin {
    File(PathBuf),
    StandardInput,
    Bytes { name: String, path: Option<PathBuf>, bytes: Vec<u8> },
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

    /// Whether a command that a user types could name it.
    pub(super) fn is_file(&self) -> bool {
        matches!(self.0, Origin::File(_))
    }
}

pub(super) fn open<'a>(
    loader: &Loader,
    budget: &Budget,
    inputs: impl IntoIterator<Item = &'a Input>,
) -> Result<Vec<Arc<File>>> {
    let files = inputs.into_iter().map(|input| match &input.0 {
        Origin::Bytes { name, path, bytes } => loader.sources.add(name, path.clone(), bytes.clone()),
        Origin::File(path) => loader.sources.read(path, budget),
        Origin::StandardInput => loader.sources.read_standard_input(budget),
    });
    let files = files.collect();
    // Until now, someone may have been typing.
    loader.log.progress("reading");
    files
}

/// The theory that the inputs make together.
pub(super) fn theory(store: &mut Store, loader: &Loader, inputs: &[Input]) -> Result<Theory> {
    let files = open(loader, &store.budget, inputs)?;
    loader.theory(store, &files)
}

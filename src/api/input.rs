//! Files and texts to be read.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::fault::Result;
use crate::load::Loader;
use crate::syntax::{File, read_text};

/// A file or a text to be read.
#[derive(Clone, Debug)]
pub struct Input(Origin);

#[derive(Clone, Debug)]
enum Origin {
    File(PathBuf),
    Bytes { name: String, bytes: Vec<u8> },
}

impl Input {
    /// A file, which is read when it is needed.
    pub fn file(path: impl AsRef<Path>) -> Input {
        Input(Origin::File(path.as_ref().to_owned()))
    }

    /// All that a reader gives, such as standard input. Messages call it `name`.
    pub fn read(name: &str, reader: impl std::io::Read) -> std::io::Result<Input> {
        Ok(Input(Origin::Bytes { name: name.to_owned(), bytes: read_text(reader)? }))
    }

    /// A text in any encoding that a file may have. Messages call it `name`.
    pub fn text(name: &str, text: impl AsRef<[u8]>) -> Input {
        Input(Origin::Bytes { name: name.to_owned(), bytes: text.as_ref().to_owned() })
    }
}

pub(super) fn open<'a>(loader: &Loader, inputs: impl IntoIterator<Item = &'a Input>) -> Result<Vec<Arc<File>>> {
    loader.log.progress("reading");
    let files = inputs.into_iter().map(|input| match &input.0 {
        Origin::Bytes { name, bytes } => loader.sources.add(name, None, bytes.clone()),
        Origin::File(path) => loader.sources.read(path),
    });
    files.collect()
}

//! Writing results.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use hither::{Error, ErrorKind};

/// Returns whether anyone is still reading.
pub fn print(text: &str) -> Result<bool, Error> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(false),
        written => written.map(|()| true).map_err(|error| {
            Error::new(
                ErrorKind::Input,
                &format!("cannot write the result: {error}"),
                "check that there is room for it",
            )
        }),
    }
}

pub fn write(path: Option<&Path>, text: &str) -> Result<(), Error> {
    match path.filter(|&path| path != "-") {
        None => print(text).map(drop),
        Some(path) => replace(path, text).map_err(|error| {
            Error::new(
                ErrorKind::Input,
                &format!("cannot write {}: {error}", path.display()),
                "check that the folder exists, may be written to, and has room",
            )
        }),
    }
}

/// Writes beside the file and then renames, so that whatever goes wrong, the old file stays whole.
fn replace(path: &Path, text: &str) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return fs::write(path, text);
    }
    // A link stays, and what it points to is replaced.
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let mut new = tempfile::Builder::new().prefix(".hither").make_in(folder, |path| fs::File::create_new(path))?;
    new.as_file_mut().write_all(text.as_bytes())?;
    if let Some(old) = old {
        new.as_file().set_permissions(old.permissions())?;
    }
    new.as_file().sync_all()?;
    new.persist(&path).map(drop).map_err(|error| error.error)
}

//! Writes out the questions that were put to the prover.

use std::path::Path;

use crate::fault::{Fault, Result};
use crate::proof::Obligation;

/// Each goes to a numbered `.smt2` file, in place of those of an earlier run. If there is a proof, the questions that it
/// does not rest on end in `.attempt`, so that every `.smt2` file must be unsatisfiable.
pub(super) fn write(folder: &Path, obligations: &[Obligation], has_proof: bool) -> Result<()> {
    let write = || {
        std::fs::create_dir_all(folder)?;
        for entry in folder.read_dir()? {
            let path = entry?.path();
            let number =
                path.file_stem().and_then(|stem| stem.to_str()?.strip_prefix("obligation-")?.parse::<usize>().ok());
            if number.is_some() && path.extension().is_some_and(|own| own == "smt2" || own == "attempt") {
                std::fs::remove_file(path)?;
            }
        }
        obligations.iter().zip(1..).try_for_each(|(obligation, number): (_, usize)| {
            let extension = if obligation.is_proved || !has_proof { "smt2" } else { "attempt" };
            std::fs::write(folder.join(format!("obligation-{number:04}.{extension}")), &obligation.text)
        })
    };
    write().map_err(|error| {
        Fault::input(format!("cannot write to {}: {error}", folder.display())).help("name another folder")
    })
}

//! The extension module. It binds the library: each keyword goes into a field of its options, and each result comes back as
//! the library's own report. `python/hither/_hither.pyi` has the types.

#[path = "../../src/cli/mod.rs"]
mod cli;
mod options;
mod outcome;
mod questions;
mod spelling;
mod values;
mod worker;

#[pyo3::pymodule]
mod _hither {
    use std::ffi::OsString;
    use std::path::PathBuf;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::options::{Comparison, Input, Settings, Shaping};
    #[pymodule_export]
    use crate::outcome::{Diagnostic, Outcome};
    #[pymodule_export]
    use crate::questions::{check, equiv, explain, prove, qbf, qbf_equiv, solve, translate};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs a command line as the executable does, and returns its exit status.
    #[pyfunction]
    fn main(interpreter: Python, words: Vec<OsString>, python: Option<PathBuf>, prover: Option<PathBuf>) -> u8 {
        let mut hither = hither::Hither::default();
        (hither.python, hither.prover) = (python, prover);
        interpreter.detach(|| crate::cli::main(words, hither) as u8)
    }
}

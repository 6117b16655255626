//! The extension module. A question comes as a command line and goes back as JSON, so Python has just the flags and the
//! reports of the executable.

#[path = "../../src/cli/mod.rs"]
mod cli;
mod question;
mod worker;

#[pyo3::pymodule]
mod _hither {
    use std::collections::HashMap;
    use std::ffi::OsString;
    use std::path::PathBuf;

    use hither::Hither;
    use pyo3::prelude::*;

    use crate::question::{Question, Texts};
    use crate::{cli, worker};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// The interpreter that has clingo, and Z3's executable.
    type Solvers = (Option<PathBuf>, Option<PathBuf>);

    fn settings((python, prover): Solvers) -> Hither {
        let mut hither = Hither::default();
        (hither.python, hither.prover) = (python, prover);
        hither
    }

    /// Runs a command line as the executable does, and returns its exit status.
    #[pyfunction]
    fn main(python: Python, words: Vec<OsString>, solvers: Solvers) -> u8 {
        python.detach(|| cli::main(words, settings(solvers)) as u8)
    }

    /// The outcome of a command line as JSON. The `texts` stand in for the files of those names.
    #[pyfunction]
    fn ask(
        python: Python,
        words: Vec<OsString>,
        texts: HashMap<String, Vec<u8>>,
        solvers: Solvers,
        takes_scripts: bool,
    ) -> PyResult<String> {
        let outcome = match Question::new(words, settings(solvers), Texts::new(texts, takes_scripts)) {
            Ok(question) => worker::answer(python, question)?,
            Err(refusal) => refusal,
        };
        Ok(outcome.to_string())
    }
}

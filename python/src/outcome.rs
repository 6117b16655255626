//! What comes back of a question.

use hither::ErrorKind;
use itertools::Itertools;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList};
use serde_json::Value;

use crate::spelling::keyword;

/// An error or a warning.
#[pyclass(frozen, get_all, module = "hither._hither")]
#[derive(Clone)]
pub struct Diagnostic {
    /// As it is printed, without the word that says how grave it is.
    text: String,
    message: String,
    help: Option<String>,
    keywords: Vec<String>,
    place: Option<(String, usize, usize)>,
    is_limit: bool,
    /// Whether Hither's own check has refuted its result.
    is_unverified: bool,
}

impl From<&hither::Error> for Diagnostic {
    fn from(error: &hither::Error) -> Diagnostic {
        let text = error.to_string();
        Diagnostic {
            text: text.split_once(": ").map_or(&*text, |(_, rest)| rest).to_owned(),
            message: error.message().to_owned(),
            help: error.help().map(str::to_owned),
            keywords: error.options().iter().map(|mention| keyword(mention.setting)).unique().collect(),
            place: error.place().map(|(file, line, column)| (file.to_owned(), line, column)),
            is_limit: error.kind() == ErrorKind::Limit,
            is_unverified: error.kind() == ErrorKind::Unverified,
        }
    }
}

/// A result in words, and its fields.
#[derive(Default)]
pub struct Report {
    pub text: String,
    pub fields: Value,
}

#[pyclass(frozen, get_all, module = "hither._hither")]
pub struct Outcome {
    text: String,
    fields: Py<PyAny>,
    warnings: Vec<Diagnostic>,
    /// Why there is no report, if so.
    error: Option<Diagnostic>,
}

impl Outcome {
    pub fn new(python: Python, result: Result<Report, hither::Error>, warnings: Vec<Diagnostic>) -> PyResult<Outcome> {
        let error = result.as_ref().err().map(Diagnostic::from);
        let Report { text, fields } = result.unwrap_or_default();
        Ok(Outcome { text, fields: object(python, &fields)?, warnings, error })
    }
}

fn object(python: Python, value: &Value) -> PyResult<Py<PyAny>> {
    match value {
        Value::Null => Ok(python.None()),
        Value::Bool(value) => value.into_py_any(python),
        Value::Number(number) => number.as_i128().into_py_any(python),
        Value::String(text) => text.into_py_any(python),
        Value::Array(items) => {
            let items: Vec<_> = items.iter().map(|item| object(python, item)).try_collect()?;
            PyList::new(python, items)?.into_py_any(python)
        }
        Value::Object(fields) => {
            let dictionary = PyDict::new(python);
            fields.iter().try_for_each(|(name, value)| dictionary.set_item(name, object(python, value)?))?;
            dictionary.into_py_any(python)
        }
    }
}

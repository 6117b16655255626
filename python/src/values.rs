//! From the values of keywords to those of the library. `None` stands for the default everywhere.

use std::time::Duration;

use hither::Named;
use itertools::Itertools;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;

pyo3::import_exception!(hither, Error);

/// A value as the caller gave it.
pub type Given<'py> = Option<Bound<'py, PyAny>>;

fn unfit(keyword: &str, wanted: &str, value: &Bound<PyAny>) -> String {
    format!("`{keyword}` is {wanted}, not {}", value.repr().map(|text| text.to_string()).unwrap_or_default())
}

/// A string such as "no" would count as true.
pub fn switch(keyword: &str, given: Given) -> PyResult<bool> {
    let Some(value) = given else { return Ok(false) };
    if value.eq(true)? || value.eq(false)? {
        return value.is_truthy();
    }
    Err(PyTypeError::new_err(unfit(keyword, "True or False", &value)))
}

pub fn count(keyword: &str, given: Given, default: usize) -> PyResult<usize> {
    let Some(value) = given else { return Ok(default) };
    value.str()?.to_string().parse().map_err(|_| Error::new_err(unfit(keyword, "a whole number from 0 on", &value)))
}

pub fn seconds(keyword: &str, given: Given) -> PyResult<Option<Duration>> {
    let Some(value) = given else { return Ok(None) };
    let time = value.str()?.to_string().parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.map(Some).ok_or_else(|| Error::new_err(unfit(keyword, "a number of seconds, such as 2.5", &value)))
}

pub fn word<T: Named>(keyword: &str, given: Given) -> PyResult<Option<T>> {
    let Some(value) = given else { return Ok(None) };
    let wanted = || format!("one of {}", T::NAMES.iter().map(|named| named.0).join(", "));
    T::named(&value.str()?.to_string()).map(Some).ok_or_else(|| Error::new_err(unfit(keyword, &wanted(), &value)))
}

pub fn text(keyword: &str, value: &Bound<PyAny>) -> PyResult<String> {
    let text = value.str()?.to_cow().map(String::from);
    text.map_err(|_| Error::new_err(format!("`{keyword}` has a lone surrogate, which is no character")))
}

/// One string, or several things that print as such.
pub fn items<'py>(keyword: &str, given: Given<'py>) -> PyResult<Option<Vec<Bound<'py, PyAny>>>> {
    let Some(value) = given else { return Ok(None) };
    if value.is_instance_of::<pyo3::types::PyString>() {
        return Ok(Some(vec![value]));
    }
    match value.try_iter() {
        Ok(items) if !value.is_instance_of::<pyo3::types::PyBytes>() => items.try_collect().map(Some),
        _ => Err(PyTypeError::new_err(unfit(keyword, "a string or a list", &value))),
    }
}

pub fn texts(keyword: &str, given: Given) -> PyResult<Option<Vec<String>>> {
    items(keyword, given)?.map(|items| items.iter().map(|item| text(keyword, item)).collect()).transpose()
}

/// As in `n=3`.
pub fn definitions(keyword: &str, given: Given) -> PyResult<Vec<String>> {
    let Some(value) = given else { return Ok(Vec::new()) };
    let Ok(mapping) = value.cast::<pyo3::types::PyMapping>() else {
        return Err(PyTypeError::new_err(unfit(keyword, "a mapping such as {'n': 3}", &value)));
    };
    let pairs = mapping.keys()?.into_iter().zip(mapping.values()?);
    pairs.map(|(name, value)| Ok(format!("{}={}", text(keyword, &name)?, text(keyword, &value)?))).collect()
}

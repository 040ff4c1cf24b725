//! Python's values as the library takes them, and the library's errors as Python does.

use chainage::{Coordinates, Path};
use numpy::{PyReadonlyArray2, PyUntypedArrayMethods};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

pub fn value_error(error: impl ToString) -> PyErr {
    PyValueError::new_err(error.to_string())
}

pub fn coordinates_named(name: &str) -> PyResult<Coordinates> {
    match name {
        "planar" => Ok(Coordinates::Planar),
        "geographic" => Ok(Coordinates::Geographic),
        "web-mercator" => Ok(Coordinates::WebMercator),
        _ => Err(value_error(format!("no coordinates are called {name}"))),
    }
}

/// Borrows the rows of an array in C order.
pub fn line<'a>(coords: &'a PyReadonlyArray2<'_, f64>) -> PyResult<Path<'a>> {
    let numbers = coords.as_slice()?;
    match coords.shape() {
        [_, 2] if coords.is_c_contiguous() => Ok(Path::line(numbers.as_chunks::<2>().0)),
        [_, 3] if coords.is_c_contiguous() => Ok(Path::line(numbers.as_chunks::<3>().0)),
        _ => Err(value_error("expected rows of 2 or 3 numbers, in C order")),
    }
}

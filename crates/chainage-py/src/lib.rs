//! The native part of the Python package `chainage`.
//!
//! The package's Python part brings its arguments into the few shapes that are taken here.
#![cfg(feature = "python")]

mod arguments;
mod request;
mod wkb;
mod worker;

use chainage::Metric;
use numpy::{PyReadonlyArray1, PyReadonlyArray2};
use pyo3::prelude::*;

use crate::arguments::{coordinates_named, line, value_error};

/// The fields of `chainage.Report`.
#[derive(IntoPyObject)]
struct Figures {
    unit: Option<String>,
    points_in: usize,
    points_out: usize,
    length_in: f64,
    length_out: f64,
    loss: f64,
    dilation: f64,
    offset: f64,
    slack: f64,
}

#[pyfunction]
fn measure(
    py: Python<'_>,
    coords: PyReadonlyArray2<'_, f64>,
    indices: PyReadonlyArray1<'_, usize>,
    coordinates: &str,
    elevation: Option<bool>,
    slack: Option<f64>,
) -> PyResult<Figures> {
    let metric = Metric::new(coordinates_named(coordinates)?).with_elevation(elevation);
    let (paths, kept) = ([line(&coords)?], [indices.as_slice()?]);
    let job = |_: &_| chainage::measure(&paths, &kept, metric, slack.unwrap_or(0.0));
    let report = worker::run(py, job)?.map_err(value_error)?;
    Ok(Figures {
        unit: report.unit,
        points_in: report.points_in,
        points_out: report.points_out,
        length_in: report.length_in,
        length_out: report.length_out,
        loss: report.loss,
        dilation: report.dilation,
        offset: report.offset,
        slack: report.slack,
    })
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<request::Request>()?;
    module.add_function(wrap_pyfunction!(measure, module)?)
}

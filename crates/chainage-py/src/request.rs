use chainage::{Error, Kept, Monitor, Path, Waypoints};
use numpy::{PyArray1, PyArrayMethods, PyReadonlyArray1, PyReadonlyArray2};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyBytes;
use rayon::prelude::*;

use crate::arguments::{coordinates_named, line, value_error};
use crate::wkb::{Run, Runs, splice};
use crate::worker;

/// A checked request, with the vertices that must stay.
#[pyclass(frozen, module = "chainage._native")]
pub struct Request {
    request: chainage::Request,
    /// Indices among all coordinates, rising.
    pins: Vec<usize>,
    waypoints: Option<(Waypoints, f64)>,
}

#[pymethods]
impl Request {
    #[new]
    #[pyo3(signature = (
        *, dilation, points, share, loss, offset, slack, minimize, coordinates, elevation, solver,
        epsilon, each, topology, pins, waypoints, keep_within
    ))]
    #[allow(clippy::too_many_arguments, reason = "they are Python's keywords")]
    fn new(
        dilation: Option<f64>,
        points: Option<usize>,
        share: Option<f64>,
        loss: Option<f64>,
        offset: Option<f64>,
        slack: Option<f64>,
        minimize: Option<&str>,
        coordinates: &str,
        elevation: Option<bool>,
        solver: Option<&str>,
        epsilon: Option<f64>,
        each: bool,
        topology: bool,
        pins: Option<PyReadonlyArray1<'_, usize>>,
        waypoints: Option<PyReadonlyArray2<'_, f64>>,
        keep_within: f64,
    ) -> PyResult<Self> {
        let coordinates = coordinates_named(coordinates)?;
        let solver = solver.map(str::parse).transpose().map_err(value_error)?;
        let request = chainage::Request::builder()
            .dilation(dilation)
            .points(points)
            .share(share)
            .loss(loss)
            .offset(offset)
            .slack(slack)
            .minimize(minimize.map(str::parse).transpose().map_err(value_error)?)
            .coordinates(coordinates)
            .elevation(elevation)
            .solver(solver.unwrap_or_default())
            .epsilon(epsilon)
            .each(each)
            .topology(topology);
        let index = |places: PyReadonlyArray2<'_, f64>| {
            let waypoints = Waypoints::new(places.as_slice()?.as_chunks().0, coordinates);
            PyResult::Ok((waypoints.map_err(value_error)?, keep_within))
        };
        Ok(Self {
            request: request.build().map_err(value_error)?,
            pins: pins
                .map(|pins| pins.to_vec())
                .transpose()?
                .unwrap_or_default(),
            waypoints: waypoints.map(index).transpose()?,
        })
    }

    /// The indices that stay of one line.
    fn indices<'py>(
        &self,
        py: Python<'py>,
        coords: PyReadonlyArray2<'py, f64>,
    ) -> PyResult<Bound<'py, PyArray1<isize>>> {
        let paths = vec![self.pinned(line(&coords)?, 0)];
        let mut kept =
            worker::run(py, |monitor| self.solve(paths, monitor))?.map_err(value_error)?;
        let indices = kept.pop().map(Kept::into_vec).unwrap_or_default();
        let indices = indices.into_iter().map(usize::cast_signed);
        Ok(PyArray1::from_vec(py, indices.collect()))
    }

    /// The rows that stay of many lines in the plane, which lie end to end with these lengths.
    fn rows<'py>(
        &self,
        py: Python<'py>,
        coords: PyReadonlyArray2<'py, f64>,
        lengths: PyReadonlyArray1<'py, usize>,
    ) -> PyResult<Bound<'py, PyArray1<isize>>> {
        let (vertices, lengths) = (coords.as_slice()?.as_chunks().0, lengths.as_slice()?);
        let rows = worker::run(py, |monitor| self.solve_rows(vertices, lengths, monitor))??;
        Ok(PyArray1::from_vec(py, rows))
    }

    /// For each geometry its simplified WKB, or `None` if it loses no vertex.
    fn wkb<'py>(
        &self,
        py: Python<'py>,
        geometries: Vec<Option<PyBackedBytes>>,
    ) -> PyResult<Vec<Option<Bound<'py, PyBytes>>>> {
        let geometries = geometries
            .iter()
            .map(|wkb| wkb.as_deref().unwrap_or_default());
        let geometries: Vec<&[u8]> = geometries.collect();
        let results = worker::run(py, |monitor| self.solve_wkb(&geometries, monitor))??;
        let bytes = |wkb: Vec<u8>| PyBytes::new(py, &wkb);
        Ok(results.into_iter().map(|wkb| wkb.map(bytes)).collect())
    }
}

impl Request {
    /// Adds its pins to a path that has `before` coordinates before it.
    fn pinned<'a>(&self, path: Path<'a>, before: usize) -> Path<'a> {
        let place = |coordinate| self.pins.partition_point(|&pin| pin < coordinate);
        let own = &self.pins[place(before)..place(before + path.len())];
        path.with_pins(own.iter().map(|pin| pin - before))
    }

    fn solve(&self, mut paths: Vec<Path<'_>>, monitor: &Monitor) -> Result<Vec<Kept>, Error> {
        if let Some((waypoints, within)) = &self.waypoints {
            waypoints.pin(&mut paths, self.request.metric().coordinates(), *within)?;
        }
        Ok(self.request.simplify_with(&paths, monitor)?.into_kept())
    }

    fn solve_rows(
        &self,
        vertices: &[[f64; 2]],
        lengths: &[usize],
        monitor: &Monitor,
    ) -> PyResult<Vec<isize>> {
        let (mut paths, mut rest) = (Vec::with_capacity(lengths.len()), vertices);
        for &length in lengths {
            let before = vertices.len() - rest.len();
            let line = rest.split_off(..length);
            let line = line.ok_or_else(|| value_error("the lines have too few coordinates"))?;
            paths.push(self.pinned(Path::line(line), before));
        }
        let kept = self.solve(paths, monitor);
        let kept = kept.map_err(|error| naming_the_geometry(&error, Some))?;
        let (mut rows, mut before) = (Vec::new(), 0);
        for (kept, length) in kept.iter().zip(lengths) {
            rows.extend(kept.iter().map(|index| (before + index).cast_signed()));
            before += length;
        }
        Ok(rows)
    }

    fn solve_wkb(&self, geometries: &[&[u8]], monitor: &Monitor) -> PyResult<Vec<Option<Vec<u8>>>> {
        let mut found = Runs::default();
        for (geometry, wkb) in geometries.iter().enumerate() {
            let curved = || value_error(format!("geometry {geometry}: curves are not supported"));
            found.scan(geometry, wkb).ok_or_else(curved)?;
        }
        let runs = found.runs;
        let path = |run: &Run<'_>| Ok(self.pinned(run.path()?, run.first_coordinate));
        let paths: Result<Vec<_>, Error> = runs.par_iter().map(path).collect();
        let kept = paths.and_then(|paths| self.solve(paths, monitor));
        let geometry_of = |path: usize| Some(runs.get(path)?.geometry);
        let kept = kept.map_err(|error| naming_the_geometry(&error, geometry_of))?;

        let (mut results, mut done) = (vec![None; geometries.len()], 0);
        for own in runs.chunk_by(|a, b| a.geometry == b.geometry) {
            let geometry = own[0].geometry;
            results[geometry] = splice(geometries[geometry], own, &kept[done..]);
            done += own.len();
        }
        Ok(results)
    }
}

/// The library counts paths, and the caller geometries.
fn naming_the_geometry(error: &Error, geometry_of: impl Fn(usize) -> Option<usize>) -> PyErr {
    let path = match error {
        Error::Path { path, .. } | Error::OffTheEarth { path, .. } => Some(*path),
        Error::BudgetTooSmall { path, .. } => *path,
        _ => None,
    };
    match path.and_then(geometry_of) {
        Some(geometry) => value_error(format!("geometry {geometry}, {error}")),
        None => value_error(error),
    }
}

//! Paths as the solvers take them.

use chainage_core::{Pinned, Polyline};
use rayon::prelude::*;

use crate::{CoreError, Error, Metric, Path, earth};

/// Below this many vertices, another thread costs more than it saves.
pub(crate) const WORTH_A_THREAD: usize = 16_384;

/// All paths in the space in which distances are straight.
#[derive(Debug)]
pub(crate) enum Prepared {
    Flat(Vec<Polyline<2>>),
    Spatial(Vec<Polyline<3>>),
}

impl Prepared {
    pub(crate) fn new(paths: &[Path<'_>], metric: Metric) -> Result<Self, Error> {
        Ok(if metric.is_spatial(paths) {
            Self::Spatial(try_map(paths, |at, path| polyline(at, path, metric))?)
        } else {
            Self::Flat(try_map(paths, |at, path| polyline(at, path, metric))?)
        })
    }
}

/// Maps the paths in parallel if that pays. The error is that of the first path that has one.
pub(crate) fn try_map<'a, 'p, T: Send>(
    paths: &'a [Path<'p>],
    map: impl Fn(usize, &'a Path<'p>) -> Result<T, Error> + Sync,
) -> Result<Vec<T>, Error> {
    let map = |(at, path)| map(at, path);
    if paths.len() < 2 || paths.iter().map(Path::len).sum::<usize>() < WORTH_A_THREAD {
        return paths.iter().enumerate().map(map).collect();
    }
    let results: Vec<_> = paths.par_iter().enumerate().map(map).collect();
    results.into_iter().collect()
}

/// The path with index `at`, checked and placed.
pub(crate) fn polyline<const D: usize>(
    at: usize,
    path: &Path<'_>,
    metric: Metric,
) -> Result<Polyline<D>, Error> {
    let in_path = |cause| Error::Path { path: at, cause };
    if metric.on_earth()
        && let Some(vertex) = path.all_xy().position(|position| !metric.accepts(position))
    {
        if !path.xy(vertex).iter().all(|value| value.is_finite()) {
            return Err(in_path(CoreError::NotFinite { vertex }));
        }
        let [longitude, latitude] = metric.degrees(path.xy(vertex));
        return Err(Error::OffTheEarth {
            path: at,
            vertex,
            longitude,
            latitude,
        });
    }
    Polyline::new(placed(path, metric)).map_err(in_path)
}

fn placed<const D: usize>(path: &Path<'_>, metric: Metric) -> Vec<[f64; D]> {
    let cut = |place: [f64; 3]| std::array::from_fn(|axis| place[axis]);
    if !metric.on_earth() {
        return (0..path.len()).map(|at| cut(path.xyz(at))).collect();
    }
    let mut vertices = vec![[0.0; D]; path.len()];
    let fill = |(chunk, vertices): (usize, &mut [[f64; D]])| {
        // Gathering first leaves a loop without branches, which vectorises.
        let first = chunk * WORTH_A_THREAD;
        for (at, vertex) in vertices.iter_mut().enumerate() {
            let [x, y, z] = path.xyz(first + at);
            let [longitude, latitude] = metric.degrees([x, y]);
            let height = if metric.elevation() { z } else { 0.0 };
            *vertex = cut([longitude, latitude, height]);
        }
        for vertex in vertices {
            *vertex = cut(earth::centred([vertex[0], vertex[1]], vertex[D - 1]));
        }
    };
    if vertices.len() <= WORTH_A_THREAD {
        fill((0, &mut vertices));
    } else {
        let chunks = vertices.par_chunks_mut(WORTH_A_THREAD);
        chunks.enumerate().for_each(fill);
    }
    vertices
}

/// Each path with its own pins and, for a ring on the Earth, those that a map needs.
pub(crate) fn pinned<'a, const D: usize>(
    paths: &[Path<'_>],
    lines: &'a [Polyline<D>],
    metric: Metric,
) -> Result<Vec<Pinned<'a, D>>, Error> {
    try_map(paths, |at, path| {
        let in_path = |cause| Error::Path { path: at, cause };
        let mut pinned = Pinned::new(&lines[at]);
        if !path.pins().is_empty() {
            pinned = pinned.with_pins(path.pins()).map_err(in_path)?;
        }
        if path.is_ring() && metric.on_earth() {
            pinned = pinned.with_pins(&map_edges(path, metric))?;
        }
        Ok(pinned)
    })
}

/// A map draws edges straight in longitude and latitude, so it tears where the Earth does not.
fn map_edges(ring: &Path<'_>, metric: Metric) -> Vec<usize> {
    let positions = ring.all_xy().map(|position| metric.degrees(position));
    let from_0_to_360 = ring.all_xy().any(|[x, _]| x == 360.0);
    let mut pins = Vec::new();
    let mut previous = None;
    for (vertex, position @ [longitude, _]) in positions.enumerate() {
        let on_seam = from_0_to_360 && (longitude == 0.0 || longitude == 360.0);
        if previous.is_some_and(|previous: f64| (longitude - previous).abs() > 180.0) {
            pins.extend([vertex - 1, vertex]);
        } else if on_seam || earth::is_map_edge(position) {
            pins.push(vertex);
        }
        previous = Some(longitude);
    }
    pins
}

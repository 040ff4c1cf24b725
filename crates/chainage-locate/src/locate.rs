use rayon::prelude::*;

use crate::Regions;

/// The fewest queries that are worth a task of their own.
const TASK: usize = 1024;

/// A structure that finds the region of a point.
pub trait Locate: Sync {
    /// The index of the first region that holds or touches `point`, if any does. No region holds
    /// a point with a coordinate that is NaN.
    fn locate(&self, point: [f64; 2]) -> Option<usize>;

    /// The memory that queries read, in bytes, with what is shared with the [`Regions`].
    fn bytes(&self) -> usize;

    /// Locates many points on the current rayon pool, and answers in their order.
    fn locate_all(&self, points: &[[f64; 2]]) -> Vec<Option<usize>> {
        let points = points.par_iter().with_min_len(TASK);
        points.map(|&point| self.locate(point)).collect()
    }
}

impl<L: Locate + ?Sized> Locate for Box<L> {
    fn locate(&self, point: [f64; 2]) -> Option<usize> {
        (**self).locate(point)
    }

    fn bytes(&self) -> usize {
        (**self).bytes()
    }

    fn locate_all(&self, points: &[[f64; 2]]) -> Vec<Option<usize>> {
        (**self).locate_all(points)
    }
}

/// Takes x as a longitude in degrees, so that points and regions meet even if one of them is
/// written past ±180, by up to two turns. Edges stay straight in longitude and latitude.
///
/// ```
/// use chainage_locate::{Locate, Longitudes, Regions, Slabs};
///
/// let regions = Regions::new([[[[[179., -17.], [182., -17.], [182., -15.]]]]])?;
/// let earth = Longitudes::new(Slabs::new(&regions)?, &regions);
/// assert_eq!(earth.locate([-178.5, -16.5]), Some(0));
/// # Ok::<(), chainage_locate::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Longitudes<L> {
    plane: L,
    span: std::ops::RangeInclusive<f64>,
}

impl<L: Locate> Longitudes<L> {
    /// Wraps a structure that was built from `regions`.
    pub fn new(plane: L, regions: &Regions) -> Self {
        let bounds = regions.common.bounds;
        Self {
            plane,
            span: bounds.low[0]..=bounds.high[0],
        }
    }
}

impl<L: Locate> Locate for Longitudes<L> {
    fn locate(&self, [longitude, latitude]: [f64; 2]) -> Option<usize> {
        let aliases = [-720.0, -360.0, 0.0, 360.0, 720.0].map(|turns| longitude + turns);
        let on_map = aliases.into_iter().filter(|x| self.span.contains(x));
        on_map
            .filter_map(|x| self.plane.locate([x, latitude]))
            .min()
    }

    fn bytes(&self) -> usize {
        self.plane.bytes()
    }
}

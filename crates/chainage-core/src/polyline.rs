use crate::{Edge, Error, Measures};

const LARGEST_COORDINATE: f64 = 1e100;
const SMALLEST_SCALE: f64 = 1e-100;
const MOST_VERTICES: usize = 4_000_000_000;

/// A path of vertices in `D` dimensions, with its chainage.
#[derive(Clone, Debug, PartialEq)]
pub struct Polyline<const D: usize> {
    vertices: Vec<[f64; D]>,
    chainage: Vec<f64>,
    allowance: f64,
}

impl<const D: usize> Polyline<D> {
    /// Checks the vertices and sums their chainage, in O(n). Any number of vertices is a path.
    ///
    /// # Errors
    /// A coordinate is not finite or lies beyond ±1e100; or all lie within ±1e-100 without
    /// being 0; or there are more than four billion vertices.
    pub fn new(vertices: impl Into<Vec<[f64; D]>>) -> Result<Self, Error> {
        let vertices = vertices.into();
        if vertices.len() > MOST_VERTICES {
            return Err(Error::TooManyVertices(vertices.len()));
        }
        let largest = largest_coordinate(&vertices)?;
        let chainage = compensated_chainage(&vertices);
        let length = chainage.last().copied().unwrap_or(0.0);
        Ok(Self {
            vertices,
            chainage,
            allowance: 8.0 * f64::EPSILON * length.max(largest),
        })
    }

    /// The vertices, as they were given.
    #[inline]
    pub fn vertices(&self) -> &[[f64; D]] {
        &self.vertices
    }

    /// For each vertex, the distance along the path from the first. It never falls.
    #[inline]
    pub fn chainage(&self) -> &[f64] {
        &self.chainage
    }

    /// The number of vertices.
    #[inline]
    pub fn len(&self) -> usize {
        self.vertices.len()
    }

    /// Whether there are no vertices.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.vertices.is_empty()
    }

    /// The total length.
    #[inline]
    pub fn length(&self) -> f64 {
        self.chainage.last().copied().unwrap_or(0.0)
    }

    /// The length that counts as rounding error: 2⁻⁴⁹ of the total length or of the largest
    /// coordinate, whichever is greater.
    ///
    /// Every measure of an [`Edge`] forgives this much, so that collinear and repeated points
    /// cost nothing and an edge that meets a limit exactly passes.
    #[inline]
    pub fn allowance(&self) -> f64 {
        self.allowance
    }

    /// The edge from vertex `from` to vertex `to`, if `from < to < len`.
    #[inline]
    pub fn edge(&self, from: usize, to: usize) -> Option<Edge<'_, D>> {
        (from < to && to < self.len()).then_some(Edge {
            path: self,
            from,
            to,
        })
    }

    /// Measures the result that keeps the vertices `kept`, in O(n). Only the dilation allows
    /// for `slack`.
    ///
    /// # Errors
    /// `kept` does not rise from 0 to the last vertex, or `slack` is negative or not finite.
    pub fn measure(&self, kept: &[usize], slack: f64) -> Result<Measures, Error> {
        Measures::of(self, kept, slack)
    }
}

#[inline]
pub(crate) fn distance<const D: usize>(a: &[f64; D], b: &[f64; D]) -> f64 {
    let mut squared = 0.0;
    for (a, b) in a.iter().zip(b) {
        squared += (b - a) * (b - a);
    }
    squared.sqrt()
}

fn largest_coordinate<const D: usize>(vertices: &[[f64; D]]) -> Result<f64, Error> {
    // The bits of non-negative floats sort like their values, with NaN above all.
    let bits = vertices.as_flattened().iter().map(|c| c.abs().to_bits());
    let largest = f64::from_bits(bits.max().unwrap_or(0));
    if largest > 0.0 && largest < SMALLEST_SCALE {
        return Err(Error::TooSmall);
    }
    if largest <= LARGEST_COORDINATE {
        return Ok(largest);
    }
    let in_range = |point: &&[f64; D]| point.iter().all(|c| c.abs() <= LARGEST_COORDINATE);
    let vertex = vertices.iter().take_while(in_range).count();
    if vertices[vertex].iter().all(|c| c.is_finite()) {
        Err(Error::TooLarge { vertex })
    } else {
        Err(Error::NotFinite { vertex })
    }
}

/// Carries each addition's rounding error along, so that the error does not grow with n.
fn compensated_chainage<const D: usize>(vertices: &[[f64; D]]) -> Vec<f64> {
    let mut chainage = Vec::with_capacity(vertices.len());
    chainage.extend(vertices.first().map(|_| 0.0));
    let (mut sum, mut error, mut reached) = (0.0_f64, 0.0, 0.0_f64);
    chainage.extend(vertices.windows(2).map(|ends| {
        let step = distance(&ends[0], &ends[1]);
        let next = sum + step;
        let added = next - sum;
        error += (sum - (next - added)) + (step - added);
        sum = next;
        if sum + error > reached {
            reached = sum + error;
        }
        reached
    }));
    chainage
}

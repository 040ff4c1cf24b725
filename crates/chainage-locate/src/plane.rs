//! Points and exact predicates.
//!
//! Points are ordered by x and then by y, which is how arrays compare. That amounts to
//! shearing the plane a little: no edge is vertical, and no orientation changes.

pub(crate) type Point = [f64; 2];

/// The products in [`turn`] cannot overflow up to here.
const LARGEST_COORDINATE: f64 = 1e100;

/// False for NaN too.
#[inline]
pub(crate) fn is_in_range([x, y]: Point) -> bool {
    x.abs() <= LARGEST_COORDINATE && y.abs() <= LARGEST_COORDINATE
}

/// Positive if `c` is left of the line from `a` to `b`, and so above an edge that runs
/// rightwards. The sign is exact.
#[inline]
pub(crate) fn turn(a: Point, b: Point, c: Point) -> f64 {
    let left = (a[0] - c[0]) * (b[1] - c[1]);
    let right = (a[1] - c[1]) * (b[0] - c[0]);
    // Shewchuk's bound on the rounding error is under 2ε. The test in `robust` branches on the
    // signs of the products, which a search mispredicts at every step.
    if (left - right).abs() > 2.0 * f64::EPSILON * (left.abs() + right.abs()) {
        left - right
    } else {
        close_turn(a, b, c)
    }
}

#[cold]
fn close_turn(a: Point, b: Point, c: Point) -> f64 {
    let coord = |[x, y]: Point| robust::Coord { x, y };
    robust::orient2d(coord(a), coord(b), coord(c))
}

/// Whether two segments meet in one point that is an end of neither.
#[inline]
pub(crate) fn cross(a: [Point; 2], b: [Point; 2]) -> bool {
    let parts = |line: [Point; 2], ends: [Point; 2]| {
        let [first, second] = ends.map(|end| turn(line[0], line[1], end));
        (first < 0.0 && second > 0.0) || (first > 0.0 && second < 0.0)
    };
    parts(a, b) && parts(b, a)
}

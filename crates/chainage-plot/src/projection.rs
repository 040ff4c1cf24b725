//! From positions to a plane in which distances are to scale.

use chainage_core::Coordinates;

const EARTH_RADIUS: f64 = 6_371_008.8;
const MERCATOR_RADIUS: f64 = 6_378_137.0;

/// The metres in a degree of a great circle.
const DEGREE: f64 = EARTH_RADIUS * std::f64::consts::PI / 180.0;

/// Half the width of a map of the world.
pub(crate) const HALF_WORLD: f64 = 180.0 * DEGREE;

#[derive(Clone, Copy)]
pub(crate) struct Projection {
    coordinates: Coordinates,
    /// East, north and up at the centre of a region. Without one, the whole world is drawn.
    frame: Option<[[f64; 3]; 3]>,
}

impl Projection {
    /// Chooses a projection for positions of which `sample` is a fair part.
    pub(crate) fn new(coordinates: Coordinates, sample: impl Iterator<Item = [f64; 2]>) -> Self {
        let mut projection = Self {
            coordinates,
            frame: None,
        };
        if coordinates == Coordinates::Planar {
            return projection;
        }
        let sample: Vec<_> = sample.map(|at| direction(projection.degrees(at))).collect();
        let middle = |axis: usize| {
            let values = sample.iter().map(|vector| vector[axis]);
            values.clone().fold(1.0, f64::min) + values.fold(-1.0, f64::max)
        };
        let longitude = middle(1).atan2(middle(0)).to_degrees();
        let latitude = middle(2).atan2(middle(0).hypot(middle(1))).to_degrees();
        let up = direction([longitude, latitude]);
        // Within a hemisphere, an equal-area view keeps distances to within a factor √2.
        if sample.iter().all(|vector| dot(vector, &up) > 0.0) {
            let east = direction([longitude + 90.0, 0.0]);
            projection.frame = Some([east, direction([longitude, latitude + 90.0]), up]);
        }
        projection
    }

    pub(crate) fn is_world(&self) -> bool {
        self.coordinates != Coordinates::Planar && self.frame.is_none()
    }

    pub(crate) fn is_metres(&self) -> bool {
        self.coordinates != Coordinates::Planar
    }

    pub(crate) fn apply(&self, position: [f64; 2]) -> [f64; 2] {
        if !self.is_metres() {
            return position;
        }
        let [longitude, latitude] = self.degrees(position);
        let Some([east, north, up]) = &self.frame else {
            // What overshoots the edge a little belongs to it, not to the far side.
            let wrapped = match longitude.abs() <= 180.5 {
                true => longitude,
                false => (longitude + 180.0).rem_euclid(360.0) - 180.0,
            };
            return [wrapped * DEGREE, latitude * DEGREE];
        };
        let vector = direction([longitude, latitude]);
        let scale = EARTH_RADIUS * (2.0 / (1.0 + dot(&vector, up)).max(0.01)).sqrt();
        [scale * dot(&vector, east), scale * dot(&vector, north)]
    }

    fn degrees(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        if self.coordinates != Coordinates::WebMercator {
            return [x, y];
        }
        [x / MERCATOR_RADIUS, (y / MERCATOR_RADIUS).sinh().atan()].map(f64::to_degrees)
    }
}

fn direction([longitude, latitude]: [f64; 2]) -> [f64; 3] {
    let (east, ahead) = longitude.to_radians().sin_cos();
    let (north, level) = latitude.to_radians().sin_cos();
    [level * ahead, level * east, north]
}

fn dot(a: &[f64; 3], b: &[f64; 3]) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

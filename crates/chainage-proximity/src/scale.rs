use crate::Error;

const LARGEST_COORDINATE: f64 = 1e290;
/// The largest coordinate is brought to this power of two, so that its square still fits.
const TOP_EXPONENT: i32 = 500;
/// Scaled coordinates must be multiples of this power of two, whose square is a normal number.
const BOTTOM_EXPONENT: i32 = -511;

/// A power of two by which all coordinates are multiplied. That changes no digit, and lets squared
/// distances use the whole range of `f64`: exponentially spaced points need it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scale {
    pub factor: f64,
    /// A power of two above the magnitude of every scaled coordinate.
    pub ceiling: f64,
}

impl Scale {
    /// Checks the points, and chooses their scale.
    pub fn of<const D: usize>(points: &[[f64; D]]) -> Result<Self, Error> {
        let coordinates = points.as_flattened();
        let mut largest = 0.0_f64;
        for (index, coordinate) in coordinates.iter().enumerate() {
            if !coordinate.is_finite() {
                return Err(Error::NotFinite { point: index / D });
            }
            if coordinate.abs() > LARGEST_COORDINATE {
                return Err(Error::TooLarge { point: index / D });
            }
            largest = largest.max(coordinate.abs());
        }
        let exponent = (largest.to_bits() >> 52) as i32 - 1023;
        let shift = (TOP_EXPONENT - exponent).min(1000);
        let factor = power_of_two(shift);
        let too_fine = |&coordinate: &f64| {
            let scaled = coordinate.abs() * factor;
            scaled < power_of_two(BOTTOM_EXPONENT + 52)
                && coordinate != 0.0
                && (scaled == 0.0 || (scaled * power_of_two(-BOTTOM_EXPONENT)).fract() != 0.0)
        };
        match coordinates.iter().position(too_fine) {
            Some(index) => Err(Error::TooFine { point: index / D }),
            None => Ok(Self {
                factor,
                ceiling: power_of_two(exponent + shift + 1),
            }),
        }
    }

    /// Adding 0 turns −0 into 0, so that equal points have equal bits.
    pub fn apply<const D: usize>(&self, point: &[f64; D]) -> [f64; D] {
        point.map(|coordinate| coordinate * self.factor + 0.0)
    }
}

const fn power_of_two(exponent: i32) -> f64 {
    f64::from_bits(((exponent + 1023) as u64) << 52)
}

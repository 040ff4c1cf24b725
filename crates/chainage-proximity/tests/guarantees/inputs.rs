use std::array::from_fn;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

#[derive(Clone, Copy, Debug)]
pub enum Kind {
    Uniform,
    Repeated,
    Grid,
    Clusters,
    Exponential,
    Collinear,
    Sphere,
    FacingLines,
    LastDigits,
}

pub const KINDS: [Kind; 9] = [
    Kind::Uniform,
    Kind::Repeated,
    Kind::Grid,
    Kind::Clusters,
    Kind::Exponential,
    Kind::Collinear,
    Kind::Sphere,
    Kind::FacingLines,
    Kind::LastDigits,
];

pub fn points<const D: usize>(kind: Kind, count: usize, seed: u64) -> Vec<[f64; D]> {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let mut vector = || -> [f64; D] { from_fn(|_| random.random_range(-1.0..1.0)) };
    let anchors: [[f64; D]; 7] = from_fn(|_| vector());
    let side = (count as f64).powf(1.0 / D as f64).ceil() as usize;
    let point = |index: usize| {
        let noise = vector();
        let norm = noise.iter().map(|c| c * c).sum::<f64>().sqrt();
        from_fn(|axis| match kind {
            Kind::Uniform => noise[axis],
            Kind::Repeated => (noise[axis] * 2.0).round(),
            Kind::Grid => (index / side.pow(axis as u32) % side) as f64 - 2.0,
            Kind::Clusters => {
                anchors[index % 7][axis] + noise[axis] * 0.2_f64.powi(1 + index as i32 % 7)
            }
            Kind::Exponential => noise[axis] * 0.5_f64.powi(index as i32 % 900),
            Kind::Collinear => anchors[0][axis] * index as f64,
            Kind::Sphere => noise[axis] / norm,
            Kind::FacingLines => anchors[index % 2][axis] + anchors[2][axis] * noise[0],
            Kind::LastDigits => 1024.0 + noise[axis] * 1e-12,
        })
    };
    (0..count).map(point).collect()
}

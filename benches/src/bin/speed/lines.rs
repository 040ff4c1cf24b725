//! Generated lines of a million vertices.

use std::f64::consts::TAU;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub type Line = Vec<[f64; 2]>;

fn generate(mut vertex: impl FnMut(f64, [f64; 2]) -> [f64; 2]) -> Line {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let mut gaussians = || {
        let radius = (-2.0 * (1.0 - random.random::<f64>()).ln()).sqrt();
        let (sin, cos) = (TAU * random.random::<f64>()).sin_cos();
        [radius * cos, radius * sin]
    };
    (0..1_000_000)
        .map(|index| vertex(f64::from(index), gaussians()))
        .collect()
}

pub fn staircase() -> Line {
    generate(|i, _| [(i / 2.0).ceil(), (i / 2.0).floor()])
}

pub fn noisy() -> Line {
    generate(|i, noise| [i, 0.23 * noise[1]])
}

pub fn circle() -> Line {
    generate(|i, _| [(i * TAU / 1e6).cos(), (i * TAU / 1e6).sin()])
}

/// A fix each metre on a 400 m track, with 5 cm of noise.
pub fn laps() -> Line {
    generate(|i, noise| {
        let (sin, cos) = (i * TAU / 400.0).sin_cos();
        [
            400.0 / TAU * cos + 0.05 * noise[0],
            400.0 / TAU * sin + 0.05 * noise[1],
        ]
    })
}

pub fn random_walk() -> Line {
    let mut at = [0.0; 2];
    generate(|_, step| {
        at = [at[0] + step[0], at[1] + step[1]];
        at
    })
}

pub fn one_spot() -> Line {
    generate(|_, _| [7.0, 7.0])
}

//! Seeded paths for the tests.

use chainage_core::Polyline;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Paths of about `n` vertices, each hard in its own way.
pub fn paths<const D: usize>(n: usize, seed: u64) -> Vec<Polyline<D>> {
    let random = &mut ChaCha8Rng::seed_from_u64(seed);
    let mut walk = |step: &mut dyn FnMut(usize, [f64; D]) -> [f64; D]| {
        let mut at = [0.0; D];
        let vertices = (0..n).map(|i| {
            let step = step(i, std::array::from_fn(|_| random.random_range(-1.0..1.0)));
            at = std::array::from_fn(|axis| at[axis] + step[axis]);
            at
        });
        vertices.collect::<Vec<_>>()
    };
    let mut heading = [0.0; D];
    let winding = walk(&mut |_, noise| {
        heading = std::array::from_fn(|axis| 0.9 * heading[axis] + noise[axis]);
        heading
    });
    let noisy_line = walk(&mut |_, noise| noise.map(|c| 0.8 + c));
    let grid = walk(&mut |_, noise| noise.map(|c| (c + 0.3).round()));
    // Tight clusters between long steps make pairs of many vertices.
    let bursts = walk(&mut |i, noise| {
        let size = [0.0, 1e-5, 1e-4, 1e-3][i / 41 % 4];
        noise.map(|c| if i % 41 == 0 { c + 0.6 } else { c * size })
    });
    let all_scales = walk(&mut |i, noise| {
        let size = 4.0_f64.powi((i + 1).trailing_zeros() as i32);
        noise.map(|c| (c + 0.5) * size)
    });
    let lap = grid[..n.div_ceil(4)].iter().copied();
    let closed_laps = lap.cycle().take(3 * n.div_ceil(4) + 1).collect();
    [winding, noisy_line, grid, bursts, all_scales, closed_laps]
        .map(|vertices| Polyline::new(vertices).unwrap())
        .into()
}

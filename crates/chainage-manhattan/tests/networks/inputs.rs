//! Seeded sets with whole coordinates, so that all lengths are exact.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Sets of 2 to `most` points: scattered, tied and repeated, on a hull, and with planted staircases.
pub fn sets(count: u64, most: usize) -> impl Iterator<Item = Vec<[f64; 2]>> {
    (0..count).map(move |seed| {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let size = random.random_range(2..=most);
        let side = [4, 12, 300][random.random_range(0..3)];
        let mut scattered = |count: usize| -> Vec<[i32; 2]> {
            let point = |_| [0; 2].map(|_| random.random_range(0..side));
            (0..count).map(point).collect()
        };
        let mut points = scattered(size);
        match seed % 4 {
            0 => {}
            1 => {
                // Four chains that face outwards.
                for (quarter, chain) in points.chunks_mut(size.div_ceil(4)).enumerate() {
                    make_falling(chain);
                    for [x, y] in chain {
                        (*x, *y) = [(*x, *y), (-*x, *y), (*x, -*y), (-*x, -*y)][quarter];
                    }
                }
            }
            planted => {
                let (behind, chain) = points.split_at_mut(if planted == 2 { 2 } else { size / 3 });
                make_falling(chain);
                for point in behind {
                    *point = point.map(|c| c / 2 - side / 3);
                }
            }
        }
        let signs = [0; 2].map(|_| if random.random() { 1.0 } else { -1.0 });
        let mirrored = |[x, y]: [i32; 2]| [f64::from(x) * signs[0], f64::from(y) * signs[1]];
        points.into_iter().map(mirrored).collect()
    })
}

fn make_falling(chain: &mut [[i32; 2]]) {
    let mut heights: Vec<i32> = chain.iter().map(|point| point[1]).collect();
    heights.sort_unstable_by(|a, b| b.cmp(a));
    chain.sort_unstable();
    chain
        .iter_mut()
        .zip(heights)
        .for_each(|(point, y)| point[1] = y);
}

/// Every set of up to 6 vertices of an uneven 4 × 4 grid.
pub fn grid_subsets() -> impl Iterator<Item = Vec<[f64; 2]>> {
    let vertex = |bit: usize| [[0.0, 1.0, 4.0, 6.0][bit % 4], [0.0, 5.0, 7.0, 8.0][bit / 4]];
    let masks = (0..=u16::MAX).filter(|mask| mask.count_ones() <= 6);
    masks.map(move |mask| {
        (0..16)
            .filter(|bit| mask >> bit & 1 == 1)
            .map(vertex)
            .collect()
    })
}

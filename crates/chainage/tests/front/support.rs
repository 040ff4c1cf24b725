use chainage::Polyline;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub type Line = Vec<[f64; 2]>;

pub fn seeded(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

/// Vertices on a small grid, where repeats, ties and collinear runs are common.
pub fn on_grid(random: &mut ChaCha8Rng, vertices: usize, side: u32) -> Line {
    let mut coordinate = || f64::from(random.random_range(0..side));
    (0..vertices)
        .map(|_| [coordinate(), coordinate()])
        .collect()
}

pub fn walk(random: &mut ChaCha8Rng, vertices: usize) -> Line {
    let mut at = [0.0, 0.0];
    let step = |_| {
        at[0] += random.random_range(-0.5..2.0);
        at[1] += random.random_range(-1.0..1.0);
        at
    };
    (0..vertices).map(step).collect()
}

/// Every result for a path of at least 2 vertices.
pub fn all_results(vertices: usize) -> impl Iterator<Item = Vec<usize>> {
    let kept = move |inner: usize| {
        let chosen = (1..vertices - 1).filter(|vertex| inner >> (vertex - 1) & 1 == 1);
        [0].into_iter()
            .chain(chosen)
            .chain([vertices - 1])
            .collect()
    };
    (0..1 << (vertices - 2)).map(kept)
}

pub fn picked(line: &[[f64; 2]], kept: &[usize]) -> Line {
    kept.iter().map(|&vertex| line[vertex]).collect()
}

pub fn measures(line: &[[f64; 2]], kept: &[usize], slack: f64) -> chainage::Measures {
    Polyline::new(line).unwrap().measure(kept, slack).unwrap()
}

pub fn within(measures: &chainage::Measures, dilation: Option<f64>, offset: Option<f64>) -> bool {
    dilation.is_none_or(|limit| measures.dilation <= limit)
        && offset.is_none_or(|limit| measures.offset <= limit)
}

pub fn sometimes(random: &mut ChaCha8Rng, range: std::ops::Range<f64>) -> Option<f64> {
    random.random_bool(0.5).then(|| random.random_range(range))
}

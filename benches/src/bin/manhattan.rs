//! Manhattan networks beside sorting, the growth of the staircase decomposition, and the exact
//! solver's reach.

use anyhow::Result;
use chainage_benches::format::{count, ratio, seconds};
use chainage_benches::{Table, peak_bytes, race, time_once};
use chainage_manhattan::{Search, Staircase, Terminals, Variant};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn random_points(size: usize, seed: u64) -> Vec<[f64; 2]> {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    (0..size)
        .map(|_| [random.random(), random.random()])
        .collect()
}

fn main() -> Result<()> {
    approximation()?;
    staircases()?;
    exact()
}

fn approximation() -> Result<()> {
    let header = [
        "points",
        "network",
        "sorting by x",
        "ratio",
        "bytes a point",
        "over the lower bound",
    ];
    let mut table = Table::new("The default network of random points", header);
    for size in [10_000, 100_000, 1_000_000] {
        let points = random_points(size, 1);
        let mut solve = || Terminals::new(&points).map(|terminals| terminals.approximate());
        let mut sort = || {
            let mut sorted = points.clone();
            sorted.sort_unstable_by(|a, b| a[0].total_cmp(&b[0]));
            sorted
        };
        let [ours, sorting] = race([&mut solve, &mut sort]);
        let (found, bytes) = peak_bytes(solve);
        let excess = found.map(|found| found.network.length() / found.lower_bound)?;
        table.row([
            count(size),
            seconds(ours),
            seconds(sorting),
            ratio(ours / sorting),
            count(bytes / size),
            ratio(excess),
        ]);
    }
    table.print();
    Ok(())
}

fn staircases() -> Result<()> {
    let header = ["steps", "points", "exponential", "binary"];
    let mut table = Table::new("Decomposing a staircase, in nanoseconds a point", header);
    for is_lopsided in [false, true] {
        for size in [10_000, 100_000, 1_000_000] {
            let (mut x, mut y) = (0.0, 2.0 * size as f64);
            let step = |(index, [right, down]): (usize, [f64; 2])| {
                // Slopes that flatten this fast put every split near one end.
                if is_lopsided {
                    let scale = (600.0 * index as f64 / size as f64).exp();
                    return [scale, 1e270 / scale];
                }
                (x, y) = (x + 0.1 + right, y - 0.1 - down);
                [x, y]
            };
            let points: Vec<_> = random_points(size, 2)
                .into_iter()
                .enumerate()
                .map(step)
                .collect();
            let staircase = Staircase::new([0.0, 0.0], &points)?;
            let times = race([
                &mut || staircase.decomposition_with(Search::Exponential),
                &mut || staircase.decomposition_with(Search::Binary),
            ]);
            let [exponential, binary] = times.map(|time| ratio(time * 1e9 / size as f64));
            let name = if is_lopsided { "hyperbola" } else { "random" };
            table.row([name.into(), count(size), exponential, binary]);
        }
    }
    table.print();
    Ok(())
}

fn exact() -> Result<()> {
    const SETS: u64 = 3;
    let header = [
        "points",
        "mean time",
        "longest",
        "default over it",
        "plain over it",
    ];
    let mut table = Table::new(
        "The shortest network, on three random sets of each size",
        header,
    );
    for size in [10, 20, 30, Terminals::EXACT_LIMIT] {
        let (mut mean, mut longest, mut excess) = (0.0, 0.0_f64, [0.0; 2]);
        for seed in 0..SETS {
            let terminals = Terminals::new(&random_points(size, seed))?;
            let (shortest, time) = time_once(|| terminals.shortest());
            let shortest = shortest?.length();
            (mean, longest) = (mean + time / SETS as f64, longest.max(time));
            for (excess, variant) in excess.iter_mut().zip([Variant::Refined, Variant::Plain]) {
                *excess +=
                    terminals.approximate_with(variant).network.length() / shortest / SETS as f64;
            }
        }
        table.row([
            count(size),
            seconds(mean),
            seconds(longest),
            ratio(excess[0]),
            ratio(excess[1]),
        ]);
    }
    table.print();
    Ok(())
}

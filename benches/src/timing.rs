use std::hint::black_box;
use std::time::Instant;

const MOST_ROUNDS: usize = 15;
const SECONDS_EACH: f64 = 1.0;

/// Something to time: any closure without arguments.
pub trait Contender {
    /// Runs once, and returns the seconds that it took.
    fn seconds(&mut self) -> f64;
}

impl<T, F: FnMut() -> T> Contender for F {
    fn seconds(&mut self) -> f64 {
        time_once(self).1
    }
}

/// The result of one run, and its seconds. Dropping the result does not count.
pub fn time_once<T>(job: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    let result = black_box(job());
    (result, start.elapsed().as_secs_f64())
}

/// The least seconds of each contender. They take turns, so that all meet the same noise, and
/// each runs 15 times or until it has used a second.
pub fn race<const N: usize>(mut contenders: [&mut dyn Contender; N]) -> [f64; N] {
    let (mut least, mut used) = ([f64::INFINITY; N], [0.0; N]);
    for _ in 0..MOST_ROUNDS {
        for (place, contender) in contenders.iter_mut().enumerate() {
            if used[place] < SECONDS_EACH {
                let seconds = contender.seconds();
                used[place] += seconds;
                least[place] = least[place].min(seconds);
            }
        }
    }
    least
}

/// A [`race`] of one.
pub fn time<T>(mut job: impl FnMut() -> T) -> f64 {
    race([&mut job])[0]
}

/// Runs `job` on a new rayon pool of so many threads.
pub fn on_threads<T: Send>(threads: usize, job: impl FnOnce() -> T + Send) -> T {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    pool.expect("threads can be started").install(job)
}

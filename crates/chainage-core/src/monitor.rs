use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use crate::Error;

/// Lets another thread watch a solver and stop it. One monitor may serve several solvers.
#[derive(Debug, Default)]
pub struct Monitor {
    cancelled: AtomicBool,
    quadratic: AtomicBool,
    expected: AtomicU64,
    done: AtomicU64,
}

impl Monitor {
    /// A monitor that has seen no work.
    pub fn new() -> Self {
        Self::default()
    }

    /// Asks the solvers to end soon, with [`Error::Cancelled`].
    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    /// The share of the work that is done, from 0 to 1. It is an estimate, and falls when a
    /// solver finds that it needs more passes.
    pub fn progress(&self) -> f64 {
        let expected = self.expected.load(Relaxed).max(1);
        (self.done.load(Relaxed) as f64 / expected as f64).min(1.0)
    }

    /// Whether an exact search has met input on which its time may grow quadratically.
    pub fn is_quadratic(&self) -> bool {
        self.quadratic.load(Relaxed)
    }

    /// For solvers: announces `work` more units, one for each vertex in each pass.
    pub fn expect(&self, work: usize) {
        self.expected.fetch_add(work as u64, Relaxed);
    }

    /// For solvers: reports `work` more units done, which may be 0.
    ///
    /// # Errors
    /// [`Error::Cancelled`], once [`cancel`](Self::cancel) has been called.
    #[inline]
    pub fn advance(&self, work: usize) -> Result<(), Error> {
        if work > 0 {
            self.done.fetch_add(work as u64, Relaxed);
        }
        if self.cancelled.load(Relaxed) {
            return Err(Error::Cancelled);
        }
        Ok(())
    }

    /// For solvers: sets [`is_quadratic`](Self::is_quadratic).
    pub fn report_quadratic(&self) {
        self.quadratic.store(true, Relaxed);
    }
}

//! Progress for solvers that cannot know how many passes they need.

use chainage_core::Monitor;

use crate::blocks::Blocks;

/// Announces a guess at once, more when that runs out, and writes off what is left when dropped.
pub(crate) struct Passes<'a> {
    monitor: &'a Monitor,
    /// The work of one pass over all stretches.
    whole: usize,
    announced: usize,
}

impl<'a> Passes<'a> {
    pub(crate) fn new<const D: usize>(
        all: &[Blocks<'_, D>],
        guess: usize,
        monitor: &'a Monitor,
    ) -> Self {
        let whole = all.iter().map(|blocks| blocks.stretch.last()).sum();
        monitor.expect(guess * whole);
        Self {
            monitor,
            whole,
            announced: guess * whole,
        }
    }

    /// Comes before `work` that is about to be reported.
    pub(crate) fn begin(&mut self, work: usize) {
        if self.announced < work {
            self.monitor.expect(2 * work);
            self.announced += 2 * work;
        }
        self.announced -= work;
    }

    pub(crate) fn begin_whole(&mut self) {
        self.begin(self.whole);
    }
}

impl Drop for Passes<'_> {
    fn drop(&mut self) {
        // The work is over, so a cancellation no longer matters.
        let _ = self.monitor.advance(self.announced);
    }
}

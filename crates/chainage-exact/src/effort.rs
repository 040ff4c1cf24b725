//! Tells the monitor how one pass is going, and learns from it whether to stop.

use chainage_core::{Error, Monitor};

/// How many tests pass between two looks at the monitor.
const TESTS_PER_REPORT: usize = 1 << 16;
/// Real lines take a few tests a vertex. This many, in a pass of some size, count as quadratic.
const QUADRATIC_TESTS_PER_VERTEX: usize = 256;
const QUADRATIC_TESTS: usize = 1 << 24;

pub(crate) struct Effort<'a> {
    monitor: &'a Monitor,
    /// The vector tests of edges or blocks so far.
    pub(crate) tests: usize,
    next_report: usize,
    reported_vertices: usize,
    cancelled: bool,
}

impl<'a> Effort<'a> {
    pub(crate) fn new(monitor: &'a Monitor) -> Self {
        Self {
            monitor,
            tests: 0,
            next_report: TESTS_PER_REPORT,
            reported_vertices: 0,
            cancelled: false,
        }
    }

    /// Now and then reports that so many `vertices` are done. Says whether to stop.
    #[inline(always)]
    pub(crate) fn interrupted(&mut self, vertices: usize) -> bool {
        if self.tests >= self.next_report {
            self.report(vertices);
        }
        self.cancelled
    }

    /// Reports the rest of a pass over so many `vertices`, and starts anew.
    pub(crate) fn finish(&mut self, vertices: usize) -> Result<(), Error> {
        let rest = vertices.saturating_sub(self.reported_vertices);
        *self = Self::new(self.monitor);
        self.monitor.advance(rest)
    }

    #[cold]
    fn report(&mut self, vertices: usize) {
        self.next_report = self.tests + TESTS_PER_REPORT;
        self.cancelled = self
            .monitor
            .advance(vertices - self.reported_vertices)
            .is_err();
        self.reported_vertices = vertices;
        if self.tests > QUADRATIC_TESTS.max(QUADRATIC_TESTS_PER_VERTEX * vertices) {
            self.monitor.report_quadratic();
        }
    }
}

//! ApproxMMN of Benkert, Wolff, Widmann and Shirabe, with Widmann's changes for hull sets.
//!
//! It is enough to join two kinds of pairs: those on the same or on neighbouring lines
//! ([`strips`]), and each terminal with its nearest in a quadrant ([`groups`]).
//!
//! | published | here |
//! |---|---|
//! | Z_ver, Z_hor | stops next to each other on a line, and strips |
//! | Z_quad | each group's members with its `anchors[0]` |
//! | q and v; u and w | a group's `anchors`; its `guides` |
//! | C; S; N2; N3 | the cover; the crossings; the outlines; the cuts |

mod canvas;
mod groups;
mod layout;
mod strips;
#[cfg(test)]
mod tests;

use self::canvas::Canvas;
use self::layout::Layout;
#[cfg(feature = "exact")]
pub(crate) use self::layout::generating_pairs;
use crate::{Network, Terminals};

/// Which rules build the approximation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Variant {
    /// Factor 3, and factor 2 on [hull sets](Terminals::is_hull_set). It is shorter on average.
    #[default]
    Refined,
    /// Factor 3.
    Plain,
}

/// A Manhattan network, and what it takes to judge its length.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Approximation {
    /// The network.
    pub network: Network,
    /// No Manhattan network of these terminals is shorter.
    pub lower_bound: f64,
}

impl Terminals {
    /// A Manhattan network at most 3 times as long as the shortest, and at most twice on
    /// [hull sets](Self::is_hull_set), in O(n log n) time and O(n) memory.
    ///
    /// The factors are published, but rest on tests for this code: see the [crate](crate).
    ///
    /// ```
    /// let terminals = chainage_manhattan::Terminals::new(&[[0.0, 0.0], [3.0, 4.0]])?;
    /// let found = terminals.approximate();
    /// assert_eq!((found.network.length(), found.lower_bound), (7.0, 7.0));
    /// # Ok::<(), chainage_manhattan::Error>(())
    /// ```
    pub fn approximate(&self) -> Approximation {
        self.approximate_with(Variant::default())
    }

    /// [`approximate`](Self::approximate) with a choice of rules.
    pub fn approximate_with(&self, variant: Variant) -> Approximation {
        let layout = Layout::new(self, variant);
        let mut canvas = Canvas::new(self);
        layout.draw_cover(&mut canvas);
        let cover = canvas.lengths().iter().sum::<f64>();
        layout.draw_crossings(&mut canvas);
        layout.draw_outlines(&mut canvas);
        layout.draw_cuts(&mut canvas);
        drop(layout);
        let network = canvas.network();
        Approximation {
            // Two sums of the same lengths may round differently.
            lower_bound: cover.min(network.length()),
            network,
        }
    }
}

use crate::bounds::squared_distance;
use crate::error::above;
use crate::pairs::PairWalk;
use crate::quadtree::{Node, ROOT};
use crate::{Error, Quadtree};

/// Two nodes with at most this many pairs of sites are compared site by site.
pub(crate) const FEW_PAIRS: usize = 64;

/// Two of the points.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Pair {
    /// Their indices, the lower first.
    pub points: [usize; 2],
    /// Their distance.
    pub distance: f64,
}

/// Two sites and their squared distance.
#[derive(Clone, Copy)]
struct Record {
    squared: f64,
    sites: [u32; 2],
}

impl<const D: usize> Quadtree<D> {
    /// The two nearest points, exactly, in O(n); `None` if there are fewer than two. Equal points
    /// are a closest pair at distance 0, and of those the first in the input are named.
    ///
    /// ```
    /// let tree = chainage_proximity::Quadtree::new(&[[0.0, 0.0], [9.0, 9.0], [3.0, 4.0]])?;
    /// let pair = tree.closest_pair().unwrap();
    /// assert_eq!((pair.points, pair.distance), ([0, 2], 5.0));
    /// # Ok::<(), chainage_proximity::Error>(())
    /// ```
    pub fn closest_pair(&self) -> Option<Pair> {
        if let Some(equal) = self.equal_points().filter_map(<[u32]>::first_chunk).min() {
            return Some(Pair {
                points: equal.map(|point| point as usize),
                distance: 0.0,
            });
        }
        let neighbours = (1..self.sites.len() as u32).map(|site| self.record([site - 1, site]));
        let mut best = neighbours.min_by(|a, b| a.squared.total_cmp(&b.squared))?;
        let mut walk = PairWalk::new(self);
        while let Some(pair) = walk
            .next(|[a, b]| self.node(a).bounds.squared_gap(&self.node(b).bounds) >= best.squared)
        {
            let record = self.record(pair.map(|id| self.node(id).representative));
            if record.squared < best.squared {
                best = record;
            }
        }
        Some(self.pair(best))
    }

    /// The two farthest points, whose distance is the diameter, exactly; `None` if there are fewer
    /// than two.
    ///
    /// It refines only the pairs of nodes that could beat the best so far. That takes O(n) on most
    /// input and about O(n log n) on circles and spheres; no bound below O(n²) is proved.
    ///
    /// ```
    /// let tree = chainage_proximity::Quadtree::new(&[[0.0, 0.0], [1.0, 1.0], [3.0, 4.0]])?;
    /// let pair = tree.farthest_pair().unwrap();
    /// assert_eq!((pair.points, pair.distance), ([0, 2], 5.0));
    /// # Ok::<(), chainage_proximity::Error>(())
    /// ```
    pub fn farthest_pair(&self) -> Option<Pair> {
        self.farthest_within(1.0)
    }

    /// Two points whose distance, times 1 + `epsilon`, is at least the diameter; `None` if there
    /// are fewer than two. It looks at no more pairs of nodes than a decomposition of separation
    /// O(1/`epsilon`) has.
    ///
    /// # Errors
    /// `epsilon` is not a finite number above 0.
    ///
    /// ```
    /// let tree = chainage_proximity::Quadtree::new(&[[0.0], [1.0], [99.0], [100.0]])?;
    /// assert!(tree.approximate_farthest_pair(0.1)?.unwrap().distance * 1.1 >= 100.0);
    /// # Ok::<(), chainage_proximity::Error>(())
    /// ```
    pub fn approximate_farthest_pair(&self, epsilon: f64) -> Result<Option<Pair>, Error> {
        Ok(self.farthest_within(1.0 + above(0.0, epsilon, Error::Epsilon)?))
    }

    fn farthest_within(&self, factor: f64) -> Option<Pair> {
        if self.sites.len() < 2 {
            return self.closest_pair();
        }
        let mut best = self.farthest_from(self.farthest_from(0).sites[1]);
        let mut pending = vec![[ROOT, ROOT]];
        while let Some(pair) = pending.pop() {
            let [a, b] = pair.map(|id| self.node(id));
            let enough = best.squared * factor * factor;
            if a.bounds.squared_span(&b.bounds) <= enough {
                continue;
            }
            if a.len() * b.len() <= FEW_PAIRS {
                self.lengthen(&mut best, a, b);
            } else if pair[0] == pair[1] {
                let [first, second] = self.children(pair[0]);
                pending.extend([[first, first], [second, second], [first, second]]);
            } else if self.projected_span(a, b) > enough {
                let span =
                    |[a, b]: [u32; 2]| self.node(a).bounds.squared_span(&self.node(b).bounds);
                let mut halves = self.split_larger(pair);
                if span(halves[0]) > span(halves[1]) {
                    halves.reverse();
                }
                pending.extend(halves);
            }
        }
        Some(self.pair(best))
    }

    fn farthest_from(&self, site: u32) -> Record {
        let records = (0..self.sites.len() as u32).map(|other| self.record([site, other]));
        records.fold(self.record([site, site]), Record::longer)
    }

    fn lengthen(&self, best: &mut Record, a: &Node<D>, b: &Node<D>) {
        for from in a.sites() {
            let records = b.sites().map(|to| self.record([from as u32, to as u32]));
            *best = records.fold(*best, Record::longer);
        }
    }

    #[inline]
    fn record(&self, sites: [u32; 2]) -> Record {
        let squared = squared_distance(self.site(sites[0]), self.site(sites[1]));
        Record { squared, sites }
    }

    fn pair(&self, record: Record) -> Pair {
        let (points, distance) = self.unscaled(record.sites);
        Pair { points, distance }
    }
}

impl Record {
    #[inline]
    fn longer(self, other: Self) -> Self {
        if other.squared > self.squared {
            other
        } else {
            self
        }
    }
}

use std::fmt;

use crate::bounds::greater;
use crate::error::above;
use crate::{Error, Quadtree};

impl<const D: usize> Quadtree<D> {
    /// The well-separated pair decomposition, found as it is visited and never stored.
    ///
    /// Every two points at different positions are split by exactly one pair of clusters. The two
    /// clusters of a pair fit in balls of one radius r that are at least `separation` · r apart.
    /// There are O(`separation`^D · n) pairs, each found in constant amortised time.
    ///
    /// # Errors
    /// `separation` is not a finite number above 0.
    ///
    /// ```
    /// let tree = chainage_proximity::Quadtree::new(&[[0.0], [1.0], [100.0], [101.0]])?;
    /// let mut sizes: Vec<_> =
    ///     tree.separated_pairs(2.0)?.map(|(a, b)| a.points().len() * b.points().len()).collect();
    /// sizes.sort();
    /// assert_eq!(sizes, [1, 1, 4]);
    /// # Ok::<(), chainage_proximity::Error>(())
    /// ```
    pub fn separated_pairs(&self, separation: f64) -> Result<SeparatedPairs<'_, D>, Error> {
        Ok(SeparatedPairs {
            separation: above(0.0, separation, Error::Separation)?,
            walk: PairWalk::new(self),
        })
    }
}

/// The iterator of [`Quadtree::separated_pairs`].
#[derive(Clone, Debug)]
pub struct SeparatedPairs<'a, const D: usize> {
    walk: PairWalk<'a, D>,
    separation: f64,
}

impl<'a, const D: usize> Iterator for SeparatedPairs<'a, D> {
    type Item = (Cluster<'a, D>, Cluster<'a, D>);

    fn next(&mut self) -> Option<Self::Item> {
        let tree = self.walk.tree;
        let pair = self.walk.next(|pair| {
            let [a, b] = pair.map(|id| &tree.node(id).bounds);
            let radius = greater(a.squared_diagonal(), b.squared_diagonal()).sqrt() / 2.0;
            a.centre_distance(b) >= (self.separation + 2.0) * radius
        })?;
        Some(pair.map(|node| Cluster { tree, node }).into())
    }
}

/// The points of one node of a [`Quadtree`].
#[derive(Clone, Copy)]
pub struct Cluster<'a, const D: usize> {
    tree: &'a Quadtree<D>,
    node: u32,
}

impl<'a, const D: usize> Cluster<'a, D> {
    /// The indices of its points, of which there is at least one.
    pub fn points(&self) -> impl ExactSizeIterator<Item = usize> + Clone + use<'a, D> {
        let points = self.tree.points_at(self.tree.node(self.node).sites());
        points.iter().map(|&point| point as usize)
    }

    /// The index of one of its points, the same in every pair.
    pub fn representative(&self) -> usize {
        self.tree.first_point(self.site())
    }

    pub(crate) fn site(&self) -> u32 {
        self.tree.node(self.node).representative
    }
}

impl<const D: usize> fmt::Debug for Cluster<'_, D> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_set().entries(self.points()).finish()
    }
}

/// Splits every two sites by exactly one pair of nodes.
#[derive(Clone, Debug)]
pub(crate) struct PairWalk<'a, const D: usize> {
    tree: &'a Quadtree<D>,
    /// The nodes from here on have had their two children paired.
    done_from: u32,
    pending: Vec<[u32; 2]>,
}

impl<'a, const D: usize> PairWalk<'a, D> {
    pub fn new(tree: &'a Quadtree<D>) -> Self {
        Self {
            tree,
            done_from: tree.nodes.len() as u32,
            pending: Vec::new(),
        }
    }

    /// The next pair that is `settled`, or is two leaves. The pairs within two siblings come
    /// before those between them.
    #[inline]
    pub fn next(&mut self, mut settled: impl FnMut([u32; 2]) -> bool) -> Option<[u32; 2]> {
        loop {
            let Some(pair) = self.pending.pop() else {
                self.done_from = self.done_from.checked_sub(1)?;
                if !self.tree.node(self.done_from).is_leaf() {
                    self.pending.push(self.tree.children(self.done_from));
                }
                continue;
            };
            if pair.iter().all(|&id| self.tree.node(id).is_leaf()) || settled(pair) {
                return Some(pair);
            }
            self.pending.extend(self.tree.split_larger(pair));
        }
    }
}

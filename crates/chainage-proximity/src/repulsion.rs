use std::array::from_fn;

use crate::bounds::{distance, minus, squared_norm};
use crate::error::above;
use crate::pairs::PairWalk;
use crate::{Error, Quadtree};

/// A node's points, lumped together.
#[derive(Clone, Copy)]
struct Mass<const D: usize> {
    centroid: [f64; D],
    count: f64,
    radius: f64,
}

impl<const D: usize> Quadtree<D> {
    /// For each point p, the sum over all points q of (p − q) / |p − q|²: a push away from q that
    /// falls with the distance, as in Fruchterman and Reingold's layout. Equal points do not push
    /// each other.
    ///
    /// The error in p's force is at most `epsilon` times the sum of the strengths 1 / |p − q| of
    /// its pushes. Errors mostly cancel, so 0.5 serves a layout. One force is computed per
    /// separated pair and passed down the tree, in O(n / `epsilon`^D) time and O(n) memory.
    ///
    /// # Errors
    /// `epsilon` is not a finite number above 0.
    ///
    /// ```
    /// let tree = chainage_proximity::Quadtree::new(&[[0.0, 0.0], [2.0, 0.0]])?;
    /// assert_eq!(tree.repulsion(0.5)?, [[-0.5, 0.0], [0.5, 0.0]]);
    /// # Ok::<(), chainage_proximity::Error>(())
    /// ```
    pub fn repulsion(&self, epsilon: f64) -> Result<Vec<[f64; D]>, Error> {
        let epsilon = above(0.0, epsilon, Error::Epsilon)?;
        let masses = self.masses();
        // With f(x) = x / |x|², |f(x) − f(y)| = |x − y| / (|x| |y|). So the centroids' difference y
        // stands for a true difference x within `epsilon` / |x| if |x − y| ≤ `epsilon` |y|.
        let separated = |pair: [u32; 2]| {
            let [a, b] = pair.map(|id| &masses[id as usize]);
            a.radius + b.radius <= epsilon * distance(&a.centroid, &b.centroid)
        };
        let mut pushes = vec![[0.0; D]; self.nodes.len()];
        let mut walk = PairWalk::new(self);
        while let Some(pair) = walk.next(separated) {
            let [a, b] = pair.map(|id| id as usize);
            let apart = minus(&masses[a].centroid, &masses[b].centroid);
            let inverse = squared_norm(apart).recip();
            for (axis, difference) in apart.into_iter().enumerate() {
                pushes[a][axis] += difference * inverse * masses[b].count;
                pushes[b][axis] -= difference * inverse * masses[a].count;
            }
        }
        let mut forces = vec![[0.0; D]; self.len()];
        for (id, node) in self.nodes.iter().enumerate().skip(1) {
            pushes[id] = from_fn(|axis| pushes[id][axis] + pushes[node.parent as usize][axis]);
            if node.is_leaf() {
                for &point in self.points_at(node.sites()) {
                    forces[point as usize] = pushes[id].map(|push| push * self.scale.factor);
                }
            }
        }
        Ok(forces)
    }

    fn masses(&self) -> Vec<Mass<D>> {
        let mut masses: Vec<Mass<D>> = (self.nodes.iter())
            .map(|node| Mass {
                centroid: node.bounds.low,
                count: self.points_at(node.sites()).len() as f64,
                radius: 0.0,
            })
            .collect();
        for id in self.inner_nodes() {
            let [a, b] = self.children(id).map(|child| masses[child as usize]);
            let mass = &mut masses[id as usize];
            let (step, share) = (minus(&b.centroid, &a.centroid), b.count / mass.count);
            mass.centroid = from_fn(|axis| a.centroid[axis] + share * step[axis]);
            mass.radius = self.node(id).bounds.radius_round(&mass.centroid);
        }
        masses
    }
}

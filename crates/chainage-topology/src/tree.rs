//! A packed tree of boxes whose shape is fixed and whose boxes can change.

use crate::plane::{Bounds, Point};

const FAN: usize = 8;
const PARALLEL_FROM: usize = 4096;

#[derive(Debug)]
pub(crate) struct BoxTree {
    /// The item in each leaf.
    items: Vec<u32>,
    /// The leaf of each item.
    leaves: Vec<u32>,
    /// From the leaves up, in groups of siblings. The last level is one group.
    levels: Vec<Vec<[Bounds; FAN]>>,
}

impl BoxTree {
    /// Groups items that lie near each other by their `sites`. All boxes start empty.
    pub fn new(sites: impl Iterator<Item = Point>) -> Self {
        let mut sites: Vec<(Point, u32)> = sites.zip(0..).collect();
        arrange(&mut sites);
        let items: Vec<u32> = sites.iter().map(|site| site.1).collect();
        let mut leaves = vec![0; items.len()];
        for (&item, leaf) in items.iter().zip(0..) {
            leaves[item as usize] = leaf;
        }
        let mut levels = Vec::new();
        let mut nodes = items.len();
        while levels.is_empty() || nodes > 1 {
            nodes = nodes.div_ceil(FAN).max(1);
            levels.push(vec![[Bounds::EMPTY; FAN]; nodes]);
        }
        Self {
            items,
            leaves,
            levels,
        }
    }

    pub fn bounds(&self, item: usize) -> &Bounds {
        &self.levels[0].as_flattened()[self.leaves[item] as usize]
    }

    /// Gives items new boxes, and refits the nodes above them alone.
    pub fn update(&mut self, boxes: impl Iterator<Item = (usize, Bounds)>) {
        let mut groups = Vec::new();
        for (item, bounds) in boxes {
            let leaf = self.leaves[item] as usize;
            self.levels[0].as_flattened_mut()[leaf] = bounds;
            if groups.last() != Some(&(leaf / FAN)) {
                groups.push(leaf / FAN);
            }
        }
        groups.sort_unstable();
        for level in 1..self.levels.len() {
            groups.dedup();
            for group in &mut groups {
                let bounds = Bounds::around(self.levels[level - 1][*group]);
                self.levels[level].as_flattened_mut()[*group] = bounds;
                *group /= FAN;
            }
        }
    }

    /// Visits every item whose box meets `query`.
    pub fn for_each(&self, query: &Bounds, mut visit: impl FnMut(usize)) {
        self.any(query, |item| {
            visit(item);
            false
        });
    }

    /// Whether an item whose box meets `query` passes `test`.
    pub fn any(&self, query: &Bounds, mut test: impl FnMut(usize) -> bool) -> bool {
        self.any_below(self.levels.len() - 1, 0, query, &mut test)
    }

    fn any_below(
        &self,
        level: usize,
        group: usize,
        query: &Bounds,
        test: &mut impl FnMut(usize) -> bool,
    ) -> bool {
        let mut hits = 0;
        for (place, bounds) in self.levels[level][group].iter().enumerate() {
            hits |= u32::from(bounds.meets(query)) << place;
        }
        bits(hits).any(|place| match (level, group * FAN + place) {
            (0, leaf) => test(self.items[leaf] as usize),
            (_, node) => self.any_below(level - 1, node, query, test),
        })
    }
}

/// The places of the set bits, rising.
#[inline]
pub(crate) fn bits(mut mask: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let place = (mask != 0).then(|| mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        place
    })
}

/// Orders sites as the leaves of a k-d tree. Splits at powers of two line its cells up with
/// the packed nodes.
fn arrange(sites: &mut [(Point, u32)]) {
    if sites.len() <= FAN {
        return;
    }
    let sample = sites.iter().step_by(sites.len() / 32 + 1);
    let axis = Bounds::around(sample.map(|site| Bounds::of_point(site.0))).longer_axis();
    let middle = sites.len().next_power_of_two() / 2;
    sites.select_nth_unstable_by(middle, |a, b| a.0[axis].total_cmp(&b.0[axis]));
    let (low, high) = sites.split_at_mut(middle);
    if middle >= PARALLEL_FROM {
        rayon::join(|| arrange(low), || arrange(high));
    } else {
        arrange(low);
        arrange(high);
    }
}

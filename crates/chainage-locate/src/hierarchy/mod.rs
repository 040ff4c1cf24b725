mod base;

use crate::index::Index;
use crate::plane::{Point, turn};
use crate::regions::OUTSIDE;
use crate::{Error, Locate, Regions};
use base::Labels;

/// Vertices with more neighbours wait for a later level. Euler's formula leaves at least half
/// of all vertices within this.
const MOST_NEIGHBOURS: usize = 11;

/// Kirkpatrick's hierarchy: ever coarser triangulations, up to one triangle around everything.
///
/// Each level removes at least a fixed share of the vertices, no two of them neighbours, and
/// links each new triangle to the at most 11 old ones that it overlaps. So there are O(log n)
/// levels, which a query walks down, and memory is O(n). After the triangulation, building
/// takes O(n). That takes about O(n log n) on real maps, but O(n²) among many long, close edges.
///
/// ```
/// use chainage_locate::{Hierarchy, Locate, Regions};
///
/// let regions = Regions::new([[[[[0., 0.], [4., 0.], [0., 4.]]]]])?;
/// assert_eq!(Hierarchy::new(&regions)?.locate([0., 4.]), Some(0));
/// # Ok::<(), chainage_locate::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Hierarchy {
    index: Index,
    points: Vec<Point>,
    /// Anticlockwise, from the finest level to the one triangle at the top.
    triangles: Vec<[u32; 3]>,
    /// For each triangle of the finest level.
    labels: Vec<Labels>,
    /// For each later triangle, where its links start; and then their total.
    starts: Vec<u32>,
    links: Vec<u32>,
}

/// A triangle at a vertex that is to go, with its other two corners anticlockwise.
#[derive(Clone, Copy)]
struct Spoke {
    triangle: u32,
    rim: [u32; 2],
}

impl Hierarchy {
    /// Builds the hierarchy.
    ///
    /// # Errors
    /// A coordinate other than 0 is not between 1e-42 and 1e58 in size, or the hierarchy would
    /// have over two billion links.
    pub fn new(regions: &Regions) -> Result<Self, Error> {
        let base = base::triangulate(regions)?;
        let mut level: Vec<u32> = (0..base.triangles.len() as u32).collect();
        let mut hierarchy = Self {
            index: Index::blank(regions),
            points: base.points,
            triangles: base.triangles,
            labels: base.labels,
            starts: vec![0],
            links: Vec::new(),
        };
        let mut inner: Vec<u32> = (0..hierarchy.points.len() as u32 - 3).collect();
        let mut marks = vec![Mark::default(); hierarchy.points.len()];
        while !inner.is_empty() {
            hierarchy.coarsen(&mut level, &mut inner, &mut marks);
            if hierarchy.links.len() > i32::MAX as usize {
                return Err(Error::TooManyVertices);
            }
        }
        hierarchy.triangles.shrink_to_fit();
        hierarchy.starts.shrink_to_fit();
        hierarchy.links.shrink_to_fit();
        hierarchy.index = Index::new(regions, |point| hierarchy.search(point));
        Ok(hierarchy)
    }

    /// Removes an independent set of the `inner` vertices from the triangles of `level`.
    fn coarsen(&mut self, level: &mut Vec<u32>, inner: &mut Vec<u32>, marks: &mut [Mark]) {
        // Chains the triangles at each vertex: corner c of `level[i]` is entry 3i + c.
        let mut earlier = Vec::with_capacity(3 * level.len());
        for &vertex in inner.iter() {
            marks[vertex as usize] = Mark::default();
        }
        for corner in level.iter().flat_map(|&it| self.triangles[it as usize]) {
            let mark = &mut marks[corner as usize];
            earlier.push(mark.latest);
            mark.latest = earlier.len() as u32 - 1;
            mark.degree = mark.degree.saturating_add(1);
        }

        // Low degrees go first: they block fewer neighbours and make fewer links.
        let mut by_degree = vec![Vec::new(); MOST_NEIGHBOURS + 1];
        for &vertex in inner.iter() {
            if let Some(vertices) = by_degree.get_mut(usize::from(marks[vertex as usize].degree)) {
                vertices.push(vertex);
            }
        }
        let (first_new, mut star) = (self.triangles.len() as u32, Vec::new());
        for vertex in by_degree.into_iter().flatten() {
            let mark = marks[vertex as usize];
            if mark.must_stay {
                continue;
            }
            marks[vertex as usize].is_gone = true;
            star.clear();
            let mut entry = mark.latest as usize;
            for _ in 0..mark.degree {
                let triangle = level[entry / 3];
                let rim = [1, 2].map(|step| self.triangles[triangle as usize][(entry + step) % 3]);
                marks[rim[0] as usize].must_stay = true;
                star.push(Spoke { triangle, rim });
                entry = earlier[entry] as usize;
            }
            self.fill(&mut star);
        }
        let stays = |vertex: &u32| !marks[*vertex as usize].is_gone;
        inner.retain(stays);
        level.retain(|&triangle| self.triangles[triangle as usize].iter().all(stays));
        level.extend(first_new..self.triangles.len() as u32);
    }

    /// Triangulates the hole that a vertex leaves, by cutting ears.
    fn fill(&mut self, star: &mut [Spoke]) {
        for placed in 1..star.len() {
            let follows = |&index: &usize| star[index].rim[0] == star[placed - 1].rim[1];
            star.swap(placed, (placed..star.len()).find(follows).unwrap_or(placed));
        }
        let mut rim: Vec<u32> = star.iter().map(|spoke| spoke.rim[0]).collect();
        while rim.len() >= 3 {
            let ear_at =
                |tip: usize| [rim.len() - 1, 0, 1].map(|step| rim[(tip + step) % rim.len()]);
            let is_ear = |&tip: &usize| {
                let (ear, [a, b, c]) = (ear_at(tip), self.corners(ear_at(tip)));
                let blocks =
                    |it: &u32| !ear.contains(it) && holds([a, b, c], self.points[*it as usize]);
                turn(a, b, c) > 0.0 && !rim.iter().any(blocks)
            };
            let tip = (0..rim.len())
                .find(is_ear)
                .expect("a simple polygon has an ear");
            let ear = ear_at(tip);
            for spoke in star.iter() {
                let old = self.triangles[spoke.triangle as usize];
                if !self.is_beside(ear, old) && !self.is_beside(old, ear) {
                    self.links.push(spoke.triangle);
                }
            }
            self.starts.push(self.links.len() as u32);
            self.triangles.push(ear);
            rim.remove(tip);
        }
    }

    /// Whether a side of `triangle` has no part of `other` to its left.
    fn is_beside(&self, triangle: [u32; 3], other: [u32; 3]) -> bool {
        (0..3).any(|side| {
            let ends = [triangle[side], triangle[(side + 1) % 3]];
            other.iter().all(|corner| {
                let [a, b, c] = self.corners([ends[0], ends[1], *corner]);
                ends.contains(corner) || turn(a, b, c) <= 0.0
            })
        })
    }

    #[inline]
    fn corners(&self, triangle: [u32; 3]) -> [Point; 3] {
        triangle.map(|corner| self.points[corner as usize])
    }

    /// The triangles of finer levels that one overlaps; none in the finest.
    #[inline]
    fn links_of(&self, triangle: usize) -> &[u32] {
        match triangle.checked_sub(self.labels.len()) {
            Some(index) => {
                &self.links[self.starts[index] as usize..self.starts[index + 1] as usize]
            }
            None => &[],
        }
    }

    fn search(&self, point: Point) -> u32 {
        let mut triangle = self.triangles.len() - 1;
        while let [others @ .., last] = self.links_of(triangle) {
            let holds = |it: &&u32| holds(self.corners(self.triangles[**it as usize]), point);
            triangle = *others.iter().find(holds).unwrap_or(last) as usize;
        }
        let (vertices, labels) = (self.triangles[triangle], self.labels[triangle]);
        let corners = self.corners(vertices);
        if let Some(corner) = corners.iter().position(|&corner| corner == point) {
            let label = self
                .index
                .common
                .stations
                .labels
                .get(vertices[corner] as usize);
            return label.copied().unwrap_or(OUTSIDE);
        }
        let side = (0..3).find(|&side| turn(corners[side], corners[(side + 1) % 3], point) == 0.0);
        side.map_or(labels.inside, |side| labels.sides[side])
    }
}

/// What one round knows of a vertex.
#[derive(Clone, Copy, Default)]
struct Mark {
    latest: u32,
    degree: u8,
    must_stay: bool,
    is_gone: bool,
}

/// Whether an anticlockwise triangle holds or touches a point.
#[inline]
fn holds([a, b, c]: [Point; 3], point: Point) -> bool {
    (turn(a, b, point) >= 0.0) & (turn(b, c, point) >= 0.0) & (turn(c, a, point) >= 0.0)
}

impl Locate for Hierarchy {
    fn locate(&self, point: [f64; 2]) -> Option<usize> {
        self.index.answer(point, |point| self.search(point))
    }

    fn bytes(&self) -> usize {
        let mesh = size_of_val(&*self.points) + size_of_val(&*self.triangles);
        let links = size_of_val(&*self.starts) + size_of_val(&*self.links);
        self.index.bytes() + mesh + links + size_of_val(&*self.labels)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::regions::tests::hard_maps;

    #[test]
    fn memory_is_linear_and_depth_logarithmic() {
        for (vertices, regions) in hard_maps() {
            let hierarchy = Hierarchy::new(&regions).unwrap();
            let mut depths = Vec::new();
            for triangle in 0..hierarchy.triangles.len() {
                let links = hierarchy.links_of(triangle);
                assert!(links.len() <= MOST_NEIGHBOURS);
                let below = links.iter().map(|&link| depths[link as usize]).max();
                depths.push(below.unwrap_or(0) + 1);
            }
            let levels = f64::from(depths[depths.len() - 1]);
            assert!(
                levels <= 3.0 * (vertices as f64).log2(),
                "{levels} for {vertices}"
            );
            assert!(
                depths.len() < 7 * vertices,
                "{} for {vertices}",
                depths.len()
            );
        }
    }
}

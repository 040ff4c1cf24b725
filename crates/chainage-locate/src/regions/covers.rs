//! Sets of the polygons that cover a face. Each differs little from its neighbour's, so they
//! are binary tries that share their unchanged branches.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Cover {
    Empty,
    One(u32),
    /// The index of a branch.
    Several(u32),
}

pub(super) struct Covers {
    branches: Vec<[Cover; 2]>,
    /// The bit of a polygon's index on which roots branch.
    top_bit: u32,
}

impl Covers {
    pub fn new(polygons: usize) -> Self {
        Self {
            branches: Vec::new(),
            top_bit: polygons.next_power_of_two() as u32 / 2,
        }
    }

    /// The cover on the other side of an edge of `polygon`.
    pub fn toggle(&mut self, cover: Cover, polygon: u32) -> Cover {
        self.toggle_below(cover, polygon, self.top_bit)
    }

    fn toggle_below(&mut self, cover: Cover, polygon: u32, bit: u32) -> Cover {
        let mut halves = match cover {
            Cover::Empty => return Cover::One(polygon),
            Cover::One(only) if only == polygon => return Cover::Empty,
            Cover::One(only) if only & bit == 0 => [cover, Cover::Empty],
            Cover::One(_) => [Cover::Empty, cover],
            Cover::Several(branch) => self.branches[branch as usize],
        };
        let half = &mut halves[usize::from(polygon & bit != 0)];
        *half = self.toggle_below(*half, polygon, bit / 2);
        match halves {
            [Cover::Empty, only @ Cover::One(_)] | [only @ Cover::One(_), Cover::Empty] => only,
            _ => {
                self.branches.push(halves);
                Cover::Several(self.branches.len() as u32 - 1)
            }
        }
    }

    pub fn contains(&self, mut cover: Cover, polygon: u32) -> bool {
        let mut bit = self.top_bit;
        while let Cover::Several(branch) = cover {
            cover = self.branches[branch as usize][usize::from(polygon & bit != 0)];
            bit /= 2;
        }
        cover == Cover::One(polygon)
    }

    pub fn first(&self, cover: Cover) -> Option<u32> {
        self.find(cover, &mut |_| true)
    }

    /// The first polygon that passes `test`.
    pub fn find(&self, cover: Cover, test: &mut impl FnMut(u32) -> bool) -> Option<u32> {
        match cover {
            Cover::Empty => None,
            Cover::One(only) => test(only).then_some(only),
            Cover::Several(branch) => {
                let halves = self.branches[branch as usize];
                halves.into_iter().find_map(|half| self.find(half, test))
            }
        }
    }

    /// Whether the next edge could overflow the indices of branches.
    pub fn is_full(&self) -> bool {
        self.branches.len() > i32::MAX as usize
    }
}

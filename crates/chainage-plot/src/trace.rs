//! Path data of bounded size for any number of vertices.

use std::fmt::Write;

/// A layer is drawn more coarsely until it has no more strokes than this.
const MOST_STROKES: usize = 41_000;

/// The grids that are tried, in pixels. A picture has fewer cells of the last than strokes.
const GRIDS: [f64; 5] = [0.125, 1.0, 2.0, 3.0, 5.0];

/// The side of a square that holds any picture, in pixels.
const SIDE: f64 = 1000.0;

/// A line of one position is a dot.
pub(crate) type Lines = Vec<Vec<[f64; 2]>>;

/// Path data for lines given in pixels, and the length in pixels of its unit.
pub(crate) fn trace(lines: &Lines) -> (String, f64) {
    let attempt = |grid: f64| Some((Pen::new(grid).draw(lines)?, grid));
    GRIDS.into_iter().find_map(attempt).unwrap_or_default()
}

type Cell = [i32; 2];

struct Pen {
    grid: f64,
    /// Which cells have ink, on the coarse grids. A stroke that adds none is left out.
    inked: Vec<bool>,
    side: usize,
    at: Option<Cell>,
    strokes: usize,
    data: String,
}

impl Pen {
    fn new(grid: f64) -> Self {
        let side = (SIDE / grid) as usize + 1;
        Self {
            grid,
            inked: vec![false; if grid < 1.0 { 0 } else { side * side }],
            side,
            at: None,
            strokes: 0,
            data: String::new(),
        }
    }

    fn draw(mut self, lines: &Lines) -> Option<String> {
        let grid = self.grid;
        let cell = |point: &[f64; 2]| point.map(|c| (c.clamp(0.0, SIDE) / grid + 0.5) as i32);
        for line in lines {
            let mut cells = line.iter().map(cell);
            let Some(mut from) = cells.next() else {
                continue;
            };
            let mut moved = false;
            for to in cells {
                if to != from {
                    self.stroke(from, to)?;
                    (from, moved) = (to, true);
                }
            }
            if !moved {
                self.stroke(from, from)?;
            }
        }
        Some(self.data)
    }

    fn stroke(&mut self, from: Cell, to: Cell) -> Option<()> {
        if !self.inked.is_empty() && !self.ink(from, to) {
            return Some(());
        }
        if self.at != Some(from) {
            write!(self.data, "M{} {}l", from[0], from[1]).ok()?;
        } else {
            self.data.push(' ');
        }
        write!(self.data, "{} {}", to[0] - from[0], to[1] - from[1]).ok()?;
        self.at = Some(to);
        self.strokes += 1;
        (self.strokes <= MOST_STROKES).then_some(())
    }

    /// Inks the stroke's cells, unless a sample of them has ink already.
    fn ink(&mut self, from: Cell, to: Cell) -> bool {
        let side = self.side;
        let steps = (to[0] - from[0]).abs().max((to[1] - from[1]).abs()).max(1);
        let index = |step: i32| {
            let [x, y] = [0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * step / steps);
            (y as usize * side + x as usize).min(side * side - 1)
        };
        let sample = (0..steps).step_by(steps as usize / 8 + 1).chain([steps]);
        if sample.map(index).all(|cell| self.inked[cell]) {
            return false;
        }
        for cell in (0..=steps).map(index) {
            self.inked[cell] = true;
        }
        true
    }
}

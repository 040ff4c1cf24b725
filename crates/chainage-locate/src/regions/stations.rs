//! The distinct vertices in order. Slab i lies between stations i and i + 1.

use super::OUTSIDE;
use crate::plane::Point;

#[derive(Debug)]
pub(crate) struct Stations {
    pub points: Vec<Point>,
    pub labels: Vec<u32>,
    /// The first station in or after each of equally wide strips. They spare the binary search
    /// most of its steps, and never add to them.
    strips: Vec<u32>,
    left: f64,
    strips_per_unit: f64,
}

impl Stations {
    pub fn new(mut points: Vec<Point>, mut labels: Vec<u32>) -> Self {
        points.shrink_to_fit();
        labels.shrink_to_fit();
        let [left, right] = [points.first(), points.last()].map(|it| it.map_or(0.0, |it| it[0]));
        let mut stations = Self {
            strips: vec![0; points.len() + 2],
            strips_per_unit: (points.len() as f64 / (right - left)).min(f64::MAX),
            left,
            points,
            labels,
        };
        for index in 0..stations.points.len() {
            let strip = stations.strip(stations.points[index]);
            stations.strips[strip + 1] += 1;
        }
        for strip in 1..stations.strips.len() {
            stations.strips[strip] += stations.strips[strip - 1];
        }
        stations
    }

    /// The label of a point, given the search within a slab.
    #[inline]
    pub fn label(&self, point: Point, in_slab: impl FnOnce(usize) -> u32) -> u32 {
        let strip = self.strip(point);
        let (first, end) = (self.strips[strip] as usize, self.strips[strip + 1] as usize);
        let is_passed =
            |it: &Point| (it[0] < point[0]) | ((it[0] == point[0]) & (it[1] <= point[1]));
        match (first + self.points[first..end].partition_point(is_passed)).checked_sub(1) {
            None => OUTSIDE,
            Some(station) if self.points[station] == point => self.labels[station],
            Some(slab) => in_slab(slab),
        }
    }

    /// It never falls as x grows, however it rounds, which is all that the search needs.
    #[inline]
    fn strip(&self, point: Point) -> usize {
        (((point[0] - self.left) * self.strips_per_unit) as usize).min(self.points.len())
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.points) + size_of_val(&*self.labels) + size_of_val(&*self.strips)
    }
}

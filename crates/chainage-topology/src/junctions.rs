//! Finds where rings meet and part.

use rayon::prelude::*;

use crate::plane::{Point, key};
use crate::ring::{Ring, is_closed};
use crate::runs::{RUN, Runs};

/// A ring, with what is known of its neighbours.
pub(crate) struct Survey<'a> {
    pub ring: Ring<'a>,
    /// The stops at which it must be cut into borders, rising, its ends included.
    pub cuts: Vec<usize>,
    /// Whether another ring may touch it.
    pub has_company: bool,
}

/// A vertex that another ring may have too.
struct Visit {
    position: [u64; 2],
    ring: u32,
    vertex: u32,
}

/// Cuts each ring at its start and at its junctions: the shared positions at which not all
/// rings have the same two neighbours, or at which one of them starts.
pub(crate) fn survey<'a>(rings: &[&'a [Point]]) -> Vec<Survey<'a>> {
    let mut visits = visits_near_other_rings(rings);
    let mut has_company = vec![false; rings.len()];
    for visit in &visits {
        has_company[visit.ring as usize] = true;
    }
    visits.par_sort_unstable_by_key(|visit| visit.position);
    let shared = || {
        let positions = visits.chunk_by(|a, b| a.position == b.position);
        positions.filter(|visits| visits.iter().any(|visit| visit.ring != visits[0].ring))
    };
    let mut shares = vec![false; rings.len()];
    for visit in shared().flatten() {
        shares[visit.ring as usize] = true;
    }

    let mut surveys: Vec<_> = (rings.par_iter().zip(shares).zip(has_company))
        .map(|((&vertices, shares), has_company)| {
            let ring = if shares || !is_closed(vertices) {
                Ring::merging_repeats(vertices)
            } else {
                Ring::whole(vertices)
            };
            Survey {
                cuts: vec![0, ring.stop_count().saturating_sub(1)],
                ring,
                has_company: has_company || !is_closed(vertices),
            }
        })
        .collect();
    for visits in shared() {
        let around = |visit: &Visit| neighbours(&surveys[visit.ring as usize].ring, visit);
        let first = around(&visits[0]);
        if first.is_none() || visits[1..].iter().any(|visit| around(visit) != first) {
            for visit in visits {
                let survey = &mut surveys[visit.ring as usize];
                survey.cuts.push(survey.ring.stop_of(visit.vertex as usize));
            }
        }
    }
    for survey in &mut surveys {
        survey.cuts.sort_unstable();
        survey.cuts.dedup();
    }
    surveys
}

/// The positions before and after a visit, in an order that ignores the ring's direction.
/// There are none at the ring's ends.
fn neighbours(ring: &Ring<'_>, visit: &Visit) -> Option<[[u64; 2]; 2]> {
    let vertex = visit.vertex as usize;
    let stop = if ring.is_plain() {
        vertex
    } else {
        ring.stop_of(vertex)
    };
    (stop > 0 && stop + 1 < ring.stop_count()).then(|| {
        let (before, after) = (key(ring.position(stop - 1)), key(ring.position(stop + 1)));
        [before.min(after), before.max(after)]
    })
}

/// Most of a coast is far from every other ring, and is spared the sorting.
fn visits_near_other_rings(rings: &[&[Point]]) -> Vec<Visit> {
    if rings.len() < 2 {
        return Vec::new();
    }
    let runs = Runs::new(rings.to_vec());
    let tree = runs.tree();
    let is_near = |&run: &usize| {
        let own = runs.of_line(runs.place(run).0);
        tree.any(tree.bounds(run), |other| !own.contains(&other))
    };
    let near: Vec<usize> = runs.all().filter(is_near).collect();
    let visits = near.into_iter().flat_map(|run| {
        let (ring, start) = runs.place(run);
        let vertices = runs.chain(run).iter().take(RUN).zip(start as u32..);
        vertices.map(move |(&position, vertex)| Visit {
            position: key(position),
            ring: ring as u32,
            vertex,
        })
    });
    visits.collect()
}

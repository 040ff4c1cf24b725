//! Real maps through `simplify`, judged by geo.

use std::collections::{HashMap, HashSet};

use chainage_io::{Document, ReadOptions, Role};
use geo::{BoundingRect, Intersects, LineString, Polygon, Relate, Validation};

use crate::support::{Folder, sample};

const PLOTS: &str = "nl-plots-epsg28992.wkt";

fn polygons(folder: &Folder, name: &str) -> Vec<Polygon> {
    let document = Document::open(folder.path(name), &ReadOptions::default()).unwrap();
    let mut polygons: Vec<Polygon> = Vec::new();
    for path in document.paths() {
        let ring = LineString::from(path.positions().to_vec());
        assert!(ring.is_closed() && ring.0.len() >= 4);
        match path.role() {
            Role::Hole(_) => polygons.last_mut().unwrap().interiors_push(ring),
            _ => polygons.push(Polygon::new(ring, vec![])),
        }
    }
    polygons
}

/// The polygons that have each position.
fn owners(polygons: &[Polygon]) -> HashMap<[u64; 2], HashSet<usize>> {
    let mut owners: HashMap<_, HashSet<_>> = HashMap::new();
    for (at, polygon) in polygons.iter().enumerate() {
        for vertex in polygon
            .interiors()
            .iter()
            .chain([polygon.exterior()])
            .flatten()
        {
            let position = [vertex.x, vertex.y].map(f64::to_bits);
            owners.entry(position).or_default().insert(at);
        }
    }
    owners
}

/// The pairs of valid polygons whose insides meet.
fn overlaps(polygons: &[Polygon], valid: &[usize]) -> HashSet<[usize; 2]> {
    let boxes = Vec::from_iter(polygons.iter().map(|it| it.bounding_rect().unwrap()));
    let pairs = valid
        .iter()
        .flat_map(|&a| valid.iter().map(move |&b| [a, b]));
    let near = pairs.filter(|&[a, b]| a < b && boxes[a].intersects(&boxes[b]));
    let overlap = |&[a, b]: &[usize; 2]| polygons[a].relate(&polygons[b]).matches("T********");
    near.filter(|pair| overlap(pair).unwrap()).collect()
}

fn stays_a_map(name: &str) {
    let folder = Folder::new();
    folder.write(name, std::fs::read(sample(name)).unwrap());
    let before = polygons(&folder, name);
    let valid = Vec::from_iter((0..before.len()).filter(|&at| before[at].is_valid()));
    let (old_owners, old_overlaps) = (owners(&before), overlaps(&before, &valid));
    let small = format!("small-{name}");
    for goal in ["-t 1.01", "-t 1.1", "-t 1.5", "-k 70%"] {
        let report = folder.report(&format!("simplify {name} {goal} -o {small}"));
        let [points_in, points_out] =
            ["points_in", "points_out"].map(|it| report[it].as_u64().unwrap());
        assert!(report["topology_points"].as_u64().unwrap() > 0);
        if goal.starts_with("-t") {
            folder.ok(&format!("check {name} {small} {goal}"));
        } else {
            assert!((points_out..points_out + 12).contains(&(points_in * 7 / 10)));
        }
        let after = polygons(&folder, &small);
        assert!(valid.iter().all(|&at| after[at].is_valid()), "{goal}");
        assert!(overlaps(&after, &valid).is_subset(&old_overlaps), "{goal}");
        let new_owners = owners(&after);
        for (position, owners) in &old_owners {
            let [x, y] = position.map(|it| f64::from_bits(it).abs());
            match new_owners.get(position) {
                Some(now) => assert_eq!(now, owners),
                None => assert!(owners.len() < 3 && x != 180.0 && y != 90.0),
            }
        }
    }
}

#[test]
#[ignore = "reads the sample files"]
fn countries() {
    stays_a_map("ne-110m-countries.geojson");
}

#[test]
#[ignore = "reads the sample files"]
fn states() {
    stays_a_map("us-states-polygons.kml");
}

#[test]
#[ignore = "reads the sample files"]
fn plots() {
    stays_a_map(PLOTS);
    let folder = Folder::new();
    folder.write(PLOTS, std::fs::read(sample(PLOTS)).unwrap());
    let message = folder.refused(&format!("simplify {PLOTS} -k 50%"));
    let named = message.split("--points ").nth(1).unwrap().split(' ').next();
    let report = folder.report(&format!("simplify {PLOTS} -k {}", named.unwrap()));
    assert!(report["points_out"].as_u64().unwrap() < 3791 * 57 / 100);
}

//! A million point queries against geo with rstar, and against shapely.
//!
//! With an argument, only the map whose title starts with it.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use chainage_benches::{Coast, Table, format, on_threads, peers, time, time_once};
use chainage_io::{Document, ReadOptions, Role};
use chainage_locate::{Hierarchy, Locate, PersistentTree, Regions, Slabs};
use geo::indexed::IntervalTreeMultiPolygon;
use geo::{BoundingRect, Contains, Coord, Intersects, LineString, MultiPolygon, Polygon, Rect};
use rand::{RngExt, SeedableRng};
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

const QUERIES: usize = 1_000_000;

/// Polygons, each a shell and its holes.
type Map = Vec<Vec<Vec<[f64; 2]>>>;

fn main() -> Result<()> {
    let wanted = std::env::args().nth(1).unwrap_or_default();
    if "Countries".starts_with(&wanted) {
        match countries()? {
            Some(map) => compare("Countries", &map)?,
            None => println!("No countries: CHAINAGE_SHARED does not name the samples' folder.\n"),
        }
    }
    if "Eurasia".starts_with(&wanted) {
        compare("Eurasia", &vec![vec![Coast::Eurasia.lon_lat()?]])?;
    }
    Ok(())
}

fn countries() -> Result<Option<Map>> {
    let beside = || concat!(env!("CARGO_MANIFEST_DIR"), "/../../shared").into();
    let shared = std::env::var_os("CHAINAGE_SHARED").map_or_else(beside, PathBuf::from);
    let file = shared.join("samples/ne-110m-countries.geojson");
    if !file.exists() {
        return Ok(None);
    }
    let mut map = Map::new();
    for path in Document::open(file, &ReadOptions::default())?.paths() {
        match (path.role(), map.last_mut()) {
            (Role::Hole(_), Some(rings)) => rings.push(path.positions().to_vec()),
            _ => map.push(vec![path.positions().to_vec()]),
        }
    }
    Ok(Some(map))
}

/// One contender's seconds on one thread, and how many points it found in a polygon.
struct Timing {
    build: f64,
    queries: f64,
    inside: usize,
}

fn compare(name: &str, map: &Map) -> Result<()> {
    let polygon = |rings: &Vec<Vec<[f64; 2]>>| {
        let holes = rings[1..].iter().cloned().map(LineString::from);
        Polygon::new(rings[0].clone().into(), holes.collect())
    };
    let polygons: MultiPolygon = map.iter().map(polygon).collect();
    let points = uniform(polygons.bounding_rect().expect("a map has vertices"));
    let vertices: usize = map.iter().flatten().map(Vec::len).sum();
    let peers = [
        (
            "rstar over geo's interval trees",
            interval_trees(&polygons, &points),
        ),
        (
            "rstar over geo's monotone pieces",
            monotone_pieces(&polygons, &points),
        ),
        ("shapely's STRtree, prepared", shapely(map, &points)?),
    ];
    let best_peer = peers
        .iter()
        .fold(f64::MAX, |best, it| it.1.queries.min(best));

    let title = format!(
        "{name}: {} vertices, a million points",
        format::count(vertices)
    );
    let header = [
        "structure",
        "build",
        "bytes a vertex",
        "queries",
        "speed over the best peer",
        "queries, all threads",
    ];
    let mut table = Table::new(&title, header);
    let prepare = || Regions::new(map.iter().map(std::iter::once));
    let (regions, preparing) = (prepare()?, on_threads(1, || time(prepare)));
    type Build = fn(&Regions) -> Result<Box<dyn Locate + Send>, chainage_locate::Error>;
    let structures: [(&str, Build); 3] = [
        ("slabs", |it| Ok(Box::new(Slabs::new(it)?))),
        ("persistent tree", |it| {
            Ok(Box::new(PersistentTree::new(it)?))
        }),
        ("Kirkpatrick's hierarchy", |it| {
            Ok(Box::new(Hierarchy::new(it)?))
        }),
    ];
    for (name, build) in structures {
        let structure = match build(&regions) {
            Ok(structure) => structure,
            Err(refusal) => {
                println!("Refused: {refusal}.\n");
                continue;
            }
        };
        let inside = structure.locate_all(&points).iter().flatten().count();
        ensure!(
            peers.iter().all(|it| it.1.inside == inside),
            "{name} disagrees with a peer"
        );
        let queries = on_threads(1, || time(|| structure.locate_all(&points)));
        table.row([
            name.to_owned(),
            format::seconds(preparing + time(|| build(&regions))),
            format::count(structure.bytes() / vertices),
            format::seconds(queries),
            format::ratio(best_peer / queries),
            format::seconds(time(|| structure.locate_all(&points))),
        ]);
    }
    for (name, timing) in peers {
        let [build, queries] = [timing.build, timing.queries].map(format::seconds);
        table.row([
            name,
            &build,
            "",
            &queries,
            &format::ratio(best_peer / timing.queries),
            "",
        ]);
    }
    table.print();
    Ok(())
}

fn uniform(bounds: Rect) -> Vec<[f64; 2]> {
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(9);
    let (low, high) = (bounds.min(), bounds.max());
    let point = |_| [low.x..high.x, low.y..high.y].map(|range| random.random_range(range));
    (0..QUERIES).map(point).collect()
}

fn interval_trees(polygons: &MultiPolygon, points: &[[f64; 2]]) -> Timing {
    let indexed = |polygon: &Polygon| {
        let tree = IntervalTreeMultiPolygon::new(&polygon.clone().into());
        Some((polygon.bounding_rect()?, tree))
    };
    let build = || polygons.iter().filter_map(indexed).collect();
    under_rstar(build, |tree, point| tree.contains(&point), points)
}

fn monotone_pieces(polygons: &MultiPolygon, points: &[[f64; 2]]) -> Timing {
    let pieces = |polygon: &Polygon| geo::monotone_subdivision([polygon.clone()]);
    let build = || {
        polygons
            .iter()
            .flat_map(pieces)
            .map(|it| (it.bounding_rect(), it))
            .collect()
    };
    under_rstar(build, |piece, point| piece.intersects(&point), points)
}

/// The peer stops at the first part that holds a point, whichever that is.
fn under_rstar<Part>(
    parts: impl Fn() -> Vec<(Rect, Part)>,
    holds: impl Fn(&Part, Coord) -> bool,
    points: &[[f64; 2]],
) -> Timing {
    let entry = |(bounds, part): (Rect, Part)| {
        GeomWithData::new(
            Rectangle::<[f64; 2]>::from_corners(bounds.min().into(), bounds.max().into()),
            part,
        )
    };
    let (tree, build) = time_once(|| RTree::bulk_load(parts().into_iter().map(entry).collect()));
    let is_inside = |&&point: &&[f64; 2]| {
        let mut near = tree.locate_in_envelope_intersecting(AABB::from_point(point));
        near.any(|part| holds(&part.data, point.into()))
    };
    let mut inside = 0;
    let queries = time(|| inside = points.iter().filter(is_inside).count());
    Timing {
        build,
        queries,
        inside,
    }
}

fn shapely(map: &Map, points: &[[f64; 2]]) -> Result<Timing> {
    let ring = |ring: &Vec<[f64; 2]>| {
        Vec::from_iter(ring.iter().map(|[x, y]| format!("{x} {y}"))).join(",")
    };
    let polygon = |rings: &Vec<_>| {
        format!(
            "POLYGON(({}))\n",
            Vec::from_iter(rings.iter().map(ring)).join("),(")
        )
    };
    let points = peers::write_points("locate-points.f64", points)?;
    let polygons = points.with_file_name("locate-map.wkt");
    std::fs::write(&polygons, String::from_iter(map.iter().map(polygon)))?;
    let output = peers::output(peers::python("locate.py").args([polygons, points]))?;
    let figures: Vec<_> = output.split_whitespace().collect();
    Ok(Timing {
        build: figures[0].parse()?,
        queries: figures[1].parse()?,
        inside: figures[2].parse()?,
    })
}

//! A million point queries against geo with rstar, and against shapely.
//!
//! With an argument, only the map whose title starts with it.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use chainage_benches::{Coast, Table, format, on_threads, peers, time, time_once};
use chainage_io::{Document, ReadOptions, Role};
use chainage_locate::{Hierarchy, Locate, PersistentTree, Regions, Slabs};
use geo::indexed::IntervalTreeMultiPolygon;
use geo::{
    BoundingRect, Contains, Coord, Intersects, LineString, LinesIter, MultiPolygon, Polygon, Rect,
};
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

/// Queries spread evenly over the map's box, and queries beside its edges.
type Queries = [Vec<[f64; 2]>; 2];

/// One contender's seconds on one thread, and how many points it found in a polygon.
struct Timing {
    build: f64,
    queries: [f64; 2],
    inside: [usize; 2],
}

type Build = fn(&Regions) -> Result<Box<dyn Locate + Send>, chainage_locate::Error>;

const STRUCTURES: [(&str, Build); 3] = [
    ("slabs", |it| Ok(Box::new(Slabs::new(it)?))),
    ("persistent tree", |it| {
        Ok(Box::new(PersistentTree::new(it)?))
    }),
    ("Kirkpatrick's hierarchy", |it| {
        Ok(Box::new(Hierarchy::new(it)?))
    }),
];

fn compare(name: &str, map: &Map) -> Result<()> {
    let polygon = |rings: &Vec<Vec<[f64; 2]>>| {
        let holes = rings[1..].iter().cloned().map(LineString::from);
        Polygon::new(rings[0].clone().into(), holes.collect())
    };
    let polygons: MultiPolygon = map.iter().map(polygon).collect();
    let queries = queries(&polygons);
    let vertices: usize = map.iter().flatten().map(Vec::len).sum();
    let peers = [
        ("shapely's STRtree, prepared", shapely(map, &queries)?),
        (
            "rstar over geo's interval trees",
            interval_trees(&polygons, &queries),
        ),
        (
            "rstar over geo's monotone pieces",
            monotone_pieces(&polygons, &queries),
        ),
    ];
    let expected = peers[0].1.inside;
    let best = [0, 1].map(|set| {
        peers
            .iter()
            .fold(f64::MAX, |best, it| it.1.queries[set].min(best))
    });

    let title = format!(
        "{name}: {} vertices, a million points, one thread",
        format::count(vertices)
    );
    let speed = "speed over the best peer";
    let header = [
        "structure",
        "build",
        "bytes a vertex",
        "anywhere",
        speed,
        "beside an edge",
        speed,
    ];
    let mut table = Table::new(&title, header);
    let mut add = |name: &str, timing: &Timing, bytes: String| {
        // Beside an edge some points are on it, which not every peer counts as inside.
        let remark = if timing.inside[0] == expected[0] {
            ""
        } else {
            " (some answers differ)"
        };
        let figures = |set: usize| {
            [
                format::seconds(timing.queries[set]),
                format::ratio(best[set] / timing.queries[set]),
            ]
        };
        let first = [
            format!("{name}{remark}"),
            format::seconds(timing.build),
            bytes,
        ];
        table.row(first.into_iter().chain(figures(0)).chain(figures(1)));
    };
    let prepare = || Regions::new(map.iter().map(std::iter::once));
    let (regions, preparing) = (prepare()?, on_threads(1, || time(prepare)));
    for (name, build) in STRUCTURES {
        let (structure, building) = time_once(|| build(&regions));
        let structure = structure?;
        let answer = |points: &Vec<_>| structure.locate_all(points);
        let timing = Timing {
            build: preparing + building,
            queries: queries
                .each_ref()
                .map(|points| on_threads(1, || time(|| answer(points)))),
            inside: queries
                .each_ref()
                .map(|points| answer(points).iter().flatten().count()),
        };
        ensure!(timing.inside == expected, "{name} and shapely disagree");
        add(name, &timing, format::count(structure.bytes() / vertices));
    }
    for (name, timing) in &peers {
        add(name, timing, String::new());
    }
    table.print();
    Ok(())
}

fn queries(polygons: &MultiPolygon) -> Queries {
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(9);
    let bounds = polygons.bounding_rect().expect("a map has vertices");
    let (low, high) = (bounds.min(), bounds.max());
    let anywhere = |_| [low.x..high.x, low.y..high.y].map(|range| random.random_range(range));
    let anywhere = (0..QUERIES).map(anywhere).collect();
    let edges: Vec<_> = polygons.lines_iter().collect();
    let beside = |_| {
        let edge = edges[random.random_range(0..edges.len())];
        let (along, aside) = (
            random.random_range(0.0..1.0),
            random.random_range(-1.0..1.0),
        );
        (edge.start + edge.delta() * along + Coord::from([-edge.dy(), edge.dx()]) * aside).into()
    };
    [anywhere, (0..QUERIES).map(beside).collect()]
}

fn interval_trees(polygons: &MultiPolygon, queries: &Queries) -> Timing {
    let indexed = |polygon: &Polygon| {
        let tree = IntervalTreeMultiPolygon::new(&polygon.clone().into());
        Some((polygon.bounding_rect()?, tree))
    };
    let build = || polygons.iter().filter_map(indexed).collect();
    under_rstar(build, |tree, point| tree.contains(&point), queries)
}

fn monotone_pieces(polygons: &MultiPolygon, queries: &Queries) -> Timing {
    let pieces = |polygon: &Polygon| geo::monotone_subdivision([polygon.clone()]);
    let build = || {
        polygons
            .iter()
            .flat_map(pieces)
            .map(|it| (it.bounding_rect(), it))
            .collect()
    };
    under_rstar(build, |piece, point| piece.intersects(&point), queries)
}

/// The peer stops at the first part that holds a point, whichever that is.
fn under_rstar<Part>(
    parts: impl Fn() -> Vec<(Rect, Part)>,
    holds: impl Fn(&Part, Coord) -> bool,
    queries: &Queries,
) -> Timing {
    let entry = |(bounds, part): (Rect, Part)| {
        let [low, high]: [[f64; 2]; 2] = [bounds.min().into(), bounds.max().into()];
        GeomWithData::new(Rectangle::from_corners(low, high), part)
    };
    let (tree, build) = time_once(|| RTree::bulk_load(parts().into_iter().map(entry).collect()));
    let is_inside = |&&point: &&[f64; 2]| {
        let mut near = tree.locate_in_envelope_intersecting(AABB::from_point(point));
        near.any(|part| holds(&part.data, point.into()))
    };
    let mut inside = [0; 2];
    let queries =
        [0, 1].map(|set| time(|| inside[set] = queries[set].iter().filter(is_inside).count()));
    Timing {
        build,
        queries,
        inside,
    }
}

fn shapely(map: &Map, queries: &Queries) -> Result<Timing> {
    let ring = |ring: &Vec<[f64; 2]>| {
        Vec::from_iter(ring.iter().map(|[x, y]| format!("{x} {y}"))).join(",")
    };
    let polygon = |rings: &Vec<_>| {
        format!(
            "POLYGON(({}))\n",
            Vec::from_iter(rings.iter().map(ring)).join("),(")
        )
    };
    let anywhere = peers::write_points("locate-anywhere.f64", &queries[0])?;
    let beside = peers::write_points("locate-beside.f64", &queries[1])?;
    let polygons = anywhere.with_file_name("locate-map.wkt");
    std::fs::write(&polygons, String::from_iter(map.iter().map(polygon)))?;
    let output = peers::output(peers::python("locate.py").args([polygons, anywhere, beside]))?;
    let figures: Vec<_> = output.split_whitespace().collect();
    Ok(Timing {
        build: figures[0].parse()?,
        queries: [figures[1].parse()?, figures[3].parse()?],
        inside: [figures[2].parse()?, figures[4].parse()?],
    })
}

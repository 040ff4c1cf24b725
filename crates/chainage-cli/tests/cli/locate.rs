//! The `locate` command.

use chainage_io::{Document, ReadOptions, Role};
use geo::{Intersects, LineString, Point, Polygon};

use crate::support::{Folder, sample};

const METHODS: [&str; 3] = ["tree", "slabs", "kirkpatrick"];

/// Features, each some properties and the west and east of a band from latitude 0 to 10.
fn bands(features: &[(&str, i32, i32)]) -> String {
    let feature = |(properties, west, east): &(&str, i32, i32)| {
        format!(
            r#"{{"type":"Feature","properties":{{{properties}}},"geometry":{{"type":"Polygon",
            "coordinates":[[[{west},0],[{east},0],[{east},10],[{west},10],[{west},0]]]}}}}"#
        )
    };
    let features = Vec::from_iter(features.iter().map(feature)).join(",");
    format!(r#"{{"type":"FeatureCollection","features":[{features}]}}"#)
}

fn last_column(table: &str) -> Vec<&str> {
    let rows = table.lines().skip(1);
    rows.map(|row| row.rsplit(',').next().unwrap()).collect()
}

#[test]
fn a_table_keeps_its_columns_and_gains_the_region() {
    let folder = Folder::new();
    let map = [
        (r#""name":"West, \"old\"","code":7"#, 0, 10),
        ("", 10, 20),
        (r#""name":"=1+1""#, 175, 185),
    ];
    folder.write("map.geojson", bands(&map));
    folder.write(
        "places.csv",
        "id,lat,lon\nb,5,15\na,5,10\nb,50,10\nc,5,-178\n",
    );
    for method in METHODS {
        assert_eq!(
            folder.ok(&format!(
                "locate places.csv --regions map.geojson --method {method}"
            )),
            "id,lat,lon,region\nb,5,15,1\na,5,10,\"West, \"\"old\"\"\"\nb,50,10,\nc,5,-178,'=1+1\n"
        );
    }
    let run = folder.run("locate places.csv --regions map.geojson --property code -o out.csv");
    assert_eq!(last_column(&folder.read("out.csv")), ["", "7", "", ""]);
    assert!(
        run.stderr.contains("feature 1 has no 'code'"),
        "{}",
        run.stderr
    );
}

#[test]
fn the_first_of_overlapping_regions_wins_and_both_are_named() {
    let folder = Folder::new();
    folder.write(
        "map.geojson",
        bands(&[(r#""name":"A""#, 0, 10), (r#""name":"B""#, 5, 20)]),
    );
    folder.write("track.wkt", "LINESTRING(2 2,7 2,12 2,22 2)");
    let run = folder.run("locate track.wkt --regions map.geojson -q");
    assert_eq!(last_column(&run.stdout), ["A", "A", "B", ""]);
    assert_eq!(
        run.stderr,
        "warning: map.geojson: feature 0 'A' and feature 1 'B' cross or overlap; the first wins\n"
    );
}

#[test]
fn kinds_of_coordinates_are_matched_or_refused() {
    let folder = Folder::new();
    folder.write("map.geojson", bands(&[("", 0, 10), ("", 10, 20)]));
    folder.write("web.wkt", "SRID=3857;POINT(1500000 500000)");
    assert_eq!(
        last_column(&folder.ok("locate web.wkt --regions map.geojson")),
        ["1"]
    );
    folder.write("dutch.wkt", "SRID=28992;MULTIPOINT(5 5,155000 463000)");
    assert!(
        folder
            .refused("locate dutch.wkt --regions map.geojson")
            .contains("--planar")
    );
    assert_eq!(
        last_column(&folder.ok("locate dutch.wkt --regions map.geojson --planar")),
        ["0", ""]
    );
    folder.write("swapped.csv", "lat,lon\n120,5\n");
    assert!(
        folder
            .refused("locate swapped.csv --regions map.geojson")
            .contains("swapped")
    );
}

#[test]
fn refusals_say_why() {
    let folder = Folder::new();
    folder.write("map.geojson", bands(&[(r#""code":7"#, 0, 10)]));
    for (arguments, cause) in [
        ("walk.gpx --regions iceland.geojson", "has no polygons"),
        ("walk.gpx --regions map.geojson --property kode", "code"),
        (
            "walk.gpx --regions map.geojson -o map.geojson",
            "overwritten",
        ),
        ("walk.gpx --regions map.geojson -o walk.gpx", "writes CSV"),
        ("- --regions -", "not both"),
    ] {
        let message = folder.refused(&format!("locate {arguments}"));
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
#[ignore = "reads the sample files"]
fn real_maps_agree_with_geo() {
    for name in [
        "ne-110m-countries.geojson",
        "us-states-polygons.kml",
        "nl-plots-epsg28992.wkt",
    ] {
        let map = Document::open(sample(name), &ReadOptions::default()).unwrap();
        let mut polygons: Vec<(String, Polygon)> = Vec::new();
        for path in map.paths() {
            let ring = LineString::from(path.positions().to_vec());
            let label = path
                .name()
                .map_or(path.feature().to_string(), str::to_owned);
            match path.role() {
                Role::Hole(_) => polygons.last_mut().unwrap().1.interiors_push(ring),
                _ => polygons.push((label, Polygon::new(ring, vec![]))),
            }
        }
        // Vertices, and points between near ones, which fall on, in and beside the borders.
        let all = map.points();
        let steps = all.positions().windows(4).step_by(7);
        let between = |a: [f64; 2], b: [f64; 2]| [a[0].midpoint(b[0]), a[1].midpoint(b[1])];
        let points = steps.flat_map(|it| [it[0], between(it[0], it[1]), between(it[0], it[3])]);
        let points = Vec::from_iter(points.filter(|it| it[0].abs() < 180.0 || it[0] > 1e3));
        let holder = |&point: &[f64; 2]| {
            let found = polygons
                .iter()
                .find(|it| it.1.intersects(&Point::from(point)));
            found.map_or("", |it| it.0.as_str())
        };
        let expected: Vec<_> = points.iter().map(holder).collect();

        let folder = Folder::new();
        let rows = String::from_iter(points.iter().map(|[x, y]| format!("{x},{y}\n")));
        folder.write("points.csv", format!("x,y\n{rows}"));
        folder.write(name, std::fs::read(sample(name)).unwrap());
        for method in METHODS {
            let table = folder.ok(&format!(
                "locate points.csv --regions {name} --method {method}"
            ));
            assert_eq!(last_column(&table), expected, "{name} by {method}");
        }
    }
}

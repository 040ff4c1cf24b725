//! Small inputs of the kinds on which simplifiers fail.

use serde_json::json;

use crate::support::{Folder, assert_near};

/// The output and the report for some well-known text.
fn simplify(wkt: &str, flags: &str) -> (String, serde_json::Value) {
    let folder = Folder::new();
    folder.write("in.wkt", wkt);
    let report = folder.report(&format!("simplify in.wkt -o out.wkt {flags}"));
    (folder.read("out.wkt"), report)
}

#[test]
fn a_zigzag_keeps_its_length() {
    let zigzag = "LINESTRING(0 0,4 3,8 0,12 3,16 0,20 3,24 0)";
    let (out, report) = simplify(zigzag, "-t 1.01");
    assert_eq!(out, zigzag);
    assert_eq!(report["length_out"], 30.0);
}

#[test]
fn a_turnaround_stays() {
    for flags in ["--dilation 1.01", "--offset 1"] {
        let line = "LINESTRING(0 0,100 0,30 0)";
        assert_eq!(simplify(line, flags).0, line);
    }
}

#[test]
fn a_loss_is_never_overshot() {
    let (_, report) = simplify("LINESTRING(0 0,4 3,8 0,12 3,16 0)", "--loss 15%");
    assert_eq!(report["points_out"], 3);
    assert_near(&report["length_out"], 17.37, 0.005);
}

#[test]
fn a_cap_keeps_the_corner() {
    let (out, _) = simplify("LINESTRING(0 0,50 1,100 0,100 50,101 75,100 100)", "-k 3");
    assert_eq!(out, "LINESTRING(0 0,100 0,100 100)");
}

#[test]
fn the_report_says_which_points_stayed() {
    let (_, report) = simplify("LINESTRING(0 0,5 0,10 0,10 10,5 0)", "-t 1");
    assert_eq!(report["paths"][0]["kept"], json!([0, 2, 3, 4]));
    assert_eq!(report["unit"], json!(null));
}

#[test]
fn pauses_are_not_bridged() {
    let segments = "MULTILINESTRING((0 0,10 0,20 0),(30 0,40 0,50 0),(60 0,70 0,80 0))";
    let (out, report) = simplify(segments, "-t 1.01");
    assert_eq!(out, "MULTILINESTRING((0 0,20 0),(30 0,50 0),(60 0,80 0))");
    assert_eq!(report["length_out"], 60.0);
}

#[test]
fn a_waypoint_keeps_its_vertex() {
    let both = "LINESTRING(0 0,30 0,60 1,100 0)\nPOINT(60 2)\n";
    let (out, _) = simplify(both, "-t 1.01 --keep in.wkt --keep-within 5");
    assert_eq!(out, "LINESTRING(0 0,60 1,100 0)\nPOINT(60 2)\n");
}

#[test]
fn z_and_m_survive() {
    let (out, _) = simplify("LINESTRING ZM(0 0 7 100,5 0 7 105,10 0 7 110)", "-t 1");
    assert_eq!(out, "LINESTRING ZM(0 0 7 100,10 0 7 110)");
}

#[test]
fn a_summit_stays_if_heights_count() {
    let hill = "LINESTRING Z(0 0 0,40 0 30,80 0 0)";
    let (out, report) = simplify(hill, "-t 1.01 --elevation");
    assert_eq!((&*out, &report["length_out"]), (hill, &json!(100.0)));
    assert_eq!(simplify(hill, "-t 1.01").1["points_out"], 2);
}

#[test]
fn a_ring_does_not_collapse() {
    for flags in [
        "-t 10",
        "-t 10 --no-topology",
        "--offset 99",
        "-k 4",
        "--loss 100%",
    ] {
        let (_, report) = simplify("POLYGON((0 0,3 0,3 3,0 3,0 0))", flags);
        // Any three corners of a square enclose an area.
        assert_eq!(report["points_out"], 4, "{flags}");
    }
}

#[test]
fn a_flat_ring_passes_through() {
    let flat = "POLYGON((2 2,6 2,9 2,4 2,2 2))";
    assert_eq!(simplify(flat, "-t 2").0, flat);
    assert_eq!(simplify(flat, "-t 2 --no-topology").0, flat);
}

#[test]
fn a_shared_border_stays_one() {
    let pair =
        "POLYGON((0 0,10 0,11 5,10 10,0 10,0 0))\nPOLYGON((11 5,10 0,20 0,20 10,10 10,11 5))";
    let (out, _) = simplify(pair, "-t 1.05");
    let has_corner: Vec<_> = out.lines().map(|ring| ring.contains("11 5")).collect();
    assert_eq!(has_corner[0], has_corner[1], "{out}");
}

#[test]
fn long_zigzags_and_long_stops_are_quick() {
    let line = |vertex: fn(usize) -> String| {
        let vertices: Vec<_> = (0..200_000).map(vertex).collect();
        format!("LINESTRING({})", vertices.join(","))
    };
    let folder = Folder::new();
    let zigzag = line(|at| format!("{at} {}", 10 * (at % 2)));
    for (wkt, points) in [(zigzag, 200_000), (line(|_| "7 7".to_owned()), 2)] {
        folder.write("in.wkt", wkt);
        assert_eq!(
            folder.report("simplify in.wkt -t 1.01 -o out.wkt")["points_out"],
            points
        );
        folder.ok("check in.wkt out.wkt -t 1.01");
    }
}

#[test]
fn not_a_number_is_named() {
    let folder = Folder::new();
    folder.write("nan.wkt", "LINESTRING(0 0,1 1)\nLINESTRING(0 0,NaN 1)");
    assert!(
        folder
            .refused("simplify walk.gpx -t NaN")
            .contains("--dilation")
    );
    let message = folder.refused("simplify nan.wkt -t 1.1");
    assert!(
        message.contains("line 2") && message.contains("vertex 1"),
        "{message}"
    );
}

#[test]
fn the_antimeridian_is_no_gap() {
    let ferry = "LINESTRING(179.8 0,179.9 0,-179.9 0,-179.8 0)";
    let (out, report) = simplify(ferry, "-t 1.001 --geographic");
    assert_eq!(out, "LINESTRING(179.8 0,-179.8 0)");
    assert_near(&report["length_out"], 44_528.0, 1.0);
}

#[test]
fn transit_rows_keep_their_distances_and_stops_their_vertices() {
    let folder = Folder::new();
    let out = folder.ok("simplify shapes.txt --offset 20m --keep stops.txt");
    let original = folder.read("shapes.txt");
    assert!(
        out.lines()
            .all(|row| original.lines().any(|same| same == row))
    );
    assert!(out.lines().count() < 24);
    for sequence_and_distance in [",6,250", ",18,850", ",28,1350", ",35,1700"] {
        assert!(
            out.lines().any(|row| row.ends_with(sequence_and_distance)),
            "{out}"
        );
    }
}

#[test]
fn dilations_multiply_when_a_result_is_simplified_again() {
    let folder = Folder::new();
    folder.ok("simplify iceland.geojson -t 1.1 -o once.geojson");
    folder.ok("simplify once.geojson -t 1.1 -o twice.geojson");
    assert_eq!(
        folder
            .run("check iceland.geojson twice.geojson -t 1.1")
            .code,
        1
    );
    folder.ok("check iceland.geojson twice.geojson -t 1.21");
}

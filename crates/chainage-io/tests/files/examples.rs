//! A small valid file of each format.

use std::io::{Cursor, Write};

use chainage_io::Format;

use crate::support::*;

pub const GPX: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<gpx version="1.1" creator="test" xmlns="http://www.topografix.com/GPX/1/1" xmlns:x="urn:x">
  <wpt lat="50.5" lon="8.5"><name>Café &amp; bar</name></wpt>
  <rte><name>Way back</name><rtept lat="51" lon="9"/><rtept lat="51.1" lon="9"/><rtept lat="51.2" lon="9"/></rte>
  <trk>
    <name><![CDATA[Über den Berg]]></name>
    <trkseg>
      <trkpt lat="50.000" lon="8.000"><ele>100</ele><time>2024-05-01T10:00:00Z</time></trkpt>
      <!-- a pause -->
      <trkpt lon='8.1' lat='50.1'><ele>110.5</ele><time>2024-05-01T10:01:00Z</time>
        <extensions><x:hr>120</x:hr></extensions></trkpt>
      <trkpt lat="50.2" lon="8.2"><ele>105</ele><time>2024-05-01T10:02:00Z</time></trkpt>
    </trkseg>
    <trkseg/>
  </trk>
</gpx>
"#;

pub const TCX: &str = r#"<TrainingCenterDatabase><Activities><Activity><Id>run</Id>
<Lap><Track>
<Trackpoint><Position><LatitudeDegrees>1</LatitudeDegrees><LongitudeDegrees>2</LongitudeDegrees></Position></Trackpoint>
<Trackpoint><Position><LatitudeDegrees>3</LatitudeDegrees><LongitudeDegrees>4</LongitudeDegrees></Position></Trackpoint>
<Trackpoint><Time>2024-05-01T10:00:00Z</Time></Trackpoint>
<Trackpoint><Position><LatitudeDegrees>5</LatitudeDegrees><LongitudeDegrees>6</LongitudeDegrees></Position></Trackpoint>
</Track></Lap><Lap><Track>
<Trackpoint><Position><LatitudeDegrees>7</LatitudeDegrees><LongitudeDegrees>8</LongitudeDegrees></Position></Trackpoint>
<Trackpoint><Position><LatitudeDegrees>9</LatitudeDegrees><LongitudeDegrees>9</LongitudeDegrees></Position></Trackpoint>
</Track></Lap></Activity></Activities></TrainingCenterDatabase>"#;

pub const KML: &str = r#"<kml xmlns:gx="urn:gx"><Folder>
<Placemark><name>Lake</name><ExtendedData><Data name="depth"><value>12</value></Data></ExtendedData>
<Polygon><innerBoundaryIs><LinearRing><coordinates>1,1 2,1 2,2 1,1</coordinates></LinearRing></innerBoundaryIs>
<outerBoundaryIs><LinearRing><coordinates>0,0,5 9,0,5 9,9,5 0,9,5 0,0,5</coordinates></LinearRing></outerBoundaryIs></Polygon>
</Placemark>
<Placemark><gx:Track><when>2024-05-01T10:00:00Z</when><when>2024-05-01T10:01:00Z</when><when>2024-05-01T10:02:00Z</when><when>2024-05-01T10:03:00Z</when>
<gx:coord>1 2 3</gx:coord><gx:coord/><gx:coord>4 5 6</gx:coord><gx:coord>7 8 9</gx:coord>
<ExtendedData><SchemaData><gx:SimpleArrayData name="hr"><gx:value>90</gx:value><gx:value>91</gx:value><gx:value>92</gx:value><gx:value>93</gx:value></gx:SimpleArrayData></SchemaData></ExtendedData>
</gx:Track></Placemark></Folder></kml>"#;

pub const GEOJSON: &str = r#"{"type": "FeatureCollection", "features": [
{"type": "Feature", "id": 7, "properties": {"NAME": "R\u00edo", "rgb": [1, 2, 3], "coordTimes": ["2024-05-01T10:00:00Z", null, "2024-05-01T10:02:00Z"]},
 "geometry": {"type": "LineString", "coordinates": [[0.10, 0, 5], [1, 1e0, 6], [2, 0, 7]]}},
{"geometry": null, "properties": null, "type": "Feature"},
{"geometry": {"geometries": [{"coordinates": [3, 4], "type": "Point"},
 {"coordinates": [[[[0, 0], [9, 0], [9, 9], [0, 9], [0, 0]], [[1, 1], [2, 1], [2, 2], [1, 1]]]], "type": "MultiPolygon"}],
 "type": "GeometryCollection"}, "properties": {"area": 80.5}, "type": "Feature"}]}"#;

pub const SHAPES: &str = "shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence,shape_dist_traveled
a,50.2,8.2,30,2.50
b,51.0,9.0,1,0
a,50.0,8.0,5,0.00
b,51.1,9.1,2,7
a,50.1,8.1,10,1.25
";

pub const STOPS: &str =
    "stop_id,stop_name,stop_lat,stop_lon\n1,Market,50.1,8.1\n2,\"Mill, north\",51,9\n";

pub const WKT: &str = "SRID=28992;MULTIPOLYGON Z (((0 0 1, 900 0 1, 900 900 1, 0 900 1, 0 0 1)))
GEOMETRYCOLLECTION(POINT(1 2), MULTIPOINT((1 2), 3 4), LINESTRING EMPTY, LINESTRING M(0 0 1,1 1 2,2 0 3))\n";

pub const POLYLINE: &str = "_p~iF~ps|U_ulLnnqC_mqNvxq`@\n";

pub fn zip(members: &[(&str, &str)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in members {
        zip.start_file(*name, zip::write::SimpleFileOptions::default())
            .unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(bytes).unwrap();
    packer.finish().unwrap()
}

/// Wraps messages in a FIT header and checksum.
pub fn fit_file(messages: &[u8]) -> Vec<u8> {
    let size = (messages.len() as u32).to_le_bytes();
    let mut file = [&[12, 16, 0, 8], &size, b".FIT", messages].concat();
    let mut sum = 0_u16;
    for bit in file
        .iter()
        .flat_map(|byte| (0..8).map(move |place| u16::from(byte >> place)))
    {
        sum = if (sum ^ bit) & 1 == 1 {
            (sum >> 1) ^ 0xA001
        } else {
            sum >> 1
        };
    }
    file.extend(sum.to_le_bytes());
    file
}

/// Three records: a whole one, one without a position, and a big-endian one whose time is in its
/// header and which has a developer's field.
pub fn fit_messages() -> Vec<u8> {
    let quarter_turn = 1_i32 << 30;
    [
        &[
            0x40, 0, 0, 20, 0, 5, 253, 4, 0x86, 0, 4, 0x85, 1, 4, 0x85, 2, 2, 0x84, 3, 1, 2,
        ][..],
        &[0],
        &1_000_000_029_u32.to_le_bytes(),
        &(quarter_turn / 2).to_le_bytes(),
        &(-quarter_turn).to_le_bytes(),
        &[0xB8, 0x0B, 120],
        &[0],
        &1_000_000_030_u32.to_le_bytes(),
        &i32::MAX.to_le_bytes(),
        &i32::MAX.to_le_bytes(),
        &[0xFF, 0xFF, 121],
        &[0x61, 0, 1, 0, 20, 2, 0, 4, 0x85, 1, 4, 0x85, 1, 0, 2, 0],
        &[0x80 | 0x20 | 2],
        &(quarter_turn / 4).to_be_bytes(),
        &quarter_turn.to_be_bytes(),
        &[7, 7],
    ]
    .concat()
}

pub fn texts() -> [(&'static str, &'static str); 8] {
    [
        ("a.gpx", GPX),
        ("a.tcx", TCX),
        ("a.kml", KML),
        ("a.geojson", GEOJSON),
        ("shapes.txt", SHAPES),
        (
            "a.csv",
            "# plots\nname;WKT\n\"Ö \"\"1\"\"\";\"POLYGON((0 0,4 0,4 4,0 4,0 0))\"\nb;LINESTRING(0 0,1 1,2 0)\n",
        ),
        ("a.wkt", WKT),
        ("a.polyline5", POLYLINE),
    ]
}

pub fn all() -> Vec<(&'static str, Vec<u8>)> {
    let mut all: Vec<_> = texts()
        .map(|(name, text)| (name, text.as_bytes().to_vec()))
        .into();
    let map = read("a.geojson", GEOJSON);
    let converted = |format| write(&map, &keeping(&map, |_| true), Some(format)).0;
    all.extend([
        ("a.geojsonl", converted(Format::GeoJsonLines)),
        ("a.chn", converted(Format::Chn)),
        ("a.kmz", zip(&[("doc.kml", KML), ("icon.png", "picture")])),
        (
            "feed.zip",
            zip(&[("stops.txt", STOPS), ("shapes.txt", SHAPES)]),
        ),
        ("a.gpx.gz", gzip(GPX.as_bytes())),
        ("a.fit", fit_file(&fit_messages())),
    ]);
    all
}

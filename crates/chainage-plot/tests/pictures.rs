//! Pictures, read back with an XML parser.

use chainage_core::Coordinates;
use chainage_plot::{Chart, Figure, Style};
use quick_xml::{Reader, events::Event};

/// The name of every element. Panics unless the picture is well formed and all numbers finite.
fn elements(svg: &str) -> Vec<String> {
    assert!(!svg.contains("NaN") && !svg.contains("inf"), "{svg}");
    let mut reader = Reader::from_str(svg);
    let mut names = Vec::new();
    loop {
        match reader.read_event().unwrap() {
            Event::Start(tag) | Event::Empty(tag) => names.push(tag.name().as_ref().to_owned()),
            Event::Eof => return names,
            _ => {}
        }
    }
}

fn drawn(line: &[[f64; 2]], coordinates: Coordinates) -> String {
    Figure::new("", coordinates)
        .lines(Style::Result, "", [line])
        .to_svg()
}

/// The steps of the picture's only line.
fn steps(svg: &str) -> Vec<[f64; 2]> {
    let data = svg
        .split(" d=\"")
        .nth(1)
        .unwrap()
        .split(['l', '"'])
        .nth(1)
        .unwrap();
    let numbers: Vec<f64> = data
        .split(' ')
        .map(|number| number.parse().unwrap())
        .collect();
    numbers.as_chunks().0.to_vec()
}

#[test]
fn names_stay_text() {
    let name = "</text><script>&\u{0}\u{1b}";
    let figure = Figure::new(name, Coordinates::Planar).caption(name);
    let figure = figure
        .clone()
        .points(Style::Marked, name, &[[0.0, 0.0]])
        .inset(figure);
    let chart = Chart::new(name, name)
        .caption(name)
        .curve(name, [[1.0, 1.0]]);
    for svg in [figure.to_svg(), chart.to_svg()] {
        assert!(!elements(&svg).contains(&"script".to_owned()));
        assert!(!svg.contains(['\u{0}', '\u{1b}']));
    }
}

#[test]
fn the_antimeridian_is_drawn_to_scale() {
    // At 60° north, 0.2° east is as far as 0.1° north.
    let corner = [[179.9, 60.0], [-179.9, 60.0], [-179.9, 60.1]];
    let [east, north] = steps(&drawn(&corner, Coordinates::Geographic))[..] else {
        panic!("the line has two edges");
    };
    assert!(east[0] > 0.0 && (east[0] / -north[1] - 1.0).abs() < 0.01);
}

#[test]
fn degenerate_input_is_still_a_picture() {
    let huge = [
        [f64::NAN, 0.0],
        [1e300, 0.0],
        [1e100, 1e-300],
        [0.0, f64::INFINITY],
    ];
    for line in [
        &[][..],
        &[[1.0, 1.0]],
        &[[1.0, 1.0]; 3],
        &[[0.0, 0.0], [0.0, 9.0]],
        &huge,
    ] {
        for coordinates in [
            Coordinates::Planar,
            Coordinates::Geographic,
            Coordinates::WebMercator,
        ] {
            assert_eq!(elements(&drawn(line, coordinates))[0], "svg");
        }
        assert_eq!(
            elements(&Chart::new("", "").curve("", line.to_vec()).to_svg())[0],
            "svg"
        );
    }
}

#[test]
fn a_million_vertices_stay_small() {
    let scribble = |at: u32| [1.7, 2.3].map(|pace| (f64::from(at) * pace).sin());
    let spiral = |at: u32| {
        let (sin, cos) = (f64::from(at) * 1e-3).sin_cos();
        [cos, sin].map(|part| part * f64::from(at))
    };
    for vertex in [scribble, spiral] {
        let line: Vec<_> = (0..1_000_000).map(vertex).collect();
        let size = drawn(&line, Coordinates::Planar).len();
        assert!((10_000..700_000).contains(&size), "{size}");
    }
}

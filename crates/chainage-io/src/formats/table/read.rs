//! Reads the rows of a table whose layout is known.

use chainage_core::Coordinates;

use super::grouping::Grouping;
use super::layout::{self, Geometry, Layout};
use super::rows::Row;
use super::{cells, names};
use crate::content::{Content, Span, Vertex};
use crate::error::{Fault, Parsed, counted, line_at, quoted};
use crate::formats::wkt;
use crate::time::Time;
use crate::{ReadOptions, number};

const TIMES: &[&str] = &[
    "timestamp",
    "datetime",
    "time",
    "timeutc",
    "utctime",
    "timestamputc",
    "datetimeutc",
    "basedatetime",
    "gpstime",
    "recordedat",
    "utc",
    "t",
    "date",
];
const NAMES: &[&str] = &["name", "stopname", "title", "label"];
const METRES_PER_FOOT: f64 = 0.3048;

pub(crate) fn read(text: &str, options: &ReadOptions) -> Parsed<Content> {
    let Some(mut layout) = layout::find(text, options)? else {
        return Ok(Content::default());
    };
    if let Geometry::Shapes(column) = layout.geometry {
        let (content, only_points) = read_shapes(text, &layout, column)?;
        if !only_points {
            return Ok(Content {
                table: Some(layout),
                ..content
            });
        }
        layout.geometry = Geometry::Points(column);
    }
    let content = read_points(text, &layout, options)?;
    Ok(Content {
        table: Some(layout),
        ..content
    })
}

/// Also says whether no row holds more than one point.
fn read_shapes(text: &str, layout: &Layout, column: usize) -> Parsed<(Content, bool)> {
    let mut content = Content::default();
    let name = names::ranked(&layout.headers, NAMES).first().copied();
    let (mut rows, mut row) = (layout.rows(text), Row::default());
    let (mut unplaced, mut only_points) = (0, true);
    while rows.next(&mut row)? {
        let cell = row.get(column);
        if row.filled() == 0 || (row.is_comment() && !wkt::begins(cell)) {
            continue;
        } else if cells::is_missing(cell) || cell == layout.header(column) {
            unplaced += 1;
            continue;
        }
        let points = content.points.len();
        begin_row_feature(&row, name, &mut content);
        wkt::read_cell(text, row.place(column), &mut content)?;
        only_points &= content.paths.is_empty() && content.points.len() <= points + 1;
    }
    wkt::settle_coordinates(&mut content);
    content
        .notes
        .push(format!("columns: geometry {}", layout.label(column)));
    note_the_rest(layout, &[Some(column), name], unplaced, &mut content);
    Ok((content, only_points))
}

fn begin_row_feature(row: &Row, name: Option<usize>, content: &mut Content) {
    content.begin_feature(name.map(|name| row.value(name).into_owned()));
    if let Some(feature) = content.features.last_mut() {
        feature.properties = row.span.clone();
    }
}

fn note_the_rest(layout: &Layout, used: &[Option<usize>], unplaced: usize, content: &mut Content) {
    if unplaced > 0 {
        let count = counted(unplaced, "row");
        content
            .notes
            .push(format!("{count} without a position, not counted as points"));
        content.extra("rows without a position");
    }
    for column in (0..layout.width).filter(|&column| !used.contains(&Some(column))) {
        match layout.header(column) {
            "" => content.extra(&layout.label(column)),
            header => content.extra(header),
        }
    }
}

/// The columns of a table with a point in each row, besides x and y.
struct Columns {
    is_geographic: bool,
    height: Option<usize>,
    height_scale: f64,
    /// The first and last column of the time, which differ where the date stands apart.
    time: Option<[usize; 2]>,
    /// For x and y, a column of `E` or `W` and one of `N` or `S`.
    hemispheres: [Option<usize>; 2],
}

impl Columns {
    fn new(layout: &Layout, options: &ReadOptions) -> Parsed<Self> {
        let headers = &layout.headers;
        let pair = layout.position_columns();
        let is_named = |column, names| names::distance(layout.header(column), names).is_some();
        let is_geographic = matches!(layout.geometry, Geometry::Pair(_))
            && pair.iter().any(|&column| {
                is_named(column, names::LATITUDE) || is_named(column, names::LONGITUDE)
            });
        let height = match &options.z {
            Some(wanted) => Some(layout.given("--z", wanted)?),
            None if layout.is_guessed => (layout.width == 3 && !pair.contains(&2)).then_some(2),
            None => names::closest(headers, names::HEIGHT, 0).first().copied(),
        };
        let in_feet = |column| {
            names::words(layout.header(column))
                .iter()
                .any(|word| names::FEET.contains(&word.as_str()))
        };
        let time = names::ranked(headers, TIMES).first().map(|&time| {
            let follows_date = time > 0
                && names::squashed(&headers[time - 1]).contains("date")
                && names::squashed(&headers[time]).starts_with("time")
                && !names::squashed(&headers[time]).contains("stamp");
            [time - usize::from(follows_date), time]
        });
        let hemisphere = |names| names::ranked(headers, names).first().copied();
        Ok(Self {
            is_geographic,
            height,
            height_scale: if is_geographic && height.is_some_and(in_feet) {
                METRES_PER_FOOT
            } else {
                1.0
            },
            time,
            hemispheres: [
                hemisphere(&["ew", "londir", "longituderef", "gpslongituderef"]),
                hemisphere(&["ns", "latdir", "latituderef", "gpslatituderef"]),
            ],
        })
    }

    fn complete(&self, mut vertex: Vertex, row: &Row) -> Vertex {
        for (value, column) in vertex.position.iter_mut().zip(self.hemispheres) {
            if column.is_some_and(|column| row.get(column).starts_with(['S', 'W'])) {
                *value = -value.abs();
            }
        }
        if let Some(column) = self.height {
            vertex.height = cells::number(row.get(column))
                .map_or(f64::NAN, |height| height * self.height_scale);
        }
        vertex.time = self.time.map_or(0..0, |columns| time_in(row, columns));
        vertex.span = row.span.clone();
        vertex
    }
}

fn time_in(row: &Row, [first, last]: [usize; 2]) -> Span {
    let time = row.place(last);
    let has_own_date = row.get(last).find(':').is_none_or(|colon| colon > 2);
    match time {
        _ if cells::is_missing(row.get(last)) => 0..0,
        _ if has_own_date || row.get(first).is_empty() => time,
        _ => row.place(first).start..time.end,
    }
}

impl Layout {
    fn position_columns(&self) -> [usize; 2] {
        match self.geometry {
            Geometry::Pair(pair) => pair,
            Geometry::Points(column) | Geometry::Shapes(column) => [column; 2],
        }
    }

    /// A quick judgement, which leaves errors to the reading itself.
    pub(super) fn holds_a_position(&self, row: &Row) -> bool {
        let has_digit = |&column: &usize| row.get(column).bytes().any(|byte| byte.is_ascii_digit());
        self.position_columns().iter().all(has_digit) && !self.is_remark(row)
    }

    /// A row that begins like a comment is data all the same if only its first cell is odd.
    pub(super) fn is_remark(&self, row: &Row) -> bool {
        row.is_comment() && {
            let first = row.get(0);
            let is_tag = first.starts_with('#') && first.len() > 1 && !first.contains(' ');
            !is_tag || row.len() != self.width || self.position_columns().contains(&0)
        }
    }
}

fn read_points(text: &str, layout: &Layout, options: &ReadOptions) -> Parsed<Content> {
    let mut content = Content::default();
    let columns = Columns::new(layout, options)?;
    let [x, y] = layout.position_columns();
    let are_stops = names::squashed(layout.header(y)) == "stoplat"
        && options.id.is_none()
        && options.order.is_none();
    let mut grouping = match options.rows_are_points || are_stops {
        true => None,
        false => Some(Grouping::new(text, layout, options, &mut content)?),
    };
    let name = names::ranked(&layout.headers, NAMES).first().copied();
    let mut reader = Positions {
        text,
        layout,
        cell: Content::default(),
        commas: [false; 2],
        odd_row: None,
    };
    let (mut rows, mut row) = (layout.rows(text), Row::default());
    let mut unplaced = 0;
    while rows.next(&mut row)? {
        if row.filled() == 0 || layout.is_remark(&row) {
            continue;
        }
        let index = || {
            grouping
                .as_ref()
                .map(|grouping| grouping.count_before(&row))
        };
        let Some(vertex) = reader.read(&row, index)? else {
            unplaced += 1;
            continue;
        };
        let vertex = columns.complete(vertex, &row);
        if let Some(grouping) = &mut grouping {
            grouping.add(&row, layout, &mut content)?;
            content.vertices.push(vertex);
        } else {
            begin_row_feature(&row, name, &mut content);
            content.push_point(vertex);
        }
    }
    content.epsg = reader.cell.epsg;
    wkt::settle_coordinates(&mut content);
    if columns.is_geographic {
        content.coordinates = Some(Coordinates::Geographic);
    }
    reader.warn(&columns, &mut content);
    if let Some(grouping) = &mut grouping {
        grouping.finish(&mut content);
        if grouping.order.is_none() && options.order.is_none() {
            question_order(text, layout, &columns, &mut content);
        }
    }

    let mut used = match (layout.geometry, columns.is_geographic) {
        (Geometry::Pair(_), true) => vec![("longitude", x), ("latitude", y)],
        (Geometry::Pair(_), false) => vec![("x", x), ("y", y)],
        _ => vec![("geometry", x)],
    };
    used.extend(columns.height.map(|column| ("height", column)));
    if let Some(grouping) = &grouping {
        used.extend(grouping.ids.iter().map(|&column| ("id", column)));
        used.extend(grouping.order.map(|column| ("order", column)));
    }
    let labels: Vec<_> = used
        .iter()
        .map(|&(what, column)| format!("{what} {}", layout.label(column)))
        .collect();
    content
        .notes
        .push(format!("columns: {}", labels.join(", ")));
    let mut carried: Vec<_> = used.iter().map(|&(_, column)| Some(column)).collect();
    carried.extend(
        columns
            .time
            .into_iter()
            .flatten()
            .map(Some)
            .chain(columns.hemispheres),
    );
    carried.push(grouping.map_or(name, |grouping| grouping.name));
    note_the_rest(layout, &carried, unplaced, &mut content);
    Ok(content)
}

/// Warns if the times of a path run both ways, as they do when rows are shuffled or paths mixed.
fn question_order(text: &str, layout: &Layout, columns: &Columns, content: &mut Content) {
    let Some([_, column]) = columns.time else {
        return;
    };
    let is_shuffled = content.paths.iter().any(|path| {
        let spans = content
            .vertices
            .times
            .iter()
            .take(path.vertices.end)
            .skip(path.vertices.start);
        let times = spans.filter_map(|span| Some(Time::parse(&text[span.clone()])?.unix()));
        !times.clone().is_sorted() && !times.is_sorted_by(|a, b| a >= b)
    });
    if is_shuffled {
        content.warn(format!(
            "the times in {} are not in order, and the rows are read as they stand; --order sorts them by a column",
            layout.label(column)
        ));
    }
}

/// Reads the position of each row.
struct Positions<'a> {
    text: &'a str,
    layout: &'a Layout,
    /// Takes the point of a WKT cell.
    cell: Content,
    /// Whether there was a comma that is surely decimal, and one that could group thousands.
    commas: [bool; 2],
    /// The first row that has digits where a position belongs, but only half a position.
    odd_row: Option<usize>,
}

impl Positions<'_> {
    fn read(&mut self, row: &Row, index: impl Fn() -> Option<usize>) -> Parsed<Option<Vertex>> {
        let pair = match self.layout.geometry {
            Geometry::Pair(pair) => pair,
            Geometry::Points(column) | Geometry::Shapes(column) => {
                return self.read_wkt(row, column);
            }
        };
        self.check_width(row, pair)?;
        let written = pair.map(|column| row.get(column));
        let values = written.map(cells::coordinate);
        if let [Some(x), Some(y)] = values {
            for cell in written.iter().filter(|cell| cell.contains(',')) {
                self.commas[usize::from(cells::comma_is_doubtful(cell))] = true;
            }
            return Ok(Some(Vertex::new([x, y], f64::NAN, 0..0)));
        }
        // Units, a repeated header, a total and a footer have no digits here, or an empty cell.
        let has_digits = written.map(|cell| cell.bytes().any(|byte| byte.is_ascii_digit()));
        let is_infinite = |cell: &&str| number::parse(cell).is_some_and(f64::is_infinite);
        let is_header = written == pair.map(|column| self.layout.header(column));
        if is_header || (has_digits == [false; 2] && !written.iter().any(is_infinite)) {
            return Ok(None);
        } else if written
            .iter()
            .any(|cell| cells::is_missing(cell) && number::parse(cell).is_none())
        {
            self.odd_row.get_or_insert(row.span.start);
            return Ok(None);
        }
        Err(number::not_finite(
            row.span.start,
            index(),
            written[usize::from(values[0].is_some())],
        ))
    }

    fn read_wkt(&mut self, row: &Row, column: usize) -> Parsed<Option<Vertex>> {
        if !wkt::begins(row.get(column)) {
            return Ok(None);
        }
        self.cell = Content {
            epsg: self.cell.epsg,
            ..Content::default()
        };
        self.cell.begin_feature(None);
        wkt::read_cell(self.text, row.place(column), &mut self.cell)?;
        Ok((self.cell.points.len() > 0).then(|| self.cell.points.get(0)))
    }

    /// A separator in an unquoted cell shifts the cells after it. That does no harm if the
    /// position cannot be among them.
    fn check_width(&self, row: &Row, pair: [usize; 2]) -> Parsed<()> {
        let (cells, width) = (row.filled(), self.layout.width);
        let is_position = |shift| {
            pair.iter()
                .all(|column| cells::coordinate(row.get(column + shift)).is_some())
        };
        let is_decimal = |&column: &usize| row.get(column).contains('.');
        // A position in the first two cells, with points for decimals, cannot have been shifted.
        let is_safe = || {
            pair[0] + pair[1] == 1 && pair.iter().all(is_decimal) && self.layout.headers.is_empty()
        };
        if cells <= width || is_safe() || !(1..=cells - width).any(is_position) {
            return Ok(());
        }
        let separator = quoted(&char::from(self.layout.separator).to_string());
        Err(Fault::at(
            row.span.start,
            format!(
                "the row has {cells} cells, but the table has {width} columns; a cell that holds {separator} needs quotes"
            ),
        ))
    }

    fn warn(&self, columns: &Columns, content: &mut Content) {
        let layout = self.layout;
        if let Some(offset) = self.odd_row {
            let line = line_at(self.text, offset);
            content.warn(format!(
                "line {line} has only half a position, and counts as having none"
            ));
        }
        if self.commas == [false, true] && !columns.is_geographic {
            content.warn("the commas in the coordinates are read as decimal commas, not as marks of thousands".into());
        }
        if layout.is_guessed && layout.width > 2 {
            let [x, y] = layout.position_columns().map(|column| layout.label(column));
            content.warn(format!(
                "the table has no header, so {x} is taken for x and {y} for y; --x, --y and --id choose columns by number"
            ));
        }
    }
}

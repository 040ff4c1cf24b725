//! A change of format: the document as its writers see it, and what they leave behind.

use std::borrow::Cow;
use std::cell::RefCell;
use std::io::{self, Write};

use chainage_core::Coordinates;

use crate::content::{PathEntry, Vertex, Vertices};
use crate::error::{counted, listed};
use crate::formats::{chn, geojson, gpx, kml, polyline, table, tcx, wkt};
use crate::time::Time;
use crate::{Document, Error, Format, Role, crs, splice};

fn holds_only_degrees(format: Format) -> bool {
    use Format::*;
    matches!(format, Gpx | Tcx | Kml | Kmz | Polyline5 | Polyline6)
}

pub(crate) fn check_coordinates(document: &Document, format: Format) -> Result<(), Error> {
    let is_own = holds_only_degrees(document.format) && document.format == format;
    let fits = || crs::fits_degrees(&document.content);
    let advice = match document.content.coordinates {
        _ if is_own || !holds_only_degrees(format) => return Ok(()),
        Some(Coordinates::Geographic | Coordinates::WebMercator) => return Ok(()),
        None if fits() => return Ok(()),
        _ if fits() && holds_only_degrees(document.format) => return Ok(()),
        _ if fits() => "if they are degrees after all, give --geographic",
        _ => "write GeoJSON, CSV or WKT instead",
    };
    Err(Error::Unwritable(format!(
        "{format} holds only longitude and latitude, but the coordinates of {} are planar; {advice}",
        document.name
    )))
}

/// Writes a new document, and gives the sentences that say what it lacks.
pub(crate) fn write(
    document: &Document,
    kept: &[&[usize]],
    format: Format,
    out: &mut dyn Write,
) -> Result<Vec<String>, Error> {
    use Format::*;
    let content = &document.content;
    let source = Source {
        document,
        kept,
        unproject: holds_only_degrees(format)
            && content.coordinates == Some(Coordinates::WebMercator),
        left: RefCell::default(),
        said: RefCell::default(),
    };
    let plain_degrees = source.coordinates() == Some(Coordinates::Geographic)
        && matches!(source.epsg(), None | Some(crs::WGS84));
    match (document.format, format, &content.table) {
        (GeoJson | GeoJsonLines, GeoJson | GeoJsonLines, _) if plain_degrees => {
            geojson::regroup(&splice::text(document, kept)?, &source, format, out)?;
        }
        (_, Csv | Tsv, Some(layout)) => {
            table::reseparate(&splice::text(document, kept)?, layout, format, out)?;
        }
        _ => compose(&source, format, out)?,
    }
    let mut sentences = source.said.into_inner();
    let left = source.left.into_inner();
    if !left.is_empty() {
        sentences.push(format!("left behind in {format}: {}", left.join("; ")));
    }
    sentences.extend(
        document
            .archive
            .iter()
            .flat_map(|archive| archive.left_behind()),
    );
    Ok(sentences)
}

fn compose(source: &Source, format: Format, out: &mut dyn Write) -> io::Result<()> {
    let content = &source.document.content;
    if holds_only_degrees(format) && content.coordinates.is_none() {
        source.say(&format!(
            "{format} takes the coordinates for longitude and latitude"
        ));
    }
    match content.extras.len() {
        0 => {}
        1..=12 => source.leave(&listed(&content.extras)),
        _ => source.leave(&format!("{} and more", listed(&content.extras[..12]))),
    }
    match format {
        Format::Gpx => gpx::write(source, out),
        Format::Tcx => tcx::write(source, out),
        Format::Kml => kml::write(source, out),
        Format::GeoJson | Format::GeoJsonLines => geojson::write(source, format, out),
        Format::Csv | Format::Tsv => table::write(source, format, out),
        Format::Wkt => wkt::write(source, out),
        Format::Polyline5 | Format::Polyline6 => polyline::write(source, format, out),
        Format::Chn => chn::write(source, out),
        Format::Kmz | Format::Gtfs | Format::Fit => Err(io::ErrorKind::Unsupported.into()),
    }
}

/// The kept part of a document.
pub(crate) struct Source<'a> {
    document: &'a Document,
    kept: &'a [&'a [usize]],
    unproject: bool,
    left: RefCell<Vec<String>>,
    said: RefCell<Vec<String>>,
}

fn add_once(list: &RefCell<Vec<String>>, text: &str) {
    let mut list = list.borrow_mut();
    if !list.iter().any(|known| known == text) {
        list.push(text.to_owned());
    }
}

impl<'a> Source<'a> {
    pub(crate) fn coordinates(&self) -> Option<Coordinates> {
        self.document.content.coordinates
    }

    /// The file's EPSG code, unless the kind of coordinates has been overruled.
    pub(crate) fn epsg(&self) -> Option<u32> {
        let content = &self.document.content;
        match content.coordinates {
            Some(Coordinates::WebMercator) => Some(crs::WEB_MERCATOR),
            kind => content
                .epsg
                .filter(|_| crs::kind(content).is_none_or(|own| Some(own) == kind)),
        }
    }

    pub(crate) fn fits_degrees(&self) -> bool {
        crs::fits_degrees(&self.document.content)
    }

    pub(crate) fn features(&'a self) -> impl Iterator<Item = Feature<'a>> {
        let content = &self.document.content;
        let mut lines = self.lines().peekable();
        let mut points = content.point_features.iter().enumerate().peekable();
        (0..content.features.len()).map(move |number| Feature {
            source: self,
            name: self.document.feature_name(number),
            lines: std::iter::from_fn(|| lines.next_if(|line| line.entry.feature == number))
                .collect(),
            points: std::iter::from_fn(|| points.next_if(|(_, feature)| **feature == number))
                .map(|(index, _)| self.place(&content.points, index))
                .collect(),
        })
    }

    pub(crate) fn lines(&'a self) -> impl Iterator<Item = Line<'a>> {
        let paths = self.document.content.paths.iter().zip(self.kept);
        paths.map(move |(entry, kept)| Line {
            source: self,
            entry,
            kept,
        })
    }

    fn place(&self, vertices: &Vertices, index: usize) -> Place<'a> {
        let mut place = Place::new(vertices.get(index), &self.document.text);
        if self.unproject {
            place.position = crs::web_mercator_to_degrees(place.position);
        }
        place
    }

    /// Notes something that the new document lacks.
    pub(crate) fn leave(&self, what: &str) {
        add_once(&self.left, what);
    }

    pub(crate) fn say(&self, sentence: &str) {
        add_once(&self.said, sentence);
    }

    pub(crate) fn leave_names(&self) {
        let features = &self.document.content.features;
        if features.iter().any(|feature| feature.name.is_some()) {
            self.leave("names");
        }
    }

    pub(crate) fn leave_times(&self) {
        if self.has_times() {
            self.leave("times");
        }
    }

    pub(crate) fn leave_lone_points(&self) {
        match self.document.content.points.len() {
            0 => {}
            count => self.leave(&counted(count, "lone point")),
        }
    }

    pub(crate) fn leave_polygons(&self) {
        if self.lines().any(|line| line.entry.role != Role::Line) {
            self.leave("polygons, whose rings become lines");
        }
    }

    pub(crate) fn has_times(&self) -> bool {
        let content = &self.document.content;
        let mut times = content.vertices.times.iter().chain(&content.points.times);
        times.any(|time| !time.is_empty())
    }

    pub(crate) fn has_heights(&self) -> bool {
        let content = &self.document.content;
        let mut heights = content
            .vertices
            .heights
            .iter()
            .chain(&content.points.heights);
        heights.any(|height| !height.is_nan())
    }

    /// A place's time for the XML formats, which take only one form.
    pub(crate) fn xml_time(&self, place: &Place<'a>) -> Option<Time<'a>> {
        let time = Time::parse(place.time);
        if time.is_none() && place.has_time() {
            self.leave("times that are not a date and a time written year first");
        }
        time
    }
}

pub(crate) struct Feature<'a> {
    pub source: &'a Source<'a>,
    pub name: Option<&'a str>,
    pub lines: Vec<Line<'a>>,
    pub points: Vec<Place<'a>>,
}

pub(crate) enum Geometry<'a> {
    Point(Place<'a>),
    Line(&'a Line<'a>),
    Polygon(&'a [Line<'a>]),
}

impl Feature<'_> {
    /// The points, and then the lines and polygons in their order.
    pub(crate) fn geometries(&self) -> Vec<Geometry<'_>> {
        let points = self.points.iter().map(|point| Geometry::Point(*point));
        let groups = self
            .lines
            .chunk_by(|_, next| matches!(next.entry.role, Role::Hole(_)));
        let shapes = groups.map(|group| match group[0].entry.role {
            Role::Line => Geometry::Line(&group[0]),
            _ => Geometry::Polygon(group),
        });
        points.chain(shapes).collect()
    }
}

impl Geometry<'_> {
    pub(crate) fn kind(&self) -> &'static str {
        match self {
            Self::Point(_) => "Point",
            Self::Line(_) => "LineString",
            Self::Polygon(_) => "Polygon",
        }
    }
}

/// The kept vertices of a path.
pub(crate) struct Line<'a> {
    source: &'a Source<'a>,
    pub entry: &'a PathEntry,
    pub kept: &'a [usize],
}

impl<'a> Line<'a> {
    pub(crate) fn places(&self) -> impl Iterator<Item = Place<'a>> + use<'a> {
        let (source, first) = (self.source, self.entry.vertices.start);
        let vertices = &source.document.content.vertices;
        self.kept
            .iter()
            .map(move |index| source.place(vertices, first + index))
    }

    pub(crate) fn has_times(&self) -> bool {
        self.places().any(|place| place.has_time())
    }
}

/// A vertex or a lone point.
#[derive(Clone, Copy)]
pub(crate) struct Place<'a> {
    pub position: [f64; 2],
    pub height: Option<f64>,
    /// As written; empty if there is none.
    pub time: &'a str,
}

impl<'a> Place<'a> {
    pub(crate) fn new(vertex: Vertex, text: &'a str) -> Self {
        Self {
            position: vertex.position,
            height: Some(vertex.height).filter(|height| !height.is_nan()),
            time: text[vertex.time].trim(),
        }
    }

    pub(crate) fn has_time(&self) -> bool {
        !self.time.is_empty()
    }

    /// The time in ISO 8601 if it is understood, and else as written.
    pub(crate) fn time_text(&self) -> Option<Cow<'a, str>> {
        let understood = Time::parse(self.time).map(|time| time.to_string().into());
        self.has_time()
            .then(|| understood.unwrap_or(self.time.into()))
    }

    /// The position with its longitude from −180 to 180, as GPX and TCX demand.
    pub(crate) fn wrapped(&self) -> [f64; 2] {
        let [longitude, latitude] = self.position;
        let within_a_turn = longitude % 360.0;
        match within_a_turn.abs() <= 180.0 {
            true => [within_a_turn, latitude],
            false => [within_a_turn - 360_f64.copysign(longitude), latitude],
        }
    }
}

pub(crate) fn separated<T>(
    items: impl IntoIterator<Item = T>,
    separator: &str,
    out: &mut dyn Write,
    mut write: impl FnMut(T, &mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    for (index, item) in items.into_iter().enumerate() {
        if index > 0 {
            out.write_all(separator.as_bytes())?;
        }
        write(item, out)?;
    }
    Ok(())
}

use std::borrow::Cow;

use chainage_core::Coordinates;

use crate::projection::{HALF_WORLD, Projection};
use crate::svg::{BLUE, FAINT, INK, MARGIN, Svg, WIDTH, number};
use crate::trace::{Lines, trace};

const INSET: f64 = 250.0;
const TALLEST: f64 = 680.0;
const PADDING: f64 = 16.0;

/// How a layer of a [`Figure`] looks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Style {
    /// What was given: broad and pale.
    Original,
    /// What was computed: fine and dark.
    Result,
    /// What to look at: red, and ringed if it is too small to see.
    Marked,
}

impl Style {
    fn colour(self) -> &'static str {
        match self {
            Self::Original => "#f0b65a",
            Self::Result => BLUE,
            Self::Marked => "#d1242f",
        }
    }

    fn width(self, dots: bool) -> f64 {
        match (self, dots) {
            (Self::Original, false) => 2.6,
            (Self::Result, false) => 0.9,
            (Self::Marked, false) => 2.2,
            (Self::Result, true) => 3.0,
            (_, true) => 5.0,
        }
    }
}

#[derive(Clone, Debug)]
struct Layer<'a> {
    style: Style,
    label: String,
    dots: bool,
    lines: Vec<Cow<'a, [[f64; 2]]>>,
}

/// Lines and points drawn to scale, with a legend and a scale bar. Later layers lie on top.
#[derive(Clone, Debug)]
#[must_use]
pub struct Figure<'a> {
    title: String,
    coordinates: Coordinates,
    captions: Vec<String>,
    layers: Vec<Layer<'a>>,
    inset: Option<Box<Figure<'a>>>,
}

impl<'a> Figure<'a> {
    /// An empty figure for positions of this kind.
    pub fn new(title: impl Into<String>, coordinates: Coordinates) -> Self {
        Self {
            title: title.into(),
            coordinates,
            captions: Vec::new(),
            layers: Vec::new(),
            inset: None,
        }
    }

    /// Adds a line of text below the title.
    pub fn caption(mut self, text: impl Into<String>) -> Self {
        self.captions.push(text.into());
        self
    }

    /// Adds lines, as slices or vectors of positions. An empty label stays out of the legend.
    pub fn lines(
        self,
        style: Style,
        label: &str,
        lines: impl IntoIterator<Item = impl Into<Cow<'a, [[f64; 2]]>>>,
    ) -> Self {
        self.layer(
            style,
            label,
            false,
            lines.into_iter().map(Into::into).collect(),
        )
    }

    /// Adds dots. An empty label stays out of the legend.
    pub fn points(self, style: Style, label: &str, points: impl Into<Cow<'a, [[f64; 2]]>>) -> Self {
        self.layer(style, label, true, vec![points.into()])
    }

    /// Shows another figure's title, captions and layers in a small frame at the side.
    pub fn inset(mut self, inset: Self) -> Self {
        self.inset = Some(Box::new(inset));
        self
    }

    fn layer(
        mut self,
        style: Style,
        label: &str,
        dots: bool,
        lines: Vec<Cow<'a, [[f64; 2]]>>,
    ) -> Self {
        self.layers.push(Layer {
            style,
            label: label.to_owned(),
            dots,
            lines,
        });
        self
    }

    /// Draws the figure, in time linear in its positions.
    pub fn to_svg(&self) -> String {
        let scene = Scene::new(self);
        let side = self.inset.as_ref().map_or(0.0, |_| INSET + PADDING);
        let width = WIDTH - 2.0 * MARGIN - side;
        let [across, up] = scene.extent();
        let natural = if across > 0.0 {
            width * up / across
        } else {
            TALLEST
        };
        let height = (natural + 3.0 * PADDING)
            .clamp(INSET + 90.0, TALLEST)
            .round();
        let top = Svg::heading_height(self.captions.len()) + 8.0;

        let mut svg = Svg::new(top + height + 2.0 * MARGIN, &self.title, &self.captions);
        self.legend(&mut svg, top + height + MARGIN);
        scene.draw(&mut svg, &self.layers, [MARGIN, top], [width, height]);
        if let Some(inset) = &self.inset {
            let left = WIDTH - MARGIN - INSET;
            Scene::new(inset).draw(&mut svg, &inset.layers, [left, top], [INSET; 2]);
            let texts = std::iter::once(&inset.title).chain(&inset.captions);
            for (row, text) in texts.enumerate() {
                let weight = if row == 0 {
                    r#" font-weight="bold""#
                } else {
                    ""
                };
                svg.text([left, top + INSET + 20.0 + 18.0 * row as f64], weight, text);
            }
        }
        svg.finish()
    }

    fn legend(&self, svg: &mut Svg, y: f64) {
        let mut x = MARGIN;
        for layer in self.layers.iter().filter(|layer| !layer.label.is_empty()) {
            let start = if layer.dots { x + 21.9 } else { x };
            let width = layer.style.width(layer.dots).max(1.5);
            svg.line(
                &[[start, y - 4.0], [x + 22.0, y - 4.0]],
                layer.style.colour(),
                width,
            );
            svg.text([x + 30.0, y], "", &layer.label);
            x += 56.0 + 7.0 * layer.label.chars().count() as f64;
        }
    }
}

/// A figure's layers in the plane.
struct Scene {
    projection: Projection,
    layers: Vec<Lines>,
    bounds: [[f64; 2]; 2],
}

impl Scene {
    fn new(figure: &Figure<'_>) -> Self {
        let finite = |position: &&[f64; 2]| position.iter().all(|c| c.abs() < 1e150);
        let all = figure.layers.iter().flat_map(|layer| &layer.lines);
        let stride = all.clone().map(|line| line.len()).sum::<usize>() / 20_000 + 1;
        let sample = all
            .flat_map(|line| line.iter())
            .step_by(stride)
            .filter(finite);
        let projection = Projection::new(figure.coordinates, sample.copied());
        let project = |layer: &Layer<'_>| {
            let mut lines = Lines::new();
            for line in &layer.lines {
                let points = line.iter().filter(finite).map(|&at| projection.apply(at));
                if layer.dots {
                    lines.extend(points.map(|point| vec![point]));
                } else if projection.is_world() {
                    cut_at_antimeridian(points, &mut lines);
                } else {
                    lines.push(points.collect());
                }
            }
            lines
        };
        let layers: Vec<Lines> = figure.layers.iter().map(project).collect();
        Self {
            projection,
            bounds: bounds(layers.iter().flatten().flatten()),
            layers,
        }
    }

    fn extent(&self) -> [f64; 2] {
        let [low, high] = self.bounds;
        [high[0] - low[0], high[1] - low[1]]
    }

    fn draw(mut self, svg: &mut Svg, layers: &[Layer<'_>], [left, top]: [f64; 2], size: [f64; 2]) {
        let ([width, height], extent) = (size, self.extent());
        svg.add(format_args!(
            r#"<g transform="translate({left} {top})"><rect width="{width}" height="{height}" fill="none" stroke="{FAINT}"/>"#
        ));
        let room = [width - 2.0 * PADDING, height - 3.0 * PADDING];
        let per_pixel = (extent[0] / room[0]).max(extent[1] / room[1]);
        let scale = if per_pixel > 1e-200 {
            1.0 / per_pixel
        } else {
            0.0
        };
        let middle = [0, 1].map(|axis| self.bounds[0][axis] + extent[axis] / 2.0);
        for (layer, lines) in layers.iter().zip(&mut self.layers) {
            for point in lines.iter_mut().flatten() {
                let x = width / 2.0 + (point[0] - middle[0]) * scale;
                *point = [x, (height - PADDING) / 2.0 - (point[1] - middle[1]) * scale];
            }
            draw_layer(svg, layer, lines);
        }
        if scale > 0.0 {
            self.scale_bar(svg, scale, size);
        }
        svg.add(format_args!("</g>"));
    }

    fn scale_bar(&self, svg: &mut Svg, scale: f64, [width, height]: [f64; 2]) {
        let most = width / 4.0 / scale;
        let power = 10_f64.powf(most.log10().floor());
        let round = [5.0, 2.0].into_iter().find(|times| times * power <= most);
        let length = power * round.unwrap_or(1.0);
        let label = match (self.projection.is_metres(), self.projection.is_world()) {
            (false, _) => number(length),
            (_, true) => format!("{} km at the equator", number(length / 1000.0)),
            _ if length < 1000.0 => format!("{} m", number(length)),
            _ => format!("{} km", number(length / 1000.0)),
        };
        let (end, y) = (10.0 + length * scale, height - 10.0);
        svg.line(
            &[[10.0, y - 4.0], [10.0, y], [end, y], [end, y - 4.0]],
            INK,
            1.0,
        );
        svg.text([end + 6.0, y + 1.0], r#" font-size="11""#, &label);
    }
}

fn draw_layer(svg: &mut Svg, layer: &Layer<'_>, lines: &Lines) {
    let (data, unit) = trace(lines);
    if data.is_empty() {
        return;
    }
    let (colour, width) = (layer.style.colour(), layer.style.width(layer.dots) / unit);
    svg.add(format_args!(
        r#"<path transform="scale({unit})" fill="none" stroke="{colour}" stroke-width="{width:.2}" d="{data}"/>"#
    ));
    let [low, high] = bounds(lines.iter().flatten());
    let radius = 10.0 + (high[0] - low[0]).hypot(high[1] - low[1]) / 2.0;
    if layer.style == Style::Marked && radius < 30.0 {
        let [x, y] = [0, 1].map(|axis| low[axis].midpoint(high[axis]));
        svg.add(format_args!(
            r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius:.0}" fill="none" stroke="{colour}" stroke-width="1.5"/>"#
        ));
    }
}

/// The lowest and the highest corner; both at the origin if there are no points.
fn bounds<'a>(mut points: impl Iterator<Item = &'a [f64; 2]>) -> [[f64; 2]; 2] {
    let first = points.next().copied().unwrap_or_default();
    points.fold([first; 2], |[low, high], &[x, y]| {
        [
            [low[0].min(x), low[1].min(y)],
            [high[0].max(x), high[1].max(y)],
        ]
    })
}

/// An edge across the antimeridian leaves the map on one side and returns on the other.
fn cut_at_antimeridian(points: impl Iterator<Item = [f64; 2]>, lines: &mut Lines) {
    let mut line: Vec<[f64; 2]> = Vec::new();
    for point in points {
        if let Some(&last) = line.last()
            && (point[0] - last[0]).abs() > HALF_WORLD
        {
            let side = HALF_WORLD.copysign(last[0]);
            let across = (point[0] + 2.0 * side - last[0]).abs().max(1.0);
            let y = last[1] + (point[1] - last[1]) * ((side - last[0]).abs() / across).min(1.0);
            line.push([side, y]);
            lines.push(std::mem::replace(&mut line, vec![[-side, y]]));
        }
        line.push(point);
    }
    lines.push(line);
}

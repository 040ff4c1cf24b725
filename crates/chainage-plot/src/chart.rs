use crate::svg::{BLUE, FAINT, MARGIN, Svg, WIDTH, number};

const PANEL_HEIGHT: f64 = 280.0;
/// Room for the labels of the vertical axis.
const GUTTER: f64 = 56.0;

/// Curves side by side, on logarithmic axes, against one quantity.
///
/// ```
/// use chainage_plot::Chart;
///
/// let chart = Chart::new("ride.gpx", "points").curve("loss, %", [[10.0, 8.1], [100.0, 1.9]]);
/// assert!(chart.to_svg().contains("loss, %"));
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Chart {
    title: String,
    across: String,
    captions: Vec<String>,
    curves: Vec<(String, Vec<[f64; 2]>)>,
}

impl Chart {
    /// An empty chart whose horizontal axes show `across`.
    pub fn new(title: impl Into<String>, across: impl Into<String>) -> Self {
        Self {
            title: title.into(),
            across: across.into(),
            captions: Vec::new(),
            curves: Vec::new(),
        }
    }

    /// Adds a line of text below the title.
    pub fn caption(mut self, text: impl Into<String>) -> Self {
        self.captions.push(text.into());
        self
    }

    /// Adds a panel. Points that a logarithmic axis cannot show are left out.
    pub fn curve(mut self, label: &str, points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        let shown = |point: &[f64; 2]| point.iter().all(|value| (1e-300..1e300).contains(value));
        let points = points.into_iter().filter(shown).collect();
        self.curves.push((label.to_owned(), points));
        self
    }

    /// Draws the chart.
    pub fn to_svg(&self) -> String {
        let top = Svg::heading_height(self.captions.len()) + 36.0;
        let bottom = top + PANEL_HEIGHT;
        let mut svg = Svg::new(bottom + 40.0 + MARGIN, &self.title, &self.captions);
        let panel = (WIDTH - 2.0 * MARGIN) / self.curves.len().max(1) as f64;
        let all = self.curves.iter().flat_map(|(_, points)| points);
        for (column, (label, points)) in self.curves.iter().enumerate() {
            let left = MARGIN + panel * column as f64 + GUTTER;
            let right = left + panel - GUTTER - 12.0;
            let across = Axis::new(all.clone().map(|point| point[0]), [left, right]);
            let up = Axis::new(points.iter().map(|point| point[1]), [bottom, top]);
            let (centred, small) = (r#" text-anchor="middle""#, r#" font-size="11""#);
            for tick in across.ticks(5) {
                let x = across.place(tick);
                svg.line(&[[x, top], [x, bottom]], FAINT, 1.0);
                svg.text(
                    [x, bottom + 16.0],
                    &[centred, small].concat(),
                    &number(tick),
                );
            }
            for tick in up.ticks(10) {
                let (y, ended) = (up.place(tick), r#" text-anchor="end""#);
                svg.line(&[[left, y], [right, y]], FAINT, 1.0);
                svg.text(
                    [left - 6.0, y + 4.0],
                    &[ended, small].concat(),
                    &number(tick),
                );
            }
            svg.text([left, top - 12.0], r#" font-weight="bold""#, label);
            svg.text([left.midpoint(right), bottom + 36.0], centred, &self.across);
            let place = |point: &[f64; 2]| [across.place(point[0]), up.place(point[1])];
            let placed: Vec<_> = points.iter().map(place).collect();
            svg.line(&placed, BLUE, 1.5);
            for [x, y] in placed {
                svg.add(format_args!(
                    r#"<circle cx="{x:.1}" cy="{y:.1}" r="3" fill="{BLUE}"/>"#
                ));
            }
        }
        svg.finish()
    }
}

/// A logarithmic axis that starts and ends at 1, 2 or 5 times a power of ten.
struct Axis {
    /// All such numbers on it, rising.
    rounds: Vec<f64>,
    pixels: [f64; 2],
}

impl Axis {
    fn new(values: impl Iterator<Item = f64> + Clone, pixels: [f64; 2]) -> Self {
        let low = values.clone().reduce(f64::min).unwrap_or(1.0);
        let high = values.fold(low * 1.001, f64::max);
        let powers = low.log10().floor() as i32 - 1..=high.log10().ceil() as i32 + 1;
        let rounds = powers.flat_map(|power| [1.0, 2.0, 5.0].map(|x| x * 10_f64.powi(power)));
        let mut rounds: Vec<_> = rounds.collect();
        rounds.truncate(rounds.partition_point(|&round| round < high) + 1);
        rounds.drain(..rounds.partition_point(|&round| round <= low) - 1);
        Self { rounds, pixels }
    }

    fn place(&self, value: f64) -> f64 {
        let (low, high) = (self.rounds[0].ln(), self.rounds[self.rounds.len() - 1].ln());
        self.pixels[0] + (self.pixels[1] - self.pixels[0]) * (value.ln() - low) / (high - low)
    }

    /// At most `most` values to label: all round ones, or else powers of ten.
    fn ticks(&self, most: usize) -> Vec<f64> {
        if self.rounds.len() <= most {
            return self.rounds.clone();
        }
        let is_power = |round: &&f64| (round.log10() - round.log10().round()).abs() < 0.01;
        let powers = self.rounds.iter().filter(is_power).copied();
        let stride = powers.clone().count().div_ceil(most);
        powers.step_by(stride).collect()
    }
}

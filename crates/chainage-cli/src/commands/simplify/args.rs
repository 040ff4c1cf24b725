use std::path::PathBuf;

use anyhow::Result;
use chainage::{Coordinates, Metric, Minimize, Request, Solver};
use chainage_io::Format;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::explain;
use crate::input::{FormatParser, ReadArgs};
use crate::values::{self, Dilation, Length, Points};

#[derive(clap::Args)]
#[command(allow_negative_numbers = true, help_template = crate::commands::help("
  chainage simplify ride.gpx --points 500 -o small.gpx       the best 500 points
  chainage simplify ride.gpx --loss 0.5% -o small.gpx        keep 99.5 % of the length
  chainage simplify ride.gpx -t 1.01 --offset 10m            every distance within 1 %, near the line
  chainage simplify shapes.txt --offset 5m --keep stops.txt  a transit feed
  chainage simplify *.gpx --points 20% -o small/             many files

Limits alone ask for the fewest points that meet them. They combine with each other and
with one budget. Dilation does not bound the offset: give both where the shape matters."))]
pub struct Args {
    /// The files; - for standard input
    #[arg(required = true, value_name = "INPUT")]
    pub inputs: Vec<PathBuf>,

    /// Each edge replaces at most T times its length: 1.01, or 1% for the same
    #[arg(short = 't', long, value_name = "T", value_parser = Dilation::parse)]
    #[arg(help_heading = "Limits")]
    pub dilation: Option<Dilation>,

    /// No dropped vertex is farther than D from its edge: 10, 10m, 0.1km, 30ft
    #[arg(long, value_name = "D", value_parser = Length::parse, help_heading = "Limits")]
    offset: Option<Length>,

    /// Each edge may drop this length for free, so that jitter costs no points
    #[arg(long, value_name = "D", value_parser = Length::parse, help_heading = "Limits")]
    slack: Option<Length>,

    /// Keep the vertex nearest to each lone point of FILE, such as stops.txt or the input
    #[arg(long, value_name = "FILE", help_heading = "Limits")]
    pub keep: Vec<PathBuf>,

    /// How near a path must pass such a point [default: 100m; none if planar]
    #[arg(long, value_name = "D", value_parser = Length::parse, requires = "keep")]
    #[arg(help_heading = "Limits")]
    pub keep_within: Option<Length>,

    /// Treat polygon rings as independent lines, not as a map with shared borders
    #[arg(long, help_heading = "Limits")]
    no_topology: bool,

    /// At most so many points in the whole file: 500, or 20%
    #[arg(short = 'k', long, value_name = "K|P%", value_parser = Points::parse)]
    #[arg(help_heading = "Budgets")]
    pub points: Option<Points>,

    /// The whole file loses at most this share of its length
    #[arg(long, value_name = "P%", value_parser = values::loss, help_heading = "Budgets")]
    loss: Option<f64>,

    /// What --points makes least [default: loss]
    #[arg(long, value_name = "WHAT", value_parser = minimize(), help_heading = "Budgets")]
    minimize: Option<Minimize>,

    /// Each track, route, feature or id gets the budget to itself
    #[arg(long, help_heading = "Budgets")]
    each: bool,

    /// The file, by default standard output; a directory for several inputs
    #[arg(short, long, value_name = "FILE|DIR", help_heading = "Writing")]
    pub output: Option<PathBuf>,

    /// The output's format, one of those of --from [default: by extension, or like the input]
    #[arg(long, value_name = "FORMAT", value_parser = FormatParser, hide_possible_values = true)]
    #[arg(help_heading = "Writing")]
    pub to: Option<Format>,

    /// Write the figures and the kept indices as JSON
    #[arg(long, value_name = "FILE|DIR", help_heading = "Writing")]
    pub report: Option<PathBuf>,

    /// Draw the original and the result
    #[arg(long, value_name = "FILE.svg|DIR", help_heading = "Writing")]
    pub plot: Option<PathBuf>,

    /// table (quadratic) and wspd (approximate) know only dilation
    #[arg(long, value_parser = solver(), default_value = "exact", help_heading = "Solver")]
    solver: Solver,

    /// Let wspd exceed the dilation by the factor 1 + E, with E below 1/3
    #[arg(long, value_name = "E", help_heading = "Solver")]
    pub epsilon: Option<f64>,

    #[command(flatten)]
    pub read: ReadArgs,
}

pub fn minimize() -> impl TypedValueParser<Value = Minimize> {
    PossibleValuesParser::new(["loss", "dilation"]).try_map(|name| name.parse())
}

fn solver() -> impl TypedValueParser<Value = Solver> {
    PossibleValuesParser::new(["exact", "table", "wspd"]).try_map(|name| name.parse())
}

impl Args {
    /// Refuses flags that no input could make good, before any is read.
    pub fn check(&self) -> Result<()> {
        self.request(Metric::new(Coordinates::Geographic)).map(drop)
    }

    pub fn request(&self, metric: Metric) -> Result<Request> {
        self.request_for(self.solver, metric)
    }

    /// What might be quicker, should the search be slow.
    pub fn advice(&self) -> Option<&'static str> {
        if self.could_use_wspd() {
            Some("--solver wspd --epsilon 0.05 is approximate, and never quadratic")
        } else {
            self.offset
                .map(|_| "an --offset farther from the size of the line's noise may be quicker")
        }
    }

    /// Whether the exact solver is at work on something that wspd could also do.
    fn could_use_wspd(&self) -> bool {
        let metric = Metric::new(Coordinates::Geographic);
        self.solver == Solver::Exact
            && (self.points.is_none() || self.minimize == Some(Minimize::Dilation))
            && self.request_for(Solver::Wspd, metric).is_ok()
    }

    fn request_for(&self, solver: Solver, metric: Metric) -> Result<Request> {
        let length = |length, flag| Length::resolve(length, flag, metric.coordinates());
        let settings = Request::builder()
            .metric(metric)
            .dilation(self.dilation.map(Dilation::value))
            .offset(length(self.offset, "--offset")?)
            .slack(length(self.slack, "--slack")?)
            .loss(self.loss)
            .minimize(self.minimize)
            .each(self.each)
            .solver(solver)
            .epsilon(self.epsilon)
            .topology(!self.no_topology);
        let settings = match self.points {
            Some(Points::Count(count)) => settings.points(count),
            Some(Points::Share(share)) => settings.share(share),
            None => settings,
        };
        settings.build().map_err(explain::flags)
    }
}

use std::path::PathBuf;

use anyhow::{Context, Result};
use chainage::{Curve, CurveRow, Minimize, Request};
use chainage_plot::Chart;

use crate::input::{Input, ReadArgs, is_stream, name_of};
use crate::values::Length;
use crate::{Status, console, explain, figures, output, progress};

#[derive(clap::Args)]
#[command(allow_negative_numbers = true, help_template = super::help("
  chainage curve ride.gpx
  chainage curve ride.gpx --plot curve.svg --report curve.json"))]
pub struct Args {
    /// The file; - for standard input
    input: PathBuf,

    /// What each budget makes least [default: loss]
    #[arg(long, value_name = "WHAT", value_parser = super::simplify::minimize())]
    minimize: Option<Minimize>,

    /// A length that each edge may drop before its dilation is taken
    #[arg(long, value_name = "D", value_parser = Length::parse)]
    slack: Option<Length>,

    /// Treat polygon rings as independent lines
    #[arg(long)]
    no_topology: bool,

    /// Write the table as JSON
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,

    /// Draw the trade-off
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,

    #[command(flatten)]
    read: ReadArgs,
}

pub fn run(args: &Args) -> Result<Status> {
    let (report, plot) = (args.report.as_deref(), args.plot.as_deref());
    output::check_distinct(&[report, plot], &[&args.input])?;
    output::check_plot_name(plot)?;

    let task = format!("trying budgets on {}", name_of(&args.input));
    let (input, curve) = progress::watch(&task, |monitor| {
        let input = args.read.read(&args.input)?;
        let slack = Length::resolve(args.slack, "--slack", input.coordinates());
        let settings = Request::builder()
            .metric(input.metric())
            .slack(slack.with_context(|| input.name.clone())?)
            .minimize(args.minimize)
            .topology(!args.no_topology);
        let curve = settings.curve(&input.paths()?, monitor);
        let curve = curve.map_err(|error| explain::paths(error, &input))?;
        anyhow::Ok((input, curve))
    })?;

    let mut rows = vec![("in all", totals(&curve))];
    rows.extend(input.notes());
    if curve.points_in == 0 {
        rows.push(("note", "the file has no lines".to_owned()));
    }
    console::info(figures::summary(&input.heading(), &rows));
    let staged = [
        output::report(report, &curve)?,
        output::plot(plot, || chart(&input, &curve))?,
    ];
    staged.into_iter().try_for_each(output::Staged::commit)?;
    if ![report, plot].into_iter().flatten().any(is_stream) {
        output::write(None, |out| Ok(out.write_all(table(&curve).as_bytes())?))?;
    }
    Ok(Status::Done)
}

fn totals(curve: &Curve) -> String {
    let length = figures::length(curve.length_in, curve.unit.is_some(), 6);
    format!(
        "{}, length {length}",
        figures::counted(curve.points_in, "point")
    )
}

/// Each cell is one word in the form that a flag takes, for people and scripts alike.
fn table(curve: &Curve) -> String {
    let line = |[points, loss, dilation, offset]: [String; 4]| {
        format!("{points:>9} {loss:>12} {dilation:>10} {offset:>11}\n")
    };
    let plain = |value: f64| figures::significant(figures::as_limit(value), 4).replace(',', "");
    let cells = |row: &CurveRow| {
        [
            row.points.to_string(),
            plain(100.0 * row.loss) + "%",
            figures::dilation(row.dilation).replace(',', ""),
            plain(row.offset) + curve.unit.as_deref().unwrap_or(""),
        ]
    };
    let header = ["points", "loss", "dilation", "offset"].map(str::to_owned);
    let rows = std::iter::once(header).chain(curve.rows.iter().map(cells));
    rows.map(line).collect()
}

fn chart(input: &Input, curve: &Curve) -> String {
    let against_points = |figure: fn(&CurveRow) -> f64| {
        let rows = curve.rows.iter();
        rows.map(move |row| [row.points as f64, figure(row)])
    };
    let offset = if curve.unit.is_some() {
        "offset, m"
    } else {
        "offset"
    };
    Chart::new(input.title(), "points")
        .caption(totals(curve))
        .curve("loss, %", against_points(|row| 100.0 * row.loss))
        .curve(
            "dilation above 1, %",
            against_points(|row| 100.0 * (row.dilation - 1.0)),
        )
        .curve(offset, against_points(|row| row.offset))
        .to_svg()
}

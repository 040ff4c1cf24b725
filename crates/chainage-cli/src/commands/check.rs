use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail};
use chainage::{Check, Error, Limit, Limits, PathReport, Report};
use chainage_io::ReadOptions;

use crate::input::{Input, ReadArgs, is_stream};
use crate::values::{self, Dilation, Length};
use crate::{Status, console, explain, figures, output, progress};

#[derive(clap::Args)]
#[command(allow_negative_numbers = true, help_template = super::help("
  chainage check ride.gpx small.gpx                    print the figures
  chainage check ride.gpx small.gpx --dilation 1.01    and exit with 1 if an edge is worse"))]
pub struct Args {
    /// The file before simplifying, which decides the kind of coordinates
    original: PathBuf,

    /// The file after, from any tool and in any format; - for standard input
    simplified: PathBuf,

    /// Limit each edge's dilation: 1.01, or 1% for the same
    #[arg(short = 't', long, value_name = "T", value_parser = Dilation::parse)]
    dilation: Option<Dilation>,

    /// Limit how far a dropped vertex is from its edge: 10, 10m, 0.1km, 30ft
    #[arg(long, value_name = "D", value_parser = Length::parse)]
    offset: Option<Length>,

    /// Limit the share of the whole length that is lost
    #[arg(long, value_name = "P%", value_parser = values::loss)]
    loss: Option<f64>,

    /// A length that each edge may drop before its dilation is taken
    #[arg(long, value_name = "D", value_parser = Length::parse)]
    slack: Option<Length>,

    /// Write the figures as JSON
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,

    #[command(flatten)]
    read: ReadArgs,
}

pub fn run(args: &Args) -> Result<Status> {
    if is_stream(&args.original) && is_stream(&args.simplified) {
        bail!("only one of the two files can be standard input");
    }
    let report_file = args.report.as_deref();
    output::check_distinct(&[report_file], &[&args.original, &args.simplified])?;
    args.dilation.inspect(|dilation| dilation.warn_if_large());

    let (original, limits, verdict) = progress::watch("checking", |monitor| {
        let original = args.read.read(&args.original)?;
        let simplified = read_simplified(&args.simplified, &original, args.read.options())?;
        let limits = limits(args, &original).with_context(|| original.name.clone())?;
        let mut check =
            Check::new(original.metric(), limits).with_result_coordinates(simplified.coordinates());
        if let Some(loss) = args.loss {
            check = check.with_loss(loss)?;
        }
        let results = simplified.paths_with_heights(args.read.elevation)?;
        let verdict = check.run_with(&original.paths()?, &results, monitor);
        let verdict = verdict.map_err(|error| explain(error, &original, &simplified))?;
        anyhow::Ok((original, limits, verdict))
    })?;

    let report = &verdict.report;
    output::report(report_file, report)?.commit()?;
    if !console::is_quiet() && !report_file.is_some_and(is_stream) {
        let mut rows = figures::rows(report);
        rows.extend(original.notes());
        let limited = args.dilation.is_some() || args.offset.is_some() || args.loss.is_some();
        if limited && verdict.broken.is_empty() {
            rows.push(("limits", "all hold".to_owned()));
        }
        let summary = console::printable(&figures::summary(&original.heading(), &rows));
        output::write(None, |out| Ok(writeln!(out, "{summary}")?))?;
    }
    for &limit in &verdict.broken {
        let breach = breach(limit, report, &limits, args.loss, &original);
        console::print(format_args!("limit broken: {breach}"));
    }
    Ok(match verdict.broken[..] {
        [] => Status::Done,
        _ => Status::LimitBroken,
    })
}

fn limits(args: &Args, original: &Input) -> Result<Limits> {
    let length = |length, flag| Length::resolve(length, flag, original.coordinates());
    let mut limits = Limits::new().with_slack(length(args.slack, "--slack")?.unwrap_or(0.0))?;
    if let Some(dilation) = args.dilation {
        limits = limits.with_dilation(dilation.value())?;
    }
    if let Some(offset) = length(args.offset, "--offset")? {
        limits = limits.with_offset(offset)?;
    }
    Ok(limits)
}

/// A thinned table is read with the original's columns, as fewer rows might suggest others. But
/// another tool may have written other columns or another format, so the flags alone and then
/// no flags are tried too.
fn read_simplified(file: &Path, original: &Input, flags: ReadOptions) -> Result<Input> {
    let mut alike = original.document.columns().clone();
    alike.format = flags.format;
    let mut attempts = vec![alike, flags, ReadOptions::default()];
    attempts.dedup();
    Input::open(file, &attempts[0]).or_else(|error| {
        // A stream cannot be read again.
        let mut others = attempts[1..].iter().filter(|_| file.is_file());
        others
            .find_map(|options| Input::open(file, options).ok())
            .ok_or(error)
    })
}

fn explain(error: Error, original: &Input, simplified: &Input) -> anyhow::Error {
    let (before, after) = (&original.name, &simplified.name);
    let path_name = |path| explain::path_name(simplified, path);
    match error {
        Error::PathCount {
            original,
            simplified,
            ..
        } => anyhow!(
            "{before} has {}, but {after} has {simplified}; paths are paired in order",
            figures::counted(original, "path"),
        ),
        Error::NoMatch { path, vertex, .. } => {
            let positions = simplified.document.path(path).map(|path| path.positions());
            let [x, y] = positions.map_or([f64::NAN; 2], |positions| positions[vertex]);
            anyhow!(
                "{}, at {x} {y}, has no match in {before}; a result keeps some of the original's \
                 vertices, in order",
                explain::place(simplified, path, vertex),
            )
        }
        Error::EndsDiffer { path, .. } => anyhow!(
            "{after}: {} does not start and end where it does in {before}",
            path_name(path)
        ),
        Error::Ambiguous { path, .. } => anyhow!(
            "{after}: the positions of {} repeat too often to try every matching, and none of \
             those tried meets the limits",
            path_name(path)
        ),
        other => explain::paths(other, original),
    }
}

/// Says by how much a limit is broken, and where.
fn breach(
    limit: Limit,
    report: &Report,
    limits: &Limits,
    loss: Option<f64>,
    input: &Input,
) -> String {
    let worst = |is_worst: &dyn Fn(&PathReport) -> bool| {
        report.paths.iter().position(is_worst).unwrap_or(0)
    };
    let length = |value| figures::length(value, report.unit.is_some(), 6);
    let above = |figure: f64, limit: Option<f64>, show: &dyn Fn(f64) -> String| {
        let limit = limit.unwrap_or_default();
        match (show(figure), show(limit)) {
            (shown, same) if shown == same => format!("{figure} is above {limit}"),
            (figure, limit) => format!("{figure} is above {limit}"),
        }
    };
    match limit {
        Limit::Dilation => {
            let path = worst(&|path| path.dilation == report.dilation);
            let [from, to] = report.paths[path].worst_edge.unwrap_or_default();
            format!(
                "dilation {}\n  {}, to vertex {to}",
                above(report.dilation, limits.dilation(), &figures::dilation),
                explain::place(input, path, from),
            )
        }
        Limit::Offset => format!(
            "offset {}, in {}",
            above(report.offset, limits.offset(), &length),
            explain::path_name(input, worst(&|path| path.offset == report.offset)),
        ),
        _ => format!("loss {}", above(report.loss, loss, &figures::percent)),
    }
}

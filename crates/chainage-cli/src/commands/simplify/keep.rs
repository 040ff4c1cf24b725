//! `--keep`: the places at which paths must keep a vertex.

use std::path::{Path as FilePath, PathBuf};

use anyhow::{Context, Result, anyhow, bail};
use chainage::{Coordinates, Error, Path, Waypoints};
use chainage_io::ReadOptions;

use super::Args;
use crate::input::{Input, is_stream};
use crate::output::resolved;
use crate::values::Length;
use crate::{console, explain, figures};

const METRES_WITHIN: f64 = 100.0;

/// One file of `--keep`.
pub enum Keep {
    /// The only input, which is not read twice.
    Own,
    Other(Box<Input>),
}

impl Keep {
    pub fn read_all(args: &Args) -> Result<Vec<Self>> {
        let read = |file: &PathBuf| Self::read(file, args).context("--keep");
        args.keep.iter().map(read).collect()
    }

    fn read(file: &FilePath, args: &Args) -> Result<Self> {
        if let [only] = &args.inputs[..]
            && is_stream(only) == is_stream(file)
            && resolved(only) == resolved(file)
        {
            return Ok(Self::Own);
        }
        let mut options = ReadOptions::default();
        options.rows_are_points = true;
        let mut points = Input::open(file, &options)?;
        if let Some(coordinates) = args.read.coordinates() {
            points.document.set_coordinates(coordinates);
        }
        if points.document.lone_points().is_empty() {
            bail!(
                "{} has no lone points, such as waypoints or stops",
                points.name
            );
        }
        Ok(Self::Other(Box::new(points)))
    }

    /// Pins vertices of `paths`, which are those of `input`, and says how many points took one.
    pub fn pin(
        &self,
        paths: &mut [Path<'_>],
        input: &Input,
        within: Option<Length>,
    ) -> Result<String> {
        let (name, coordinates) = (&input.name, input.coordinates());
        let metres = coordinates != Coordinates::Planar;
        let within = Length::resolve(within, "--keep-within", coordinates);
        let Some(within) = within
            .context(name.clone())?
            .or(metres.then_some(METRES_WITHIN))
        else {
            bail!(
                "{name}: the coordinates are planar, so --keep needs --keep-within D, in their unit"
            );
        };
        let source = match self {
            Self::Own => input,
            Self::Other(points) => points,
        };
        let positions = source.document.lone_points();
        let kind = match source.document.coordinates_assumed() {
            true => coordinates,
            false => source.coordinates(),
        };
        let pinned = Waypoints::new(positions, kind);
        let pinned = pinned.and_then(|waypoints| waypoints.pin(paths, coordinates, within));
        let pinned = pinned.map_err(|error| match error {
            Error::Waypoint(at) => {
                let [x, y] = positions[at];
                anyhow!(
                    "{}: the point {x} {y} is out of range; are its coordinates swapped?",
                    source.name
                )
            }
            Error::MixedCoordinates => anyhow!(
                "only one of {name} and {} is planar; --geographic or --planar decides for both",
                source.name
            ),
            other => explain::paths(other, input),
        })?;

        let within = figures::length(within, metres, 4);
        let all = figures::counted(positions.len(), "point");
        if pinned == 0 {
            console::warn(format_args!(
                "{name}: --keep keeps nothing: {} has {all}, and no path passes within {within}",
                source.name
            ));
        }
        let pinned = figures::count(pinned);
        Ok(format!(
            "a vertex for {pinned} of the {all} in {}, within {within}",
            source.name
        ))
    }
}

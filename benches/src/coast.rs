use std::fs::File;
use std::io::{Read, Seek, SeekFrom};

use anyhow::{Context, Result};

const EQUATORIAL_RADIUS: f64 = 6_378_137.0;
const FLATTENING: f64 = 1.0 / 298.257_223_563;

/// A closed coastline of GSHHS at full resolution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Coast {
    /// 1,160,926 vertices.
    Eurasia,
    /// 213,065 vertices.
    Australia,
}

impl Coast {
    /// Longitude and latitude, in degrees.
    pub fn lon_lat(self) -> Result<Vec<[f64; 2]>> {
        let (start, size) = match self {
            Self::Eurasia => (0, 9_287_408),
            Self::Australia => (21_225_160, 1_704_520),
        };
        let file = File::open(crate::scratch("gshhs_f.dat"));
        let mut file = file.context("no coast data: run `cargo xtask data`")?;
        let mut bytes = vec![0; size];
        file.seek(SeekFrom::Start(start))?;
        file.read_exact(&mut bytes)?;
        let numbers = bytes.as_chunks::<4>().0;
        let vertex = |pair: &[[u8; 4]; 2]| pair.map(|number| f32::from_le_bytes(number).into());
        Ok(numbers.as_chunks().0.iter().map(vertex).collect())
    }

    /// Metres in the equirectangular projection that is true at the vertices' mean latitude.
    pub fn planar(self) -> Result<Vec<[f64; 2]>> {
        let vertices = self.lon_lat()?;
        let mean = vertices.iter().map(|[_, lat]| lat).sum::<f64>() / vertices.len() as f64;
        let north = EQUATORIAL_RADIUS.to_radians();
        let east = north * mean.to_radians().cos();
        let project = |[lon, lat]: [f64; 2]| [lon * east, lat * north];
        Ok(vertices.into_iter().map(project).collect())
    }

    /// Earth-centred metres on WGS84.
    pub fn earth_centred(self) -> Result<Vec<[f64; 3]>> {
        let eccentricity_squared = FLATTENING * (2.0 - FLATTENING);
        let place = |degrees: [f64; 2]| {
            let [(sin_lon, cos_lon), (sin, cos)] = degrees.map(|d| d.to_radians().sin_cos());
            let normal = EQUATORIAL_RADIUS / (1.0 - eccentricity_squared * sin * sin).sqrt();
            let height = normal * (1.0 - eccentricity_squared) * sin;
            [normal * cos * cos_lon, normal * cos * sin_lon, height]
        };
        Ok(self.lon_lat()?.into_iter().map(place).collect())
    }
}

/// What the numbers of a position mean.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Coordinates {
    // Binary formats store a variant by its position: add new ones at the end.
    /// Cartesian coordinates in any one unit.
    #[default]
    Planar,
    /// Longitude, then latitude, in degrees on WGS84.
    Geographic,
    /// EPSG:3857, whose metres are not metres on the ground.
    WebMercator,
}

#![doc = include_str!("../README.md")]

mod convex;
mod error;
mod hierarchy;
mod index;
mod locate;
mod persistent;
mod plane;
mod rectangle;
mod regions;
mod slabs;

pub use convex::ConvexPolygon;
pub use error::Error;
pub use hierarchy::Hierarchy;
pub use locate::{Locate, Longitudes};
pub use persistent::PersistentTree;
pub use rectangle::Rectangle;
pub use regions::{Overlap, Regions};
pub use slabs::Slabs;

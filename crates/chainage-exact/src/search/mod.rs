//! The block search for the fewest edges.

mod cuts;
mod expand;
mod frontier;
mod horizon;
mod levels;
mod unvisited;
mod wedge;

pub(crate) use cuts::cuts;
pub(crate) use horizon::Horizons;
pub(crate) use levels::Search;

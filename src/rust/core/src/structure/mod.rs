//! How dependence falls with distance: sums over all pairs of points, by ring of distance. No pair is stored.

pub mod direction;
pub mod permutation;
mod tiles;
pub mod variogram;

pub use tiles::Rings;

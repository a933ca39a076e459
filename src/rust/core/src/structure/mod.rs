//! How dependence falls with distance: sums over all pairs of points, by ring of distance. No pair is stored.

mod arcs;
pub mod direction;
mod measure;
pub mod permutation;
#[cfg(all(target_arch = "x86_64", not(feature = "portable")))]
mod plain;
mod tiles;
pub mod variogram;

pub use tiles::Rings;

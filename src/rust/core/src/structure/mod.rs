//! How dependence falls with distance: sums over all pairs of points, by ring of distance. No pair is stored.

mod arcs;
pub mod direction;
#[cfg(all(target_arch = "x86_64", not(feature = "portable")))]
mod isotropic_avx2;
mod measure;
pub mod permutation;
pub mod raster;
mod tiles;
pub mod variogram;

pub use tiles::Rings;

//! How dependence falls with distance: sums over pairs of points, of which none is stored; the models that are fitted
//! to those sums; and prediction under such a model.

mod arcs;
pub mod cholesky;
pub mod direction;
#[cfg(all(target_arch = "x86_64", not(feature = "portable")))]
mod isotropic_avx2;
pub mod kriging;
pub mod map;
mod matern;
mod measure;
pub mod model;
pub mod permutation;
pub mod places;
pub mod raster;
pub mod shape;
mod sweep;
mod tiles;
pub mod variogram;

pub use tiles::Rings;

//! From geometry to a [`Graph`] of neighbours, and operations on such graphs.

pub mod band;
pub mod blocks;
mod boundaries;
pub mod centroid;
pub mod components;
pub mod contiguity;
mod graph;
pub mod grid;
pub(crate) mod kdtree;
pub mod knn;
pub mod lags;
pub mod ordering;
mod points;
pub mod polygon;
pub mod proximity;
mod rows;
pub mod sets;
pub mod triangulation;
pub mod voronoi;
pub mod wedge;

pub use graph::Graph;
pub(crate) use points::by_dimension;
pub use points::{Metric, Points};
pub use rows::{LinkLimit, Rows};

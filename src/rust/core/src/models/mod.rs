//! The linear algebra of models that allow for dependence.

pub mod autoregression;
pub mod correlation;
pub mod dense;
pub mod series;
mod sparse;
pub mod spectrum;

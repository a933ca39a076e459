//! The linear algebra of models that allow for dependence.

pub mod autoregression;
pub mod conditioning;
pub mod correlation;
pub mod covariance;
pub mod dense;
pub mod series;
mod sparse;
pub mod spectrum;
pub mod vecchia;

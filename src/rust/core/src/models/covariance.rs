//! What the exact and the approximate factor of a covariance matrix share.
//!
//! The nugget is each site's own, so two sites at one place share only the structured part.

use crate::structure::model::Model;
use crate::{Error, Result, Runner};

/// A pivot below this share of the variance is rounding error.
pub(super) const SINGULAR: f64 = 1e-13;

/// A lower triangle `L`, for which `LL'` is the covariance. Columns have a value for each site.
pub trait Factor {
    /// The logarithm of the determinant of `L`.
    fn log_determinant(&self) -> f64;

    /// Writes `L^-1 columns`, which makes dependent values independent.
    fn whiten(&self, columns: &[f64], whitened: &mut [f64], runner: &Runner) -> Result<()>;

    /// Writes `L columns`, which makes independent values dependent.
    fn colour(&self, columns: &[f64], coloured: &mut [f64], runner: &Runner) -> Result<()>;
}

pub(super) fn shared_sill(model: &Model) -> Result<f64> {
    model.structured_sill().ok_or_else(|| Error::Argument("The model has no sill, so it has no covariance.".into()))
}

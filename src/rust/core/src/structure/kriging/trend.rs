//! Least squares on whitened columns, and the prediction that follows from it.

use super::Prediction;
use crate::simd::dot;

/// A term of which less than this share is new is taken to repeat the earlier ones.
const REPEATED: f64 = 1e-8;
/// A target must follow the sites in such a term to this much.
const FOLLOWS: f64 = 1e-6;

#[derive(Default)]
pub struct Trend {
    /// The whitened values and then each whitened term. [`Trend::fit`] leaves the residuals and an orthonormal basis.
    pub columns: Vec<f64>,
    sites: usize,
    /// For each term, its loadings on the earlier ones and then its own length, which is zero if it repeats them.
    loadings: Vec<f64>,
    coefficients: Vec<f64>,
}

impl Trend {
    /// Modified Gram-Schmidt.
    #[inline(always)]
    pub fn fit(&mut self, sites: usize) {
        self.sites = sites;
        self.loadings.clear();
        self.coefficients.clear();
        let (residuals, terms) = self.columns.split_at_mut(sites);
        for term in 0..terms.len() / sites {
            let (earlier, column) = terms[..(term + 1) * sites].split_at_mut(term * sites);
            let before = dot(column, column).sqrt();
            self.loadings.extend(earlier.chunks(sites).map(|earlier| take_out(earlier, column)));
            let length = Some(dot(column, column).sqrt()).filter(|&length| length > REPEATED * before);
            let inverse = length.map_or(0.0, f64::recip);
            column.iter_mut().for_each(|value| *value *= inverse);
            self.loadings.push(length.unwrap_or(0.0));
            self.coefficients.push(take_out(column, residuals));
        }
    }

    pub fn residuals(&self) -> &[f64] {
        &self.columns[..self.sites]
    }

    pub fn basis(&self) -> std::slice::Chunks<'_, f64> {
        self.columns[self.sites..].chunks(self.sites)
    }

    /// From a target's whitened `covariances` with the sites, its `own` variance and its `terms`, which are spent.
    #[inline(always)]
    pub fn predict(&self, covariances: &[f64], own: f64, terms: &mut [f64]) -> Prediction {
        let explained = dot(covariances, covariances);
        let (mut mean, mut variance) = (dot(covariances, self.residuals()), own - explained);
        for (term, basis) in self.basis().enumerate() {
            let loadings = &self.loadings[term * (term + 1) / 2..][..=term];
            let new = terms[term] - loadings[..term].iter().zip(&*terms).map(|(a, b)| a * b).sum::<f64>();
            if loadings[term] == 0.0 && new.abs() > FOLLOWS {
                return Prediction::UnknownTrend;
            }
            terms[term] = if loadings[term] == 0.0 { 0.0 } else { new / loadings[term] };
            mean += terms[term] * self.coefficients[term];
            variance += (terms[term] - dot(basis, covariances)).powi(2);
        }
        // Only a model that is not positive definite gives a variance below zero by more than rounding.
        if variance >= -1e-6 * explained && mean.is_finite() {
            Prediction::Found { mean, variance: variance.max(0.0) }
        } else {
            Prediction::Singular
        }
    }
}

/// Takes the part along a unit vector out of a column, and returns its size.
#[inline(always)]
fn take_out(unit: &[f64], column: &mut [f64]) -> f64 {
    let loading = dot(unit, column);
    column.iter_mut().zip(unit).for_each(|(value, unit)| *value -= loading * unit);
    loading
}

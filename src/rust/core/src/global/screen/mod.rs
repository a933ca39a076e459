//! Moran's or Geary's cross product for many variables under the same weights and the same permutations.
//!
//! Both are quadratic forms `z'Az`. With an orthonormal basis `U` of covariates, the form of the residuals follows
//! from `U'z` and `(AU)'z`, so a sparse column is never made dense.

mod columns;
mod rotated;
mod shuffled;

pub use columns::Columns;

use crate::error::require;
use crate::runner::{Pulse, chunk_length};
use crate::simd::{dot, sum_of, vectorised};
use crate::variable::Standardiser;
use crate::weights::Weights;
use crate::{Result, Runner};
use columns::{SparseColumn, power_sums};
use std::ops::Range;

/// Residuals with less than this share of the variance are rounding error.
const EXPLAINED: f64 = 1e-11;

/// A column's statistic, and the standardised moments of its values or residuals; NaN where nothing varies.
#[derive(Clone, Copy)]
pub struct Observed {
    /// The form over the sum of squares.
    pub ratio: f64,
    pub skewness: f64,
    pub kurtosis: f64,
    pub sixth_moment: f64,
}

impl Observed {
    fn new(ratio: f64, powers: [f64; 4], sites: usize) -> Self {
        let [second, third, fourth, sixth] = powers.map(|sum| sum / sites as f64);
        let (skewness, kurtosis) = (third / (second * second.sqrt()), fourth / (second * second));
        Observed { ratio, skewness, kurtosis, sixth_moment: sixth / (second * second * second) }
    }
}

pub struct Screen<'a> {
    weights: &'a Weights<'a>,
    geary: bool,
    /// The columns of `U`, the constant among them, and then those of `AU`; empty without covariates.
    probes: &'a [f64],
    probe_sums: Vec<f64>,
    /// `U'AU`.
    gram: Vec<f64>,
    /// Row sum plus column sum.
    margins: Vec<f64>,
    total_weight: f64,
}

impl<'a> Screen<'a> {
    pub fn new(weights: &'a Weights<'a>, geary: bool, probes: &'a [f64]) -> Result<Self> {
        let sites = weights.sites();
        require(sites > 0 && probes.len() % (2 * sites) == 0, "The covariates and the weights differ in length.")?;
        let (basis, images) = probes.split_at(probes.len() / 2);
        let gram = basis.chunks(sites).flat_map(|u| images.chunks(sites).map(move |image| dot(u, image))).collect();
        let probe_sums = probes.chunks(sites).map(|probe| sum_of(probe, |value| value)).collect();
        let margins = weights.row_sums().iter().zip(weights.column_sums()).map(|(row, column)| row + column).collect();
        Ok(Screen { weights, geary, probes, probe_sums, gram, margins, total_weight: sum_of(weights.values(), |w| w) })
    }

    /// The form over the sum of squares, for the residuals of scores with these products with the probes.
    fn ratio(&self, form: f64, products: &[f64]) -> f64 {
        let (along, images) = products.split_at(products.len() / 2);
        let fitted: f64 = self.gram.chunks(along.len().max(1)).zip(along).map(|(row, b)| b * dot(row, along)).sum();
        let sites = self.weights.sites() as f64;
        let squares = sites - dot(along, along);
        if squares > EXPLAINED * sites { (form - 2.0 * dot(along, images) + fitted) / squares } else { f64::NAN }
    }

    pub fn observe(&self, columns: &Columns, runner: &Runner) -> Result<Vec<Observed>> {
        let (sites, count) = (self.weights.sites(), columns.count(self.weights.sites()));
        let stored = match columns {
            Columns::Dense(values) | Columns::Sparse { values, .. } => values.len(),
        };
        let work = stored as f64 * (4.0 + self.weights.graph().mean_degree() + self.probe_sums.len() as f64);
        let run = |scratch: &mut Vec<f64>, range: Range<usize>, _: &Pulse| {
            let of_column = |column: usize| match columns.entries(column, sites / 3) {
                Some((rows, values)) => self.observe_sparse(rows, values, scratch),
                None => self.observe_dense(columns, column, scratch),
            };
            range.map(of_column).collect::<Vec<_>>()
        };
        Ok(runner.map_ranges(work, count, chunk_length(work / count.max(1) as f64), || vec![0.0; sites], run)?.concat())
    }

    /// Like `observe_sparse`, this leaves the scratch column all zero.
    fn observe_dense(&self, columns: &Columns, column: usize, scores: &mut [f64]) -> Observed {
        let varies = columns.scores(column, scores);
        let term = |site: usize| match self.geary {
            true => scores[site] * (self.margins[site] * scores[site] - 2.0 * self.weights.lag_at(site, scores)),
            false => scores[site] * self.weights.lag_at(site, scores),
        };
        let form = (0..scores.len()).map(term).sum();
        let products: Vec<f64> = self.probes.chunks(scores.len()).map(|probe| dot(probe, scores)).collect();
        let ratio = if varies { self.ratio(form, &products) } else { f64::NAN };
        Observed::new(ratio, self.residual_powers(&products, scores), scores.len())
    }

    /// Centring by algebra is safe here: with mostly zeros, the mean is below the spread.
    fn observe_sparse(&self, rows: &[u32], values: &[f64], dense: &mut [f64]) -> Observed {
        let column = SparseColumn::new(rows, values, dense.len());
        let (mean, variance) = (column.mean, column.variance);
        column.entries().for_each(|(row, value)| dense[row] = value);
        let linked: f64 = column.entries().map(|(row, value)| value * self.weights.lag_at(row, dense)).sum();
        column.entries().for_each(|(row, _)| dense[row] = 0.0);
        let on_margins = column.entries().map(|(row, value)| self.margins[row] * self.margin_factor(value)).sum();
        let product = |(probe, total): (&[f64], &f64)| {
            (column.entries().map(|(row, value)| value * probe[row]).sum::<f64>() - mean * total) / variance.sqrt()
        };
        let products: Vec<f64> = self.probes.chunks(dense.len()).zip(&self.probe_sums).map(product).collect();
        let powers = if products.is_empty() {
            column.powers
        } else {
            dense.fill(-mean / variance.sqrt());
            column.entries().for_each(|(row, value)| dense[row] = (value - mean) / variance.sqrt());
            self.residual_powers(&products, dense)
        };
        Observed::new(self.ratio(self.sparse_form(&column, linked, on_margins), &products), powers, dense.len())
    }

    /// What multiplies a site's margin in the form.
    fn margin_factor(&self, value: f64) -> f64 {
        if self.geary { value * value } else { value }
    }

    /// The form of a sparse column's scores, from the sums of its values over the links and over the margins.
    fn sparse_form(&self, column: &SparseColumn, linked: f64, on_margins: f64) -> f64 {
        let form = match self.geary {
            true => on_margins - 2.0 * linked,
            false => linked - column.mean * on_margins + column.mean * column.mean * self.total_weight,
        };
        form / column.variance
    }

    /// The [`power_sums`] of the residuals of scores with these products with the probes. The scores end as zeros.
    fn residual_powers(&self, products: &[f64], scores: &mut [f64]) -> [f64; 4] {
        let powers = vectorised(
            #[inline(always)]
            || {
                for (direction, along) in self.probes.chunks(scores.len()).zip(&products[..products.len() / 2]) {
                    scores.iter_mut().zip(direction).for_each(|(score, u)| *score -= along * u);
                }
                power_sums(scores, |score| score)
            },
        );
        scores.fill(0.0);
        powers
    }

    /// Writes the standard scores of a column's residuals.
    fn residual_scores(&self, columns: &Columns, column: usize, scores: &mut [f64]) {
        columns.scores(column, scores);
        for direction in self.probes[..self.probes.len() / 2].chunks(scores.len()) {
            let along = dot(direction, scores);
            scores.iter_mut().zip(direction).for_each(|(score, u)| *score -= along * u);
        }
        Standardiser::of(scores).apply(scores);
    }

    /// Counts a draw whose ratio is at least, or at most, the observed one, to within a relative `rounding`.
    fn count(&self, ratio: f64, observed: f64, rounding: f64, counts: &mut [f64; 2]) {
        let tie = rounding * (observed.abs() + self.total_weight.abs() / self.weights.sites() as f64);
        // A draw with no residuals left has no ratio, and is counted against the test.
        counts[0] += f64::from(u8::from(ratio >= observed - tie || ratio.is_nan()));
        counts[1] += f64::from(u8::from(ratio <= observed + tie || ratio.is_nan()));
    }
}

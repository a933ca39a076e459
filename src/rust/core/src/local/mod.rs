//! Local statistics. Each is one row of a cross product, summed over the variables: the sum over a site's
//! neighbours of `w[i, j] * f(x[i], x[j])` (Anselin 1995).

pub mod categories;
mod draws;
pub mod heteroscedasticity;
pub mod permutation;
pub mod scale_band;
mod shared;
mod sorted_draws;
pub mod tails;
mod tally;
pub mod window;

pub use tally::Summary;

use crate::global::Similarity;
use crate::weights::Weights;
use crate::{Result, Runner};

/// The statistic of one site, and the sum of the sizes of its terms. `columns` holds one variable after another.
#[inline(always)]
fn observe(weights: &Weights, similarity: &impl Similarity, columns: &[f64], site: usize) -> (f64, f64) {
    let (mut sum, mut size) = (0.0, 0.0);
    for column in columns.chunks(weights.sites()) {
        for (other, weight) in weights.row(site) {
            let term = weight * similarity.of(column[site], column[other]);
            (sum, size) = (sum + term, size + term.abs());
        }
    }
    (sum, size)
}

/// The statistic of every site.
pub fn statistics(
    weights: &Weights,
    similarity: &impl Similarity,
    columns: &[f64],
    runner: &Runner,
) -> Result<Vec<f64>> {
    let variables = (columns.len() / weights.sites().max(1)) as f64;
    let of_site = |site| observe(weights, similarity, columns, site).0;
    Ok(weights.map_rows(variables, runner, |sites| sites.map(of_site).collect::<Vec<_>>())?.concat())
}

/// For each site, the sum of its weights, the sum of their squares, and whether it is its own neighbour.
pub fn row_totals(weights: &Weights) -> (Vec<f64>, Vec<f64>, Vec<bool>) {
    let squares = |site| weights.row_values(site).iter().fold(0.0, |sum, weight| sum + weight * weight);
    let has_loop = |site: usize| weights.graph().row(site).contains(&(site as u32));
    (weights.row_sums(), (0..weights.sites()).map(squares).collect(), (0..weights.sites()).map(has_loop).collect())
}

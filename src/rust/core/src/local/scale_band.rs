//! The sums behind the scale-sensitive hot spot statistic GS (Westerholt, Resch and Zipf 2015).

use crate::error::require;
use crate::neighbours::Graph;
use crate::runner::chunk_length;
use crate::weights::Weights;
use crate::{Result, Runner};

/// Sums over the pairs of sites that lie within the band of one another, and of the site at their centre.
#[derive(Debug, Clone, Copy, Default)]
pub struct PairSums {
    /// The sum of the products of each pair's two weights.
    pub weight: f64,
    /// The same, with each product times the sum of the pair's values.
    pub value: f64,
}

/// `band` must be symmetric.
pub fn pair_sums(weights: &Weights, band: &Graph, values: &[f64], runner: &Runner) -> Result<Vec<PairSums>> {
    let sites = weights.sites();
    require(band.sites() == sites && values.len() == sites, "The band, the weights and the values differ in length.")?;
    let of_site = |site: usize, [given, inside]: &mut [Vec<f64>; 2]| {
        let members = || band.row(site).iter().map(|&other| other as usize).chain([site]);
        weights.row(site).for_each(|(other, weight)| given[other] = weight);
        members().for_each(|other| inside[other] = given[other]);
        let mut sums = PairSums::default();
        // A pair is met from both ends, and each end adds its own value.
        for first in members().filter(|&first| inside[first] != 0.0) {
            let products = inside[first] * band.row(first).iter().map(|&second| inside[second as usize]).sum::<f64>();
            sums = PairSums { weight: sums.weight + products / 2.0, value: sums.value + products * values[first] };
        }
        weights.row(site).for_each(|(other, _)| (given[other], inside[other]) = (0.0, 0.0));
        sums
    };
    let each = (2.0 + band.mean_degree()).powi(2) + weights.graph().mean_degree();
    let scratch = || [vec![0.0; sites], vec![0.0; sites]];
    let parts = runner.map_ranges(each * sites as f64, sites, chunk_length(each), scratch, |scratch, rows, _| {
        rows.map(|site| of_site(site, scratch)).collect::<Vec<_>>()
    })?;
    Ok(parts.concat())
}

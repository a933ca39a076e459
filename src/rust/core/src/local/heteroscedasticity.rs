//! The conditional-permutation test of local spatial heteroscedasticity (Ord and Getis 2012; Xu, Mei and Yan 2014).
//!
//! A site's statistic is the weighted mean of its neighbours' spreads over the mean spread of the map, so it depends on
//! every value. One shuffle still serves all sites: swapping a site's own value back into place leaves the others
//! uniformly arranged, and changes only the residuals beside the two places.

use crate::error::require;
use crate::memory::{try_filled, try_with_capacity};
use crate::random::{Key, Stream};
use crate::runner::{Pulse, chunk_length};
use crate::simd::{prefetch, sum_of};
use crate::weights::Weights;
use crate::{Result, Runner};
use std::ops::Range;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

const PURPOSE: &str = "the draws of LOSH";
/// Statistics this close to the observed one tie with it.
const TIE: f64 = 1e-10;

/// For each site, how many of the `draws` give at least its observed statistic. Draw `d` uses stream `d` of the key.
/// A site whose weights sum to zero has no residual, and its count means nothing.
pub fn count_at_least(
    weights: &Weights,
    values: &[f64],
    exponent: f64,
    key: &Key,
    draws: Range<usize>,
    runner: &Runner,
) -> Result<Vec<u32>> {
    let sites = weights.sites();
    require(values.len() == sites && exponent > 0.0, "LOSH needs a value for each site, and a positive exponent.")?;
    let inverse = |sum: f64| if sum == 0.0 { 0.0 } else { 1.0 / sum };
    let scales = weights.row_sums().into_iter().map(inverse).collect();
    let map = Map { weights, incoming: weights.transpose(), scales, values, exponent };
    let mut observed = Arrangement::new(sites)?;
    observed.values.copy_from_slice(values);
    map.measure(&mut observed);
    let limit = |site| {
        let statistic = map.scales[site] * weights.lag_at(site, &observed.spreads) / observed.total;
        statistic - TIE * (statistic.abs() + 1.0 / sites as f64)
    };
    let limits: Vec<f64> = (0..sites).map(limit).collect();
    let in_order: Vec<u32> = (0..sites as u32).collect();
    let mut counts = try_with_capacity(sites, PURPOSE)?;
    counts.resize_with(sites, AtomicU32::default);

    let each = 10.0 * (sites + weights.values().len()) as f64;
    let run = |scratch: &mut Result<Arrangement>, turns: Range<usize>, pulse: &Pulse| {
        let arrangement = scratch.as_mut().map_err(|error| error.clone())?;
        for turn in turns {
            Stream::new(key, (draws.start + turn) as u64).shuffle_into(&in_order, &mut arrangement.places);
            for (&place, &value) in arrangement.places.iter().zip(values) {
                arrangement.values[place as usize] = value;
            }
            map.measure(arrangement);
            for site in (0..sites).take_while(|site| site % 65536 != 65535 || !pulse.stopped()) {
                let (lag, total) = map.with_own_value(site, arrangement);
                if lag >= limits[site] * total {
                    counts[site].fetch_add(1, Relaxed);
                }
            }
        }
        Ok(())
    };
    let scratch = || Arrangement::new(sites);
    let outcomes = runner.map_ranges(each * draws.len() as f64, draws.len(), chunk_length(each), scratch, run)?;
    outcomes.into_iter().collect::<Result<()>>()?;
    Ok(counts.into_iter().map(AtomicU32::into_inner).collect())
}

struct Map<'a> {
    weights: &'a Weights<'a>,
    incoming: Weights<'static>,
    /// One over each row's sum, or zero.
    scales: Vec<f64>,
    values: &'a [f64],
    exponent: f64,
}

struct Arrangement {
    /// Where each site's value lies.
    places: Vec<u32>,
    values: Vec<f64>,
    residuals: Vec<f64>,
    spreads: Vec<f64>,
    total: f64,
    /// The sites that a swap has changed, with their residuals and spreads before.
    changed: Vec<(usize, f64, f64)>,
}

impl Arrangement {
    fn new(sites: usize) -> Result<Self> {
        let zeros = || try_filled(0.0, sites, PURPOSE);
        let places = try_filled(0, sites, PURPOSE)?;
        Ok(Arrangement {
            places,
            values: zeros()?,
            residuals: zeros()?,
            spreads: zeros()?,
            total: 0.0,
            changed: vec![],
        })
    }
}

impl Map<'_> {
    #[inline(always)]
    fn spread(&self, residual: f64) -> f64 {
        if self.exponent == 2.0 {
            residual * residual
        } else if self.exponent == 1.0 {
            residual.abs()
        } else {
            residual.abs().powf(self.exponent)
        }
    }

    fn measure(&self, arrangement: &mut Arrangement) {
        let Arrangement { values, residuals, spreads, .. } = arrangement;
        for (site, &scale) in self.scales.iter().enumerate() {
            residuals[site] = if scale == 0.0 { 0.0 } else { values[site] - scale * self.weights.lag_at(site, values) };
            spreads[site] = self.spread(residuals[site]);
        }
        arrangement.total = sum_of(&arrangement.spreads, |spread| spread);
    }

    /// The weighted mean of the neighbours' spreads, and the total spread, with the site's value swapped back.
    #[inline(always)]
    fn with_own_value(&self, site: usize, arrangement: &mut Arrangement) -> (f64, f64) {
        self.prefetch_later_swaps(site, arrangement);
        let Arrangement { places, values, residuals, spreads, total, changed } = arrangement;
        let (step, mut total) = (self.values[site] - values[site], *total);
        let mut shift = |other: usize, change: f64| {
            changed.push((other, residuals[other], spreads[other]));
            residuals[other] += change;
            let spread = self.spread(residuals[other]);
            total += spread - std::mem::replace(&mut spreads[other], spread);
        };
        for (place, step) in [(site, step), (places[site] as usize, -step)] {
            shift(place, if self.scales[place] == 0.0 { 0.0 } else { step });
            self.incoming.row(place).for_each(|(other, weight)| shift(other, -step * weight * self.scales[other]));
        }
        let lag = self.scales[site] * self.weights.lag_at(site, spreads);
        for (other, residual, spread) in changed.drain(..).rev() {
            (residuals[other], spreads[other]) = (residual, spread);
        }
        (lag, total)
    }

    /// A swap's far place is random, so its row, then its links, then their residuals are fetched ahead.
    #[inline(always)]
    fn prefetch_later_swaps(&self, site: usize, arrangement: &Arrangement) {
        let graph = self.incoming.graph();
        let Some(later) = arrangement.places.get(site + 2..site + 7) else { return };
        prefetch(graph.offsets(), later[4] as usize);
        let link = graph.offsets()[later[2] as usize] as usize;
        prefetch(graph.targets(), link);
        prefetch(self.incoming.values(), link);
        for &other in graph.row(later[0] as usize).iter().chain(&later[..1]) {
            prefetch(&arrangement.residuals, other as usize);
            prefetch(&arrangement.spreads, other as usize);
            prefetch(&self.scales, other as usize);
        }
    }
}

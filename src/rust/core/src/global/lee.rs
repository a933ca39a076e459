//! Lee's L (Lee 2001) is the inner product of two spatial lags, `(Wx)'(Wy)`. That is the bivariate cross product
//! under the weights `W'W`, so those weights are all that it needs of its own.

use crate::memory::try_with_capacity;
use crate::neighbours::{Graph, LinkLimit};
use crate::runner::chunk_length;
use crate::weights::Weights;
use crate::{Error, Result, Runner};
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// One row of `W'W`, summed in a dense vector (Gustavson 1978).
struct GramRow {
    /// For each site, the last row that reached it, and its entry there.
    entries: Vec<(u32, f64)>,
    reached: Vec<u32>,
}

impl GramRow {
    fn new(sites: usize) -> Self {
        GramRow { entries: vec![(u32::MAX, 0.0); sites], reached: Vec::new() }
    }

    /// No branch depends on whether a site is new to the row, which cannot be predicted.
    fn gather(&mut self, site: usize, weights: &Weights, reversed: &Weights) {
        let mut count = 0;
        for (between, first) in reversed.row(site) {
            self.reached.resize(self.reached.len().max(count + weights.graph().span(between).len()), 0);
            for (other, second) in weights.row(between) {
                let (row, sum) = &mut self.entries[other];
                let seen = *row == site as u32;
                self.reached[count] = other as u32;
                count += usize::from(!seen);
                (*row, *sum) = (site as u32, crate::simd::kept_if(seen, *sum) + first * second);
            }
        }
        self.reached.truncate(count);
    }

    fn values(&self) -> impl Iterator<Item = f64> {
        self.reached.iter().map(|&other| self.entries[other as usize].1)
    }
}

/// Applies `run` to ranges of the rows of `W'W`, which it gathers by calling its last argument.
fn map_gram_rows<T: Send>(
    weights: &Weights,
    runner: &Runner,
    run: impl Fn(&mut GramRow, Range<usize>, &dyn Fn(&mut GramRow, usize)) -> T + Sync,
) -> Result<Vec<T>> {
    let (sites, reversed) = (weights.sites(), weights.transpose());
    let work = 4.0 * (0..sites).map(|site| (weights.graph().span(site).len() as f64).powi(2)).sum::<f64>();
    let gather = |row: &mut GramRow, site: usize| row.gather(site, weights, &reversed);
    let chunk = chunk_length(2.0 * work / sites as f64);
    runner.map_ranges(work, sites, chunk, || GramRow::new(sites), |row, range, _| run(row, range, &gather))
}

/// The sum of the squares of the entries of `W'W`, which is never stored.
pub fn gram_square_sum(weights: &Weights, runner: &Runner) -> Result<f64> {
    let parts = map_gram_rows(weights, runner, |row, sites, gather| {
        sites.fold(0.0, |sum, site| {
            gather(row, site);
            sum + row.values().map(|value| value * value).sum::<f64>()
        })
    })?;
    Ok(parts.iter().sum())
}

/// `W'W`, with its diagonal.
pub fn gram(weights: &Weights, limit: LinkLimit, runner: &Runner) -> Result<Weights<'static>> {
    const PURPOSE: &str = "the links between neighbours of neighbours";
    let widest = (0..weights.sites()).map(|site| weights.graph().span(site).len()).max().unwrap_or(0);
    limit.check(widest.saturating_mul(widest))?;
    let found = AtomicUsize::new(0);
    let parts = map_gram_rows(weights, runner, |row, sites, gather| {
        let (mut lengths, mut targets, mut values) = (Vec::with_capacity(sites.len()), Vec::new(), Vec::new());
        for site in sites {
            limit.check(found.load(Relaxed) + targets.len())?;
            gather(row, site);
            row.reached.sort_unstable();
            let length = row.reached.len();
            targets.try_reserve(length).and(values.try_reserve(length)).map_err(|_| Error::Memory(PURPOSE))?;
            lengths.push(length as u32);
            targets.extend_from_slice(&row.reached);
            values.extend(row.values());
        }
        found.fetch_add(targets.len(), Relaxed);
        Ok((lengths, targets, values))
    })?;
    let (parts, links) = (parts.into_iter().collect::<Result<Vec<_>>>()?, found.into_inner());
    limit.check(links)?;
    let (mut targets, mut values) = (try_with_capacity(links, PURPOSE)?, try_with_capacity(links, PURPOSE)?);
    let mut offsets = vec![0];
    for (lengths, part_targets, part_values) in parts {
        lengths.iter().for_each(|length| offsets.push(offsets[offsets.len() - 1] + length));
        targets.extend(part_targets);
        values.extend(part_values);
    }
    Weights::new(Graph::from_sorted(offsets, targets), values)
}

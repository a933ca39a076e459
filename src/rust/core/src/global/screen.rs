//! Moran's or Geary's cross product for many variables under the same weights and the same permutations.
//!
//! Both are quadratic forms `z'Az`. With an orthonormal basis `U` of covariates, the form of the residuals follows
//! from `U'z` and `(AU)'z`, so a sparse column is never made dense.

use crate::error::require;
use crate::global::pairs::{Pairs, Window};
use crate::global::similarity::{Product, SquaredDifference};
use crate::random::{Key, Stream};
use crate::runner::{Pulse, chunk_length};
use crate::simd::{Aligned, LANES, Lanes, dot, range_of, sum_of, vectorised};
use crate::variable::{Standardiser, unit_scale};
use crate::weights::Weights;
use crate::{Result, Runner};
use std::ops::Range;

/// Residuals with less than this share of the variance are rounding error.
const EXPLAINED: f64 = 1e-11;

pub enum Columns<'a> {
    Dense(&'a [f64]),
    /// Compressed columns, whose rows are distinct and in range.
    Sparse {
        starts: &'a [u32],
        rows: &'a [u32],
        values: &'a [f64],
    },
}

impl Columns<'_> {
    fn count(&self, sites: usize) -> usize {
        match self {
            Columns::Dense(values) => values.len() / sites,
            Columns::Sparse { starts, .. } => starts.len() - 1,
        }
    }

    /// Writes a column's standard scores, and returns their kurtosis, which is NaN for a constant.
    fn scores(&self, column: usize, scores: &mut [f64]) -> f64 {
        match *self {
            Columns::Dense(values) => scores.copy_from_slice(&values[column * scores.len()..][..scores.len()]),
            Columns::Sparse { starts, rows, values } => {
                scores.fill(0.0);
                (starts[column] as usize..starts[column + 1] as usize)
                    .for_each(|entry| scores[rows[entry] as usize] = values[entry]);
            }
        }
        let standardiser = Standardiser::of(scores);
        standardiser.apply(scores);
        if standardiser.is_constant() { f64::NAN } else { standardiser.kurtosis }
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

    /// For each column, that ratio and the kurtosis; NaN where nothing varies.
    pub fn observe(&self, columns: &Columns, runner: &Runner) -> Result<Vec<[f64; 2]>> {
        let (sites, count) = (self.weights.sites(), columns.count(self.weights.sites()));
        let stored = match columns {
            Columns::Dense(values) | Columns::Sparse { values, .. } => values.len(),
        };
        let work = stored as f64 * (4.0 + self.weights.graph().mean_degree() + self.probe_sums.len() as f64);
        let run = |scratch: &mut Vec<f64>, range: Range<usize>, _: &Pulse| {
            let of_column = |column: usize| match *columns {
                Columns::Sparse { starts, rows, values }
                    if (starts[column + 1] - starts[column]) as usize * 3 < sites =>
                {
                    let span = starts[column] as usize..starts[column + 1] as usize;
                    self.observe_sparse(&rows[span.clone()], &values[span], scratch)
                }
                _ => self.observe_dense(columns, column, scratch),
            };
            range.map(of_column).collect::<Vec<_>>()
        };
        Ok(runner.map_ranges(work, count, chunk_length(work / count.max(1) as f64), || vec![0.0; sites], run)?.concat())
    }

    /// Like `observe_sparse`, this leaves the scratch column all zero.
    fn observe_dense(&self, columns: &Columns, column: usize, scores: &mut [f64]) -> [f64; 2] {
        let kurtosis = columns.scores(column, scores);
        let term = |site: usize| match self.geary {
            true => scores[site] * (self.margins[site] * scores[site] - 2.0 * self.weights.lag_at(site, scores)),
            false => scores[site] * self.weights.lag_at(site, scores),
        };
        let form = (0..scores.len()).map(term).sum();
        let products: Vec<f64> = self.probes.chunks(scores.len()).map(|probe| dot(probe, scores)).collect();
        scores.fill(0.0);
        [if kurtosis.is_nan() { f64::NAN } else { self.ratio(form, &products) }, kurtosis]
    }

    /// Centring by algebra is safe here: with mostly zeros, the mean is below the spread.
    fn observe_sparse(&self, rows: &[u32], values: &[f64], dense: &mut [f64]) -> [f64; 2] {
        let (low, high) = range_of(values);
        let (scale, sites) = (unit_scale(low.abs().max(high.abs())), dense.len() as f64);
        let entries = || rows.iter().zip(values).map(|(&row, value)| (row as usize, value * scale));
        let mean = sum_of(values, |value| value * scale) / sites;
        let zeros = sites - rows.len() as f64;
        let moment =
            |power| (sum_of(values, |value| (value * scale - mean).powi(power)) + zeros * mean.powi(power)) / sites;
        let variance = moment(2);

        entries().for_each(|(row, value)| dense[row] = value);
        let linked: f64 = entries().map(|(row, value)| value * self.weights.lag_at(row, dense)).sum();
        entries().for_each(|(row, _)| dense[row] = 0.0);
        let on_margins = |power| entries().map(|(row, value)| self.margins[row] * value.powi(power)).sum::<f64>();
        let form = if self.geary {
            on_margins(2) - 2.0 * linked
        } else {
            linked - mean * on_margins(1) + mean * mean * self.total_weight
        };
        let product = |(probe, total): (&[f64], &f64)| {
            (entries().map(|(row, value)| value * probe[row]).sum::<f64>() - mean * total) / variance.sqrt()
        };
        let products: Vec<f64> = self.probes.chunks(dense.len()).zip(&self.probe_sums).map(product).collect();
        [self.ratio(form / variance, &products), moment(4) / (variance * variance)]
    }

    /// For each column, the draws whose ratio is at least, and at most, the observed one.
    ///
    /// Eight columns fill the vector lanes. Residuals are permuted and then regressed again (Freedman and Lane 1983).
    pub fn permute(&self, columns: &Columns, key: &Key, draws: usize, runner: &Runner) -> Result<Vec<[f64; 2]>> {
        let (sites, count) = (self.weights.sites(), columns.count(self.weights.sites()));
        let pairs = Pairs::new(self.weights, true, 1, runner)?;
        let identity: Vec<u32> = (0..sites as u32).collect();
        let scratch = || (vec![Aligned([0.0; LANES]); sites], identity.clone(), pairs.window());
        let work = pairs.work() * (draws * count.div_ceil(LANES)) as f64;
        let parts = runner.map_ranges(work, count, LANES, scratch, |(values, sources, window), range, pulse| {
            self.load_residuals(columns, range.clone(), values);
            let observed = self.evaluate(&pairs, window, values, pairs.order());
            let mut counts = vec![[0.0; 2]; range.len()];
            for draw in (0..draws).take_while(|draw| (draw * sites) % 65536 >= sites || !pulse.stopped()) {
                Stream::new(key, draw as u64).shuffle_into(&identity, sources);
                for ((counts, ratio), observed) in
                    counts.iter_mut().zip(self.evaluate(&pairs, window, values, sources)).zip(observed)
                {
                    let tie = 1e-12 * (observed.abs() + self.total_weight.abs() / sites as f64);
                    // A draw with no residuals left has no ratio, and is counted against the test.
                    counts[0] += f64::from(u8::from(ratio >= observed - tie || ratio.is_nan()));
                    counts[1] += f64::from(u8::from(ratio <= observed + tie || ratio.is_nan()));
                }
            }
            counts
        })?;
        Ok(parts.concat())
    }

    fn load_residuals(&self, columns: &Columns, range: Range<usize>, values: &mut [Aligned<Lanes>]) {
        let mut scores = vec![0.0; values.len()];
        for (lane, column) in range.enumerate() {
            columns.scores(column, &mut scores);
            for direction in self.probes[..self.probes.len() / 2].chunks(values.len()) {
                let along = dot(direction, &scores);
                scores.iter_mut().zip(direction).for_each(|(score, u)| *score -= along * u);
            }
            Standardiser::of(&scores).apply(&mut scores);
            values.iter_mut().zip(&scores).for_each(|(slot, &score)| slot.0[lane] = score);
        }
    }

    /// The ratio in each lane, where each position takes the values of the site in `sources`.
    fn evaluate(&self, pairs: &Pairs, window: &mut Window, values: &[Aligned<Lanes>], sources: &[u32]) -> Lanes {
        let (mut form, mut products) = ([[0.0; LANES]], vec![[0.0; LANES]; self.probe_sums.len()]);
        let fill = |positions: Range<usize>, slots: &mut [Aligned<Lanes>]| {
            vectorised(
                #[inline(always)]
                || {
                    slots
                        .iter_mut()
                        .zip(&sources[positions.clone()])
                        .for_each(|(slot, &source)| *slot = values[source as usize]);
                    for (probe, product) in self.probes.chunks(values.len()).zip(&mut products) {
                        let mut partial = *product;
                        for (slot, &site) in slots.iter().zip(&pairs.order()[positions.clone()]) {
                            (0..LANES).for_each(|lane| partial[lane] += probe[site as usize] * slot.0[lane]);
                        }
                        *product = partial;
                    }
                },
            );
        };
        match self.geary {
            true => pairs.sweep(&SquaredDifference, window, &mut form, fill),
            false => pairs.sweep(&Product, window, &mut form, fill),
        }
        std::array::from_fn(|lane| {
            self.ratio(form[0][lane], &products.iter().map(|product| product[lane]).collect::<Vec<_>>())
        })
    }
}

//! A screen under plain shuffles.

use super::{Columns, Screen};
use crate::global::pairs::{Pairs, Window};
use crate::global::similarity::{Product, SquaredDifference};
use crate::random::{Key, Stream};
use crate::simd::{Aligned, LANES, Lanes, vectorised};
use crate::{Result, Runner};
use std::ops::Range;

impl Screen<'_> {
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
                    self.count(ratio, observed, 1e-12, counts);
                }
            }
            counts
        })?;
        Ok(parts.concat())
    }

    fn load_residuals(&self, columns: &Columns, range: Range<usize>, values: &mut [Aligned<Lanes>]) {
        let mut scores = vec![0.0; values.len()];
        for (lane, column) in range.enumerate() {
            self.residual_scores(columns, column, &mut scores);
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

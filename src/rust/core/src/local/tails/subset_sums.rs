//! The distribution of the sum of k whole numbers, drawn without replacement, for every k up to some limit.
//!
//! The counts are the coefficients of the product of `1 + y t^a` over the numbers `a`, as in the shift algorithm of
//! Streitberg and Röhmel (1986). Only positive numbers are added, so a far tail is as precise as the middle, which a
//! Fourier transform would lose in its rounding.

use crate::Result;
use crate::memory::try_filled;
use crate::runner::Pulse;
use crate::simd::vectorised;

/// A number, and how many sites have it. A histogram lists them in increasing order.
pub type Bin = (usize, usize);

pub struct SubsetSums {
    sites: usize,
    /// Counts of subsets of k are multiplied by this to the power of k, which keeps them finite.
    damping: f64,
    /// By k and by sum, the subsets with at most, and with at least, that sum.
    at_most: Vec<Vec<f64>>,
    at_least: Vec<Vec<f64>>,
}

impl SubsetSums {
    /// The most numbers in a subset. Damped counts stay below `e` to this power.
    pub const LARGEST: usize = 512;

    /// About how many steps `new` would take; infinite if its tables would be too large.
    pub fn cost(histogram: &[Bin], largest: usize) -> f64 {
        let cells = histogram.last().map_or(0, |bin| bin.0) * largest * largest / 2;
        if cells > 1 << 21 {
            return f64::INFINITY;
        }
        let of_bin = |&(number, count): &Bin| {
            let rows = |taken: usize| (largest - taken + 1) as f64;
            (1..=count.min(largest)).map(|taken| rows(taken) * (rows(taken) - 1.0) / 2.0).sum::<f64>() * number as f64
        };
        histogram.iter().map(of_bin).sum::<f64>() + 20.0 * cells as f64
    }

    pub fn new(histogram: &[Bin], largest: usize, pulse: &Pulse) -> Result<Self> {
        let sites: usize = histogram.iter().map(|bin| bin.1).sum();
        let (damping, top) = (largest as f64 / sites as f64, histogram.last().map_or(0, |bin| bin.0));
        let table =
            || (0..=largest).map(|k| try_filled(0.0, k * top + 1, "the local tests")).collect::<Result<Vec<_>>>();
        let (mut counts, mut at_least) = (table()?, table()?);
        counts[0][0] = 1.0;
        let mut previous = 0;
        for &(number, count) in histogram.iter().take_while(|_| !pulse.stopped()) {
            for k in (1..=largest).rev() {
                let (smaller, rest) = counts.split_at_mut(k);
                let mut ways = 1.0;
                for taken in 1..=count.min(k) {
                    ways *= damping * (count + 1 - taken) as f64 / taken as f64;
                    let (from, to) = (&smaller[k - taken][..=(k - taken) * previous], &mut rest[0][taken * number..]);
                    vectorised(
                        #[inline(always)]
                        || to.iter_mut().zip(from).for_each(|(to, from)| *to += ways * from),
                    );
                }
            }
            previous = number;
        }
        for (counts, at_least) in counts.iter_mut().zip(&mut at_least) {
            at_least.copy_from_slice(counts);
            accumulate(counts.iter_mut());
            accumulate(at_least.iter_mut().rev());
        }
        Ok(SubsetSums { sites, damping, at_most: counts, at_least })
    }

    /// The chances that `k` numbers sum to at least, and to at most, `sum`, once a site with `own` is set aside.
    ///
    /// Setting it aside divides the product by its factor, which gives an alternating series. The most that rounding
    /// can take from that series is added back.
    pub fn tails(&self, k: usize, sum: usize, own: usize) -> (f64, f64) {
        let (mut at_least, mut at_most, mut factor) = (0.0, 0.0, 1.0f64);
        for taken in 0..=k {
            let (lower, upper) = (&self.at_most[k - taken], &self.at_least[k - taken]);
            let rest = sum.checked_sub(taken * own);
            let padded = factor + 1e-13 * factor.abs();
            at_most += padded * rest.map_or(0.0, |rest| lower[rest.min(lower.len() - 1)]);
            at_least += padded * upper.get(rest.unwrap_or(0)).unwrap_or(&0.0);
            factor *= -self.damping;
        }
        let all = self.at_least[k][0] * (self.sites - k) as f64 / self.sites as f64;
        let share = |count: f64| (count / all).clamp(f64::MIN_POSITIVE, 1.0);
        (share(at_least), share(at_most))
    }
}

fn accumulate<'a>(counts: impl Iterator<Item = &'a mut f64>) {
    let mut total = 0.0;
    for count in counts {
        total += *count;
        *count = total;
    }
}

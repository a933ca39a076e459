//! Global statistics. Each is a cross product: the sum over links of `w[i, j] * f(x[i], x[j])`
//! (Hubert, Golledge and Costanzo 1981).

pub mod csr;
pub mod exact;
pub mod joincount;
pub mod pairs;
pub mod permutation;
pub mod similarity;

use crate::simd::{LANES, Lanes};
use crate::weights::Weights;
use crate::{Result, Runner};
use pairs::{Pair, Window};

/// The function `f` of a cross product. Implement it to get a statistic's value, permutations and enumeration.
pub trait Similarity: Sync {
    type Value: Copy + Default + Send + Sync;
    /// Whether `of(a, b)` always equals `of(b, a)`, which lets opposite links share their work.
    const SYMMETRIC: bool = true;

    fn of(&self, a: Self::Value, b: Self::Value) -> f64;
}

/// One or more cross products that the permutation engine computes together, for several arrangements at once.
pub trait Statistic: Sync {
    type Value: Copy + Default + Send + Sync;
    const SYMMETRIC: bool;

    fn outputs(&self) -> usize;

    /// Adds the terms of `pairs` to `sums`, which has an entry for each output.
    fn add_pairs(&self, pairs: &[Pair], window: &Window<Self::Value>, sums: &mut [Lanes]);
}

impl<S: Similarity> Statistic for S {
    type Value = S::Value;
    const SYMMETRIC: bool = <S as Similarity>::SYMMETRIC;

    fn outputs(&self) -> usize {
        1
    }

    #[inline(always)]
    fn add_pairs(&self, pairs: &[Pair], window: &Window<S::Value>, sums: &mut [Lanes]) {
        // Two running sums, so that one addition need not wait for the last.
        let (mut even, mut odd) = ([0.0; LANES], [0.0; LANES]);
        let (twos, rest) = pairs.as_chunks::<2>();
        for [first, second] in twos {
            add_pair(self, first, window, &mut even);
            add_pair(self, second, window, &mut odd);
        }
        for pair in rest {
            add_pair(self, pair, window, &mut even);
        }
        for lane in 0..LANES {
            sums[0][lane] += even[lane] + odd[lane];
        }
    }
}

#[inline(always)]
fn add_pair<S: Similarity>(similarity: &S, pair: &Pair, window: &Window<S::Value>, sum: &mut Lanes) {
    let (a, b) = window.ends(pair);
    for lane in 0..LANES {
        sum[lane] += pair.weight * similarity.of(a[lane], b[lane]);
    }
}

/// The cross product of the values as they lie. A row whose sum is NaN, through a missing value, is left out.
pub fn cross_product<S: Similarity>(
    weights: &Weights,
    similarity: &S,
    values: &[S::Value],
    runner: &Runner,
) -> Result<f64> {
    let row_sum = |site: usize| {
        weights.row(site).fold(0.0, |sum, (other, weight)| sum + weight * similarity.of(values[site], values[other]))
    };
    let parts = weights.map_rows(1.0, runner, |sites| sites.map(row_sum).filter(|sum| !sum.is_nan()).sum::<f64>())?;
    Ok(parts.iter().sum())
}

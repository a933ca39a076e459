//! Global statistics. Each is a cross product: the sum over links of `w[i, j] * f(x[i], x[j])`
//! (Hubert, Golledge and Costanzo 1981).

pub mod exact;
pub mod fans;
pub mod joincount;
pub mod lee;
pub mod pairs;
pub mod permutation;
pub mod point_pattern;
pub mod rotation;
pub mod screen;
pub mod similarity;
pub mod stencil;
pub mod third_moment;

use crate::simd::{Aligned, LANES};
use crate::weights::Weights;
use crate::{Result, Runner};
use fans::{Fans, add_lanes};

/// The function `f` of a cross product. Implement it to get a statistic's value, permutations and enumeration.
pub trait Similarity: Sync {
    /// Whether `of(a, b)` always equals `of(b, a)`, which lets opposite links share their work.
    const SYMMETRIC: bool = true;
    /// Whether `of(a, b)` depends on `a`. If not, sites can share the work of a local test.
    const USES_OWN_VALUE: bool = true;
    /// Whether `of(a, b)` is linear in `b`, which lets a site sum its neighbours first.
    const LINEAR: bool = false;

    fn of(&self, a: f64, b: f64) -> f64;
}

/// One or more cross products that the permutation engine computes together, for several arrangements at once.
pub trait Statistic: Sync {
    const SYMMETRIC: bool;

    fn outputs(&self) -> usize;

    /// Adds the terms of some fans to `sums`, which has an entry for each output.
    fn add<const K: usize, const W: usize>(&self, fans: &Fans<K, W>, sums: &mut [[f64; W]]);
}

impl<S: Similarity> Statistic for S {
    const SYMMETRIC: bool = <S as Similarity>::SYMMETRIC;

    fn outputs(&self) -> usize {
        1
    }

    #[inline(always)]
    fn add<const K: usize, const W: usize>(&self, fans: &Fans<K, W>, sums: &mut [[f64; W]]) {
        if W > LANES {
            let mut partial = Aligned([0.0; W]);
            fans.for_each(
                #[inline(always)]
                |centre, others, weights| add_long_fan(self, centre, others, *weights, &mut partial.0),
            );
            return add_lanes(&mut sums[0], partial.0);
        }
        let mut partial = [0.0; W];
        fans.for_each(
            #[inline(always)]
            |centre, others, weights| {
                // The compiler drops an addition of minus zero, but without one it mixes up the lanes of longer terms.
                let mut sum = [if Self::LINEAR { -0.0 } else { 0.0 }; W];
                for arm in 0..K {
                    let (other, weight) = (others[arm], weights[arm]);
                    for lane in 0..W {
                        sum[lane] +=
                            weight * if Self::LINEAR { other[lane] } else { self.of(centre[lane], other[lane]) };
                    }
                }
                for lane in 0..W {
                    partial[lane] += if Self::LINEAR { self.of(centre[lane], sum[lane]) } else { sum[lane] };
                }
            },
        );
        add_lanes(&mut sums[0], partial);
    }
}

/// Adds a fan's terms lane by lane, since the registers cannot hold a sum for each of a ring's turns as well.
#[inline(always)]
fn add_long_fan<S: Similarity, const K: usize, const W: usize>(
    similarity: &S,
    centre: &[f64; W],
    others: [&[f64; W]; K],
    weights: [f64; K],
    sums: &mut [f64; W],
) {
    for lane in 0..W {
        let mut sum = -0.0;
        for arm in 0..K {
            let other = others[arm][lane];
            sum += weights[arm] * if S::LINEAR { other } else { similarity.of(centre[lane], other) };
        }
        sums[lane] += if S::LINEAR { similarity.of(centre[lane], sum) } else { sum };
    }
}

/// The cross product of the values as they lie. A row whose sum is NaN, through a missing value, is left out.
pub fn cross_product(weights: &Weights, similarity: &impl Similarity, values: &[f64], runner: &Runner) -> Result<f64> {
    let row_sum = |site: usize| {
        weights.row(site).fold(0.0, |sum, (other, weight)| sum + weight * similarity.of(values[site], values[other]))
    };
    let parts = weights.map_rows(1.0, runner, |sites| sites.map(row_sum).filter(|sum| !sum.is_nan()).sum::<f64>())?;
    Ok(parts.iter().sum())
}

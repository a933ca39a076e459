//! The sums of weights in the moments of cross-product statistics (Cliff and Ord 1981, section 1.5).

use super::Weights;
use crate::simd::{dot, sum_of};
use crate::{Result, Runner};

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Constants {
    /// The sum of all weights.
    pub s0: f64,
    /// Half the sum of the squares of `w[i, j] + w[j, i]`.
    pub s1: f64,
    /// The sum of the squares of row sum plus column sum.
    pub s2: f64,
    /// The sum of the weights from sites to themselves, which the moments take to be zero.
    pub trace: f64,
}

pub fn constants(weights: &Weights, runner: &Runner) -> Result<Constants> {
    let weights = weights.sorted();
    let mutual = weights.map_rows(3.0, runner, |sites| {
        let (mut sum, mut trace) = (0.0, 0.0);
        weights.for_each_upward_link(sites, |up| {
            let (weight, is_loop) = (weights.values()[up.link as usize], up.from == up.to);
            let times = 2 * u8::from(up.has_reverse) - u8::from(is_loop);
            sum += weight * weights.values()[up.reverse as usize] * f64::from(times);
            trace += if is_loop { weight } else { 0.0 };
        });
        (sum, trace)
    })?;
    let mut margins = weights.column_sums();
    let s0 = sum_of(&margins, |sum| sum);
    margins.iter_mut().enumerate().for_each(|(site, sum)| *sum += weights.row_values(site).iter().sum::<f64>());
    let s1 = sum_of(weights.values(), |weight| weight * weight) + mutual.iter().map(|part| part.0).sum::<f64>();
    Ok(Constants { s0, s1, s2: dot(&margins, &margins), trace: mutual.iter().map(|part| part.1).sum() })
}

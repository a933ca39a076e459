//! The Matern semivariance of any smoothness, from a table of Chebyshev polynomials.
//!
//! It is the mean of `1 - exp(-h^2 / 4u)` over a gamma variable `u` whose shape is the smoothness. That form has no
//! cancellation at short lags, where `1 - c h^kappa K(h)` loses all its digits. The trapezoid rule in `ln u` converges
//! geometrically.

use super::shape::saturation;
use crate::simd::{dot, vectorised};
use std::f64::consts::PI;

/// The table runs from 2^-32 to 2^8. Below it the shape is a power, and above it the sill.
const SHORTEST: f64 = 1.0 / (1u64 << 32) as f64;
const OCTAVES: usize = 40;
/// The exponent and the two leading bits of a lag name its piece, so an octave has four.
const PIECE_SHIFT: u32 = 50;
const TERMS: usize = 12;

pub struct Matern {
    pieces: Vec<[f64; TERMS]>,
    power_at_zero: f64,
}

impl Matern {
    pub fn new(kappa: f64) -> Self {
        let (rates, weights, below) = gamma_nodes(kappa);
        let mut terms = vec![0.0; rates.len()];
        let mut exact = |h: f64| {
            vectorised(
                #[inline(always)]
                || {
                    for (term, rate) in terms.iter_mut().zip(&rates) {
                        *term = saturation(h * h * rate);
                    }
                    below + dot(&terms, &weights)
                },
            )
        };
        let cosines: [[f64; TERMS]; TERMS] = std::array::from_fn(|order| {
            std::array::from_fn(|node| (PI * order as f64 * (node as f64 + 0.5) / TERMS as f64).cos())
        });
        let edge = |piece: usize| f64::from_bits(SHORTEST.to_bits() + ((piece as u64) << PIECE_SHIFT));
        let fit = |piece: usize| {
            let (low, high) = (edge(piece), edge(piece + 1));
            let values = cosines[1].map(|node| exact(low + (high - low) * (node + 1.0) / 2.0));
            cosines.map(|cosines| 2.0 / TERMS as f64 * dot(&cosines, &values))
        };
        Matern { pieces: (0..4 * OCTAVES).map(fit).collect(), power_at_zero: (2.0 * kappa).min(2.0) }
    }

    /// The semivariance at a distance over the range.
    #[inline]
    pub fn at(&self, h: f64) -> f64 {
        if h < SHORTEST {
            return if h > 0.0 { self.tabled(SHORTEST) * (h / SHORTEST).powf(self.power_at_zero) } else { 0.0 };
        }
        self.tabled(h)
    }

    #[inline(always)]
    fn tabled(&self, h: f64) -> f64 {
        let place = h.to_bits() - SHORTEST.to_bits();
        let Some(series) = self.pieces.get((place >> PIECE_SHIFT) as usize) else { return 1.0 };
        let x = (place & ((1 << PIECE_SHIFT) - 1)) as i64 as f64 / (1u64 << (PIECE_SHIFT - 1)) as f64 - 1.0;
        let (last, before) =
            series[1..].iter().rev().fold((0.0, 0.0), |(last, before), term| (2.0 * x * last + (term - before), last));
        x * last - before + series[0] / 2.0
    }
}

/// `1 / 4u` and the weight of each node, and the weight of all nodes so small that every tabled lag is at the sill.
fn gamma_nodes(kappa: f64) -> (Vec<f64>, Vec<f64>, f64) {
    let step = 0.25 / (1.0 + kappa / 4.0).sqrt();
    let (first, last) = ((SHORTEST * SHORTEST / 200.0).ln(), (kappa + 10.0 * kappa.sqrt() + 50.0).ln());
    let logs = (0..=((last - first) / step) as usize).map(|node| first + step * node as f64);
    let mut weights: Vec<f64> = logs.clone().map(|log| (kappa * (log - kappa.ln() + 1.0) - log.exp()).exp()).collect();
    let below = weights[0] / (kappa * step).exp_m1();
    let total = below + weights.iter().sum::<f64>();
    weights.iter_mut().for_each(|weight| *weight /= total);
    (logs.map(|log| (-log).exp() / 4.0).collect(), weights, below / total)
}

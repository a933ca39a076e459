//! The shapes of variogram models, with unit sill (Chiles and Delfiner 2012, section 2.5).

use super::matern::Matern;
use crate::neighbours::kdtree::lesser;
use std::f64::consts::{FRAC_2_PI, LOG2_E, PI};

pub enum Shape {
    Exponential,
    Spherical,
    Gaussian,
    Circular,
    Pentaspherical,
    /// Rises to its sill at the range.
    Linear,
    /// The distance to this power, with no sill.
    Power(f64),
    /// `1 - exp(-h^power)`.
    Stable(f64),
    Periodic,
    /// The cardinal sine, `1 - sin(h) / h`.
    Hole,
    MaternThreeHalves,
    MaternFiveHalves,
    Matern(Matern),
}

impl Shape {
    /// The Matern shape of any smoothness, in closed form where it has one.
    pub fn matern(kappa: f64) -> Shape {
        match kappa {
            0.5 => Shape::Exponential,
            1.5 => Shape::MaternThreeHalves,
            2.5 => Shape::MaternFiveHalves,
            _ => Shape::Matern(Matern::new(kappa)),
        }
    }

    /// Adds `sill` times the shape at each of `lags`, which are distances over the range, to `sums`.
    #[inline(always)]
    pub(super) fn add(&self, sill: f64, lags: &[f64], sums: &mut [f64]) {
        // One loop for each shape, so that none chooses within it.
        macro_rules! each {
            (|$h:ident| $value:expr) => {
                for (sum, &$h) in sums.iter_mut().zip(lags) {
                    *sum += sill * $value;
                }
            };
        }
        match self {
            Shape::Exponential => each!(|h| saturation(h)),
            Shape::Spherical => each!(|h| spherical(lesser(h, 1.0))),
            Shape::Gaussian => each!(|h| saturation(h * h)),
            Shape::Circular => each!(|h| circular(lesser(h, 1.0))),
            Shape::Pentaspherical => each!(|h| pentaspherical(lesser(h, 1.0))),
            Shape::Linear => each!(|h| lesser(h, 1.0)),
            Shape::Power(power) if *power == 1.0 => each!(|h| h),
            Shape::Power(power) => each!(|h| h.powf(*power)),
            Shape::Stable(power) => each!(|h| saturation(h.powf(*power))),
            Shape::Periodic => each!(|h| 2.0 * (PI * h).sin().powi(2)),
            Shape::Hole => each!(|h| hole(h)),
            Shape::MaternThreeHalves => each!(|h| damped(h, h)),
            Shape::MaternFiveHalves => each!(|h| damped(h, h + h * h / 3.0)),
            Shape::Matern(table) => each!(|h| table.at(h)),
        }
    }
}

#[inline(always)]
fn spherical(h: f64) -> f64 {
    h * (1.5 - 0.5 * h * h)
}

#[inline(always)]
fn pentaspherical(h: f64) -> f64 {
    h * (1.875 + h * h * (0.375 * h * h - 1.25))
}

fn circular(h: f64) -> f64 {
    FRAC_2_PI * (h * (1.0 - h * h).sqrt() + h.asin())
}

fn hole(h: f64) -> f64 {
    if h < 1e-3 { h * h / 6.0 * (1.0 - h * h / 20.0) } else { 1.0 - h.sin() / h }
}

/// `1 - (1 + rise) exp(-h)`.
#[inline(always)]
fn damped(h: f64, rise: f64) -> f64 {
    let risen = saturation(h);
    risen - rise * (1.0 - risen)
}

/// The Taylor coefficients of `(exp(r) - 1) / r`.
const SERIES: [f64; 13] = {
    let (mut series, mut k) = ([1.0; 13], 1);
    while k < series.len() {
        series[k] = series[k - 1] / (k + 1) as f64;
        k += 1;
    }
    series
};

/// `1 - exp(-h)` for `h` of zero or more, to a few parts in 1e16. The library's `exp_m1` does not vectorise.
#[inline(always)]
pub(super) fn saturation(h: f64) -> f64 {
    const LN_2: (f64, f64) = (6.931_471_803_691_238e-1, 1.908_214_929_270_587_7e-10);
    // Adding this rounds to a whole number, and leaves that number in the low bits.
    const ROUNDER: f64 = 6_755_399_441_055_744.0;
    let exponent = -lesser(h, 50.0);
    let shifted = exponent * LOG2_E + ROUNDER;
    let halvings = shifted - ROUNDER;
    let r = exponent - halvings * LN_2.0 - halvings * LN_2.1;
    let power = f64::from_bits(shifted.to_bits().wrapping_add(1023) << 52);
    let (s, squared) = (&SERIES, r * r);
    // Two short chains in place of one long one.
    let even = s[0]
        + squared
            * (s[2] + squared * (s[4] + squared * (s[6] + squared * (s[8] + squared * (s[10] + squared * s[12])))));
    let odd = s[1] + squared * (s[3] + squared * (s[5] + squared * (s[7] + squared * (s[9] + squared * s[11]))));
    (1.0 - power) - power * r * (even + r * odd)
}

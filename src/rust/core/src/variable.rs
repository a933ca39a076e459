//! Centring and scaling that survive huge offsets and extreme units.

use crate::simd::{range_of, sum_of, vectorised};

/// The power of two that brings `magnitude` near one. Multiplying by it is exact.
pub fn unit_scale(magnitude: f64) -> f64 {
    if magnitude > 0.0 && magnitude.is_finite() {
        2f64.powi(-(magnitude.log2().floor() as i32).clamp(-1022, 1022))
    } else {
        1.0
    }
}

/// A first look at a variable, passing over NaN.
pub struct Survey {
    pub count: f64,
    pub low: f64,
    pub high: f64,
    /// Brings the largest magnitude near one.
    pub scale: f64,
    pub scaled_mean: f64,
}

impl Survey {
    pub fn of(values: &[f64]) -> Self {
        vectorised(
            #[inline(always)]
            || {
                let (low, high) = range_of(values);
                let scale = unit_scale(low.abs().max(high.abs()));
                let count = sum_of(values, |value| if value.is_nan() { 0.0 } else { 1.0 });
                Survey { count, low, high, scale, scaled_mean: sum_of(values, |value| known(value * scale)) / count }
            },
        )
    }
}

#[inline(always)]
fn known(value: f64) -> f64 {
    if value.is_nan() { 0.0 } else { value }
}

/// The mean and spread of a variable. NaN values are passed over, and stay NaN.
#[derive(Debug, Clone, Copy)]
pub struct Standardiser {
    scale: f64,
    /// The scaled mean, as a first estimate and the correction that rounding lost.
    mean: (f64, f64),
    /// The scaled root mean square deviation; zero for a constant.
    spread: f64,
    pub count: usize,
    /// The fourth moment over the squared second moment.
    pub kurtosis: f64,
}

impl Standardiser {
    pub fn of(values: &[f64]) -> Self {
        let Survey { count, low, high, scale, scaled_mean: rough } = Survey::of(values);
        vectorised(
            #[inline(always)]
            || {
                let correction = sum_of(values, |value| known(value * scale - rough)) / count;
                let square = |value: f64| known(value * scale - rough - correction).powi(2);
                let second = if low < high { sum_of(values, square) / count } else { 0.0 };
                let kurtosis = sum_of(values, |value| square(value).powi(2)) / count / (second * second);
                Standardiser {
                    scale,
                    mean: (rough, correction),
                    spread: second.sqrt(),
                    count: count as usize,
                    kurtosis,
                }
            },
        )
    }

    pub fn is_constant(&self) -> bool {
        self.spread == 0.0
    }

    pub fn mean(&self) -> f64 {
        (self.mean.0 + self.mean.1) / self.scale
    }

    /// The root mean square deviation.
    pub fn spread(&self) -> f64 {
        self.spread / self.scale
    }

    /// Turns values into scores with mean zero and mean square one; all zero for a constant.
    pub fn apply(&self, values: &mut [f64]) {
        let factor = if self.spread > 0.0 { 1.0 / self.spread } else { 0.0 };
        values.iter_mut().for_each(|value| *value = (*value * self.scale - self.mean.0 - self.mean.1) * factor);
    }
}

/// The median, passing over NaN.
pub fn median(values: &[f64]) -> f64 {
    let mut known: Vec<f64> = values.iter().copied().filter(|value| !value.is_nan()).collect();
    let count = known.len();
    if count == 0 {
        return f64::NAN;
    }
    let (below, &mut upper, _) = known.select_nth_unstable_by(count / 2, f64::total_cmp);
    if count % 2 == 1 { upper } else { range_of(below).1.midpoint(upper) }
}

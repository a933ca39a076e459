//! The values that are drawn from.

use crate::Result;
use crate::memory::try_with_capacity;

/// The values less their median, in units of their typical distance from it. An outlier then costs the others no
/// precision, and one tolerance for ties suits any variable.
pub struct Pool {
    pub by_site: Vec<f64>,
    pub sorted: Vec<f64>,
}

impl Pool {
    pub fn new(values: &[f64]) -> Result<Self> {
        let mut sorted = try_with_capacity(values.len(), "the local tests")?;
        let mut by_site = try_with_capacity(values.len(), "the local tests")?;
        sorted.extend_from_slice(values);
        sorted.sort_unstable_by(f64::total_cmp);
        let centre = sorted[sorted.len() / 2];
        let below = &sorted[..sorted.partition_point(|&value| value < centre)];
        let above = &sorted[sorted.partition_point(|&value| value <= centre)..];
        let typical = |side: &[f64]| side.get(side.len() / 2).map(|value| (value - centre).abs());
        let unit = [typical(below), typical(above)].into_iter().flatten().reduce(f64::min).unwrap_or(1.0);
        // Squares of squares of the scaled values must stay finite.
        let unit = unit.max(1e-60 * sorted[sorted.len() - 1] - 1e-60 * sorted[0]);
        let scaled = |value: f64| (value - centre) / unit;
        sorted.iter_mut().for_each(|value| *value = scaled(*value));
        by_site.extend(values.iter().map(|&value| scaled(value)));
        Ok(Pool { by_site, sorted })
    }

    pub fn len(&self) -> usize {
        self.sorted.len()
    }

    /// The first place of a value among the sorted ones.
    pub fn rank(&self, value: f64) -> usize {
        self.sorted.partition_point(|&other| other < value)
    }
}

//! The variables of a screen, dense or sparse.

use crate::simd::{range_of, sum_of};
use crate::variable::{Standardiser, unit_scale};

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
    pub(super) fn count(&self, sites: usize) -> usize {
        match self {
            Columns::Dense(values) => values.len() / sites,
            Columns::Sparse { starts, .. } => starts.len() - 1,
        }
    }

    /// Writes a column's standard scores, and returns whether it varies.
    pub(super) fn scores(&self, column: usize, scores: &mut [f64]) -> bool {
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
        !standardiser.is_constant()
    }

    /// The rows and the values of a column that stores fewer than `limit`.
    pub(super) fn entries(&self, column: usize, limit: usize) -> Option<(&[u32], &[f64])> {
        let Columns::Sparse { starts, rows, values } = *self else { return None };
        let span = starts[column] as usize..starts[column + 1] as usize;
        (span.len() < limit).then(|| (&rows[span.clone()], &values[span]))
    }
}

/// A column of mostly zeros, scaled to about one, with its moments.
pub(super) struct SparseColumn<'a> {
    rows: &'a [u32],
    values: &'a [f64],
    scale: f64,
    pub mean: f64,
    pub variance: f64,
    /// The [`power_sums`] about the mean, over all sites.
    pub powers: [f64; 4],
}

impl<'a> SparseColumn<'a> {
    pub fn new(rows: &'a [u32], values: &'a [f64], sites: usize) -> Self {
        let (low, high) = range_of(values);
        let scale = unit_scale(low.abs().max(high.abs()));
        let mean = sum_of(values, |value| value * scale) / sites as f64;
        let (stored, zero) = (power_sums(values, |value| value * scale - mean), power_sums(&[-mean], |value| value));
        let powers: [f64; 4] = std::array::from_fn(|power| stored[power] + (sites - rows.len()) as f64 * zero[power]);
        SparseColumn { rows, values, scale, mean, variance: powers[0] / sites as f64, powers }
    }

    /// The row and the scaled value of each stored entry.
    #[inline(always)]
    pub fn entries(&self) -> impl Iterator<Item = (usize, f64)> {
        self.rows.iter().zip(self.values).map(|(&row, value)| (row as usize, value * self.scale))
    }
}

/// The sums of the second, third, fourth and sixth powers of `deviation` over some values.
#[inline(always)]
pub(super) fn power_sums(values: &[f64], deviation: impl Fn(f64) -> f64) -> [f64; 4] {
    let cube = |value: f64| deviation(value) * deviation(value) * deviation(value);
    [
        sum_of(values, |value| deviation(value) * deviation(value)),
        sum_of(values, cube),
        sum_of(values, |value| cube(value) * deviation(value)),
        sum_of(values, |value| cube(value) * cube(value)),
    ]
}

//! The table of local G and G* (Ord and Getis 1995), from each site's lag and totals of weights.

use crate::error::require;
use crate::runner::Pulse;
use crate::{Result, Runner};
use std::f64::consts::FRAC_1_SQRT_2;

/// G, its expectation, its variance, its deviate and the p-value.
pub const COLUMNS: usize = 5;
const SITES_PER_TASK: usize = 1 << 14;
/// A variance this small, beside the terms that cancel in it, is rounding error.
const LOST: f64 = 1e-13;

unsafe extern "C" {
    /// From the C library that Rust's own `exp` comes from. That of statrs has only ten digits.
    safe fn erfc(x: f64) -> f64;
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Side {
    Greater,
    Less,
    Both,
}

pub struct LocalG<'a> {
    pub values: &'a [f64],
    /// `values` less their `mean`, over their `spread`; and the lags of those.
    pub scores: &'a [f64],
    pub lags: &'a [f64],
    pub mean: f64,
    pub spread: f64,
    /// The sum of the values that G is a share of.
    pub total: f64,
    /// Each site's sum of weights and of their squares, and whether it has a neighbour other than itself.
    pub sums: &'a [f64],
    pub squares: &'a [f64],
    pub linked: &'a [i32],
    /// G* draws from all sites, and G from all but the site itself.
    pub star: bool,
    pub side: Side,
    /// What stands for a deviate or p-value that does not exist.
    pub missing: f64,
}

impl LocalG<'_> {
    /// Fills a table by columns, a copy of its deviates, and `sides` with 2 for a value above the mean and else 1.
    pub fn fill(&self, table: &mut [f64], deviates: &mut [f64], sides: &mut [i32], runner: &Runner) -> Result<()> {
        let sites = self.values.len();
        let lengths = [self.scores, self.lags, self.sums, self.squares, deviates].map(<[f64]>::len);
        let fits = lengths == [sites; 5] && [self.linked.len(), sides.len(), table.len() / COLUMNS] == [sites; 3];
        require(sites > 0 && fits, "The sites differ in number.")?;
        let columns = table.chunks_exact_mut(sites).chain([deviates]);
        let mut columns: Vec<_> = columns.map(|column| column.chunks_mut(SITES_PER_TASK)).collect();
        let tasks = sides.chunks_mut(SITES_PER_TASK).enumerate().map(move |(task, sides)| {
            (task * SITES_PER_TASK, std::array::from_fn(|column| columns[column].next().unwrap_or_default()), sides)
        });
        let run = |_: &mut (), (first, parts, sides): (usize, [&mut [f64]; COLUMNS + 1], &mut [i32]), _: &Pulse| {
            let [shares, means, variances, deviates, p_values, copies] = parts;
            for (at, side) in sides.iter_mut().enumerate() {
                [shares[at], means[at], variances[at], deviates[at]] = self.row(first + at);
                *side = 1 + i32::from(self.values[first + at] > self.mean);
            }
            copies.copy_from_slice(deviates);
            p_values.iter_mut().zip(deviates).for_each(|(p_value, deviate)| *p_value = self.p_value(*deviate));
        };
        runner.for_each(40.0 * sites as f64, tasks, || (), run)
    }

    #[inline(always)]
    fn row(&self, site: usize) -> [f64; 4] {
        let (count, score) = (self.values.len() as f64, self.scores[site]);
        let (sum, squares, lag) = (self.sums[site], self.squares[site], self.lags[site]);
        let (pool, pool_mean, pool_variance, total) = if self.star {
            (count, 0.0, 1.0, self.total)
        } else {
            let (pool, mean) = (count - 1.0, -score / (count - 1.0));
            (pool, mean, (count - score * score) / pool - mean * mean, self.total - self.values[site])
        };
        let (expected, variance) = (sum * pool_mean, pool_variance * (pool * squares - sum * sum) / (pool - 1.0));
        let testable = self.linked[site] == 1 && variance.is_finite() && variance > LOST * squares;
        let deviate = if testable { (lag - expected) / variance.sqrt() } else { self.missing };
        let share = |lag: f64| (self.mean * sum + self.spread * lag) / total;
        [share(lag), share(expected), variance * (self.spread / total).powi(2), deviate]
    }

    fn p_value(&self, deviate: f64) -> f64 {
        match self.side {
            _ if deviate.is_nan() => self.missing,
            Side::Greater => erfc(deviate * FRAC_1_SQRT_2) / 2.0,
            Side::Less => erfc(-deviate * FRAC_1_SQRT_2) / 2.0,
            Side::Both => erfc(deviate.abs() * FRAC_1_SQRT_2),
        }
    }
}

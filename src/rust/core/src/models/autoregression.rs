//! Determinants and solves of `A = I - rho * W`.
//!
//! Where a diagonal scaling makes `W` symmetric, as for row-standardised symmetric neighbours, the scaled `A` is
//! factorised itself (Ord 1975). Other weights go through `A'A`.

use super::sparse::{Factor, Family};
use crate::neighbours::{LinkLimit, Rows};
use crate::runner::Pulse;
use crate::weights::Weights;
use crate::{Error, Result, Runner};
use std::ops::Range;

/// Larger factors are made one at a time, to bound the memory.
const SIDE_BY_SIDE: usize = 40_000_000;
const COLUMNS_PER_TASK: usize = 8;

pub struct Autoregression {
    weights: Weights<'static>,
    transposed: Weights<'static>,
    /// `s` such that `s[i] * w[i, j] / s[j]` is symmetric; `None` where the family is `A'A`.
    scaling: Option<Vec<f64>>,
    family: Family,
}

impl Autoregression {
    /// `through_square` asks for `A'A` even where the weights could do without it.
    pub fn new(weights: &Weights, through_square: bool, limit: LinkLimit, runner: &Runner) -> Result<Self> {
        let transposed = weights.transpose();
        let weights = transposed.transpose();
        let scaling = if through_square { None } else { symmetric_scaling(&weights, &transposed) };
        let squares = (0..weights.sites()).map(|site| weights.graph().row(site).len().pow(2)).sum::<usize>();
        limit.check(if scaling.is_some() { 0 } else { squares / 64 })?;

        // Each entry of a column of B and of C, perhaps in several parts.
        let column = |site: usize, add: &mut dyn FnMut(usize, [f64; 2])| match &scaling {
            Some(scale) => {
                weights.row(site).for_each(|(other, weight)| add(other, [scale[site] * weight / scale[other], 0.0]))
            }
            None => {
                weights.row(site).chain(transposed.row(site)).for_each(|(other, weight)| add(other, [weight, 0.0]));
                for (via, first) in transposed.row(site) {
                    weights.row(via).for_each(|(other, second)| add(other, [0.0, first * second]));
                }
            }
        };
        let work_each =
            10.0 * (if scaling.is_some() { weights.values().len() } else { squares }) as f64 / weights.sites() as f64;
        let pattern = Rows::in_order(weights.sites(), work_each, limit).build(
            runner,
            || vec![u32::MAX; weights.sites()],
            |seen, site, row| {
                row.push(site as u32);
                column(site, &mut |other, _| {
                    if other > site && std::mem::replace(&mut seen[other], site as u32) != site as u32 {
                        row.push(other as u32);
                    }
                });
            },
        )?;
        let fill = |dense: &mut Vec<[f64; 2]>, sites: Range<usize>, _: &Pulse| {
            let mut entries = Vec::new();
            for site in sites {
                pattern.row(site).iter().for_each(|&other| dense[other as usize] = [0.0; 2]);
                column(site, &mut |other, [b, c]| dense[other] = [dense[other][0] + b, dense[other][1] + c]);
                entries.extend(pattern.row(site).iter().map(|&other| dense[other as usize]));
            }
            entries
        };
        let (sites, chunk) = (weights.sites(), crate::runner::chunk_length(work_each));
        let entries =
            runner.map_ranges(work_each * sites as f64, sites, chunk, || vec![[0.0; 2]; sites], fill)?.concat();
        let family = Family::new(pattern, entries)?;
        limit.check(family.size() / 4)?;
        Ok(Autoregression { weights, transposed, scaling, family })
    }

    pub fn scaling(&self) -> Option<&[f64]> {
        self.scaling.as_deref()
    }

    /// `log |A|` for each `(rho, ridge)`, or NaN where it is out of range. With a ridge, which needs `A'A`, it is
    /// half of `log |A'A + ridge * I|`.
    pub fn log_determinants(&self, points: &[(f64, f64)], runner: &Runner) -> Result<Vec<f64>> {
        let share = if self.scaling.is_some() { 1.0 } else { 0.5 };
        let run = |_: &mut (), point: Range<usize>, _: &Pulse| {
            let (rho, ridge) = points[point.start];
            Ok(self.family.factorise(1.0 + ridge, rho)?.map_or(f64::NAN, |factor| share * factor.log_determinant))
        };
        let work =
            if self.family.size() > SIDE_BY_SIDE { 0.0 } else { 20.0 * (self.family.size() * points.len()) as f64 };
        runner.map_ranges(work, points.len(), 1, || (), run)?.into_iter().collect()
    }

    pub fn at(&self, rho: f64) -> Result<Solver<'_>> {
        let singular = || Error::Argument(format!("`rho` = {rho} makes the model singular. Move it towards zero."));
        Ok(Solver { system: self, rho, factor: self.family.factorise(1.0, rho)?.ok_or_else(singular)? })
    }
}

/// `A` for one value of `rho`.
pub struct Solver<'a> {
    system: &'a Autoregression,
    rho: f64,
    factor: Factor,
}

impl Solver<'_> {
    /// Replaces each column `b` by the solution of `A x = b`, or of `A'x = b`.
    pub fn solve(&self, columns: &mut [f64], transposed: bool, runner: &Runner) -> Result<()> {
        let (system, sites) = (self.system, self.system.weights.sites());
        let work = 4.0 * (system.family.size() * (columns.len() / sites)) as f64;
        runner.for_each(
            work,
            columns.chunks_mut(COLUMNS_PER_TASK * sites),
            || (),
            |_, columns, _| match &system.scaling {
                Some(scale) => {
                    let rescale = |columns: &mut [f64], multiply: bool| {
                        let pairs = columns.iter_mut().zip(scale.iter().cycle());
                        pairs
                            .for_each(|(value, scale)| *value = if multiply { *value * scale } else { *value / scale });
                    };
                    rescale(columns, !transposed);
                    system.family.solve(&self.factor, columns);
                    rescale(columns, transposed);
                }
                None if transposed => {
                    system.family.solve(&self.factor, columns);
                    self.multiply(&system.weights, columns);
                }
                None => {
                    self.multiply(&system.transposed, columns);
                    system.family.solve(&self.factor, columns);
                }
            },
        )
    }

    fn multiply(&self, weights: &Weights, columns: &mut [f64]) {
        for column in columns.chunks_mut(weights.sites()) {
            let before = column.to_vec();
            column.iter_mut().enumerate().for_each(|(site, value)| *value -= self.rho * weights.lag_at(site, &before));
        }
    }
}

/// Spreads a scale along the links, and gives up at the first link that contradicts it.
fn symmetric_scaling(weights: &Weights, transposed: &Weights) -> Option<Vec<f64>> {
    if weights.graph() != transposed.graph() {
        return None;
    }
    let (mut squares, mut stack) = (vec![0.0f64; weights.sites()], Vec::new());
    for start in 0..weights.sites() {
        if squares[start] == 0.0 {
            squares[start] = 1.0;
            stack.push(start);
        }
        while let Some(site) = stack.pop() {
            for ((other, out), back) in
                weights.row(site).zip(transposed.row_values(site)).filter(|link| link.0.1 != 0.0 || *link.1 != 0.0)
            {
                let wanted = squares[site] * out / back;
                if !(1e-100..1e100).contains(&wanted) {
                    return None;
                } else if squares[other] == 0.0 {
                    squares[other] = wanted;
                    stack.push(other);
                } else if (squares[other] - wanted).abs() > 1e-11 * wanted {
                    return None;
                }
            }
        }
    }
    Some(squares.into_iter().map(f64::sqrt).collect())
}

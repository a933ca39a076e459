//! Local statistics on the window of a grid, with no stored links.
//!
//! The sites are the unmasked cells, row by row. Weights are scaled, and terms added, in the order that stored links
//! would take, so both give the same bits.

pub mod getis_ord;
pub mod links;

use crate::error::require;
use crate::neighbours::grid::window::Window;
use crate::runner::Pulse;
use crate::simd::{kept_if, vectorised};
use crate::weights::style::Style;
use crate::{Result, Runner};
use std::ops::Range;
use std::sync::OnceLock;

const CELLS_PER_TASK: usize = 1 << 16;

pub struct Stencil<'a> {
    window: Window,
    rows: usize,
    /// The cell of each site, if some cells are masked.
    cells: Option<&'a [u32]>,
    scaling: Scaling,
}

/// After its style has divided each row, a weight is divided by `total` and multiplied by `wanted`.
#[derive(Clone, Copy)]
pub struct Scaling {
    pub style: Style,
    pub total: f64,
    pub wanted: f64,
}

impl Scaling {
    #[inline(always)]
    fn apply(&self, weight: f64, divisor: f64) -> f64 {
        kept_if(divisor > 0.0, weight / divisor / self.total * self.wanted)
    }
}

/// What each link adds to its site's sum.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Term {
    /// The weight times the neighbour's value.
    Lag,
    /// The weight times the squared difference of the two values.
    SquaredDifference,
    Weight,
    SquaredWeight,
    /// One, unless the neighbour's value is NaN.
    Count,
}

impl<'a> Stencil<'a> {
    pub fn new(window: Window, rows: usize, cells: Option<&'a [u32]>, scaling: Scaling) -> Result<Self> {
        let count = rows.saturating_mul(window.columns);
        let in_grid = |cells: &[u32]| {
            cells.is_sorted_by(|a, b| a < b) && cells.last().is_none_or(|&last| (last as usize) < count)
        };
        require(count <= i32::MAX as usize && cells.is_none_or(in_grid), "The cells do not fit the grid.")?;
        Ok(Stencil { window, rows, cells, scaling })
    }

    pub fn sites(&self) -> usize {
        self.first_site(self.rows)
    }

    fn first_site(&self, row: usize) -> usize {
        let cell = row * self.window.columns;
        self.cells.map_or(cell, |cells| cells.partition_point(|&other| (other as usize) < cell))
    }

    fn sites_in(&self, rows: Range<usize>) -> Range<usize> {
        self.first_site(rows.start)..self.first_site(rows.end)
    }

    /// Adds each site's sum of a term to `sums`. Terms of the weights alone need no `values`.
    pub fn add_sums(&self, term: Term, values: Option<&[f64]>, sums: &mut [f64], runner: &Runner) -> Result<()> {
        let fits = sums.len() == self.sites() && values.is_none_or(|values| values.len() == sums.len());
        require(fits, "The values do not fit the grid.")?;
        let (window, reach) = (&self.window, self.window.reach as isize);
        let work = sums.len() as f64 * window.steps().count() as f64;
        let (mut rest, rows_per_task) = (sums, (CELLS_PER_TASK / window.columns).max(window.reach).max(4));
        let tasks = (0..self.rows).step_by(rows_per_task).map(move |first| {
            let rows = first..self.rows.min(first + rows_per_task);
            let (own, later) = std::mem::take(&mut rest).split_at_mut(self.sites_in(rows.clone()).len());
            rest = later;
            (rows, own)
        });
        let failure = OnceLock::new();
        let run = |strip: &mut Result<Strip>, (rows, sums): (Range<usize>, &mut [f64]), pulse: &Pulse| {
            let Ok(strip) = strip.as_mut().map_err(|error| failure.set(error.clone())) else { return };
            let (start, first) = (self.first_site(rows.start), rows.start as isize);
            for newest in (first - reach..rows.end as isize + reach).take_while(|_| !pulse.stopped()) {
                strip.push(self, values, newest);
                if newest >= first + reach {
                    let row = (newest - reach) as usize;
                    let sites = self.sites_in(row..row + 1);
                    strip.add_row(self, term, row, &mut sums[sites.start - start..sites.end - start]);
                }
            }
        };
        runner.for_each(work, tasks, || Strip::new(window), run)?;
        failure.into_inner().map_or(Ok(()), Err)
    }

    /// Lays a value for each site of a row at its cell, and zero at the masked cells.
    fn spread(&self, row: usize, values: impl Iterator<Item = f64>, line: &mut [f64]) {
        let Some(cells) = self.cells else {
            return line.iter_mut().zip(values).for_each(|(slot, value)| *slot = value);
        };
        line.fill(0.0);
        for (&cell, value) in cells[self.sites_in(row..row + 1)].iter().zip(values) {
            line[cell as usize - row * self.window.columns] = value;
        }
    }

    /// The reverse of [`Stencil::spread`].
    fn gather(&self, row: usize, line: &[f64], values: &mut [f64]) {
        let Some(cells) = self.cells else { return values.copy_from_slice(&line[..values.len()]) };
        for (&cell, value) in cells[self.sites_in(row..row + 1)].iter().zip(values) {
            *value = line[cell as usize - row * self.window.columns];
        }
    }
}

/// The rows within reach of the one being summed, padded.
struct Strip {
    values: Vec<Vec<f64>>,
    present: Vec<Vec<f64>>,
    /// For each cell of that row: its divisor, the weight of the present step, and its sum.
    work: Vec<Vec<f64>>,
}

impl Strip {
    fn new(window: &Window) -> Result<Self> {
        let count = 2 * window.reach + 1;
        Ok(Strip { values: window.lines(count)?, present: window.lines(count)?, work: window.lines(3)? })
    }

    fn push(&mut self, stencil: &Stencil, values: Option<&[f64]>, row: isize) {
        let (window, newest) = (&stencil.window, 2 * stencil.window.reach);
        self.values.rotate_left(1);
        self.present.rotate_left(1);
        let Some(row) = usize::try_from(row).ok().filter(|&row| row < stencil.rows) else {
            return self.present[newest].fill(0.0);
        };
        let ones = std::iter::repeat_n(1.0, window.columns);
        window.write(&mut self.present[newest], |line| stencil.spread(row, ones, line));
        if let Some(values) = values {
            let values = values[stencil.sites_in(row..row + 1)].iter().copied();
            window.write(&mut self.values[newest], |line| stencil.spread(row, values, line));
        }
    }

    fn add_row(&mut self, stencil: &Stencil, term: Term, row: usize, sums: &mut [f64]) {
        if sums.is_empty() {
            return;
        }
        stencil.spread(row, sums.iter().copied(), &mut self.work[2]);
        vectorised(
            #[inline(always)]
            || match term {
                Term::Lag => self.add_terms(stencil, |weight, _, other| weight * other),
                Term::SquaredDifference => self.add_terms(stencil, |weight, own, other| weight * (own - other).powi(2)),
                Term::Weight => self.add_terms(stencil, |weight, _, _| weight),
                Term::SquaredWeight => self.add_terms(stencil, |weight, _, _| weight * weight),
                Term::Count => self.add_terms(stencil, |_, _, other| kept_if(!other.is_nan(), 1.0)),
            },
        );
        stencil.gather(row, &self.work[2], sums);
    }

    #[inline(always)]
    fn add_terms(&mut self, stencil: &Stencil, term: impl Fn(f64, f64, f64) -> f64) {
        let (window, columns, scaling) = (&stencil.window, stencil.window.columns, stencil.scaling);
        let [divisors, weights, sums] = &mut self.work[..] else { return };
        let (divisors, weights, sums) = (&mut divisors[..columns], &mut weights[..columns], &mut sums[..columns]);
        window.divisors(&self.present, scaling.style, divisors);
        let (own, mut raw) = (window.beside(&self.values[window.reach], 0), 0.0);
        for step in window.steps() {
            // Most windows have one weight, so this divides once for each cell.
            if step.weight != raw {
                raw = step.weight;
                weights.iter_mut().zip(&*divisors).for_each(|(weight, &divisor)| *weight = scaling.apply(raw, divisor));
            }
            let line = window.reach.wrapping_add_signed(step.down);
            let others = window.beside(&self.values[line], step.right);
            let present = window.beside(&self.present[line], step.right);
            for cell in 0..columns {
                sums[cell] += kept_if(present[cell] > 0.0, term(weights[cell], own[cell], others[cell]));
            }
        }
    }
}

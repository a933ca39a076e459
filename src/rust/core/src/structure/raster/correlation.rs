//! Sums over a raster of one plane at a cell times another at a lag from it, for all lags at once.
//!
//! Every row is transformed. In the plane the columns are too, which sums over all rows. On the globe a lag's length
//! depends on its latitude, so each pair of rows is correlated by itself. The planes are real, so half of a spectrum
//! is kept, and two rows share one complex transform.

use super::geometry::{Lattice, Reach};
use crate::error::require;
use crate::memory::try_filled;
use crate::runner::Pulse;
use crate::simd::vectorised;
use crate::{Result, Runner};
use rustfft::num_complex::Complex64 as Complex;
use rustfft::{Fft, FftPlannerScalar};
use std::ops::Range;
use std::sync::Arc;

const ZERO: Complex = Complex::new(0.0, 0.0);
const ROWS_PER_TASK: usize = 16;
const FREQUENCIES_PER_TASK: usize = 8;
/// The lines are cut into this many parts at most, since each part has sums of its own.
const PARTS: usize = 64;

/// A value for each cell, which is zero where the cell is not known.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Plane {
    Known,
    Values(usize),
    Products(usize, usize),
}

/// A sum of correlations: for each, a coefficient, the plane at the tail and the plane at the head.
pub type Recipe<P = Plane> = Vec<(f64, P, P)>;

/// The lags from one row to the row `down` below it. In the plane, `row` is zero and stands for all rows.
#[derive(Clone, Copy)]
pub struct Line {
    pub row: usize,
    pub down: usize,
}

pub struct Correlations<'a> {
    lattice: &'a Lattice<'a>,
    reach: Reach,
    recipes: Vec<Recipe<usize>>,
    inverse: Arc<dyn Fft<f64>>,
    frequencies: usize,
    /// On the globe, by plane, row and frequency. In the plane, by frequency, recipe and `down`.
    spectra: Vec<Complex>,
}

/// A transform's input and its scratch space.
struct Buffer(Vec<Complex>, Vec<Complex>);

impl Buffer {
    fn new(fft: &dyn Fft<f64>, count: usize) -> Self {
        Buffer(vec![ZERO; fft.len() * count], vec![ZERO; fft.get_inplace_scratch_len()])
    }

    fn transform(&mut self, fft: &dyn Fft<f64>) {
        fft.process_with_scratch(&mut self.0, &mut self.1);
    }
}

/// The least length from `least` that has only small factors.
fn fast_length(least: usize) -> usize {
    [1, 3, 5, 9, 15].iter().map(|&odd| odd * least.div_ceil(odd).next_power_of_two()).min().unwrap_or(least)
}

impl<'a> Correlations<'a> {
    /// `columns` holds one variable after another, each with a value for every known cell.
    pub fn new(
        lattice: &'a Lattice<'a>,
        reach: Reach,
        columns: &[f64],
        recipes: &[Recipe],
        runner: &Runner,
    ) -> Result<Self> {
        let mut planes: Vec<Plane> = recipes.iter().flatten().flat_map(|&(_, tail, head)| [tail, head]).collect();
        planes.sort_unstable();
        planes.dedup();
        let variables: Vec<&[f64]> = columns.chunks_exact(lattice.cells.len()).collect();
        let exists = |plane: &Plane| !matches!(*plane, Plane::Values(variable) if variable >= variables.len());
        require(planes.iter().all(exists), "The values do not fit the grid.")?;
        let place = |plane: Plane| planes.partition_point(|&other| other < plane);
        let by_place =
            |recipe: &Recipe| recipe.iter().map(|&(by, tail, head)| (by, place(tail), place(head))).collect();

        // The scalar planner gives the same bits on every processor.
        let mut planner = FftPlannerScalar::new();
        let length = if lattice.wraps { lattice.columns } else { fast_length(lattice.columns + reach.right) };
        let (inverse, frequencies) = (planner.plan_fft_inverse(length), length / 2 + 1);
        let spectra = row_spectra(lattice, &planes, &variables, &*planner.plan_fft_forward(length), runner)?;
        let recipes = recipes.iter().map(by_place).collect();
        let mut correlations = Correlations { lattice, reach, recipes, inverse, frequencies, spectra };
        if lattice.is_planar() {
            correlations.spectra = correlations.sum_over_rows(planes.len(), &mut planner, runner)?;
        }
        Ok(correlations)
    }

    fn sum_over_rows(
        &self,
        planes: usize,
        planner: &mut FftPlannerScalar<f64>,
        runner: &Runner,
    ) -> Result<Vec<Complex>> {
        let (rows, lines) = (self.lattice.rows(), self.reach.down + 1);
        let (length, each) = (fast_length(rows + self.reach.down), self.recipes.len() * lines);
        let (forward, inverse) = (planner.plan_fft_forward(length), planner.plan_fft_inverse(length));
        let mut summed = try_filled(ZERO, self.frequencies * each, "the transforms of the raster")?;
        let buffers = || (Buffer::new(&*forward, planes), Buffer::new(&*inverse, 1));
        let run = |(columns, product): &mut (Buffer, Buffer), (task, summed): (usize, &mut [Complex]), _: &Pulse| {
            for (frequency, summed) in (task * FREQUENCIES_PER_TASK..).zip(summed.chunks_mut(each)) {
                for (column, plane) in columns.0.chunks_mut(length).zip(self.spectra.chunks(rows * self.frequencies)) {
                    column.iter_mut().zip(plane.chunks(self.frequencies)).for_each(|(to, row)| *to = row[frequency]);
                    column[rows..].fill(ZERO);
                }
                columns.transform(&*forward);
                for (recipe, summed) in self.recipes.iter().zip(summed.chunks_mut(lines)) {
                    let column = |plane: usize| &columns.0[plane * length..][..length];
                    combine(recipe, column, column, &mut product.0);
                    product.transform(&*inverse);
                    summed.iter_mut().zip(&product.0).for_each(|(to, sum)| *to = sum / length as f64);
                }
            }
        };
        let work = 10.0 * (self.frequencies * length * (planes + self.recipes.len())) as f64;
        runner.for_each(work, summed.chunks_mut(FREQUENCIES_PER_TASK * each).enumerate(), buffers, run)?;
        Ok(summed)
    }

    fn half_spectrum(&self, line: Line, recipe: usize, spectrum: &mut [Complex]) {
        if self.lattice.is_planar() {
            let lines = self.reach.down + 1;
            let by_frequency = self.spectra.chunks(self.recipes.len() * lines);
            return spectrum.iter_mut().zip(by_frequency).for_each(|(to, all)| *to = all[recipe * lines + line.down]);
        }
        let row = |plane: usize, row: usize| &self.spectra[(plane * self.lattice.rows() + row) * self.frequencies..];
        combine(
            &self.recipes[recipe],
            |plane| row(plane, line.row),
            |plane| row(plane, line.row + line.down),
            spectrum,
        );
    }

    /// Calls `visit(state, line, sums)` for every line, where `sums` holds each recipe's lags from left to right.
    /// Each part of the lines has a state of its own, and they come back in order.
    pub fn visit<T: Send>(
        &self,
        runner: &Runner,
        start: impl Fn() -> T + Sync,
        visit: impl Fn(&mut T, Line, &[f64]) + Sync,
    ) -> Result<Vec<T>> {
        let (rows, downs) = (self.lattice.rows(), self.reach.down + 1);
        let count = downs * if self.lattice.is_planar() { 1 } else { rows };
        let scratch = || {
            let sums = vec![0.0; self.recipes.len() * self.reach.width()];
            (Buffer::new(&*self.inverse, 1), vec![ZERO; 2 * self.frequencies], sums)
        };
        let run = |(buffer, halves, sums): &mut (Buffer, Vec<Complex>, Vec<f64>), part: Range<usize>, pulse: &Pulse| {
            let mut state = start();
            let lines = part.map(|index| Line { row: index / downs, down: index % downs });
            for line in lines.filter(|line| line.row + line.down < rows).take_while(|_| !pulse.stopped()) {
                self.sum_line(line, buffer, halves, sums);
                visit(&mut state, line, sums);
            }
            state
        };
        let work = 10.0 * count as f64 * (self.inverse.len() * self.recipes.len()) as f64;
        runner.map_ranges(work, count, count.div_ceil(PARTS), scratch, run)
    }

    fn sum_line(&self, line: Line, buffer: &mut Buffer, halves: &mut [Complex], sums: &mut [f64]) {
        let (length, width) = (self.inverse.len(), self.reach.width());
        let (first, second) = halves.split_at_mut(self.frequencies);
        for (recipe, sums) in (0..).step_by(2).zip(sums.chunks_mut(2 * width)) {
            self.half_spectrum(line, recipe, first);
            if sums.len() > width {
                self.half_spectrum(line, recipe + 1, second)
            } else {
                second.fill(ZERO)
            }
            for frequency in 0..self.frequencies {
                let (a, b) = (first[frequency], second[frequency]);
                buffer.0[if frequency == 0 { 0 } else { length - frequency }] = Complex::new(a.re + b.im, b.re - a.im);
                buffer.0[frequency] = Complex::new(a.re - b.im, a.im + b.re);
            }
            buffer.transform(&*self.inverse);
            let (right, scale, (real, imaginary)) = (self.reach.right, 1.0 / length as f64, sums.split_at_mut(width));
            let sum_at = |at: usize| buffer.0[if at < right { at + length - right } else { at - right }];
            real.iter_mut().enumerate().for_each(|(at, sum)| *sum = sum_at(at).re * scale);
            imaginary.iter_mut().enumerate().for_each(|(at, sum)| *sum = sum_at(at).im * scale);
        }
    }
}

/// The spectrum of a recipe, from those of its planes.
fn combine<'a>(
    recipe: &Recipe<usize>,
    tails: impl Fn(usize) -> &'a [Complex],
    heads: impl Fn(usize) -> &'a [Complex],
    spectrum: &mut [Complex],
) {
    spectrum.fill(ZERO);
    for &(coefficient, tail, head) in recipe {
        add_products(coefficient, tails(tail), heads(head), spectrum);
    }
}

fn add_products(coefficient: f64, tails: &[Complex], heads: &[Complex], sums: &mut [Complex]) {
    vectorised(
        #[inline(always)]
        || {
            let (tails, heads) = (&tails[..sums.len()], &heads[..sums.len()]);
            for at in 0..sums.len() {
                let (tail, head) = (tails[at], heads[at]);
                sums[at].re += coefficient * (tail.re * head.re + tail.im * head.im);
                sums[at].im += coefficient * (tail.re * head.im - tail.im * head.re);
            }
        },
    );
}

/// The half spectrum of every row of every plane.
fn row_spectra(
    lattice: &Lattice,
    planes: &[Plane],
    variables: &[&[f64]],
    fft: &dyn Fft<f64>,
    runner: &Runner,
) -> Result<Vec<Complex>> {
    let (length, frequencies, columns) = (fft.len(), fft.len() / 2 + 1, lattice.columns);
    let each = lattice.rows() * frequencies;
    let mut spectra = try_filled(ZERO, planes.len().saturating_mul(each), "the transforms of the raster")?;
    let work = 10.0 * spectra.len() as f64;
    let tasks = planes.iter().zip(spectra.chunks_mut(each)).flat_map(|(&plane, spectra)| {
        (0..).step_by(ROWS_PER_TASK).zip(spectra.chunks_mut(ROWS_PER_TASK * frequencies)).map(move |task| (plane, task))
    });
    let first_site = |row: usize| lattice.cells.partition_point(|&cell| (cell as usize) < row * columns);
    let run = |buffer: &mut Buffer, (plane, (first, spectra)): (Plane, (usize, &mut [Complex])), _: &Pulse| {
        let value = |site: usize| match plane {
            Plane::Known => 1.0,
            Plane::Values(a) => variables[a][site],
            Plane::Products(a, b) => variables[a][site] * variables[b][site],
        };
        let known = |row: usize| {
            (first_site(row)..first_site(row + 1))
                .map(move |site| (lattice.cells[site] as usize - row * columns, value(site)))
        };
        for (row, spectra) in (first..).step_by(2).zip(spectra.chunks_mut(2 * frequencies)) {
            buffer.0.fill(ZERO);
            known(row).for_each(|(column, value)| buffer.0[column].re = value);
            known(row + 1).for_each(|(column, value)| buffer.0[column].im = value);
            buffer.transform(fft);
            let mirrored = |frequency: usize| buffer.0[if frequency == 0 { 0 } else { length - frequency }].conj();
            let (upper, lower) = spectra.split_at_mut(frequencies);
            upper.iter_mut().enumerate().for_each(|(at, to)| *to = (buffer.0[at] + mirrored(at)) * 0.5);
            for (at, to) in lower.iter_mut().enumerate() {
                *to = (buffer.0[at] - mirrored(at)) * Complex::new(0.0, -0.5);
            }
        }
    };
    runner.for_each(work, tasks.collect::<Vec<_>>().into_iter(), || Buffer::new(fft, 1), run)?;
    Ok(spectra)
}

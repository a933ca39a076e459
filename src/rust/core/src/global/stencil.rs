//! The sums of the analytic global tests on a grid, with no stored links.
//!
//! A NaN cell is masked. A style scales the window at each cell by a factor that depends on which of its neighbours
//! are masked; so a row needs twice the window's reach on either side, and a grid can come in bands.

use crate::global::Similarity;
use crate::global::similarity::index;
use crate::neighbours::grid::window::Window;
use crate::runner::Pulse;
use crate::simd::{dot, kept_if, range_of, sum_of, vectorised};
use crate::weights::constants::Constants;
use crate::weights::style::Style;
use crate::{Result, Runner};
use std::ops::Range;

const CELLS_PER_TASK: usize = 1 << 17;
const LISTED_ISLANDS: usize = 5;

/// Whole rows of a grid. Only the `own` rows count; the others are their halo.
pub struct Band<'a> {
    pub values: &'a [f64],
    pub own: Range<usize>,
    pub window: &'a Window,
    pub style: Style,
    /// A value `x` enters as `(x - centre) * scale`.
    pub centre: f64,
    pub scale: f64,
}

/// Sums that add up over bands, before the factor that a style puts on all weights.
#[derive(Debug, Clone, Default)]
pub struct Sums {
    pub constants: Constants,
    pub cross: f64,
    /// The sum of each value times its cell's row sum plus column sum.
    pub margin_product: f64,
    /// Powers zero to four of the values, over all cells and over the islands.
    pub powers: [f64; 5],
    pub island_powers: [f64; 5],
    /// The first few, counted from the start of the band.
    pub islands: Vec<usize>,
    pub largest_row_sum: f64,
    pub largest_column_sum: f64,
    /// As in [`crate::global::joincount::join_table`], if classes were asked for.
    pub joins: Vec<f64>,
}

impl Sums {
    fn merge(mut self, other: Sums) -> Sums {
        self.constants.s0 += other.constants.s0;
        self.constants.s1 += other.constants.s1;
        self.constants.s2 += other.constants.s2;
        self.constants.trace += other.constants.trace;
        self.cross += other.cross;
        self.margin_product += other.margin_product;
        let ours = self.powers.iter_mut().chain(&mut self.island_powers).chain(&mut self.joins);
        ours.zip(other.powers.iter().chain(&other.island_powers).chain(&other.joins))
            .for_each(|(sum, part)| *sum += part);
        self.islands.extend(other.islands.iter().take(LISTED_ISLANDS - self.islands.len()));
        self.largest_row_sum = self.largest_row_sum.max(other.largest_row_sum);
        self.largest_column_sum = self.largest_column_sum.max(other.largest_column_sum);
        self
    }
}

/// With `classes` above zero, the values are class numbers from one, and the joins are counted too.
pub fn band_sums(band: &Band, similarity: &impl Similarity, classes: usize, runner: &Runner) -> Result<Sums> {
    let (window, halo) = (band.window, 2 * band.window.reach as isize);
    let rows_per_task = (CELLS_PER_TASK.max(16 * classes * classes) / window.columns).max(8);
    let run = |_: &mut (), rows: Range<usize>, pulse: &Pulse| {
        let (mut strip, mut sums) =
            (Strip::new(window)?, Sums { joins: vec![0.0; classes * classes], ..Sums::default() });
        let (first, end) = ((band.own.start + rows.start) as isize, (band.own.start + rows.end) as isize);
        for newest in (first - halo..end + halo).take_while(|_| !pulse.stopped()) {
            vectorised(
                #[inline(always)]
                || {
                    strip.push(band, newest);
                    if newest >= first {
                        strip.weigh(band);
                    }
                    if newest >= first + halo {
                        strip.add_links(window, similarity, &mut sums);
                        strip.add_values(window, (newest - halo) as usize, &mut sums);
                        strip.add_joins(window, classes, &mut sums.joins);
                    }
                },
            );
        }
        Ok(sums)
    };
    let work = (band.own.len() * window.columns) as f64 * (2 + window.steps_both_ways().len()) as f64;
    let parts = runner.map_ranges(work, band.own.len(), rows_per_task.max(2 * halo as usize), || (), run)?;
    Ok(parts.into_iter().collect::<Result<Vec<_>>>()?.into_iter().reduce(Sums::merge).unwrap_or_default())
}

/// The latest rows, padded. The one being summed is at the window's reach, and the newest is at three times that.
struct Strip {
    /// Zero where masked, as are the others.
    values: Vec<Vec<f64>>,
    present: Vec<Vec<f64>>,
    /// What a cell's raw weights are multiplied by, and their sum after that. These lag a reach behind.
    factors: Vec<Vec<f64>>,
    row_sums: Vec<Vec<f64>>,
    /// For each cell, three sums over its neighbours.
    totals: Vec<Vec<f64>>,
}

impl Strip {
    fn new(window: &Window) -> Result<Self> {
        let lines = |reaches: usize| window.lines(reaches * window.reach + 1);
        let totals = window.lines(3)?;
        Ok(Strip { values: lines(3)?, present: lines(3)?, factors: lines(2)?, row_sums: lines(2)?, totals })
    }

    #[inline(always)]
    fn push(&mut self, band: &Band, row: isize) {
        let (window, columns) = (band.window, band.window.columns);
        let cells = usize::try_from(row).ok().and_then(|row| band.values.get(row * columns..(row + 1) * columns));
        let score = |cell: f64| kept_if(!cell.is_nan(), (cell - band.centre) * band.scale);
        append(window, &mut self.values, cells, score);
        append(window, &mut self.present, cells, |cell| kept_if(!cell.is_nan(), 1.0));
    }

    /// Finds the factors of the newest row whose neighbours have all been read.
    #[inline(always)]
    fn weigh(&mut self, band: &Band) {
        let (window, reach) = (band.window, band.window.reach);
        let (around, own) = (&self.present[reach..], window.beside(&self.present[2 * reach], 0));
        let work = &mut self.totals[0][..window.columns];
        window.divisors(around, band.style, work);
        work.iter_mut().zip(own).for_each(|(divisor, own)| *divisor = kept_if(*divisor > 0.0, own / *divisor));
        append(window, &mut self.factors, Some(work), |factor| factor);
        window.raw_sums(around, |weight| weight, work);
        work.iter_mut().zip(window.beside(&self.factors[2 * reach], 0)).for_each(|(sum, factor)| *sum *= factor);
        append(window, &mut self.row_sums, Some(work), |sum| sum);
    }

    #[inline(always)]
    fn add_links(&mut self, window: &Window, similarity: &impl Similarity, sums: &mut Sums) {
        let columns = window.columns;
        let [values, present, factors, row_sums] = [&self.values, &self.present, &self.factors, &self.row_sums]
            .map(|lines| window.beside(&lines[window.reach], 0));
        self.totals.iter_mut().for_each(|total| total.fill(0.0));
        let [similarities, margins, squares] = &mut self.totals[..] else { return };
        let (similarities, margins, squares) =
            (&mut similarities[..columns], &mut margins[..columns], &mut squares[..columns]);
        for &step in window.steps_both_ways() {
            let line = window.reach.wrapping_add_signed(step.down);
            let other_values = window.beside(&self.values[line], step.right);
            let other_present = window.beside(&self.present[line], step.right);
            let other_factors = window.beside(&self.factors[line], step.right);
            for cell in 0..columns {
                let (out, back) = (step.weight * other_present[cell], step.back * other_factors[cell]);
                similarities[cell] += out * similarity.of(values[cell], other_values[cell]);
                margins[cell] += present[cell] * back;
                squares[cell] += (out * factors[cell] + back).powi(2);
            }
        }
        sums.largest_row_sum = sums.largest_row_sum.max(range_of(row_sums).1);
        sums.largest_column_sum = sums.largest_column_sum.max(range_of(margins).1);
        margins.iter_mut().zip(row_sums).for_each(|(margin, row_sum)| *margin += row_sum);
        sums.constants.s0 += sum_of(row_sums, |sum| sum);
        sums.constants.s1 += dot(squares, present) / 2.0;
        sums.constants.s2 += dot(margins, margins);
        sums.constants.trace += window.own_weight() * sum_of(factors, |factor| factor);
        sums.cross += dot(factors, similarities);
        sums.margin_product += dot(margins, values);
    }

    #[inline(always)]
    fn add_values(&self, window: &Window, row: usize, sums: &mut Sums) {
        let [values, present, row_sums] =
            [&self.values, &self.present, &self.row_sums].map(|lines| window.beside(&lines[window.reach], 0));
        let count = sum_of(present, |one| one);
        let powers = [
            count,
            sum_of(values, |z| z),
            dot(values, values),
            sum_of(values, |z| z.powi(3)),
            sum_of(values, |z| z.powi(4)),
        ];
        sums.powers.iter_mut().zip(powers).for_each(|(sum, part)| *sum += part);
        if sum_of(row_sums, |sum| kept_if(sum > 0.0, 1.0)) == count {
            return;
        }
        for cell in (0..window.columns).filter(|&cell| present[cell] > 0.0 && row_sums[cell] == 0.0) {
            sums.island_powers.iter_mut().zip(0..).for_each(|(sum, power)| *sum += values[cell].powi(power));
            if sums.islands.len() < LISTED_ISLANDS {
                sums.islands.push(row * window.columns + cell);
            }
        }
    }

    #[inline(always)]
    fn add_joins(&self, window: &Window, classes: usize, joins: &mut [f64]) {
        let [values, factors] = [&self.values, &self.factors].map(|lines| window.beside(&lines[window.reach], 0));
        for step in window.steps().filter(|_| classes > 0) {
            let line = window.reach.wrapping_add_signed(step.down);
            let [others, present] = [&self.values, &self.present].map(|lines| window.beside(&lines[line], step.right));
            for cell in 0..window.columns {
                joins[index(values[cell]) + classes * index(others[cell])] +=
                    step.weight * factors[cell] * present[cell];
            }
        }
    }
}

/// Drops the oldest line and adds one made from `cells`, or of zeros.
#[inline(always)]
fn append(window: &Window, lines: &mut [Vec<f64>], cells: Option<&[f64]>, of: impl Fn(f64) -> f64) {
    lines.rotate_left(1);
    let Some(newest) = lines.last_mut() else { return };
    window.write(
        newest,
        #[inline(always)]
        |line| match cells {
            Some(cells) => line.iter_mut().zip(cells).for_each(|(slot, &cell)| *slot = of(cell)),
            None => line.fill(0.0),
        },
    );
}

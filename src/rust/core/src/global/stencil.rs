//! The sums of the analytic global tests on a grid, with no stored links.
//!
//! A NaN cell is masked. Every style gives all links from a cell one weight, which depends on how many unmasked
//! neighbours the cell has; so a row needs the two rows on either side, and a grid can come in bands.

use crate::global::Similarity;
use crate::global::similarity::index;
use crate::neighbours::grid::Moves;
use crate::runner::Pulse;
use crate::simd::{dot, range_of, sum_of, vectorised};
use crate::weights::constants::Constants;
use crate::weights::style::Style;
use crate::{Result, Runner};
use std::ops::Range;

const HALO: usize = 2;
const CELLS_PER_TASK: usize = 1 << 17;
const LISTED_ISLANDS: usize = 5;

/// Whole rows of a grid. Only the `own` rows count; the others are their halo.
pub struct Band<'a> {
    pub values: &'a [f64],
    pub columns: usize,
    pub own: Range<usize>,
    pub moves: Moves,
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
    pub most_neighbours: f64,
    /// As in [`crate::global::joincount::join_table`], if classes were asked for.
    pub joins: Vec<f64>,
}

impl Sums {
    fn merge(mut self, other: Sums) -> Sums {
        self.constants.s0 += other.constants.s0;
        self.constants.s1 += other.constants.s1;
        self.constants.s2 += other.constants.s2;
        self.cross += other.cross;
        self.margin_product += other.margin_product;
        let ours = self.powers.iter_mut().chain(&mut self.island_powers).chain(&mut self.joins);
        ours.zip(other.powers.iter().chain(&other.island_powers).chain(&other.joins))
            .for_each(|(sum, part)| *sum += part);
        self.islands.extend(other.islands.iter().take(LISTED_ISLANDS - self.islands.len()));
        self.most_neighbours = self.most_neighbours.max(other.most_neighbours);
        self
    }
}

/// With `classes` above zero, the values are class numbers from one, and the joins are counted too.
pub fn band_sums(band: &Band, similarity: &impl Similarity, classes: usize, runner: &Runner) -> Result<Sums> {
    let rows_per_task = (CELLS_PER_TASK.max(16 * classes * classes) / band.columns).max(4 * HALO);
    let run = |strip: &mut Strip, rows: Range<usize>, _: &Pulse| {
        let mut sums = Sums { joins: vec![0.0; classes * classes], ..Sums::default() };
        vectorised(
            #[inline(always)]
            || {
                let (first, end) = ((band.own.start + rows.start) as isize, (band.own.start + rows.end) as isize);
                for newest in first - HALO as isize..end + HALO as isize {
                    strip.push(band, newest);
                    if newest >= first + HALO as isize {
                        strip.add_row(band, similarity, newest as usize - HALO, &mut sums);
                        strip.add_joins(band, classes, &mut sums.joins);
                    }
                }
            },
        );
        sums
    };
    let work = 10.0 * (band.own.len() * band.columns) as f64;
    let parts = runner.map_ranges(work, band.own.len(), rows_per_task, || Strip::new(band.columns), run)?;
    Ok(parts.into_iter().reduce(Sums::merge).unwrap_or_default())
}

/// One row, with a masked cell at either end.
#[derive(Clone)]
struct Row {
    /// Zero where masked.
    values: Vec<f64>,
    present: Vec<f64>,
    neighbours: Vec<f64>,
    /// The weight of each link from the cell.
    weights: Vec<f64>,
}

/// The latest four rows: the one being summed is the second, and the last has no weights yet.
struct Strip {
    rows: [Row; 4],
    /// For each cell, sums over its neighbours.
    similarities: Vec<f64>,
    margins: Vec<f64>,
    squares: Vec<f64>,
}

impl Strip {
    fn new(columns: usize) -> Self {
        let (padded, plain) = (vec![0.0; columns + 2], vec![0.0; columns]);
        let row = Row { values: padded.clone(), present: padded.clone(), neighbours: padded.clone(), weights: padded };
        Strip {
            rows: std::array::from_fn(|_| row.clone()),
            similarities: plain.clone(),
            margins: plain.clone(),
            squares: plain,
        }
    }

    #[inline(always)]
    fn push(&mut self, band: &Band, row: isize) {
        let columns = band.columns;
        self.rows.rotate_left(1);
        let newest = &mut self.rows[3];
        match usize::try_from(row).ok().and_then(|row| band.values.get(row * columns..(row + 1) * columns)) {
            Some(cells) => {
                for ((value, present), cell) in newest.values[1..].iter_mut().zip(&mut newest.present[1..]).zip(cells) {
                    (*value, *present) =
                        if cell.is_nan() { (0.0, 0.0) } else { ((cell - band.centre) * band.scale, 1.0) };
                }
            }
            None => newest.present.fill(0.0),
        }
        self.margins.fill(0.0);
        for &(down, right) in band.moves.steps() {
            let beside = &self.rows[(2 + down) as usize].present[(1 + right) as usize..];
            self.margins.iter_mut().zip(beside).for_each(|(count, present)| *count += present);
        }
        let Row { present, neighbours, weights, .. } = &mut self.rows[2];
        neighbours[1..]
            .iter_mut()
            .zip(&self.margins)
            .zip(&present[1..])
            .for_each(|((slot, count), own)| *slot = count * own);
        let pairs = weights.iter_mut().zip(neighbours.iter());
        match band.style {
            Style::Row => pairs.for_each(|(weight, &count)| *weight = if count > 0.0 { 1.0 / count } else { 0.0 }),
            Style::Stabilising => {
                pairs.for_each(|(weight, &count)| *weight = if count > 0.0 { 1.0 / count.sqrt() } else { 0.0 })
            }
            _ => pairs.for_each(|(weight, &count)| *weight = if count > 0.0 { 1.0 } else { 0.0 }),
        }
    }

    #[inline(always)]
    fn add_row(&mut self, band: &Band, similarity: &impl Similarity, row: usize, sums: &mut Sums) {
        let (columns, own) = (band.columns, &self.rows[1]);
        let [values, present, neighbours, weights] =
            [&own.values, &own.present, &own.neighbours, &own.weights].map(|part| &part[1..=columns]);
        let (similarities, margins, squares) =
            (&mut self.similarities[..columns], &mut self.margins[..columns], &mut self.squares[..columns]);
        for cell in 0..columns {
            (similarities[cell], margins[cell], squares[cell]) = (0.0, weights[cell] * neighbours[cell], 0.0);
        }
        for &(down, right) in band.moves.steps() {
            let other = &self.rows[(1 + down) as usize];
            let [other_values, other_present, other_weights] =
                [&other.values, &other.present, &other.weights].map(|part| &part[(1 + right) as usize..][..columns]);
            for cell in 0..columns {
                similarities[cell] += other_present[cell] * similarity.of(values[cell], other_values[cell]);
                margins[cell] += present[cell] * other_weights[cell];
                squares[cell] += other_present[cell] * (weights[cell] + other_weights[cell]).powi(2);
            }
        }
        sums.constants.s0 += dot(weights, neighbours);
        sums.constants.s1 += dot(squares, present) / 2.0;
        sums.constants.s2 += dot(margins, margins);
        sums.cross += dot(weights, similarities);
        sums.margin_product += dot(margins, values);
        sums.most_neighbours = sums.most_neighbours.max(range_of(neighbours).1);
        let count = sum_of(present, |one| one);
        let powers = [
            count,
            sum_of(values, |z| z),
            dot(values, values),
            sum_of(values, |z| z.powi(3)),
            sum_of(values, |z| z.powi(4)),
        ];
        sums.powers.iter_mut().zip(powers).for_each(|(sum, part)| *sum += part);
        if sum_of(neighbours, |count| if count > 0.0 { 1.0 } else { 0.0 }) == count {
            return;
        }
        for cell in (0..columns).filter(|&cell| present[cell] > 0.0 && neighbours[cell] == 0.0) {
            sums.island_powers.iter_mut().zip(0..).for_each(|(sum, power)| *sum += values[cell].powi(power));
            if sums.islands.len() < LISTED_ISLANDS {
                sums.islands.push(row * columns + cell);
            }
        }
    }

    #[inline(always)]
    fn add_joins(&self, band: &Band, classes: usize, joins: &mut [f64]) {
        let own = &self.rows[1];
        for &(down, right) in band.moves.steps().iter().filter(|_| classes > 0) {
            let other = &self.rows[(1 + down) as usize];
            for (cell, beside) in (1..=band.columns).zip((1 + right) as usize..) {
                joins[index(own.values[cell]) + classes * index(other.values[beside])] +=
                    own.weights[cell] * other.present[beside];
            }
        }
    }
}

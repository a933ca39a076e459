//! Tails of the sites whose weights are equal, from tables that they share.
//!
//! The values are rounded to a grid, and the neighbours' rounded sum is ranked among the sums of all subsets. That is
//! an exact test of the rounded values, and of the values themselves where they are counts or classes.
//!
//! One grid cannot part the small values of a skewed variable. So values are measured from the end that they crowd,
//! and a site with a small sum takes a finer grid over a shorter range. Clipping values to that range changes neither
//! tail, because one clipped value already exceeds the site's sum.

use super::pool::Pool;
use super::row::Row;
use super::subset_sums::{Bin, SubsetSums};
use super::{Tails, Test};
use crate::memory::try_filled;
use crate::runner::Pulse;
use crate::{Result, Runner};
use std::collections::BTreeMap;
use std::ops::Range;

/// Each level's range is this many times shorter than the last.
const ZOOM: f64 = 4.0;
const LEVELS: u8 = 24;
/// The steps of a grid. Beyond `ENOUGH_STEPS`, more are taken only while the table costs under `SMALL_COST`.
const STEPS: [usize; 7] = [8192, 4096, 2048, 1024, 512, 256, 128];
const ENOUGH_STEPS: usize = 1024;
const SMALL_COST: f64 = 2e7;
/// What drawing would cost for a link, in the steps of a table.
const SAMPLING_COST: f64 = 4000.0;

/// Sites share a table if their numbers of neighbours are of one `tier` and their sums of one `level`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Share {
    tier: u8,
    level: u8,
}

#[derive(Clone, Copy, Default)]
struct Demand {
    largest: usize,
    links: usize,
}

/// Settles the sites for which a table is cheaper than draws.
pub fn settle(test: &Test, pool: &Pool, tails: &mut [Tails], runner: &Runner) -> Result<()> {
    let Some(ruler) = Ruler::new(pool) else { return Ok(()) };
    let mut shares = try_filled(None, tails.len(), "the local tests")?;
    test.for_each_row(pool, &mut shares, 10.0, runner, |row, share, _: &mut (), _| {
        *share = ruler.share(row).map(|share| (share, row.weights.len() as u32));
    })?;
    let mut demands: BTreeMap<Share, Demand> = BTreeMap::new();
    let open = shares.iter().zip(&*tails).filter(|(_, tails)| !tails.settled);
    for (share, k) in open.filter_map(|(share, _)| *share) {
        let demand = demands.entry(share).or_default();
        *demand = Demand { largest: demand.largest.max(k as usize), links: demand.links + k as usize };
    }
    let planned =
        |(&share, &demand): (&Share, &Demand)| Some((share, ruler.grid(share.level, demand)?, demand.largest));
    let plans: Vec<(Share, Grid, usize)> = demands.iter().filter_map(planned).collect();
    // A few tables at a time, so that a variable with many levels needs no more memory.
    for plans in plans.chunks(8) {
        let build = |_: &mut (), turn: Range<usize>, pulse: &Pulse| {
            let (_, grid, largest) = &plans[turn.start];
            SubsetSums::new(&grid.histogram, *largest, pulse)
        };
        let work = plans.iter().map(|(_, grid, largest)| SubsetSums::cost(&grid.histogram, *largest)).sum();
        let tables = runner.map_ranges(work, plans.len(), 1, || (), build)?.into_iter().collect::<Result<Vec<_>>>()?;
        test.for_each_row(pool, tails, 30.0, runner, |row, tails, _: &mut (), _| {
            let share = ruler.share(row).filter(|_| !tails.settled);
            let Some(index) = plans.iter().position(|plan| Some(plan.0) == share) else { return };
            let number = |value: f64| plans[index].1.number(ruler.distance(value));
            let sum = row.neighbours.iter().map(|&value| number(value)).sum();
            let (far, near) = tables[index].tails(row.weights.len(), sum, number(row.own));
            let (at_least, at_most) = if ruler.from_top { (near, far) } else { (far, near) };
            // Beside an outlier, rounding can tie much of a tail with the observed sum. Draws then part the ties.
            let (tail, tied) = (far.min(near), far + near - 1.0);
            let blurred = plans[index].1.step > ruler.lattice && (1e-10..0.05).contains(&tail) && tied > 0.2 * tail;
            *tails = Tails { at_least, at_most, settled: !blurred };
        })?;
    }
    Ok(())
}

/// Measures values from the end that is nearer to their median.
struct Ruler {
    origin: f64,
    from_top: bool,
    /// The distances of all values, in increasing order.
    distances: Vec<f64>,
    /// A step of which every distance is a multiple, or zero.
    lattice: f64,
    /// A level whose range is shorter than this would part no more values.
    finest_range: f64,
}

impl Ruler {
    /// None if both ends lie so far out that no grid from either would part the values in the middle.
    fn new(pool: &Pool) -> Option<Self> {
        let (sorted, last) = (&pool.sorted, pool.len() - 1);
        let from_top = sorted[last] < -sorted[0];
        let origin = if from_top { sorted[last] } else { sorted[0] };
        let mut distances: Vec<f64> = sorted.iter().map(|value| (value - origin).abs()).collect();
        if from_top {
            distances.reverse();
        }
        let smallest = *distances.iter().find(|&&distance| distance > 0.0)?;
        let lattice = lattice(&distances);
        let finest_range = ENOUGH_STEPS as f64 * if lattice > 0.0 { lattice } else { smallest };
        let resolved = origin.abs() <= 20.0 || distances[last] <= STEPS[STEPS.len() - 1] as f64 * lattice;
        resolved.then_some(Ruler { origin, from_top, distances, lattice, finest_range })
    }

    fn distance(&self, value: f64) -> f64 {
        (value - self.origin).abs()
    }

    fn range(&self, level: u8) -> f64 {
        (0..level).fold(self.distances[self.distances.len() - 1], |range, _| range / ZOOM)
    }

    fn share(&self, row: &Row) -> Option<Share> {
        let k = row.weights.len();
        if !row.is_plain_sum() || k > SubsetSums::LARGEST || 2 * k > self.distances.len() {
            return None;
        }
        let sum: f64 = row.neighbours.iter().map(|&value| self.distance(value)).sum();
        let (mut level, mut range) = (0, self.range(0));
        // The margin keeps a rounded sum below a clipped value.
        while level < LEVELS && range > self.finest_range && 1.01 * sum < range / ZOOM {
            (level, range) = (level + 1, range / ZOOM);
        }
        Some(Share { tier: k.max(16).next_power_of_two().ilog2() as u8, level })
    }

    /// The finest grid that is worth its cost.
    fn grid(&self, level: u8, demand: Demand) -> Option<Grid> {
        let range = self.range(level);
        STEPS.into_iter().find_map(|steps| {
            let step = self.lattice.max(range / steps as f64);
            let grid = Grid::new(step, (range / step).ceil() as usize, &self.distances);
            let worth = if steps > ENOUGH_STEPS { 0.0 } else { SAMPLING_COST * demand.links as f64 };
            (SubsetSums::cost(&grid.histogram, demand.largest) <= worth.max(SMALL_COST)).then_some(grid)
        })
    }
}

/// The step of counts, or of values with few decimals; zero if there is none.
fn lattice(distances: &[f64]) -> f64 {
    let gaps = distances.windows(2).map(|pair| pair[1] - pair[0]);
    let smallest = gaps.filter(|&gap| gap > 1e-9).fold(f64::INFINITY, f64::min);
    let fits = |step: &f64| {
        step.is_finite()
            && distances.iter().rev().all(|distance| (distance / step - (distance / step).round()).abs() < 1e-4)
    };
    (1..=100).map(|parts| smallest / f64::from(parts)).find(fits).unwrap_or(0.0)
}

struct Grid {
    step: f64,
    top: usize,
    histogram: Vec<Bin>,
}

impl Grid {
    fn new(step: f64, top: usize, mut distances: &[f64]) -> Self {
        let mut grid = Grid { step, top, histogram: Vec::new() };
        while let Some(&first) = distances.first() {
            let number = grid.number(first);
            let count = distances.partition_point(|&distance| grid.number(distance) == number);
            grid.histogram.push((number, count));
            distances = &distances[count..];
        }
        grid
    }

    fn number(&self, distance: f64) -> usize {
        ((distance / self.step + 0.5) as usize).min(self.top)
    }
}

//! The sums behind variograms and correlograms of a raster, by Fourier transforms (Marcotte 1996).
//!
//! With `m` one at the known cells and every variable zero at the others, the pairs at a lag are the correlation of
//! `m` with itself, and their squared differences are those of `z * z` with `m`, both ways, less twice that of `z`
//! with itself.

mod correlation;
mod geometry;

pub use geometry::Lattice;

use super::direction::Direction;
use crate::error::require;
use crate::memory::try_filled;
use crate::random::{Key, Stream};
use crate::runner::Pulse;
use crate::{Result, Runner};
use correlation::{Correlations, Line, Plane, Recipe};
use geometry::{Lag, Lags};
use std::ops::Range;

/// What a pair of cells adds, from two variables that may be the same one.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Term {
    /// The product of the differences in each.
    Differences(usize, usize),
    /// The first at the tail of the pair times the second at its head.
    Product(usize, usize),
}

/// Which pairs a correlation counts for: all, or those that point along the direction or against it.
#[derive(Clone, Copy)]
enum Heading {
    Any,
    Forwards,
    Backwards,
}

impl Heading {
    #[inline(always)]
    fn share(self, forwards: f64) -> f64 {
        match self {
            Heading::Any => 1.0,
            Heading::Forwards => forwards,
            Heading::Backwards => 1.0 - forwards,
        }
    }
}

/// The nearest whole number. Without SSE 4.1, `round` is a call.
#[inline(always)]
fn whole(count: f64) -> f64 {
    const NO_FRACTION: f64 = (3u64 << 51) as f64;
    count + NO_FRACTION - NO_FRACTION
}

/// The correlations to find, and for each but the first, which counts the pairs, the term that it adds to.
fn recipes(terms: &[Term]) -> (Vec<Recipe>, Vec<(usize, Heading)>) {
    use Plane::*;
    let (mut recipes, mut uses) = (vec![vec![(1.0, Known, Known)]], Vec::new());
    for (index, &term) in terms.iter().enumerate() {
        let mut add = |recipe, heading| {
            recipes.push(recipe);
            uses.push((index, heading));
        };
        match term {
            Term::Differences(a, b) if a == b => {
                let (squares, a) = (Products(a, a), Values(a));
                add(vec![(1.0, squares, Known), (1.0, Known, squares), (-2.0, a, a)], Heading::Any);
            }
            Term::Differences(a, b) => {
                let (both, a, b) = (Products(a, b), Values(a), Values(b));
                add(vec![(1.0, both, Known), (1.0, Known, both), (-1.0, a, b), (-1.0, b, a)], Heading::Any);
            }
            Term::Product(a, b) if a == b => add(vec![(1.0, Values(a), Values(a))], Heading::Any),
            Term::Product(a, b) => {
                add(vec![(1.0, Values(a), Values(b))], Heading::Forwards);
                add(vec![(1.0, Values(b), Values(a))], Heading::Backwards);
            }
        }
    }
    (recipes, uses)
}

/// For each ring `(edges[k], edges[k + 1]]` in turn: its pairs, the sum of their distances, and the sum of each term.
/// The variables in `columns` should be of about unit size, because they share transforms.
pub fn ring_sums(
    lattice: &Lattice,
    edges: &[f64],
    direction: Direction,
    columns: &[f64],
    terms: &[Term],
    runner: &Runner,
) -> Result<Vec<f64>> {
    require(edges.len() > 1, "A ring needs two edges.")?;
    let (reach, (recipes, uses)) = (lattice.reach(edges[edges.len() - 1])?, recipes(terms));
    let places = lattice.places(reach)?;
    let lags = Lags::new(lattice, &places, reach, edges, direction)?;
    let correlations = Correlations::new(lattice, reach, columns, &recipes, runner)?;
    let (stride, width) = (2 + terms.len(), reach.width());
    let start = || (vec![0.0; (edges.len() - 1) * stride], Vec::<Lag>::new());
    let parts = correlations.visit(runner, start, |(sums, found), line, by_lag| {
        lags.of_line(line, found);
        for run in found.chunk_by(|a, b| a.ring == b.ring) {
            let (sums, mut pairs, mut distances) = (&mut sums[run[0].ring * stride..], 0.0, 0.0);
            for lag in run {
                let count = whole(by_lag[lag.position]) * lag.share;
                (pairs, distances) = (pairs + count, distances + count * lag.distance);
            }
            (sums[0], sums[1]) = (sums[0] + pairs, sums[1] + distances);
            for (index, &(term, heading)) in uses.iter().enumerate().filter(|_| pairs > 0.0) {
                let (by_lag, mut sum) = (&by_lag[(index + 1) * width..], 0.0);
                for lag in run {
                    sum += by_lag[lag.position] * lag.share * heading.share(lag.forwards);
                }
                sums[2 + term] += sum;
            }
        }
    })?;
    let mut total = start().0;
    parts.iter().for_each(|(part, _)| total.iter_mut().zip(part).for_each(|(sum, part)| *sum += part));
    Ok(total)
}

/// For each lag of a planar raster that has pairs, within `farthest` along both axes and in one half of the plane:
/// its step east and north, its pairs, and the sum of each term.
pub fn lag_sums(
    lattice: &Lattice,
    farthest: f64,
    columns: &[f64],
    terms: &[Term],
    runner: &Runner,
) -> Result<Vec<f64>> {
    require(lattice.is_planar(), "The lags of a lon/lat raster differ from row to row.")?;
    let (reach, (recipes, uses)) = (lattice.reach(farthest)?, recipes(terms));
    let correlations = Correlations::new(lattice, reach, columns, &recipes, runner)?;
    let parts = correlations.visit(runner, Vec::new, |found, Line { down, .. }, by_lag| {
        for position in if down == 0 { reach.right + 1 } else { 0 }..reach.width() {
            let (right, pairs) = (position as f64 - reach.right as f64, whole(by_lag[position]));
            if pairs > 0.0 {
                found.extend([right * lattice.east, down as f64 * lattice.north, pairs]);
                let first = found.len();
                found.resize(first + terms.len(), 0.0);
                for (&(term, heading), by_lag) in uses.iter().zip(by_lag.chunks(reach.width()).skip(1)) {
                    found[first + term] += by_lag[position] * heading.share(0.5);
                }
            }
        }
    })?;
    Ok(parts.concat())
}

/// One shuffle of the values after another, each from its own stream of the key.
pub fn shuffles(values: &[f64], key: &Key, draws: Range<usize>, runner: &Runner) -> Result<Vec<f64>> {
    let mut shuffled = try_filled(0.0, values.len() * draws.len(), "the permutations")?;
    let (work, tasks) = (5.0 * shuffled.len() as f64, shuffled.chunks_mut(values.len().max(1)).zip(draws));
    let shuffle = |_: &mut (), (shuffled, draw): (&mut [f64], usize), _: &Pulse| {
        Stream::new(key, draw as u64).shuffle_into(values, shuffled);
    };
    runner.for_each(work, tasks, || (), shuffle)?;
    Ok(shuffled)
}

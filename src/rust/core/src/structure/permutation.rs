//! Ring sums under random permutations of the values, for envelopes and p-values.

use super::sweep::swept_sums;
use super::tiles::{Rings, Tiles, total};
use super::variogram::Term;
use crate::error::require;
use crate::global::Similarity;
use crate::global::permutation::Draws;
use crate::global::similarity::{Product, RelativeDifference, RootDifference, SquaredDifference};
use crate::memory::{try_filled, try_with_capacity};
use crate::neighbours::Points;
use crate::simd::{Aligned, LANES, Lanes, vectorised};
use crate::{Result, Runner};

/// One pass over the pairs serves this many groups of lanes, each lane a permutation.
const GROUPS: usize = 16;
const PER_PASS: usize = GROUPS * LANES;
/// With more rings than this, a sweep would list about as many entries as there are pairs.
const MOST_SWEPT_RINGS: usize = 50;

/// For each draw in turn, the sum of a term of one variable over the pairs in each ring.
pub fn permuted_sums(
    points: &Points,
    rings: &Rings,
    term: Term,
    values: &[f64],
    draws: &Draws,
    runner: &Runner,
) -> Result<Vec<f64>> {
    require(values.len() == points.count(), "The values and the points differ in length.")?;
    let tiles = &Tiles::new(points, rings, runner)?;
    match term {
        Term::Product | Term::Differences if rings.count() <= MOST_SWEPT_RINGS => {
            swept_sums(tiles, term == Term::Differences, values, draws, runner)
        }
        Term::Product => sums_by_pairs(tiles, &Product, values, draws, runner),
        Term::Differences => sums_by_pairs(tiles, &SquaredDifference, values, draws, runner),
        Term::RootDifference => sums_by_pairs(tiles, &RootDifference, values, draws, runner),
        Term::Relative => sums_by_pairs(tiles, &RelativeDifference, values, draws, runner),
    }
}

fn sums_by_pairs(
    tiles: &Tiles,
    similarity: &impl Similarity,
    values: &[f64],
    draws: &Draws,
    runner: &Runner,
) -> Result<Vec<f64>> {
    let rings = tiles.rings;
    let count = draws.count(values.len());
    let mut table = try_filled(Aligned([[0.0; LANES]; GROUPS]), values.len(), "the permutations")?;
    let (mut arranged, mut results) =
        (values.to_vec(), try_with_capacity(count * rings.count(), "the simulated values")?);
    for first in (0..count).step_by(PER_PASS) {
        let in_pass = PER_PASS.min(count - first);
        for draw in 0..in_pass {
            runner.check(first as f64 / count as f64)?;
            draws.arrange(first + draw, values, &tiles.order, &mut arranged);
            table.iter_mut().zip(&arranged).for_each(|(slot, &value)| slot.0.as_flattened_mut()[draw] = value);
        }
        let start = || vec![Aligned([[0.0; LANES]; GROUPS]); rings.count()];
        let parts = tiles.visit(rings.count() * PER_PASS, runner, start, |sums, tile| {
            vectorised(
                #[inline(always)]
                || {
                    tile.for_each_pair(
                        rings.edges,
                        #[inline(always)]
                        |ring, row, column, _| add(similarity, &table[row].0, &table[column].0, &mut sums[ring].0),
                    )
                },
            );
        })?;
        let sums = total(
            parts.iter().map(|part| part.iter().flat_map(|ring| ring.0.as_flattened()).copied().collect()).collect(),
        );
        results.extend((0..in_pass).flat_map(|draw| sums.iter().skip(draw).step_by(PER_PASS)));
    }
    Ok(results)
}

#[inline(always)]
fn add(similarity: &impl Similarity, a: &[Lanes; GROUPS], b: &[Lanes; GROUPS], sums: &mut [Lanes; GROUPS]) {
    let terms = a.as_flattened().iter().zip(b.as_flattened());
    sums.as_flattened_mut().iter_mut().zip(terms).for_each(|(sum, (&a, &b))| *sum += similarity.of(a, b));
}

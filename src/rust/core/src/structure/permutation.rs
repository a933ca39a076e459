//! Ring sums under random permutations of the values, for envelopes and p-values.

use super::tiles::{LEAF_SIZE, Rings, Tile, Tiles, total};
use super::variogram::Term;
use crate::error::{require, try_filled, try_with_capacity};
use crate::global::Similarity;
use crate::global::permutation::Draws;
use crate::global::similarity::{Product, RelativeDifference, RootDifference, SquaredDifference};
use crate::neighbours::Points;
use crate::simd::{Aligned, Groups, LANES, vectorised};
use crate::{Result, Runner};

/// One pass over the pairs serves this many permutations.
const PER_PASS: usize = 128;
/// So many of them are summed at a time, in registers.
const HELD: usize = 64;
/// With more rings than this in a tile, each holds too few of a row's pairs to be worth summing first.
const SUMMED_RINGS: usize = 12;

/// A number for each permutation of a pass.
type Draw = Aligned<[f64; PER_PASS]>;
const ZERO: Draw = Aligned([0.0; PER_PASS]);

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
    let tiles = Tiles::new(points, rings, runner)?;
    let count = draws.count(values.len());
    // Squared differences are expanded into squares and products, which keep their digits only about the mean.
    let centre = if term == Term::Differences { values.iter().sum::<f64>() / values.len() as f64 } else { 0.0 };
    let values: Vec<f64> = values.iter().map(|value| value - centre).collect();
    let mut table = try_filled(ZERO, values.len(), "the permutations")?;
    let mut arranged = try_filled(0.0, LANES * values.len(), "the permutations")?;
    let mut results = try_with_capacity(count * rings.count(), "the simulated values")?;
    for first in (0..count).step_by(PER_PASS) {
        let in_pass = PER_PASS.min(count - first);
        for group in (0..in_pass).step_by(LANES) {
            runner.check(first as f64 / count as f64)?;
            for (draw, arranged) in (group..in_pass).zip(arranged.chunks_mut(values.len())) {
                draws.arrange(first + draw, &values, &tiles.order, arranged);
            }
            for (position, slot) in table.iter_mut().enumerate() {
                (0..LANES).for_each(|lane| slot.0[group + lane] = arranged[lane * values.len() + position]);
            }
        }
        let start = || vec![ZERO; rings.count()];
        let parts = tiles.visit(rings.count() * PER_PASS, runner, start, |sums, tile| {
            let few_rings = tile.rings.len() <= SUMMED_RINGS;
            match term {
                Term::Product | Term::Differences if few_rings => add_by_rows(tile, rings.edges, term, &table, sums),
                Term::Product => add_by_pairs(tile, rings.edges, &Product, &table, sums),
                Term::Differences => add_by_pairs(tile, rings.edges, &SquaredDifference, &table, sums),
                Term::RootDifference => add_by_pairs(tile, rings.edges, &RootDifference, &table, sums),
                Term::Relative => add_by_pairs(tile, rings.edges, &RelativeDifference, &table, sums),
            }
        })?;
        let sums = total(parts.iter().map(|part| part.iter().flat_map(|ring| ring.0).collect()).collect());
        results.extend((0..in_pass).flat_map(|draw| sums.iter().skip(draw).step_by(PER_PASS)));
    }
    Ok(results)
}

fn add_by_pairs(tile: &Tile, edges: &[f64], similarity: &impl Similarity, table: &[Draw], sums: &mut [Draw]) {
    vectorised(
        #[inline(always)]
        || {
            tile.for_each_pair(
                edges,
                #[inline(always)]
                |ring, row, column, _| {
                    let terms = table[row].0.iter().zip(&table[column].0);
                    sums[ring].0.iter_mut().zip(terms).for_each(|(sum, (&a, &b))| *sum += similarity.of(a, b));
                },
            )
        },
    )
}

/// A row's products with its partners in a ring are its value times their sum, which costs one addition a partner.
/// Where most columns are partners, the sum is that of all columns less the others, which costs fewer still.
fn add_by_rows(tile: &Tile, edges: &[f64], term: Term, table: &[Draw], sums: &mut [Draw]) {
    let (rows, columns) = (&table[tile.rows.clone()], &table[tile.columns.clone()]);
    let everyone = u32::MAX >> (32 - columns.len());
    let factor = if term == Term::Product { 1.0 } else { -2.0 };
    vectorised(
        #[inline(always)]
        || {
            let mut all = ZERO;
            for (part, all) in all.0.as_groups_mut::<HELD>().0.iter_mut().enumerate() {
                *all = sum_of_columns(columns, everyone, part);
            }
            let mut below = within(tile, edges[tile.rings.start]);
            for ring in tile.rings.clone() {
                let up_to = within(tile, edges[ring + 1]);
                let partners: [u32; LEAF_SIZE] = std::array::from_fn(|row| up_to[row] & !below[row]);
                below = up_to;
                for (values, &partners) in rows.iter().zip(&partners).filter(|(_, partners)| **partners != 0) {
                    let most = 2 * partners.count_ones() as usize > columns.len();
                    let (listed, whole, sign) =
                        if most { (everyone & !partners, factor, -factor) } else { (partners, 0.0, factor) };
                    for (part, sums) in sums[ring].0.as_groups_mut::<HELD>().0.iter_mut().enumerate() {
                        let listed = sum_of_columns(columns, listed, part);
                        let (values, all) = (held(values, part), held(&all, part));
                        for draw in 0..HELD {
                            sums[draw] += values[draw] * (whole * all[draw] + sign * listed[draw]);
                        }
                    }
                }
                if term == Term::Differences {
                    add_squares(rows, columns, &partners, &mut sums[ring]);
                }
            }
        },
    )
}

#[inline(always)]
fn held(draws: &Draw, part: usize) -> &[f64; HELD] {
    &draws.0.as_groups::<HELD>().0[part]
}

/// The sum of the columns whose bits are set.
#[inline(always)]
fn sum_of_columns(columns: &[Draw], mut chosen: u32, part: usize) -> [f64; HELD] {
    let mut sums = [0.0; HELD];
    while chosen != 0 {
        let values = held(&columns[chosen.trailing_zeros() as usize], part);
        for draw in 0..HELD {
            sums[draw] += values[draw];
        }
        chosen &= chosen - 1;
    }
    sums
}

/// For each row, a bit for each column that lies no farther than `edge`.
#[inline(always)]
fn within(tile: &Tile, edge: f64) -> [u32; LEAF_SIZE] {
    let distances = tile.distances().as_flattened();
    let mut flags = [0u8; LEAF_SIZE * (LEAF_SIZE + 1)];
    flags.iter_mut().zip(distances).for_each(|(flag, &distance)| *flag = u8::from(distance <= edge));
    let mut bits = [0; LEAF_SIZE];
    for (bits, groups) in bits.iter_mut().zip(flags.as_groups::<LANES>().0.chunks(tile.width())).take(tile.rows.len()) {
        // The product gathers the lowest bit of each of eight bytes in the highest byte.
        let gathered =
            |group: &[u8; LANES]| (u64::from_le_bytes(*group).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u32;
        *bits = groups.iter().rev().fold(0, |bits, group| bits << LANES | gathered(group));
    }
    bits
}

/// Adds each value's square, once for each of its partners.
#[inline(always)]
fn add_squares(rows: &[Draw], columns: &[Draw], partners: &[u32; LEAF_SIZE], sums: &mut Draw) {
    let of_rows = partners.iter().map(|partners| partners.count_ones());
    let of_columns = (0..).map(|column: u32| partners.iter().map(|partners| partners >> column & 1).sum::<u32>());
    for (values, count) in rows.iter().zip(of_rows).chain(columns.iter().zip(of_columns)) {
        if count > 0 {
            sums.0.iter_mut().zip(&values.0).for_each(|(sum, value)| *sum += f64::from(count) * value * value);
        }
    }
}

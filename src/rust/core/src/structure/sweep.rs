//! Permuted ring sums of products and squared differences, without visiting every pair.
//!
//! A site's products with its partners within some distance are its value times their sum. The next site along has
//! almost the same partners, so its sum follows by adding the few that enter the circle and taking off the few that
//! leave it. Those lists depend on the points alone. They are made once and serve every draw, at a cost that grows as
//! n^1.5 where the pairs grow as n^2.

use super::tiles::{LEAF_SIZE, Tile, Tiles};
use crate::global::permutation::Draws;
use crate::memory::{try_filled, try_with_capacity};
use crate::runner::Pulse;
use crate::simd::{Aligned, Groups, LANES, vectorised};
use crate::{Error, Result, Runner};
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// Sixteen draws of a value, or eight draws and then their squares.
const WIDTH: usize = 2 * LANES;
type Entry = Aligned<[f64; WIDTH]>;
const ZERO: [f64; WIDTH] = [0.0; WIDTH];
/// The lists are made for so many leaves at a time, and used up once they hold this many entries.
const LEAVES_AT_ONCE: usize = 64;
const MOST_LISTED: usize = 1 << 24;

/// The lists of one leaf. They name a position or, after all positions, the sum of a whole leaf.
struct Sweep {
    /// The leaf's positions, along a short path.
    path: Vec<u32>,
    /// For each ring: the whole leaves that it completes, then for each position those that enter and those that leave.
    listed: Vec<u32>,
    /// The length of each of those lists; after those of a position, its partners within the ring's outer edge.
    counts: Vec<u32>,
}

/// A ring's lists while they grow.
#[derive(Clone, Default)]
struct Lists {
    whole: Vec<u32>,
    in_whole: u32,
    changes: [[Vec<u32>; 2]; LEAF_SIZE],
    partners: [u32; LEAF_SIZE],
}

/// For each draw in turn and each ring, the sum of the products or, with `differences`, of the squared differences.
pub fn swept_sums(
    tiles: &Tiles,
    differences: bool,
    values: &[f64],
    draws: &Draws,
    runner: &Runner,
) -> Result<Vec<f64>> {
    let (sites, rings, leaves) = (values.len(), tiles.rings.count(), tiles.tree.leaves());
    // Squared differences are expanded into squares and products, which keep their digits only about the mean.
    let centre = if differences { values.iter().sum::<f64>() / sites as f64 } else { 0.0 };
    let values: Vec<f64> = values.iter().map(|value| value - centre).collect();
    let (count, per_pass) = (draws.count(sites), if differences { LANES } else { WIDTH });
    let mut results = try_filled(0.0, count * rings, "the simulated values")?;
    let (mut sweeps, starved) = (Vec::new(), AtomicBool::new(false));
    for first in leaves.clone().step_by(LEAVES_AT_ONCE) {
        let homes = first..leaves.end.min(first + LEAVES_AT_ONCE);
        let scratch = || (Tile::blank(), vec![Lists::default(); rings]);
        let plan = |(tile, lists): &mut (Box<Tile>, Vec<Lists>), home: Range<usize>, _: &Pulse| {
            Sweep::plan(tiles, first + home.start, tile, lists)
        };
        for sweep in runner.map_ranges((30 * homes.len() * sites) as f64, homes.len(), 1, scratch, plan)? {
            sweeps.push(sweep?);
        }
        let listed: usize = sweeps.iter().map(|sweep| sweep.listed.len() + sweep.counts.len()).sum();
        if homes.end < leaves.end && listed < MOST_LISTED.max(64 * sites) {
            continue;
        }
        let passes = results.chunks_mut(per_pass * rings).enumerate();
        let scratch = || Table::new(tiles).inspect_err(|_| starved.store(true, Relaxed));
        runner.for_each(
            (count * (listed / 8 + 5 * sites)) as f64,
            passes,
            scratch,
            |table, (pass, results), pulse| {
                let Ok(table) = table else { return };
                table.fill(tiles, &values, draws, pass * per_pass..count.min((pass + 1) * per_pass), differences);
                let mut within = vec![ZERO; rings];
                for sweep in sweeps.iter().take_while(|_| !pulse.stopped()) {
                    let add = if differences { Sweep::add::<true> } else { Sweep::add::<false> };
                    add(sweep, &table.entries, &mut within);
                }
                for (lane, results) in results.chunks_mut(rings).enumerate() {
                    for (ring, result) in results.iter_mut().enumerate() {
                        *result += within[ring][lane] - ring.checked_sub(1).map_or(0.0, |inner| within[inner][lane]);
                    }
                }
            },
        )?;
        sweeps.clear();
    }
    if starved.into_inner() { Err(Error::Memory("the permutations")) } else { Ok(results) }
}

/// The values of one pass, by position, and then their sums by leaf.
struct Table {
    entries: Vec<Entry>,
    arranged: Vec<f64>,
}

impl Table {
    fn new(tiles: &Tiles) -> Result<Self> {
        let sites = tiles.order.len();
        let entries = try_filled(Aligned(ZERO), sites + tiles.tree.leaves().len(), "the permutations")?;
        Ok(Table { entries, arranged: try_filled(0.0, WIDTH * sites, "the permutations")? })
    }

    fn fill(&mut self, tiles: &Tiles, values: &[f64], draws: &Draws, wanted: Range<usize>, squares: bool) {
        let sites = values.len();
        for (draw, arranged) in wanted.zip(self.arranged.chunks_mut(sites)) {
            draws.arrange(draw, values, &tiles.order, arranged);
        }
        for (index, leaf) in tiles.tree.leaves().enumerate() {
            let mut total = ZERO;
            for position in tiles.tree.span(leaf) {
                let entry = &mut self.entries[position].0;
                for lane in 0..WIDTH {
                    let is_square = squares && lane >= LANES;
                    entry[lane] =
                        if is_square { entry[lane - LANES].powi(2) } else { self.arranged[lane * sites + position] };
                    total[lane] += entry[lane];
                }
            }
            self.entries[sites + index].0 = total;
        }
    }
}

impl Sweep {
    fn plan(tiles: &Tiles, home: usize, tile: &mut Tile, lists: &mut [Lists]) -> Result<Sweep> {
        let (rows, edges) = (tiles.tree.span(home), tiles.rings.edges);
        let path = short_path(tiles, rows.clone());
        tiles.visit_home(home, tile, |tile, leaf| {
            tiles.measure(tile);
            let (first, everyone) = (tile.columns.start as u32, u32::MAX >> (32 - tile.columns.len()));
            let whole = (tiles.order.len() + leaf - tiles.tree.leaves().start) as u32;
            let (too_near, mut near) = (within(tile, edges[tile.rings.start]), [0; LEAF_SIZE]);
            for (ring, lists) in lists.iter_mut().enumerate().skip(tile.rings.start) {
                if ring < tile.rings.end {
                    near = within(tile, edges[ring + 1]);
                    near.iter_mut().zip(too_near).for_each(|(near, too_near)| *near &= !too_near);
                }
                if near[..rows.len()].iter().all(|&partners| partners == everyone) {
                    lists.whole.push(whole);
                    lists.in_whole += everyone.count_ones();
                    break;
                }
                // Where most columns are partners of the first row, it starts from all of them.
                let mut before = 0;
                if 2 * near[path[0] as usize - rows.start].count_ones() > everyone.count_ones() {
                    lists.changes[0][0].push(whole);
                    before = everyone;
                }
                for (step, &position) in path.iter().enumerate() {
                    let partners = near[position as usize - rows.start];
                    push_bits(partners & !before, first, &mut lists.changes[step][0]);
                    push_bits(before & !partners, first, &mut lists.changes[step][1]);
                    lists.partners[step] += partners.count_ones();
                    before = partners;
                }
            }
        });
        let size = |lists: &Lists| lists.whole.len() + lists.changes.iter().flatten().map(Vec::len).sum::<usize>();
        let listed = try_with_capacity(lists.iter().map(size).sum(), "the pairs")?;
        let (mut sweep, mut in_whole) = (Sweep { path, listed, counts: Vec::new() }, 0);
        for lists in lists {
            in_whole += std::mem::take(&mut lists.in_whole);
            sweep.take(&mut lists.whole);
            for step in 0..rows.len() {
                lists.changes[step].iter_mut().for_each(|list| sweep.take(list));
                sweep.counts.push(in_whole + std::mem::take(&mut lists.partners[step]));
            }
        }
        Ok(sweep)
    }

    fn take(&mut self, list: &mut Vec<u32>) {
        self.counts.push(list.len() as u32);
        self.listed.append(list);
    }

    /// Adds the leaf's terms with all partners within the outer edge of each ring.
    fn add<const DIFFERENCES: bool>(&self, entries: &[Entry], within: &mut [[f64; WIDTH]]) {
        vectorised(
            #[inline(always)]
            || {
                let (mut listed, mut whole) = (&self.listed[..], ZERO);
                for (within, counts) in within.iter_mut().zip(self.counts.chunks(1 + 3 * self.path.len())) {
                    add_listed(&mut whole, 1.0, entries, &mut listed, counts[0]);
                    let (mut sum, mut total) = (whole, *within);
                    for (&position, counts) in self.path.iter().zip(counts[1..].as_groups::<3>().0) {
                        add_listed(&mut sum, 1.0, entries, &mut listed, counts[0]);
                        add_listed(&mut sum, -1.0, entries, &mut listed, counts[1]);
                        let (own, partners) = (&entries[position as usize].0, f64::from(counts[2]));
                        if DIFFERENCES {
                            for lane in 0..LANES {
                                total[lane] += own[lane] * (partners * own[lane] - 2.0 * sum[lane]) + sum[LANES + lane];
                            }
                        } else {
                            for lane in 0..WIDTH {
                                total[lane] += own[lane] * sum[lane];
                            }
                        }
                    }
                    *within = std::hint::black_box(total);
                }
            },
        )
    }
}

/// Adds the next `count` listed entries, times `sign`.
#[inline(always)]
fn add_listed(sum: &mut [f64; WIDTH], sign: f64, entries: &[Entry], listed: &mut &[u32], count: u32) {
    let (list, mut found) = (&listed[..count as usize], ZERO);
    *listed = &listed[count as usize..];
    let (pairs, rest) = list.as_groups::<2>();
    if let [last] = rest {
        found = entries[*last as usize].0;
    }
    for &[a, b] in pairs {
        let (a, b) = (&entries[a as usize].0, &entries[b as usize].0);
        for lane in 0..WIDTH {
            found[lane] += a[lane] + b[lane];
        }
    }
    let found = std::hint::black_box(found);
    for lane in 0..WIDTH {
        sum[lane] += sign * found[lane];
    }
}

/// Some positions, each followed by the nearest that is left.
fn short_path(tiles: &Tiles, rows: Range<usize>) -> Vec<u32> {
    let mut path: Vec<u32> = rows.map(|row| row as u32).collect();
    let apart =
        |a: u32, b: u32| tiles.axes.iter().map(|axis| (axis[a as usize] - axis[b as usize]).powi(2)).sum::<f64>();
    for step in 1..path.len() {
        let nearest = (step..path.len()).min_by_key(|&other| apart(path[step - 1], path[other]).to_bits());
        path.swap(step, nearest.unwrap_or(step));
    }
    path
}

/// For each row, a bit for each column that lies no farther than `edge`.
fn within(tile: &Tile, edge: f64) -> [u32; LEAF_SIZE] {
    let mut flags = [0u8; LEAF_SIZE * LEAF_SIZE];
    vectorised(
        #[inline(always)]
        || {
            for (flag, &distance) in flags.iter_mut().zip(tile.distances().as_flattened()) {
                *flag = u8::from(distance <= edge);
            }
        },
    );
    let (groups, mut bits) = (flags.as_groups::<LANES>().0, [0; LEAF_SIZE]);
    for row in 0..tile.rows.len() {
        for group in 0..tile.width() {
            // The product gathers the lowest bit of each of eight bytes in the highest byte.
            let gathered =
                u64::from_le_bytes(groups[row * tile.width() + group]).wrapping_mul(0x0102_0408_1020_4080) >> 56;
            bits[row] |= (gathered as u32) << (LANES * group);
        }
    }
    bits
}

#[inline(always)]
fn push_bits(mut bits: u32, first: u32, list: &mut Vec<u32>) {
    while bits != 0 {
        list.push(first + bits.trailing_zeros());
        bits &= bits - 1;
    }
}

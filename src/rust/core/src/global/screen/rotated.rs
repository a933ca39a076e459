//! A screen under the turns of a ring.

use super::columns::SparseColumn;
use super::{Columns, Screen};
use crate::global::fans::add_lanes;
use crate::global::pairs::{Pair, merged_pairs};
use crate::global::rotation::{RingLinks, Turns, lay_on_ring};
use crate::global::similarity::{Product, SquaredDifference};
use crate::memory::try_filled;
use crate::random::Key;
use crate::random::ring::{LONGEST_BLOCK, Ring, TURNS};
use crate::runner::Pulse;
use crate::simd::{Groups, vectorised};
use crate::{Result, Runner};
use std::ops::Range;

/// Columns that share the dealing of a block.
const GROUP: usize = 16;
/// The most tasks that the blocks of one group are cut into.
const MOST_PARTS: usize = 64;
/// With under one value in this many, finding the links that join two values is quicker than summing over all.
const SPARSE: usize = 6;
/// The words that hold a bit for each turn of a block.
const WORDS: usize = LONGEST_BLOCK / 64;
/// Places whose values stay in the fastest cache while every probe passes over them.
const STRETCH: usize = 512;

/// All that the columns share.
struct Rotation<'a> {
    screen: &'a Screen<'a>,
    columns: &'a Columns<'a>,
    ring: Ring,
    links: RingLinks,
    /// The probes by place.
    probes: Vec<f64>,
    /// For sparse columns: the pairs by place, and the margins by place, backwards and padded.
    pairs: Vec<Pair>,
    margins: Vec<f64>,
}

struct Scratch {
    slots: Vec<u32>,
    scores: Vec<f64>,
    laid: Vec<f64>,
    sums: Vec<Turns>,
    /// Eight copies of a bit for each slot that holds a value; copy `k` starts at slot `k`.
    bits: Vec<u8>,
}

impl Screen<'_> {
    /// As [`Screen::permute`], with the draws of a ring.
    pub fn rotate(&self, columns: &Columns, key: &Key, draws: usize, runner: &Runner) -> Result<Vec<[f64; 2]>> {
        let observed = self.observe(columns, runner)?;
        let rotation = Rotation::new(self, columns, key, draws, runner)?;
        let (ring, groups) = (&rotation.ring, observed.len().div_ceil(GROUP));
        let each = ring.blocks().div_ceil(MOST_PARTS);
        let parts = ring.blocks().div_ceil(each);
        let run = |scratch: &mut Scratch, task: Range<usize>, pulse: &Pulse| {
            let (group, part) = (task.start / parts * GROUP, task.start % parts * each);
            let mut counts = vec![[0.0; 2]; GROUP.min(observed.len() - group)];
            for block in (part..ring.blocks().min(part + each)).take_while(|_| !pulse.stopped()) {
                ring.deal(block, &mut scratch.slots);
                for (column, counts) in (group..).zip(&mut counts) {
                    let ratios = ring.span(block).zip(rotation.ratios(column, block, scratch, pulse));
                    for (_, ratio) in ratios.filter(|&(position, _)| position != ring.observed()) {
                        // The observed ratio was summed in another order.
                        self.count(ratio, observed[column].ratio, 1e-11, counts);
                    }
                }
            }
            counts
        };
        let found = runner.map_ranges(rotation.work(draws), groups * parts, 1, || rotation.scratch(), run)?;
        let total = |column: usize, side: usize| {
            found[column / GROUP * parts..][..parts].iter().map(|counts| counts[column % GROUP][side]).sum()
        };
        Ok((0..observed.len()).map(|column| [total(column, 0), total(column, 1)]).collect())
    }

    /// For each column, the ratio of every draw of a ring, and last the observed one. A key gives the same
    /// arrangements of the sites under any weights.
    pub fn simulate(&self, columns: &Columns, key: &Key, draws: usize, runner: &Runner) -> Result<Vec<f64>> {
        let rotation = Rotation::new(self, columns, key, draws, runner)?;
        let (ring, count) = (&rotation.ring, columns.count(self.weights.sites()));
        let mut ratios = try_filled(0.0, count * (draws + 1), "the simulated values")?;
        let by_column = ratios.chunks_mut(draws + 1).enumerate();
        let tasks: Vec<_> = by_column
            .flat_map(|(column, ratios)| ratios.chunks_mut(ring.block_length()).enumerate().map(move |at| (column, at)))
            .collect();
        let scratch = || rotation.scratch();
        runner.for_each(
            rotation.work(draws),
            tasks.into_iter(),
            scratch,
            |scratch, (column, (block, found)), pulse| {
                ring.deal(block, &mut scratch.slots);
                found.copy_from_slice(&rotation.ratios(column, block, scratch, pulse));
            },
        )?;
        ratios.chunks_mut(draws + 1).for_each(|ratios| ratios[ring.observed()..].rotate_left(1));
        Ok(ratios)
    }
}

impl<'a> Rotation<'a> {
    fn new(screen: &'a Screen<'a>, columns: &'a Columns<'a>, key: &Key, draws: usize, runner: &Runner) -> Result<Self> {
        let (weights, sites) = (screen.weights, screen.weights.sites());
        let ring = Ring::new(key, sites, draws);
        let (places, links) = (ring.places(), RingLinks::new(weights, &ring, true, 1, runner)?);
        let mut probes = try_filled(0.0, screen.probes.len(), "the covariates")?;
        for (placed, probe) in probes.chunks_mut(sites).zip(screen.probes.chunks(sites)) {
            places.iter().zip(probe).for_each(|(&place, &value)| placed[place as usize] = value);
        }
        let (mut pairs, mut margins) = (Vec::new(), Vec::new());
        if matches!(columns, Columns::Sparse { .. }) && probes.is_empty() {
            pairs = merged_pairs(&weights.sorted())?;
            pairs
                .iter_mut()
                .for_each(|pair| (pair.from, pair.to) = (places[pair.from as usize], places[pair.to as usize]));
            margins = vec![0.0; ring.padded_length()];
            places.iter().zip(&screen.margins).for_each(|(&place, &sum)| margins[sites - 1 - place as usize] = sum);
            ring.pad(&mut margins);
        }
        Ok(Rotation { screen, columns, ring, links, probes, pairs, margins })
    }

    fn work(&self, draws: usize) -> f64 {
        let weights = self.screen.weights;
        (weights.values().len() + weights.sites()) as f64 * (draws * self.columns.count(weights.sites())) as f64 / 8.0
    }

    fn scratch(&self) -> Scratch {
        let (sites, length) = (self.ring.places().len(), self.ring.padded_length());
        let (scores, laid, bits) = (vec![0.0; sites], vec![0.0; length], vec![0; 8 * (length / 8 + 2)]);
        Scratch { slots: Vec::new(), scores, laid, sums: self.links.sums(1), bits }
    }

    /// A column's ratio at each turn of a block that has been dealt.
    fn ratios(&self, column: usize, block: usize, scratch: &mut Scratch, pulse: &Pulse) -> Vec<f64> {
        let (sites, turns) = (self.ring.places().len(), self.ring.span(block).len());
        if let Some((rows, values)) = self.columns.entries(column, sites / SPARSE).filter(|_| self.probes.is_empty()) {
            return self.sparse_ratios(&SparseColumn::new(rows, values, sites), turns, scratch);
        }
        let Scratch { slots, scores, laid, sums, .. } = scratch;
        self.screen.residual_scores(self.columns, column, scores);
        lay_on_ring(&self.ring, slots, scores.iter().copied(), laid);
        let sums = &mut sums[..turns.div_ceil(TURNS)];
        match self.screen.geary {
            true => self.links.sweep(&SquaredDifference, laid, sums, pulse),
            false => self.links.sweep(&Product, laid, sums, pulse),
        }
        let by_probe = self.probe_products(laid, sums.len());
        let mut products = vec![0.0; self.screen.probe_sums.len()];
        let ratio = |turn: usize| {
            let found = by_probe.chunks(sums.len()).map(|passes| passes.as_flattened()[turn]);
            products.iter_mut().zip(found).for_each(|(product, found)| *product = found);
            self.screen.ratio(sums.as_flattened()[turn], &products)
        };
        (0..turns).map(ratio).collect()
    }

    /// For each probe, its product with the values at each turn.
    fn probe_products(&self, laid: &[f64], passes: usize) -> Vec<Turns> {
        let sites = self.ring.places().len();
        let mut products = vec![[0.0; TURNS]; self.screen.probe_sums.len() * passes];
        vectorised(
            #[inline(always)]
            || {
                for start in (0..sites).step_by(STRETCH) {
                    for (probe, products) in self.probes.chunks(sites).zip(products.chunks_mut(passes)) {
                        let probe = &probe[start..sites.min(start + STRETCH)];
                        for (pass, product) in products.iter_mut().enumerate() {
                            let mut partial = [0.0; TURNS];
                            let laid = &laid[start + pass * TURNS..][..probe.len() + TURNS - 1];
                            for (place, &weight) in probe.iter().enumerate() {
                                let run = &laid[place..place + TURNS];
                                for turn in 0..TURNS {
                                    partial[turn] += weight * run[turn];
                                }
                            }
                            add_lanes(product, partial);
                        }
                    }
                }
            },
        );
        products
    }

    /// The ratios of a column that is mostly zeros. Only the slots that hold a value are written, and later read.
    fn sparse_ratios(&self, column: &SparseColumn, turns: usize, scratch: &mut Scratch) -> Vec<f64> {
        let Scratch { slots, laid, bits, .. } = scratch;
        let (sites, stride) = (slots.len(), bits.len() / 8);
        let mut on_margins = [0.0; LONGEST_BLOCK];
        bits.fill(0);
        vectorised(
            #[inline(always)]
            || {
                for (row, value) in column.entries() {
                    let (slot, factor) = (slots[row] as usize, self.screen.margin_factor(value));
                    let margins = &self.margins[sites - 1 - slot..][..LONGEST_BLOCK];
                    for turn in 0..LONGEST_BLOCK {
                        on_margins[turn] += factor * margins[turn];
                    }
                    for slot in (slot..laid.len()).step_by(sites) {
                        laid[slot] = value;
                        bits[slot / 8] |= 1 << (slot % 8);
                    }
                }
                let (first, copies) = bits.split_at_mut(stride);
                for (shift, copy) in (1..).zip(copies.chunks_mut(stride)) {
                    let pairs = first.iter().zip(&first[1..]);
                    copy.iter_mut()
                        .zip(pairs)
                        .for_each(|(byte, (low, high))| *byte = low >> shift | high << (8 - shift));
                }
            },
        );

        let linked = vectorised(
            #[inline(always)]
            || sum_meetings(&self.pairs, bits, laid),
        );
        let ratio =
            |turn: usize| self.screen.ratio(self.screen.sparse_form(column, linked[turn], on_margins[turn]), &[]);
        (0..turns).map(ratio).collect()
    }
}

/// The sum over pairs of weight times both values, at each turn. A pair adds to a turn only if both its ends then hold
/// a value, which one `and` finds for 64 turns.
#[inline(always)]
fn sum_meetings(pairs: &[Pair], bits: &[u8], laid: &[f64]) -> [f64; LONGEST_BLOCK] {
    let stride = bits.len() / 8;
    let held = |place: u32| bits[place as usize % 8 * stride + place as usize / 8..][..8 * WORDS].as_groups::<8>().0;
    let mut linked = [0.0; LONGEST_BLOCK];
    for pairs in pairs.chunks(64 / WORDS) {
        let mut meetings = [0u64; 64];
        for (index, pair) in pairs.iter().enumerate() {
            let (from, to) = (held(pair.from), held(pair.to));
            let mut found = [0; WORDS];
            for word in 0..WORDS {
                found[word] = u64::from_le_bytes(from[word]) & u64::from_le_bytes(to[word]);
            }
            meetings.as_groups_mut::<WORDS>().0[index] = found;
        }
        let mut left = 0u64;
        for (word, &both) in meetings.iter().enumerate() {
            left |= u64::from(both != 0) << word;
        }
        while left != 0 {
            let word = left.trailing_zeros() as usize;
            let (Pair { from, to, weight }, both) = (pairs[word / WORDS], meetings[word]);
            let turn = word % WORDS * 64 + both.trailing_zeros() as usize;
            linked[turn] += weight * laid[from as usize + turn] * laid[to as usize + turn];
            meetings[word] = both & (both - 1);
            left ^= u64::from(meetings[word] == 0) << word;
        }
    }
    linked
}

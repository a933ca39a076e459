//! Cross products under the turns of a [`Ring`].
//!
//! A link's terms for consecutive turns are two runs of memory, so a pass needs no gather and no transposition.
//! Sites are taken in small patches, whose runs stay in the fastest cache.

use super::Statistic;
use super::fans::FanLists;
use super::permutation::SiteValue;
use crate::memory::{try_filled, try_with_capacity};
use crate::neighbours::ordering::in_patches;
use crate::random::ring::{Ring, TURNS};
use crate::runner::Pulse;
use crate::simd::{prefetch, vectorised};
use crate::weights::Weights;
use crate::{Error, Result, Runner};
use std::ops::Range;

/// Sites whose links are passed over for every turn of a block before the next are begun.
const PATCH: usize = 64;
/// Sites that one task turns into fans.
const PART: usize = 64 * PATCH;

/// A value for each of the turns that are computed together.
pub(super) type Turns = [f64; TURNS];

/// Weights laid out by the places of their ends. A ring of several variables holds one after another.
pub(super) struct RingLinks {
    parts: Vec<FanLists>,
    ring_length: usize,
    passes: usize,
}

impl RingLinks {
    /// A link takes the first of the `variables` at its source, and the last at its target.
    pub fn new(weights: &Weights, ring: &Ring, symmetric: bool, variables: usize, runner: &Runner) -> Result<Self> {
        let ring_length = variables * ring.padded_length();
        u32::try_from(ring_length).map_err(|_| Error::Memory("the permutations"))?;
        let (graph, places) = (weights.graph(), ring.places());
        let shift = (ring_length - ring.padded_length()) as u32;
        let order = in_patches(graph, PATCH);
        let build = |arms: &mut Arms, part: Range<usize>, _: &Pulse| {
            let (sites, mut fans) = (&order[part], FanLists::new());
            arms.list(weights, sites, symmetric && variables == 1);
            arms.arms[1..].iter_mut().for_each(|arm| arm.0 = places[arm.0 as usize] + shift);
            for (patch, sites) in sites.chunks(PATCH).enumerate() {
                for (&site, ends) in sites.iter().zip(arms.offsets[patch * PATCH..].windows(2)) {
                    fans.push(places[site as usize], &arms.arms[ends[0]..ends[1]]);
                }
                fans.end_block();
            }
            fans
        };
        let parts = runner.map_ranges(20.0 * graph.link_count() as f64, order.len(), PART, Arms::default, build)?;
        Ok(RingLinks { parts, ring_length, passes: ring.block_length().div_ceil(TURNS) })
    }

    /// Room for the sums of a block: for each pass, an entry for each output.
    pub fn sums(&self, outputs: usize) -> Vec<Turns> {
        vec![[0.0; TURNS]; self.passes * outputs]
    }

    /// Sets `sums` to the statistic at each turn of a padded ring, for as many passes as it has room.
    #[inline(never)]
    pub fn sweep(&self, statistic: &impl Statistic, values: &[f64], sums: &mut [Turns], pulse: &Pulse) {
        let outputs = statistic.outputs();
        assert!(values.len() == self.ring_length && sums.len() <= self.passes * outputs);
        sums.fill([0.0; TURNS]);
        for fans in self.parts.iter().take_while(|_| !pulse.stopped()) {
            vectorised(
                #[inline(always)]
                || {
                    for patch in 0..fans.blocks() {
                        for (pass, sums) in sums.chunks_mut(outputs).enumerate() {
                            // SAFETY: every end is a place, and the padding after it covers all the passes.
                            unsafe { fans.add(statistic, patch, &values[pass * TURNS..], sums) };
                        }
                    }
                },
            );
        }
    }
}

/// The links from the sites of one part, each as its other end and its weight.
#[derive(Default)]
struct Arms {
    arms: Vec<(u32, f64)>,
    offsets: Vec<usize>,
    /// The site that each arm starts from.
    sources: Vec<u32>,
    /// By a hash of its ends, the latest arm that was listed.
    latest: Vec<u32>,
}

impl Arms {
    const HASH_BITS: u32 = 15;

    /// With `merge`, a link joins its reverse if that is still in the table. Nearly all do, since neighbours come close
    /// together in the order, and looking up the rest would cost more than their terms do.
    fn list(&mut self, weights: &Weights, sites: &[u32], merge: bool) {
        let (graph, Arms { arms, offsets, sources, latest }) = (weights.graph(), self);
        let links: usize = sites.iter().map(|&site| graph.span(site as usize).len()).sum();
        // The first arm stands for none, and the last gives a merged link somewhere to be written.
        arms.resize(links + 2, (0, 0.0));
        sources.resize(links + 2, u32::MAX);
        latest.clear();
        latest.resize(1 << Self::HASH_BITS, 0);
        offsets.clear();
        offsets.push(1);
        let mut count = 1;
        for (row, &site) in sites.iter().enumerate() {
            let ahead = graph.span(sites[(row + 12).min(sites.len() - 1)] as usize);
            for link in [ahead.start, ahead.end.saturating_sub(1)] {
                prefetch(graph.targets(), link);
                prefetch(weights.values(), link);
            }
            for (other, weight) in weights.row(site as usize) {
                let other = other as u32;
                let hash = (site.min(other).wrapping_mul(0x9e37_79b1) ^ site.max(other)).wrapping_mul(0x85eb_ca6b);
                let found = std::mem::replace(&mut latest[(hash >> (32 - Self::HASH_BITS)) as usize], count as u32);
                let mutual = merge & (sources[found as usize] == other) & (arms[found as usize].0 == site);
                // Without the barrier, the compiler makes a branch of this.
                arms[found as usize].1 += weight * f64::from(std::hint::black_box(u8::from(mutual)));
                (arms[count], sources[count]) = ((other, weight), site);
                count += usize::from(!mutual);
            }
            offsets.push(count);
        }
        arms.truncate(count);
    }
}

/// Writes values to their `slots` of a padded ring.
pub(super) fn lay_on_ring(ring: &Ring, slots: &[u32], values: impl Iterator<Item = f64>, laid: &mut [f64]) {
    slots.iter().zip(values).for_each(|(&slot, value)| laid[slot as usize] = value);
    ring.pad(laid);
}

/// The statistic's outputs for each of some draws of a ring in turn, and last for the values as they lie.
pub(super) fn rotate<S: Statistic, T: SiteValue>(
    weights: &Weights,
    statistic: &S,
    values: &[T],
    ring: &Ring,
    draws: Range<usize>,
    runner: &Runner,
) -> Result<Vec<f64>> {
    let links = RingLinks::new(weights, ring, S::SYMMETRIC, T::VARIABLES, runner)?;
    let (outputs, length) = (statistic.outputs(), ring.block_length());
    let wanted = ring.position(draws.start) / length..ring.position(draws.end.max(1) - 1) / length + 1;
    let mut blocks: Vec<usize> = wanted.clone().filter(|_| !draws.is_empty()).collect();
    if !blocks.contains(&(ring.observed() / length)) {
        blocks.push(ring.observed() / length);
    }

    let mut found = try_filled(0.0, blocks.len() * length * outputs, "the simulated values")?;
    let work = (weights.values().len() + weights.sites()) as f64 * (blocks.len() * length) as f64 / 8.0;
    let tasks = blocks.iter().zip(found.chunks_mut(length * outputs));
    let scratch = || (Vec::new(), vec![0.0; links.ring_length], links.sums(outputs));
    runner.for_each(work, tasks, scratch, |(slots, laid, sums), (&block, found), pulse| {
        ring.deal(block, slots);
        for (variable, laid) in laid.chunks_mut(ring.padded_length()).enumerate() {
            lay_on_ring(ring, slots, values.iter().map(|value| value.variable(variable)), laid);
        }
        let turns = ring.span(block).len();
        links.sweep(statistic, laid, &mut sums[..turns.div_ceil(TURNS) * outputs], pulse);
        for (turn, found) in found.chunks_mut(outputs).take(turns).enumerate() {
            found.iter_mut().zip(&sums[turn / TURNS * outputs..]).for_each(|(slot, sum)| *slot = sum[turn % TURNS]);
        }
    })?;

    let mut results = try_with_capacity((draws.len() + 1) * outputs, "the simulated values")?;
    for position in draws.map(|draw| ring.position(draw)).chain([ring.observed()]) {
        // Only the observed block can lie outside those wanted, and it then comes last.
        let index = (position / length).wrapping_sub(wanted.start).min(blocks.len() - 1);
        results.extend_from_slice(&found[(index * length + position % length) * outputs..][..outputs]);
    }
    Ok(results)
}

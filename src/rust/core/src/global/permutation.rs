//! The permutation engine of every global test.

use super::Statistic;
use super::pairs::{Arrangements, Pairs};
use super::rotation::rotate;
use crate::error::require;
use crate::memory::try_filled;
use crate::random::ring::Ring;
use crate::random::{Key, Stream};
use crate::simd::{LANES, LaneValue};
use crate::weights::Weights;
use crate::{Result, Runner};
use std::ops::Range;

/// Where the permutations come from.
pub enum Draws<'a> {
    /// Draw `d` is a shuffle from stream `d` of the key, so any part of a run can be made anywhere.
    Streams { key: Key, draws: Range<u64> },
    /// One permutation after another, each giving for every site the site whose value it takes.
    Given(&'a [u32]),
    /// Some of the `total` draws of a key's [`Ring`].
    Ring { key: Key, draws: Range<u64>, total: usize },
}

/// What moves from site to site: one number, or two that stay together.
pub trait SiteValue: LaneValue {
    fn variable(&self, index: usize) -> f64;
}

impl SiteValue for f64 {
    fn variable(&self, _: usize) -> f64 {
        *self
    }
}

impl SiteValue for u8 {
    fn variable(&self, _: usize) -> f64 {
        f64::from(*self)
    }
}

impl SiteValue for [f64; 2] {
    fn variable(&self, index: usize) -> f64 {
        self[index]
    }
}

impl Draws<'_> {
    pub fn count(&self, sites: usize) -> usize {
        match self {
            Draws::Streams { draws, .. } | Draws::Ring { draws, .. } => draws.end.saturating_sub(draws.start) as usize,
            Draws::Given(permutations) => permutations.len() / sites.max(1),
        }
    }

    /// Writes the values of the `index`-th draw to `arranged`, whose entries belong to the sites in `order`.
    /// For a ring this costs more than a shuffle; only [`permute`] makes it quick.
    pub fn arrange<T: Copy>(&self, index: usize, values: &[T], order: &[u32], arranged: &mut [T]) {
        self.arrange_with(index, values, order, arranged, |stream, arranged| stream.shuffle_into(values, arranged));
    }

    fn arrange_with<T: Copy>(
        &self,
        index: usize,
        values: &[T],
        order: &[u32],
        arranged: &mut [T],
        shuffle: impl Fn(&mut Stream, &mut [T]),
    ) {
        match self {
            Draws::Streams { key, draws } => shuffle(&mut Stream::new(key, draws.start + index as u64), arranged),
            Draws::Ring { key, draws, total } => {
                let (ring, mut slots, mut laid) = (Ring::new(key, values.len(), *total), Vec::new(), values.to_vec());
                let position = ring.position(draws.start as usize + index);
                ring.deal(position / ring.block_length(), &mut slots);
                slots.iter().zip(values).for_each(|(&slot, &value)| laid[slot as usize] = value);
                laid.rotate_left(position % ring.block_length());
                arranged
                    .iter_mut()
                    .zip(order)
                    .for_each(|(slot, &site)| *slot = laid[ring.places()[site as usize] as usize]);
            }
            Draws::Given(permutations) => {
                let sources = &permutations[index * values.len()..][..values.len()];
                arranged
                    .iter_mut()
                    .zip(order)
                    .for_each(|(slot, &site)| *slot = values[sources[site as usize] as usize]);
            }
        }
    }
}

/// The statistic's outputs for each draw in turn, and last for the values as they lie.
pub fn permute<S: Statistic>(
    weights: &Weights,
    statistic: &S,
    values: &[impl SiteValue],
    draws: &Draws,
    runner: &Runner,
) -> Result<Vec<f64>> {
    permute_with(weights, statistic, values, draws, |stream, arranged| stream.shuffle_into(values, arranged), runner)
}

/// As [`permute`], where `shuffle` writes a uniformly random arrangement of the values in a way of its own.
pub fn permute_with<S: Statistic, T: SiteValue>(
    weights: &Weights,
    statistic: &S,
    values: &[T],
    draws: &Draws,
    shuffle: impl Fn(&mut Stream, &mut [T]) + Sync,
    runner: &Runner,
) -> Result<Vec<f64>> {
    require(values.len() == weights.sites(), "The values and the weights differ in length.")?;
    if let Draws::Ring { key, draws, total } = draws {
        require(draws.start <= draws.end && draws.end <= *total as u64, "The draws lie outside the ring.")?;
        let (ring, draws) = (Ring::new(key, values.len(), *total), draws.start as usize..draws.end as usize);
        return rotate(weights, statistic, values, &ring, draws, runner);
    }
    let pairs = Pairs::new(weights, S::SYMMETRIC, T::VARIABLES, runner)?;
    let (count, outputs) = (draws.count(values.len()), statistic.outputs());
    let mut results = try_filled(0.0, (count + 1) * outputs, "the simulated values")?;
    let tasks = results.chunks_mut(LANES * outputs).enumerate();
    let scratch = || Arrangements::new(&pairs, outputs);
    runner.for_each(pairs.work() * count as f64 / 4.0, tasks, scratch, |arrangements, (batch, results), pulse| {
        for (index, lane) in (batch * LANES..=count).zip(&mut arrangements.lanes) {
            if pulse.stopped() {
                return;
            } else if index < count {
                draws.arrange_with(index, values, pairs.order(), lane, &shuffle);
            } else {
                lane.iter_mut().zip(pairs.order()).for_each(|(slot, &site)| *slot = values[site as usize]);
            }
        }
        let sums = arrangements.evaluate(&pairs, statistic);
        for (lane, result) in results.chunks_mut(outputs).enumerate() {
            result.iter_mut().zip(sums).for_each(|(slot, sum)| *slot = sum[lane]);
        }
    })?;
    Ok(results)
}

/// Makes the shuffles of [`permute`] and nothing else: the floor that benchmarks hold it to.
pub fn shuffle_only(values: &[f64], key: &Key, count: usize, runner: &Runner) -> Result<()> {
    let scratch = || values.to_vec();
    runner.for_each(f64::INFINITY, 0..count, scratch, |shuffled, draw, _| {
        Stream::new(key, draw as u64).shuffle_into(values, shuffled);
        std::hint::black_box(shuffled);
    })
}

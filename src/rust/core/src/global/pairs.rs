//! Weights laid out for many passes, with one arrangement of the values in each vector lane.
//!
//! Sites get breadth-first positions, so that the ends of every link are close. A pass then needs only a short,
//! moving window of values, which stays in the cache at any number of sites.

use super::Statistic;
use crate::neighbours::ordering::{breadth_first, positions};
use crate::simd::{Aligned, LANES, LaneValue, Lanes, prefetch, vectorised};
use crate::weights::Weights;
use crate::{Error, Result, Runner};
use std::ops::Range;

/// Positions that enter the window in one step.
const BLOCK: usize = 128;

/// A link, or for a symmetric statistic a link and its reverse together. Its ends are offsets into the
/// window in units of one value, so that an address needs no arithmetic.
#[derive(Clone, Copy, Default)]
pub struct Pair {
    from: u32,
    to: u32,
    pub weight: f64,
}

pub struct Pairs {
    /// The site at each position.
    order: Vec<u32>,
    /// Grouped by the block of their later end.
    pairs: Vec<Pair>,
    block_ends: Vec<u32>,
    window_length: usize,
}

/// The values at the latest positions.
pub struct Window(Vec<Aligned<Lanes>>);

/// The pairs of one block, with the values at their ends.
pub struct Block<'a> {
    pairs: &'a [Pair],
    slots: &'a [Aligned<Lanes>],
}

impl Block<'_> {
    /// Calls `visit(turn, weight, from, to)` for each pair, with `turn` counting 0 to 3 over and over.
    #[inline(always)]
    pub fn for_each(&self, mut visit: impl FnMut(usize, f64, &Lanes, &Lanes)) {
        // SAFETY: `Pairs::new` keeps every end below the window's length, which `Pairs::sweep` checks.
        let at = |slot: u32| unsafe { &*self.slots.as_ptr().cast::<f64>().add(slot as usize).cast::<Lanes>() };
        let (fours, rest) = self.pairs.as_chunks::<4>();
        for four in fours {
            prefetch(four, 512);
            for (turn, pair) in four.iter().enumerate() {
                visit(turn, pair.weight, at(pair.from), at(pair.to));
            }
        }
        for pair in rest {
            visit(0, pair.weight, at(pair.from), at(pair.to));
        }
    }
}

impl Pairs {
    pub fn new(weights: &Weights, merge_opposites: bool, runner: &Runner) -> Result<Self> {
        let (weights, sites) = (weights.sorted(), weights.sites());
        let graph = weights.graph();
        let arrange = || {
            let order = breadth_first([graph, &graph.transpose()]);
            (positions(&order), order)
        };
        let list = || if merge_opposites { merged_pairs(&weights) } else { single_pairs(&weights) };
        let ((position, order), mut listed) = runner.join(10.0 * graph.link_count() as f64, arrange, list)?;

        let (mut ends, mut widest) = (vec![0u32; sites.div_ceil(BLOCK) + 1], 0);
        for pair in &mut listed {
            (pair.from, pair.to) = (position[pair.from as usize], position[pair.to as usize]);
            widest = pair.from.abs_diff(pair.to).max(widest);
            ends[pair.from.max(pair.to) as usize / BLOCK + 1] += 1;
        }
        (1..ends.len()).for_each(|block| ends[block] += ends[block - 1]);
        let window_length = (widest as usize + BLOCK).min(sites).next_power_of_two();
        let last_offset = u32::try_from(LANES * (window_length - 1)).map_err(|_| Error::Memory("the permutations"))?;
        let offset = |position: u32| position.wrapping_mul(LANES as u32) & last_offset;
        let mut pairs = vec![Pair::default(); listed.len()];
        for pair in listed {
            let cursor = &mut ends[pair.from.max(pair.to) as usize / BLOCK];
            pairs[*cursor as usize] = Pair { from: offset(pair.from), to: offset(pair.to), ..pair };
            prefetch(&pairs, *cursor as usize + 4);
            *cursor += 1;
        }
        ends.pop();
        Ok(Pairs { order, pairs, block_ends: ends, window_length })
    }

    /// The site at each position.
    pub fn order(&self) -> &[u32] {
        &self.order
    }

    /// Rough steps in one sweep.
    pub fn work(&self) -> f64 {
        (self.pairs.len() + 8 * self.order.len()) as f64
    }

    pub fn window(&self) -> Window {
        Window(vec![Aligned([0.0; LANES]); self.window_length])
    }

    /// Sets `sums` to the statistic of each lane's arrangement. `fill` writes the values at some positions.
    pub fn sweep(
        &self,
        statistic: &impl Statistic,
        window: &mut Window,
        sums: &mut [Lanes],
        mut fill: impl FnMut(Range<usize>, &mut [Aligned<Lanes>]),
    ) {
        assert_eq!(window.0.len(), self.window_length);
        sums.fill([0.0; LANES]);
        vectorised(
            #[inline(always)]
            || {
                let mut first = 0;
                for (block, &end) in self.block_ends.iter().enumerate() {
                    let positions = block * BLOCK..self.order.len().min((block + 1) * BLOCK);
                    let slots = &mut window.0[positions.start & (self.window_length - 1)..][..positions.len()];
                    fill(positions, slots);
                    statistic.add(&Block { pairs: &self.pairs[first..end as usize], slots: &window.0 }, sums);
                    first = end as usize;
                }
            },
        );
    }
}

fn single_pairs(weights: &Weights) -> Vec<Pair> {
    let links = weights.graph().links().zip(weights.values());
    links.map(|((from, to), &weight)| Pair { from: from as u32, to: to as u32, weight }).collect()
}

/// Each two linked sites once. The rows must be sorted.
fn merged_pairs(weights: &Weights) -> Vec<Pair> {
    let (graph, values) = (weights.graph(), weights.values());
    let (mut pairs, mut taken) = (Vec::with_capacity(values.len()), vec![false; values.len()]);
    weights.for_each_upward_link(0..weights.sites(), |up| {
        let reverse = values[up.reverse as usize] * f64::from(u8::from(up.has_reverse & (up.from != up.to)));
        pairs.push(Pair { from: up.from, to: up.to, weight: values[up.link as usize] + reverse });
        (taken[up.link as usize], taken[up.reverse as usize]) = (true, true);
    });
    let mut from = 0;
    for (chunk, taken) in taken.chunks(64).enumerate() {
        let mut left = taken.iter().rev().fold(0u64, |left, &taken| left << 1 | u64::from(!taken));
        while left != 0 {
            let link = 64 * chunk + left.trailing_zeros() as usize;
            from += graph.offsets()[from + 1..].iter().take_while(|&&end| end as usize <= link).count();
            pairs.push(Pair { from: from as u32, to: graph.targets()[link], weight: values[link] });
            left &= left - 1;
        }
    }
    pairs
}

/// Eight arrangements of the values, each by position, and the room to evaluate them together.
pub struct Arrangements<T> {
    pub lanes: Lanes<Vec<T>>,
    window: Window,
    sums: Vec<Lanes>,
}

impl<T: LaneValue> Arrangements<T> {
    pub fn new(pairs: &Pairs, outputs: usize) -> Self {
        let lanes = std::array::from_fn(|_| vec![T::default(); pairs.order.len()]);
        Arrangements { lanes, window: pairs.window(), sums: vec![[0.0; LANES]; outputs] }
    }

    /// For each output, its value in each lane.
    pub fn evaluate(&mut self, pairs: &Pairs, statistic: &impl Statistic) -> &[Lanes] {
        let lanes = &self.lanes;
        pairs.sweep(
            statistic,
            &mut self.window,
            &mut self.sums,
            #[inline(always)]
            |positions, slots| T::interleave(std::array::from_fn(|lane| &lanes[lane][positions.clone()]), slots),
        );
        &self.sums
    }
}

//! Weights laid out for many passes, with one arrangement of the values in each vector lane.
//!
//! Sites get breadth-first positions, so that the ends of every link are close. A pass then needs only a short,
//! moving window of values, which stays in the cache at any number of sites.

use super::Statistic;
use super::fans::FanLists;
use crate::memory::{try_filled, try_with_capacity};
use crate::neighbours::ordering::{breadth_first, positions};
use crate::runner::Pulse;
use crate::simd::{Aligned, LANES, LaneValue, Lanes, prefetch, vectorised};
use crate::weights::Weights;
use crate::{Error, Result, Runner};
use std::ops::Range;

/// Positions that enter the window in one step.
const BLOCK: usize = 256;
/// Blocks that one task turns into fans.
const BLOCKS_PER_PART: usize = 32;

/// A link, or for a symmetric statistic a link and its reverse together.
#[derive(Clone, Copy, Default)]
pub(super) struct Pair {
    pub from: u32,
    pub to: u32,
    pub weight: f64,
}

pub struct Pairs {
    /// The site at each position.
    order: Vec<u32>,
    /// A pair belongs to the block of its later end.
    parts: Vec<FanLists>,
    count: usize,
    window_length: usize,
    variables: usize,
}

/// The values at the latest positions, with a slot for each variable.
pub struct Window(Vec<Aligned<Lanes>>);

impl Window {
    #[inline(always)]
    fn values(&self) -> &[f64] {
        // SAFETY: a slot is eight values with no padding.
        unsafe { std::slice::from_raw_parts(self.0.as_ptr().cast(), self.0.len() * LANES) }
    }
}

impl Pairs {
    /// A link takes the first of the `variables` at its source, and the last at its target.
    pub fn new(weights: &Weights, symmetric: bool, variables: usize, runner: &Runner) -> Result<Self> {
        let merge_opposites = symmetric && variables == 1;
        let (weights, sites) = (weights.sorted(), weights.sites());
        let graph = weights.graph();
        let arrange = || {
            let order = breadth_first([graph, &graph.transpose()]);
            (positions(&order), order)
        };
        let list = || if merge_opposites { merged_pairs(&weights) } else { single_pairs(&weights) };
        let ((position, order), listed) = runner.join(10.0 * graph.link_count() as f64, arrange, list)?;
        let mut listed = listed?;

        let blocks = sites.div_ceil(BLOCK);
        let (mut starts, mut widest) = (vec![0u32; blocks + 2], 0);
        for pair in &mut listed {
            let (from, to) = (position[pair.from as usize], position[pair.to as usize]);
            (pair.from, pair.to) = if merge_opposites { (from.max(to), from.min(to)) } else { (from, to) };
            widest = from.abs_diff(to).max(widest);
            starts[from.max(to) as usize / BLOCK + 2] += 1;
        }
        // Shifted by one, so that the cursors end as the starts.
        (2..starts.len()).for_each(|block| starts[block] += starts[block - 1]);
        let mut pairs = try_filled(Pair::default(), listed.len(), "the links")?;
        for pair in listed {
            let cursor = &mut starts[pair.from.max(pair.to) as usize / BLOCK + 1];
            pairs[*cursor as usize] = pair;
            prefetch(&pairs, *cursor as usize + 4);
            *cursor += 1;
        }

        let window_length = (widest as usize + BLOCK).min(sites).next_power_of_two();
        u32::try_from(LANES * variables * window_length).map_err(|_| Error::Memory("the permutations"))?;
        let slot = |position: u32| (position as usize & (window_length - 1)) * variables;
        let source = |position: u32| (slot(position) * LANES) as u32;
        let target = |position: u32| ((slot(position) + variables - 1) * LANES) as u32;
        let build = |arms: &mut Vec<(u32, f64)>, blocks: Range<usize>, _: &Pulse| {
            let mut fans = FanLists::new();
            for block in blocks {
                let pairs = &pairs[starts[block] as usize..starts[block + 1] as usize];
                add_block(pairs, block, source, target, arms, &mut fans);
            }
            fans
        };
        let parts = runner.map_ranges(5.0 * pairs.len() as f64, blocks, BLOCKS_PER_PART, Vec::new, build)?;
        Ok(Pairs { order, parts, count: pairs.len(), window_length, variables })
    }

    /// The site at each position.
    pub fn order(&self) -> &[u32] {
        &self.order
    }

    /// Rough steps in one sweep.
    pub fn work(&self) -> f64 {
        (self.count + 8 * self.order.len()) as f64
    }

    pub fn window(&self) -> Window {
        Window(vec![Aligned([0.0; LANES]); self.window_length * self.variables])
    }

    /// Sets `sums` to the statistic of each lane's arrangement. `fill` writes the values at some positions.
    pub fn sweep(
        &self,
        statistic: &impl Statistic,
        window: &mut Window,
        sums: &mut [Lanes],
        mut fill: impl FnMut(Range<usize>, &mut [Aligned<Lanes>]),
    ) {
        assert_eq!(window.0.len(), self.window_length * self.variables);
        sums.fill([0.0; LANES]);
        vectorised(
            #[inline(always)]
            || {
                for (index, start) in (0..self.order.len()).step_by(BLOCK).enumerate() {
                    let positions = start..self.order.len().min(start + BLOCK);
                    let first_slot = (start & (self.window_length - 1)) * self.variables;
                    let slots = &mut window.0[first_slot..][..positions.len() * self.variables];
                    fill(positions, slots);
                    let (fans, block) = (&self.parts[index / BLOCKS_PER_PART], index % BLOCKS_PER_PART);
                    // SAFETY: `Pairs::new` keeps every end below the window's length, which is checked above.
                    unsafe { fans.add(statistic, block, window.values(), sums) };
                }
            },
        );
    }
}

/// Groups a block's pairs by their first end. A pair that starts in an earlier block is a fan by itself.
/// `source` and `target` give the offset in the window of each kind of end.
fn add_block(
    pairs: &[Pair],
    block: usize,
    source: impl Fn(u32) -> u32,
    target: impl Fn(u32) -> u32,
    arms: &mut Vec<(u32, f64)>,
    fans: &mut FanLists,
) {
    let inside = || pairs.iter().filter(|pair| pair.from as usize / BLOCK == block);
    let mut starts = [0; BLOCK + 2];
    inside().for_each(|pair| starts[pair.from as usize % BLOCK + 2] += 1);
    (2..starts.len()).for_each(|row| starts[row] += starts[row - 1]);
    arms.resize(pairs.len(), (0, 0.0));
    for pair in pairs {
        let arm = (target(pair.to), pair.weight);
        if pair.from as usize / BLOCK == block {
            let cursor = &mut starts[pair.from as usize % BLOCK + 1];
            arms[*cursor] = arm;
            *cursor += 1;
        } else {
            fans.push(source(pair.from), &[arm]);
        }
    }
    (0..BLOCK).for_each(|row| fans.push(source((block * BLOCK + row) as u32), &arms[starts[row]..starts[row + 1]]));
    fans.end_block();
}

fn single_pairs(weights: &Weights) -> Result<Vec<Pair>> {
    let mut pairs = try_with_capacity(weights.values().len(), "the links")?;
    let links = weights.graph().links().zip(weights.values());
    pairs.extend(links.map(|((from, to), &weight)| Pair { from: from as u32, to: to as u32, weight }));
    Ok(pairs)
}

/// Each two linked sites once. The rows must be sorted.
pub(super) fn merged_pairs(weights: &Weights) -> Result<Vec<Pair>> {
    let (graph, values) = (weights.graph(), weights.values());
    let (mut pairs, mut taken) =
        (try_with_capacity(values.len(), "the links")?, try_filled(false, values.len(), "the links")?);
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
    Ok(pairs)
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

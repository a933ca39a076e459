//! Weights laid out for many passes.
//!
//! Sites get breadth-first positions (Cuthill and McKee 1969), so that the ends of every link are close. A pass
//! then needs only a short, moving window of values, which stays in the cache at any number of sites.

use super::Statistic;
use crate::simd::{LANES, Lanes, vectorised};
use crate::weights::Weights;
use std::ops::Range;

/// Positions that enter the window in one step.
const BLOCK: usize = 128;
const UNPLACED: u32 = u32::MAX;

/// A link between two positions; for a symmetric statistic, the link and its reverse together.
#[derive(Clone, Copy)]
pub struct Pair {
    from: u32,
    to: u32,
    pub weight: f64,
}

pub struct Pairs {
    /// The site at each position.
    order: Vec<u32>,
    /// In the order of their later end.
    pairs: Vec<Pair>,
    block_ends: Vec<usize>,
    window_length: usize,
}

/// The values at the latest positions, one arrangement in each lane.
pub struct Window<T> {
    /// The length is a power of two.
    slots: Vec<Slot<T>>,
}

#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Slot<T>(pub Lanes<T>);

impl<T: Copy> Window<T> {
    #[inline(always)]
    pub fn ends(&self, pair: &Pair) -> (&Lanes<T>, &Lanes<T>) {
        let mask = self.slots.len() - 1;
        // SAFETY: there is at least one slot, and masking gives an index below their number.
        unsafe {
            (
                &self.slots.get_unchecked(pair.from as usize & mask).0,
                &self.slots.get_unchecked(pair.to as usize & mask).0,
            )
        }
    }
}

impl Pairs {
    pub fn new(weights: &Weights, merge_opposites: bool) -> Self {
        let (sites, incoming) = (weights.sites(), weights.transpose());
        let mut position = vec![UNPLACED; sites];
        let mut order: Vec<u32> = Vec::with_capacity(sites);
        let mut pairs: Vec<Pair> = Vec::with_capacity(weights.graph().link_count());
        // For each position, one past the index of the latest pair that points to it.
        let mut latest = vec![0u32; sites];
        let (mut block_ends, mut widest, mut next_start) = (Vec::new(), 0, 0);

        for here in 0..sites as u32 {
            if here as usize == order.len() {
                next_start += position[next_start..].iter().take_while(|&&at| at != UNPLACED).count();
                position[next_start] = here;
                order.push(next_start as u32);
            }
            let (site, first_pair) = (order[here as usize] as usize, pairs.len());
            let mut place = |other: usize| {
                if position[other] == UNPLACED {
                    position[other] = order.len() as u32;
                    order.push(other as u32);
                }
                widest = widest.max(here.saturating_sub(position[other]));
                position[other]
            };
            for (there, weight) in weights.row(site).map(|(other, weight)| (place(other), weight)) {
                if there <= here {
                    pairs.push(Pair { from: here, to: there, weight });
                    latest[there as usize] = pairs.len() as u32;
                }
            }
            for (there, weight) in incoming.row(site).map(|(other, weight)| (place(other), weight)) {
                if there >= here {
                    continue;
                }
                match latest[there as usize] as usize {
                    opposite if merge_opposites && opposite > first_pair => pairs[opposite - 1].weight += weight,
                    _ => pairs.push(Pair { from: there, to: here, weight }),
                }
            }
            if (here as usize + 1).is_multiple_of(BLOCK) || here as usize + 1 == sites {
                block_ends.push(pairs.len());
            }
        }
        let window_length = (widest as usize + BLOCK).min(sites).next_power_of_two();
        Pairs { order, pairs, block_ends, window_length }
    }

    /// The site at each position.
    pub fn order(&self) -> &[u32] {
        &self.order
    }

    /// Rough steps in one sweep.
    pub fn work(&self) -> f64 {
        (self.pairs.len() + 8 * self.order.len()) as f64
    }

    pub fn window<T: Copy + Default>(&self) -> Window<T> {
        Window { slots: vec![Slot([T::default(); LANES]); self.window_length] }
    }

    /// Sets `sums` to the statistic of each lane's arrangement. `fill` writes the values at some positions.
    pub fn sweep<S: Statistic>(
        &self,
        statistic: &S,
        window: &mut Window<S::Value>,
        sums: &mut [Lanes],
        fill: impl Fn(Range<usize>, &mut [Slot<S::Value>]),
    ) {
        sums.fill([0.0; LANES]);
        vectorised(
            #[inline(always)]
            || {
                let mut first_pair = 0;
                for (block, &end) in self.block_ends.iter().enumerate() {
                    let positions = block * BLOCK..self.order.len().min((block + 1) * BLOCK);
                    let slots = &mut window.slots[positions.start % self.window_length..][..positions.len()];
                    fill(positions, slots);
                    statistic.add_pairs(&self.pairs[first_pair..end], window, sums);
                    first_pair = end;
                }
            },
        );
    }
}

/// Eight arrangements of the values, each by position, and the room to evaluate them together.
pub struct Arrangements<T> {
    pub lanes: Lanes<Vec<T>>,
    window: Window<T>,
    sums: Vec<Lanes>,
}

impl<T: Copy + Default> Arrangements<T> {
    pub fn new(pairs: &Pairs, outputs: usize) -> Self {
        let lanes = std::array::from_fn(|_| vec![T::default(); pairs.order.len()]);
        Arrangements { lanes, window: pairs.window(), sums: vec![[0.0; LANES]; outputs] }
    }

    /// For each output, its value in each lane.
    pub fn evaluate<S: Statistic<Value = T>>(&mut self, pairs: &Pairs, statistic: &S) -> &[Lanes] {
        let lanes = &self.lanes;
        pairs.sweep(
            statistic,
            &mut self.window,
            &mut self.sums,
            #[inline(always)]
            |positions, slots| {
                let columns: Lanes<&[T]> = std::array::from_fn(|lane| &lanes[lane][positions.start..][..slots.len()]);
                for (index, slot) in slots.iter_mut().enumerate() {
                    for (value, column) in slot.0.iter_mut().zip(&columns) {
                        *value = column[index];
                    }
                }
            },
        );
        &self.sums
    }
}

//! Pairs grouped by a common end, whose value a pass then loads once for all of them.

use super::Statistic;
use crate::simd::{Groups, LANES, prefetch};

/// A site and `K` others. Its ends are offsets into the window or the ring in units of one value, so that an address needs no
/// arithmetic.
#[derive(Clone, Copy)]
pub(super) struct Fan<const K: usize> {
    pub centre: u32,
    pub others: [u32; K],
    pub weights: [f64; K],
}

/// The fans of one size, block after block. A loop over one size is unrolled and has no branch to guess.
pub(super) struct FanList<const K: usize> {
    fans: Vec<Fan<K>>,
    block_starts: Vec<u32>,
}

impl<const K: usize> FanList<K> {
    fn new() -> Self {
        FanList { fans: Vec::new(), block_starts: vec![0] }
    }

    fn push(&mut self, centre: u32, arms: &[(u32, f64)]) {
        let (others, weights) = (std::array::from_fn(|arm| arms[arm].0), std::array::from_fn(|arm| arms[arm].1));
        self.fans.push(Fan { centre, others, weights });
    }

    fn end_block(&mut self) {
        self.block_starts.push(self.fans.len() as u32);
    }

    /// `slots` must hold `W` values from every end of the block's fans.
    #[inline(always)]
    unsafe fn block<'a, const W: usize>(&'a self, block: usize, slots: &'a [f64]) -> Fans<'a, K, W> {
        Fans { fans: &self.fans[self.block_starts[block] as usize..self.block_starts[block + 1] as usize], slots }
    }
}

/// Fans of each size.
pub(super) struct FanLists(FanList<1>, FanList<2>, FanList<3>, FanList<4>);

impl FanLists {
    pub fn new() -> Self {
        FanLists(FanList::new(), FanList::new(), FanList::new(), FanList::new())
    }

    /// Adds the pairs from `centre` to the block being built. An arm is the other end and the weight.
    pub fn push(&mut self, centre: u32, arms: &[(u32, f64)]) {
        let (fours, rest) = arms.as_groups::<4>();
        fours.iter().for_each(|arms| self.3.push(centre, arms));
        match rest.len() {
            1 => self.0.push(centre, rest),
            2 => self.1.push(centre, rest),
            3 => self.2.push(centre, rest),
            _ => (),
        }
    }

    pub fn end_block(&mut self) {
        self.0.end_block();
        self.1.end_block();
        self.2.end_block();
        self.3.end_block();
    }

    pub fn blocks(&self) -> usize {
        self.0.block_starts.len() - 1
    }

    /// Adds the terms of a block to `sums`. `slots` must hold `W` values from every end of its fans.
    #[inline(always)]
    pub unsafe fn add<const W: usize>(
        &self,
        statistic: &impl Statistic,
        block: usize,
        slots: &[f64],
        sums: &mut [[f64; W]],
    ) {
        unsafe {
            statistic.add(&self.3.block(block, slots), sums);
            statistic.add(&self.2.block(block, slots), sums);
            statistic.add(&self.1.block(block, slots), sums);
            statistic.add(&self.0.block(block, slots), sums);
        }
    }
}

/// Some fans, with the values at their ends in `W` arrangements.
pub struct Fans<'a, const K: usize, const W: usize> {
    fans: &'a [Fan<K>],
    slots: &'a [f64],
}

impl<'a, const K: usize, const W: usize> Fans<'a, K, W> {
    /// The same fans in eight of the arrangements, for kernels that would run out of registers with more.
    #[inline(always)]
    pub fn group(&self, group: usize) -> Fans<'a, K, LANES> {
        assert!((group + 1) * LANES <= W);
        Fans { fans: self.fans, slots: &self.slots[group * LANES..] }
    }

    /// Calls `visit(centre, others, weights)` for each fan.
    #[inline(always)]
    pub fn for_each(&self, mut visit: impl FnMut(&[f64; W], [&[f64; W]; K], &[f64; K])) {
        // SAFETY: whoever called `FanList::block` has vouched for the ends.
        let at = |end: u32| unsafe { &*self.slots.as_ptr().add(end as usize).cast::<[f64; W]>() };
        for fan in self.fans {
            prefetch(std::slice::from_ref(fan), 48);
            let centre = at(fan.centre);
            let mut others = [centre; K];
            (0..K).for_each(|arm| others[arm] = at(fan.others[arm]));
            visit(centre, others, &fan.weights);
        }
    }
}

/// Adds lane to lane. The barrier keeps the compiler from undoing the vector loop that made `lanes`.
#[inline(always)]
pub(super) fn add_lanes<const W: usize>(sums: &mut [f64; W], lanes: [f64; W]) {
    let lanes = std::hint::black_box(lanes);
    for lane in 0..W {
        sums[lane] += lanes[lane];
    }
}

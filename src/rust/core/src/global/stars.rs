//! Pairs grouped by a common end, whose value a pass then loads once for all of them.

use crate::simd::{Aligned, Lanes, prefetch};

/// A site and `K` others. Its ends are offsets into the window in units of one value, so that an address needs no
/// arithmetic.
#[derive(Clone, Copy)]
pub(super) struct Star<const K: usize> {
    pub centre: u32,
    pub others: [u32; K],
    pub weights: [f64; K],
}

/// The stars of one size, block after block. A loop over one size is unrolled and has no branch to guess.
pub(super) struct StarList<const K: usize> {
    stars: Vec<Star<K>>,
    block_starts: Vec<u32>,
}

impl<const K: usize> StarList<K> {
    fn new() -> Self {
        StarList { stars: Vec::new(), block_starts: vec![0] }
    }

    fn push(&mut self, centre: u32, arms: &[(u32, f64)]) {
        let (others, weights) = (std::array::from_fn(|arm| arms[arm].0), std::array::from_fn(|arm| arms[arm].1));
        self.stars.push(Star { centre, others, weights });
    }

    fn end_block(&mut self) {
        self.block_starts.push(self.stars.len() as u32);
    }

    /// Every end of the block's stars must be within `slots`.
    #[inline(always)]
    pub unsafe fn block<'a>(&'a self, block: usize, slots: &'a [Aligned<Lanes>]) -> Stars<'a, K> {
        Stars { stars: &self.stars[self.block_starts[block] as usize..self.block_starts[block + 1] as usize], slots }
    }
}

/// Stars of each size.
pub(super) struct StarLists(pub StarList<1>, pub StarList<2>, pub StarList<3>, pub StarList<4>);

impl StarLists {
    pub fn new() -> Self {
        StarLists(StarList::new(), StarList::new(), StarList::new(), StarList::new())
    }

    /// Adds the pairs from `centre` to the block being built. An arm is the other end and the weight.
    pub fn push(&mut self, centre: u32, arms: &[(u32, f64)]) {
        let (fours, rest) = arms.as_chunks::<4>();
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
}

/// Some stars, with the values at their ends.
pub struct Stars<'a, const K: usize> {
    stars: &'a [Star<K>],
    slots: &'a [Aligned<Lanes>],
}

impl<const K: usize> Stars<'_, K> {
    /// Calls `visit(centre, others, weights)` for each star.
    #[inline(always)]
    pub fn for_each(&self, mut visit: impl FnMut(&Lanes, [&Lanes; K], &[f64; K])) {
        // SAFETY: whoever called `StarList::block` has vouched for the ends.
        let at = |end: u32| unsafe { &*self.slots.as_ptr().cast::<f64>().add(end as usize).cast::<Lanes>() };
        for star in self.stars {
            prefetch(std::slice::from_ref(star), 48);
            let centre = at(star.centre);
            let mut others = [centre; K];
            (0..K).for_each(|arm| others[arm] = at(star.others[arm]));
            visit(centre, others, &star.weights);
        }
    }
}

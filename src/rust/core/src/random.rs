//! Keyed ChaCha8 streams, unbiased bounded integers and shuffles.
//!
//! The cipher is Bernstein's (2008). It computes sixteen blocks side by side, one in each vector lane, which is
//! several times faster than `rand_chacha`; the tests hold its words to that crate's. Bounded integers use
//! multiplication with rejection (Lemire 2019).

use crate::simd::{Aligned, prefetch, vectorised};

const BLOCKS: usize = 16;
/// Words made in one step: word `w` of block `b` is at `w * 16 + b`.
pub const BATCH: usize = 16 * BLOCKS;
pub type Batch = [u32; BATCH];
pub type Key = [u32; 8];

/// One of the 2^64 independent streams of a key.
pub struct Stream {
    key: Key,
    id: u64,
    next_block: u64,
    spare: Batch,
    spare_used: usize,
}

impl Stream {
    pub fn new(key: &Key, id: u64) -> Self {
        Stream { key: *key, id, next_block: 0, spare: [0; BATCH], spare_used: BATCH }
    }

    /// The next batch of raw words.
    pub fn fill(&mut self, words: &mut Batch) {
        vectorised(
            #[inline(always)]
            || chacha8(&self.key, self.id, self.next_block, words),
        );
        self.next_block += BLOCKS as u64;
    }

    pub fn word(&mut self) -> u32 {
        if self.spare_used == BATCH {
            let mut words = [0; BATCH];
            self.fill(&mut words);
            (self.spare, self.spare_used) = (words, 0);
        }
        self.spare_used += 1;
        self.spare[self.spare_used - 1]
    }

    /// Uniform on the open interval (0, 1), with 52 bits.
    pub fn uniform(&mut self) -> f64 {
        let bits = (u64::from(self.word()) << 32 | u64::from(self.word())) >> 12;
        (bits as f64 + 0.5) / (1u64 << 52) as f64
    }

    /// Uniform on `0..bound`.
    pub fn below(&mut self, bound: u32) -> u32 {
        let word = self.word();
        self.accept_or_redraw(word, bound)
    }

    fn accept_or_redraw(&mut self, word: u32, bound: u32) -> u32 {
        let mut product = u64::from(word) * u64::from(bound);
        while (product as u32) < bound && (product as u32) < bound.wrapping_neg() % bound {
            product = u64::from(self.word()) * u64::from(bound);
        }
        (product >> 32) as u32
    }

    /// Makes `draws[k]` uniform on `0..bound(k)`. The bounds must be positive and must not fall.
    /// Call it within `vectorised`.
    #[inline(always)]
    pub fn fill_below(&mut self, draws: &mut Batch, bound: impl Fn(u32) -> u32) {
        let Aligned(words) = &mut Aligned([0; BATCH]);
        chacha8(&self.key, self.id, self.next_block, words);
        self.next_block += BLOCKS as u64;
        let mut least_remainder = u32::MAX;
        for k in 0..BATCH {
            let bound = bound(k as u32);
            draws[k] = ((u64::from(words[k]) * u64::from(bound)) >> 32) as u32;
            least_remainder = words[k].wrapping_mul(bound).min(least_remainder);
        }
        if least_remainder < bound(BATCH as u32 - 1) {
            for k in 0..BATCH {
                draws[k] = self.accept_or_redraw(words[k], bound(k as u32));
            }
        }
    }

    /// Writes a uniformly random arrangement of `values` to `shuffled` (Fisher and Yates, inside out).
    pub fn shuffle_into<T: Copy>(&mut self, values: &[T], shuffled: &mut [T]) {
        assert!(values.len() == shuffled.len() && values.len() <= i32::MAX as usize);
        let Aligned(draws) = &mut Aligned([0; BATCH]);
        for (first, values) in (0..).step_by(BATCH).zip(values.chunks(BATCH)) {
            vectorised(
                #[inline(always)]
                || self.fill_below(draws, |k| first as u32 + k + 1),
            );
            let (eights, rest) = values.as_chunks::<8>();
            for (start, (values, draws)) in (first..).step_by(8).zip(eights.iter().zip(draws.as_chunks::<8>().0)) {
                prefetch(values, 512);
                prefetch(shuffled, start + 512);
                // SAFETY: each draw is at most its position, which is below the common length.
                (0..8).for_each(|k| unsafe { insert(shuffled, start + k, draws[k], values[k]) });
            }
            for k in values.len() - rest.len()..values.len() {
                // SAFETY: as above.
                unsafe { insert(shuffled, first + k, draws[k], values[k]) };
            }
        }
    }
}

/// Puts `value` at `draw`, and what was there at `position`. Both must be within `shuffled`.
#[inline(always)]
unsafe fn insert<T: Copy>(shuffled: &mut [T], position: usize, draw: u32, value: T) {
    unsafe {
        *shuffled.get_unchecked_mut(position) = *shuffled.get_unchecked(draw as usize);
        *shuffled.get_unchecked_mut(draw as usize) = value;
    }
}

#[inline(always)]
fn chacha8(key: &Key, id: u64, first_block: u64, words: &mut Batch) {
    // `first_block` is a multiple of BLOCKS, so the low word of the counter cannot carry within a batch.
    let (counter_low, counter_high) = (first_block as u32, (first_block >> 32) as u32);
    for block in 0..BLOCKS {
        #[rustfmt::skip]
        let start = [
            0x6170_7865, 0x3320_646e, 0x7962_2d32, 0x6b20_6574,
            key[0], key[1], key[2], key[3], key[4], key[5], key[6], key[7],
            counter_low | block as u32, counter_high, id as u32, (id >> 32) as u32,
        ];
        let mut state = start;
        double_round(&mut state);
        double_round(&mut state);
        double_round(&mut state);
        double_round(&mut state);
        for word in 0..16 {
            words[word * BLOCKS + block] = state[word].wrapping_add(start[word]);
        }
    }
}

#[inline(always)]
fn double_round(state: &mut [u32; 16]) {
    quarter_round(state, 0, 4, 8, 12);
    quarter_round(state, 1, 5, 9, 13);
    quarter_round(state, 2, 6, 10, 14);
    quarter_round(state, 3, 7, 11, 15);
    quarter_round(state, 0, 5, 10, 15);
    quarter_round(state, 1, 6, 11, 12);
    quarter_round(state, 2, 7, 8, 13);
    quarter_round(state, 3, 4, 9, 14);
}

#[inline(always)]
fn quarter_round(state: &mut [u32; 16], a: usize, b: usize, c: usize, d: usize) {
    mix(state, a, b, d, 16);
    mix(state, c, d, b, 12);
    mix(state, a, b, d, 8);
    mix(state, c, d, b, 7);
}

#[inline(always)]
fn mix(state: &mut [u32; 16], sum: usize, addend: usize, rotated: usize, bits: u32) {
    state[sum] = state[sum].wrapping_add(state[addend]);
    state[rotated] = (state[rotated] ^ state[sum]).rotate_left(bits);
}

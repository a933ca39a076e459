//! Keyed ChaCha8 streams, unbiased bounded integers and shuffles.
//!
//! Bounded integers use multiplication with rejection (Lemire 2019), three from 64 bits where the bound is small
//! (Brackett-Rozinsky and Lemire 2024).

mod chacha;
pub mod dealer;
pub mod ring;

use crate::simd::{Aligned, Groups, prefetch, prefetch_address, vectorised};

/// Words made at once: word `w` of block `b` is at `w * 16 + b`.
pub const BATCH: usize = 256;
/// The groups of eight in a batch.
const STEPS: usize = BATCH / 8;
pub type Batch = [u32; BATCH];
/// The draws that a batch gives when every two words give three.
pub const LONG_BATCH: usize = BATCH / 2 * 3;
/// Above this bound, three draws from two words are rejected too often to save time.
const SMALL_BOUND: u32 = 1 << 19;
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
            || self.fill_beside(words, |_| ()),
        );
    }

    /// Also calls `beside` for each of the [`STEPS`] in turn. Work that waits for memory goes there, and the cipher
    /// fills the waits. Call it within `vectorised`.
    #[inline(always)]
    fn fill_beside(&mut self, words: &mut Batch, beside: impl FnMut(usize)) {
        chacha::fill(&self.key, self.id, self.next_block, words, beside);
        self.next_block += chacha::BLOCKS as u64;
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

    /// Makes the first `count` of `draws` uniform on `0..bound`, and may write up to [`LONG_BATCH`] more.
    /// Call it within `vectorised`.
    #[inline(always)]
    pub fn fill_below(&mut self, draws: &mut [u32], count: usize, bound: u32) {
        let Aligned(words) = &mut Aligned([0; BATCH]);
        if bound <= SMALL_BOUND {
            for draws in &mut draws.as_groups_mut().0[..count.div_ceil(LONG_BATCH)] {
                self.fill_beside(words, |_| ());
                self.reduce_to_threes(words, draws, bound);
            }
        } else {
            for draws in &mut draws.as_groups_mut().0[..count.div_ceil(BATCH)] {
                self.fill_beside(words, |_| ());
                self.reduce(words, draws, |_| bound);
            }
        }
    }

    /// Two words are a 64-bit fraction, and their draws are its first three digits in base `bound`. Fractions `k` and
    /// `k + 64` give entry `k` of each third of `draws`, in pairs, which spares the vector code any shuffling.
    #[inline(always)]
    fn reduce_to_threes(&mut self, words: &Batch, draws: &mut [u32; LONG_BATCH], bound: u32) {
        const HALF: usize = BATCH / 4;
        const LOW: u64 = u32::MAX as u64;
        let (words, draws, base) = (words.as_groups::<2>().0, draws.as_groups_mut::<2>().0, u64::from(bound));
        // Whole loads and stores: the compiler would take the words apart and join them again.
        // SAFETY: any two words are eight bytes, and the reverse.
        let fraction = |k: usize| first_word_low(unsafe { std::mem::transmute::<[u32; 2], u64>(words[k]) });
        let (outcomes, mut margins) = (base.pow(3), 0);
        for k in 0..HALF {
            let mut lows = [fraction(k), fraction(k + HALF)];
            let mut highs = [lows[0] >> 32, lows[1] >> 32];
            for digit in 0..3 {
                for side in 0..2 {
                    lows[side] = (lows[side] & LOW) * base;
                    highs[side] = (highs[side] & LOW) * base + (lows[side] >> 32);
                }
                let both = first_word_low(highs[0] >> 32 | highs[1] & !LOW);
                // SAFETY: as above.
                draws[digit * HALF + k] = unsafe { std::mem::transmute::<u64, [u32; 2]>(both) };
            }
            highs.iter().for_each(|high| margins |= (high & LOW) as i64 - (outcomes >> 32) as i64 - 1);
        }
        // Negative if any remainder may be below the threshold.
        if margins < 0 {
            let threshold = outcomes.wrapping_neg() % outcomes;
            for k in (0..2 * HALF).filter(|&k| fraction(k).wrapping_mul(outcomes) < threshold) {
                (0..3).for_each(|digit| draws[digit * HALF + k % HALF][k / HALF] = self.below(bound));
            }
        }
    }

    /// Makes `draws[k]` uniform on `0..bound(k)`, from fresh `words`. The bounds must be positive and must not fall.
    #[inline(always)]
    fn reduce(&mut self, words: &Batch, draws: &mut Batch, bound: impl Fn(u32) -> u32) {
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
        let Aligned([words, draws]) = &mut Aligned([[0; BATCH]; 2]);
        let (batches, rest) = values.as_groups::<BATCH>();
        self.fill(words);
        vectorised(
            #[inline(always)]
            || {
                for (first, values) in (0..).step_by(BATCH).zip(batches) {
                    self.reduce(words, draws, |k| first as u32 + k + 1);
                    let (draws, shuffled) = (&*draws, shuffled.as_mut_ptr());
                    self.fill_beside(
                        words,
                        #[inline(always)]
                        move |step| {
                            let start = 8 * (step % STEPS);
                            prefetch(values, start + 512);
                            prefetch_address(shuffled.wrapping_add(first + start + 512));
                            for k in start..start + 8 {
                                // SAFETY: each draw is at most its position, which is below the common length.
                                unsafe { insert(shuffled, first + k, draws[k], values[k]) };
                            }
                        },
                    );
                }
                let first = values.len() - rest.len();
                self.reduce(words, draws, |k| first as u32 + k + 1);
                for (k, &value) in rest.iter().enumerate() {
                    // SAFETY: as above.
                    unsafe { insert(shuffled.as_mut_ptr(), first + k, draws[k], value) };
                }
            },
        );
    }
}

/// Converts two words in memory to one number with the first word low, or back.
#[inline(always)]
fn first_word_low(words: u64) -> u64 {
    if cfg!(target_endian = "big") { words.rotate_left(32) } else { words }
}

/// Puts `value` at `draw`, and what was there at `position`. Both must be within `shuffled`.
#[inline(always)]
unsafe fn insert<T: Copy>(shuffled: *mut T, position: usize, draw: u32, value: T) {
    unsafe {
        *shuffled.add(position) = *shuffled.add(draw as usize);
        *shuffled.add(draw as usize) = value;
    }
}

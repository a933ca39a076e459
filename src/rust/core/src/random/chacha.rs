//! The ChaCha8 cipher (Bernstein 2008), with one block in each vector lane.
//!
//! That is several times faster than `rand_chacha`; the tests hold its words to that crate's.

use super::{BATCH, Batch, Key, STEPS};

pub const BLOCKS: usize = BATCH / 16;

/// Writes the blocks from `first_block`, a multiple of [`BLOCKS`], and calls `beside` for each of the [`STEPS`].
/// Call it within `vectorised`.
#[inline(always)]
pub fn fill(key: &Key, id: u64, first_block: u64, words: &mut Batch, mut beside: impl FnMut(usize)) {
    #[rustfmt::skip]
    let start = [
        0x6170_7865, 0x3320_646e, 0x7962_2d32, 0x6b20_6574,
        key[0], key[1], key[2], key[3], key[4], key[5], key[6], key[7],
        first_block as u32, (first_block >> 32) as u32, id as u32, (id >> 32) as u32,
    ];
    #[cfg(all(target_arch = "x86_64", not(feature = "portable")))]
    if crate::simd::avx2_is_widest() {
        // SAFETY: the processor has AVX2.
        return unsafe { avx2::fill(start, words, beside) };
    }
    for step in 0..STEPS {
        beside(step);
    }
    for block in 0..BLOCKS {
        let mut start = start;
        start[COUNTER] |= block as u32;
        let mut state = start;
        // Written out, so that the compiler vectorises across the blocks.
        double_round(&mut state, |_| ());
        double_round(&mut state, |_| ());
        double_round(&mut state, |_| ());
        double_round(&mut state, |_| ());
        for word in 0..16 {
            words[word * BLOCKS + block] = state[word].plus(start[word]);
        }
    }
}

/// The low word of the block's number, which cannot carry within a batch.
const COUNTER: usize = 12;

/// One word of the state, for one block or several.
trait Word: Copy {
    fn plus(self, other: Self) -> Self;
    fn xor_rotate(self, other: Self, bits: u32) -> Self;
}

impl Word for u32 {
    #[inline(always)]
    fn plus(self, other: u32) -> u32 {
        self.wrapping_add(other)
    }

    #[inline(always)]
    fn xor_rotate(self, other: u32, bits: u32) -> u32 {
        (self ^ other).rotate_left(bits)
    }
}

/// Calls `beside` four times on the way.
#[inline(always)]
fn double_round<W: Word>(state: &mut [W; 16], mut beside: impl FnMut(usize)) {
    quarter_round(state, 0, 4, 8, 12);
    quarter_round(state, 1, 5, 9, 13);
    beside(0);
    quarter_round(state, 2, 6, 10, 14);
    quarter_round(state, 3, 7, 11, 15);
    beside(1);
    quarter_round(state, 0, 5, 10, 15);
    quarter_round(state, 1, 6, 11, 12);
    beside(2);
    quarter_round(state, 2, 7, 8, 13);
    quarter_round(state, 3, 4, 9, 14);
    beside(3);
}

#[inline(always)]
fn quarter_round<W: Word>(state: &mut [W; 16], a: usize, b: usize, c: usize, d: usize) {
    mix(state, a, b, d, 16);
    mix(state, c, d, b, 12);
    mix(state, a, b, d, 8);
    mix(state, c, d, b, 7);
}

#[inline(always)]
fn mix<W: Word>(state: &mut [W; 16], sum: usize, addend: usize, rotated: usize, bits: u32) {
    state[sum] = state[sum].plus(state[addend]);
    state[rotated] = state[rotated].xor_rotate(state[sum], bits);
}

/// With AVX2 the cipher takes as long as the cache misses of its callers, so the two are woven together.
#[cfg(all(target_arch = "x86_64", not(feature = "portable")))]
mod avx2 {
    use super::{BLOCKS, Batch, COUNTER, Word, double_round};
    use std::arch::x86_64::*;

    /// Only `fill` makes these, so one exists only where the processor has AVX2.
    #[derive(Clone, Copy)]
    struct Eight(__m256i);

    impl Word for Eight {
        #[inline(always)]
        fn plus(self, other: Self) -> Self {
            // SAFETY: see `Eight`.
            Eight(unsafe { _mm256_add_epi32(self.0, other.0) })
        }

        #[inline(always)]
        fn xor_rotate(self, other: Self, bits: u32) -> Self {
            // SAFETY: see `Eight`.
            unsafe {
                let mixed = _mm256_xor_si256(self.0, other.0);
                let shift = |bits: u32| _mm_cvtsi32_si128(bits as i32);
                Eight(_mm256_or_si256(_mm256_sll_epi32(mixed, shift(bits)), _mm256_srl_epi32(mixed, shift(32 - bits))))
            }
        }
    }

    /// The processor must have AVX2.
    #[inline(always)]
    pub unsafe fn fill(start: [u32; 16], words: &mut Batch, mut beside: impl FnMut(usize)) {
        for half in 0..2 {
            // SAFETY: the caller vouches for AVX2, and eight slots fill a vector.
            unsafe {
                let mut spread = [Eight(_mm256_setzero_si256()); 16];
                for word in 0..16 {
                    spread[word] = Eight(_mm256_set1_epi32(start[word] as i32));
                }
                let first = Eight(_mm256_set1_epi32((start[COUNTER] + 8 * half as u32) as i32));
                spread[COUNTER] = first.plus(Eight(_mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7)));
                let mut state = spread;
                for round in 0..4 {
                    double_round(
                        &mut state,
                        #[inline(always)]
                        |step| beside(16 * half + 4 * round + step),
                    );
                }
                for word in 0..16 {
                    let slots = &mut words[word * BLOCKS + 8 * half..][..8];
                    _mm256_storeu_si256(slots.as_mut_ptr().cast(), state[word].plus(spread[word]).0);
                }
            }
        }
    }
}

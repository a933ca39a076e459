//! Vector instructions, chosen at run time.
//!
//! Kernels are plain loops over fixed-size lanes, compiled once for each instruction set. Rust neither reorders
//! nor fuses floating-point operations, so every version gives the same bits.

pub const LANES: usize = 8;
pub type Lanes<T = f64> = [T; LANES];

/// A value that starts on a cache line.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Aligned<T>(pub T);

/// A slice as whole groups of `N` values and a remainder. The standard `as_chunks` needs Rust 1.88.
pub trait Groups<T> {
    fn as_groups<const N: usize>(&self) -> (&[[T; N]], &[T]);
    fn as_groups_mut<const N: usize>(&mut self) -> (&mut [[T; N]], &mut [T]);
}

// SAFETY, for both methods: an array has the layout of its elements in a row, and `whole` holds `count` of them.
impl<T> Groups<T> for [T] {
    #[inline(always)]
    fn as_groups<const N: usize>(&self) -> (&[[T; N]], &[T]) {
        let count = self.len() / N;
        let (whole, rest) = self.split_at(count * N);
        (unsafe { std::slice::from_raw_parts(whole.as_ptr().cast(), count) }, rest)
    }

    #[inline(always)]
    fn as_groups_mut<const N: usize>(&mut self) -> (&mut [[T; N]], &mut [T]) {
        let count = self.len() / N;
        let (whole, rest) = self.split_at_mut(count * N);
        (unsafe { std::slice::from_raw_parts_mut(whole.as_mut_ptr().cast(), count) }, rest)
    }
}

/// Runs `kernel` with the widest instructions that the processor has.
/// Only code inlined into it gains, so mark the closure and all that it calls `#[inline(always)]`.
#[inline(always)]
pub fn vectorised<R>(kernel: impl FnOnce() -> R) -> R {
    #[cfg(all(target_arch = "x86_64", not(feature = "portable")))]
    {
        #[cfg_attr(avx512, target_feature(enable = "avx512f,avx512vl,avx512dq,avx512bw,avx2,bmi2,popcnt"))]
        unsafe fn with_avx512<R>(kernel: impl FnOnce() -> R) -> R {
            kernel()
        }
        #[target_feature(enable = "avx2,bmi2,popcnt")]
        unsafe fn with_avx2<R>(kernel: impl FnOnce() -> R) -> R {
            kernel()
        }
        if has_avx512() {
            // SAFETY: the processor has every feature that the function enables.
            return unsafe { with_avx512(kernel) };
        }
        if has_avx2() {
            // SAFETY: as above.
            return unsafe { with_avx2(kernel) };
        }
    }
    kernel()
}

#[cfg(all(target_arch = "x86_64", not(feature = "portable")))]
#[inline(always)]
fn has_avx2() -> bool {
    is_x86_feature_detected!("avx2") && is_x86_feature_detected!("bmi2") && is_x86_feature_detected!("popcnt")
}

#[cfg(all(target_arch = "x86_64", not(feature = "portable")))]
#[inline(always)]
fn has_avx512() -> bool {
    cfg!(avx512)
        && has_avx2()
        && is_x86_feature_detected!("avx512f")
        && is_x86_feature_detected!("avx512vl")
        && is_x86_feature_detected!("avx512dq")
        && is_x86_feature_detected!("avx512bw")
}

/// Whether AVX2 is the best that the processor has, so that the kernels written for it alone should run.
#[cfg(all(target_arch = "x86_64", not(feature = "portable")))]
#[inline(always)]
pub(crate) fn avx2_is_widest() -> bool {
    has_avx2() && !has_avx512()
}

/// Hints that `values[index]` will be read soon. The index may lie beyond the end.
#[inline(always)]
pub fn prefetch<T>(values: &[T], index: usize) {
    prefetch_address(values.as_ptr().wrapping_add(index));
}

#[inline(always)]
pub fn prefetch_address<T>(_address: *const T) {
    #[cfg(all(target_arch = "x86_64", not(feature = "portable")))]
    // SAFETY: a prefetch never faults, whatever its address.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(_address.cast());
    }
}

/// What lanes can be filled from. Bytes keep more of a shuffle in the cache.
pub trait LaneValue: Copy + Default + Send + Sync {
    const VARIABLES: usize = 1;

    /// Puts `columns[lane][row]` in `rows[row][lane]`, taking a row for each variable.
    fn interleave(columns: Lanes<&[Self]>, rows: &mut [Aligned<Lanes>]);
}

impl LaneValue for f64 {
    #[inline(always)]
    fn interleave(columns: Lanes<&[f64]>, rows: &mut [Aligned<Lanes>]) {
        interleave(columns, rows);
    }
}

impl LaneValue for [f64; 2] {
    const VARIABLES: usize = 2;

    #[inline(always)]
    fn interleave(columns: Lanes<&[Self]>, rows: &mut [Aligned<Lanes>]) {
        interleave(columns.map(<[Self]>::as_flattened), rows);
    }
}

impl LaneValue for u8 {
    #[inline(always)]
    fn interleave(columns: Lanes<&[u8]>, rows: &mut [Aligned<Lanes>]) {
        const STEP: usize = 128;
        for (first, rows) in (0..).step_by(STEP).zip(rows.chunks_mut(STEP)) {
            let mut packed = [0u64; STEP];
            for (lane, column) in columns.iter().enumerate() {
                let bytes = packed.iter_mut().zip(&column[first..][..rows.len()]);
                bytes.for_each(|(word, &byte)| *word |= u64::from(byte) << (8 * lane));
            }
            let mut bytes = [[0; LANES]; STEP];
            bytes.iter_mut().zip(&packed).for_each(|(bytes, word)| *bytes = word.to_le_bytes());
            // SAFETY: a row is eight values with no padding. One flat loop vectorises; a loop over rows would scatter.
            let values = unsafe { std::slice::from_raw_parts_mut(rows.as_mut_ptr().cast::<f64>(), rows.len() * LANES) };
            values.iter_mut().zip(bytes.as_flattened()).for_each(|(value, &byte)| *value = f64::from(byte));
        }
    }
}

#[inline(always)]
fn interleave(columns: Lanes<&[f64]>, rows: &mut [Aligned<Lanes>]) {
    assert!(columns.iter().all(|column| column.len() == rows.len()));
    #[cfg(all(target_arch = "x86_64", not(feature = "portable")))]
    // SAFETY: the processor has AVX2, and the lengths agree.
    let done = if has_avx2() { unsafe { interleave_avx2(&columns, rows) } } else { 0 };
    #[cfg(not(all(target_arch = "x86_64", not(feature = "portable"))))]
    let done = 0;
    for (row, values) in rows.iter_mut().enumerate().skip(done) {
        values.0 = std::array::from_fn(|lane| columns[lane][row]);
    }
}

/// Does all whole groups of eight rows, and returns how many rows that is. Compilers choose slow scatters here.
#[cfg(all(target_arch = "x86_64", not(feature = "portable")))]
#[target_feature(enable = "avx2")]
#[inline]
unsafe fn interleave_avx2(columns: &Lanes<&[f64]>, rows: &mut [Aligned<Lanes>]) -> usize {
    use std::arch::x86_64::{_mm256_loadu2_m128d, _mm256_storeu_pd, _mm256_unpackhi_pd, _mm256_unpacklo_pd};
    let whole = rows.len() / LANES * LANES;
    for first in (0..whole).step_by(LANES) {
        columns.iter().for_each(|column| prefetch(column, first + 128));
        for row in [first, first + 2, first + 4, first + 6] {
            for half in [0, 4] {
                // SAFETY: rows `row` and `row + 1` exist in every column and in the output.
                unsafe {
                    let at = |lane: usize| columns[half + lane].as_ptr().add(row);
                    let (even, odd) = (_mm256_loadu2_m128d(at(2), at(0)), _mm256_loadu2_m128d(at(3), at(1)));
                    _mm256_storeu_pd(
                        rows.get_unchecked_mut(row).0.as_mut_ptr().add(half),
                        _mm256_unpacklo_pd(even, odd),
                    );
                    _mm256_storeu_pd(
                        rows.get_unchecked_mut(row + 1).0.as_mut_ptr().add(half),
                        _mm256_unpackhi_pd(even, odd),
                    );
                }
            }
        }
    }
    whole
}

/// The value or zero, by a mask rather than a branch.
#[inline(always)]
pub fn kept_if(condition: bool, value: f64) -> f64 {
    f64::from_bits(value.to_bits() & u64::from(condition).wrapping_neg())
}

/// The sum of the lanes. The barrier keeps the compiler from undoing the vector loop that made them.
#[inline(always)]
pub fn fold(lanes: Lanes) -> f64 {
    std::hint::black_box(lanes).iter().sum()
}

/// The sum of `term` over `values`, in a fixed order. Summing in blocks keeps the rounding error small.
#[inline(always)]
pub fn sum_of(values: &[f64], term: impl Fn(f64) -> f64) -> f64 {
    let mut total = 0.0;
    for block in values.chunks(2048) {
        let (groups, rest) = block.as_groups::<LANES>();
        let mut lanes = [0.0; LANES];
        for group in groups {
            for lane in 0..LANES {
                lanes[lane] += term(group[lane]);
            }
        }
        total += fold(lanes) + rest.iter().map(|&value| term(value)).sum::<f64>();
    }
    total
}

/// The inner product, in a fixed order.
#[inline(always)]
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a_groups, a_rest), (b_groups, b_rest)) = (a.as_groups::<LANES>(), b.as_groups::<LANES>());
    let mut lanes = [0.0; LANES];
    for (a, b) in a_groups.iter().zip(b_groups) {
        for lane in 0..LANES {
            lanes[lane] += a[lane] * b[lane];
        }
    }
    fold(lanes) + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

/// The least and the greatest value, passing over NaN.
#[inline(always)]
pub fn range_of(values: &[f64]) -> (f64, f64) {
    let (mut low, mut high) = ([f64::INFINITY; LANES], [f64::NEG_INFINITY; LANES]);
    let mut take = |lane: usize, value: f64| {
        low[lane] = if value < low[lane] { value } else { low[lane] };
        high[lane] = if value > high[lane] { value } else { high[lane] };
    };
    let (groups, rest) = values.as_groups::<LANES>();
    for group in groups {
        (0..LANES).for_each(|lane| take(lane, group[lane]));
    }
    rest.iter().for_each(|&value| take(0, value));
    (low.into_iter().fold(f64::INFINITY, f64::min), high.into_iter().fold(f64::NEG_INFINITY, f64::max))
}

//! Vector instructions, chosen at run time.
//!
//! Kernels are plain loops over fixed-size lanes, compiled once for each instruction set. Rust neither reorders
//! nor fuses floating-point operations, so every version gives the same bits.

pub const LANES: usize = 8;
pub type Lanes<T = f64> = [T; LANES];

/// Runs `kernel` with the widest instructions that the processor has.
/// Only code inlined into it gains, so mark the closure and all that it calls `#[inline(always)]`.
#[inline(always)]
pub fn vectorised<R>(kernel: impl FnOnce() -> R) -> R {
    #[cfg(all(target_arch = "x86_64", not(feature = "portable")))]
    {
        #[target_feature(enable = "avx512f,avx512vl,avx512dq,avx512bw,avx2,bmi2,popcnt")]
        fn with_avx512<R>(kernel: impl FnOnce() -> R) -> R {
            kernel()
        }
        #[target_feature(enable = "avx2,bmi2,popcnt")]
        fn with_avx2<R>(kernel: impl FnOnce() -> R) -> R {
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
pub(crate) fn has_avx512() -> bool {
    has_avx2()
        && is_x86_feature_detected!("avx512f")
        && is_x86_feature_detected!("avx512vl")
        && is_x86_feature_detected!("avx512dq")
        && is_x86_feature_detected!("avx512bw")
}

/// The sum of `term` over `values`, in a fixed order. Summing in blocks keeps the rounding error small.
#[inline(always)]
pub fn sum_of(values: &[f64], term: impl Fn(f64) -> f64) -> f64 {
    let mut total = 0.0;
    for block in values.chunks(2048) {
        let (groups, rest) = block.as_chunks::<LANES>();
        let mut lanes = [0.0; LANES];
        for group in groups {
            for lane in 0..LANES {
                lanes[lane] += term(group[lane]);
            }
        }
        total += lanes.iter().sum::<f64>() + rest.iter().map(|&value| term(value)).sum::<f64>();
    }
    total
}

/// The inner product, in a fixed order.
#[inline(always)]
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a_groups, a_rest), (b_groups, b_rest)) = (a.as_chunks::<LANES>(), b.as_chunks::<LANES>());
    let mut lanes = [0.0; LANES];
    for (a, b) in a_groups.iter().zip(b_groups) {
        for lane in 0..LANES {
            lanes[lane] += a[lane] * b[lane];
        }
    }
    lanes.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

/// The least and the greatest value, passing over NaN.
#[inline(always)]
pub fn range_of(values: &[f64]) -> (f64, f64) {
    let (mut low, mut high) = ([f64::INFINITY; LANES], [f64::NEG_INFINITY; LANES]);
    let mut take = |lane: usize, value: f64| {
        low[lane] = if value < low[lane] { value } else { low[lane] };
        high[lane] = if value > high[lane] { value } else { high[lane] };
    };
    let (groups, rest) = values.as_chunks::<LANES>();
    for group in groups {
        (0..LANES).for_each(|lane| take(lane, group[lane]));
    }
    rest.iter().for_each(|&value| take(0, value));
    (low.into_iter().fold(f64::INFINITY, f64::min), high.into_iter().fold(f64::NEG_INFINITY, f64::max))
}

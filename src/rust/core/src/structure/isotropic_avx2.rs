//! The usual variogram with AVX2, in one pass over a tile: one variable, two dimensions, all directions.
//!
//! Square roots alone take nearly half of the general passes there, so this masks the rings of one row while those of
//! the next are pending. Each lane adds the same numbers in the same order as in the general passes.

// Rust 1.85 takes every intrinsic, and every function that enables one, as unsafe. All that they need is AVX2.
#![allow(unsafe_op_in_unsafe_fn)]

use super::tiles::{LEAF_SIZE, Tile};
use crate::simd::{LANES, Lanes};
use std::arch::x86_64::*;

/// Most tiles span no more rings than this, and so take their square roots once.
const RINGS_PER_PASS: usize = 5;
/// Lanes in a register.
const HALF: usize = LANES / 2;

/// Adds the pairs, distances and squared differences of a tile between two different leaves to those of each ring.
/// `columns` holds the x, the y and the values by position.
#[target_feature(enable = "avx2")]
pub unsafe fn add_tile(tile: &Tile, columns: [&[f64]; 3], edges: &[f64], sums: &mut [[Lanes; 3]]) {
    for first_lane in [0, HALF] {
        let (mut across, mut groups) = ([[_mm256_setzero_pd(); 3]; LEAF_SIZE / LANES], 0);
        for column in (tile.columns.start + first_lane..tile.columns.end).step_by(LANES) {
            // NaN puts the lanes past the leaf's end in no ring.
            let left = _mm256_set1_pd((tile.columns.end - column) as f64);
            let past_end = _mm256_cmp_pd::<_CMP_GE_OQ>(_mm256_setr_pd(0.0, 1.0, 2.0, 3.0), left);
            let load_at = |index: usize| load(&columns[index][column..]);
            across[groups] = [_mm256_or_pd(load_at(0), past_end), load_at(1), load_at(2)];
            groups += 1;
        }
        for first in tile.rings.clone().step_by(RINGS_PER_PASS) {
            let pass = Pass { tile, columns, across: &across[..groups], edges: &edges[first..], first_lane };
            match tile.rings.end - first {
                1 => pass.add::<1>(&mut sums[first..]),
                2 => pass.add::<2>(&mut sums[first..]),
                3 => pass.add::<3>(&mut sums[first..]),
                4 => pass.add::<4>(&mut sums[first..]),
                _ => pass.add::<RINGS_PER_PASS>(&mut sums[first..]),
            }
        }
    }
}

/// Half of the lanes of a tile, for the rings from one on.
struct Pass<'a> {
    tile: &'a Tile,
    columns: [&'a [f64]; 3],
    /// For each group of lanes, its x, y and values.
    across: &'a [[__m256d; 3]],
    edges: &'a [f64],
    first_lane: usize,
}

impl Pass<'_> {
    #[target_feature(enable = "avx2")]
    unsafe fn add<const RINGS: usize>(&self, sums: &mut [[Lanes; 3]]) {
        let (sums, edges, [xs, ys, values]) = (&mut sums[..RINGS], &self.edges[..=RINGS], self.columns);
        let mut pairs = [_mm256_setzero_si256(); RINGS];
        let (mut lengths, mut squares) = ([_mm256_setzero_pd(); RINGS], [_mm256_setzero_pd(); RINGS]);
        for (ring, sums) in sums.iter().enumerate() {
            (lengths[ring], squares[ring]) = (load(&sums[1][self.first_lane..]), load(&sums[2][self.first_lane..]));
        }
        let squared_difference = |own: f64, others: __m256d| {
            let difference = _mm256_sub_pd(_mm256_set1_pd(own), others);
            _mm256_mul_pd(difference, difference)
        };
        let distance_to = |x: f64, y: f64, across: &[__m256d; 3]| {
            _mm256_sqrt_pd(_mm256_add_pd(squared_difference(x, across[0]), squared_difference(y, across[1])))
        };
        let (rows, mut distances) = (&self.tile.rows, [_mm256_setzero_pd(); LEAF_SIZE / LANES]);
        for (distance, across) in distances.iter_mut().zip(self.across) {
            *distance = distance_to(xs[rows.start], ys[rows.start], across);
        }
        let ahead = xs[rows.start + 1..=rows.end].iter().zip(&ys[rows.start + 1..=rows.end]);
        for ((&x, &y), &value) in ahead.zip(&values[rows.clone()]) {
            for (pending, across) in distances.iter_mut().zip(self.across) {
                let distance = std::mem::replace(pending, distance_to(x, y, across));
                let square = squared_difference(value, across[2]);
                let beyond = |edge: f64| _mm256_cmp_pd::<_CMP_GT_OQ>(distance, _mm256_set1_pd(edge));
                for ring in 0..RINGS {
                    let inside = _mm256_xor_pd(beyond(edges[ring]), beyond(edges[ring + 1]));
                    pairs[ring] = _mm256_sub_epi64(pairs[ring], _mm256_castpd_si256(inside));
                    lengths[ring] = _mm256_add_pd(lengths[ring], _mm256_and_pd(inside, distance));
                    squares[ring] = _mm256_add_pd(squares[ring], _mm256_and_pd(inside, square));
                }
            }
        }
        for (ring, [pair_sums, length_sums, square_sums]) in sums.iter_mut().enumerate() {
            let low_words = _mm256_permutevar8x32_epi32(pairs[ring], _mm256_setr_epi32(0, 2, 4, 6, 0, 0, 0, 0));
            let counts = _mm256_cvtepi32_pd(_mm256_castsi256_si128(low_words));
            store(_mm256_add_pd(load(&pair_sums[self.first_lane..]), counts), &mut pair_sums[self.first_lane..]);
            store(lengths[ring], &mut length_sums[self.first_lane..]);
            store(squares[ring], &mut square_sums[self.first_lane..]);
        }
    }
}

#[target_feature(enable = "avx2")]
#[inline]
unsafe fn load(values: &[f64]) -> __m256d {
    // SAFETY: the slice has a value for each lane.
    _mm256_loadu_pd(values[..HALF].as_ptr())
}

#[target_feature(enable = "avx2")]
#[inline]
unsafe fn store(lanes: __m256d, values: &mut [f64]) {
    // SAFETY: the slice has room for each lane.
    _mm256_storeu_pd(values[..HALF].as_mut_ptr(), lanes)
}

//! Random stand-ins for a site's neighbours.

use crate::Result;
use crate::global::Similarity;
use crate::memory::try_with_capacity;
use crate::random::{LONG_BATCH, Stream};
use crate::simd::{Groups, LANES, Lanes};

/// Up to this many neighbours, comparing all pairs finds repeats faster than marking does.
const FEW: usize = 24;

/// The sites picked for some draws: for each group of eight draws, an entry for each neighbour.
#[derive(Default)]
pub struct Picks {
    sites: Vec<u32>,
    marks: Vec<bool>,
}

impl Picks {
    /// With room for `count` entries, where the user sets that number.
    pub fn reserved(count: usize) -> Result<Self> {
        Ok(Picks { sites: try_with_capacity(count * LANES + LONG_BATCH, "the table of draws")?, marks: Vec::new() })
    }

    pub fn entries(&self, count: usize) -> &[Lanes<u32>] {
        &self.sites.as_groups().0[..count]
    }

    /// Makes `count` entries, uniform on the `others` sites that are not `site`.
    #[inline(always)]
    pub fn draw(&mut self, stream: &mut Stream, count: usize, others: u32, site: u32) {
        let length = count * LANES;
        self.sites.resize(self.sites.len().max(length + LONG_BATCH), 0);
        stream.fill_below(&mut self.sites, length, others);
        self.sites[..length].iter_mut().for_each(|pick| *pick = skip(*pick, site));
    }

    /// Draws again wherever a draw has picked a site twice, which leaves it uniform on distinct sites.
    #[inline(always)]
    pub fn make_distinct(&mut self, stream: &mut Stream, count: usize, neighbours: usize, others: u32, site: u32) {
        self.marks.resize(others as usize + 1, false);
        for group in self.sites.as_groups_mut::<LANES>().0[..count].chunks_mut(neighbours) {
            if neighbours <= FEW && !has_repeat(group) {
                continue;
            }
            for lane in 0..LANES {
                for entry in group.iter_mut() {
                    while std::mem::replace(&mut self.marks[entry[lane] as usize], true) {
                        entry[lane] = skip(stream.below(others), site);
                    }
                }
                group.iter().for_each(|entry| self.marks[entry[lane] as usize] = false);
            }
        }
    }

    /// Takes `groups` groups from `pick(draw, neighbour)`, which counts the sites other than `site`.
    pub fn copy(&mut self, groups: usize, neighbours: usize, site: u32, pick: impl Fn(usize, usize) -> u32) {
        self.sites.clear();
        for group in 0..groups {
            for neighbour in 0..neighbours {
                self.sites.extend((0..LANES).map(|lane| skip(pick(group * LANES + lane, neighbour), site)));
            }
        }
    }
}

/// Adds the weighted terms of each group of draws to its sums. Every pick must be an index into `values`.
///
/// Left to the baseline instructions, which pair up plain loads: gather instructions are slower.
#[inline(always)]
pub unsafe fn add_picked(
    similarity: &impl Similarity,
    values: &[f64],
    own: f64,
    row: &[f64],
    picks: &[Lanes<u32>],
    sums: &mut [Lanes],
) {
    for (group, sum) in picks.chunks_exact(row.len().max(1)).zip(sums) {
        let mut partial = *sum;
        for (entry, &weight) in group.iter().zip(row) {
            // SAFETY: the caller vouches for the picks.
            add_weighted(&mut partial, weight, |lane| {
                similarity.of(own, unsafe { *values.get_unchecked(entry[lane] as usize) })
            });
        }
        *sum = partial;
    }
}

#[cfg(not(all(target_arch = "aarch64", target_feature = "neon")))]
#[inline(always)]
fn add_weighted(sums: &mut Lanes, weight: f64, term: impl Fn(usize) -> f64) {
    for (lane, sum) in sums.iter_mut().enumerate() {
        *sum += weight * term(lane);
    }
}

/// Left to itself, the compiler keeps gathered values scalar on ARM. A separate multiply and add give the same bits.
#[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
#[inline(always)]
fn add_weighted(sums: &mut Lanes, weight: f64, term: impl Fn(usize) -> f64) {
    use std::arch::aarch64::{vaddq_f64, vld1q_f64, vmulq_n_f64, vst1q_f64};
    for (pair, sums) in sums.as_groups_mut::<2>().0.iter_mut().enumerate() {
        let terms = [term(2 * pair), term(2 * pair + 1)];
        // SAFETY: the target has NEON, and both arrays hold two values.
        unsafe {
            let weighted = vmulq_n_f64(vld1q_f64(terms.as_ptr()), weight);
            vst1q_f64(sums.as_mut_ptr(), vaddq_f64(vld1q_f64(sums.as_ptr()), weighted));
        }
    }
}

#[inline(always)]
fn skip(pick: u32, site: u32) -> u32 {
    // Sites are below 2^31, and vectors compare signed numbers faster.
    pick + u32::from(pick as i32 >= site as i32)
}

#[inline(always)]
fn has_repeat(group: &[Lanes<u32>]) -> bool {
    let mut closest = [u32::MAX; LANES];
    for (index, later) in group.iter().enumerate() {
        for earlier in &group[..index] {
            (0..LANES).for_each(|lane| closest[lane] = closest[lane].min(earlier[lane] ^ later[lane]));
        }
    }
    closest.contains(&0)
}

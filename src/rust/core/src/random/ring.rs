//! Permutation by rotation: one shuffle serves a block of draws.
//!
//! The sites take random places on a ring of as many slots. A block shuffles the values into the slots, and its turn
//! `s` gives each site the value that lies `s` slots after its place. The observed arrangement takes a uniformly random
//! position among the draws, and its block holds the real values, turned to match. Under the null hypothesis that
//! position is independent of the contents of all blocks, so the rank of the observed statistic is uniform (compare
//! Ramdas, Barber, Candes and Tibshirani, arXiv:2204.13581).

use super::Key;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::ops::Range;

/// The most turns in a block.
pub const LONGEST_BLOCK: usize = 256;
/// The turns that a kernel keeps in registers.
pub const TURNS: usize = 32;
/// A block turns through at most one part in this many of the ring, so that its draws are nearly uncorrelated.
const SLOTS_PER_TURN: usize = 16;

pub struct Ring {
    key: Key,
    places: Vec<u32>,
    block_length: usize,
    /// The draws, and one more for the observed arrangement.
    positions: usize,
    observed: usize,
}

impl Ring {
    pub fn new(key: &Key, sites: usize, draws: usize) -> Self {
        let mut generator = generator(key, 0);
        let observed = generator.random_range(0..=draws as u64) as usize;
        let mut places: Vec<u32> = (0..sites as u32).collect();
        places.shuffle(&mut generator);
        let length = (sites / SLOTS_PER_TURN).clamp(1, LONGEST_BLOCK);
        let block_length = if length < TURNS { length } else { length / TURNS * TURNS };
        Ring { key: *key, places, block_length, positions: draws + 1, observed }
    }

    /// The place of each site.
    pub fn places(&self) -> &[u32] {
        &self.places
    }

    pub fn block_length(&self) -> usize {
        self.block_length
    }

    pub fn blocks(&self) -> usize {
        self.positions.div_ceil(self.block_length)
    }

    /// The positions that a block serves.
    pub fn span(&self, block: usize) -> Range<usize> {
        block * self.block_length..self.positions.min((block + 1) * self.block_length)
    }

    /// The position of the observed arrangement.
    pub fn observed(&self) -> usize {
        self.observed
    }

    /// The position of a draw.
    pub fn position(&self, draw: usize) -> usize {
        draw + usize::from(draw >= self.observed)
    }

    /// Writes, for each site, the slot that holds its value in a block.
    pub fn deal(&self, block: usize, slots: &mut Vec<u32>) {
        let sites = self.places.len() as u32;
        slots.clear();
        if self.span(block).contains(&self.observed) {
            let turn = (self.observed % self.block_length) as u32;
            slots.extend(self.places.iter().map(|&place| (place + turn) % sites));
        } else {
            slots.extend(0..sites);
            slots.shuffle(&mut generator(&self.key, block as u64 + 1));
        }
    }

    /// The length of a ring that is laid out with its start repeated, so that no run of turns wraps round.
    pub fn padded_length(&self) -> usize {
        self.places.len() + LONGEST_BLOCK
    }

    /// Repeats the start of a ring in its padding.
    pub fn pad(&self, values: &mut [f64]) {
        let sites = self.places.len();
        (sites..values.len()).for_each(|slot| values[slot] = values[slot - sites]);
    }
}

fn generator(key: &Key, stream: u64) -> ChaCha8Rng {
    let mut generator = ChaCha8Rng::from_seed(std::array::from_fn(|byte| key[byte / 4].to_le_bytes()[byte % 4]));
    generator.set_stream(stream);
    generator
}

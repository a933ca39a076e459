//! Tails from random draws, which stop once enough of them are as extreme as the observed statistic (Besag and
//! Clifford 1991). Where too few are, the draws are tilted towards that tail.

use super::pool::Pool;
use super::row::Row;
use super::tilting::Tilt;
use super::{Tails, Term};
use crate::global::similarity::{NeighbourValue, SquaredDifference};
use crate::local::draws::{Picks, add_picked};
use crate::random::Stream;
use crate::runner::Pulse;
use crate::simd::{LANES, Lanes, vectorised};

/// A tail from fewer extreme draws than this is not settled.
pub const FEWEST_HITS: f64 = 32.0;
/// Tilted draws are made only where the tail is small enough to matter, so they aim for at least this many.
const TILTED_HITS: usize = 100;
/// Groups of draws between two looks at the counts.
const GROUPS: usize = 16;
/// A row may be dealt from a deck if it has more neighbours than this.
const MANY: usize = 16;

#[derive(Debug, Clone, Copy)]
pub struct Effort {
    /// Stop at this many extreme draws. The relative error is about one over its square root.
    pub hits: usize,
    /// The most plain draws for one site.
    pub draws: usize,
}

#[derive(Default)]
pub struct Scratch {
    picks: Picks,
    deck: Vec<f64>,
    tilt: Tilt,
}

/// More than the expected number of hits could well be, given those found and the sum of their squared weights.
pub fn most_hits(hits: f64, squares: f64) -> f64 {
    hits + 2.0 * squares.sqrt() + 3.0
}

pub fn tails(
    row: &Row,
    pool: &Pool,
    stream: &mut Stream,
    effort: Effort,
    scratch: &mut Scratch,
    pulse: &Pulse,
) -> Tails {
    if row.weights.is_empty() {
        return Tails { settled: true, ..Tails::UNKNOWN };
    }
    let (at_least, at_most, draws) = count_extremes(row, pool, stream, effort, scratch, pulse);
    let share = |count: usize| (count + 1) as f64 / (draws + 1) as f64;
    let plain = Tails { at_least: share(at_least), at_most: share(at_most), settled: true };
    let (hits, upper) = (at_least.min(at_most), at_least < at_most);
    if hits >= effort.hits {
        return plain;
    }
    let tilted_effort = Effort { hits: effort.hits.max(TILTED_HITS), draws: 2 * effort.draws };
    let (tilted, tilted_hits) = scratch.tilt.tail(row, pool, upper, stream, tilted_effort, pulse);
    let hits = hits as f64;
    let (tail, settled) = if tilted_hits >= hits.max(FEWEST_HITS) {
        (tilted, true)
    } else if hits >= FEWEST_HITS {
        return plain;
    } else {
        (tilted.min(most_hits(hits, hits) / draws as f64), false)
    };
    let tail = tail.clamp(f64::MIN_POSITIVE, 1.0);
    if upper { Tails { at_least: tail, settled, ..plain } } else { Tails { at_most: tail, settled, ..plain } }
}

/// The draws at or above the observed statistic, those at or below it, and all.
fn count_extremes(
    row: &Row,
    pool: &Pool,
    stream: &mut Stream,
    effort: Effort,
    scratch: &mut Scratch,
    pulse: &Pulse,
) -> (usize, usize, usize) {
    let crowded = row.weights.len() > MANY && 8 * row.weights.len() > pool.len();
    if crowded {
        scratch.deck.clear();
        scratch
            .deck
            .extend((0..pool.len()).filter(|&site| site != row.site).map(|site| row.term_of(pool.by_site[site])));
    }
    let (mut at_least, mut at_most, mut draws) = (0, 0, 0);
    while at_least.min(at_most) < effort.hits && draws < effort.draws {
        if draws % (8 * GROUPS * LANES) == 7 * GROUPS * LANES && pulse.stopped() {
            break;
        }
        let sums =
            if crowded { dealt(row, &mut scratch.deck, stream) } else { picked(row, pool, &mut scratch.picks, stream) };
        vectorised(
            #[inline(always)]
            || {
                at_least += sums.as_flattened().iter().filter(|&&sum| sum >= row.low).count();
                at_most += sums.as_flattened().iter().filter(|&&sum| sum <= row.high).count();
            },
        );
        draws += GROUPS * LANES;
    }
    (at_least, at_most, draws)
}

/// The statistics of some draws, whose rare repeats are drawn again.
fn picked(row: &Row, pool: &Pool, picks: &mut Picks, stream: &mut Stream) -> [Lanes; GROUPS] {
    let (k, others, site) = (row.weights.len(), pool.len() as u32 - 1, row.site as u32);
    vectorised(
        #[inline(always)]
        || {
            picks.draw(stream, GROUPS * k, others, site);
            picks.make_distinct(stream, GROUPS * k, k, others, site);
        },
    );
    let (mut sums, values, entries) = ([[0.0; LANES]; GROUPS], &pool.by_site, picks.entries(GROUPS * k));
    // SAFETY: every pick is a site, and the pool has a value for each.
    unsafe {
        match row.term {
            Term::Value => add_picked(&NeighbourValue, values, row.own, &row.weights, entries, &mut sums),
            Term::SquaredDifference => {
                add_picked(&SquaredDifference, values, row.own, &row.weights, entries, &mut sums)
            }
        }
    }
    sums
}

/// The same where repeats would be common, by a partial shuffle of the other sites' terms.
fn dealt(row: &Row, deck: &mut [f64], stream: &mut Stream) -> [Lanes; GROUPS] {
    let mut sums = [[0.0; LANES]; GROUPS];
    for sum in sums.as_flattened_mut() {
        for (link, weight) in row.weights.iter().enumerate() {
            deck.swap(link, link + stream.below((deck.len() - link) as u32) as usize);
            *sum += weight * deck[link];
        }
    }
    sums
}

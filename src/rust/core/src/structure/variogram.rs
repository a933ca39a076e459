//! The sums behind variograms, covariograms and distance correlograms (Cressie 1993, section 2.4).

use super::tiles::{Rings, TILE_GROUPS, Tile, Tiles, total};
use crate::error::require;
use crate::global::Similarity;
use crate::global::similarity::{RelativeDifference, RootDifference};
use crate::memory::try_with_capacity;
use crate::neighbours::Points;
use crate::simd::{Aligned, LANES, Lanes, fold, kept_if, vectorised};
use crate::{Error, Result, Runner};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// Beyond this many rings in a tile, placing each pair is cheaper than a masked pass for each ring.
const MASKED_RINGS: usize = 24;

/// What a pair of sites adds, from two variables `a` and `b` that may be the same one.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Term {
    /// The product of the differences in `a` and in `b`.
    Differences,
    /// The root of the absolute difference in `a` (Cressie and Hawkins 1980).
    RootDifference,
    /// The squared difference in `a` over the squared mean.
    Relative,
    /// `a` at the tail of the pair times `b` at its head.
    Product,
}

impl Term {
    #[inline(always)]
    pub(super) fn of(self, a: (f64, f64), b: (f64, f64), forwards: f64) -> f64 {
        match self {
            Term::Differences => (a.0 - a.1) * (b.0 - b.1),
            Term::RootDifference => RootDifference.of(a.0, a.1),
            Term::Relative => RelativeDifference.of(a.0, a.1),
            Term::Product => forwards * a.1 * b.0 + (1.0 - forwards) * a.0 * b.1,
        }
    }
}

pub struct Request {
    pub term: Term,
    pub a: usize,
    pub b: usize,
}

/// For each ring in turn: its pairs, the sum of their distances, and the sum of each requested term.
pub fn ring_sums(
    points: &Points,
    rings: &Rings,
    columns: &[f64],
    requests: &[Request],
    runner: &Runner,
) -> Result<Vec<f64>> {
    let tiles = Tiles::new(points, rings, runner)?;
    let variables = arrange_all(&tiles, columns, requests)?;
    // Each term keeps its own pairs and distances, lane by lane; only the first term's are reported.
    let size = rings.count() * requests.len();
    let start = || (vec![[[0.0; LANES]; 3]; size], Box::new(Aligned([[0.0; LANES]; TILE_GROUPS])));
    let parts = tiles.visit_unmeasured(size * 3 * LANES, runner, start, |(sums, terms), tile| {
        #[cfg(all(target_arch = "x86_64", not(feature = "portable")))]
        if let (&[Request { term: Term::Differences, a, b }], Some([xs, ys])) = (requests, tiles.plain_axes()) {
            if a == b && tile.rows != tile.columns && tile.rings.len() <= MASKED_RINGS && crate::simd::avx2_is_widest()
            {
                // SAFETY: the processor has AVX2.
                return unsafe { super::isotropic_avx2::add_tile(tile, [xs, ys, &variables[a]], rings.edges, sums) };
            }
        }
        tiles.measure(tile);
        for (request, sums) in requests.iter().zip(sums.chunks_mut(rings.count())) {
            vectorised(
                #[inline(always)]
                || {
                    fill_terms(tile, request, &variables, &mut terms.0);
                    add_tile(tile, rings.edges, &terms.0, sums);
                },
            );
        }
    })?;
    let by_ring = |sums: &[[Lanes; 3]]| {
        let terms = |ring: usize| sums.iter().skip(ring).step_by(rings.count()).map(|sums| sums[2]);
        (0..rings.count())
            .flat_map(|ring| [sums[ring][0], sums[ring][1]].into_iter().chain(terms(ring)))
            .map(fold)
            .collect()
    };
    Ok(total(parts.iter().map(|part| by_ring(&part.0)).collect()))
}

/// Every pair in a ring, as (higher site, lower site, distance, term), sorted by the sites.
pub fn cloud(
    points: &Points,
    rings: &Rings,
    columns: &[f64],
    request: &Request,
    runner: &Runner,
) -> Result<Vec<(u32, u32, f64, f64)>> {
    let tiles = Tiles::new(points, rings, runner)?;
    let variables = arrange_all(&tiles, columns, std::slice::from_ref(request))?;
    let (a, b) = (&variables[request.a], &variables[request.b]);
    let starved = AtomicBool::new(false);
    let parts = tiles.visit(1, runner, Vec::new, |found, tile| {
        if found.try_reserve(tile.rows.len() * tile.columns.len()).is_err() {
            return starved.store(true, Relaxed);
        }
        tile.for_each_pair(rings.edges, |_, row, column, cell| {
            let term = request.term.of((a[row], a[column]), (b[row], b[column]), tile.forwards.0.as_flattened()[cell]);
            let (one, other) = (tiles.order[row], tiles.order[column]);
            found.push((one.max(other), one.min(other), tile.distances().as_flattened()[cell], term));
        });
    })?;
    if starved.into_inner() {
        return Err(Error::Memory("the cloud"));
    }
    let mut pairs = try_with_capacity(parts.iter().map(Vec::len).sum(), "the cloud")?;
    parts.into_iter().for_each(|part| pairs.extend(part));
    pairs.sort_unstable_by_key(|pair| (pair.0, pair.1));
    Ok(pairs)
}

pub(super) fn arrange_all(tiles: &Tiles, columns: &[f64], requests: &[Request]) -> Result<Vec<Vec<f64>>> {
    let sites = tiles.order.len().max(1);
    let present = requests.iter().all(|request| request.a.max(request.b) < columns.len() / sites);
    require(present && columns.len() % sites == 0, "The variables and the points differ in length.")?;
    Ok(columns.chunks(sites).map(|column| tiles.arrange(column)).collect())
}

#[inline(always)]
fn fill_terms(tile: &Tile, request: &Request, variables: &[Vec<f64>], terms: &mut [Lanes; TILE_GROUPS]) {
    let (a, b) = (&variables[request.a][..], &variables[request.b][..]);
    // One copy of the loop for each term, so that none chooses within it.
    match request.term {
        Term::Differences => fill_with(Term::Differences, tile, a, b, terms),
        Term::RootDifference => fill_with(Term::RootDifference, tile, a, b, terms),
        Term::Relative => fill_with(Term::Relative, tile, a, b, terms),
        Term::Product => fill_with(Term::Product, tile, a, b, terms),
    }
}

#[inline(always)]
fn fill_with(term: Term, tile: &Tile, a: &[f64], b: &[f64], terms: &mut [Lanes; TILE_GROUPS]) {
    for (group, (&a_across, &b_across)) in tile.across(a).iter().zip(tile.across(b)).enumerate() {
        for (row, slot) in tile.rows.clone().zip((group..).step_by(tile.width())) {
            let (a, b, forwards) = (a[row], b[row], tile.forwards.0[slot]);
            let mut found = [0.0; LANES];
            for lane in 0..LANES {
                found[lane] = term.of((a, a_across[lane]), (b, b_across[lane]), forwards[lane]);
            }
            terms[slot] = found;
        }
    }
}

/// Adds the tile's pairs, distances and terms to those of each ring.
#[inline(always)]
fn add_tile(tile: &Tile, edges: &[f64], terms: &[Lanes], sums: &mut [[Lanes; 3]]) {
    if tile.rings.len() > MASKED_RINGS {
        let (distances, terms) = (tile.distances().as_flattened(), terms.as_flattened());
        return tile.for_each_pair(edges, |ring, _, _, cell| {
            sums[ring]
                .iter_mut()
                .zip([1.0, distances[cell], terms[cell]])
                .for_each(|(sum, part)| sum[cell % LANES] += part);
        });
    }
    for ring in tile.rings.clone() {
        let (lower, upper) = (edges[ring], edges[ring + 1]);
        let [mut pairs, mut lengths, mut total] = sums[ring];
        for (distances, terms) in tile.distances().iter().zip(terms) {
            for lane in 0..LANES {
                let inside = (distances[lane] > lower) & (distances[lane] <= upper);
                pairs[lane] += kept_if(inside, 1.0);
                lengths[lane] += kept_if(inside, distances[lane]);
                total[lane] += kept_if(inside, terms[lane]);
            }
        }
        sums[ring] = [pairs, lengths, total];
    }
}

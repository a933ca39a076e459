//! The sums of weights in the third moment of a cross product under permutation (Mielke 1979).

use super::pairs::{Pair, merged_pairs};
use crate::memory::try_filled;
use crate::runner::{Pulse, chunk_length};
use crate::simd::{dot, sum_of};
use crate::weights::Weights;
use crate::{Result, Runner};
use std::ops::Range;

/// Sums over all `i`, `j` and `k` of the symmetric part `a` of the weights, without its diagonal. Its row sums are `r`.
#[derive(Debug, Default)]
pub struct LinkSums {
    /// `a[i, j]`, its square and its cube.
    pub powers: [f64; 3],
    /// `r[i]^2`.
    pub row_squares: f64,
    /// `r[i]^3`.
    pub row_cubes: f64,
    /// `a[i, j]^2 r[i]`.
    pub squares_by_row: f64,
    /// `r[i] a[i, j] r[j]`.
    pub between_rows: f64,
    /// `a[i, j] a[j, k] a[k, i]`.
    pub triangles: f64,
}

pub fn link_sums(weights: &Weights, runner: &Runner) -> Result<LinkSums> {
    let mut pairs = merged_pairs(&weights.sorted())?;
    pairs.retain(|pair| pair.from != pair.to);
    let (mut rows, mut degrees) = (vec![0.0; weights.sites()], vec![0u32; weights.sites()]);
    for pair in &mut pairs {
        pair.weight /= 2.0;
        for end in [pair.from as usize, pair.to as usize] {
            rows[end] += pair.weight;
            degrees[end] += 1;
        }
    }
    let mut sums = LinkSums {
        row_squares: dot(&rows, &rows),
        row_cubes: sum_of(&rows, |row| row * row * row),
        triangles: 6.0 * triangles(&pairs, &degrees, runner)?,
        ..LinkSums::default()
    };
    for &Pair { from, to, weight } in &pairs {
        let (from, to) = (rows[from as usize], rows[to as usize]);
        (1..).zip(&mut sums.powers).for_each(|(power, sum)| *sum += 2.0 * weight.powi(power));
        sums.squares_by_row += weight * weight * (from + to);
        sums.between_rows += 2.0 * weight * from * to;
    }
    Ok(sums)
}

/// The product of the weights round each triangle, summed. Each pair points to its busier end, so that a site with
/// very many neighbours costs no more than its links (Chiba and Nishizeki 1985).
fn triangles(pairs: &[Pair], degrees: &[u32], runner: &Runner) -> Result<f64> {
    let ends = |pair: &Pair| {
        let (a, b) = ((degrees[pair.from as usize], pair.from), (degrees[pair.to as usize], pair.to));
        (a.min(b).1 as usize, a.max(b).1)
    };
    // Shifted by one, so that the cursors end as the starts.
    let mut starts = vec![0usize; degrees.len() + 2];
    pairs.iter().for_each(|pair| starts[ends(pair).0 + 2] += 1);
    (2..starts.len()).for_each(|site| starts[site] += starts[site - 1]);
    let mut arms = try_filled((0u32, 0.0), pairs.len(), "the links")?;
    for pair in pairs {
        let (from, to) = ends(pair);
        arms[starts[from + 1]] = (to, pair.weight);
        starts[from + 1] += 1;
    }
    let row = |site: usize| &arms[starts[site]..starts[site + 1]];
    let run = |closing: &mut Vec<f64>, sites: Range<usize>, _: &Pulse| {
        let mut total = 0.0;
        for site in sites {
            row(site).iter().for_each(|&(other, weight)| closing[other as usize] = weight);
            for &(other, first) in row(site) {
                let onward = row(other as usize).iter().map(|&(third, second)| second * closing[third as usize]);
                total += first * onward.sum::<f64>();
            }
            row(site).iter().for_each(|&(other, _)| closing[other as usize] = 0.0);
        }
        total
    };
    let (sites, each) = (degrees.len(), 4.0 * (1.0 + pairs.len() as f64 / degrees.len().max(1) as f64).powi(2));
    Ok(runner.map_ranges(each * sites as f64, sites, chunk_length(each), || vec![0.0; sites], run)?.iter().sum())
}

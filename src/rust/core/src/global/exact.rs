//! The exact permutation distribution: every distinct arrangement of the values, once.

use super::Similarity;
use super::pairs::{Arrangements, Pairs};
use crate::error::require;
use crate::memory::try_filled;
use crate::simd::LANES;
use crate::weights::Weights;
use crate::{Result, Runner};

/// The cross product of each of the `count` distinct arrangements, in which a site of class `c` has `values[c]`.
pub fn enumerate<S: Similarity>(
    weights: &Weights,
    similarity: &S,
    classes: &[u32],
    values: &[f64],
    count: usize,
    runner: &Runner,
) -> Result<Vec<f64>> {
    require(classes.len() == weights.sites(), "The values and the weights differ in length.")?;
    let pairs = Pairs::new(weights, S::SYMMETRIC, 1, runner)?;
    let mut results = try_filled(0.0, count, "the arrangements")?;

    // Stepping is far cheaper than evaluating, so one serial walk hands each task its first arrangement.
    let chunk = LANES * crate::runner::chunk_length(pairs.work());
    let mut next = classes.to_vec();
    next.sort_unstable();
    let tasks = results.chunks_mut(chunk).map(|results| {
        let first = next.clone();
        (0..results.len()).for_each(|_| advance(&mut next));
        (first, results)
    });
    let scratch = || Arrangements::new(&pairs, 1);
    runner.for_each(pairs.work() * count as f64, tasks, scratch, |arrangements, (mut current, results), _| {
        for results in results.chunks_mut(LANES) {
            for lane in &mut arrangements.lanes {
                lane.iter_mut().zip(&current).for_each(|(slot, &class)| *slot = values[class as usize]);
                advance(&mut current);
            }
            results.copy_from_slice(&arrangements.evaluate(&pairs, similarity)[0][..results.len()]);
        }
    })?;
    Ok(results)
}

/// Steps to the next arrangement in lexicographic order; the last one stays.
fn advance(classes: &mut [u32]) {
    let Some(pivot) = classes.windows(2).rposition(|pair| pair[0] < pair[1]) else { return };
    let successor = classes.iter().rposition(|&class| class > classes[pivot]).unwrap_or(pivot);
    classes.swap(pivot, successor);
    classes[pivot + 1..].reverse();
}

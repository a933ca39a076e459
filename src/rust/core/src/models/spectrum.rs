//! The ends of the spectrum of the weights, which bound an autoregressive parameter.

use crate::random::Stream;
use crate::simd::{dot, range_of};
use crate::weights::Weights;
use crate::{Result, Runner};

/// Iterations: enough to converge on a small map, and to come within a few thousandths on a large one.
fn steps(weights: &Weights) -> usize {
    if weights.sites() <= 5000 { 160 } else { 48 }
}

/// The interval about zero on which `I - rho * W` is not singular. The real eigenvalues of any weights lie within
/// those of their symmetric part, and within their spectral radius.
pub fn valid_range(weights: &Weights, scaling: Option<&[f64]>, runner: &Runner) -> Result<[f64; 2]> {
    let ((low, high), radius) = (extreme_eigenvalues(weights, scaling, runner)?, radius_bound(weights, runner)?);
    // The iteration only nears an eigenvalue that the radius gives exactly.
    let slack = if weights.sites() <= steps(weights) { 1e-9 } else { (4.0 / steps(weights) as f64).powi(2) };
    let radius = if (radius - 1.0).abs() < 1e-12 { 1.0 } else { radius };
    let end = |size: f64| 1.0 / if (slack..1.0 - slack).contains(&(size / radius)) { size } else { radius };
    Ok([-end(-low), end(high)])
}

/// The least and greatest eigenvalue of the symmetric part of the scaled weights, by Lanczos's method. They
/// approach from within.
pub fn extreme_eigenvalues(weights: &Weights, scaling: Option<&[f64]>, runner: &Runner) -> Result<(f64, f64)> {
    let symmetric = match scaling {
        Some(scale) => {
            let links = weights.graph().links().zip(weights.values());
            Weights::new(
                weights.graph().borrowed(),
                links.map(|((a, b), weight)| scale[a] * weight / scale[b]).collect::<Vec<_>>(),
            )?
        }
        None => weights.symmetric_part(runner)?,
    };
    let (sites, mut stream) = (weights.sites(), Stream::new(&[0; 8], 0));
    let mut next: Vec<f64> = (0..sites).map(|_| stream.uniform() - 0.5).collect();
    let (mut previous, mut current) = (vec![0.0; sites], vec![0.0; sites]);
    let (mut tridiagonal, mut size) = (Vec::new(), 0.0f64);
    while tridiagonal.len() < steps(weights) {
        let norm = dot(&next, &next).sqrt();
        if norm <= 1e-10 * size {
            break;
        }
        std::mem::swap(&mut previous, &mut current);
        current.iter_mut().zip(&next).for_each(|(slot, value)| *slot = value / norm);
        symmetric.lag(&current, &mut next, runner)?;
        let (diagonal, beside) = (dot(&next, &current), if tridiagonal.is_empty() { 0.0 } else { norm });
        next.iter_mut()
            .zip(current.iter().zip(&previous))
            .for_each(|(slot, (now, before))| *slot -= diagonal * now + beside * before);
        size = size.max(diagonal.abs() + 2.0 * beside);
        tridiagonal.push((diagonal, beside));
    }
    Ok((eigenvalue(&tridiagonal, 0, 2.0 * size), eigenvalue(&tridiagonal, tridiagonal.len() - 1, 2.0 * size)))
}

/// The eigenvalue of a given rank, by bisection on Sturm's count.
fn eigenvalue(tridiagonal: &[(f64, f64)], rank: usize, bound: f64) -> f64 {
    let count_below = |level: f64| {
        let pivots = tridiagonal.iter().scan(1.0, |pivot, (diagonal, beside)| {
            *pivot = diagonal - level - beside * beside / *pivot;
            Some(*pivot)
        });
        pivots.filter(|&pivot| pivot < 0.0).count()
    };
    let halve = |(low, high): (f64, f64), _| {
        let middle = low.midpoint(high);
        if count_below(middle) > rank { (low, middle) } else { (middle, high) }
    };
    (0..60).fold((-bound, bound), halve).1
}

/// An upper bound on the size of every eigenvalue (Collatz and Wielandt), exact for row-standardised weights.
pub fn radius_bound(weights: &Weights, runner: &Runner) -> Result<f64> {
    let sizes = Weights::new(
        weights.graph().borrowed(),
        weights.values().iter().map(|weight| weight.abs()).collect::<Vec<_>>(),
    )?;
    let (mut vector, mut image, mut bound) = (vec![1.0; weights.sites()], vec![0.0; weights.sites()], f64::INFINITY);
    for _ in 0..steps(weights) {
        sizes.lag(&vector, &mut image, runner)?;
        let ratios: Vec<f64> =
            image.iter().zip(&vector).map(|(image, value)| image / value).filter(|&ratio| ratio > 0.0).collect();
        let (low, high) = range_of(&ratios);
        bound = bound.min(high.max(0.0));
        if high - low <= 1e-12 * high {
            break;
        }
        // Averaging with the old vector keeps it positive, and stops a two-colour map from oscillating.
        vector.iter_mut().zip(&image).for_each(|(value, image)| *value = value.midpoint(image / bound));
    }
    Ok(bound)
}

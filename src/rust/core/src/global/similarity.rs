//! The similarities behind the named statistics.

use super::Similarity;

/// Moran's I on centred values, and the General G on raw ones.
pub struct Product;

impl Similarity for Product {
    const LINEAR: bool = true;

    #[inline(always)]
    fn of(&self, a: f64, b: f64) -> f64 {
        a * b
    }
}

/// Geary's C.
pub struct SquaredDifference;

impl Similarity for SquaredDifference {
    #[inline(always)]
    fn of(&self, a: f64, b: f64) -> f64 {
        (a - b) * (a - b)
    }
}

/// Sokal's statistic.
pub struct AbsoluteDifference;

impl Similarity for AbsoluteDifference {
    #[inline(always)]
    fn of(&self, a: f64, b: f64) -> f64 {
        (a - b).abs()
    }
}

/// The robust variogram (Cressie and Hawkins 1980).
pub struct RootDifference;

impl Similarity for RootDifference {
    #[inline(always)]
    fn of(&self, a: f64, b: f64) -> f64 {
        (a - b).abs().sqrt()
    }
}

/// The pairwise relative variogram.
pub struct RelativeDifference;

impl Similarity for RelativeDifference {
    #[inline(always)]
    fn of(&self, a: f64, b: f64) -> f64 {
        if a == b { 0.0 } else { (2.0 * (a - b) / (a + b)).powi(2) }
    }
}

/// The spatial lag, of which the local Moran, G and join-count statistics are multiples.
pub struct NeighbourValue;

impl Similarity for NeighbourValue {
    const SYMMETRIC: bool = false;
    const USES_OWN_VALUE: bool = false;

    #[inline(always)]
    fn of(&self, _: f64, b: f64) -> f64 {
        b
    }
}

/// The bivariate Moran's I: `x` at a site times `y` at its neighbour. The values are sites, numbered from one.
pub struct BivariateProduct<'a> {
    pub x: &'a [f64],
    pub y: &'a [f64],
}

impl BivariateProduct<'_> {
    /// The two values of each of `sites`. Their [`Product`] is the same statistic, and permutes with no lookups.
    pub fn pairs(&self, sites: &[f64]) -> Vec<[f64; 2]> {
        sites.iter().map(|&site| [self.x[index(site)], self.y[index(site)]]).collect()
    }
}

impl Similarity for BivariateProduct<'_> {
    const SYMMETRIC: bool = false;

    #[inline(always)]
    fn of(&self, a: f64, b: f64) -> f64 {
        self.x[index(a)] * self.y[index(b)]
    }
}

/// Any similarity, as a square table by columns. The values are its rows, numbered from one.
pub struct Table<'a> {
    pub entries: &'a [f64],
    pub size: usize,
}

impl Similarity for Table<'_> {
    const SYMMETRIC: bool = false;

    #[inline(always)]
    fn of(&self, a: f64, b: f64) -> f64 {
        self.entries[index(a) + index(b) * self.size]
    }
}

/// A whole number from one, as an index. Adding 2^52 puts it in the low bits, far faster than a cast can.
/// Zero, which fills the lanes that hold no arrangement, gives the first index.
#[inline(always)]
pub(crate) fn index(number: f64) -> usize {
    ((number + 4_503_599_627_370_496.0).to_bits() as u32).saturating_sub(1) as usize
}

//! The similarities behind the named statistics.

use super::Similarity;

/// Moran's I on centred values, and the General G on raw ones.
pub struct Product;

impl Similarity for Product {
    type Value = f64;

    #[inline(always)]
    fn of(&self, a: f64, b: f64) -> f64 {
        a * b
    }
}

/// Geary's C.
pub struct SquaredDifference;

impl Similarity for SquaredDifference {
    type Value = f64;

    #[inline(always)]
    fn of(&self, a: f64, b: f64) -> f64 {
        (a - b) * (a - b)
    }
}

/// Sokal's statistic.
pub struct AbsoluteDifference;

impl Similarity for AbsoluteDifference {
    type Value = f64;

    #[inline(always)]
    fn of(&self, a: f64, b: f64) -> f64 {
        (a - b).abs()
    }
}

/// The bivariate Moran's I: the first variable at a site times the second at its neighbour.
pub struct BivariateProduct;

impl Similarity for BivariateProduct {
    type Value = [f64; 2];
    const SYMMETRIC: bool = false;

    #[inline(always)]
    fn of(&self, a: [f64; 2], b: [f64; 2]) -> f64 {
        a[0] * b[1]
    }
}

/// Any similarity, as a square table by columns. The values are row numbers of the table.
pub struct Table<'a> {
    pub entries: &'a [f64],
    pub size: usize,
}

impl Similarity for Table<'_> {
    type Value = u32;
    const SYMMETRIC: bool = false;

    #[inline(always)]
    fn of(&self, a: u32, b: u32) -> f64 {
        self.entries[a as usize + b as usize * self.size]
    }
}

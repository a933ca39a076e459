//! Distances on the globe from unit vectors, in vector instructions.
//!
//! This is the formula of `Points::distance`, with a chord for the haversines and a series for the arcsine. The two
//! agree to about 1e-11 km. Where that could matter, a distance is left as NaN for `Points::distance` to give.

use super::tiles::LEAF_SIZE;
use crate::neighbours::Metric;
use crate::neighbours::kdtree::lesser;

/// The series serves up to this squared sine of half the angle, which is 7,400 km.
const REACH: f64 = 0.3;
const MOST_TERMS: usize = 30;
/// Below this many kilometres, the error of a chord would exceed a part in a billion.
const SHORTEST: f64 = 0.01;
/// A distance this close to the edge of a ring may belong on either side.
const EDGE_MARGIN: f64 = 1e-9;
/// With more edges than this in a tile, checking them all takes longer than `Points::distance`.
const MOST_EDGES: usize = 128;

/// The Taylor coefficients of `asin(s) / s`, in powers of `s * s`.
pub(super) const SERIES: [f64; MOST_TERMS] = {
    let (mut series, mut k) = ([1.0; MOST_TERMS], 1);
    while k < MOST_TERMS {
        series[k] = series[k - 1] * ((2 * k - 1) * (2 * k - 1)) as f64 / (2 * k * (2 * k + 1)) as f64;
        k += 1;
    }
    series
};

pub type Row = [f64; LEAF_SIZE];

pub struct Arcs<'a> {
    radius: f64,
    flattening: f64,
    series: &'static [f64],
    edges: &'a [f64],
}

impl<'a> Arcs<'a> {
    /// For squared chords up to `farthest`, among rings with these `edges`.
    pub fn new(metric: Metric, farthest: f64, edges: &'a [f64]) -> Self {
        let (radius, flattening) = metric.radius_and_flattening();
        let (largest, mut power) = (lesser(farthest / 4.0, REACH), 1.0);
        let matters = |&&coefficient: &&f64| {
            let term = coefficient * power;
            power *= largest;
            term > 1e-17
        };
        Arcs { radius, flattening, series: &SERIES[..SERIES.iter().take_while(matters).count()], edges }
    }

    /// The distances from one point to others, given by their x, y and z.
    #[inline(always)]
    pub fn measure(&self, [x, y, z]: [f64; 3], [xs, ys, zs]: &[Row; 3]) -> Row {
        if self.edges.len() > MOST_EDGES {
            return [f64::NAN; LEAF_SIZE];
        }
        let (mut sines, mut stretches, mut distances) = ([0.0; LEAF_SIZE], [0.0; LEAF_SIZE], [0.0; LEAF_SIZE]);
        for k in 0..LEAF_SIZE {
            sines[k] = ((x - xs[k]).powi(2) + (y - ys[k]).powi(2) + (z - zs[k]).powi(2)) / 4.0;
        }
        for coefficient in self.series.iter().rev() {
            for k in 0..LEAF_SIZE {
                stretches[k] = stretches[k] * sines[k] + coefficient;
            }
        }
        for k in 0..LEAF_SIZE {
            let (sin_squared, cos_squared, stretch) = (sines[k], 1.0 - sines[k], stretches[k]);
            let thrice_cos = 3.0 * cos_squared.sqrt();
            let polar = (thrice_cos - stretch) * lesser((z + zs[k]).powi(2) / (4.0 * cos_squared), 1.0);
            let meridional = (thrice_cos + stretch) * lesser((z - zs[k]).powi(2) / (4.0 * sin_squared), 1.0);
            let distance =
                2.0 * self.radius * sin_squared.sqrt() * (stretch + self.flattening / 2.0 * (polar - meridional));
            distances[k] = if (sin_squared <= REACH) & (distance >= SHORTEST) { distance } else { f64::NAN };
        }
        for edge in self.edges {
            for distance in &mut distances {
                *distance = if (*distance - edge).abs() < EDGE_MARGIN { f64::NAN } else { *distance };
            }
        }
        distances
    }
}

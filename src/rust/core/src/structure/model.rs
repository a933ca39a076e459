//! Variogram models: a nugget and a sum of structures, each with its own geometric anisotropy.

use super::places::{Places, arcs, squared_steps};
use super::shape::Shape;
use crate::neighbours::Metric;
use crate::simd::{LANES, Lanes, vectorised};

/// Groups of lanes that are measured before a shape is applied to them.
const BATCH: usize = 32;

/// Turns a step east, north and up into one whose length counts against the major range.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Anisotropy([[f64; 3]; 3]);

impl Anisotropy {
    /// The major axis has a bearing clockwise from north and a dip up from level, and the other two are rolled about
    /// it; all in degrees. `ratios` are their ranges over the major one. There is none if both are 1.
    pub fn new([bearing, dip, roll]: [f64; 3], ratios: [f64; 2]) -> Option<Self> {
        let [(east, north), (rise, level), (sin, cos)] = [bearing, dip, roll].map(|angle| angle.to_radians().sin_cos());
        let (side, up) = ([-north, east, 0.0], [-east * rise, -north * rise, level]);
        (ratios != [1.0; 2]).then(|| {
            Anisotropy([
                [east * level, north * level, rise],
                std::array::from_fn(|axis| (cos * side[axis] + sin * up[axis]) / ratios[0]),
                std::array::from_fn(|axis| (cos * up[axis] - sin * side[axis]) / ratios[1]),
            ])
        })
    }

    #[inline(always)]
    pub fn apply(&self, [x, y, z]: [f64; 3]) -> [f64; 3] {
        let [a, b, c] = &self.0;
        [a[0] * x + a[1] * y + a[2] * z, b[0] * x + b[1] * y + b[2] * z, c[0] * x + c[1] * y + c[2] * z]
    }
}

pub struct Structure {
    pub shape: Shape,
    pub sill: f64,
    /// What distances are divided by; 1 for a power.
    pub range: f64,
    /// Heeded on the plane only.
    pub anisotropy: Option<Anisotropy>,
}

pub struct Model {
    pub nugget: f64,
    pub structures: Vec<Structure>,
}

impl Model {
    /// The sill of the structures, without the nugget. A power has none.
    pub fn structured_sill(&self) -> Option<f64> {
        self.structures.iter().map(|part| (!matches!(part.shape, Shape::Power(_))).then_some(part.sill)).sum()
    }

    /// Writes the semivariance of the structures, without the nugget, between `from` and each of `to`, lane by lane.
    pub fn semivariances(&self, metric: Metric, from: &Places, to: &[Places], found: &mut [Lanes]) {
        assert_eq!(to.len(), found.len());
        vectorised(
            #[inline(always)]
            || {
                let mut lags = [[0.0; LANES]; BATCH];
                for (to, found) in to.chunks(BATCH).zip(found.chunks_mut(BATCH)) {
                    let (lags, found) = (&mut lags[..to.len()], found.as_flattened_mut());
                    found.fill(0.0);
                    for part in &self.structures {
                        part.measure(metric, from, to, lags);
                        part.shape.add(part.sill, lags.as_flattened(), found);
                    }
                }
            },
        )
    }
}

impl Structure {
    /// Writes the distances over the range.
    #[inline(always)]
    fn measure(&self, metric: Metric, from: &Places, to: &[Places], lags: &mut [Lanes]) {
        let inverse = 1.0 / self.range;
        for (lag, to) in lags.iter_mut().zip(to) {
            *lag = match (metric, &self.anisotropy) {
                (Metric::Planar, None) => squared_steps(from, to, |step| step),
                (Metric::Planar, Some(axes)) => squared_steps(from, to, |step| axes.apply(step)),
                _ => arcs(metric, from, to),
            };
        }
        for lag in lags.as_flattened_mut() {
            *lag = inverse * if metric == Metric::Planar { lag.sqrt() } else { *lag };
        }
    }
}

//! Simple, ordinary and universal kriging (Chiles and Delfiner 2012, chapter 3).
//!
//! Both engines factorise the covariances of some sites as `LL'`, and whiten the values, the design and a target's
//! covariances by `L`. What remains is least squares, which is in `trend`.
//!
//! The nugget is each observation's own, so repeated sites are legal when there is one. A target shares it only with a
//! site that lies alone at the very same place, and so takes that site's value.

pub mod global;
pub mod local;
mod search;
mod trend;

use super::model::Model;
use super::places::{Place, Places, moved, pack, place, splat};
use crate::Result;
use crate::error::require;
use crate::neighbours::{Metric, Points};
use crate::simd::{LANES, Lanes, dot};

/// A pivot below this share of its diagonal leaves too few digits to trust.
const SINGULAR: f64 = 1e-11;

pub struct Observations<'a> {
    pub points: &'a Points<'a>,
    pub values: &'a [f64],
    /// The trend, by columns, each scaled to about 1. Simple kriging has none.
    pub design: &'a [f64],
    /// Whether the design spans a constant, so that the weights sum to one.
    pub has_intercept: bool,
    pub model: &'a Model,
}

pub struct Targets<'a> {
    pub points: &'a Points<'a>,
    /// By columns.
    pub design: &'a [f64],
    pub block: Option<Block<'a>>,
    /// Whether they are observations that were left out, each with a nugget of its own.
    pub left_out: bool,
}

/// The points that stand for a block, as steps from its centre, and their weights, which sum to one.
#[derive(Clone, Copy)]
pub struct Block<'a> {
    pub steps: &'a [[f64; 3]],
    pub weights: &'a [f64],
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Prediction {
    Found {
        mean: f64,
        variance: f64,
    },
    TooFewNeighbours,
    TooManyNeighbours,
    /// The sites say nothing of some part of the target's trend, such as its class.
    UnknownTrend,
    Singular,
}

impl Observations<'_> {
    fn terms(&self) -> usize {
        self.design.len() / self.values.len()
    }

    fn check(&self, targets: &Targets) -> Result<()> {
        let (sites, metric) = (self.points.count(), self.points.metric());
        require(sites > 0 && self.values.len() == sites, "The values and the points differ in length.")?;
        require(self.points.embedded_dimension() <= 3, "Kriging takes points with at most three coordinates.")?;
        require(targets.points.metric() == metric, "The sites and the targets are not on the same surface.")?;
        require(self.design.len() == sites * self.terms(), "The trend and the points differ in length.")?;
        require(targets.design.len() == targets.points.count() * self.terms(), "The two trends differ.")?;
        require(self.has_intercept || self.model.structured_sill().is_some(), "The model has no sill.")
    }

    /// Replaces each semivariance with the first site by a number `g`, such that `g[i] + g[j]` less the semivariance
    /// of `i` and `j` serves as their covariance.
    ///
    /// With an intercept, that is the covariance of the differences from the first site, plus a constant. It needs no
    /// sill, and loses no digits to one that is far away. Without, `g` is half the sill.
    fn half_variance(&self, from_first: f64, typical: f64) -> f64 {
        if self.has_intercept {
            from_first + if typical > 0.0 { typical / 2.0 } else { 0.5 }
        } else {
            (self.model.structured_sill().unwrap_or(f64::NAN) + self.model.nugget) / 2.0
        }
    }
}

impl Targets<'_> {
    fn may_share_nugget(&self) -> bool {
        self.block.is_none() && !self.left_out
    }

    fn term(&self, target: usize, term: usize) -> f64 {
        self.design[term * self.points.count() + target]
    }

    /// Writes the mean semivariance, without the nugget, between the targets in `centres` and each of `sites`.
    fn semivariances(&self, model: &Model, centres: [usize; LANES], sites: &[Places], found: &mut [Lanes]) {
        let (metric, centres) = (self.points.metric(), centres.map(|target| place(self.points, target)));
        let in_lanes = |places: [Place; LANES]| std::array::from_fn(|axis| places.map(|place| place[axis]));
        let Some(block) = self.block else { return model.semivariances(metric, &in_lanes(centres), sites, found) };
        let mut part = vec![[0.0; LANES]; sites.len()];
        found.fill([0.0; LANES]);
        for (&step, weight) in block.steps.iter().zip(block.weights) {
            model.semivariances(metric, &in_lanes(centres.map(|centre| moved(metric, centre, step))), sites, &mut part);
            found.as_flattened_mut().iter_mut().zip(part.as_flattened()).for_each(|(sum, part)| *sum += weight * part);
        }
    }

    /// The mean semivariance within a target. The nugget averages out of a block's mean, so all of it counts.
    fn inner_semivariance(&self, model: &Model) -> f64 {
        let Some(block) = self.block else { return 0.0 };
        let mut places = Vec::new();
        pack(block.steps.iter().copied(), &mut places);
        let mut found = vec![[0.0; LANES]; places.len()];
        let from_step = |(&step, weight): (&Place, &f64)| {
            model.semivariances(Metric::Planar, &splat(step), &places, &mut found);
            weight * dot(&found.as_flattened()[..block.weights.len()], block.weights)
        };
        model.nugget + block.steps.iter().zip(block.weights).map(from_step).sum::<f64>()
    }
}

/// The only one of the positions, if there is just one.
fn lone(mut positions: impl Iterator<Item = usize>) -> Option<usize> {
    positions.next().filter(|_| positions.next().is_none())
}

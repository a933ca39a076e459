//! Neighbours in one direction: within an angle of the y axis, up or down, and within a distance.

use super::kdtree::{Bounds, KdTree, greater};
use super::{Graph, LinkLimit, Points, Rows};
use crate::error::require;
use crate::{Result, Runner};
use std::f64::consts::FRAC_PI_2;

#[derive(Debug, Clone, Copy)]
pub struct Wedge {
    /// In radians, to either side of the axis.
    pub angle: f64,
    pub reach: f64,
}

/// Both limits are included, as far as rounding can tell. Points at one place have no direction, and no link.
pub fn within(points: &Points, wedge: Wedge, limit: LinkLimit, runner: &Runner) -> Result<Graph<'static>> {
    require(points.embedded_dimension() == 2, "The points must lie in a plane.")?;
    let tree = KdTree::<2>::new(points, 16, runner)?;
    let order = tree.order();
    let ((sin, cos), reach) = (wedge.angle.min(FRAC_PI_2).sin_cos(), wedge.reach * points.scale());
    let size = |bounds: &Bounds<2>| bounds.low.iter().chain(&bounds.high).fold(0.0, |most, x| greater(most, x.abs()));
    let find = |_: &mut (), position: usize, row: &mut Vec<u32>| {
        let at = tree.entries[position].at;
        let own = Bounds::point(&at);
        let reaches = |bounds: &Bounds<2>| {
            let slack = 8.0 * f64::EPSILON * greater(size(&own), size(bounds));
            let across = greater(greater(bounds.low[0] - at[0], at[0] - bounds.high[0]), 0.0);
            let along = greater(bounds.high[1] - at[1], at[1] - bounds.low[1]);
            bounds.nearest(&own) <= (reach + slack).powi(2)
                && across * cos <= along * sin + slack
                && bounds.farthest(&own) > 0.0
        };
        let scan = |row: &mut Vec<u32>, leaf| {
            let inside = tree.entries[tree.span(leaf)].iter().filter(|entry| reaches(&Bounds::point(&entry.at)));
            row.extend(inside.map(|entry| entry.site));
        };
        tree.walk(1, row, |_, bounds| reaches(bounds), scan);
    };
    let share = (reach.powi(2) / tree.bounds[1].farthest(&tree.bounds[1])).min(1.0);
    let work_each = 500.0 + 20.0 * share * points.count() as f64;
    Rows { sites: points.count(), order: Some(&order), work_each, limit }.build(runner, || (), find)
}

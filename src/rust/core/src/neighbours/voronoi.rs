//! Voronoi cells: a rectangle cut by the bisector towards each Delaunay neighbour.

use super::Points;
use super::triangulation::{Slivers, delaunay};
use crate::polygon::{Rectangle, Vertex};
use crate::runner::Pulse;
use crate::{Result, Runner};
use std::ops::Range;

/// The open, anticlockwise ring of each point's cell; empty where the cell misses the rectangle.
pub fn cells(points: &Points, frame: Rectangle, runner: &Runner) -> Result<Vec<Vec<Vertex>>> {
    let graph = delaunay(points, Slivers::Keep, runner)?;
    let at = |site: usize| [points.coordinate(site, 0), points.coordinate(site, 1)];
    let [left, bottom, right, top] = frame;
    let cell = |site: usize, pulse: &Pulse| {
        // Working from the point itself keeps the precision where the origin is far away.
        let [x, y] = at(site);
        let mut ring = vec![[left - x, bottom - y], [right - x, bottom - y], [right - x, top - y], [left - x, top - y]];
        for (count, &other) in graph.row(site).iter().enumerate() {
            if count % 256 == 255 && pulse.stopped() {
                break;
            }
            ring = nearer_part(&ring, [at(other as usize)[0] - x, at(other as usize)[1] - y]);
        }
        let mut ring: Vec<Vertex> =
            ring.iter().map(|v| [(v[0] + x).clamp(left, right), (v[1] + y).clamp(bottom, top)]).collect();
        ring.dedup();
        ring.truncate(if ring.len() < 3 { 0 } else { ring.len() });
        ring
    };
    let run = |_: &mut (), sites: Range<usize>, pulse: &Pulse| sites.map(|site| cell(site, pulse)).collect::<Vec<_>>();
    Ok(runner
        .map_ranges(500.0 * points.count() as f64, points.count(), 1024, || (), run)?
        .into_iter()
        .flatten()
        .collect())
}

/// The part of a convex ring that is nearer to the origin than to `rival` (Sutherland and Hodgman 1974).
fn nearer_part(ring: &[Vertex], rival: Vertex) -> Vec<Vertex> {
    let half = (rival[0] * rival[0] + rival[1] * rival[1]) / 2.0;
    // A corner on the bisector, up to rounding, stays as one corner; grids are full of them.
    let excess =
        |v: Vertex| Some(v[0] * rival[0] + v[1] * rival[1] - half).filter(|e| e.abs() > 1e-12 * half).unwrap_or(0.0);
    let mut kept = Vec::with_capacity(ring.len() + 1);
    for (&a, &b) in ring.iter().zip(ring.iter().cycle().skip(1)) {
        let (at_a, at_b) = (excess(a), excess(b));
        if at_a <= 0.0 {
            kept.push(a);
        }
        if (at_a < 0.0 && at_b > 0.0) || (at_a > 0.0 && at_b < 0.0) {
            let share = at_a / (at_a - at_b);
            kept.push([a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])]);
        }
    }
    kept
}

//! Voronoi cells: a rectangle cut by the bisector towards each Delaunay neighbour.

use super::Points;
use super::triangulation::{Slivers, delaunay};
use crate::memory::ensure_room;
use crate::neighbours::polygon::{Rectangle, Vertex};
use crate::runner::Pulse;
use crate::{Result, Runner};
use std::ops::Range;

/// What a cell's side lies on.
#[derive(Clone, Copy)]
enum Line {
    /// The frame's side that runs along this axis.
    Frame(usize),
    /// The bisector towards this site.
    Rival(usize),
}

#[derive(Clone, Copy)]
struct Corner {
    /// Measured from the cell's site, which keeps the precision where the origin is far away.
    at: Vertex,
    /// The line that was cut here, and the rival that cut it.
    cut: Option<(Line, usize)>,
    /// The line to the next corner.
    onward: Line,
}

/// The open, anticlockwise ring of each point's cell; empty where the cell misses the rectangle.
pub fn cells(points: &Points, frame: Rectangle, runner: &Runner) -> Result<Vec<Vec<Vertex>>> {
    let (graph, scale) = (delaunay(points, Slivers::Keep, runner)?, points.scale());
    let at = |site: usize| [0, 1].map(|axis| points.coordinate(site, axis) * scale);
    let [left, bottom, right, top] = frame.map(|side| side * scale);
    let outline = [([left, bottom], 0), ([right, bottom], 1), ([right, top], 0), ([left, top], 1)];
    let slack = 1e-9 * (right - left).max(top - bottom);

    // Cells that share a corner work it out by the same steps, so that they touch exactly.
    let place = |site: usize, corner: &Corner| {
        let rough = [0, 1].map(|axis| corner.at[axis] + at(site)[axis]);
        let nearer = |low: f64, high: f64, value: f64| if value - low < high - value { low } else { high };
        let frame_corner = [nearer(left, right, rough[0]), nearer(bottom, top, rough[1])];
        let shared = match corner.cut {
            None => frame_corner,
            Some((Line::Frame(axis), rival)) => bisector_crossing([at(site), at(rival)], axis, frame_corner),
            Some((Line::Rival(other), rival)) => circumcentre([at(site), at(other), at(rival)]),
        };
        // Lines that are parallel but for rounding have no sound crossing.
        let [x, y] = if (0..2).all(|axis| (shared[axis] - rough[axis]).abs() <= slack) { shared } else { rough };
        [x.clamp(left, right) / scale, y.clamp(bottom, top) / scale]
    };
    let cell = |site: usize, pulse: &Pulse| {
        let corner = |(place, axis)| Corner { at: step(at(site), place), cut: None, onward: Line::Frame(axis) };
        let mut ring = outline.map(corner).to_vec();
        for (count, &other) in graph.row(site).iter().enumerate() {
            if count % 256 == 255 && pulse.stopped() {
                break;
            }
            ring = nearer_part(&ring, other as usize, step(at(site), at(other as usize)));
        }
        let mut ring: Vec<Vertex> = ring.iter().map(|corner| place(site, corner)).collect();
        ring.dedup();
        ring.truncate(if ring.len() < 3 { 0 } else { ring.len() });
        ring
    };
    ensure_room(240 * points.count(), "the cells")?;
    let run = |_: &mut (), sites: Range<usize>, pulse: &Pulse| sites.map(|site| cell(site, pulse)).collect::<Vec<_>>();
    Ok(runner
        .map_ranges(500.0 * points.count() as f64, points.count(), 1024, || (), run)?
        .into_iter()
        .flatten()
        .collect())
}

/// The part of a convex ring that is nearer to the origin than to `rival` (Sutherland and Hodgman 1974).
fn nearer_part(ring: &[Corner], rival: usize, towards: Vertex) -> Vec<Corner> {
    let half = dot(towards, towards) / 2.0;
    // A corner on the bisector, up to rounding, stays as one corner; grids are full of them.
    let excess = |v: Vertex| Some(dot(v, towards) - half).filter(|e| e.abs() > 1e-12 * half).unwrap_or(0.0);
    let mut kept = Vec::with_capacity(ring.len() + 1);
    for (&a, &b) in ring.iter().zip(ring.iter().cycle().skip(1)) {
        let (at_a, at_b) = (excess(a.at), excess(b.at));
        if at_a <= 0.0 {
            kept.push(if at_a == 0.0 && at_b > 0.0 { Corner { onward: Line::Rival(rival), ..a } } else { a });
        }
        if (at_a < 0.0 && at_b > 0.0) || (at_a > 0.0 && at_b < 0.0) {
            let share = at_a / (at_a - at_b);
            let at = [0, 1].map(|axis| a.at[axis] + share * (b.at[axis] - a.at[axis]));
            let onward = if at_a < 0.0 { Line::Rival(rival) } else { a.onward };
            kept.push(Corner { at, cut: Some((a.onward, rival)), onward });
        }
    }
    kept
}

/// Where the bisector of two points meets the line along `axis` through a third. The pair's order changes no bit.
fn bisector_crossing([a, b]: [Vertex; 2], axis: usize, mut through: Vertex) -> Vertex {
    let (middle, apart) = ([0, 1].map(|axis| (a[axis] + b[axis]) / 2.0), step(a, b));
    through[axis] = middle[axis] - (through[1 - axis] - middle[1 - axis]) * (apart[1 - axis] / apart[axis]);
    through
}

/// The order of the points changes no bit.
fn circumcentre(mut points: [Vertex; 3]) -> Vertex {
    points.sort_by(|a, b| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
    // The two shortest sides lose the least to rounding.
    let sides = |apex: usize| [1, 2].map(|turn| step(points[apex], points[(apex + turn) % 3]));
    let length = |apex: usize| sides(apex).map(|side| dot(side, side)).iter().sum::<f64>();
    let apex = (0..3).fold(0, |best, apex| if length(apex) < length(best) { apex } else { best });
    let [u, v] = sides(apex);
    let [from_u, from_v] = [u, v].map(|side| dot(side, side) / (2.0 * (u[0] * v[1] - u[1] * v[0])));
    [points[apex][0] + (v[1] * from_u - u[1] * from_v), points[apex][1] + (u[0] * from_v - v[0] * from_u)]
}

fn step(from: Vertex, to: Vertex) -> Vertex {
    [to[0] - from[0], to[1] - from[1]]
}

fn dot(a: Vertex, b: Vertex) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}

//! Areas whose boundaries meet.
//!
//! Boundaries are cut into short runs of segments, and only runs whose boxes overlap are compared. So the time
//! is near linear in the vertices, also where one area has millions of them.

use super::boundaries::{RUN_SEGMENTS, Run};
use super::kdtree::{Bounds, KdTree};
use super::{Graph, LinkLimit, Metric, Points, Rows, sets};
use crate::memory::ensure_room;
use crate::neighbours::polygon::Vertex;
use crate::{Result, Runner};

pub use super::boundaries::Boundaries;

#[derive(Debug, Clone, Copy)]
pub struct Rule {
    /// Points at most this far apart count as one.
    pub snap: f64,
    /// One point in common is enough. Otherwise it takes two vertices or, with `edges`, a length.
    pub queen: bool,
    /// Boundaries may meet anywhere, not only at vertices of both.
    pub edges: bool,
}

/// How much two runs have in common.
#[derive(Clone, Copy, PartialEq)]
enum Contact {
    Enough,
    /// One pair of vertices: a rook needs another, which other runs may supply.
    Single(Vertex, Vertex),
}

impl Contact {
    fn differs_from(self, other: Contact, longlat: bool) -> bool {
        let (Contact::Single(p, q), Contact::Single(r, s), true) = (self, other, longlat) else { return self != other };
        // One corner may be listed at both -180 and 180 degrees, and adding a turn rounds.
        let apart =
            |a: Vertex, b: Vertex| a[1] != b[1] || ((a[0] - b[0] + 180.0).rem_euclid(360.0) - 180.0).abs() > 1e-12;
        apart(p, r) || apart(q, s)
    }
}

pub fn contiguity(boundaries: &Boundaries, rule: Rule, limit: LinkLimit, runner: &Runner) -> Result<Graph<'static>> {
    let areas = boundaries.areas();
    ensure_room(64 * boundaries.runs.len(), "the index of the boundaries")?;
    // Splitting at medians keeps the tree sharp where a dense town lies in a wide, empty map.
    let boxes: Vec<_> = boundaries.runs.iter().map(|run| bounding_box(boundaries.path(run), 0.0)).collect();
    let middles = |axis: usize| boxes.iter().map(move |bounds| bounds.low[axis] / 2.0 + bounds.high[axis] / 2.0);
    let middles: Vec<f64> = middles(0).chain(middles(1)).collect();
    let mut tree = KdTree::<2>::new(&Points::new(&middles, 2, Metric::Planar)?, 8, runner)?;
    ensure_room(80 * boundaries.runs.len() + 16 * areas, "the index of the boundaries")?;
    let (runs, boxes): (Vec<Run>, Vec<_>) =
        tree.entries.iter().map(|entry| (boundaries.runs[entry.site as usize], boxes[entry.site as usize])).unzip();
    tree.enclose(&boxes);

    // The tree's order keeps successive searches in the same part of memory.
    let mut placed = vec![false; areas];
    let by_place = runs.iter().map(|run| run.area).chain(0..areas as u32);
    let order: Vec<u32> = by_place.filter(|&area| !std::mem::replace(&mut placed[area as usize], true)).collect();

    let turns: &[f64] = if boundaries.longlat { &[-720.0, -360.0, 360.0, 720.0] } else { &[] };
    let find = |singles: &mut Vec<(u32, Contact)>, turn: usize, row: &mut Vec<u32>| {
        let area = order[turn];
        singles.clear();
        let mut meet = |path: &[Vertex], near: &Bounds<2>| {
            let mut compare = |hit: usize| {
                let other = &runs[hit];
                if other.area > area && row.last() != Some(&other.area) {
                    match rule.contact(path, boundaries.path(other)) {
                        Some(Contact::Enough) => row.push(other.area),
                        Some(single) => singles.push((other.area, single)),
                        None => {}
                    }
                }
            };
            let search =
                |_: &mut (), leaf| tree.span(leaf).filter(|&hit| boxes[hit].overlaps(near)).for_each(&mut compare);
            tree.walk(1, &mut (), |_, bounds| bounds.overlaps(near), search);
        };
        for run in boundaries.runs_of(area as usize) {
            let path = boundaries.path(run);
            let near = bounding_box(path, 2.0 * rule.snap);
            meet(path, &near);
            for east in turns {
                let shift = |[x, y]: Vertex| [x + east, y];
                let near = Bounds { low: shift(near.low), high: shift(near.high) };
                if near.overlaps(&tree.bounds[1]) {
                    let mut moved = [[0.0; 2]; RUN_SEGMENTS + 1];
                    moved.iter_mut().zip(path).for_each(|(slot, &vertex)| *slot = shift(vertex));
                    meet(&moved[..path.len()], &near);
                }
            }
        }
        singles.sort_unstable_by_key(|single| single.0);
        let differ =
            |pair: &&[(u32, Contact)]| pair[0].0 == pair[1].0 && pair[0].1.differs_from(pair[1].1, boundaries.longlat);
        row.extend(singles.windows(2).filter(differ).map(|pair| pair[0].0));
    };
    let work_each = 600.0 * boundaries.runs.len() as f64 / areas.max(1) as f64;
    let upward = Rows { sites: areas, order: Some(&order), work_each, limit }.build(runner, Default::default, find)?;
    limit.check(2 * upward.link_count())?;
    sets::symmetrise(&upward, runner)
}

#[inline(always)]
fn bounding_box(path: &[Vertex], margin: f64) -> Bounds<2> {
    let Bounds { low, high } = Bounds::around(path.iter().map(Bounds::point));
    Bounds { low: low.map(|edge| edge - margin), high: high.map(|edge| edge + margin) }
}

impl Rule {
    fn contact(&self, a: &[Vertex], b: &[Vertex]) -> Option<Contact> {
        if self.edges { self.edge_contact(a, b).then_some(Contact::Enough) } else { self.vertex_contact(a, b) }
    }

    fn vertex_contact(&self, a: &[Vertex], b: &[Vertex]) -> Option<Contact> {
        let mut found = None;
        for &p in &a[1..] {
            for &q in &b[1..] {
                let (dx, dy) = (p[0] - q[0], p[1] - q[1]);
                if dx.abs() <= self.snap && dy.abs() <= self.snap && (dx == 0.0 || dx.hypot(dy) <= self.snap) {
                    let single = Contact::Single(p, q);
                    if self.queen || found.is_some_and(|first| first != single) {
                        return Some(Contact::Enough);
                    }
                    found = Some(single);
                }
            }
        }
        found
    }

    fn edge_contact(&self, a: &[Vertex], b: &[Vertex]) -> bool {
        a.windows(2).any(|s| {
            let near = bounding_box(s, self.snap);
            b.windows(2).any(|t| {
                let overlap = near.overlaps(&bounding_box(t, 0.0));
                let (s, t) = (Segment(s[0], s[1]), Segment(t[0], t[1]));
                overlap && if self.queen { s.touches(t, self.snap) } else { s.runs_along(t, self.snap) }
            })
        })
    }
}

#[derive(Clone, Copy)]
struct Segment(Vertex, Vertex);

impl Segment {
    /// The position of `p` along and across the segment, each times the segment's length, and that length squared.
    fn locate(self, p: Vertex) -> (f64, f64, f64) {
        let (dx, dy) = (self.1[0] - self.0[0], self.1[1] - self.0[1]);
        let (px, py) = (p[0] - self.0[0], p[1] - self.0[1]);
        (dx * px + dy * py, dx * py - dy * px, dx * dx + dy * dy)
    }

    fn is_near(self, p: Vertex, snap: f64) -> bool {
        let (along, across, squared) = self.locate(p);
        let near_end = |end: Vertex| separation(end, p) <= snap;
        if along > 0.0 && along < squared {
            across.abs() <= snap * squared.sqrt()
        } else {
            near_end(self.0) || near_end(self.1)
        }
    }

    /// The ends of either segment that lie on the other.
    fn meeting_ends(self, other: Segment, snap: f64) -> impl Iterator<Item = Vertex> + Clone {
        let ends = [(self.0, other), (self.1, other), (other.0, self), (other.1, self)];
        ends.into_iter().filter(move |&(end, segment)| segment.is_near(end, snap)).map(|(end, _)| end)
    }

    fn touches(self, other: Segment, snap: f64) -> bool {
        let straddles = |line: Segment, ends: Segment| line.locate(ends.0).1 * line.locate(ends.1).1 < 0.0;
        self.meeting_ends(other, snap).next().is_some() || (straddles(self, other) && straddles(other, self))
    }

    /// Whether the segments stay together over more than the snap distance.
    fn runs_along(self, other: Segment, snap: f64) -> bool {
        let mut ends = [[0.0; 2]; 4];
        let count = self.meeting_ends(other, snap).zip(&mut ends).map(|(end, slot)| *slot = end).count();
        (1..count).any(|later| ends[..later].iter().any(|&end| separation(end, ends[later]) > snap))
    }
}

fn separation(a: Vertex, b: Vertex) -> f64 {
    ((a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2)).sqrt()
}

//! A balanced k-d tree (Friedman, Bentley and Finkel 1977).
//!
//! It is ours rather than a crate's because searches need control over ties: equal coordinates are split by row,
//! so repeated points lie in row order from leaf to leaf, however many there are.

use super::Points;
use crate::memory::{ensure_room, try_collect};
use crate::{Result, Runner};
use std::ops::Range;

#[derive(Clone, Copy)]
pub struct Entry<const D: usize> {
    pub at: [f64; D],
    pub site: u32,
}

#[derive(Clone, Copy)]
pub struct Bounds<const D: usize> {
    pub low: [f64; D],
    pub high: [f64; D],
}

impl<const D: usize> Bounds<D> {
    pub fn point(at: &[f64; D]) -> Self {
        Bounds { low: *at, high: *at }
    }

    #[inline(always)]
    pub fn around(parts: impl IntoIterator<Item = Self>) -> Self {
        let empty = Bounds { low: [f64::INFINITY; D], high: [f64::NEG_INFINITY; D] };
        parts.into_iter().fold(empty, |bounds, part| bounds.with(&part))
    }

    #[inline(always)]
    pub fn overlaps(&self, other: &Self) -> bool {
        (0..D).fold(true, |all, axis| all & (self.low[axis] <= other.high[axis]) & (other.low[axis] <= self.high[axis]))
    }

    #[inline(always)]
    fn with(&self, other: &Self) -> Self {
        Bounds {
            low: std::array::from_fn(|axis| lesser(self.low[axis], other.low[axis])),
            high: std::array::from_fn(|axis| greater(self.high[axis], other.high[axis])),
        }
    }

    /// The least squared distance between a point in this box and one in the other.
    #[inline(always)]
    pub fn nearest(&self, other: &Self) -> f64 {
        let gap = |axis: usize| greater(self.low[axis] - other.high[axis], other.low[axis] - self.high[axis]);
        (0..D).map(|axis| greater(gap(axis), 0.0).powi(2)).sum()
    }

    /// The greatest such squared distance.
    #[inline(always)]
    pub fn farthest(&self, other: &Self) -> f64 {
        (0..D).map(|axis| greater(self.high[axis] - other.low[axis], other.high[axis] - self.low[axis]).powi(2)).sum()
    }
}

// One instruction each, where `f64::min` and `f64::max` spend more on NaN, which points never hold.
#[inline(always)]
pub fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

#[inline(always)]
pub fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[inline(always)]
pub fn squared_distance<const D: usize>(a: &[f64; D], b: &[f64; D]) -> f64 {
    (0..D).map(|axis| (a[axis] - b[axis]).powi(2)).sum()
}

/// Node 1 is the root, node `k` has children `2k` and `2k + 1`, and all leaves are at one depth.
pub struct KdTree<const D: usize> {
    pub entries: Vec<Entry<D>>,
    pub bounds: Vec<Bounds<D>>,
    depth: u32,
}

impl<const D: usize> KdTree<D> {
    /// Leaves get more than half of `leaf_size` points, and no more than all.
    pub fn new(points: &Points, leaf_size: usize, runner: &Runner) -> Result<Self> {
        let count = points.count();
        let entry = |site| Entry { at: points.embedded(site), site: site as u32 };
        let mut entries = try_collect(count, (0..count).map(entry), "the index of the points")?;
        let depth = count.div_ceil(leaf_size).next_power_of_two().ilog2();

        // The top levels go one at a time to share out their nodes; below them, each task finishes a subtree.
        let top = (count / 32768).next_power_of_two().ilog2().min(depth);
        for level in 0..=top {
            let mut rest = &mut entries[..];
            let take = |node| {
                let (part, later) = std::mem::take(&mut rest).split_at_mut(node_span(count, node).len());
                rest = later;
                (node, part)
            };
            let nodes: Vec<_> = (1 << level..2 << level).map(take).collect();
            let levels = if level == top { depth - top } else { 1 };
            let work = 10.0 * count as f64 * f64::from(levels);
            runner.for_each(work, nodes.into_iter(), || (), |_, (node, part), _| split(part, count, node, levels))?;
        }

        // For the bounds, and for the `order()` that most callers take next.
        ensure_room((2 << depth) * size_of::<Bounds<D>>() + 4 * count, "the index of the points")?;
        let bounds = node_bounds(count, depth, |position| Bounds::point(&entries[position].at));
        Ok(KdTree { entries, bounds, depth })
    }

    /// Makes this a tree of boxes, one in the place of each entry.
    pub fn enclose(&mut self, boxes: &[Bounds<D>]) {
        self.bounds = node_bounds(boxes.len(), self.depth, |position| boxes[position]);
    }

    pub fn leaves(&self) -> Range<usize> {
        1 << self.depth..2 << self.depth
    }

    /// The positions of a node's points among the entries.
    #[inline(always)]
    pub fn span(&self, node: usize) -> Range<usize> {
        node_span(self.entries.len(), node)
    }

    /// The leaf that holds the entry at `position`.
    #[inline(always)]
    pub fn leaf_of(&self, position: usize) -> usize {
        self.leaves().start + ((((position as u64 + 1) << self.depth) - 1) / self.entries.len() as u64) as usize
    }

    pub fn order(&self) -> Vec<u32> {
        self.entries.iter().map(|entry| entry.site).collect()
    }

    /// Visits, from left to right, the leaves under `root` that are reached through nodes that pass `enter`.
    /// Both closures get `state`, so that what one leaf yields can prune the next.
    #[inline(always)]
    pub fn walk<S>(
        &self,
        root: usize,
        state: &mut S,
        enter: impl Fn(&S, &Bounds<D>) -> bool,
        mut visit: impl FnMut(&mut S, usize),
    ) {
        let mut node = root;
        loop {
            if enter(state, &self.bounds[node]) {
                if node < self.leaves().start {
                    node *= 2;
                    continue;
                }
                visit(state, node);
            }
            node >>= node.trailing_ones().min(node.ilog2() - root.ilog2());
            if node == root {
                return;
            }
            node += 1;
        }
    }
}

#[inline(always)]
fn node_span(count: usize, node: usize) -> Range<usize> {
    let level = node.ilog2();
    let edge = |index: usize| ((count as u64 * index as u64) >> level) as usize;
    edge(node - (1 << level))..edge(node + 1 - (1 << level))
}

fn node_bounds<const D: usize>(count: usize, depth: u32, at: impl Fn(usize) -> Bounds<D>) -> Vec<Bounds<D>> {
    let mut bounds = vec![Bounds::around([]); 2 << depth];
    for node in (1..bounds.len()).rev() {
        bounds[node] = match node >> depth {
            0 => bounds[2 * node].with(&bounds[2 * node + 1]),
            _ => Bounds::around(node_span(count, node).map(&at)),
        };
    }
    bounds
}

fn split<const D: usize>(entries: &mut [Entry<D>], count: usize, node: usize, levels: u32) {
    if levels == 0 || entries.len() < 2 {
        return;
    }
    let bounds = Bounds::around(entries.iter().map(|entry| Bounds::point(&entry.at)));
    let extent = |axis: usize| bounds.high[axis] - bounds.low[axis];
    let axis = (0..D).fold(0, |widest, axis| if extent(axis) > extent(widest) { axis } else { widest });
    let middle = node_span(count, 2 * node).len();
    entries.select_nth_unstable_by_key(middle, |entry| {
        // The bits of a float, made to sort as integers; adding zero merges -0 with 0.
        let bits = (entry.at[axis] + 0.0).to_bits() as i64;
        i128::from(bits ^ ((bits >> 63) & i64::MAX)) << 32 | i128::from(entry.site)
    });
    let (left, right) = entries.split_at_mut(middle);
    split(left, count, 2 * node, levels - 1);
    split(right, count, 2 * node + 1, levels - 1);
}

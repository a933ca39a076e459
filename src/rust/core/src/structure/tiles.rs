//! All pairs of points within reach, a tile at a time.
//!
//! A tile is the pairs between two leaves of a k-d tree. It fits the first-level cache, and its distances fall in
//! only a few rings.

use super::direction::Direction;
use crate::error::require;
use crate::neighbours::kdtree::KdTree;
use crate::neighbours::{Metric, Points};
use crate::runner::Pulse;
use crate::simd::{Aligned, Groups, LANES, Lanes};
use crate::{Result, Runner};
use std::ops::Range;

pub const LEAF_SIZE: usize = 32;
pub const TILE_GROUPS: usize = LEAF_SIZE * LEAF_SIZE / LANES;
const MOST_TASKS: usize = 256;
/// The most numbers that the tasks' own sums may hold together.
const MOST_PARTIAL_SUMS: usize = 1 << 24;

/// Ring `r` holds the distances above `edges[r]` and up to `edges[r + 1]`.
pub struct Rings<'a> {
    pub edges: &'a [f64],
    pub direction: Direction,
}

impl Rings<'_> {
    pub fn count(&self) -> usize {
        self.edges.len() - 1
    }
}

pub struct Tiles<'a> {
    pub(super) points: &'a Points<'a>,
    pub(super) rings: &'a Rings<'a>,
    pub(super) tree: KdTree<3>,
    /// The site at each position.
    pub order: Vec<u32>,
    pub(super) axes: [Vec<f64>; 3],
    /// For each edge, bounds on its squared distance in the tree.
    pub(super) squared_edges: Vec<(f64, f64)>,
}

/// The pairs of each of `rows` with each of `columns`, by positions; a row is padded to whole groups of lanes.
pub struct Tile {
    pub rows: Range<usize>,
    pub columns: Range<usize>,
    /// The rings that its pairs may fall in.
    pub rings: Range<usize>,
    /// A bound on its squared distances in the tree.
    pub(super) farthest: f64,
    /// Infinite for padding, for a pair that another cell has, and for one outside the direction.
    pub(super) distances: Aligned<[Lanes; TILE_GROUPS]>,
    /// As from [`Direction::judge`].
    pub forwards: Aligned<[Lanes; TILE_GROUPS]>,
}

impl Tile {
    pub(super) fn blank() -> Box<Tile> {
        let (distances, forwards) = (Aligned([[0.0; LANES]; TILE_GROUPS]), Aligned([[0.5; LANES]; TILE_GROUPS]));
        Box::new(Tile { rows: 0..0, columns: 0..0, rings: 0..0, farthest: 0.0, distances, forwards })
    }

    #[inline(always)]
    pub fn width(&self) -> usize {
        self.columns.len().div_ceil(LANES)
    }

    #[inline(always)]
    pub fn distances(&self) -> &[Lanes] {
        &self.distances.0[..self.rows.len() * self.width()]
    }

    /// The values of the tile's columns, from a vector that [`Tiles::arrange`] made.
    #[inline(always)]
    pub fn across<'v>(&self, values: &'v [f64]) -> &'v [Lanes] {
        values[self.columns.start..][..self.width() * LANES].as_groups().0
    }

    /// Calls `visit(ring, row, column, cell)` for each pair that lies in a ring.
    #[inline(always)]
    pub fn for_each_pair(&self, edges: &[f64], mut visit: impl FnMut(usize, usize, usize, usize)) {
        let edges = &edges[self.rings.start..=self.rings.end];
        let (distances, stride) = (self.distances().as_flattened(), self.width() * LANES);
        for (row, first) in self.rows.clone().zip((0..).step_by(stride)) {
            for (column, cell) in self.columns.clone().zip(first..) {
                let below = edges.partition_point(|&edge| edge < distances[cell]);
                if below > 0 && below < edges.len() {
                    visit(self.rings.start + below - 1, row, column, cell);
                }
            }
        }
    }
}

impl<'a> Tiles<'a> {
    pub fn new(points: &'a Points, rings: &'a Rings, runner: &Runner) -> Result<Self> {
        require(points.embedded_dimension() <= 3, "Distances by ring take points with at most three coordinates.")?;
        require(rings.edges.len() > 1 && rings.edges.is_sorted(), "The edges of the rings must increase.")?;
        let tree = KdTree::<3>::new(points, LEAF_SIZE, runner)?;
        let axis = |axis: usize| tree.entries.iter().map(|entry| entry.at[axis]).chain([0.0; LANES]).collect();
        let bounds = |&edge: &f64| if edge < 0.0 { (-1.0, -1.0) } else { points.squared_bounds(edge) };
        let squared_edges = rings.edges.iter().map(bounds).collect();
        Ok(Tiles { points, rings, order: tree.order(), axes: std::array::from_fn(axis), squared_edges, tree })
    }

    /// A variable by position, with room for the lanes past the end.
    pub fn arrange(&self, values: &[f64]) -> Vec<f64> {
        self.order.iter().map(|&site| values[site as usize]).chain([0.0; LANES]).collect()
    }

    /// Visits every tile. Each task gets its own `start()`, of about `size` numbers; they come back in order.
    pub fn visit<T: Send>(
        &self,
        size: usize,
        runner: &Runner,
        start: impl Fn() -> T + Sync,
        visit: impl Fn(&mut T, &Tile) + Sync,
    ) -> Result<Vec<T>> {
        self.visit_unmeasured(size, runner, start, |state, tile| {
            self.measure(tile);
            visit(state, tile);
        })
    }

    /// As [`Tiles::visit`], but a tile has no distances until [`Tiles::measure`] gives them.
    pub fn visit_unmeasured<T: Send>(
        &self,
        size: usize,
        runner: &Runner,
        start: impl Fn() -> T + Sync,
        visit: impl Fn(&mut T, &mut Tile) + Sync,
    ) -> Result<Vec<T>> {
        let leaves = self.tree.leaves();
        let tasks = (MOST_PARTIAL_SUMS / size.max(1)).clamp(1, MOST_TASKS).min(leaves.len());
        let run = |tile: &mut Box<Tile>, task: Range<usize>, pulse: &Pulse| {
            let mut state = start();
            for home in leaves.clone().skip(task.start).step_by(tasks).take_while(|_| !pulse.stopped()) {
                self.visit_home(home, tile, |tile, _| visit(&mut state, tile));
            }
            state
        };
        runner.map_ranges((self.order.len() as f64).powi(2) / 2.0, tasks, 1, Tile::blank, run)
    }

    /// Visits the tiles of one leaf with itself and with each later one, which it also names. They are not measured.
    #[inline(always)]
    pub(super) fn visit_home(&self, home: usize, tile: &mut Tile, mut visit: impl FnMut(&mut Tile, usize)) {
        let reach = self.squared_edges[self.rings.count()].1;
        self.tree.walk(
            1,
            tile,
            |_, bounds| bounds.nearest(&self.tree.bounds[home]) <= reach,
            |tile, leaf| {
                if leaf >= home && self.place(tile, home, leaf) {
                    visit(tile, leaf);
                }
            },
        );
    }

    /// Returns false if no pair can lie in a ring.
    fn place(&self, tile: &mut Tile, home: usize, leaf: usize) -> bool {
        let (a, b) = (&self.tree.bounds[home], &self.tree.bounds[leaf]);
        let (nearest, farthest) = (a.nearest(b), a.farthest(b));
        let first = self.squared_edges[1..].partition_point(|edge| edge.1 < nearest);
        let end = self.squared_edges[..self.rings.count()].partition_point(|edge| edge.0 <= farthest);
        let steps = |axis: usize| [a.low[axis] - b.high[axis], a.high[axis] - b.low[axis]];
        if first >= end || self.points.metric() == Metric::Planar && self.rings.direction.misses(steps(0), steps(1)) {
            return false;
        }
        tile.farthest = farthest;
        (tile.rows, tile.columns, tile.rings) = (self.tree.span(home), self.tree.span(leaf), first..end);
        true
    }
}

/// Adds up the sums of the tasks, in order.
pub fn total(parts: Vec<Vec<f64>>) -> Vec<f64> {
    let add = |mut total: Vec<f64>, part: Vec<f64>| {
        total.iter_mut().zip(part).for_each(|(sum, part)| *sum += part);
        total
    };
    parts.into_iter().reduce(add).unwrap_or_default()
}

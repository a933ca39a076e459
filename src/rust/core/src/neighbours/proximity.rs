//! The Gabriel graph (Gabriel and Sokal 1969) and the relative neighbourhood graph (Toussaint 1980).
//!
//! Two points are linked if no third lies inside a zone between them. Seen from `p`, a point `r` hides all that lies
//! beyond the line through `r` at right angles to `pr`. The nearest point in each of eight directions hides nearly
//! everything, and what is left is tested in full. Unlike a triangulation, this takes repeated points and the
//! ties of a grid as they are, and runs on several threads.

use super::kdtree::{Bounds, Entry, KdTree, greater, lesser, squared_distance};
use super::polygon::Vertex;
use super::{Graph, LinkLimit, Points, Rows};
use crate::error::require;
use crate::{Result, Runner};

const LEAF_SIZE: usize = 16;
/// A point that is inside a zone by no more than this share of the coordinates is on its edge, but for rounding.
const ROUNDING: f64 = 8.0 * f64::EPSILON;

/// Where no third point may lie.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Zone {
    /// The circle that has the two points as a diameter.
    Circle,
    /// The places that are nearer to both points than they are to each other.
    Lune,
}

/// Each link once, from its lower site.
pub fn proximity_graph(points: &Points, zone: Zone, limit: LinkLimit, runner: &Runner) -> Result<Graph<'static>> {
    require(points.embedded_dimension() == 2, "The points must lie in a plane.")?;
    let tree = KdTree::<2>::new(points, LEAF_SIZE, runner)?;
    let order = tree.order();
    let find = |candidates: &mut Vec<Entry<2>>, position: usize, row: &mut Vec<u32>| {
        candidates.clear();
        let from = tree.entries[position];
        let mut view = View { from, x: [0.0; 8], y: [0.0; 8], squared: [f64::INFINITY; 8] };
        let mut node = tree.leaf_of(position);
        view.visit(&tree, node, candidates);
        while node > 1 {
            view.visit(&tree, node ^ 1, candidates);
            node /= 2;
        }
        let linked = |to: &&Entry<2>| !view.hides(&Bounds::point(&to.at)) && zone.is_empty(&tree, from.at, to.at);
        row.extend(candidates.iter().filter(linked).map(|to| to.site));
    };
    Rows { sites: points.count(), order: Some(&order), work_each: 2000.0, limit }.build(runner, Vec::new, find)
}

/// The nearest point so far in each of eight directions, measured from one site.
struct View {
    from: Entry<2>,
    x: [f64; 8],
    y: [f64; 8],
    squared: [f64; 8],
}

impl View {
    /// Adds to `candidates` the higher sites under `node` that may be in view.
    fn visit(&mut self, tree: &KdTree<2>, node: usize, candidates: &mut Vec<Entry<2>>) {
        if self.hides(&tree.bounds[node]) {
            return;
        }
        if node < tree.leaves().start {
            let distance = |child: usize| tree.bounds[child].nearest(&Bounds::point(&self.from.at));
            let nearer = 2 * node + usize::from(distance(2 * node + 1) < distance(2 * node));
            self.visit(tree, nearer, candidates);
            return self.visit(tree, nearer ^ 1, candidates);
        }
        let leaf = &tree.entries[tree.span(node)];
        for entry in leaf {
            let [x, y] = self.towards(entry.at);
            let octant = 4 * usize::from(x < 0.0) + 2 * usize::from(y < 0.0) + usize::from(x.abs() < y.abs());
            let squared = x * x + y * y;
            if squared < self.squared[octant] && squared > 0.0 {
                (self.x[octant], self.y[octant], self.squared[octant]) = (x, y, squared);
            }
        }
        candidates.extend(leaf.iter().filter(|to| to.site > self.from.site));
    }

    #[inline(always)]
    fn towards(&self, at: Vertex) -> Vertex {
        [at[0] - self.from.at[0], at[1] - self.from.at[1]]
    }

    /// Whether one of the nearest points hides the whole box, by a margin that rounding cannot undo.
    #[inline(always)]
    fn hides(&self, bounds: &Bounds<2>) -> bool {
        let (low, high) = (self.towards(bounds.low), self.towards(bounds.high));
        let reach = greater(-low[0], high[0]) + greater(-low[1], high[1]);
        let margin = 4.0 * ROUNDING * (magnitude(self.from.at) + reach) * reach;
        (0..8).fold(false, |hidden, k| {
            let (x, y) = (self.x[k], self.y[k]);
            hidden | (lesser(x * low[0], x * high[0]) + lesser(y * low[1], y * high[1]) - self.squared[k] > margin)
        })
    }
}

#[inline(always)]
fn magnitude(at: Vertex) -> f64 {
    greater(at[0].abs(), at[1].abs())
}

impl Zone {
    fn is_empty(self, tree: &KdTree<2>, p: Vertex, q: Vertex) -> bool {
        // Either zone is what two discs have in common.
        let (middle, length) = ([(p[0] + q[0]) / 2.0, (p[1] + q[1]) / 2.0], squared_distance(&p, &q).sqrt());
        let (centres, radius) = if self == Zone::Circle { ([middle; 2], length / 2.0) } else { ([p, q], length) };
        let squared = greater(radius - ROUNDING * greater(magnitude(p), magnitude(q)), 0.0).powi(2);
        let [a, b] = centres.map(|centre| Bounds::point(&centre));
        let reaches = |bounds: &Bounds<2>| greater(bounds.nearest(&a), bounds.nearest(&b)) < squared;
        let mut empty = true;
        tree.walk(
            1,
            &mut empty,
            |&empty, bounds| empty && reaches(bounds),
            |empty, leaf| {
                *empty = !tree.entries[tree.span(leaf)].iter().any(|entry| reaches(&Bounds::point(&entry.at)))
            },
        );
        empty
    }
}

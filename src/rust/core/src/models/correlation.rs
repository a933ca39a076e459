//! Sums over all pairs of sites by class of distance, for the effective sample size of a correlation (Clifford,
//! Richardson and Hemon 1989; Dutilleul 1993).
//!
//! On a large map, two groups of sites that are small beside their distance go into one class together (Callahan and
//! Kosaraju 1995). That blurs the edges of the classes, but counts every pair once, in a time that grows as `n log n`.

use crate::error::require;
use crate::neighbours::kdtree::{KdTree, squared_distance};
use crate::neighbours::{Points, by_dimension};
use crate::runner::Pulse;
use crate::{Result, Runner};
use std::ops::Range;

/// Four classes to each doubling of distance. The first also holds all that is nearer.
pub const CLASSES: usize = 128;
const EXACT_UP_TO: usize = 1000;
/// Two groups are far apart when their radii add up to no more than this share of their distance.
const FAR: f64 = 0.25;
const LEAF_SIZE: usize = 8;
const TASK_DEPTH: u32 = 7;

/// Sums over the ordered pairs of different sites.
pub struct PairSums {
    /// For each class: the number of pairs, the sum of `x[i] * x[j]`, and the same of `y`.
    pub classes: [[f64; 3]; CLASSES],
    /// The inner product of the row sums of the two correlation matrices.
    pub row_products: f64,
}

/// `correlations` holds that of `x` and that of `y` in each class; only `row_products` depends on it.
pub fn pair_sums(points: &Points, values: [&[f64]; 2], correlations: [&[f64]; 2], runner: &Runner) -> Result<PairSums> {
    require(values.iter().all(|values| values.len() == points.count()), "Each site needs both values.")?;
    require(correlations.iter().all(|classes| classes.len() == CLASSES), "Each class needs both correlations.")?;
    let correlations = std::array::from_fn(|class| correlations.map(|of_variable| of_variable[class]));
    by_dimension!(points, sum_all(points, values, &correlations, runner))
}

/// A site, or the sites of a node.
#[derive(Clone, Copy)]
struct Group<const D: usize> {
    centre: [f64; D],
    radius: f64,
    /// The number of sites, and the sums of `x` and `y`.
    totals: [f64; 3],
}

struct Sweep<'a, const D: usize> {
    tree: &'a KdTree<D>,
    sites: Vec<Group<D>>,
    nodes: Vec<Group<D>>,
    correlations: &'a [[f64; 2]; CLASSES],
    /// Takes the largest squared distance to just under one.
    scale: f64,
    far: f64,
}

fn sum_all<const D: usize>(
    points: &Points,
    [x, y]: [&[f64]; 2],
    correlations: &[[f64; 2]; CLASSES],
    runner: &Runner,
) -> Result<PairSums> {
    let tree = KdTree::<D>::new(points, LEAF_SIZE, runner)?;
    let sites: Vec<_> = (tree.entries.iter())
        .map(|entry| Group {
            centre: entry.at,
            radius: 0.0,
            totals: [1.0, x[entry.site as usize], y[entry.site as usize]],
        })
        .collect();
    let mut nodes = vec![sites[0]; tree.leaves().end];
    for node in (1..nodes.len()).rev() {
        let parts = if node < tree.leaves().start { &nodes[2 * node..][..2] } else { &sites[tree.span(node)] };
        let bounds = &tree.bounds[node];
        nodes[node] = Group {
            centre: std::array::from_fn(|axis| bounds.low[axis].midpoint(bounds.high[axis])),
            radius: squared_distance(&bounds.low, &bounds.high).sqrt() / 2.0,
            totals: std::array::from_fn(|kind| parts.iter().map(|part| part.totals[kind]).sum()),
        };
    }
    require(nodes[1].radius > 0.0, "All points are at the same place, so there are no distances to compare.")?;
    // An odd factor keeps the distances of a lattice off the edges of the classes, where rounding would split them.
    let scale = 0.987_654_3 / (2.0 * nodes[1].radius).powi(2);
    let far = if sites.len() <= EXACT_UP_TO { 0.0 } else { FAR };
    let sweep = Sweep { tree: &tree, sites, nodes, correlations, scale, far };

    let first = tree.leaves().start.min(1 << TASK_DEPTH);
    let tops: Vec<usize> = (first..2 * first).collect();
    let empty = || PairSums { classes: [[0.0; 3]; CLASSES], row_products: 0.0 };
    let run = |_: &mut (), top: Range<usize>, pulse: &Pulse| {
        let mut sums = empty();
        // Each site also meets itself, in the first class.
        sweep.descend(tops[top.start], &tops, correlations[0].map(|own| 1.0 - own), &mut sums, pulse);
        sums
    };
    let mut total = empty();
    for part in runner.map_ranges(2000.0 * x.len() as f64, first, 1, || (), run)? {
        let pairs = total.classes.as_flattened_mut().iter_mut().zip(part.classes.as_flattened());
        pairs.for_each(|(total, part)| *total += part);
        total.row_products += part.row_products;
    }
    for site in &sweep.sites {
        total.classes[0].iter_mut().zip(site.totals).for_each(|(total, own)| *total -= own * own);
    }
    Ok(total)
}

impl<const D: usize> Sweep<'_, D> {
    /// Pairs a node with its `partners`, which are at its own depth, so that each pair of sites gets the same class
    /// from both ends. `rows` holds what its ancestors have added to the row sums of all its sites.
    fn descend(&self, node: usize, partners: &[usize], mut rows: [f64; 2], sums: &mut PairSums, pulse: &Pulse) {
        let (own, mut near) = (&self.nodes[node], Vec::new());
        for &partner in partners {
            let other = &self.nodes[partner];
            if own.radius + other.radius <= self.far * squared_distance(&own.centre, &other.centre).sqrt() {
                self.add(own, other, &mut rows, sums);
            } else {
                near.push(partner);
            }
        }
        if node >= self.tree.leaves().start {
            for site in &self.sites[self.tree.span(node)] {
                let mut rows = rows;
                for &partner in &near {
                    self.sites[self.tree.span(partner)].iter().for_each(|other| self.add(site, other, &mut rows, sums));
                }
                sums.row_products += rows[0] * rows[1];
            }
        } else if !pulse.stopped() {
            let children: Vec<usize> = near.iter().flat_map(|&partner| [2 * partner, 2 * partner + 1]).collect();
            (2 * node..2 * node + 2).for_each(|child| self.descend(child, &children, rows, sums, pulse));
        }
    }

    #[inline(always)]
    fn add(&self, own: &Group<D>, other: &Group<D>, rows: &mut [f64; 2], sums: &mut PairSums) {
        // The exponent and the first bit of the fraction are a cheap logarithm.
        let step = |squared: f64| (squared.to_bits() >> 51) as usize;
        let squared = self.scale * squared_distance(&own.centre, &other.centre);
        let class = (step(squared) + CLASSES).saturating_sub(step(1.0)).min(CLASSES - 1);
        (0..3).for_each(|kind| sums.classes[class][kind] += own.totals[kind] * other.totals[kind]);
        (0..2).for_each(|variable| rows[variable] += other.totals[0] * self.correlations[class][variable]);
    }
}

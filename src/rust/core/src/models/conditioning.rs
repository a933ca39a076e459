//! The order of the sites, and the earlier neighbours of each, for Vecchia's approximation.
//!
//! The approximation is sharpest when the order runs from coarse to fine (Guinness 2018).

use crate::error::require;
use crate::memory::try_filled;
use crate::neighbours::kdtree::{Bounds, KdTree, squared_distance};
use crate::neighbours::{Metric, Points};
use crate::runner::Pulse;
use crate::structure::model::Model;
use crate::structure::places::{Place, place};
use crate::{Result, Runner};
use std::ops::Range;

const LEAF_SIZE: usize = 16;

pub struct Conditioning {
    /// The site at each position.
    pub order: Vec<u32>,
    /// For each position, the positions of its nearest earlier sites, nearest first. Zeros fill the first few rows.
    pub neighbours: Vec<u32>,
}

/// Nearness follows the anisotropy of the model's largest structure.
pub fn condition(points: &Points, model: &Model, count: usize, runner: &Runner) -> Result<Conditioning> {
    require(points.embedded_dimension() <= 3 && count > 0, "The approximation takes up to three coordinates.")?;
    let axes = model.structures.iter().max_by(|a, b| a.sill.total_cmp(&b.sill)).and_then(|part| part.anisotropy);
    let stretched = |site| axes.map_or(place(points, site), |axes| axes.apply(place(points, site)));
    let places: Vec<Place> = (0..points.count()).map(stretched).collect();
    let order = coarse_to_fine(&tree_of(&places, 2, runner)?);
    let places: Vec<Place> = order.iter().map(|&site| places[site as usize]).collect();

    // Each tree holds twice as many sites as the last and serves the new ones, so half of it is always earlier.
    let mut neighbours = try_filled(0, places.len() * count, "the neighbours")?;
    let mut start = 0;
    while start < places.len() {
        let end = (2 * start).max(256).min(places.len());
        let tree = tree_of(&places[..end], LEAF_SIZE, runner)?;
        let search = |found: &mut Vec<(f64, u32)>, entries: Range<usize>, _: &Pulse| {
            let mut rows = Vec::new();
            for entry in entries.filter(|&entry| tree.entries[entry].site as usize >= start) {
                nearest_earlier(&tree, entry, count, found);
                rows.push(tree.entries[entry].site);
                rows.extend(found.iter().map(|near| near.1).chain(std::iter::repeat(0)).take(count));
            }
            rows
        };
        for rows in runner.map_ranges((50 * count * end) as f64, end, 1024, Vec::new, search)? {
            rows.chunks(count + 1)
                .for_each(|row| neighbours[row[0] as usize * count..][..count].copy_from_slice(&row[1..]));
        }
        start = end;
    }
    Ok(Conditioning { order, neighbours })
}

fn tree_of(places: &[Place], leaf_size: usize, runner: &Runner) -> Result<KdTree<3>> {
    let columns: Vec<f64> = (0..3).flat_map(|axis| places.iter().map(move |place| place[axis])).collect();
    KdTree::new(&Points::new(&columns, 3, Metric::Planar)?, leaf_size, runner)
}

/// From the root down, each node gives the free site that is nearest its centre.
fn coarse_to_fine(tree: &KdTree<3>) -> Vec<u32> {
    let (mut taken, mut order) = (vec![false; tree.entries.len()], Vec::new());
    for (node, bounds) in tree.bounds.iter().enumerate().skip(1) {
        let centre = std::array::from_fn(|axis| bounds.low[axis].midpoint(bounds.high[axis]));
        let free = tree.span(node).filter(|&entry| !taken[entry]);
        if let Some(entry) = free.min_by_key(|&entry| squared_distance(&tree.entries[entry].at, &centre).to_bits()) {
            taken[entry] = true;
            order.push(tree.entries[entry].site);
        }
    }
    order.extend(tree.entries.iter().zip(taken).filter(|(_, taken)| !taken).map(|(entry, _)| entry.site));
    order
}

/// Leaves in `found` the squared distance and the position of the nearest sites that come before an entry's.
fn nearest_earlier(tree: &KdTree<3>, entry: usize, count: usize, found: &mut Vec<(f64, u32)>) {
    let query = &tree.entries[entry];
    let at = Bounds::point(&query.at);
    let matters = |found: &Vec<(f64, u32)>, squared: f64| found.len() < count || squared < found[count - 1].0;
    let scan = |found: &mut Vec<(f64, u32)>, leaf: usize| {
        for other in tree.entries[tree.span(leaf)].iter().filter(|other| other.site < query.site) {
            let squared = squared_distance(&other.at, &query.at);
            if matters(found, squared) {
                found.truncate(count - 1);
                found.insert(found.partition_point(|near| near.0 <= squared), (squared, other.site));
            }
        }
    };
    found.clear();
    let mut node = tree.leaf_of(entry);
    scan(found, node);
    while node > 1 {
        tree.walk(node ^ 1, found, |found, bounds| matters(found, bounds.nearest(&at)), scan);
        node /= 2;
    }
}

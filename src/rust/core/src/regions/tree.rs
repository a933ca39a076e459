//! Spanning trees: the cheapest one of a graph, and an order in which every branch is one run.

use crate::error::require;
use crate::weights::Weights;
use crate::{Error, Result, Runner};
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

/// The edges of a tree.
#[derive(Default)]
pub struct Edges {
    pub from: Vec<u32>,
    pub to: Vec<u32>,
    pub costs: Vec<f64>,
}

/// Prim's (1957) minimum spanning tree, with its edges in the order of their joining. Among equal costs the lowest
/// site joins first. The tree spans only the sites that can be reached from `root`.
pub fn minimum_spanning_tree(costs: &Weights, root: usize, runner: &Runner) -> Result<Edges> {
    require(root < costs.sites(), "The first site is not among the sites.")?;
    const JOINED: f64 = f64::NEG_INFINITY;
    let mut offers = vec![(f64::INFINITY, 0); costs.sites()];
    let (mut edges, mut frontier) = (Edges::default(), BinaryHeap::from([Reverse((0, root as u32))]));
    while let Some(Reverse((_, site))) = frontier.pop() {
        let (cost, from) = offers[site as usize];
        if cost == JOINED {
            continue;
        }
        offers[site as usize].0 = JOINED;
        if site as usize != root {
            edges.from.push(from);
            edges.to.push(site);
            edges.costs.push(cost);
        }
        for (other, cost) in costs.row(site as usize) {
            if cost < offers[other].0 {
                offers[other] = (cost, site);
                frontier.push(Reverse((sort_key(cost), other as u32)));
            }
        }
        if edges.to.len() % 4096 == 0 {
            runner.check(edges.to.len() as f64 / costs.sites() as f64)?;
        }
    }
    Ok(edges)
}

/// An integer that sorts as the number does. Adding zero makes the two zeros one.
fn sort_key(cost: f64) -> i64 {
    let bits = (cost + 0.0).to_bits() as i64;
    if bits < 0 { bits ^ i64::MAX } else { bits }
}

/// A tree in depth-first order.
pub struct Branches {
    /// The site at each position.
    pub order: Vec<u32>,
    /// For each edge, the positions of the sites that cutting it would part from the root.
    pub spans: Vec<Range<usize>>,
}

impl Branches {
    /// The sites are numbered from zero, and there is one more of them than there are edges.
    pub fn new(from: &[u32], to: &[u32]) -> Result<Self> {
        let sites = from.len() + 1;
        let not_a_tree = || Error::Argument("`edges` must be a tree, with no loop and no gap. See mstree().".into());
        if to.len() != from.len() || from.iter().chain(to).any(|&site| site as usize >= sites) {
            return Err(not_a_tree());
        }
        // Leaves are peeled off one by one. The exclusive or of a site's edges names the last one that it has left.
        let (mut degrees, mut edges) = (vec![0u32; sites], vec![0; sites]);
        for (edge, site) in from.iter().enumerate().chain(to.iter().enumerate()) {
            degrees[*site as usize] += 1;
            edges[*site as usize] ^= edge;
        }
        let across = |edge: usize, site: usize| (from[edge] ^ to[edge]) as usize ^ site;
        let (mut sizes, mut peeled) = (vec![1; sites], Vec::with_capacity(from.len()));
        for mut site in 1..sites {
            while site != 0 && degrees[site] == 1 {
                let (edge, parent) = (edges[site], across(edges[site], site));
                (degrees[site], degrees[parent]) = (0, degrees[parent] - 1);
                edges[parent] ^= edge;
                sizes[parent] += sizes[site];
                peeled.push(site);
                site = parent;
            }
        }
        if peeled.len() != from.len() {
            return Err(not_a_tree());
        }
        let (mut order, mut spans, mut next_free) = (vec![0; sites], vec![0..0; from.len()], vec![1; sites]);
        for &site in peeled.iter().rev() {
            let parent = across(edges[site], site);
            let start = next_free[parent];
            (next_free[parent], next_free[site]) = (start + sizes[site], start + 1);
            (order[start], spans[edges[site]]) = (site as u32, start..start + sizes[site]);
        }
        Ok(Branches { order, spans })
    }
}

//! Spanning trees, pruning and the weights of Lee's L, against brute force.

use crate::samples::{assert_close, dense, random_weights, runner, stream, sum_over_pairs, uniforms};
use spautocor_core::global::lee::{gram, gram_square_sum};
use spautocor_core::neighbours::LinkLimit;
use spautocor_core::regions::dissimilarity::{Attributes, Dissimilarity::*};
use spautocor_core::regions::pruning::gains;
use spautocor_core::regions::tree::{Branches, minimum_spanning_tree};

/// A label for the part that each site is in, once the edges have joined them.
fn parts(sites: usize, edges: impl Iterator<Item = (usize, usize)>) -> Vec<usize> {
    let mut labels: Vec<usize> = (0..sites).collect();
    for (a, b) in edges {
        let (old, new) = (labels[a], labels[b]);
        labels.iter_mut().filter(|label| **label == old).for_each(|label| *label = new);
    }
    labels
}

#[test]
fn no_link_is_cheaper_than_the_edge_that_it_could_replace() {
    for seed in 0..10 {
        let costs = random_weights(&mut stream(seed), 40, 0.3, true).symmetric_part(&runner()).unwrap();
        let tree = minimum_spanning_tree(&costs, seed as usize, &runner()).unwrap();
        assert_eq!(tree.to.len(), 39);
        for cut in 0..39 {
            let kept =
                (0..39).filter(|&edge| edge != cut).map(|edge| (tree.from[edge] as usize, tree.to[edge] as usize));
            let labels = parts(40, kept);
            let crossing = costs.graph().links().zip(costs.values()).filter(|((a, b), _)| labels[*a] != labels[*b]);
            assert_eq!(crossing.map(|(_, &cost)| cost).fold(f64::INFINITY, f64::min), tree.costs[cut]);
        }
    }
}

#[test]
fn gains_are_those_of_cutting_each_edge() {
    const SITES: usize = 90;
    let mut random = stream(1);
    let from: Vec<u32> = (1..SITES as u32).rev().collect();
    let to: Vec<u32> = from.iter().map(|&site| (random.uniform().sqrt() * f64::from(site)) as u32).collect();
    let values: Vec<f64> = uniforms(&mut random, 3 * SITES).iter().map(|value| (value - 0.3).max(0.0)).collect();
    let branches = Branches::new(&from, &to).unwrap();
    let ordered: Vec<f64> =
        values.chunks(SITES).flat_map(|column| branches.order.iter().map(|&site| column[site as usize])).collect();
    for measure in [Euclidean, Squared, Maximum, Manhattan, Canberra, Binary, Minkowski(3.0)] {
        let scatter = |sites: Vec<usize>| {
            let mean = |column: &[f64]| sites.iter().map(|&site| column[site]).sum::<f64>() / sites.len() as f64;
            let of = |&site: &usize| measure.between(values.chunks(SITES).map(|column| (column[site], mean(column))));
            sites.iter().map(of).sum::<f64>()
        };
        let found = gains(&Attributes::new(&ordered, SITES).unwrap(), &branches.spans, measure, &runner()).unwrap();
        for (cut, &gain) in found.iter().enumerate() {
            let kept = (0..SITES - 1).filter(|&edge| edge != cut).map(|edge| (from[edge] as usize, to[edge] as usize));
            let labels = parts(SITES, kept);
            let (one, other) = (0..SITES).partition(|&site| labels[site] == labels[0]);
            assert_close(gain, scatter((0..SITES).collect()) - scatter(one) - scatter(other), 1e-11);
        }
    }
}

#[test]
fn loops_and_gaps_are_not_trees() {
    for (from, to) in [([0, 1, 2], [1, 2, 0]), ([0, 2, 2], [1, 3, 3]), ([0, 1, 3], [1, 2, 3]), ([0, 1, 2], [1, 2, 4])] {
        assert!(Branches::new(&from, &to).is_err());
    }
}

#[test]
fn the_weights_of_lee_are_the_dense_product() {
    for seed in 0..5 {
        let weights = random_weights(&mut stream(seed), 50, 0.06, true);
        let matrix = dense(&weights);
        let entry = |i: usize, j: usize| matrix.iter().map(|row| row[i] * row[j]).sum::<f64>();
        let product = dense(&gram(&weights, LinkLimit::WIDEST, &runner()).unwrap());
        assert_close(sum_over_pairs(50, |i, j| (product[i][j] - entry(i, j)).abs()), 0.0, 1e-12);
        assert_close(
            gram_square_sum(&weights, &runner()).unwrap(),
            sum_over_pairs(50, |i, j| entry(i, j).powi(2)),
            1e-12,
        );
        assert!(gram(&weights, LinkLimit::new(100, ""), &runner()).is_err());
    }
}

//! Spanning trees, and regions cut from them.

use crate::bridge::fields::Fields;
use crate::bridge::sexp::{doubles, filled, indices, integers, named, vector};
use crate::bridge::{Result, choose, flat, reply, run};
use extendr_api::prelude::*;
use spautocor_core::regions::dissimilarity::{Attributes, Dissimilarity};
use spautocor_core::regions::{pruning, tree};

/// From R's `list(name, power)`.
fn dissimilarity(measure: &Robj) -> Result<Dissimilarity> {
    use Dissimilarity::*;
    let measure = Fields::of(measure);
    let choices = [
        ("euclidean", Euclidean),
        ("squared", Squared),
        ("maximum", Maximum),
        ("manhattan", Manhattan),
        ("canberra", Canberra),
        ("binary", Binary),
        ("minkowski", Minkowski(measure.number("power")?)),
    ];
    choose(measure.text("name")?, &choices)
}

#[extendr]
fn link_costs(graph: Robj, values: &[f64], measure: Robj, control: List) -> Robj {
    run(&control, |runner| {
        let (graph, measure) = (flat::graph(&graph)?, dissimilarity(&measure)?);
        let attributes = Attributes::new(values, graph.sites())?;
        let (costs, outcome) =
            filled(graph.link_count(), |costs| attributes.link_costs(&graph, measure, costs, runner));
        outcome.map(|()| costs)
    })
}

/// The ends are numbered from one, and `root` from zero.
#[extendr]
fn spanning_tree(costs: Robj, root: usize, control: List) -> Robj {
    run(&control, |runner| {
        let edges = tree::minimum_spanning_tree(&flat::weights(&costs)?, root, runner)?;
        Ok(named!(from = integers(&edges.from, 1), to = integers(&edges.to, 1), costs = doubles(&edges.costs)))
    })
}

/// The ends are numbered from zero, and `order` from one. An edge's branch follows `start` sites and ends at `end`.
#[extendr]
fn tree_branches(from: &[i32], to: &[i32]) -> Robj {
    reply(|| {
        let tree::Branches { order, spans } = tree::Branches::new(indices(from), indices(to))?;
        let start = vector(spans.iter().map(|span| span.start as i32));
        let end = vector(spans.iter().map(|span| span.end as i32));
        Ok(named!(order = integers(&order, 1), start = start, end = end))
    })
}

#[extendr]
fn total_scatter(values: &[f64], sites: usize, measure: Robj) -> Robj {
    reply(|| Ok(pruning::total_scatter(&Attributes::new(values, sites)?, dissimilarity(&measure)?)))
}

/// The rows of `values` are in the order of the branches.
#[extendr]
fn pruning_gains(values: &[f64], branches: Robj, measure: Robj, control: List) -> Robj {
    run(&control, |runner| {
        let branches = Fields::of(&branches);
        let ends = branches.indices("start")?.iter().zip(branches.indices("end")?);
        let spans: Vec<_> = ends.map(|(&start, &end)| start as usize..end as usize).collect();
        let attributes = Attributes::new(values, spans.len() + 1)?;
        Ok(doubles(&pruning::gains(&attributes, &spans, dissimilarity(&measure)?, runner)?))
    })
}

extendr_module! {
    mod regions;
    fn link_costs;
    fn spanning_tree;
    fn tree_branches;
    fn total_scatter;
    fn pruning_gains;
}

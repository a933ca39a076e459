//! Neighbour lists, and operations on them. Graphs cross in flat form.

mod builders;

use crate::bridge::flat::{self, from_graph};
use crate::bridge::geometry::points;
use crate::bridge::sexp::{View, filled, indices, integers, list, named};
use crate::bridge::{Result, choose, reply, rows, run};
use extendr_api::prelude::*;
use spautocor_core::neighbours::blocks::Blocks;
use spautocor_core::neighbours::grid::{Grid, Moves};
use spautocor_core::neighbours::sets::{self, Operation};
use spautocor_core::neighbours::{Graph, LinkLimit, components, lags};

#[extendr]
fn flatten_nb(nb: Robj) -> Robj {
    reply(|| {
        let graph = rows::flatten_neighbours(View::of(&nb))?;
        let (offsets, targets) = (integers(graph.offsets(), 0), integers(graph.targets(), 0));
        Ok(named!(offsets = offsets, targets = targets, islands = islands(&graph)))
    })
}

pub fn islands(graph: &Graph) -> Robj {
    let empty = graph.offsets().windows(2).zip(1..).filter(|(row, _)| row[0] == row[1]);
    filled(empty.clone().count(), |rows: &mut [i32]| {
        rows.iter_mut().zip(empty).for_each(|(slot, (_, row))| *slot = row)
    })
    .0
}

/// Checks the links, and gives the rows that have none.
#[extendr]
fn find_islands(graph: Robj) -> Robj {
    reply(|| Ok(islands(&flat::graph(&graph)?)))
}

#[extendr]
fn count_neighbours(nb: Robj) -> Robj {
    reply(|| {
        let sites = View::of(&nb).items().len();
        let (counts, outcome) = filled(sites, |counts: &mut [i32]| {
            for (site, (count, row)) in counts.iter_mut().zip(View::of(&nb).items()).enumerate() {
                *count = rows::neighbour_row(row, site, sites)?.len() as i32;
            }
            Ok(())
        });
        outcome.map(|()| counts)
    })
}

#[extendr]
fn neighbour_rows(graph: Robj) -> Robj {
    reply(|| Ok(rows::neighbour_rows(&flat::graph(&graph)?)))
}

pub fn moves(name: &str) -> Result<Moves> {
    choose(name, &[("rook", Moves::Rook), ("bishop", Moves::Bishop), ("queen", Moves::Queen)])
}

#[extendr]
fn grid_graph(rows: usize, columns: usize, kind: &str, torus: bool, most: usize, control: List) -> Robj {
    run(&control, |runner| {
        let limit = LinkLimit::new(most, "Lower `nrow` or `ncol`, or give grid_weights() to an analytic global test");
        Ok(from_graph(&Grid { rows, columns, moves: moves(kind)?, torus }.neighbours(limit, runner)?))
    })
}

#[extendr]
fn link_lengths(graph: Robj, located: Robj, control: List) -> Robj {
    run(&control, |runner| {
        let (points, graph) = (points(&located)?, flat::graph(&graph)?);
        let (lengths, outcome) = filled(graph.link_count(), |lengths| points.link_lengths(&graph, lengths, runner));
        outcome.map(|()| lengths)
    })
}

#[extendr]
fn lag_graphs(graph: Robj, orders: usize, most: usize, control: List) -> Robj {
    run(&control, |runner| {
        let found = lags::lags(&flat::graph(&graph)?, orders, LinkLimit::new(most, "Ask for fewer lags"), runner)?;
        Ok(list(&found.into_iter().map(|lag| from_graph(&lag)).collect::<Vec<_>>()))
    })
}

#[extendr]
fn graph_is_symmetric(graph: Robj) -> Robj {
    reply(|| Ok(flat::graph(&graph)?.is_symmetric()))
}

#[extendr]
fn graph_components(graph: Robj) -> Robj {
    reply(|| Ok(integers(&components::components(&flat::graph(&graph)?), 1)))
}

#[extendr]
fn symmetrise_graph(graph: Robj, control: List) -> Robj {
    run(&control, |runner| Ok(from_graph(&sets::symmetrise(&flat::graph(&graph)?, runner)?)))
}

#[extendr]
fn combine_graphs(a: Robj, b: Robj, operation: &str, control: List) -> Robj {
    let choices =
        [("union", Operation::Union), ("intersect", Operation::Intersection), ("setdiff", Operation::Difference)];
    run(&control, |runner| {
        Ok(from_graph(&sets::combine(&flat::graph(&a)?, &flat::graph(&b)?, choose(operation, &choices)?, runner)?))
    })
}

/// The graph, and for each of its links the position that it had in `from` and `to`.
#[extendr]
fn graph_from_links(sites: usize, from: &[i32], to: &[i32]) -> Robj {
    reply(|| {
        let (graph, origins) = sets::from_links(sites, indices(from), indices(to))?;
        Ok(named!(graph = from_graph(&graph), origins = integers(&origins, 1)))
    })
}

#[extendr]
fn subset_graph(graph: Robj, keep: Logicals) -> Robj {
    reply(|| {
        let graph = flat::graph(&graph)?;
        let (graph, origins) = graph.subset(&keep.iter().map(|keep| keep.is_true()).collect::<Vec<_>>());
        Ok(named!(graph = from_graph(&graph), origins = integers(&origins, 1)))
    })
}

/// `blocks` numbers each site's block from zero.
#[extendr]
fn expand_blocks(graph: Robj, blocks: &[i32], most: usize, control: List) -> Robj {
    run(&control, |runner| {
        let (graph, limit) = (flat::graph(&graph)?, LinkLimit::new(most, "Put fewer rows in each region"));
        Ok(from_graph(&Blocks::new(indices(blocks), graph.sites())?.expand(&graph, limit, runner)?))
    })
}

#[extendr]
fn contract_blocks(graph: Robj, blocks: &[i32], count: usize, control: List) -> Robj {
    run(&control, |runner| {
        Ok(from_graph(&Blocks::new(indices(blocks), count)?.contract(&flat::graph(&graph)?, runner)?))
    })
}

extendr_module! {
    mod neighbours;
    use builders;
    fn expand_blocks;
    fn contract_blocks;
    fn flatten_nb;
    fn find_islands;
    fn count_neighbours;
    fn neighbour_rows;
    fn grid_graph;
    fn link_lengths;
    fn lag_graphs;
    fn graph_is_symmetric;
    fn graph_components;
    fn symmetrise_graph;
    fn combine_graphs;
    fn graph_from_links;
    fn subset_graph;
}

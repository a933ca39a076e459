//! Builders of neighbours, and operations on them. Graphs cross in flat form.

use crate::bridge::flat::{self, from_graph};
use crate::bridge::geometry::{RingReader, points};
use crate::bridge::sexp::{RowList, View, filled, indices, integers, named, vector};
use crate::bridge::{Result, choose, reply, rows, run};
use extendr_api::prelude::*;
use spautocor_core::neighbours::band::{self, Band};
use spautocor_core::neighbours::contiguity::{Boundaries, Rule, contiguity};
use spautocor_core::neighbours::grid::{Grid, Moves};
use spautocor_core::neighbours::sets::{self, Operation};
use spautocor_core::neighbours::triangulation::{Slivers, delaunay};
use spautocor_core::neighbours::{Graph, LinkLimit, components, knn, lags, voronoi};

#[extendr]
fn flatten_nb(nb: Robj) -> Robj {
    reply(|| {
        let graph = rows::flatten_neighbours(View::of(&nb))?;
        let (offsets, targets) = (integers(graph.offsets(), 0), integers(graph.targets(), 0));
        Ok(named!(offsets = offsets, targets = targets, islands = islands(&graph)))
    })
}

pub fn islands(graph: &Graph) -> Robj {
    let empty = graph.offsets().windows(2).zip(0..).filter(|(row, _)| row[0] == row[1]);
    integers(&empty.map(|(_, site)| site).collect::<Vec<u32>>(), 1)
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

/// The n by k table of nearest neighbours, by columns.
#[extendr]
fn nearest_table(located: Robj, k: usize, most: usize, control: List) -> Robj {
    run(&control, |runner| {
        let table = knn::nearest(&points(&located)?, k, LinkLimit::new(most, "Lower `k`"), runner)?;
        let (sites, mut at) = (table.len() / k, 0);
        Ok(vector((0..table.len()).map(|_| {
            let number = table[at] as i32 + 1;
            at = if at + k < table.len() { at + k } else { at + 1 - (sites - 1) * k };
            number
        })))
    })
}

#[extendr]
fn table_graph(table: &[i32], sites: usize, control: List) -> Robj {
    let neighbour = |site: usize, rank: usize| table[rank * sites + site].wrapping_sub(1) as u32;
    run(&control, |runner| Ok(from_graph(&knn::table_to_graph(sites, table.len() / sites, neighbour, runner)?)))
}

#[extendr]
fn band_graph(located: Robj, ends: &[f64], with_lower: bool, with_upper: bool, most: usize, control: List) -> Robj {
    let band = Band { lower: ends[0], upper: ends[1], with_lower, with_upper };
    let limit = LinkLimit::new(most, "Lower `d2` (it is in the units of the coordinates, or in kilometres)");
    run(&control, |runner| Ok(from_graph(&band::within(&points(&located)?, band, limit, runner)?)))
}

#[extendr]
fn contiguity_graph(areas: Robj, snap: f64, queen: bool, edges: bool, most: usize, control: List) -> Robj {
    run(&control, |runner| {
        let (reader, mut boundaries) = (RingReader::new(), Boundaries::default());
        for (site, area) in View::of(&areas).items().enumerate() {
            reader.read(area, site, &mut |x, y, _| boundaries.add_ring(x, y))?;
            boundaries.end_area();
        }
        let limit = LinkLimit::new(most, "Lower `snap`, or remove repeated polygons");
        Ok(from_graph(&contiguity(&boundaries, Rule { snap, queen, edges }, limit, runner)?))
    })
}

#[extendr]
fn delaunay_graph(located: Robj, control: List) -> Robj {
    run(&control, |runner| Ok(from_graph(&delaunay(&points(&located)?, Slivers::Drop, runner)?)))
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
        Ok(List::from_values(found.into_iter().map(|lag| from_graph(&lag))))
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
        let (graph, origins) = flat::graph(&graph)?.subset(&keep.iter().map(|keep| keep.is_true()).collect::<Vec<_>>());
        Ok(named!(graph = from_graph(&graph), origins = integers(&origins, 1)))
    })
}

/// The closed ring of each cell, x then y.
#[extendr]
fn voronoi_rings(located: Robj, frame: &[f64], control: List) -> Robj {
    run(&control, |runner| {
        let cells = voronoi::cells(&points(&located)?, [frame[0], frame[1], frame[2], frame[3]], runner)?;
        let mut rings = RowList::new(cells.len());
        for (site, ring) in cells.iter().enumerate().filter(|(_, ring)| !ring.is_empty()) {
            let closed = ring.len() + 1;
            rings.set(site, (0..2 * closed).map(|index| ring[index % closed % ring.len()][index / closed]));
        }
        Ok(rings.finish())
    })
}

extendr_module! {
    mod neighbours;
    fn voronoi_rings;
    fn flatten_nb;
    fn find_islands;
    fn count_neighbours;
    fn neighbour_rows;
    fn grid_graph;
    fn nearest_table;
    fn table_graph;
    fn band_graph;
    fn contiguity_graph;
    fn delaunay_graph;
    fn link_lengths;
    fn lag_graphs;
    fn graph_is_symmetric;
    fn graph_components;
    fn symmetrise_graph;
    fn combine_graphs;
    fn graph_from_links;
    fn subset_graph;
}

//! Neighbours from points and polygons.

use crate::bridge::fields::Fields;
use crate::bridge::flat::from_graph;
use crate::bridge::geometry::{RingReader, points};
use crate::bridge::sexp::{RowList, View, vector};
use crate::bridge::{choose, run};
use extendr_api::prelude::*;
use spautocor_core::neighbours::band::{self, Band};
use spautocor_core::neighbours::contiguity::{Boundaries, Rule, contiguity};
use spautocor_core::neighbours::proximity::{self, Zone};
use spautocor_core::neighbours::triangulation::{Slivers, delaunay};
use spautocor_core::neighbours::wedge::{self, Wedge};
use spautocor_core::neighbours::{LinkLimit, knn, voronoi};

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
fn band_graph(located: Robj, band: Robj, most: usize, control: List) -> Robj {
    let limit = LinkLimit::new(most, "Lower `d2` (it is in the units of the coordinates, or in kilometres)");
    run(&control, |runner| {
        let band = Fields::of(&band);
        let (lower, upper) = (band.number("lower")?, band.number("upper")?);
        let band = Band { lower, upper, with_lower: band.flag("with_lower")?, with_upper: band.flag("with_upper")? };
        Ok(from_graph(&band::within(&points(&located)?, band, limit, runner)?))
    })
}

#[extendr]
fn contiguity_graph(areas: Robj, rule: Robj, most: usize, control: List) -> Robj {
    run(&control, |runner| {
        let rule = Fields::of(&rule);
        let (reader, mut boundaries) = (RingReader::new(), Boundaries::new(rule.flag("longlat")?));
        let rule = Rule { snap: rule.number("snap")?, queen: rule.flag("queen")?, edges: rule.flag("edges")? };
        for (site, area) in View::of(&areas).items().enumerate() {
            reader.read(area, site, &mut |x, y, _| boundaries.add_ring(x, y))?;
            boundaries.end_area()?;
        }
        let limit = LinkLimit::new(most, "Lower `snap`, or remove repeated polygons");
        Ok(from_graph(&contiguity(&boundaries, rule, limit, runner)?))
    })
}

#[extendr]
fn delaunay_graph(located: Robj, control: List) -> Robj {
    run(&control, |runner| Ok(from_graph(&delaunay(&points(&located)?, Slivers::Drop, runner)?)))
}

/// The closed ring of each cell, x then y.
#[extendr]
fn voronoi_rings(located: Robj, frame: Robj, control: List) -> Robj {
    run(&control, |runner| {
        let [left, bottom, right, top] = ["xmin", "ymin", "xmax", "ymax"].map(|side| Fields::of(&frame).number(side));
        let cells = voronoi::cells(&points(&located)?, [left?, bottom?, right?, top?], runner)?;
        let mut rings = RowList::new(cells.len());
        for (site, ring) in cells.iter().enumerate().filter(|(_, ring)| !ring.is_empty()) {
            let closed = ring.len() + 1;
            rings.set(site, (0..2 * closed).map(|index| ring[index % closed % ring.len()][index / closed]));
        }
        Ok(rings.finish())
    })
}

#[extendr]
fn proximity_graph(located: Robj, zone: &str, most: usize, control: List) -> Robj {
    run(&control, |runner| {
        let zone = choose(zone, &[("circle", Zone::Circle), ("lune", Zone::Lune)])?;
        let limit = LinkLimit::new(most, "Merge the points that are at one place");
        Ok(from_graph(&proximity::proximity_graph(&points(&located)?, zone, limit, runner)?))
    })
}

#[extendr]
fn wedge_graph(located: Robj, wedge: Robj, most: usize, control: List) -> Robj {
    run(&control, |runner| {
        let wedge = Fields::of(&wedge);
        let wedge = Wedge { angle: wedge.number("angle")?, reach: wedge.number("reach")? };
        let limit = LinkLimit::new(most, "Lower `max.dist` or `tolerance`");
        Ok(from_graph(&wedge::within(&points(&located)?, wedge, limit, runner)?))
    })
}

extendr_module! {
    mod builders;
    fn nearest_table;
    fn table_graph;
    fn band_graph;
    fn contiguity_graph;
    fn delaunay_graph;
    fn voronoi_rings;
    fn proximity_graph;
    fn wedge_graph;
}

//! Delaunay neighbours, from the exact predicates of the `spade` crate.

use super::{Graph, Points, sets};
use crate::variable::unit_scale;
use crate::{Error, Result};
use spade::handles::DirectedEdgeHandle;
use spade::{DelaunayTriangulation, Point2, Triangulation, mitigate_underflow};

/// How far off a line rounding can put a point, where coordinates are scaled to below two.
const ROUNDING: f64 = 4.0 * f64::EPSILON;

/// Whether to keep an edge that passes through a third point, as far as rounding can tell.
/// Such edges join distant points along the straight sides of a grid.
#[derive(Clone, Copy, PartialEq)]
pub enum Slivers {
    Keep,
    Drop,
}

pub fn delaunay(points: &Points, slivers: Slivers) -> Result<Graph<'static>> {
    let sites = points.count();
    let at = |site| [points.coordinate(site, 0), points.coordinate(site, 1)];
    let scale = unit_scale((0..sites).flat_map(at).fold(0.0, |largest, value| value.abs().max(largest)));
    let scaled = |site| mitigate_underflow(Point2::from(at(site).map(|value| value * scale + 0.0)));
    let vertices: Vec<_> = (0..sites).map(scaled).collect();
    refuse_repeats(&vertices)?;
    let mesh = DelaunayTriangulation::<Point2<f64>>::bulk_load_stable(vertices)
        .map_err(|error| Error::Argument(format!("The points cannot be triangulated: {error}.")))?;

    let is_sliver = |edge: &DirectedEdgeHandle<_, _, _, _>| passes_apex(edge) || passes_apex(&edge.rev());
    let edges = mesh.directed_edges().filter(|edge| slivers == Slivers::Keep || !is_sliver(edge));
    let (from, to): (Vec<u32>, Vec<u32>) =
        edges.map(|edge| (edge.from().index() as u32, edge.to().index() as u32)).unzip();
    Ok(sets::from_links(sites, &from, &to)?.0)
}

fn passes_apex(edge: &DirectedEdgeHandle<Point2<f64>, (), (), ()>) -> bool {
    let (Some(apex), [a, b]) = (edge.opposite_position(), edge.positions()) else { return false };
    let (dx, dy, px, py) = (b.x - a.x, b.y - a.y, apex.x - a.x, apex.y - a.y);
    let (along, squared) = (dx * px + dy * py, dx * dx + dy * dy);
    let margin = ROUNDING * squared.sqrt();
    along > margin && along < squared - margin && (dx * py - dy * px).abs() <= margin
}

fn refuse_repeats(vertices: &[Point2<f64>]) -> Result<()> {
    let key = |(site, vertex): (usize, &Point2<f64>)| ((vertex.x.to_bits(), vertex.y.to_bits()), site);
    let mut keys: Vec<_> = vertices.iter().enumerate().map(key).collect();
    keys.sort_unstable();
    match keys.windows(2).filter(|pair| pair[0].0 == pair[1].0).map(|pair| (pair[1].1, pair[0].1)).min() {
        Some((site, first)) => {
            let problem =
                format!("is at the same place as row {}. Merge repeated points, or use knearneigh()", first + 1);
            Err(Error::Geometry { site, problem })
        }
        None => Ok(()),
    }
}

//! Delaunay neighbours, from the exact predicates of the `spade` crate.

use super::kdtree::KdTree;
use super::{Graph, Metric, Points, sets};
use crate::memory::{ensure_room, try_with_capacity};
use crate::random::{Key, Stream};
use crate::variable::unit_scale;
use crate::{Error, Result, Runner};
use spade::handles::DirectedEdgeHandle;
use spade::{DelaunayTriangulation, HasPosition, Point2, Triangulation, mitigate_underflow};

/// How far off a line rounding can put a point, where coordinates are scaled to below two.
const ROUNDING: f64 = 4.0 * f64::EPSILON;

/// Whether to keep an edge that passes through a third point, as far as rounding can tell.
/// Such edges join distant points along the straight sides of a grid.
#[derive(Clone, Copy, PartialEq)]
pub enum Slivers {
    Keep,
    Drop,
}

pub fn delaunay(points: &Points, slivers: Slivers, runner: &Runner) -> Result<Graph<'static>> {
    ensure_room(64 * points.count(), "the triangulation")?;
    let sorted = sorted_vertices(points)?;
    let (from, to): (Vec<u32>, Vec<u32>) = match first_triangle(&sorted)? {
        None => sorted.windows(2).flat_map(|pair| [(pair[0].site, pair[1].site), (pair[1].site, pair[0].site)]).unzip(),
        Some(mut mesh) => {
            // The corners of the first triangle come again, which changes nothing.
            for (done, position) in insertion_order(&sorted, runner)?.into_iter().enumerate() {
                if done % 1024 == 0 {
                    runner.check(done as f64 / sorted.len() as f64)?;
                }
                mesh.insert(sorted[position as usize])
                    .map_err(|error| Error::Argument(format!("The points cannot be triangulated: {error}.")))?;
            }
            let is_sliver = |edge: &Edge| passes_apex(edge) || passes_apex(&edge.rev());
            let edges = mesh.directed_edges().filter(|edge| slivers == Slivers::Keep || !is_sliver(edge));
            let room = || try_with_capacity(mesh.num_directed_edges(), "the links");
            let mut links = (room()?, room()?);
            links.extend(edges.map(|edge| ends(&edge)));
            links
        }
    };
    Ok(sets::from_links(points.count(), &from, &to)?.0)
}

type Edge<'a> = DirectedEdgeHandle<'a, Vertex, (), (), ()>;

#[derive(Clone, Copy)]
struct Vertex {
    at: Point2<f64>,
    site: u32,
}

impl HasPosition for Vertex {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        self.at
    }
}

/// The scaled points by x and then y, so that the order of the rows never settles a tie. Repeats are refused.
fn sorted_vertices(points: &Points) -> Result<Vec<Vertex>> {
    let at = |site| [points.coordinate(site, 0), points.coordinate(site, 1)];
    let scale = unit_scale((0..points.count()).flat_map(at).fold(0.0, |largest, value| value.abs().max(largest)));
    let scaled = |site| mitigate_underflow(Point2::from(at(site).map(|value| value * scale + 0.0)));
    let mut sorted: Vec<_> = (0..points.count()).map(|site| Vertex { at: scaled(site), site: site as u32 }).collect();
    sorted.sort_by(|a, b| a.at.x.total_cmp(&b.at.x).then(a.at.y.total_cmp(&b.at.y)));
    match sorted.windows(2).filter(|pair| pair[0].at == pair[1].at).map(|pair| (pair[1].site, pair[0].site)).min() {
        Some((site, first)) => {
            let problem =
                format!("is at the same place as row {}. Merge repeated points, or use knearneigh()", first + 1);
            Err(Error::Geometry { site: site as usize, problem })
        }
        None => Ok(sorted),
    }
}

/// A mesh of three of the points, unless all lie on a line. Adding to a mesh with no triangle takes linear time.
fn first_triangle(sorted: &[Vertex]) -> Result<Option<DelaunayTriangulation<Vertex>>> {
    // spade aborts where it cannot allocate, so it gets all its memory now.
    let count = sorted.len();
    ensure_room(200 * count, "the triangulation")?;
    let mut mesh = DelaunayTriangulation::with_capacity(count, 3 * count, 2 * count);
    let mut start = || {
        mesh.insert(*sorted.first()?).ok()?;
        mesh.insert(*sorted.last()?).ok()?;
        let base = mesh.directed_edges().next()?;
        let apex = *sorted.iter().find(|vertex| !base.side_query(vertex.at).is_on_line())?;
        mesh.insert(apex).ok()
    };
    Ok(start().map(|_| mesh))
}

/// Random rounds of growing size, each in spatial order (Amenta, Choi and Rote 2003). A sweep, as in spade's bulk
/// loader, takes quadratic time on points along a road or a transect.
fn insertion_order(sorted: &[Vertex], runner: &Runner) -> Result<Vec<u32>> {
    let columns: Vec<f64> = sorted.iter().map(|v| v.at.x).chain(sorted.iter().map(|v| v.at.y)).collect();
    let tree = KdTree::<2>::new(&Points::new(&columns, 2, Metric::Planar)?, 4, runner)?;
    ensure_room(24 * sorted.len(), "the triangulation")?;
    let mut stream = Stream::new(&Key::default(), 0);
    let mut rounds = vec![Vec::new(); 33];
    tree.order().into_iter().for_each(|position| rounds[stream.word().leading_zeros() as usize].push(position));
    Ok(rounds.into_iter().rev().flatten().collect())
}

/// The sites that an edge joins. Either diagonal of a grid cell would do, so all are made to slope one way.
fn ends(edge: &Edge) -> (u32, u32) {
    let [a, b] = edge.vertices().map(|vertex| *vertex.data());
    let [left, right] = [*edge, edge.rev()].map(|side| side.opposite_vertex().map(|vertex| *vertex.data()));
    // Only a rising diagonal has these corners on these sides.
    match left.zip(right) {
        Some((c, d)) if c.at == Point2::new(a.at.x, b.at.y) && d.at == Point2::new(b.at.x, a.at.y) => (c.site, d.site),
        _ => (a.site, b.site),
    }
}

fn passes_apex(edge: &Edge) -> bool {
    let (Some(apex), [a, b]) = (edge.opposite_position(), edge.positions()) else { return false };
    let (dx, dy, px, py) = (b.x - a.x, b.y - a.y, apex.x - a.x, apex.y - a.y);
    let (along, squared) = (dx * px + dy * py, dx * dx + dy * dy);
    let margin = ROUNDING * squared.sqrt();
    along > margin && along < squared - margin && (dx * py - dy * px).abs() <= margin
}

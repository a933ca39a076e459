//! Set operations on the links of graphs over the same sites.

use super::ordering::counting_sort;
use super::{Graph, LinkLimit, Rows};
use crate::error::require;
use crate::memory::try_collect;
use crate::{Result, Runner};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Operation {
    Union,
    Intersection,
    Difference,
}

pub fn combine(a: &Graph, b: &Graph, operation: Operation, runner: &Runner) -> Result<Graph<'static>> {
    require(a.sites() == b.sites(), "The neighbour lists differ in length. Build both on the same regions.")?;
    b.ensure_room(if b.is_sorted() { 0 } else { 8 })?;
    let b = b.sorted();
    let find = |_: &mut (), site: usize, row: &mut Vec<u32>| {
        let (ours, theirs) = (a.row(site).iter(), b.row(site));
        let wanted = operation == Operation::Intersection;
        match operation {
            Operation::Union => row.extend(ours.chain(theirs)),
            _ => row.extend(ours.filter(|target| theirs.binary_search(target).is_ok() == wanted)),
        }
    };
    Rows::in_order(a.sites(), 8.0 * (a.mean_degree() + b.mean_degree()), LinkLimit::WIDEST).build(runner, || (), find)
}

/// Adds the reverse of every link.
pub fn symmetrise(graph: &Graph, runner: &Runner) -> Result<Graph<'static>> {
    graph.ensure_room(4)?;
    combine(graph, &graph.transpose(), Operation::Union, runner)
}

/// The graph of the links `from[k]` to `to[k]`, and for each of its links the `k` that gave it.
pub fn from_links(sites: usize, from: &[u32], to: &[u32]) -> Result<(Graph<'static>, Vec<u32>)> {
    require(from.len() == to.len() && from.iter().all(|&site| (site as usize) < sites), "A link has no source.")?;
    LinkLimit::WIDEST.check(from.len())?;
    let (offsets, mut origins) = counting_sort(from, sites, "the links")?;
    for row in offsets.windows(2) {
        origins[row[0] as usize..row[1] as usize].sort_unstable_by_key(|&link| to[link as usize]);
    }
    let targets = try_collect(origins.len(), origins.iter().map(|&link| to[link as usize]), "the links")?;
    Ok((Graph::new(offsets, targets)?, origins))
}

//! Neighbours of higher order: the sites that a shortest path reaches in exactly so many steps.

use super::ordering::breadth_first;
use super::{Graph, LinkLimit, Rows};
use crate::{Result, Runner};

/// The neighbours of orders 1 to `orders`. It stops early at the first order that has no links.
pub fn lags(graph: &Graph, orders: usize, limit: LinkLimit, runner: &Runner) -> Result<Vec<Graph<'static>>> {
    let sites = graph.sites();
    graph.ensure_room(if graph.is_sorted() { 0 } else { 8 })?;
    // With every link two-way, one step from order k lands in order k - 1, k or k + 1.
    let memory = if graph.is_symmetric() { 2 } else { usize::MAX };
    let order = breadth_first([graph]);
    let mut found: Vec<Graph<'static>> = Vec::new();
    let mut links = 0;
    while found.len() < orders {
        let find = |seen_by: &mut Vec<u32>, turn: usize, row: &mut Vec<u32>| {
            let site = order[turn] as usize;
            let Some(frontier) = found.last() else { return row.extend(graph.row(site)) };
            let mark = site as u32;
            seen_by[site] = mark;
            let nearer = found.iter().rev().take(memory).flat_map(|lag| lag.row(site));
            nearer.for_each(|&other| seen_by[other as usize] = mark);
            for &via in frontier.row(site) {
                let (mut count, steps) = (row.len(), graph.row(via as usize));
                row.resize(count + steps.len(), 0);
                for &other in steps {
                    row[count] = other;
                    count += usize::from(std::mem::replace(&mut seen_by[other as usize], mark) != mark);
                }
                row.truncate(count);
            }
        };
        let work_each = 50.0 + 4.0 * graph.mean_degree() * found.last().map_or(1.0, Graph::mean_degree);
        let remaining = LinkLimit { most: limit.most - links, ..limit };
        let rows = Rows { sites, order: Some(&order), work_each, limit: remaining };
        graph.ensure_room(0)?;
        let lag = rows.build(runner, || vec![u32::MAX; sites], find).map_err(|error| match error {
            crate::Error::TooManyLinks { .. } => limit.exceeded(),
            other => other,
        })?;
        if lag.link_count() == 0 {
            break;
        }
        // An order costs memory for its rows as well as its links.
        links += lag.link_count().max(sites);
        limit.check(links)?;
        found.push(lag);
    }
    Ok(found)
}

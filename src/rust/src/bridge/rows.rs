//! Between spdep's lists, with a vector for each site, and flat vectors.

use super::Result;
use super::sexp::{RowList, View, filled, indices};
use extendr_api::prelude::*;
use spautocor_core::Error;
use spautocor_core::memory::try_with_capacity;
use spautocor_core::neighbours::{Graph, LinkLimit};
use std::borrow::Cow;

const LINKS: &str = "the links";

/// One row of an `nb`, numbered from one; an island's `0` gives an empty row.
#[inline(always)]
pub fn neighbour_row<'a>(row: View<'a>, site: usize, sites: usize) -> Result<Cow<'a, [i32]>> {
    let whole = |&value: &f64| match value as i32 {
        number if f64::from(number) == value => Ok(number),
        _ => Err(Error::NeighbourOutOfRange { site, neighbour: value.to_string(), sites }),
    };
    let numbers = match row.integers() {
        Some(numbers) => Cow::Borrowed(numbers),
        None if row.is_null() => Cow::Borrowed(&[][..]),
        None => row
            .doubles()
            .ok_or(Error::RowType { site, part: "neighbours" })?
            .iter()
            .map(whole)
            .collect::<Result<_>>()?,
    };
    Ok(if numbers[..] == [0] { Cow::Borrowed(&[]) } else { numbers })
}

pub fn flatten_neighbours(nb: View) -> Result<Graph<'static>> {
    let sites = nb.items().len();
    let (mut offsets, mut targets) = (try_with_capacity(sites + 1, LINKS)?, try_with_capacity(8 * sites, LINKS)?);
    offsets.push(0);
    for (site, row) in nb.items().enumerate() {
        let row = neighbour_row(row, site, sites)?;
        LinkLimit::WIDEST.check(targets.len() + row.len())?;
        targets.try_reserve(row.len()).map_err(|_| Error::Memory(LINKS))?;
        targets.extend(indices(&row).iter().map(|target| target.wrapping_sub(1)));
        offsets.push(targets.len() as u32);
    }
    Graph::new(offsets, targets)
}

/// One value for each link of `graph`, from a list with a vector for each site.
pub fn flatten_values(rows: View, graph: &Graph) -> Result<Robj> {
    if rows.items().len() != graph.sites() {
        return Err(Error::Damaged("there is not one vector of weights for each region"));
    }
    let (values, outcome) = filled(graph.link_count(), |values: &mut [f64]| {
        for (site, row) in rows.items().enumerate() {
            let row = match row.numbers() {
                Some(numbers) => numbers,
                None if row.is_null() => Cow::Borrowed(&[][..]),
                None => return Err(Error::RowType { site, part: "weights" }),
            };
            let slots = &mut values[graph.span(site)];
            if row.len() == slots.len() {
                slots.copy_from_slice(&row);
            } else if !(slots.is_empty() && row[..] == [0.0]) {
                return Err(Error::RowLength { site, neighbours: slots.len(), weights: row.len() });
            }
        }
        Ok(())
    });
    outcome.map(|()| values)
}

pub fn neighbour_rows(graph: &Graph) -> Robj {
    let mut rows = RowList::new(graph.sites());
    for site in 0..graph.sites() {
        match graph.row(site) {
            [] => rows.set(site, std::iter::once(0)),
            row => rows.set(site, row.iter().map(|&target| target as i32 + 1)),
        }
    }
    rows.finish()
}

/// Islands get NULL. Rows of one length are mostly equal, and equal rows share one vector.
pub fn value_rows(graph: &Graph, values: &[f64]) -> Robj {
    let mut rows = RowList::new(graph.sites());
    let mut last_of_length = [None; 64];
    for site in (0..graph.sites()).filter(|&site| !graph.row(site).is_empty()) {
        let row = &values[graph.span(site)];
        match &mut last_of_length[row.len() % 64] {
            Some(earlier) if values[graph.span(*earlier)] == *row => rows.share(site, *earlier),
            last => {
                rows.set(site, row.iter().copied());
                *last = Some(site);
            }
        }
    }
    rows.finish()
}

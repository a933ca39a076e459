//! GAL: a header, then for each region a line `id count` and, unless it is an island, a line of neighbours.

use super::text::{Lines, fault, fields, quoted};
use super::{Listing, append};
use crate::Result;
use crate::neighbours::Graph;

pub fn parse(text: &str) -> Result<Listing<'_>> {
    let mut lines = Lines::new(text);
    let mut listing = Listing::start(&mut lines)?;
    // Nothing is sized from the header, so an absurd count costs nothing.
    let (regions, mut last) = (listing.header.regions, listing.header.line);
    while let Some((line, record)) = lines.next() {
        if listing.records.len() == regions {
            return Err(fault(
                line,
                format!("more follows the {regions} regions that the header gives. Mend the header"),
            ));
        }
        let Some((id, Ok(count))) = fields(record).map(|[id, count]| (id, count.parse::<usize>())) else {
            return Err(fault(
                line,
                format!("expected a region's id and its number of neighbours, found {}", quoted(record)),
            ));
        };
        listing.make_room(1)?;
        let from = listing.number(id, line);
        listing.records.push(from);
        listing.record_lines.push(line as u32);
        last = line;
        if count > 0 {
            let (line, neighbours) = lines.next().unwrap_or((line + 1, ""));
            listing.make_room(neighbours.len().div_ceil(2))?;
            let found = neighbours.split_whitespace().map(|to| listing.add_link(from, to, line)).count();
            if found != count {
                let cause = "The file is cut off, or the count is wrong";
                return Err(fault(
                    line,
                    format!("region {} should have {count} neighbours but has {found}. {cause}", quoted(id)),
                ));
            }
            last = line;
        }
    }
    let (found, header_line) = (listing.records.len(), listing.header.line);
    if found < regions {
        let problem =
            format!("the file ends after {found} regions, but the header on line {header_line} gives {regions}");
        return Err(fault(last, format!("{problem}. The file is cut off, or the header is wrong")));
    }
    Ok(listing)
}

/// `after_count` is a line end in a GAL file, and a space in INLA's graph files, which are otherwise the same.
pub fn format(header: &str, graph: &Graph, ids: &[&str], after_count: &str) -> Result<Vec<u8>> {
    let mut text = format!("{header}\n").into_bytes();
    for (site, id) in ids.iter().enumerate() {
        let row = graph.row(site);
        let gap = if row.is_empty() { after_count.trim_end_matches(' ') } else { after_count };
        append(&mut text, &[id, " ", &row.len().to_string(), gap])?;
        for (index, &other) in row.iter().enumerate() {
            append(&mut text, &[if index > 0 { " " } else { "" }, ids[other as usize]])?;
        }
        append(&mut text, &["\n"])?;
    }
    Ok(text)
}

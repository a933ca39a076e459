//! GAL: a header, then for each region a line `id count` and, unless it is an island, a line of neighbours.

use super::Listing;
use super::text::{Lines, fault, fields, quoted};
use crate::Result;
use crate::neighbours::Graph;
use std::fmt::Write;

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
        let from = listing.number(id, line);
        listing.records.push(from);
        listing.record_lines.push(line as u32);
        last = line;
        if count > 0 {
            let (line, neighbours) = lines.next().unwrap_or((line + 1, ""));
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

pub fn format(header: &str, graph: &Graph, ids: &[&str]) -> String {
    let mut text = format!("{header}\n");
    for (site, id) in ids.iter().enumerate() {
        let row = graph.row(site);
        // Writing to a string cannot fail.
        let _ = writeln!(text, "{id} {}", row.len());
        for (index, &other) in row.iter().enumerate() {
            text.extend([if index > 0 { " " } else { "" }, ids[other as usize]]);
        }
        text.push('\n');
    }
    text
}

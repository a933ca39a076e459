//! GWT: a header, then a line `from to value` for each link.

use super::Listing;
use super::text::{Lines, fault, fields, quoted};
use crate::Result;

pub fn parse(text: &str) -> Result<Listing<'_>> {
    let mut lines = Lines::new(text);
    let mut listing = Listing::start(&mut lines)?;
    for (line, link) in lines {
        let Some([from, to, value]) = fields(link) else {
            return Err(fault(line, format!("expected two ids and a value, found {}", quoted(link))));
        };
        let Some(number) = value.parse().ok().filter(|number: &f64| number.is_finite()) else {
            return Err(fault(line, format!("{} is not a finite number with a decimal point", quoted(value))));
        };
        let from = listing.number(from, line);
        listing.add_link(from, to, line);
        listing.values.push(number);
    }
    Ok(listing)
}

/// Each link is three positions: of its two ends in `ids`, and of its value in `values`.
pub fn format(header: &str, links: &[u32], ids: &[&str], values: &[&str]) -> String {
    let mut text = format!("{header}\n");
    for link in links.chunks_exact(3) {
        text.extend([ids[link[0] as usize], " ", ids[link[1] as usize], " ", values[link[2] as usize], "\n"]);
    }
    text
}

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

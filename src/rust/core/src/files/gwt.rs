//! GWT: a header, then a line `from to value` for each link. Matlab's DAT is the same without the header.

use super::text::{Lines, fault, fields, quoted};
use super::{Listing, append};
use crate::Result;

pub fn parse(text: &str) -> Result<Listing<'_>> {
    let mut lines = Lines::new(text);
    let mut listing = Listing::start(&mut lines)?;
    for (line, link) in lines {
        listing.add_weighted_link(fields(link).ok_or_else(|| not_a_link(line, link))?, line)?;
    }
    Ok(listing)
}

/// Matlab's own writers part the fields with commas unless they are told otherwise.
pub fn parse_dat(text: &str) -> Result<Listing<'_>> {
    let mut listing = Listing::default();
    for (line, link) in Lines::new(text) {
        let between_commas = || {
            let mut parts = link.split(',').map(|part| fields::<1>(part).map(|[field]| field));
            Some([parts.next()??, parts.next()??, parts.next()??]).filter(|_| parts.next().is_none())
        };
        let found = between_commas().or_else(|| fields(link)).ok_or_else(|| not_a_link(line, link))?;
        listing.add_weighted_link(found, line)?;
    }
    if listing.from.is_empty() { Err(fault(1, "the file is empty")) } else { Ok(listing) }
}

fn not_a_link(line: usize, text: &str) -> crate::Error {
    fault(line, format!("expected two ids and a value, found {}", quoted(text)))
}

/// Links as positions: of their ends among the ids, and of their values among the distinct values.
pub struct LinkTable<'a> {
    pub from: &'a [u32],
    pub to: &'a [u32],
    pub value: &'a [u32],
    pub ids: &'a [&'a str],
    pub values: &'a [&'a str],
}

impl<'a> LinkTable<'a> {
    pub fn rows(&self) -> impl Iterator<Item = [&'a str; 3]> {
        let links = self.from.iter().zip(self.to).zip(self.value);
        links
            .map(|((&from, &to), &value)| [self.ids[from as usize], self.ids[to as usize], self.values[value as usize]])
    }
}

/// An empty header gives a DAT file.
pub fn format(header: &str, table: &LinkTable) -> Result<Vec<u8>> {
    let mut text = if header.is_empty() { Vec::new() } else { format!("{header}\n").into_bytes() };
    table.rows().try_for_each(|[from, to, value]| append(&mut text, &[from, " ", to, " ", value, "\n"]))?;
    Ok(text)
}

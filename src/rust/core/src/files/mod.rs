//! The GAL and GWT weights files of GeoDa, PySAL and spdep.

pub mod gal;
pub mod gwt;
pub mod text;
pub mod write;

use crate::Result;
use std::collections::HashMap;
use text::{Lines, fault, quoted};

/// What a file says, with its ids still as text. Only the caller knows which regions they stand for.
#[derive(Debug, Default, PartialEq)]
pub struct Listing<'a> {
    pub header: Header<'a>,
    /// The distinct ids, and the line on which each first stands.
    pub ids: Vec<&'a str>,
    pub id_lines: Vec<u32>,
    /// The id that heads each GAL record, and its line.
    pub records: Vec<u32>,
    pub record_lines: Vec<u32>,
    pub from: Vec<u32>,
    pub to: Vec<u32>,
    pub link_lines: Vec<u32>,
    /// The value of each GWT link.
    pub values: Vec<f64>,
    numbers: HashMap<&'a str, u32>,
}

#[derive(Debug, Default, PartialEq)]
pub struct Header<'a> {
    pub line: usize,
    pub regions: usize,
    /// The layer and the id variable, which old headers lack.
    pub source: Option<(String, &'a str)>,
}

impl<'a> Listing<'a> {
    fn start(lines: &mut Lines<'a>) -> Result<Self> {
        let Some((line, text)) = lines.next() else { return Err(fault(1, "the file is empty")) };
        let fields: Vec<&str> = text.split_whitespace().collect();
        let (count, source) = match fields[..] {
            [count] | ["0", count] => (count, None),
            [_, count, layer, variable] => (count, Some((layer.to_owned(), variable))),
            ["0", count, ref layer @ .., variable] => (count, Some((layer.join(" "), variable))),
            _ => return Err(fault(line, "the header must be the number of regions, or `0 regions layer variable`")),
        };
        let regions = count.parse().ok().filter(|regions| (1..=i32::MAX as usize).contains(regions));
        let problem =
            || format!("the header gives {} as the number of regions, which must be 1 to 2^31 - 1", quoted(count));
        let source = source.map(|(layer, variable)| (layer.trim_matches('"').to_owned(), variable));
        let header = Header { line, regions: regions.ok_or_else(|| fault(line, problem()))?, source };
        Ok(Listing { header, ..Listing::default() })
    }

    fn number(&mut self, id: &'a str, line: usize) -> u32 {
        *self.numbers.entry(id).or_insert_with(|| {
            self.ids.push(id);
            self.id_lines.push(line as u32);
            self.ids.len() as u32 - 1
        })
    }

    fn add_link(&mut self, from: u32, to: &'a str, line: usize) {
        let to = self.number(to, line);
        self.from.push(from);
        self.to.push(to);
        self.link_lines.push(line as u32);
    }
}

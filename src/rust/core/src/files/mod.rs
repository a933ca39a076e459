//! The weights files of GeoDa, PySAL, spdep, Matlab, ArcGIS and INLA.

pub mod dbf;
pub mod gal;
pub mod gwt;
pub mod swm;
pub mod text;
pub mod write;

use crate::memory::try_grow;
use crate::{Error, Result};
use std::collections::HashMap;
use text::{Lines, fault, quoted};

/// What a file says, with its ids still as text. Only the caller knows which regions they stand for.
/// In a binary file, records take the place of lines.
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
    /// The value of each link, where the format has one.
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

    /// Makes room for what one line can add, if it has at most `fields` fields.
    fn make_room(&mut self, fields: usize) -> Result<()> {
        const PURPOSE: &str = "the links of the file";
        for list in [&mut self.id_lines, &mut self.from, &mut self.to, &mut self.link_lines] {
            try_grow(list, fields, PURPOSE)?;
        }
        try_grow(&mut self.records, 1, PURPOSE)?;
        try_grow(&mut self.record_lines, 1, PURPOSE)?;
        try_grow(&mut self.values, 1, PURPOSE)?;
        try_grow(&mut self.ids, fields, PURPOSE)?;
        self.numbers.try_reserve(fields).map_err(|_| Error::Memory(PURPOSE))
    }

    /// Adds a link with a value, from the three fields of a line.
    fn add_weighted_link(&mut self, [from, to, value]: [&'a str; 3], line: usize) -> Result<()> {
        let Some(number) = value.parse().ok().filter(|number: &f64| number.is_finite()) else {
            return Err(fault(line, format!("{} is not a finite number with a decimal point", quoted(value))));
        };
        self.make_room(2)?;
        let from = self.number(from, line);
        self.add_link(from, to, line);
        self.values.push(number);
        Ok(())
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

/// Appends text to the contents of a file.
fn append(contents: &mut Vec<u8>, pieces: &[&str]) -> Result<()> {
    try_grow(contents, pieces.iter().map(|piece| piece.len()).sum(), "the contents of the file")?;
    pieces.iter().for_each(|piece| contents.extend_from_slice(piece.as_bytes()));
    Ok(())
}

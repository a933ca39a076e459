//! ArcGIS's table of weights: a dBASE file with a field of ids, then `NID`, then `WEIGHT`.
//!
//! The format is a 32-byte header, 32 bytes for each field, and records of text in fixed widths. It is read here so
//! that a damaged file is refused at its record, and written here so that small weights keep all their digits.

use super::Listing;
use super::gwt::LinkTable;
use super::text::{fault, quoted};
use crate::Result;
use crate::error::require;
use crate::memory::try_with_capacity;
use std::ops::Range;

const END_OF_FIELDS: u8 = 0x0d;
const END_OF_FILE: u8 = 0x1a;

struct Field {
    name: String,
    span: Range<usize>,
}

/// A fault of the header is at record zero.
pub fn parse(bytes: &[u8]) -> Result<Listing<'_>> {
    let not_dbf = || fault(0, "the header is not that of a dBASE table. Check the name and the kind of the file");
    let number = |at: Range<usize>| bytes[at].iter().rev().fold(0, |sum, &byte| sum << 8 | usize::from(byte));
    if bytes.len() < 33 {
        return Err(not_dbf());
    }
    let (records, start, width) = (number(4..8), number(8..10), number(10..12));
    let fields = fields(bytes.get(32..start).ok_or_else(not_dbf)?);
    if fields.last().is_none_or(|last| last.span.end > width) {
        return Err(not_dbf());
    }
    let columns = link_columns(&fields)?;
    let (mut listing, mut rows) = (Listing::default(), bytes[start..].chunks_exact(width));
    for record in 1..=records {
        let cut_off = || fault(record, format!("the file is cut off, since its header gives {records} records"));
        let row = rows.next().ok_or_else(cut_off)?;
        match row[0] {
            b'*' => continue,
            b' ' | 0 => {}
            _ => return Err(fault(record, "the record is damaged. Export the table again")),
        }
        let [from, to, weight] = columns.map(|field| {
            let text = std::str::from_utf8(&row[field.span.clone()]).unwrap_or("").trim_matches([' ', '\0']);
            let unusable = || fault(record, format!("the field {} is empty or damaged", quoted(&field.name)));
            if text.is_empty() || text.contains('\0') { Err(unusable()) } else { Ok(text) }
        });
        listing.add_weighted_link([from?, to?, weight?], record)?;
    }
    if rows.next().is_some_and(|row| row[0] == b' ') {
        return Err(fault(records + 1, format!("more follows the {records} records that the header gives")));
    }
    Ok(listing)
}

fn fields(descriptions: &[u8]) -> Vec<Field> {
    // A record starts with the byte that marks it as deleted.
    let mut end = 1;
    let field = |description: &[u8]| {
        let name = description[..11].split(|&byte| byte == 0).next().unwrap_or_default();
        let start = end;
        end += usize::from(description[16]);
        Field { name: String::from_utf8_lossy(name).trim().to_owned(), span: start..end }
    };
    descriptions.chunks_exact(32).take_while(|description| description[0] != END_OF_FIELDS).map(field).collect()
}

/// The fields of the region, its neighbour and the weight.
fn link_columns(fields: &[Field]) -> Result<[&Field; 3]> {
    let named = |name: &str| fields.iter().position(|field| field.name.eq_ignore_ascii_case(name));
    let found = || {
        let to = named("NID")?;
        let (from, weight) = (to.checked_sub(1)?, named("WEIGHT").unwrap_or(to + 1));
        (weight != from).then_some([&fields[from], &fields[to], fields.get(weight)?])
    };
    found().ok_or_else(|| {
        let names: Vec<String> = fields.iter().take(12).map(|field| quoted(&field.name)).collect();
        fault(0, format!("the fields must be the region's id, NID and WEIGHT, but they are {}", names.join(", ")))
    })
}

/// `names` are those of the region's id, the neighbour's id and the weight. ArcGIS's own tables start with one more
/// field, of zeros.
pub fn format(zeros: Option<&str>, names: [&str; 3], table: &LinkTable) -> Result<Vec<u8>> {
    let widest = |texts: &[&str], least: usize| texts.iter().map(|text| text.len()).fold(least, usize::max);
    let (id_width, weight_width) = (widest(table.ids, 9), widest(table.values, 19));
    let zeros = zeros.map(|name| (name, b'N', 9, 0));
    let links = [(names[0], b'N', id_width, 0), (names[1], b'N', id_width, 0), (names[2], b'F', weight_width, 15)];
    let fields: Vec<_> = zeros.into_iter().chain(links).collect();
    require(fields.iter().all(|field| field.0.len() <= 10 && field.2 < 256), "A dBASE field is too wide.")?;
    let (start, width) = (33 + 32 * fields.len(), 1 + fields.iter().map(|field| field.2).sum::<usize>());

    let mut bytes = try_with_capacity(start + width * table.from.len() + 1, "the contents of the file")?;
    // dBASE III, and a fixed date, so that the same weights give the same file.
    bytes.extend([3, 100, 1, 1]);
    bytes.extend((table.from.len() as u32).to_le_bytes());
    bytes.extend([start as u16, width as u16].into_iter().flat_map(u16::to_le_bytes));
    bytes.resize(32, 0);
    for &(name, kind, width, decimals) in &fields {
        let mut description = [0; 32];
        description[..name.len()].copy_from_slice(name.as_bytes());
        (description[11], description[16], description[17]) = (kind, width as u8, decimals);
        bytes.extend(description);
    }
    bytes.push(END_OF_FIELDS);
    for row in table.rows() {
        bytes.push(b' ');
        for (text, field) in zeros.map(|_| "0").into_iter().chain(row).zip(&fields) {
            bytes.resize(bytes.len() + field.2 - text.len(), b' ');
            bytes.extend_from_slice(text.as_bytes());
        }
    }
    bytes.push(END_OF_FILE);
    Ok(bytes)
}

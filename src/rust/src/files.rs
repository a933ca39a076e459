//! Weights files.

use crate::bridge::fields::Fields;
use crate::bridge::sexp::{doubles, integers, named, raw, strings, vector};
use crate::bridge::{Result, choose, flat, reply};
use extendr_api::prelude::*;
use spautocor_core::Error;
use spautocor_core::files::gwt::LinkTable;
use spautocor_core::files::{Listing, dbf, gal, gwt, swm, text, write};
use spautocor_core::memory::try_collect;
use std::path::PathBuf;

/// Like `reply`, but a fault of the file comes back as `list(fault, place)`, since only R knows what a place is called.
fn parsed(body: impl FnOnce() -> Result<Robj>) -> Robj {
    reply(|| match body() {
        Err(Error::File { line, problem }) => Ok(named!(fault = problem, place = line as f64)),
        other => other,
    })
}

fn from_listing(listing: Listing) -> Robj {
    let source = listing.header.source.iter().flat_map(|(layer, variable)| [layer.as_str(), variable]);
    named!(
        n = listing.header.regions as i32,
        header_line = listing.header.line as i32,
        source = strings(source.collect::<Vec<_>>().into_iter()),
        ids = strings(listing.ids.iter().copied()),
        id_lines = integers(&listing.id_lines, 0),
        records = integers(&listing.records, 1),
        record_lines = integers(&listing.record_lines, 0),
        from = integers(&listing.from, 1),
        to = integers(&listing.to, 1),
        link_lines = integers(&listing.link_lines, 0),
        values = doubles(&listing.values)
    )
}

#[extendr]
fn parse_text_weights(bytes: &[u8], format: &str) -> Robj {
    type Parser = fn(&str) -> Result<Listing>;
    let parsers: [(&str, Parser); 3] = [("gal", gal::parse), ("gwt", gwt::parse), ("dat", gwt::parse_dat)];
    parsed(|| Ok(from_listing(choose(format, &parsers)?(&text::decode(bytes)?)?)))
}

#[extendr]
fn parse_dbf_weights(bytes: &[u8]) -> Robj {
    parsed(|| dbf::parse(bytes).map(from_listing))
}

#[extendr]
fn parse_swm_weights(bytes: &[u8]) -> Robj {
    parsed(|| {
        let matrix = swm::parse(bytes)?;
        // As doubles, because R would take the lowest integer for NA.
        let ids = |ids: &[i32]| vector(ids.iter().map(|&id| f64::from(id)));
        Ok(named!(
            row_standardised = matrix.row_standardised,
            ids = ids(&matrix.ids),
            counts = integers(&matrix.counts, 0),
            neighbours = ids(&matrix.neighbours),
            values = doubles(&matrix.weights)
        ))
    })
}

#[extendr]
fn decode_text(bytes: &[u8]) -> Robj {
    parsed(|| Ok(named!(utf8 = raw(text::decode(bytes)?.trim_start_matches('\u{feff}').as_bytes()))))
}

#[extendr]
fn format_gal(header: &str, graph: Robj, ids: Strings, after_count: &str) -> Robj {
    reply(|| Ok(raw(&gal::format(header, &flat::graph(&graph)?, &texts(&ids)?, after_count)?)))
}

/// Formats R's `list(from, to, value)`, which are positions in `ids` and `values`.
fn format_links(links: &Robj, ids: &Strings, values: &Strings, format: &dyn Fn(&LinkTable) -> Result<Vec<u8>>) -> Robj {
    reply(|| {
        let (links, ids, values) = (Fields::of(links), texts(ids)?, texts(values)?);
        let (from, to, value) = (links.indices("from")?, links.indices("to")?, links.indices("value")?);
        Ok(raw(&format(&LinkTable { from, to, value, ids: &ids, values: &values })?))
    })
}

#[extendr]
fn format_gwt(header: &str, links: Robj, ids: Strings, values: Strings) -> Robj {
    format_links(&links, &ids, &values, &|table| gwt::format(header, table))
}

/// `names` is R's `list(zeros, from, to, weight)`, where the first may be NULL.
#[extendr]
fn format_dbf(names: Robj, links: Robj, ids: Strings, values: Strings) -> Robj {
    format_links(&links, &ids, &values, &|table| {
        let names = Fields::of(&names);
        dbf::format(names.text("zeros").ok(), [names.text("from")?, names.text("to")?, names.text("weight")?], table)
    })
}

fn texts(strings: &Strings) -> Result<Vec<&str>> {
    try_collect(strings.len(), strings.iter().map(AsRef::as_ref), "the contents of the file")
}

/// `path` is in the system's own bytes, or in UTF-8 on Windows.
#[extendr]
fn write_file(path: &[u8], bytes: &[u8]) -> Robj {
    #[cfg(unix)]
    let path = PathBuf::from(<std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(path));
    #[cfg(not(unix))]
    let path = PathBuf::from(String::from_utf8_lossy(path).into_owned());
    reply(|| write::write_whole(&path, bytes))
}

extendr_module! {
    mod files;
    fn parse_text_weights;
    fn parse_dbf_weights;
    fn parse_swm_weights;
    fn decode_text;
    fn format_gal;
    fn format_gwt;
    fn format_dbf;
    fn write_file;
}

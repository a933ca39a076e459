//! Weights files.

use crate::bridge::sexp::{doubles, indices, integers, named};
use crate::bridge::{flat, reply};
use extendr_api::prelude::*;
use spautocor_core::files::{gal, gwt, text, write};

#[extendr]
fn parse_weights_file(bytes: &[u8], is_gal: bool) -> Robj {
    reply(|| {
        let text = text::decode(bytes)?;
        let listing = if is_gal { gal::parse(&text) } else { gwt::parse(&text) }?;
        let source = listing.header.source.iter().flat_map(|(layer, variable)| [layer.as_str(), variable]);
        Ok(named!(
            n = listing.header.regions as i32,
            header_line = listing.header.line as i32,
            source = source.collect::<Vec<_>>(),
            ids = listing.ids,
            id_lines = integers(&listing.id_lines, 0),
            records = integers(&listing.records, 1),
            record_lines = integers(&listing.record_lines, 0),
            from = integers(&listing.from, 1),
            to = integers(&listing.to, 1),
            link_lines = integers(&listing.link_lines, 0),
            values = doubles(&listing.values)
        ))
    })
}

#[extendr]
fn format_gal(header: &str, graph: Robj, ids: Strings) -> Robj {
    reply(|| Ok(Raw::from_bytes(gal::format(header, &flat::graph(&graph)?, &texts(&ids)).as_bytes())))
}

#[extendr]
fn format_gwt(header: &str, links: &[i32], ids: Strings, values: Strings) -> Robj {
    reply(|| Ok(Raw::from_bytes(gwt::format(header, indices(links), &texts(&ids), &texts(&values)).as_bytes())))
}

fn texts(strings: &Strings) -> Vec<&str> {
    strings.iter().map(AsRef::as_ref).collect()
}

#[extendr]
fn write_file(path: &str, bytes: &[u8]) -> Robj {
    reply(|| write::write_whole(path.as_ref(), bytes))
}

extendr_module! {
    mod files;
    fn parse_weights_file;
    fn format_gal;
    fn format_gwt;
    fn write_file;
}

//! Graphs and weights as R holds them between calls: `list(offsets, targets, values)`, numbered from zero.
//! The core borrows these vectors, so R alone owns the memory and can save it or send it to a worker.

use super::Result;
use super::sexp::{View, doubles, indices, integers, named};
use extendr_api::prelude::*;
use spautocor_core::Error;
use spautocor_core::memory::ensure_room;
use spautocor_core::neighbours::Graph;
use spautocor_core::weights::Weights;

const WRONG_TYPE: Error = Error::Damaged("a part is missing or has the wrong type");
/// The most bytes that a kernel takes without asking.
const WORK_PER_SITE: usize = 128;
const WORK_PER_LINK: usize = 40;

pub fn graph(flat: &Robj) -> Result<Graph<'_>> {
    let part = |name| View::of(flat).field(name).and_then(View::integers).map(indices).ok_or(WRONG_TYPE);
    let (offsets, targets) = (part("offsets")?, part("targets")?);
    ensure_room(WORK_PER_SITE * offsets.len() + WORK_PER_LINK * targets.len(), "work on so many links")?;
    Graph::new(offsets, targets)
}

pub fn weights(flat: &Robj) -> Result<Weights<'_>> {
    Weights::new(graph(flat)?, View::of(flat).field("values").and_then(View::doubles).ok_or(WRONG_TYPE)?)
}

pub fn from_graph(graph: &Graph) -> Robj {
    named!(offsets = integers(graph.offsets(), 0), targets = integers(graph.targets(), 0))
}

pub fn from_weights(weights: &Weights) -> Robj {
    let (offsets, targets) = (weights.graph().offsets(), weights.graph().targets());
    named!(offsets = integers(offsets, 0), targets = integers(targets, 0), values = doubles(weights.values()))
}

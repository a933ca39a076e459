//! The centroid of an area's largest part, wherever the date line falls.

use super::polygon::{Vertex, area_and_centroid};
use crate::simd::range_of;
use std::borrow::Cow;

/// Longitudes this close are one meridian.
const SAME_MERIDIAN: f64 = 1e-4;

#[derive(Clone, Copy)]
struct Part {
    size: f64,
    centre: Vertex,
    /// The latitudes over which the part lies along the map's west edge, and along its east edge.
    edges: [Option<Edge>; 2],
}

#[derive(Clone, Copy)]
struct Edge {
    longitude: f64,
    south: f64,
    north: f64,
}

impl Part {
    /// Whether `other` goes on at the map's west edge where this ends at its east edge.
    fn continues_as(&self, other: &Part) -> bool {
        let (Some(east), Some(west)) = (self.edges[1], other.edges[0]) else { return false };
        (east.longitude - west.longitude - 360.0).abs() < SAME_MERIDIAN
            && east.south < west.north
            && west.south < east.north
    }
}

/// Takes the rings of one area.
pub struct Centroid {
    longlat: bool,
    largest: Option<Part>,
    /// The parts that may be pieces of one that was cut at the edge of the map.
    cut: Vec<Part>,
}

impl Centroid {
    pub fn new(longlat: bool) -> Self {
        Centroid { longlat, largest: None, cut: Vec::new() }
    }

    /// Returns the ring's x, without any jump at the date line.
    pub fn add_ring<'a>(&mut self, x: &'a [f64], y: &[f64], hole: bool) -> Cow<'a, [f64]> {
        let unwrapped = if self.longlat { without_jumps(x) } else { Cow::Borrowed(x) };
        let round_pole = self.longlat && x.first() == x.last() && unwrapped.first() != unwrapped.last();
        let (size, centre) = if round_pole { polar_cap(y) } else { area_and_centroid(&unwrapped, y) };
        let (west, east) = range_of(x);
        let edges = [west, east].map(|longitude| (self.longlat && !hole).then(|| edge_at(longitude, x, y))?);
        let part = Part { size, centre, edges };
        if edges.iter().any(Option::is_some) {
            self.cut.push(part);
        }
        self.consider(part);
        if round_pole { Cow::Borrowed(x) } else { unwrapped }
    }

    fn consider(&mut self, part: Part) {
        if self.largest.is_none_or(|largest| part.size > largest.size) {
            self.largest = Some(part);
        }
    }

    /// NaN for an area with no ring.
    pub fn finish(mut self) -> Vertex {
        while let Some(first) = self.cut.pop() {
            let (mut joined, mut whole) = (vec![first], first);
            while let Some(part) = joined.pop() {
                let meets = |other: &Part| part.continues_as(other) || other.continues_as(&part);
                while let Some(index) = self.cut.iter().position(meets) {
                    joined.push(self.cut.swap_remove(index));
                    whole = merged(whole, joined[joined.len() - 1]);
                }
            }
            self.consider(whole);
        }
        let [x, y] = self.largest.map_or([f64::NAN; 2], |part| part.centre);
        [if self.longlat && !(-180.0..=360.0).contains(&x) { x.rem_euclid(360.0) } else { x }, y]
    }
}

fn merged(a: Part, b: Part) -> Part {
    let size = a.size + b.size;
    let share = if size > 0.0 { b.size / size } else { 0.0 };
    let east = b.centre[0] - a.centre[0];
    let shift = [east - 360.0 * (east / 360.0).round(), b.centre[1] - a.centre[1]];
    Part { size, centre: [a.centre[0] + share * shift[0], a.centre[1] + share * shift[1]], ..a }
}

/// Every side goes the short way round, except one that runs from one edge of the map to the other.
fn without_jumps(x: &[f64]) -> Cow<'_, [f64]> {
    let jumps = |step: f64| step.abs() > 180.0 && step.abs() < 360.0 - SAME_MERIDIAN;
    if !x.windows(2).any(|side| jumps(side[1] - side[0])) {
        return Cow::Borrowed(x);
    }
    let mut turns = 0.0;
    let rest = x.windows(2).map(|side| {
        turns -= ((side[1] - side[0]) / 360.0).round() * f64::from((side[1] - side[0]).abs() > 180.0);
        side[1] + 360.0 * turns
    });
    std::iter::once(x[0]).chain(rest).collect()
}

fn polar_cap(y: &[f64]) -> (f64, Vertex) {
    let latitude = y.iter().sum::<f64>() / y.len() as f64;
    (360.0 * (90.0 - latitude.abs()), [0.0, 90f64.copysign(latitude)])
}

/// Maps are cut at 180 degrees or, if their longitudes run to 360, at zero.
fn edge_at(longitude: f64, x: &[f64], y: &[f64]) -> Option<Edge> {
    let at_cut = (longitude - 180.0 * (longitude / 180.0).round()).abs() < SAME_MERIDIAN;
    at_cut.then(|| {
        let along = x.iter().zip(y).filter(|(x, _)| (*x - longitude).abs() < SAME_MERIDIAN);
        let (south, north) = along.fold((f64::INFINITY, f64::NEG_INFINITY), |(s, n), (_, &y)| (s.min(y), n.max(y)));
        Edge { longitude, south, north }
    })
}

//! The rings of areas, cut into short runs of segments.

use super::polygon::Vertex;
use crate::memory::try_grow;
use crate::{Error, Result};

pub(super) const RUN_SEGMENTS: usize = 12;

/// The boundaries of areas. They need not be valid polygons, and an area may have no ring.
#[derive(Default)]
pub struct Boundaries {
    /// Whether x is a longitude in degrees, so that places a whole turn apart are one.
    pub(super) longlat: bool,
    vertices: Vec<Vertex>,
    pub(super) runs: Vec<Run>,
    /// Where each area's runs end.
    area_ends: Vec<usize>,
}

/// Consecutive vertices of a ring; the first is the last of the run before it.
#[derive(Clone, Copy)]
pub(super) struct Run {
    start: usize,
    length: u32,
    pub area: u32,
}

impl Boundaries {
    pub fn new(longlat: bool) -> Self {
        Boundaries { longlat, ..Boundaries::default() }
    }

    /// Adds a ring to the current area, and closes it if it is open.
    pub fn add_ring(&mut self, x: &[f64], y: &[f64]) -> Result<()> {
        if x.iter().chain(y).any(|value| !value.is_finite()) {
            return Err(Error::CoordinateNotFinite { site: self.area_ends.len() });
        }
        let Some(last) = x.len().checked_sub(1) else { return Ok(()) };
        let corners = if last > 0 && (x[0], y[0]) == (x[last], y[last]) { last } else { x.len() };
        let corner = |index: usize| [x[index % corners], y[index % corners]];
        // A segment that crosses the date line starts a new path, from its first end as seen from the other side.
        let (mut first, mut from) = (corner(0), 1);
        let steps = x.iter().zip(x[1..].iter().chain(&x[..1])).take(if self.longlat { corners } else { 0 });
        for (index, _) in steps.enumerate().filter(|(_, (a, b))| (*b - *a).abs() > 180.0) {
            let [before, a, b, after] = [corners - 1, 0, 1, 2].map(|step| corner(index + step));
            // The side of a band round the globe runs its whole length, between two sides along the date line.
            if (b[0] - a[0]).abs() > 359.99 && (before[0] - a[0]).abs() < 0.01 && (after[0] - b[0]).abs() < 0.01 {
                continue;
            }
            self.add_path(first, &x[from..=index], &y[from..=index], None)?;
            (first, from) = ([a[0] + 360.0 * (b[0] - a[0]).signum(), a[1]], index + 1);
        }
        self.add_path(first, &x[from..corners], &y[from..corners], Some(corner(0)))
    }

    fn add_path(&mut self, first: Vertex, x: &[f64], y: &[f64], last: Option<Vertex>) -> Result<()> {
        try_grow(&mut self.vertices, x.len() + 2, "the boundaries")?;
        try_grow(&mut self.runs, x.len() / RUN_SEGMENTS + 1, "the boundaries")?;
        let (begin, area) = (self.vertices.len(), self.area_ends.len() as u32);
        self.vertices.push(first);
        self.vertices.extend(x.iter().zip(y).map(|(&x, &y)| [x, y]));
        self.vertices.extend(last);
        for start in (begin..self.vertices.len() - 1).step_by(RUN_SEGMENTS) {
            let length = (self.vertices.len() - start).min(RUN_SEGMENTS + 1) as u32;
            self.runs.push(Run { start, length, area });
        }
        Ok(())
    }

    pub fn end_area(&mut self) -> Result<()> {
        try_grow(&mut self.area_ends, 1, "the boundaries")?;
        self.area_ends.push(self.runs.len());
        Ok(())
    }

    pub(super) fn areas(&self) -> usize {
        self.area_ends.len()
    }

    pub(super) fn runs_of(&self, area: usize) -> &[Run] {
        &self.runs[area.checked_sub(1).map_or(0, |before| self.area_ends[before])..self.area_ends[area]]
    }

    pub(super) fn path(&self, run: &Run) -> &[Vertex] {
        &self.vertices[run.start..][..run.length as usize]
    }
}

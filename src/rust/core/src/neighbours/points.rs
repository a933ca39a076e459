//! Sites as points, and the distance between two of them.

use super::Graph;
use crate::error::require;
use crate::memory::{ensure_room, try_collect, try_with_capacity};
use crate::runner::Pulse;
use crate::simd::range_of;
use crate::variable::unit_scale;
use crate::{Error, Result, Runner};
use std::f64::consts::PI;

const SPHERE_RADIUS: f64 = 6371.01;
const EQUATOR_RADIUS: f64 = 6378.137;
const FLATTENING: f64 = 1.0 / 298.257_223_563;
/// Bounds on the ellipsoid's radius of curvature, which runs from 6335.4 to 6399.6 km.
const CURVATURE: (f64, f64) = (6334.0, 6401.0);
/// Covers the rounding of unit vectors, as a chord of the unit sphere.
const CHORD_ERROR: f64 = 4e-15;
pub const MAX_DIMENSION: usize = 64;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Metric {
    Planar,
    /// Kilometres along great circles of a sphere.
    Sphere,
    /// Kilometres on WGS 84, by the formula of Andoyer and Lambert.
    Ellipsoid,
}

impl Metric {
    /// The figure of the globe, in kilometres.
    pub(crate) fn radius_and_flattening(self) -> (f64, f64) {
        if self == Metric::Sphere { (SPHERE_RADIUS, 0.0) } else { (EQUATOR_RADIUS, FLATTENING) }
    }
}

/// Points with a metric. Searches work on straight-line distances between *embedded* points (unit vectors for
/// lon/lat), and ask for the true distance of the candidates only.
pub struct Points<'a> {
    columns: &'a [f64],
    count: usize,
    dimension: usize,
    metric: Metric,
    /// A power of two that keeps squared planar distances from overflow and underflow.
    scale: f64,
    globe: Vec<GlobePoint>,
}

#[derive(Clone, Copy)]
struct GlobePoint {
    unit: [f64; 3],
    longitude: f64,
    latitude: f64,
    cos_latitude: f64,
}

impl GlobePoint {
    fn new(longitude: f64, latitude: f64) -> Self {
        let at_pole = latitude.abs() == 90.0;
        let longitude = if at_pole { 0.0 } else { wrap_degrees(longitude) };
        let (sin_latitude, cos_latitude) = latitude.to_radians().sin_cos();
        let cos_latitude = if at_pole { 0.0 } else { cos_latitude };
        let (sin, cos) = longitude.to_radians().sin_cos();
        GlobePoint { unit: [cos_latitude * cos, cos_latitude * sin, sin_latitude], longitude, latitude, cos_latitude }
    }
}

/// An angle within one turn of zero, brought into (-180, 180].
#[inline(always)]
fn wrap_degrees(angle: f64) -> f64 {
    if angle > 180.0 {
        angle - 360.0
    } else if angle <= -180.0 {
        angle + 360.0
    } else {
        angle
    }
}

impl<'a> Points<'a> {
    /// `columns` holds one coordinate of every point, then the next.
    pub fn new(columns: &'a [f64], dimension: usize, metric: Metric) -> Result<Self> {
        require((1..=MAX_DIMENSION).contains(&dimension), "Points need 1 to 64 coordinates, one in each column.")?;
        require(
            metric == Metric::Planar || dimension == 2,
            "Lon/lat points need exactly two columns. Drop the others, or use `longlat = FALSE`.",
        )?;
        let count = columns.len() / dimension;
        let faults = columns.iter().enumerate().filter(|(_, value)| !value.is_finite());
        if let Some(site) = faults.map(|(index, _)| index % count).min() {
            return Err(Error::CoordinateNotFinite { site });
        }
        let (low, high) = range_of(columns);
        let magnitude = low.abs().max(high.abs());
        let scale = if (1e-100..1e100).contains(&magnitude) { 1.0 } else { unit_scale(magnitude) };
        let on_globe = |site: usize| {
            let (x, y) = (columns[site], columns[count + site]);
            let valid = x.abs() <= 360.0 && y.abs() <= 90.0;
            if valid { Ok(GlobePoint::new(x, y)) } else { Err(Error::NotDegrees { site, x, y }) }
        };
        let on_globe_count = if metric == Metric::Planar { 0 } else { count };
        let mut globe = try_with_capacity(on_globe_count, "the points")?;
        for site in 0..on_globe_count {
            globe.push(on_globe(site)?);
        }
        Ok(Points { columns, count, dimension, metric, scale, globe })
    }

    pub fn count(&self) -> usize {
        self.count
    }

    pub fn metric(&self) -> Metric {
        self.metric
    }

    #[inline(always)]
    pub fn coordinate(&self, site: usize, axis: usize) -> f64 {
        self.columns[axis * self.count + site]
    }

    pub(crate) fn scale(&self) -> f64 {
        self.scale
    }

    /// The way from `b` to `a` on the globe, east and north, in degrees of a great circle at their mean latitude.
    pub(crate) fn globe_step(&self, a: usize, b: usize) -> [f64; 3] {
        let (a, b) = (&self.globe[a], &self.globe[b]);
        [
            wrap_degrees(a.longitude - b.longitude) * a.cos_latitude.midpoint(b.cos_latitude),
            a.latitude - b.latitude,
            0.0,
        ]
    }

    pub(crate) fn embedded_dimension(&self) -> usize {
        if self.metric == Metric::Planar { self.dimension } else { 3 }
    }

    /// The embedded point, padded with zeros.
    pub(crate) fn embedded<const D: usize>(&self, site: usize) -> [f64; D] {
        std::array::from_fn(|axis| match self.metric {
            _ if axis >= self.embedded_dimension() => 0.0,
            Metric::Planar => self.coordinate(site, axis) * self.scale,
            _ => self.globe[site].unit[axis],
        })
    }

    pub fn distance(&self, a: usize, b: usize) -> f64 {
        if self.metric != Metric::Planar {
            return self.globe_distance(a, b);
        }
        let step = |axis| self.coordinate(a, axis) * self.scale - self.coordinate(b, axis) * self.scale;
        self.distance_given(a, b, (0..self.dimension).map(|axis| step(axis) * step(axis)).sum())
    }

    /// The distance, where the squared distance between the embedded points is already known.
    #[inline(always)]
    pub(crate) fn distance_given(&self, a: usize, b: usize, squared: f64) -> f64 {
        match self.metric {
            Metric::Planar if self.scale == 1.0 => squared.sqrt(),
            Metric::Planar => squared.sqrt() / self.scale,
            _ => self.globe_distance(a, b),
        }
    }

    fn globe_distance(&self, a: usize, b: usize) -> f64 {
        let (a, b) = (&self.globe[a], &self.globe[b]);
        // Differences in degrees keep east and west exactly alike, so that ties on a graticule stay ties.
        let haversine = |degrees: f64| (degrees.abs() * (PI / 360.0)).sin().powi(2);
        let across = a.cos_latitude * b.cos_latitude * haversine(wrap_degrees(a.longitude - b.longitude));
        let sin_squared = haversine(a.latitude - b.latitude) + across;
        if sin_squared == 0.0 {
            return 0.0;
        }
        let cos_squared = match sin_squared < 0.5 {
            true => 1.0 - sin_squared,
            false => (0..3).map(|axis| (a.unit[axis] + b.unit[axis]).powi(2)).sum::<f64>() / 4.0,
        };
        let half_angle = (sin_squared / cos_squared).sqrt().atan();
        if self.metric == Metric::Sphere {
            return 2.0 * half_angle * SPHERE_RADIUS;
        }
        let ratio = 3.0 * (sin_squared * cos_squared).sqrt() / half_angle;
        let share = |sines: f64, of: f64| if of > 0.0 { (sines * sines / (4.0 * of)).min(1.0) } else { 1.0 };
        let polar = (ratio - 1.0) * share(a.unit[2] + b.unit[2], cos_squared);
        let meridional = (ratio + 1.0) * share(a.unit[2] - b.unit[2], sin_squared);
        2.0 * half_angle * EQUATOR_RADIUS * (1.0 + FLATTENING / 2.0 * (polar - meridional))
    }

    /// Bounds on the squared embedded distance of any two points that are `distance` apart.
    pub(crate) fn squared_bounds(&self, distance: f64) -> (f64, f64) {
        let chord = |radius: f64| 2.0 * ((distance / radius).min(PI) / 2.0).sin();
        let (low, high) = match self.metric {
            Metric::Planar => (distance * self.scale, distance * self.scale),
            Metric::Sphere => (chord(SPHERE_RADIUS) - CHORD_ERROR, chord(SPHERE_RADIUS) + CHORD_ERROR),
            Metric::Ellipsoid => (chord(CURVATURE.1) - CHORD_ERROR, chord(CURVATURE.0) + CHORD_ERROR),
        };
        (low.max(0.0).powi(2) * (1.0 - 1e-14), high.max(0.0).powi(2) * (1.0 + 1e-14))
    }

    /// The squared embedded distance beyond which a point is surely farther than one at `squared`.
    #[inline(always)]
    pub(crate) fn widen(&self, squared: f64) -> f64 {
        let ratio = match self.metric {
            Metric::Planar => return squared * (1.0 + 1e-14),
            Metric::Sphere => 1.0,
            Metric::Ellipsoid => CURVATURE.1 / CURVATURE.0,
        };
        (squared.sqrt() * ratio + 2.0 * CHORD_ERROR).powi(2)
    }

    /// The distance from each point to each later one.
    pub fn all_distances(&self, runner: &Runner) -> Result<Vec<f64>> {
        ensure_room(self.count.saturating_mul(self.count).saturating_mul(12), "the distances")?;
        let measure = |_: &mut (), sites: std::ops::Range<usize>, _: &Pulse| {
            sites.flat_map(|a| (a + 1..self.count).map(move |b| self.distance(a, b))).collect::<Vec<_>>()
        };
        Ok(runner.map_ranges(5.0 * (self.count as f64).powi(2), self.count, 64, || (), measure)?.concat())
    }

    /// Writes the length of every link, in the order of the links.
    pub fn link_lengths(&self, graph: &Graph, lengths: &mut [f64], runner: &Runner) -> Result<()> {
        require(graph.sites() == self.count, "The neighbours and the points differ in number.")?;
        assert_eq!(lengths.len(), graph.link_count());
        // With x and y side by side, a far end costs one cache miss.
        let in_plane = self.embedded_dimension() <= 2;
        let count = if in_plane { self.count } else { 0 };
        let plane: Vec<[f64; 2]> = try_collect(count, (0..count).map(|site| self.embedded(site)), "the points")?;
        let length = |a: usize, b: usize| {
            if !in_plane {
                return self.distance(a, b);
            }
            let (east, north) = (plane[a][0] - plane[b][0], plane[a][1] - plane[b][1]);
            self.distance_given(a, b, east * east + north * north)
        };
        let (work, chunk) = (if in_plane { 3.0 } else { 30.0 } * lengths.len() as f64, 1 << 14);
        let measure = |_: &mut (), (task, lengths): (usize, &mut [f64]), _: &Pulse| {
            let mut site = graph.source_of(task * chunk);
            for (link, slot) in (task * chunk..).zip(lengths) {
                while graph.span(site).end <= link {
                    site += 1;
                }
                *slot = length(site, graph.targets()[link] as usize);
            }
        };
        runner.for_each(work, lengths.chunks_mut(chunk).enumerate(), || (), measure)
    }
}

/// Calls a function that is generic over the embedded dimension, with the smallest one that holds the points.
macro_rules! by_dimension {
    ($points:expr, $function:ident($($argument:expr),*)) => {
        match $points.embedded_dimension() {
            0..=2 => $function::<2>($($argument),*),
            3 => $function::<3>($($argument),*),
            4..=8 => $function::<8>($($argument),*),
            _ => $function::<64>($($argument),*),
        }
    };
}
pub(crate) use by_dimension;

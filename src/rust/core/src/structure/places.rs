//! Points laid out for vector instructions, and the distances between them.

use crate::neighbours::kdtree::lesser;
use crate::neighbours::{Metric, Points};
use crate::simd::{LANES, Lanes};

/// Up to three planar coordinates, or a unit vector on the globe.
pub type Place = [f64; 3];
/// Eight places, one in each lane.
pub type Places = [Lanes; 3];

/// The series for the arcsine serves up to this squared sine of half the angle, which is 1,270 km.
const SERIES_REACH: f64 = 0.01;

#[inline]
pub fn place(points: &Points, site: usize) -> Place {
    if points.metric() != Metric::Planar {
        return points.embedded(site);
    }
    let along = |axis: usize| if axis < points.embedded_dimension() { points.coordinate(site, axis) } else { 0.0 };
    [along(0), along(1), along(2)]
}

/// One place in every lane.
#[inline(always)]
pub fn splat(place: Place) -> Places {
    place.map(|value| [value; LANES])
}

/// Replaces `packed` by the places, eight at a time. Spare lanes repeat the first place of their group.
pub fn pack(places: impl Iterator<Item = Place>, packed: &mut Vec<Places>) {
    packed.clear();
    for (index, place) in places.enumerate() {
        if index % LANES == 0 {
            packed.push(splat(place));
        }
        (0..3).for_each(|axis| packed[index / LANES][axis][index % LANES] = place[axis]);
    }
}

/// A place moved by a step east, north and up. On the globe the step is in kilometres.
pub fn moved(metric: Metric, at: Place, step: [f64; 3]) -> Place {
    if metric == Metric::Planar || step == [0.0; 3] {
        return std::array::from_fn(|axis| at[axis] + step[axis]);
    }
    let (radius, level) = (metric.radius_and_flattening().0, at[0].hypot(at[1]));
    let east = if level > 0.0 { [-at[1] / level, at[0] / level, 0.0] } else { [0.0, 1.0, 0.0] };
    let north = [-at[2] * east[1], at[2] * east[0], level];
    let to: Place = std::array::from_fn(|axis| at[axis] + (step[0] * east[axis] + step[1] * north[axis]) / radius);
    let length = to.iter().map(|value| value * value).sum::<f64>().sqrt();
    to.map(|value| value / length)
}

/// The squared length of the step between two places, lane by lane, after `transform` has been applied to it.
#[inline(always)]
pub(super) fn squared_steps(from: &Places, to: &Places, transform: impl Fn([f64; 3]) -> [f64; 3]) -> Lanes {
    let mut squares = [0.0; LANES];
    for lane in 0..LANES {
        let [x, y, z] =
            transform([to[0][lane] - from[0][lane], to[1][lane] - from[1][lane], to[2][lane] - from[2][lane]]);
        squares[lane] = x * x + y * y + z * z;
    }
    // The barrier keeps the compiler from vectorising across groups, with gathers, in place of across lanes.
    std::hint::black_box(squares)
}

/// Kilometres between unit vectors, by the formula of `Points::distance`.
#[inline(always)]
pub(super) fn arcs(metric: Metric, from: &Places, to: &Places) -> Lanes {
    let (radius, flattening) = metric.radius_and_flattening();
    let chords = squared_steps(from, to, |step| step);
    let (mut sines, mut stretches, mut distances) = ([0.0; LANES], [0.0; LANES], [0.0; LANES]);
    for lane in 0..LANES {
        sines[lane] = lesser(chords[lane] / 4.0, 1.0);
    }
    for coefficient in super::arcs::SERIES[..8].iter().rev() {
        for lane in 0..LANES {
            stretches[lane] = stretches[lane] * sines[lane] + coefficient;
        }
    }
    for (stretch, sine) in stretches.iter_mut().zip(sines).filter(|(_, sine)| *sine > SERIES_REACH) {
        *stretch = sine.sqrt().asin() / sine.sqrt();
    }
    for lane in 0..LANES {
        let (sin_squared, cos_squared, stretch) = (sines[lane], 1.0 - sines[lane], stretches[lane]);
        let (a, b, thrice_cos) = (from[2][lane], to[2][lane], 3.0 * cos_squared.sqrt());
        // `lesser` turns the 0 / 0 of coincident or opposite points into 1.
        let polar = (thrice_cos - stretch) * lesser((a + b).powi(2) / (4.0 * cos_squared), 1.0);
        let meridional = (thrice_cos + stretch) * lesser((a - b).powi(2) / (4.0 * sin_squared), 1.0);
        distances[lane] = 2.0 * radius * sin_squared.sqrt() * (stretch + flattening / 2.0 * (polar - meridional));
    }
    std::hint::black_box(distances)
}

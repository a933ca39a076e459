//! Plane geometry of rings.

use crate::simd::range_of;

pub type Vertex = [f64; 2];
/// Left, bottom, right, top.
pub type Rectangle = [f64; 4];

/// The area inside a ring, and its centre of mass.
pub fn area_and_centroid(x: &[f64], y: &[f64]) -> (f64, Vertex) {
    let (Some(&x0), Some(&y0)) = (x.first(), y.first()) else { return (0.0, [f64::NAN; 2]) };
    let (mut twice_area, mut moment) = (0.0, [0.0; 2]);
    for (xs, ys) in x.windows(2).zip(y.windows(2)) {
        let (a, b) = ([xs[0] - x0, ys[0] - y0], [xs[1] - x0, ys[1] - y0]);
        let cross = a[0] * b[1] - b[0] * a[1];
        twice_area += cross;
        moment = [moment[0] + cross * (a[0] + b[0]), moment[1] + cross * (a[1] + b[1])];
    }
    // A flat or self-crossing ring may have no centre of mass within its own extent.
    let within =
        |value: f64, (low, high): (f64, f64)| if (low..=high).contains(&value) { value } else { low.midpoint(high) };
    let shift = moment.map(|moment| moment / (3.0 * twice_area));
    (twice_area.abs() / 2.0, [within(x0 + shift[0], range_of(x)), within(y0 + shift[1], range_of(y))])
}

/// A part of the plane bounded by rings, by the even-odd rule.
pub struct Region {
    pub frame: Rectangle,
    /// The edges that reach into each of some horizontal strips.
    strips: Vec<Vec<[Vertex; 2]>>,
}

impl Region {
    /// `x` and `y` hold closed rings, with NaN between them.
    pub fn new(x: &[f64], y: &[f64]) -> Self {
        let ((left, right), (bottom, top)) = (range_of(x), range_of(y));
        let mut region = Region { frame: [left, bottom, right, top], strips: vec![Vec::new(); x.len().isqrt() + 1] };
        for (xs, ys) in x.windows(2).zip(y.windows(2)).filter(|(xs, _)| !xs[0].is_nan() && !xs[1].is_nan()) {
            for strip in region.strip(ys[0].min(ys[1]))..=region.strip(ys[0].max(ys[1])) {
                region.strips[strip].push([[xs[0], ys[0]], [xs[1], ys[1]]]);
            }
        }
        region
    }

    fn strip(&self, y: f64) -> usize {
        let share = (y - self.frame[1]) / (self.frame[3] - self.frame[1]);
        ((share * self.strips.len() as f64) as usize).min(self.strips.len() - 1)
    }

    /// Points on the boundary count as inside.
    pub fn contains(&self, [x, y]: Vertex) -> bool {
        let mut inside = false;
        for &[a, b] in &self.strips[self.strip(y)] {
            let side = (b[0] - a[0]) * (y - a[1]) - (b[1] - a[1]) * (x - a[0]);
            if side == 0.0 && (x - a[0]) * (x - b[0]) <= 0.0 && (y - a[1]) * (y - b[1]) <= 0.0 {
                return true;
            }
            inside ^= (a[1] > y) != (b[1] > y) && (side > 0.0) == (b[1] > a[1]);
        }
        inside
    }
}

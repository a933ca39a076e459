//! Where the cells of a raster lie, and the ring in which each lag between them falls.

use super::correlation::Line;
use crate::Result;
use crate::error::require;
use crate::memory::try_with_capacity;
use crate::neighbours::{Metric, Points};
use crate::simd::vectorised;
use crate::structure::arcs::{Arcs, Row};
use crate::structure::direction::Direction;
use crate::structure::tiles::LEAF_SIZE;

/// Keeps a lag of three cells of 0.1 inside a ring that ends at 0.3.
const ROUNDING: f64 = 1.0 - 1e-12;
/// Covers the difference between the ellipsoid and a sphere.
const GLOBE_MARGIN: f64 = 1.02;

/// The known cells of a regular grid.
pub struct Lattice<'a> {
    pub columns: usize,
    /// The y of each row.
    pub heights: &'a [f64],
    /// The change in x from one column to the next, and in y from one row to the next.
    pub east: f64,
    pub north: f64,
    pub metric: Metric,
    /// Whether the columns go once round the globe.
    pub wraps: bool,
    /// Increasing, and numbered row by row.
    pub cells: &'a [u32],
}

/// The most rows and columns between the two cells of a pair.
#[derive(Clone, Copy)]
pub struct Reach {
    pub down: usize,
    pub right: usize,
}

impl Reach {
    /// The lags along a row, from left to right.
    pub fn width(self) -> usize {
        2 * self.right + 1
    }
}

impl Lattice<'_> {
    pub fn rows(&self) -> usize {
        self.heights.len()
    }

    pub fn is_planar(&self) -> bool {
        self.metric == Metric::Planar
    }

    pub(super) fn reach(&self, farthest: f64) -> Result<Reach> {
        let fits = self.cells.last().is_some_and(|&last| (last as usize) < self.rows() * self.columns);
        require(fits && self.cells.is_sorted_by(|a, b| a < b), "The cells do not fit the grid.")?;
        let cells_in = |length: f64, step: f64, most: usize| most.min((length / ROUNDING / step.abs()) as usize);
        let most = Reach { down: self.rows() - 1, right: if self.wraps { self.columns / 2 } else { self.columns - 1 } };
        if self.is_planar() {
            let down = cells_in(farthest, self.north, most.down);
            return Ok(Reach { down, right: cells_in(farthest, self.east, most.right) });
        }
        // Columns are closest on the row nearest to a pole.
        let arc = GLOBE_MARGIN * farthest / self.metric.radius_and_flattening().0;
        let latitude = self.heights[0].abs().max(self.heights[most.down].abs()).to_radians();
        let sine = (arc.min(std::f64::consts::PI) / 2.0).sin() / latitude.cos();
        let across = if sine < 1.0 && !self.doubles_back() { 2.0 * sine.asin().to_degrees() } else { f64::INFINITY };
        let down = cells_in(arc.to_degrees(), self.north, most.down);
        Ok(Reach { down, right: cells_in(across, self.east, most.right) })
    }

    /// Whether the farthest columns are nearer the other way round the globe.
    fn doubles_back(&self) -> bool {
        !self.is_planar() && !self.wraps && self.east.abs() * (self.columns - 1) as f64 > 180.0
    }

    /// On the globe, the longitudes and then the latitudes of each row's cells within reach of its first.
    pub(super) fn places(&self, reach: Reach) -> Result<Vec<f64>> {
        let heights = if self.is_planar() { &[] } else { self.heights };
        let mut places = try_with_capacity(2 * heights.len() * (reach.right + 1), "the cells")?;
        let longitudes = (0..=reach.right).map(|right| (right as f64 * self.east.abs()) % 360.0);
        places.extend(heights.iter().flat_map(|_| longitudes.clone()));
        places.extend(heights.iter().flat_map(|&height| std::iter::repeat_n(height, reach.right + 1)));
        Ok(places)
    }
}

pub struct Lag {
    /// Its place among the lags of a line.
    pub position: usize,
    pub ring: usize,
    pub distance: f64,
    /// Less than one where the line meets each pair more than once.
    pub share: f64,
    /// As from [`Direction::judge`].
    pub forwards: f64,
}

pub struct Lags<'a> {
    lattice: &'a Lattice<'a>,
    globe: Option<Points<'a>>,
    arcs: Arcs<'a>,
    /// The cosine and sine of the longitude of each column from the first.
    turns: Vec<[f64; 2]>,
    reach: Reach,
    edges: &'a [f64],
    direction: Direction,
}

impl<'a> Lags<'a> {
    pub fn new(
        lattice: &'a Lattice<'a>,
        places: &'a [f64],
        reach: Reach,
        edges: &'a [f64],
        direction: Direction,
    ) -> Result<Self> {
        let globe = (!lattice.is_planar()).then(|| Points::new(places, 2, lattice.metric)).transpose()?;
        // No chord is longer than its arc. The margin covers the lags that end a line.
        let chord = 1.1 * edges[edges.len() - 1] / lattice.metric.radius_and_flattening().0;
        let turn = |right: usize| (right as f64 * lattice.east).to_radians().sin_cos();
        let turns = (0..=reach.right + LEAF_SIZE).map(turn).map(|(sin, cos)| [cos, sin]).collect();
        Ok(Lags { lattice, globe, arcs: Arcs::new(lattice.metric, chord * chord, &[]), turns, reach, edges, direction })
    }

    /// Lists the lags of a line that fall in a ring.
    pub fn of_line(&self, line: Line, found: &mut Vec<Lag>) {
        let Lags { lattice, edges, direction, .. } = *self;
        found.clear();
        let (mut above, mut distances, everywhere) = (0, [0.0; LEAF_SIZE], direction.takes_all());
        for right in 0..=self.reach.right {
            if right % LEAF_SIZE == 0 {
                distances = self.distances(line, right);
            }
            let distance = distances[right % LEAF_SIZE];
            let rounded = distance * ROUNDING;
            if above == 0 || above == edges.len() || rounded <= edges[above - 1] || rounded > edges[above] {
                above = edges.partition_point(|&edge| edge < rounded);
            }
            if distance > GLOBE_MARGIN * edges[edges.len() - 1] && !lattice.doubles_back() {
                break;
            }
            if above == 0 || above == edges.len() || line.down + right == 0 {
                continue;
            }
            let half_if = |twice: bool| if twice { 0.5 } else { 1.0 };
            let share = half_if(line.down == 0) * half_if(lattice.wraps && 2 * right == lattice.columns);
            let [east, north] = if everywhere { [0.0; 2] } else { self.step(line, right) };
            let sides = [(self.reach.right + right, east), (self.reach.right - right, -east)];
            for &(position, east) in &sides[..1 + usize::from(right > 0)] {
                let (inside, forwards) = if everywhere { (true, 0.5) } else { direction.judge([east, north, 0.0]) };
                if inside {
                    found.push(Lag { position, ring: above - 1, distance, share, forwards });
                }
            }
        }
    }

    /// The lengths of some lags from `first` on.
    fn distances(&self, line: Line, first: usize) -> Row {
        let Some(globe) = &self.globe else {
            let length = |[east, north]: [f64; 2]| (east * east + north * north).sqrt();
            return std::array::from_fn(|at| length(self.step(line, first + at)));
        };
        let [tail, head] = self.ends(line, 0).map(|site| globe.embedded::<3>(site));
        let mut distances = vectorised(
            #[inline(always)]
            || {
                let mut across = [[head[2]; LEAF_SIZE]; 3];
                for (at, turn) in self.turns[first..][..LEAF_SIZE].iter().enumerate() {
                    (across[0][at], across[1][at]) = (head[0] * turn[0], head[0] * turn[1]);
                }
                self.arcs.measure(tail, &across)
            },
        );
        for (right, distance) in (first..=self.reach.right).zip(&mut distances).filter(|lag| lag.1.is_nan()) {
            let [tail, head] = self.ends(line, right);
            *distance = globe.distance(head, tail);
        }
        distances
    }

    /// The places of a lag's tail and head on the globe.
    fn ends(&self, line: Line, right: usize) -> [usize; 2] {
        let stride = self.reach.right + 1;
        [line.row * stride, (line.row + line.down) * stride + right]
    }

    /// A lag's step east and north.
    fn step(&self, line: Line, right: usize) -> [f64; 2] {
        let Some(globe) = &self.globe else {
            return [right as f64 * self.lattice.east, line.down as f64 * self.lattice.north];
        };
        let [tail, head] = self.ends(line, right);
        let [east, north, _] = globe.globe_step(head, tail);
        [east * self.lattice.east.signum(), north]
    }
}

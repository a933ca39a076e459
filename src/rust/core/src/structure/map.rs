//! The sums behind a variogram map: pairs by their step east and north.

use super::direction::Direction;
use super::tiles::{LEAF_SIZE, Rings, Tile, Tiles, total};
use super::variogram::{Request, arrange_all};
use crate::error::require;
use crate::neighbours::kdtree::lesser;
use crate::neighbours::{Metric, Points};
use crate::simd::vectorised;
use crate::{Result, Runner};

/// A square of `side` by `side` cells, whose first centre lies at `-cutoff` on both axes.
#[derive(Clone, Copy)]
pub struct Cells {
    pub cutoff: f64,
    pub width: f64,
    pub side: usize,
}

impl Cells {
    /// The cell of a step, row by row from the north; one past the last for a step outside the map.
    /// As in gstat, a step on an edge belongs to the cell east or south of it, if there is one.
    #[inline(always)]
    fn of(self, east: f64, north: f64) -> u32 {
        let (side, west) = (self.side as f64, -self.cutoff - self.width / 2.0);
        let (across, down) = ((east - west) / self.width, (west + side * self.width - north) / self.width);
        let inside = (across >= 0.0) & (across <= side) & (down >= 0.0) & (down <= side);
        let (column, row) = (lesser(across.floor(), side - 1.0), lesser(down.floor(), side - 1.0));
        // Adding 2^52 puts a whole number in the low bits, which vectorises where a cast does not.
        (if inside { row * side + column } else { side * side } + 4_503_599_627_370_496.0).to_bits() as u32
    }
}

/// For each cell in turn: its pairs and the sum of the term over them. Every pair is taken both ways round.
pub fn map_sums(
    points: &Points,
    cells: Cells,
    columns: &[f64],
    request: &Request,
    runner: &Runner,
) -> Result<Vec<f64>> {
    require(points.embedded_dimension() == 2 || points.metric() != Metric::Planar, "A map needs two coordinates.")?;
    let edges = [-1.0, (cells.cutoff + cells.width) * std::f64::consts::SQRT_2];
    let rings = Rings { edges: &edges, direction: Direction::new(0.0, 0.0, 90.0, 90.0) };
    let tiles = Tiles::new(points, &rings, runner)?;
    let variables = arrange_all(&tiles, columns, std::slice::from_ref(request))?;
    let (a, b, size) = (&variables[request.a], &variables[request.b], cells.side * cells.side);
    let add_tile = |sums: &mut Vec<[f64; 2]>, tile: &mut Tile| {
        vectorised(
            #[inline(always)]
            || {
                let (mut steps, mut found) = ([[0.0; LEAF_SIZE]; 2], [[0; LEAF_SIZE]; 2]);
                for row in tile.rows.clone() {
                    let others = tile.columns.start.max(row + 1)..tile.columns.end;
                    tiles.steps(row, others.clone(), &mut steps);
                    for index in 0..LEAF_SIZE {
                        found[0][index] = cells.of(steps[0][index], steps[1][index]);
                        found[1][index] = cells.of(-steps[0][index], -steps[1][index]);
                    }
                    for (index, column) in others.enumerate() {
                        for (cells, forwards) in found.iter().zip([0.0, 1.0]) {
                            let sums = &mut sums[cells[index] as usize];
                            sums[0] += 1.0;
                            sums[1] += request.term.of((a[row], a[column]), (b[row], b[column]), forwards);
                        }
                    }
                }
            },
        )
    };
    let parts = tiles.visit_unmeasured(2 * size, runner, || vec![[0.0; 2]; size + 1], add_tile)?;
    Ok(total(parts.into_iter().map(|part| part[..size].concat()).collect()))
}

impl Tiles<'_> {
    /// Writes the steps east and north from one position to others. On the globe they are in kilometres.
    #[inline(always)]
    fn steps(&self, from: usize, to: std::ops::Range<usize>, steps: &mut [[f64; LEAF_SIZE]; 2]) {
        if self.points.metric() == Metric::Planar {
            let unit = 1.0 / self.points.scale();
            for (steps, axis) in steps.iter_mut().zip(&self.axes) {
                steps.iter_mut().zip(&axis[to.clone()]).for_each(|(step, at)| *step = (at - axis[from]) * unit);
            }
            return;
        }
        for (index, position) in to.enumerate() {
            let (a, b) = (self.order[position] as usize, self.order[from] as usize);
            let [east, north, _] = self.points.globe_step(a, b);
            let stretch = self.points.distance(a, b) / (east * east + north * north).sqrt().max(f64::MIN_POSITIVE);
            (steps[0][index], steps[1][index]) = (east * stretch, north * stretch);
        }
    }
}

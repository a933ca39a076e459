//! The distances and directions of the pairs in a tile.

use super::arcs::{Arcs, Row};
use super::tiles::{LEAF_SIZE, Tile, Tiles};
use crate::neighbours::Metric;
use crate::simd::{LANES, Lanes, vectorised};

impl Tiles<'_> {
    /// The x and y by position, where every pair counts at its plain distance in two dimensions.
    #[cfg(all(target_arch = "x86_64", not(feature = "portable")))]
    pub fn plain_axes(&self) -> Option<[&[f64]; 2]> {
        let plain =
            self.points.embedded_dimension() <= 2 && self.points.scale() == 1.0 && self.rings.direction.takes_all();
        plain.then(|| [&self.axes[0][..], &self.axes[1][..]])
    }

    pub fn measure(&self, tile: &mut Tile) {
        let direction = self.rings.direction;
        vectorised(
            #[inline(always)]
            || {
                if self.points.metric() != Metric::Planar {
                    return self.measure_globe(tile);
                }
                self.measure_plane(tile);
                if !direction.takes_all_dips() {
                    self.judge_plane(
                        tile,
                        #[inline(always)]
                        |step| direction.judge_dipping(step),
                    );
                } else if !direction.takes_all() {
                    self.judge_plane(
                        tile,
                        #[inline(always)]
                        |[east, north, _]| direction.judge_level(east, north),
                    );
                }
            },
        );
        if tile.rows == tile.columns {
            let stride = tile.width() * LANES;
            let rows = tile.distances.0.as_flattened_mut().chunks_mut(stride).take(tile.rows.len());
            rows.enumerate().for_each(|(row, cells)| cells[..=row].fill(f64::INFINITY));
        }
    }

    #[inline(always)]
    fn at(&self, position: usize) -> [f64; 3] {
        [self.axes[0][position], self.axes[1][position], self.axes[2][position]]
    }

    #[inline(always)]
    fn measure_plane(&self, tile: &mut Tile) {
        let (width, unit) = (tile.width(), 1.0 / self.points.scale());
        let [xs, ys, zs] = [0, 1, 2].map(|axis| tile.across(&self.axes[axis]));
        for group in 0..width {
            let padding: Lanes =
                std::array::from_fn(|lane| if group * LANES + lane < tile.columns.len() { 0.0 } else { f64::INFINITY });
            let (xs, ys, zs) = (xs[group], ys[group], zs[group]);
            for (row, slot) in tile.rows.clone().zip((group..).step_by(width)) {
                let [x, y, z] = self.at(row);
                for lane in 0..LANES {
                    let (east, north, up) = (x - xs[lane], y - ys[lane], z - zs[lane]);
                    tile.distances.0[slot][lane] =
                        (east * east + north * north + up * up).sqrt() * unit + padding[lane];
                }
            }
        }
    }

    /// Takes the pairs outside the direction out of every ring.
    #[inline(always)]
    fn judge_plane(&self, tile: &mut Tile, judge: impl Fn([f64; 3]) -> (bool, f64)) {
        let stride = tile.width() * LANES;
        let [xs, ys, zs] = [0, 1, 2].map(|axis| tile.across(&self.axes[axis]).as_flattened());
        let distances = tile.distances.0.as_flattened_mut().chunks_exact_mut(stride);
        let forwards = tile.forwards.0.as_flattened_mut().chunks_exact_mut(stride);
        for (row, (distances, forwards)) in tile.rows.clone().zip(distances.zip(forwards)) {
            let [x, y, z] = self.at(row);
            let steps = xs.iter().zip(ys).zip(zs);
            for ((distance, forwards), ((xs, ys), zs)) in distances.iter_mut().zip(forwards).zip(steps) {
                let (inside, heading) = judge([x - xs, y - ys, z - zs]);
                (*distance, *forwards) = (if inside { *distance } else { f64::INFINITY }, heading);
            }
        }
    }

    #[inline(always)]
    fn measure_globe(&self, tile: &mut Tile) {
        let (stride, count, direction) = (tile.width() * LANES, tile.columns.len(), self.rings.direction);
        let (edges, reach) =
            (&self.rings.edges[tile.rings.start..=tile.rings.end], self.squared_edges[tile.rings.end].1);
        let arcs = Arcs::new(self.points.metric(), tile.farthest, edges);
        let mut across: [Row; 3] = [[0.0; LEAF_SIZE]; 3];
        across
            .iter_mut()
            .zip(&self.axes)
            .for_each(|(row, axis)| row[..count].copy_from_slice(&axis[tile.columns.clone()]));
        let distances = tile.distances.0.as_flattened_mut().chunks_exact_mut(stride);
        let forwards = tile.forwards.0.as_flattened_mut().chunks_exact_mut(stride);
        for (row, (distances, forwards)) in tile.rows.clone().zip(distances.zip(forwards)) {
            let mut measured = arcs.measure(self.at(row), &across);
            measured[count..].fill(f64::INFINITY);
            distances.copy_from_slice(&measured[..stride]);
            if direction.takes_all() && !measured.iter().fold(false, |any, distance| any | distance.is_nan()) {
                continue;
            }
            for (column, (distance, forwards)) in tile.columns.clone().zip(distances.iter_mut().zip(forwards)) {
                let (a, b) = (self.order[row] as usize, self.order[column] as usize);
                let mut wanted = self.axes.iter().map(|axis| (axis[row] - axis[column]).powi(2)).sum::<f64>() <= reach;
                if wanted && !direction.takes_all() {
                    (wanted, *forwards) = direction.judge(self.points.globe_step(a, b));
                }
                if !wanted {
                    *distance = f64::INFINITY;
                } else if distance.is_nan() {
                    *distance = self.points.distance(a, b);
                }
            }
        }
    }
}

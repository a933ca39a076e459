//! Windows and transforms on a grid, against stored links and plain sums over pairs.

use crate::samples::*;
use spautocor_core::global::similarity::SquaredDifference;
use spautocor_core::global::stencil::{Band, band_sums};
use spautocor_core::local::window::links::Links;
use spautocor_core::local::window::{Scaling, Stencil, Term};
use spautocor_core::neighbours::grid::window::Window;
use spautocor_core::neighbours::{LinkLimit, Metric, Points};
use spautocor_core::structure::direction::Direction;
use spautocor_core::structure::raster::{self, Lattice};

const ROWS: usize = 14;
const COLUMNS: usize = 9;

/// The unmasked cells, and their values.
fn masked_grid() -> (Vec<u32>, Vec<f64>) {
    (0..).zip(uniforms(&mut stream(2), ROWS * COLUMNS)).filter(|&(_, value)| value > 0.3).unzip()
}

/// A one-way window of 5 by 3, and its row-standardised weights among some cells.
fn lopsided(cells: &[u32], wraps: bool) -> (Window, Vec<Vec<f64>>) {
    let raw: Vec<f64> = uniforms(&mut stream(3), 15).iter().map(|&u| if u < 0.3 { 0.0 } else { u }).collect();
    let weight = |from: usize, to: usize| {
        let down = (to / COLUMNS + 2).wrapping_sub(from / COLUMNS);
        let right = (to % COLUMNS + 1 + if wraps { COLUMNS } else { 0 }).wrapping_sub(from % COLUMNS);
        let right = if wraps { right % COLUMNS } else { right };
        if down < 5 && right < 3 { raw[3 * down + right] } else { 0.0 }
    };
    let row = |&from: &u32| {
        let row: Vec<f64> = cells.iter().map(|&to| weight(from as usize, to as usize)).collect();
        let sum = row.iter().sum::<f64>().max(1e-300);
        row.iter().map(|weight| weight / sum).collect()
    };
    (Window::new(&raw, 3, COLUMNS, wraps).unwrap(), cells.iter().map(row).collect())
}

const BY_ROW: Scaling = Scaling { style: spautocor_core::weights::style::Style::Row, total: 1.0, wanted: 1.0 };

#[test]
fn bands_of_a_masked_stencil_add_up_to_the_dense_sums() {
    let (cells, kept) = masked_grid();
    let (mut values, sites) = (vec![f64::NAN; ROWS * COLUMNS], cells.len());
    cells.iter().zip(&kept).for_each(|(&cell, &value)| values[cell as usize] = value);
    for wraps in [false, true] {
        let (window, w) = lopsided(&cells, wraps);
        let part = |own| {
            let band = Band { values: &values, own, window: &window, style: BY_ROW.style, centre: 0.0, scale: 1.0 };
            band_sums(&band, &SquaredDifference, 0, &runner()).unwrap()
        };
        let (top, bottom) = (part(0..5), part(5..ROWS));
        let s1 = sum_over_pairs(sites, |i, j| (w[i][j] + w[j][i]).powi(2) / 2.0);
        let s2 = (0..sites).map(|i| (0..sites).map(|j| w[i][j] + w[j][i]).sum::<f64>().powi(2)).sum();
        let cross = sum_over_pairs(sites, |i, j| w[i][j] * (kept[i] - kept[j]).powi(2));
        assert_close(top.constants.s1 + bottom.constants.s1, s1, 1e-12);
        assert_close(top.constants.s2 + bottom.constants.s2, s2, 1e-12);
        assert_close(top.cross + bottom.cross, cross, 1e-12);
    }
}

#[test]
fn the_lags_and_links_of_a_stencil_are_its_dense_rows() {
    let (cells, values) = masked_grid();
    for wraps in [false, true] {
        let (window, w) = lopsided(&cells, wraps);
        let (stencil, mut lags) = (Stencil::new(window, ROWS, Some(&cells), BY_ROW).unwrap(), vec![0.0; cells.len()]);
        stencil.add_sums(Term::Lag, Some(&values), &mut lags, &runner()).unwrap();
        for (&lag, row) in lags.iter().zip(&w) {
            assert_close(lag, row.iter().zip(&values).map(|(weight, value)| weight * value).sum(), 1e-12);
        }
        let (links, mut offsets) =
            (Links::new(&stencil, Some(&[30]), LinkLimit::WIDEST).unwrap(), vec![0; cells.len() + 1]);
        let count = links.count(&mut offsets, &runner()).unwrap();
        let (mut targets, mut weights) = (vec![0; count], vec![0.0; count]);
        links.fill(&offsets, &mut targets, &mut weights, &runner()).unwrap();
        assert_eq!(count, w[30].iter().filter(|&&weight| weight > 0.0).count());
        targets.iter().zip(weights).for_each(|(&target, weight)| assert_close(weight, w[30][target as usize], 1e-12));
    }
}

#[test]
fn transforms_give_the_sums_over_all_pairs() {
    let (cells, values) = masked_grid();
    let heights: Vec<f64> = (0..ROWS).map(|row| 80.0 - 7.0 * row as f64).collect();
    for (metric, east, edges) in [
        (Metric::Planar, 3.0, [0.0, 7.0, 20.0]),
        (Metric::Ellipsoid, 3.0, [0.0, 900.0, 2500.0]),
        (Metric::Sphere, 40.0, [0.0, 5000.0, 15000.0]),
    ] {
        let wraps = east == 40.0;
        let lattice = Lattice { columns: COLUMNS, heights: &heights, east, north: -7.0, metric, wraps, cells: &cells };
        let (terms, all) = ([raster::Term::Differences(0, 0)], Direction::new(0.0, 0.0, 90.0, 90.0));
        let found = raster::ring_sums(&lattice, &edges, all, &values, &terms, &runner()).unwrap();
        let xs = cells.iter().map(|&cell| east * (cell as usize % COLUMNS) as f64);
        let places: Vec<f64> = xs.chain(cells.iter().map(|&cell| heights[cell as usize / COLUMNS])).collect();
        let points = Points::new(&places, 2, metric).unwrap();
        for (ring, found) in edges.windows(2).zip(found.chunks(3)) {
            let inside = |i, j| f64::from(i < j && points.distance(i, j) > ring[0] && points.distance(i, j) <= ring[1]);
            let squared = |i: usize, j: usize| inside(i, j) * (values[i] - values[j]).powi(2);
            assert_eq!(found[0], sum_over_pairs(cells.len(), inside));
            assert_close(found[1], sum_over_pairs(cells.len(), |i, j| inside(i, j) * points.distance(i, j)), 1e-12);
            assert_close(found[2], sum_over_pairs(cells.len(), squared), 1e-12);
        }
    }
}

use crate::samples::*;
use spautocor_core::models::autoregression::Autoregression;
use spautocor_core::models::vecchia::{Sets, Vecchia};
use spautocor_core::models::{conditioning::condition, covariance::Factor, dense::Exact, spectrum};
use spautocor_core::neighbours::grid::{Grid, Moves};
use spautocor_core::neighbours::{Graph, LinkLimit, Metric, Points};
use spautocor_core::structure::model::{Model, Structure};
use spautocor_core::structure::shape::Shape;
use spautocor_core::weights::Weights;
use spautocor_core::weights::style::{Style, standardise};

fn row_standardised(weights: &Weights) -> Weights<'static> {
    let graph = Graph::new(weights.graph().offsets().to_vec(), weights.graph().targets().to_vec()).unwrap();
    Weights::new(graph, standardise(weights, Style::Row).unwrap().values).unwrap()
}

/// Gaussian elimination, which needs no pivoting on a diagonally dominant matrix.
fn log_determinant(mut matrix: Vec<Vec<f64>>) -> f64 {
    let mut total = 0.0;
    while let Some(last) = matrix.pop() {
        let pivot = matrix.len();
        total += last[pivot].ln();
        for row in &mut matrix {
            let factor = row[pivot] / last[pivot];
            row.iter_mut().zip(&last).for_each(|(entry, above)| *entry -= factor * above);
        }
    }
    total
}

#[test]
fn determinants_and_solves_match_the_dense_matrix() {
    for (seed, density) in [0.02, 0.3].into_iter().enumerate() {
        let (sites, rho) = (150, 0.8);
        let raw = random_weights(&mut stream(seed as u64), sites, density, false);
        for (weights, symmetric) in
            [(row_standardised(&raw), false), (row_standardised(&raw.symmetric_part(&runner()).unwrap()), true)]
        {
            let system = Autoregression::new(&weights, false, LinkLimit::WIDEST, &runner()).unwrap();
            assert_eq!(system.scaling().is_some(), symmetric);
            let mut a = dense(&weights);
            a.iter_mut().enumerate().for_each(|(i, row)| {
                row.iter_mut().enumerate().for_each(|(j, w)| *w = f64::from(u8::from(i == j)) - rho * *w)
            });
            assert_close(
                system.log_determinants(&[(rho, 0.0)], &runner()).unwrap()[0],
                log_determinant(a.clone()),
                1e-10,
            );
            for transposed in [false, true] {
                let right = uniforms(&mut stream(9), sites);
                let mut solution = right.clone();
                system.at(rho).unwrap().solve(&mut solution, transposed, &runner()).unwrap();
                let entry = |i: usize, j: usize| if transposed { a[j][i] } else { a[i][j] };
                (0..sites)
                    .for_each(|i| assert_close((0..sites).map(|j| entry(i, j) * solution[j]).sum(), right[i], 1e-10));
            }
        }
    }
}

#[test]
fn the_spectrum_of_a_grid_is_the_known_one() {
    let weights = Weights::binary(
        Grid { rows: 12, columns: 9, moves: Moves::Rook, torus: false }
            .neighbours(LinkLimit::WIDEST, &runner())
            .unwrap(),
    );
    let largest = 2.0 * ((std::f64::consts::PI / 13.0).cos() + (std::f64::consts::PI / 10.0).cos());
    let (low, high) = spectrum::extreme_eigenvalues(&weights, None, &runner()).unwrap();
    assert_close(low, -largest, 1e-10);
    assert_close(high, largest, 1e-10);
    assert!((largest..largest * 1.001).contains(&spectrum::radius_bound(&weights, &runner()).unwrap()));
}

fn exponential(range: f64, nugget: f64) -> Model {
    Model { nugget, structures: vec![Structure { shape: Shape::Exponential, sill: 1.0, range, anisotropy: None }] }
}

#[test]
fn whitening_an_ar1_series_gives_its_innovations() {
    let (sites, rho) = (450, 0.6f64);
    let times: Vec<f64> = (0..sites).map(|time| time as f64).collect();
    let (points, model) = (Points::new(&times, 1, Metric::Planar).unwrap(), exponential(-1.0 / rho.ln(), 0.0));
    let previous: Vec<u32> = (0..sites as u32).map(|time| time.saturating_sub(1)).collect();
    let exact = Exact::new(&points, &model, &runner()).unwrap().unwrap();
    let sets = Sets { table: &previous, width: 1, used: 1 };
    let markov = Vecchia::new(&points, &model, sets, &runner()).unwrap().unwrap();
    for factor in [&exact as &dyn Factor, &markov] {
        let series = uniforms(&mut stream(1), sites);
        let (mut whitened, mut again) = (vec![0.0; sites], vec![0.0; sites]);
        factor.whiten(&series, &mut whitened, &runner()).unwrap();
        factor.colour(&whitened, &mut again, &runner()).unwrap();
        assert_close(factor.log_determinant(), 449.0 * 0.8f64.ln(), 1e-10);
        for time in 1..sites {
            assert_close(whitened[time], (series[time] - rho * series[time - 1]) / 0.8, 1e-9);
            assert_close(again[time], series[time], 1e-9);
        }
    }
    assert!(Exact::new(&Points::new(&[1.0, 1.0], 1, Metric::Planar).unwrap(), &model, &runner()).unwrap().is_none());
}

#[test]
fn each_site_is_conditioned_on_its_nearest_earlier_ones() {
    let (sites, count) = (700, 9);
    let columns = uniforms(&mut stream(2), 2 * sites);
    let points = Points::new(&columns, 2, Metric::Planar).unwrap();
    let found = condition(&points, &exponential(1.0, 0.0), count, &runner()).unwrap();
    assert!((0..sites as u32).all(|site| found.order.contains(&site)) && found.order.len() == sites);
    for (position, row) in found.neighbours.chunks(count).enumerate() {
        let mut earlier: Vec<u32> = (0..position as u32).collect();
        let site = |position: u32| found.order[position as usize] as usize;
        earlier.sort_by_key(|&other| points.distance(site(position as u32), site(other)).to_bits());
        assert_eq!(row[..count.min(position)], earlier[..count.min(position)]);
    }
}
